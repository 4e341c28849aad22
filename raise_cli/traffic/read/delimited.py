"""CSV in its many dialects."""

import csv
import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import TextIO

import numpy as np

from raise_cli.errors import InputError
from raise_cli.spreadsheet import from_text
from raise_cli.textstream import Content
from raise_cli.traffic.read.columns import Table, lacking, recognise
from raise_cli.traffic.read.numbers import Numbers
from raise_cli.traffic.read.recording import Recording

_DELIMITERS = ",;\t| "
_HEADER_WITHIN = 100  # lines
_LONGEST_LINE = 1 << 16
_BATCH_CHARACTERS = 1 << 20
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


def read_delimited(content: Content, recording: Recording) -> None:
    """Record the rows below the first line that names a trace's columns."""
    source = _Lines(content.text(), recording)
    lines = iter(source)
    top = list(islice(lines, _HEADER_WITHIN))
    index, delimiter, header = _find_header(top, recording)
    table = Table(header, recording, Numbers(recording, comma_is_usual=delimiter == ";"), from_text)
    reader = csv.reader(chain(top[index + 1 :], lines), delimiter=delimiter, skipinitialspace=True)
    rows: list[list[str]] = []
    numbers: list[int] = []

    def flush(keep: int) -> None:
        if (count := len(rows) - keep) > 0:
            whole = [row if len(row) == len(header) else fitted(row, line) for row, line in zip(rows, numbers[:count])]  # noqa: B905
            fields = list(zip(*whole, strict=True))
            table.add({role: fields[column.position] for role, column in table.columns.items()}, numbers[:count])
            del rows[:count], numbers[:count]

    def fitted(row: list[str], line: int) -> list[str]:
        if any(field.strip() for field in row[len(header) :]):
            raise recording.fault(
                line,
                f"{len(row)} fields, but the header has {len(header)}. "
                f'Put quotes around values that contain "{delimiter}", such as decimal commas.',
            )
        return (row + [""] * len(header))[: len(header)]

    try:
        for row in reader:
            if "".join(row).strip() and row != header and not (row[0].startswith("#") and len(row) < len(header)):
                rows.append(row)
                numbers.append(index + 1 + reader.line_num)
            if source.pending > _BATCH_CHARACTERS:
                flush(keep=5)  # the last rows are needed to tell whether the file is cut off
                source.pending = 0
    except csv.Error as error:
        raise recording.fault(index + 1 + reader.line_num, f"not valid CSV ({error}). Check its quotes.") from None

    ragged = bool(rows) and not source.last.endswith("\n") and numbers[-1] == source.count
    recording.cut = content.cut or (ragged and _ends_early(rows, len(header)))
    stump = rows[-1] if recording.cut and ragged else []
    flush(keep=bool(stump))
    if recording.cut:
        # The last step is whole only if the stump shows that another had begun.
        position = table.columns["instance" if recording.numbered else "time"].position
        began = position < len(stump) - 1 and Numbers(recording).read([stump[position]], numbers, "time")[0]
        whole = began and began * table.columns["instance" if recording.numbered else "time"].factor > table.last_step
        recording.last_whole_step = table.last_step if whole else np.nextafter(table.last_step, -np.inf)


def _find_header(lines: list[str], recording: Recording) -> tuple[int, str, list[str]]:
    """The first line that names a trace's columns, or else the one that comes closest."""
    options = [
        (index, delimiter, next(csv.reader([line.replace("\0", "")], delimiter=delimiter, skipinitialspace=True)))
        for index, line in enumerate(lines)
        for delimiter in _DELIMITERS
        if line.strip()
    ]
    if not options:
        raise InputError(f"{recording.path} is empty. If SUMO was stopped while writing it, run SUMO again.")
    # Prose can contain the words time, x and y, so spaces are the last resort.
    usable = [option for option in options if not lacking(option[2])]
    if usable:
        return min(usable, key=lambda option: option[1] == " ")
    return max(options, key=lambda option: len(recognise(option[2])))


def _ends_early(rows: list[list[str]], width: int) -> bool:
    """Whether a last row without a line break lacks fields, or decimals that all the rows before it have."""
    *before, last = rows[-20:]
    if len(last) < max((len(row) for row in before), default=width):
        return True
    # Trailing zeros show that the writer pads every number to the same length.
    fractions = [match[1] if (match := _FRACTION.fullmatch(row[-1])) else "" for row in before if row[-1]]
    padded = len(set(map(len, fractions))) == 1 and any(len(digits) > 1 and digits[-1] == "0" for digits in fractions)
    own, empty_step = _FRACTION.fullmatch(last[-1]), not "".join(last[2:-1]).strip()
    return padded and len(fractions) > 2 and not empty_step and len(own[1] if own else "") < len(fractions[0])
