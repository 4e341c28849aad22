"""CSV in its many dialects."""

import csv
import math
import re
from collections.abc import Iterator
from itertools import accumulate, chain, islice
from operator import itemgetter
from typing import TextIO

from raise_cli.config.reading import Columns
from raise_cli.errors import InputError
from raise_cli.io.spreadsheet import from_text
from raise_cli.io.textstream import Content
from raise_cli.traffic.read.columns import OPTIONAL, TEXT_ROLES, RecordTable
from raise_cli.traffic.read.layouts import ngsim_header
from raise_cli.traffic.read.numbers import Numbers
from raise_cli.traffic.read.recording import Recording
from raise_cli.traffic.read.titles import lacking, recognise

_DELIMITERS = ",;\t| "
_HEADER_WITHIN, _ABOVE_HEADER = 100, 20_000  # lines, and characters
_LONGEST_LINE = 1 << 16
_BATCH_CHARACTERS = 1 << 20  # enough for NumPy to pay, and little memory
_TAIL = 20  # rows held back, to tell whether the file is cut off
_FRACTION = re.compile(r"-?\d+[.,](\d+)")


class _Lines:
    """A text's lines, with limits that keep one row from filling the memory."""

    def __init__(self, text: TextIO, recording: Recording) -> None:
        self._text, self._recording = text, recording
        self.count, self.last, self.pending = 0, "", 0

    def __iter__(self) -> Iterator[str]:
        while line := self._text.readline(_LONGEST_LINE).rstrip("\0\x1a"):
            self.count, self.last, self.pending = self.count + 1, line, self.pending + len(line)
            if len(line) == _LONGEST_LINE or self.pending > 8 * _BATCH_CHARACTERS:
                raise self._recording.fault(
                    self.count, f"the row is over {_LONGEST_LINE:,} characters long. Is this a trace file?"
                )
            yield line


class _Rows:
    """The rows that are read but not yet recorded, and the line on which each starts."""

    def __init__(self, header: list[str], delimiter: str, recording: Recording) -> None:
        self._header, self._delimiter, self._recording = header, delimiter, recording
        self._numbers = Numbers(recording.fault, recording.stated, comma_is_usual=delimiter == ";")
        self.table = RecordTable(header, recording, self._numbers, from_text)
        self._positions = [column.position for column in self.table.columns.values()]
        self._last_needed = max(
            column.position for role, column in self.table.columns.items() if role not in TEXT_ROLES + OPTIONAL
        )
        self.rows: list[list[str]] = []
        self.lines: list[int] = []

    def add(self, row: list[str], first_line: int, last_line: int) -> None:
        """Blank rows, comments and repeats of the header are passed over."""
        if last_line > first_line and any(field.count(self._delimiter) >= len(self._header) - 1 for field in row):
            raise self._recording.fault(
                first_line, "a quote opens here and swallows the rows below. Close or delete it."
            )
        if "".join(row).strip() and row != self._header and not (row[0][:1] == "#" and len(row) < len(self._header)):
            self.rows.append(row)
            self.lines.append(first_line)
        else:
            self._recording.pass_over(last_line - first_line + 1, first_line)

    def flush(self, keep: int) -> None:
        """Record all but the last few."""
        if (count := len(self.rows) - keep) > 0:
            pick, width, lines = itemgetter(*self._positions), len(self._header), self.lines[:count]
            pairs = zip(self.rows[:count], lines, strict=True)
            picked = [pick(row) if len(row) == width else self._pick_ragged(row, line) for row, line in pairs]
            self.table.add(dict(zip(self.table.columns, zip(*picked, strict=True), strict=True)), lines)
            del self.rows[:count], self.lines[:count]

    def last_whole_step(self) -> float:
        """The last step recorded counts only if the row that is left over shows that another had begun."""
        role = "instance" if self._recording.numbered else "time"
        column, last = self.table.columns[role], self.table.last_step
        if self.rows and column.position < len(self.rows[0]) - 1:
            (begun,) = self._numbers.read([self.rows[0][column.position]], self.lines, "time")
            if round(begun * self.table.factors[role], 6) > last:
                return last
        return math.nextafter(last, -math.inf)

    def _pick_ragged(self, row: list[str], line: int) -> list[str]:
        """A row that only marks a step may be short. In a vehicle's row, any field could be the one left out."""
        counts = f"{len(row)} fields, but the header has {len(self._header)}"
        if "".join(row[len(self._header) :]).strip():
            remedy = f'Put quotes around values that contain "{self._delimiter}", such as decimal commas'
            if len(row) > 2 * len(self._header):
                remedy = (
                    "One row for a whole track or time step is not supported: write one for each vehicle at each time"
                )
            raise self._recording.fault(line, f"{counts}. {remedy}.")
        if len(row) <= self._last_needed and "".join(row[2:]).strip():
            raise self._recording.fault(line, f"{counts}. Add the missing ones; they may be empty.")
        return [row[position] if position < len(row) else "" for position in self._positions]


def read_delimited(content: Content, recording: Recording) -> None:
    """Record the rows below the first line that names a trace's columns."""
    source = _Lines(content.text(), recording)
    lines = iter(source)
    top = list(islice(lines, _HEADER_WITHIN))
    index, delimiter, header = _find_header(top, recording)
    reader = csv.reader(chain(top[index + 1 :], lines), delimiter=delimiter, skipinitialspace=True)
    pending, line = _Rows(header, delimiter, recording), index + 1
    try:
        for row in reader:
            first_line, line = line + 1, index + 1 + reader.line_num
            pending.add(row, first_line, line)
            if source.pending > _BATCH_CHARACTERS:
                pending.flush(keep=_TAIL)
                source.pending = 0
    except csv.Error as error:
        raise recording.fault(line + 1, f"not valid CSV ({error}). Check its quotes.") from None

    unended = not source.last.endswith("\n") and pending.lines[-1:] == [source.count]
    recording.cut = content.cut or (unended and _ends_early(pending.rows, len(header)))
    pending.flush(keep=int(recording.cut and unended))
    pending.table.finish()
    if recording.cut:
        recording.last_whole_step = pending.last_whole_step()


def _find_header(lines: list[str], recording: Recording) -> tuple[int, str, list[str]]:
    """The first line that names a trace's columns, or else the one that comes closest."""
    above = accumulate((len(line.strip()) for line in lines), initial=0)
    lines = [line for line, characters in zip(lines, above, strict=False) if characters <= _ABOVE_HEADER]
    options = [
        (index, delimiter, next(csv.reader([line.replace("\0", "")], delimiter=delimiter, skipinitialspace=True)))
        for index, line in enumerate(lines)
        for delimiter in _DELIMITERS
        if line.strip()
    ]
    if not options:
        raise InputError(f"{recording.path} is empty. If SUMO was stopped while writing it, run SUMO again.")
    # Prose can contain the words time, x and y, so spaces are the last resort.
    chosen = recording.settings.columns
    if headless := _implied_header([option for option in options if option[0] == options[0][0]], chosen):
        return headless
    usable = (
        option for option in sorted(options, key=lambda option: option[1] == " ") if not lacking(option[2], chosen)
    )
    return next(usable, None) or max(options, key=lambda option: len(recognise(option[2], chosen)))


def _implied_header(splits: list[tuple[int, str, list[str]]], chosen: Columns) -> tuple[int, str, list[str]] | None:
    """The header of a file without one, from the ways to split its first line: numbers, or NGSIM's titles."""
    titles = [title for title in chosen.model_dump().values() if title]
    numbers = [int(title) for title in titles if title.isdecimal()]
    for index, delimiter, fields in sorted(splits, key=lambda split: split[1] in ", "):
        if header := ngsim_header([text.strip() for text in fields if text.strip()]):
            return index - 1, delimiter, header
        if numbers and len(numbers) == len(titles) and max(numbers) <= len(fields):
            return index - 1, delimiter, [str(number + 1) for number in range(len(fields))]
    return None


def _ends_early(rows: list[list[str]], width: int) -> bool:
    """Whether a last row without a line break lacks fields, or decimals that all the rows before it have."""
    *before, last = rows[-_TAIL:]
    if len(last) < max((len(row) for row in before), default=width):
        return True
    # Trailing zeros show that the writer pads every number to the same length.
    fractions = [match[1] if (match := _FRACTION.fullmatch(row[-1])) else "" for row in before if row[-1]]
    padded = len(set(map(len, fractions))) == 1 and any(len(digits) > 1 and digits[-1] == "0" for digits in fractions)
    own, empty_step = _FRACTION.fullmatch(last[-1]), not "".join(last[2:-1]).strip()
    return padded and len(fractions) > 2 and not empty_step and len(own[1] if own else "") < len(fractions[0])
