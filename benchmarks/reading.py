"""Reading a 1 GB FCD file."""

import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.measure import RAISE, Row, command, peak_mb, seconds

VEHICLES = 1000
_SUMOLIB = """
import sys, sumolib
kept = []
for step in sumolib.xml.parse(sys.argv[1], "timestep"):
    if float(step.time) >= 60 and float(step.time) % 5 == 0:
        kept += [(v.id, v.x, v.y) for v in step.vehicle if abs(float(v.x)) <= 100 and abs(float(v.y)) <= 8]
print(len(kept))
"""


def write_fcd(path: Path, size: int) -> None:
    """A city of 50 parallel roads, with SUMO's usual attributes. Each vehicle drives 2 km and is replaced."""
    random = np.random.default_rng(0)
    speeds, starts, lanes = random.uniform(8, 20, VEHICLES), random.uniform(0, 2000, VEHICLES), np.arange(VEHICLES) % 50
    with path.open("w") as file:
        file.write('<?xml version="1.0" encoding="UTF-8"?>\n<fcd-export>\n')
        step = 0
        while file.tell() < size:
            laps, places = np.divmod(starts + step * speeds, 2000)
            file.write(f'    <timestep time="{step}.00">\n')
            file.writelines(
                f'        <vehicle id="flow{index}.{lap:.0f}" x="{at - 1000:.2f}" y="{50 * lane - 2:.2f}" '
                f'angle="90.00" type="DEFAULT_VEHTYPE" speed="{speed:.2f}" pos="{at:.2f}" '
                f'lane="road{lane}_0" slope="0.00"/>\n'
                for index, (lap, at, speed, lane) in enumerate(np.column_stack([laps, places, speeds, lanes]).tolist())
            )
            file.write("    </timestep>\n")
            step += 1
        file.write("</fcd-export>\n")


def rows(folder: Path) -> Iterator[Row]:
    path, out, printed = folder / "large.xml", folder / "kept.csv", []
    write_fcd(path, 10**9)
    started = time.perf_counter()
    memory = peak_mb(*RAISE, "gen-traffic", "--trace", path, "--set", "traffic.instances=100000", "--out", out)
    ours_s = time.perf_counter() - started
    theirs_s = seconds(lambda: printed.append(command(sys.executable, "-c", _SUMOLIB, path)))
    assert int(printed[0]) == out.read_text().count("flow")
    path.unlink()
    result = f"{theirs_s / ours_s:.1f} times faster ({ours_s:.0f} s against {theirs_s:.0f} s)"
    yield Row("Reading 1 GB of FCD XML, against sumolib.xml.parse", result, "2", theirs_s >= 2 * ours_s)
    yield Row("Its peak memory", f"{memory:.0f} MB", "400 MB", memory < 400)
