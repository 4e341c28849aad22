"""Where jobs run: local processes, or a Dask cluster."""

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from typing import Any, Protocol

from raise_cli._version import __version__
from raise_cli.errors import InputError, RaiseError, quoted
from raise_cli.feedback import log


class Pool(Protocol):
    threads: int  # for each job
    sees_files: bool

    @property
    def slots(self) -> int:
        """How many jobs can run at once."""

    def submit(self, job: Callable[..., Any], *arguments: Any) -> "Future[Any]": ...


@contextmanager
def pool_for(jobs: int | None, scheduler: str | None) -> Iterator[Pool]:
    with closing(_Cluster(scheduler, jobs) if scheduler else _Processes(jobs)) as pool:
        yield pool


class _Processes:
    """Processes that share this machine's cores without oversubscribing them. They start when needed."""

    sees_files = True

    def __init__(self, jobs: int | None) -> None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        self.slots = jobs or cores
        self.threads = max(cores // self.slots, 1)
        self._executor = self._new()

    def submit(self, job: Callable[..., Any], *arguments: Any) -> "Future[Any]":
        with _terminal_signals_blocked():
            try:
                return self._executor.submit(job, *arguments)
            except BrokenExecutor:  # a worker was killed, which ends the others too
                self.close()
                self._executor = self._new()
                return self._executor.submit(job, *arguments)

    def close(self) -> None:
        for process in list((self._executor._processes or {}).values()):
            process.terminate()
        self._executor.shutdown(cancel_futures=True)

    def _new(self) -> ProcessPoolExecutor:
        with _terminal_signals_blocked():  # this starts the process that tracks semaphores
            return ProcessPoolExecutor(self.slots, multiprocessing.get_context("spawn"), _start_worker)


@contextmanager
def _terminal_signals_blocked() -> Iterator[None]:
    """Processes started in the block never see Ctrl-C or a hang-up, so that only this one answers it."""
    mask = getattr(signal, "pthread_sigmask", None)
    before = mask and mask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGHUP})
    try:
        yield
    finally:
        if mask:
            mask(signal.SIG_SETMASK, before)


def _start_worker() -> None:
    from threadpoolctl import threadpool_limits

    from raise_cli.traffic.sumo.process import kill_running

    def leave(*_: object) -> None:
        kill_running()
        os._exit(1)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            leave()

    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # for libraries not yet loaded
    threadpool_limits(1)
    log.addHandler(logging.NullHandler())  # warnings travel in the results
    signal.signal(signal.SIGTERM, leave)
    threading.Thread(target=watch, daemon=True).start()


class _Cluster:
    """A Dask cluster. Each job takes one of a worker's threads."""

    sees_files = False
    threads = 1

    def __init__(self, address: str, jobs: int | None) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "--scheduler needs Dask. Install this package with its extra: pip install '.[dask]'"
            ) from None
        try:
            self._client = Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"No Dask scheduler answers at {quoted(address)}. Check the address, such as tcp://HOST:8786."
            ) from error
        self._jobs, self._executor = jobs, self._client.get_executor(pure=False)
        try:
            self._check_workers()
        except BaseException:
            self.close()
            raise

    @property
    def slots(self) -> int:
        try:
            return self._jobs or max(sum(self._client.nthreads().values()), 1)
        except Exception as error:
            raise RaiseError("The Dask scheduler is gone. Run the same command again to resume.") from error

    def submit(self, job: Callable[..., Any], *arguments: Any) -> "Future[Any]":
        return self._executor.submit(partial(job, *arguments))  # so Dask does not look inside the arguments

    def close(self) -> None:
        self._client.close()

    def _check_workers(self) -> None:
        def installed() -> str | None:
            try:
                import raise_cli
            except ImportError:
                return None
            return raise_cli.__version__

        versions = self._client.run(installed)
        if not versions:
            log.info("Waiting for a worker to join the cluster.")
        for worker, version in versions.items():
            if version != __version__:
                raise InputError(
                    f"The Dask worker {worker} has raise-vec {version or 'missing'}. Install {__version__} there."
                )
