"""Fifty sites among 760 buildings: against one site without any, and on a much longer road."""

import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.measure import LONG, RAISE, Row, command, exact_from_traffic, in_turns, overlaid, peak_mb
from raise_cli import load_config, load_traffic


def write_town(folder: Path) -> Path:
    """Blocks on both sides of the urban road, and kiosks between it and the sites, each of which may go up to 90 m."""
    random = np.random.default_rng(0)
    blocks = [
        (x, side * (20 + 30 * row), 22, side * 22)
        for x in range(-370, 360, 30)
        for row in range(15)
        for side in (-1, 1)
    ]
    kiosks = [(x, -11, 5, 2) for x in range(-100, 100, 20)]
    shapes = "".join(
        f'<poly id="{x},{y}" type="building" shape="{x},{y} {x + wide},{y} {x + wide},{y + deep} {x},{y + deep}">'
        f'<param key="height" value="{random.uniform(6, 40 if wide > 5 else 9):.0f}"/></poly>'
        for x, y, wide, deep in blocks + kiosks
    )
    (folder / "town.xml").write_text(f"<additional>{shapes}</additional>")
    sites = [{"name": f"s{x}", "x_m": x, "y_m": -13 - x % 5, "azimuth_deg": 0} for x in range(-98, 100, 4)]
    (folder / "town.yaml").write_text(json.dumps({"buildings": {"file": "town.xml"}, "ris": {"sites": sites}}))
    return folder / "town.yaml"


def rows(folder: Path) -> Iterator[Row]:
    files = write_town(folder), "urban.yaml"
    trace = load_traffic(load_config("urban.yaml"))

    many_s, one_s = in_turns([lambda file=file: exact_from_traffic(load_config(file), trace) for file in files], 3)
    result = f"{many_s / one_s:.0f} times ({many_s:.2f} s against {one_s:.3f} s)"
    yield Row(
        "50 sites and 760 buildings against one site and none: reading, blockage and search",
        result,
        "60",
        many_s <= 60 * one_s,
    )
    if not LONG:
        return

    many_s, one_s = in_turns([lambda file=file: command(*RAISE, "place", "--config", file) for file in files], 3)
    memory = peak_mb(*RAISE, "place", "--config", files[0])
    yield Row(
        "The same as whole commands",
        f"{many_s / one_s:.1f} times; {memory:.0f} MB",
        "60 times, 1 GB",
        many_s <= 60 * one_s and memory < 1024,
    )
    yield longer_road(files[0])


def longer_road(file: Path) -> Row:
    """The urban road and its four servers, repeated ten times along x."""
    near = load_config(file)
    servers_m = [[x_m, 12, 6] for x_m in range(-1075, 900, 50)]
    far = load_config(file, {"area.x_m": -100, "area.length_m": 2000, "servers.positions_m": servers_m})
    long = overlaid(load_traffic(load_config("urban.yaml", {"traffic.instances": 5000})), 10, 200)
    cases = (far, long), (near, load_traffic(load_config("urban.yaml")))
    far_s, near_s = in_turns([lambda case=case: exact_from_traffic(*case) for case in cases], 3)
    measure = "The same 50 sites, with 10 times the road, vehicles and servers around them"
    return Row(measure, f"{far_s / near_s:.2f} times ({far_s:.2f} s)", "2", far_s <= 2 * near_s)
