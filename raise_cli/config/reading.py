"""The values of the settings that say how to read a trace file."""

import math
from typing import Annotated, Any, Literal, get_args

from pydantic import AfterValidator, BeforeValidator, Field

from raise_cli.config import limits
from raise_cli.config.fields import ConfigSection, Number

Coordinates = Literal["auto", "metres", "lonlat"]
Angles = Literal["auto", "compass", "legacy", "east", "motion"]
Position = Literal["auto", "front", "centre", "rear", "corner"]
YAxis = Literal["auto", "up", "down"]
TimeUnit = Literal["auto", "s", "ms", "us", "ns", "min", "h"]
LengthUnit = Literal["auto", "m", "ft", "km", "cm", "mm"]
SpeedUnit = Literal["auto", "m/s", "km/h", "mph", "ft/s", "knots", "cm/s"]
AngleUnit = Literal["auto", "deg", "rad"]

#: For each quantity, its units: the factor to the first of them, and other spellings in lower-case letters.
UNITS: dict[str, dict[str, tuple[float, str]]] = {
    "time": {
        "s": (1, "sec seconds"),
        "ms": (1e-3, "msec millis milliseconds"),
        "us": (1e-6, "usec micros microseconds"),
        "ns": (1e-9, "nsec nanos nanoseconds"),
        "min": (60, "minutes"),
        "h": (3600, "hours"),
    },
    "length": {
        "m": (1, "metres meters"),
        "ft": (0.3048, "feet foot"),
        "km": (1000, ""),
        "cm": (0.01, ""),
        "mm": (0.001, ""),
    },
    "speed": {
        "m/s": (1, "mps ms"),
        "km/h": (1 / 3.6, "kmh kph kmph"),
        "mph": (0.44704, "mih"),
        "ft/s": (0.3048, "fts fps ftps"),
        "knots": (1852 / 3600, "kn kt kts"),
        "cm/s": (0.01, "cms"),
    },
    "angle": {"deg": (1, "degrees"), "rad": (180 / math.pi, "radians")},
}


def spelled(choices: Any) -> BeforeValidator:
    """Accept the names of a Literal in any letter case, and in their other spellings."""
    others = {unit: spellings for units in UNITS.values() for unit, (_, spellings) in units.items()}
    others["centre"] = "center"
    names = {word: name for name in get_args(choices) for word in (name, *others.get(name, "").split())}
    return BeforeValidator(lambda value: names.get(value.strip().lower(), value) if isinstance(value, str) else value)


class _Sizes(dict[str, Any]):
    """Keeps a config hashable."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))


def _text(value: Any) -> Any:
    return str(value) if type(value) is int else value


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str | int) else value


def _three(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 3:
        raise ValueError("must be [length, width, height] in metres")
    return value


#: A name in a file, which may be a number.
Label = Annotated[str, BeforeValidator(_text), Field(max_length=limits.NAME_CHARACTERS)]
Labels = Annotated[tuple[Label, ...], Field(min_length=1, max_length=1000), BeforeValidator(_listed)]
_Metres = Annotated[Number, Field(gt=0, le=1000)]
_Size = Annotated[tuple[_Metres, _Metres, _Metres], BeforeValidator(_three)]
VehicleSizes = Annotated[
    dict[Label, _Size], Field(max_length=1000), AfterValidator(lambda sizes: _Sizes(sizes) or None)
]


class Columns(ConfigSection):
    """The title of the column that holds each value. An empty title says that the file has none."""

    time: Label | None = None
    id: Label | None = None
    x: Label | None = None
    y: Label | None = None
    z: Label | None = None
    speed: Label | None = None
    vx: Label | None = None
    vy: Label | None = None
    angle: Label | None = None
    type: Label | None = None
    length: Label | None = None
    width: Label | None = None
    height: Label | None = None
    recording: Label | None = None
