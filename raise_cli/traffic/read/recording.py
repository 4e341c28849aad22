"""Every record of a trace file, checked, and kept in a temporary file so that memory does not grow with it."""

import zlib
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import compress
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from raise_cli.arrays import Bools, Floats
from raise_cli.config import limits
from raise_cli.config.reading import UNITS, Angles, Coordinates, Position
from raise_cli.config.traffic import Traffic
from raise_cli.errors import InputError, RaiseError, quoted
from raise_cli.traffic.fields import LARGEST_SIZE_M
from raise_cli.traffic.read.kinds import Kinds
from raise_cli.traffic.read.layouts import DatasetLayout

#: `step` is the instance in our own format, and otherwise the time. A value that the file lacks is NaN. `laneless`
#: marks a person or container, unless no record has a lane, as in a mesoscopic run.
RECORD = np.dtype(
    [
        *((name, "f8") for name in ("step", "x", "y", "z", "speed", "angle")),
        ("vehicle", "i4"),
        ("line", "u4"),
        ("laneless", "?"),
    ]
)
SIZE_FIELDS = ("length", "width", "height")
#: The record of a file that gives sizes.
SIZED_RECORD = np.dtype([*RECORD.descr, *((name, "f8") for name in SIZE_FIELDS)])
Records = NDArray[Any]

TIME_STEPS = 5_000_000
IDLE_LINES = 1_100_000  # a spreadsheet can save 1,048,576 empty rows

_GREATEST_TIME = 1e19  # Unix time in nanoseconds
_SAMPLE_ROWS = 100_000  # enough for steady medians, and quick to check


class Recording:
    """What a reader found in a file."""

    def __init__(self, path: Path, spool: IO[bytes], settings: Traffic) -> None:
        self.path, self.settings = path, settings
        self.line_word = "line"
        self.numbered = False  # the file numbers its instances, as our own format does
        self.from_sumo = False
        self.exported = False  # FCD XML that we wrote
        self.edges_only = False  # FCD XML whose vehicles have an edge and no lane
        self.layout = DatasetLayout()
        self.kinds = Kinds(settings)
        self.stated: dict[str, str] = {}  # the unit of each quantity that a setting, a title or the layout gives
        self.time_title = ""
        self.counts_frames = False
        self.coordinates: Coordinates = "auto"  # what the column names say
        self.geo_in_header = False
        self.angles_in_header: Angles = "compass"
        self.angle_from_velocity = False
        self.decimals: int | None = None  # to which values in metres are rounded
        self.cut = False
        self.last_whole_step = np.inf  # later records are ignored
        self.rows = 0
        self.dtype = RECORD
        self.longest_m = 0.0
        self.low, self.high = np.full(2, np.inf), np.full(2, -np.inf)  # of x and y
        self._codes: dict[str, int] = {}
        self._name_characters = 0
        self._steps: list[Floats] = []
        self._steps_held = self._steps_known = self._counted = self._idle = 0
        self._has_lanes = False
        self._time_factor = self._speed_factor = 1.0
        self._spool, self._pieces = spool, list[tuple[int, np.dtype[Any]]]()

    @property
    def position(self) -> Position:
        """The point of a vehicle that x and y give."""
        return self.layout.position if self.settings.position == "auto" else self.settings.position

    @property
    def may_count_frames(self) -> bool:
        return self.counts_frames or self.time_title == "timestep"

    @property
    def y_down(self) -> bool:
        return self.layout.y_down if self.settings.y_axis == "auto" else self.settings.y_axis == "down"

    def factor(self, quantity: str, titled: str = "", overridable: bool = True) -> float:
        """What turns a column into our units, by the settings, or else its title, or else the layout."""
        if not overridable:
            return UNITS[quantity][titled][0]
        if quantity == "time" and self.settings.frame_rate_hz:
            self.stated[quantity] = "frames"
            return 1 / self.settings.frame_rate_hz
        chosen = getattr(self.settings, f"{quantity}_unit")
        if unit := chosen if chosen != "auto" else titled or self.layout.units.get(quantity):
            self.stated[quantity] = unit
        return UNITS[quantity][unit][0] if unit else 1.0

    def rescale(self, time_factor: float, speed_factor: float) -> None:
        """Convert times and speeds, whose units were found only after reading."""
        sample = self.sample
        self._time_factor, self._speed_factor = time_factor, speed_factor
        self._scale(sample)

    def fault(self, line: int, message: str) -> InputError:
        return InputError(f"{self.path}, {self.line_word} {line}: {message}")

    def refuse(self, bad: Bools, lines: Sequence[int] | NDArray[Any], message: str) -> None:
        """Raise for the first bad record, if there is one."""
        if bad.any():
            raise self.fault(lines[int(bad.argmax())], message)

    def count(self, rows: int, line: int) -> None:
        """Hold rows to the limit, whether they are kept or not."""
        self._counted += rows
        if self._counted > limits.FILE_ROWS:
            raise self.fault(line, f"over {limits.FILE_ROWS:,} records, the limit. Cut the file.")

    def pass_over(self, lines: int, line: int) -> None:
        """Count lines or tags that hold nothing. Each record or step allows two more, as in a double-spaced file."""
        self._idle += lines
        if self._idle > IDLE_LINES + 2 * (self._counted + self._steps_held):
            raise self.fault(
                line, f"over {IDLE_LINES:,} lines or tags are blank or hold no record, the limit. Remove them."
            )

    def add_steps(self, steps: Floats, times: Floats, lines: Sequence[int] | NDArray[Any]) -> int:
        """Note steps that exist, with or without vehicles, and their times. Returns how many differ."""
        self.refuse(np.isnan(steps), lines, f"the {'instance' if self.numbered else 'time'} is missing. Add it.")
        self.refuse(abs(times) > _GREATEST_TIME, lines, "the time is out of range. Correct it.")
        if self.numbered:
            bad = (steps < 0) | (steps % 1 != 0) | (steps >= limits.INSTANCES)
            self.refuse(bad, lines, f"instance must be a whole number from 0 to {limits.INSTANCES - 1:,}. Correct it.")
        self._steps.append(distinct := _each_step_once(np.column_stack([steps, times])))
        self._steps_held += len(distinct)
        if self._steps_held > max(TIME_STEPS, 1.5 * self._steps_known):
            self._merge_steps()
        return len(distinct)

    def add(self, records: Records, names: Sequence[str], types: Sequence[str], sizes: Floats | None = None) -> None:
        """Keep those records that are of vehicles. Every field but `vehicle` is filled in."""
        if not len(records):
            return
        self.count(len(records), records["line"][-1])
        if (others := self.kinds.others(types, self.from_sumo, self.numbered)).any():
            records, sizes = records[~others], None if sizes is None else sizes[~others]
            names, types = (list(compress(texts, (~others).tolist())) for texts in (names, types))
        if (sizes := self.kinds.sizes(types, sizes)) is not None:
            records = self._with_sizes(records, sizes)
        if self.y_down:
            records["y"] *= -1
        self._keep(records, names)

    def _with_sizes(self, records: Records, sizes: Floats) -> Records:
        self.refuse(
            (sizes.min(axis=1) < 0) | (sizes.max(axis=1) > LARGEST_SIZE_M),
            records["line"],
            f"a length, width or height is not from 0 to {LARGEST_SIZE_M:,} m. "
            "Correct it, or set traffic.columns.length to '' if that column is no vehicle's length.",
        )
        self.dtype, self.longest_m = SIZED_RECORD, max(self.longest_m, np.nanmax(sizes[:, 0]))
        records = _sized(records)
        records["length"], records["width"], records["height"] = sizes.T
        if self.position == "corner":
            records["x"] += np.nan_to_num(records["length"]) / 2
            records["y"] += np.nan_to_num(records["width"]) / 2
        return records

    def _keep(self, records: Records, names: Sequence[str]) -> None:
        lines = records["line"]
        self.refuse(np.isnan(records["x"] + records["y"]), lines, "x or y is missing. Add it, or delete the record.")
        far = (abs(records["x"]) > limits.COORDINATE_M) | (abs(records["y"]) > limits.COORDINATE_M)
        far |= abs(records["z"]) > limits.COORDINATE_M
        self.refuse(far, lines, f"the position is over {limits.COORDINATE_M:,} m from the origin. Correct it.")
        self.refuse(records["speed"] < 0, lines, "the speed is negative. Correct it, or delete the record.")
        self.refuse(
            records["speed"] > limits.SPEED_MPS,
            lines,
            f"the speed is over {limits.SPEED_MPS} m/s. Correct it, or set traffic.speed_unit.",
        )
        self._register(names, lines)
        records["vehicle"] = list(map(self._codes.__getitem__, names))
        self.each_once(records[~records["laneless"]])
        if len(records):
            points = np.array([records["x"], records["y"]])
            self.low, self.high = np.minimum(self.low, points.min(axis=1)), np.maximum(self.high, points.max(axis=1))
            self._has_lanes |= not records["laneless"].all()
            self.rows += len(records)
            try:
                self._spool.write(records.tobytes())
            except OSError as error:
                raise RaiseError(
                    f"No room for a temporary copy of {self.path}. Point TMPDIR at a larger disk."
                ) from error
            self._pieces.append((records.nbytes, records.dtype))

    def each_once(self, records: Records) -> Records:
        """Refuse a vehicle that is twice in a step. Where a dataset is known to repeat rows, keep the first."""
        order = np.lexsort((records["line"], records["vehicle"], records["step"]))
        step, vehicle, line = (records[name][order] for name in ("step", "vehicle", "line"))
        twice = np.flatnonzero((step[1:] == step[:-1]) & (vehicle[1:] == vehicle[:-1]))
        if len(twice) and not self.layout.repeats_rows:
            at = twice[line[twice + 1].argmin()]
            when = f"in instance {step[at]:.0f}" if self.numbered else f"at {step[at]:.10g} s"
            raise self.fault(
                line[at + 1],
                f"duplicate record of vehicle {quoted(self.names[vehicle[at]])} {when}, "
                f"first on {self.line_word} {line[at]}. Keep one.",
            )
        return np.delete(records, order[twice + 1]) if len(twice) else records

    @property
    def names(self) -> list[str]:
        """The id for each value of the field `vehicle`."""
        return list(self._codes)

    @property
    def ours(self) -> bool:
        """Whether its values are as a Trace held them, which need not follow from one another."""
        return self.numbered or self.exported

    @property
    def laneless(self) -> bool:
        """Whether no row of a table has a lane, so that lanes do not tell vehicles from persons."""
        return self.rows > 0 and not self._has_lanes

    @property
    def mesoscopic(self) -> bool:
        return self.laneless or self.edges_only

    def timeline(self) -> Floats:
        """The steps in the file, in rising order, each with its time."""
        pairs = self._merge_steps()
        pairs = pairs[pairs[:, 0] <= self.last_whole_step]
        return pairs if self._time_factor == 1 else _each_step_once((pairs * self._time_factor).round(6))

    def times_of(self, records: Records) -> Floats:
        return np.interp(records["step"], *self.timeline().T) if self.numbered else records["step"]

    def batches(self) -> Iterator[Records]:
        """The vehicles' records, in the file's order."""
        self._spool.seek(0)
        for size, dtype in self._pieces:
            records = np.frombuffer(self._spool.read(size), dtype)
            records = records[(records["step"] <= self.last_whole_step) & (records["laneless"] != self._has_lanes)]
            self._scale(records)
            yield records if dtype == self.dtype else _sized(records)

    @cached_property
    def sample(self) -> Records:
        """The records of some vehicles, chosen by name so that the order of the rows does not matter."""
        digests = np.array([zlib.crc32(name.encode(errors="replace")) for name in self._codes], dtype=np.int64)
        share = min(_SAMPLE_ROWS / max(self.rows, 1), 1)
        chosen = digests <= np.quantile(digests, share) if len(digests) else digests > 0
        parts, size = [np.empty(0, self.dtype)], 0
        for records in self.batches():
            parts.append(records[chosen[records["vehicle"]]])
            if (size := size + len(parts[-1])) > 5 * _SAMPLE_ROWS:
                break
        records = np.concatenate(parts)
        parts.clear()
        return records[np.lexsort((records["step"], records["vehicle"]))]

    def _scale(self, records: Records) -> None:
        if self._time_factor != 1:
            records["step"] = (records["step"] * self._time_factor).round(6)
        if self._speed_factor != 1:
            records["speed"] *= self._speed_factor

    def _merge_steps(self) -> Floats:
        if len(self._steps) != 1:
            self._steps = [np.concatenate([np.empty((0, 2)), *self._steps])]
            self._steps = [_each_step_once(self._steps[0])]
        self._steps_held = self._steps_known = len(self._steps[0])
        if self._steps_known > TIME_STEPS:
            raise InputError(f"{self.path} has over {TIME_STEPS:,} time steps, the limit. Cut the file.")
        return self._steps[0]

    def _register(self, names: Sequence[str], lines: NDArray[Any]) -> None:
        for name in dict.fromkeys(names):
            if name not in self._codes:
                if not 0 < len(name) <= limits.NAME_CHARACTERS:
                    problem = f"over {limits.NAME_CHARACTERS} characters long" if name else "missing"
                    raise self.fault(lines[list(names).index(name)], f"the vehicle id is {problem}. Correct it.")
                self._codes[name] = len(self._codes)
                self._name_characters += len(name)
        if len(self._codes) > limits.VEHICLE_IDS or self._name_characters > 40 * limits.VEHICLE_IDS:
            raise self.fault(lines[-1], f"too many vehicle ids; the limit is {limits.VEHICLE_IDS:,}. Cut the file.")


def _sized(records: Records) -> Records:
    """A copy with fields for sizes, which are NaN."""
    result = np.empty(len(records), SIZED_RECORD)
    for name in SIZED_RECORD.names or ():
        result[name] = np.nan if name in SIZE_FIELDS else records[name]
    return result


def _each_step_once(pairs: Floats) -> Floats:
    """Pairs of step and time, sorted, with a known time wherever a step has one."""
    pairs = pairs[np.lexsort(pairs.T[::-1])]
    return pairs[np.diff(pairs[:, 0], prepend=-np.inf) > 0]
