"""Numbers and times as people and programs write them."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, datetime
from functools import lru_cache

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.errors import InputError, quoted

_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_DECIMAL = {mark: re.compile(rf"[-+]?[\d.,:]*\{mark}\d+([eE][-+]?\d+)?") for mark in ".,"}
_CLOCK = re.compile(r"(?:(\d+):)?(\d+):(\d\d):(\d\d(?:[.,]\d+)?)")
_NOISE = str.maketrans({"−": "-", "\xa0": "", "\u202f": "", "\u2009": "", "'": "", "\u2019": "", "\u200b": ""})
_ABSENT = ("nan", "na", "n/a", "#n/a", "null", "none", "-")
_SPACED = re.compile(r"(?<=\d) (?=\d{3}(\D|$))")


class Numbers:
    """Reads the numbers of one file, and remembers which decimal mark it uses.

    `fault` makes the error for a line. A time that is written as on a clock sets its unit in `stated`.
    """

    def __init__(
        self, fault: Callable[[int, str], InputError], stated: dict[str, str], comma_is_usual: bool = False
    ) -> None:
        self._fault, self._stated, self._comma_is_usual = fault, stated, comma_is_usual
        self._marks: set[str] = set()  # those seen where they can only be decimal marks

    def study(self, columns: Iterable[Sequence[str]]) -> None:
        """Look at some columns for the decimal mark, before reading them."""
        columns = list(columns)
        if "," in self._marks or any("," in "".join(column) for column in columns):
            for mark in {".", ","} - self._marks:
                texts = (text.strip() for column in columns for text in column if mark in text)
                if any(_DECIMAL[mark].fullmatch(text) and not _GROUPED[mark].fullmatch(text) for text in texts):
                    self._marks.add(mark)

    def read(self, texts: Sequence[str], lines: Sequence[int], name: str, optional: bool = False) -> Floats:
        """A column of finite numbers, with NaN for empty fields, and in an optional column for "NA" and its like."""
        if "," not in self._marks:
            try:
                values = np.array(texts, dtype=float)
                if np.isfinite(values).all():
                    return values
            except ValueError:
                pass
        known: dict[str, float] = {}
        for text, line in zip(texts, lines, strict=True):
            if text not in known:
                absent = optional and text.strip().lower() in _ABSENT
                known[text] = math.nan if absent else self._one(text, line, name)
        return np.array([known[text] for text in texts], dtype=float)

    def _one(self, text: str, line: int, name: str) -> float:
        plain = text.strip() if text.isascii() and "'" not in text else text.translate(_NOISE).strip()
        if not plain:
            return math.nan
        if name == "time" and (seconds := _clock_s(plain)) is not None:
            self._stated.setdefault("time", "s")
            return seconds
        plain = self._with_decimal_point(_SPACED.sub("", plain) if " " in plain else plain, line, name)
        try:
            value = float(plain)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise self._fault(line, f"{name} is {quoted(text)}, not a finite number. Correct it, or delete the record.")
        return value

    def _with_decimal_point(self, text: str, line: int, name: str) -> str:
        if "," in text and "." in text:
            group, mark = sorted(",.", key=text.rfind)
            whole, _, fraction = text.rpartition(mark)
            return f"{whole.replace(group, '')}.{fraction}" if _GROUPED[group].fullmatch(whole) else ""
        mark = "," if "," in text else "."
        if not _GROUPED[mark].fullmatch(text):
            return text.replace(",", ".")
        decimal = self._marks or ({","} if mark == "," and self._comma_is_usual else {"."} & {mark})
        if text.count(mark) > 1 or decimal == {",", "."} - {mark}:
            return text.replace(mark, "")
        if decimal == {mark}:
            return text.replace(",", ".")
        raise self._fault(
            line,
            f'in the {name} {quoted(text)}, "{mark}" could mark decimals or thousands. '
            "Save the file with one decimal mark and no thousands separator.",
        )


@lru_cache(maxsize=64)
def _clock_s(text: str) -> float | None:
    """The seconds in SUMO's [days:]hours:minutes:seconds, or in an ISO date and time."""
    if clock := _CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in clock.groups())
        return ((days * 24 + hours) * 60 + minutes) * 60 + seconds
    if ":" not in text:
        return None
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
