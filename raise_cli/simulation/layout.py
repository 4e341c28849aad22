"""The tables that the kernels of a simulation read and write. Times count from the first step of the traffic."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from raise_cli.arrays import Bools, Floats

Records = NDArray[Any]

#: The actions. Path i is FIRST_PATH + i.
DROP, LOCAL, FIRST_PATH = range(3)
OUTCOMES = ("in_time", "late", "dropped")
IN_TIME, LATE, DROPPED = range(len(OUTCOMES))
#: The server of an empty place in a table of paths, and of a vehicle that has used none.
NO_SERVER = -1


def _record(**names_by_type: str) -> np.dtype[Any]:
    return np.dtype([(name, kind) for kind, names in names_by_type.items() for name in names.split()], align=True)


PATH = _record(f4="snr_db sigma_db", i2="server panel")
#: `row` is the vehicle's in the table of paths at the task's arrival, and `last_row` the last of its trip.
TASK = _record(f8="arrival_s", i4="frame row last_row vehicle state kind")
KIND = _record(f8="share bits deadline_s server_s local_s")
#: A path as a policy sees it.
OFFER = _record(
    f8="snr_db sigma_db seat_wait_s beam_wait_s handover_s upload_s wait_s latency_s backlog_s demand",
    i8="server panel free_seats seats",
)
#: A server's seats or a panel's beams: the slots from `first` up to `end`. They come free in order, round from `head`.
POOL = _record(i8="first end head", f8="demand asked_s")
FATE = _record(f8="start_s uploaded_s finish_s energy_j", i2="server panel", i1="action outcome handover")
VEHICLE = _record(f8="radio_free_s processor_free_s", i8="server")
#: `paths` is the number of offers that the next task has.
CURSOR = _record(i8="next end action paths", u8="seed")
RULES = _record(
    f8="frame_s shadowing_s handover_s bandwidth_hz transmit_w local_w most_bits most_server_s longest_s shortest_s",
    i8="servers",
)


class World(NamedTuple):
    """All that no seed and no policy changes."""

    rules: Records  # one of RULES
    kinds: Records  # a KIND for each class of tasks
    paths: Records  # a row for each vehicle in each frame, trip after trip, with its PATHs from the strongest down
    keys: NDArray[np.uint64]  # of each vehicle, from its id
    pools: Records  # a POOL for each server, and then for each panel, before any task


class Queues(NamedTuple):
    """Runs in progress, which share nothing but a world. Each array has an entry for each run."""

    cursors: Records
    tasks: Records  # in order of arrival
    fates: Records  # of task i at i modulo their number, so that a run may keep all or the last alone
    free_s: Floats  # when each slot comes free
    pools: Records
    vehicles: Records
    offers: Records  # these three describe the next task
    observations: NDArray[np.float32]
    masks: Bools
