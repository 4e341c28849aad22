"""Running a schedule: each group's inputs once, then its points, each stored as it ends."""

import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import suppress
from typing import Any, NamedTuple

from raise_cli.config.load import named_files
from raise_cli.errors import RaiseError
from raise_cli.feedback import log, progress
from raise_cli.sweep.folder import Sweep
from raise_cli.sweep.jobs import Failure, Inputs, attempt, gather_inputs, inputs_key, solve
from raise_cli.sweep.pools import Pool
from raise_cli.sweep.schedule import Point, Schedule

_TRIES = 3  # for a job whose worker dies
_TABLE_EVERY_S = 2.0  # results.csv is written whole, so a millisecond is added for each point in it


class _Job(NamedTuple):
    """Gathers the inputs of some points or, once it has them, solves one."""

    points: list[Point]
    inputs: Inputs | None = None
    tries: int = 0


def run_schedule(schedule: Schedule, sweep: Sweep, pool: Pool, label: str = "Sweeping") -> None:
    """Run the points that the folder lacks."""
    pending = [point for point in schedule.points if point.index not in sweep.results]
    if sweep.results:
        log.info("%s: %d of %d points are already done.", sweep.folder, len(sweep.results), len(schedule.points))
    try:
        with progress(label, len(pending), lines=True) as advance:
            _Runner(schedule, sweep, pool, advance).run(pending)
    except BaseException:
        with suppress(RaiseError):
            sweep.write_table()
        raise
    sweep.write_table()


class _Runner:
    def __init__(self, schedule: Schedule, sweep: Sweep, pool: Pool, advance: Callable[[float], None]) -> None:
        self._schedule, self._sweep, self._pool, self._advance = schedule, sweep, pool, advance
        self._queue: deque[_Job] = deque()
        self._said: set[str] = set()

    def run(self, points: list[Point]) -> None:
        groups: dict[object, list[Point]] = {}
        for point in points:
            groups.setdefault(inputs_key(point.config, self._schedule.options), []).append(point)
        self._queue.extend(map(_Job, groups.values()))
        running: dict[Future[Any], _Job] = {}
        written = time.monotonic()
        while self._queue or running:
            slots = self._pool.slots
            # A job whose worker died runs alone, so that it cannot take others with it again.
            while self._queue and len(running) < slots and not (running and self._must_be_alone(running)):
                job = self._queue.popleft()
                running[self._submit(job)] = job
            for future in wait(running, timeout=5, return_when=FIRST_COMPLETED).done:
                self._finish(running.pop(future), future)
            if time.monotonic() > written + _TABLE_EVERY_S + len(self._sweep.results) / 1000:
                self._sweep.write_table()
                written = time.monotonic()

    def _must_be_alone(self, running: dict[Future[Any], _Job]) -> bool:
        return any(job.tries for job in (self._queue[0], *running.values()))

    def _submit(self, job: _Job) -> "Future[Any]":
        point, schedule, pool = job.points[0], self._schedule, self._pool
        config = point.config
        if job.inputs:
            return pool.submit(
                attempt, solve, config, schedule.methods, schedule.options, job.inputs, point.first_seed, pool.threads
            )
        if pool.sees_files or not named_files(config.model_dump()):
            return pool.submit(attempt, gather_inputs, config, schedule.options)
        here: Future[Any] = Future()
        here.set_result(attempt(gather_inputs, config, schedule.options))
        return here

    def _finish(self, job: _Job, future: "Future[Any]") -> None:
        try:
            value = future.result()
        except (Exception, CancelledError) as error:
            if job.tries + 1 < _TRIES:
                self._queue.appendleft(job._replace(tries=job.tries + 1))
                return
            value = Failure(f"Its worker was lost {_TRIES} times ({type(error).__name__}). It may be short of memory.")
        if isinstance(value, Inputs):
            self._queue.extendleft(_Job([point], value) for point in reversed(job.points))  # before more inputs pile up
            return
        for point in job.points:
            if isinstance(value, Failure):
                self._sweep.store_failure(point.index, value.message)
            else:
                self._sweep.store(point.index, value)
                for warning in value.warnings:
                    if warning not in self._said:
                        self._said.add(warning)
                        log.warning("%s: %s", describe(self._schedule, point), warning)
            self._advance(1)


def describe(schedule: Schedule, point: Point) -> str:
    """A point, as its varied values and seed."""
    pairs = [f"{key}={value}" for key, value in zip(schedule.vary, point.values, strict=True)]
    return ", ".join([*pairs, f"seed {point.config.traffic.seed}"])
