"""What the columns of a table mean, and turning its rows into records."""

import math
import re
from collections.abc import Callable, Sequence
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.errors import InputError, quoted
from raise_cli.traffic.read.numbers import Numbers
from raise_cli.traffic.read.recording import RECORD, Recording

_METRES = {"m": 1.0, "metres": 1.0, "meters": 1.0}
_DEGREES = {"deg": 1.0, "degrees": 1.0}
_KMH = 1 / 3.6
#: For each role: its names, the preferred first, and the factor of each unit that may follow a name.
_ROLES: dict[str, tuple[str, dict[str, float]]] = {
    "instance": ("instance", {}),
    "time": ("timesteptime time timestep timestamp simtime t", {"s": 1, "sec": 1, "seconds": 1, "ms": 1e-3}),
    "id": ("vehicleid vehid id vehicle veh vid carid trackid", {}),
    "x": ("x posx xpos positionx lon lng long longitude", _METRES | _DEGREES),
    "y": ("y posy ypos positiony lat latitude", _METRES | _DEGREES),
    "z": ("z posz zpos positionz", _METRES),
    "speed": ("speed velocity", {"mps": 1, "ms": 1, "kmh": _KMH, "kph": _KMH, "kmph": _KMH, "mph": 0.44704}),
    "angle": ("angle heading bearing course", _DEGREES | {"rad": 180 / math.pi}),
    "lane": ("lane", {}),
    "edge": ("edge", {}),
    "type": ("type", {}),
}
_PREFIXES = ("", "vehicle", "person", "container")  # SUMO names shared columns after whatever came first
_MEANINGS = {
    prefix + name + unit: (role, (prefix in _PREFIXES[2:], rank), factor)
    for role, (names, units) in _ROLES.items()
    for rank, name in enumerate(names.split())
    for prefix in _PREFIXES
    for unit, factor in {"": 1.0, **units}.items()
}
_TEXT_ROLES = ("id", "lane", "edge", "type")
_NOT_VEHICLES = {"DEFAULT_PEDTYPE", "DEFAULT_CONTAINERTYPE"}


class Column(NamedTuple):
    position: int
    name: str  # in lower case, letters and digits only
    factor: float


def recognise(header: Sequence[str]) -> dict[str, list[Column]]:
    """The best candidates for each role. More than one means that the header is ambiguous."""
    ranked: dict[str, dict[tuple[bool, int], list[Column]]] = {}
    for position, title in enumerate(header):
        if (name := re.sub(r"[^a-z0-9]", "", title.lower())) in _MEANINGS:
            role, rank, factor = _MEANINGS[name]
            ranked.setdefault(role, {}).setdefault(rank, []).append(Column(position, name, factor))
    return {role: options[min(options)] for role, options in ranked.items()}


def lacking(header: Sequence[str]) -> list[str]:
    """The roles that a trace needs and this header lacks."""
    roles = recognise(header)
    return [role for role in ("time", "x", "y") if role not in roles and not (role == "time" and "instance" in roles)]


class Table:
    """Turns batches of a table's columns into records."""

    def __init__(
        self, header: Sequence[str], recording: Recording, numbers: Numbers, unescape: Callable[[str], str] = str
    ) -> None:
        self._unescape = unescape
        path, roles = recording.path, recognise(header)
        if missing := lacking(header):
            raise InputError(
                f"{path} has no column for {' or '.join(missing)}; its header reads {quoted(', '.join(header), 120)}. "
                "A trace needs columns named time, id, x and y, and should have speed and angle."
            )
        for role, options in roles.items():
            if len(options) > 1:
                first, second = (quoted(header[option.position]) for option in options[:2])
                raise InputError(f"{path}: the columns {first} and {second} could both be the {role}. Rename one.")
        self.columns = columns = {role: options[0] for role, options in roles.items()}
        if "id" not in columns and not {"speed", "angle"} <= columns.keys():
            raise InputError(f"{path} has no id column, so speed and angle cannot be derived from motion. Add one.")
        x_name = columns["x"].name
        self._others_first = x_name.startswith(_PREFIXES[2:])
        if self._others_first and not {"lane", "edge"} <= columns.keys():
            raise InputError(
                f"{path} starts with a person or container, and has no lane and edge columns to tell vehicles by. "
                "Write it again with those attributes, or as XML."
            )
        recording.numbered = "instance" in columns
        if re.search("lon|lng|deg", x_name):
            recording.coordinates = "lonlat"
        elif x_name.endswith(tuple(_METRES)):
            recording.coordinates = "metres"
        self._recording, self._numbers, self._other_types = recording, numbers, set(_NOT_VEHICLES)
        self.last_step = -math.inf

    def add(self, fields: dict[str, Any], lines: Sequence[int]) -> None:
        """Record a batch. Each role's field is a sequence of text, or else an array of numbers."""
        self._numbers.study(
            field for role, field in fields.items() if role not in _TEXT_ROLES and not isinstance(field, np.ndarray)
        )
        steps = self._values(fields, "instance" if self._recording.numbered else "time", lines).round(6)
        times = self._values(fields, "time", lines) if self._recording.numbered else steps
        self._recording.add_steps(steps, times, lines)
        self.last_step = float(steps[-1])

        records = np.zeros(len(lines), RECORD)
        records["step"], records["line"] = steps, lines
        for role in ("x", "y", "z", "speed", "angle"):
            records[role] = self._values(fields, role, lines)
        keep = ~np.isnan(records["x"]) | ~np.isnan(records["y"])  # a row with neither these nor an id marks a step
        if "id" in fields:
            cleaned = {text: self._unescape(text.strip()) for text in set(fields["id"])}
            names = [cleaned[text] for text in fields["id"]]
            keep |= _filled(names)
        else:
            names = [f"row{line}" for line in lines]
        if {"lane", "edge"} <= fields.keys():
            records["laneless"] = _filled(fields["edge"]) & ~_filled(fields["lane"])
            keep &= ~(records["laneless"] & self._typed_as_others(fields.get("type", [""] * len(lines))))
        self._recording.add(records[keep], list(compress(names, keep.tolist())))

    def _typed_as_others(self, types: Sequence[str]) -> Any:
        if self._others_first and any(types):
            self._other_types.add(next(filter(None, types)))
            self._others_first = False
        return np.array([kind in self._other_types for kind in types])

    def _values(self, fields: dict[str, Any], role: str, lines: Sequence[int]) -> Floats:
        if role not in fields:
            return np.full(len(lines), np.nan)
        field = fields[role]
        values = field if isinstance(field, np.ndarray) else self._numbers.read(field, lines, role)
        return values * self.columns[role].factor


def is_text(role: str) -> bool:
    return role in _TEXT_ROLES


def _filled(texts: Sequence[str]) -> Any:
    return np.array([bool(text.strip()) for text in texts], dtype=bool)
