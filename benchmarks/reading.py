"""Reading a large FCD file, for the first time and from the cache."""

import statistics
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.measure import LONG, RAISE, Row, command, peak_mb, seconds

VEHICLES = 1000
SMALL_MB = 15  # sumolib takes minutes over the large file
LARGE_MB = 450  # more than the memory allowed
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
    yield against_sumolib(folder / "small.xml", folder / "kept.csv")
    if LONG:
        yield from twice(folder / "large.xml", folder / "kept.csv")


def converting(path: Path, out: Path) -> list[str | Path]:
    return [*RAISE, "gen-traffic", "--trace", path, "--set", "traffic.instances=100000", "--out", out]


def against_sumolib(path: Path, out: Path) -> Row:
    write_fcd(path, SMALL_MB * 10**6)
    printed = []
    ours_s = seconds(lambda: command(*converting(path, out)))
    theirs_s = seconds(lambda: printed.append(command(sys.executable, "-c", _SUMOLIB, path)))
    assert int(printed[0]) == out.read_text().count("flow") > 0
    result = f"{theirs_s / ours_s:.1f} times faster ({ours_s:.1f} s against {theirs_s:.1f} s)"
    return Row(f"Reading {SMALL_MB} MB of FCD XML, against sumolib.xml.parse", result, "2", theirs_s >= 2 * ours_s)


def twice(path: Path, out: Path) -> Iterator[Row]:
    write_fcd(path, LARGE_MB * 10**6)
    started = time.perf_counter()
    memory = peak_mb(*converting(path, out))
    first_s, kept = time.perf_counter() - started, out.read_text()
    out.unlink()
    again_s = statistics.median(seconds(lambda: command(*converting(path, out))) for _ in range(3))
    assert out.read_text() == kept
    path.unlink()
    yield Row(f"Peak memory in reading {LARGE_MB} MB", f"{memory:.0f} MB", "400 MB", memory < 400)
    result = f"{first_s / again_s:.0f} times faster ({again_s:.1f} s against {first_s:.0f} s)"
    yield Row("A second command on that file, against the first", result, "20", first_s >= 20 * again_s)
