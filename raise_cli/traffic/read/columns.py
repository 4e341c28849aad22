"""Turning the rows of a table into records."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from raise_cli.arrays import Bools, Floats, heading
from raise_cli.errors import InputError, quoted
from raise_cli.traffic.read.header import columns_of, describe_file
from raise_cli.traffic.read.layouts import meta_rows, plain
from raise_cli.traffic.read.numbers import Numbers
from raise_cli.traffic.read.recording import RECORD, SIZE_FIELDS, Recording
from raise_cli.traffic.read.titles import DEGREES, OTHERS, quantity_of

#: Roles whose values may be NaN, or left off the end of a row.
OPTIONAL = ("vx", "vy", *SIZE_FIELDS)

TEXT_ROLES = ("id", "lane", "edge", "type", "recording")
_NOT_VEHICLES = {"DEFAULT_PEDTYPE", "DEFAULT_CONTAINERTYPE"}
_SLOWEST_MOVING = 0.3  # a lower velocity has no direction


class RecordTable:
    """Turns batches of a table's columns into records."""

    def __init__(
        self, header: Sequence[str], recording: Recording, numbers: Numbers, unescape: Callable[[str], str] = str
    ) -> None:
        self._recording, self._numbers, self._unescape = recording, numbers, unescape
        self.columns = columns = columns_of(header, recording)
        self._others_first = columns["x"].name.startswith(OTHERS)
        if self._others_first and not {"lane", "edge"} <= columns.keys():
            raise InputError(
                f"{recording.path} starts with a person or container, and has no lane and edge columns to tell "
                "vehicles by. Write it again with those attributes, or as XML."
            )
        self._others_apart = any(plain(title).startswith(OTHERS) for title in header)  # as xml2csv writes them
        describe_file(recording, header, columns)
        self.factors = {role: self._factor(role) for role in columns}
        self._other_types = set(_NOT_VEHICLES)
        self._classes = self._meta_classes() if recording.layout.has_meta_files else {}
        self._recordings: dict[str, None] = {}
        self.last_step = -math.inf

    def add(self, fields: dict[str, Any], lines: Sequence[int]) -> None:
        """Record a batch. Each role's field is a sequence of text, or else an array of numbers."""
        if "recording" in fields:
            fields, lines = self._of_one_recording(fields, lines)
            if not lines:
                return
        self._numbers.study(
            field for role, field in fields.items() if role not in TEXT_ROLES and not isinstance(field, np.ndarray)
        )
        steps = self._values(fields, "instance" if self._recording.numbered else "time", lines).round(6)
        times = self._values(fields, "time", lines) if self._recording.numbered else steps
        distinct = self._recording.add_steps(steps, times, lines)
        self.last_step = float(steps[-1])

        records = self._records(fields, lines)
        records["step"] = steps
        keep = ~np.isnan(records["x"]) | ~np.isnan(records["y"])  # a row with neither these nor an id marks a step
        if "id" in fields:
            cleaned = {text: self._unescape(text.strip()) for text in set(fields["id"])}
            names = [cleaned[text] for text in fields["id"]]
            keep |= _filled(names)
        else:
            names = [f"row{line}" for line in lines]
        tally = self._recording.count if self._others_apart else self._recording.pass_over
        tally(max(len(lines) - int(keep.sum()) - distinct, 0), lines[-1])
        types, sizes = self._types_and_sizes(fields, names, lines)
        if {"lane", "edge"} <= fields.keys():
            records["laneless"] = _filled(fields["edge"]) & ~_filled(fields["lane"])
            others = keep & records["laneless"] & self._typed_as_others(types)
            self._recording.count(int(others.sum()), lines[-1])
            keep &= ~others
        if not keep.all():
            records, sizes = records[keep], None if sizes is None else sizes[keep]
            names, types = (list(compress(texts, keep.tolist())) for texts in (names, types))
        self._recording.add(records, names, types, sizes)

    def finish(self) -> None:
        """Refuse a choice of recording that the file does not have."""
        if (wanted := self._recording.settings.recording) is not None and wanted.lower() not in self._recordings:
            raise InputError(
                f"{self._recording.path} has no recording {quoted(wanted)}. "
                f"Set traffic.recording to one of {', '.join(map(quoted, self._recordings))}."
            )

    def _records(self, fields: dict[str, Any], lines: Sequence[int]) -> Any:
        records = np.zeros(len(lines), RECORD)
        records["line"] = lines
        for role in ("x", "y", "z", "speed", "angle"):
            records[role] = self._values(fields, role, lines)
        if "vx" in fields:
            vx, vy = (self._values(fields, role, lines) for role in ("vx", "vy"))
            records["speed"] = speed = np.hypot(vx, vy)
            if "angle" not in fields:
                records["angle"] = np.where(speed > _SLOWEST_MOVING, heading(vx, vy), np.nan)
        return records

    def _types_and_sizes(
        self, fields: dict[str, Any], names: list[str], lines: Sequence[int]
    ) -> tuple[Sequence[str], Floats | None]:
        layout, types, sizes = self._recording.layout, fields.get("type", [""] * len(lines)), None
        if layout.types:
            types = [layout.types.get(_code(kind), kind) for kind in types]
        if self._classes:
            types = [self._classes.get(_code(name), "") for name in names]
        if fields.keys() & SIZE_FIELDS:
            sizes = np.column_stack([self._values(fields, role, lines) for role in SIZE_FIELDS])
            if layout.sizeless_type and self._recording.settings.columns.type != "":
                pairs = zip(types, (sizes[:, :2] == 0).all(axis=1).tolist(), strict=True)
                types = [kind or (layout.sizeless_type if sizeless else "") for kind, sizeless in pairs]
            if not self._recording.numbered:
                sizes[(sizes == 0) | (sizes == -1)] = np.nan  # as trackers mark an unknown size
        return types, sizes

    def _meta_classes(self) -> dict[str, str]:
        """Each track's class. Also takes the frame rate from the recording's own description."""
        recording = self._recording
        for row in meta_rows(recording.path, "recording", "framerate")[:1]:
            rate = row.get("framerate", "").replace(",", ".")
            if rate.replace(".", "", 1).isdecimal() and float(rate) > 0:
                recording.layout = replace(recording.layout, frame_rate_hz=float(rate))
        if "type" in self.columns or recording.settings.columns.type == "":
            return {}
        rows = meta_rows(recording.path, "tracks", "class")
        return {_code(row.get("trackid", row.get("id", ""))): row.get("class", "") for row in rows}

    def _of_one_recording(self, fields: dict[str, Any], lines: Sequence[int]) -> tuple[dict[str, Any], Sequence[int]]:
        labels, wanted = [text.strip().lower() for text in fields["recording"]], self._recording.settings.recording
        for label in dict.fromkeys(labels):
            if label and (len(self._recordings) < 10 or label == (wanted or "").lower()):
                self._recordings[label] = None
        if wanted is None:
            if len(self._recordings) > 1:
                raise InputError(
                    f"{self._recording.path} holds several recordings, among them "
                    f"{', '.join(map(quoted, self._recordings))}. Choose one with traffic.recording."
                )
            return fields, lines
        keep = [label == wanted.lower() for label in labels]
        self._recording.count(len(keep) - sum(keep), lines[-1])
        return {
            role: field[keep] if isinstance(field, np.ndarray) else list(compress(field, keep))
            for role, field in fields.items()
        }, list(compress(lines, keep))

    def _typed_as_others(self, types: Sequence[str]) -> Bools:
        if self._others_first and any(types):
            self._other_types.add(next(filter(None, types)))
            self._others_first = False
        return np.array([kind in self._other_types for kind in types])

    def _factor(self, role: str) -> float:
        """A size or a height that states no unit has that of x."""
        quantity, unit, x_unit = quantity_of(role), self.columns[role].unit, self.columns["x"].unit
        if not quantity or (role in ("x", "y") and self._recording.coordinates == "lonlat"):
            return 1.0
        if role in ("z", *SIZE_FIELDS) and unit:
            return self._recording.factor(quantity, unit, overridable=False)
        if quantity == "length":
            unit = next((one for one in (unit, x_unit) if one not in ("", DEGREES)), "")
        return self._recording.factor(quantity, unit)

    def _values(self, fields: dict[str, Any], role: str, lines: Sequence[int]) -> Floats:
        if role not in fields:
            return np.full(len(lines), np.nan)
        field = fields[role]
        values = field if isinstance(field, np.ndarray) else self._numbers.read(field, lines, role, role in OPTIONAL)
        return values * self.factors[role]


def _code(text: str) -> str:
    """A whole number that a spreadsheet may have given a decimal."""
    return text.strip().removesuffix(".0")


def _filled(texts: Sequence[str]) -> Any:
    return np.array([bool(text.strip()) for text in texts], dtype=bool)
