"""A user's own policy: finding it, showing it each task, and holding it to the rules."""

import runpy
import sys
import traceback
from collections.abc import Callable
from numbers import Integral
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from raise_cli.arrays import Bools
from raise_cli.errors import InputError, quoted
from raise_cli.feedback import progress
from raise_cli.io.files import require_file
from raise_cli.simulation.layout import DROP, FIRST_PATH, LOCAL, Records
from raise_cli.simulation.play import GIVEN, NO_PRICES, play
from raise_cli.simulation.policies import POLICIES
from raise_cli.simulation.stage import Stage
from raise_cli.simulation.traffic import classes_of

_WORDS = {"drop": DROP, "local": LOCAL}
_TASKS = 2000  # between two updates of the progress bar


class Offer(NamedTuple):
    """One of a task's paths."""

    snr_db: float  # without shadowing
    sigma_db: float
    seat_wait_s: float
    beam_wait_s: float
    handover_s: float  # 0 for the vehicle's last server
    upload_s: float  # at that SNR
    wait_s: float  # until the seat, the beam and the radio are all free
    latency_s: float  # the wait, the handover, that upload and the computing
    backlog_s: float  # the mean time until a seat of the server comes free
    demand: float  # the share of its seats that recent tasks would hold if each took its strongest path
    server: int
    panel: int  # or -1
    free_seats: int
    seats: int


class Arrival(NamedTuple):
    """What a policy is given."""

    number: int
    time_s: float
    vehicle_id: str
    kind: str  # the name of its class
    bits: float
    gflop: float
    deadline_s: float
    radio_wait_s: float
    local_wait_s: float
    local_latency_s: float
    paths: list[Offer]  # from the strongest down
    observation: NDArray[np.float32]  # this and the mask are what the environment would show
    action_mask: Bools

    def decision(self, action: int) -> str | int:
        """What a policy returns for an action of the environment."""
        return int(action) - FIRST_PATH if action >= FIRST_PATH else list(_WORDS)[action]


#: Returns "drop", "local", or an index into the task's paths.
OwnPolicy = Callable[[Arrival], str | int]
Policy = str | OwnPolicy


def policies_named(given: Any) -> dict[str, int | OwnPolicy]:
    """Each policy once, under a name of its own: a built-in one as its code, and any other as a function."""
    found: dict[str, int | OwnPolicy] = {}
    for one in given if isinstance(given, list | tuple) else [given]:
        if callable(one):
            name = str(getattr(one, "__name__", type(one).__name__))
            found[f"{name} ({len(found) + 1})" if name in found or name in POLICIES else name] = one
        elif isinstance(one, str) and (word := one.strip().lower().replace("_", "-")) in (*POLICIES, "all"):
            found |= {name: code for code, name in enumerate(POLICIES) if word in (name, "all")}
        elif isinstance(one, str) and (file := policy_file(one)):
            found[one] = _loaded(file, one.rpartition(":")[2])
        else:
            raise InputError(f"There is no policy {quoted(one)}. Give {', '.join(POLICIES)}, all or FILE.py:FUNCTION.")
    if not found:
        raise InputError('No policy is named. Give one, or "all".')
    return found


def policy_file(name: str) -> Path | None:
    """The file in FILE.py:FUNCTION."""
    return Path(file).expanduser() if (file := name.rpartition(":")[0]) else None


def _loaded(file: Path, name: str) -> OwnPolicy:
    require_file(file)
    if (folder := str(file.absolute().parent)) not in sys.path:
        sys.path.append(folder)  # so that it can import its neighbours, as a script can
    try:
        function = runpy.run_path(str(file)).get(name)
    except (Exception, SystemExit) as error:
        raise InputError(f"{file} could not be loaded: {_described(error)}. Correct the file.") from error
    if not callable(function):
        raise InputError(f"{file} has no function {quoted(name)}. Name one that takes a task.")
    return function


def played_by(policy: OwnPolicy, name: str, stage: Stage, tasks: Records) -> Records:
    """As `Stage.played`. The policy sees each task after the warm-up, in order."""
    world, frames, classes = stage.world, stage.frames, classes_of(stage.config)
    queues, first = stage.begun(tasks, stage.seed, frames.warmup_s)
    local_s, actions = world.kinds["local_s"].tolist(), queues.cursors["action"]
    with progress(f"Playing {name}", len(tasks) - first) as advance:
        for number in range(len(tasks) - first):
            now_s, _, _, _, vehicle, _, kind = tasks.item(first + number)
            radio_s, processor_s = (max(free_s - now_s, 0.0) for free_s in queues.vehicles.item(0, vehicle)[:2])
            own, mask = classes[kind], queues.masks[0].copy()
            paths = int(np.count_nonzero(mask)) - FIRST_PATH
            task = Arrival(
                *(number, frames.origin_s + now_s, frames.names[vehicle], own.name, own.bits, own.gflop),
                *(own.deadline_s, radio_s, processor_s, processor_s + local_s[kind]),
                list(map(Offer._make, queues.offers[0, :paths].tolist())),
                queues.observations[0].copy(),
                mask,
            )
            try:
                answer = policy(task)
            except (Exception, SystemExit) as error:
                raise InputError(f"{_where(name, task)} raised {_described(error)}. Correct the policy.") from error
            if isinstance(answer, str) and answer in _WORDS:
                actions[0] = _WORDS[answer]
            elif isinstance(answer, Integral) and not isinstance(answer, bool) and 0 <= int(answer) < paths:
                actions[0] = FIRST_PATH + int(answer)
            else:
                indices = f", or a path's index from 0 to {paths - 1}" if paths else "; this task has no path"
                raise InputError(f'{_where(name, task)} returned {quoted(answer)}. Return "drop" or "local"{indices}.')
            play(world, queues, 0, 1, 1, GIVEN, NO_PRICES)
            if not (number + 1) % _TASKS:
                advance(_TASKS)
    return queues.fates[0, first : len(tasks)]


def _where(name: str, task: Arrival) -> str:
    return f"For task {task.number}, of vehicle {quoted(task.vehicle_id)} at {task.time_s:.3f} s, policy {quoted(name)}"


def _described(error: BaseException) -> str:
    """With the outermost line of the user's own code. A syntax error names its line itself."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    lines = [f" in {Path(one.filename).name}, line {one.lineno}" for one in frames if "runpy" not in one.filename]
    return f"{type(error).__name__} {quoted(error, 200)}{''.join(lines[:1])}"
