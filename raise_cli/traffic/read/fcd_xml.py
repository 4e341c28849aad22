"""SUMO's floating car data as XML."""

import re

import numpy as np

from raise_cli.errors import InputError, quoted
from raise_cli.io.textstream import Content, feed_xml, xml_parser
from raise_cli.traffic.read.numbers import Numbers
from raise_cli.traffic.read.recording import RECORD, SIZE_FIELDS, Recording

#: The placeholder in the files that we write.
NO_LANE = "unknown_0"

_BATCH = 20_000  # records; enough for NumPy to pay, and little memory
_VERSION = re.compile(r"Version v?(\d+)[._](\d+)")
_GEO = re.compile(r'<fcd-output\.geo value="(true|1|on|yes)"')
_COMPASS_SINCE = (0, 25)


def read_fcd_xml(content: Content, recording: Recording) -> None:
    """Record the <vehicle> children of each <timestep>. Persons and containers are their siblings."""
    parser, numbers = xml_parser(content.path), Numbers(recording.fault, recording.stated)
    vehicles: list[dict[str, str]] = []
    lines: list[int] = []
    steps: list[tuple[str, int, int]] = []  # time, line, and the number of vehicles before it in this batch
    depth, in_step, pending, others, idle = 0, False, 0, 0, 0
    recording.from_sumo = True
    factors = _factors(recording)
    chosen = recording.settings.columns.model_dump(exclude_none=True)

    def column(role: str) -> list[str]:
        attribute = chosen.get(role, role)
        return [vehicle.get(attribute, "") for vehicle in vehicles]

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth, in_step, others, idle
        depth += 1
        if name == "vehicle" and in_step:
            vehicles.append(attributes)
            lines.append(parser.CurrentLineNumber)
        elif name == "timestep":
            in_step = True
            steps.append((attributes.get("time", ""), parser.CurrentLineNumber, len(vehicles)))
        elif depth == 1 and name != "fcd-export":
            raise InputError(
                f"{content.path} is XML with the root {quoted(name)}, not floating car data. Give a file written by "
                "sumo --fcd-output, or name a SUMO scenario in traffic.sumo_config."
            )
        elif name in ("person", "container"):
            others += 1
        else:
            idle += 1

    def end(name: str) -> None:
        nonlocal depth, in_step
        depth -= 1
        if name == "timestep":
            in_step = False

    def comment(text: str) -> None:
        nonlocal idle
        idle += 1
        if depth == 0:
            recording.geo_in_header |= bool(_GEO.search(text))
            if (version := _VERSION.search(text)) and (int(version[1]), int(version[2])) < _COMPASS_SINCE:
                recording.angles_in_header = "legacy"

    def flush() -> float:
        """Record what has been collected. Returns the time of the last step, which stays open for more."""
        texts, step_lines, firsts = zip(*steps, strict=True)
        times = numbers.read(texts, step_lines, "time")
        times = (times * factors["time"]).round(6)
        recording.pass_over(len(times) - recording.add_steps(times, times, step_lines), step_lines[-1])
        records = np.zeros(len(vehicles), RECORD)
        records["step"], records["line"] = np.repeat(times, np.diff([*firsts, len(vehicles)])), lines
        for name in ("x", "y", "z", "speed", "angle"):
            values = column(name)
            records[name] = numbers.read(values, lines, name) * factors[name] if any(values) else np.nan
        sizes = None
        if any(map(chosen.get, SIZE_FIELDS)):
            sizes = np.column_stack([numbers.read(column(name), lines, name, True) for name in SIZE_FIELDS])
            sizes *= factors["z"]
        if vehicles and not recording.rows:
            _describe_file(recording, vehicles[0])
        recording.add(records, column("id"), column("type"), sizes)
        steps[:] = [(texts[-1], step_lines[-1], 0)]
        vehicles.clear()
        lines.clear()
        return float(times[-1])

    parser.StartElementHandler, parser.EndElementHandler, parser.CommentHandler = start, end, comment
    for _ in feed_xml(parser, content, lambda: depth):
        recording.count(others, parser.CurrentLineNumber)
        recording.pass_over(idle, parser.CurrentLineNumber)
        pending, others, idle = pending + 1, 0, 0
        if steps and (len(vehicles) + len(steps) >= _BATCH or pending > 32):
            flush()
            pending = 0
    last_time = flush() if steps else -np.inf
    recording.cut = content.cut
    if content.cut:
        recording.last_whole_step = np.nextafter(last_time, -np.inf) if in_step else last_time


def _describe_file(recording: Recording, vehicle: dict[str, str]) -> None:
    """Note what the first vehicle says of the whole file."""
    recording.edges_only = "edge" in vehicle and "lane" not in vehicle
    recording.exported = (vehicle.get("lane"), vehicle.get("pos")) == (NO_LANE, "0")
    if recording.exported:
        recording.coordinates = "metres"


def _factors(recording: Recording) -> dict[str, float]:
    """What turns each attribute into our units. Only settings can make them differ."""
    factors = {name: recording.factor(name) for name in ("time", "speed", "angle")}
    factors["z"] = recording.factor("length")
    return factors | dict.fromkeys("xy", 1.0 if recording.settings.coordinates == "lonlat" else factors["z"])
