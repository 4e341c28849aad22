"""Building blocks of the settings: the frozen section, and values that are read from text."""

import unicodedata
from pathlib import Path
from typing import Annotated, Any, get_args

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from raise_cli.config import limits


class ConfigSection(BaseModel):
    """A frozen group of settings that refuses unknown keys, NaN and infinity."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class ConflictError(ValueError):
    """Settings that cannot hold together. `keys` are dotted, from the section that raises it."""

    def __init__(self, message: str, *keys: str) -> None:
        super().__init__(message)
        self.keys = keys


def require_order(section: ConfigSection, low: str, high: str) -> None:
    """Refuse a minimum that lies above its maximum."""
    least, most = getattr(section, low), getattr(section, high)
    if least is not None and most is not None and least > most:
        raise ConflictError(f"{low} ({least:g}) is above {high} ({most:g}). Lower one or raise the other.", low, high)


def _number(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    if not isinstance(value, str):
        return value
    text = value.strip().replace("−", "-")
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    if "," in text:
        raise ValueError("must be a number with a decimal point and no thousands separator")
    raise ValueError("must be a finite number, written without a unit")


def composed(name: str) -> str:
    """A name with its accents joined to their letters, as some systems store them apart."""
    return unicodedata.normalize("NFC", name)


def any_case(choices: Any) -> BeforeValidator:
    """Accept the names of a Literal in any letter case."""
    names = {name.lower(): name for name in get_args(choices)}
    return BeforeValidator(lambda value: names.get(value.strip().lower(), value) if isinstance(value, str) else value)


Number = Annotated[float, BeforeValidator(_number)]
Whole = Annotated[int, BeforeValidator(_number)]
Coordinate = Annotated[Number, Field(ge=-limits.COORDINATE_M, le=limits.COORDINATE_M)]
Height = Annotated[Number, Field(ge=-10_000, le=100_000)]
Heading = Annotated[Number, Field(ge=-720, le=720)]
Tilt = Annotated[Number, Field(ge=-90, le=90)]
Decibels = Annotated[Number, Field(ge=-300, le=300)]
Seed = Annotated[Whole, Field(ge=0, lt=2**31)]
Name = Annotated[str, Field(min_length=1, max_length=limits.NAME_CHARACTERS), AfterValidator(composed)]
File = Annotated[Path, AfterValidator(lambda path: path.expanduser().absolute())]
