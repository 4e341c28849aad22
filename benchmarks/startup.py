"""What a user waits for besides the search."""

import statistics
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import LONG, RAISE, Row, command, in_turns, seconds
from raise_cli import load_config
from raise_cli.traffic.sumo.road import simulate_road

_COMPILE = """
import numpy as np
from raise_cli import load_config, load_traffic
from raise_cli.placement.engine.evaluator import Evaluator
from benchmarks.measure import view_of
evaluator = Evaluator(view_of(load_config(), load_traffic(load_config())))
evaluator.served(np.zeros((1, 3)))
print(evaluator.loading_s)
evaluator.landscape(np.zeros(1), np.zeros(1), 0)
print(evaluator.loading_s)
"""


def rows(folder: Path) -> Iterator[Row]:
    jobs = [[*RAISE, "place", "--config", "urban.yaml"], [sys.executable, "-c", "import numba, scipy.optimize"]]
    bytecode = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": f"{folder}/bytecode"}  # as after an install
    place_s, import_s = in_turns([lambda job=job: command(*job, **bytecode) for job in jobs], 5)
    result = f"{place_s / import_s:.2f} times ({place_s:.2f} s)"
    yield Row(
        "Whole `raise place`, caches warm, against importing numba and scipy.optimize",
        result,
        "1.3",
        place_s <= 1.3 * import_s,
    )
    if not LONG:
        return

    config, runs = load_config(), []
    for turn in range(2):
        sumo_s = seconds(lambda: simulate_road(config.traffic, config.area))
        runs.append(
            [sumo_s, *map(float, command(sys.executable, "-c", _COMPILE, NUMBA_CACHE_DIR=f"{folder}/{turn}").split())]
        )
    sumo_s, first_s, both_s = map(statistics.median, zip(*runs, strict=True))
    result = f"{first_s / sumo_s:.1f} times ({first_s:.1f} s against {sumo_s:.1f} s)"
    yield Row("First run's compilation, against a 500-instance SUMO run", result, "5", first_s <= 5 * sumo_s)
    yield Row(
        "The same with `--out` or `--json`, which also compile the landscape",
        f"{both_s / sumo_s:.1f} times ({both_s:.1f} s)",
        "5",
        both_s <= 5 * sumo_s,
    )
