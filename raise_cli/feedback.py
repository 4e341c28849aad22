"""Notes, warnings and progress bars. None of them touches stdout."""

import logging
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from raise_cli.errors import printable

log = logging.getLogger("raise_cli")

#: Whether a progress bar may be drawn now. The command line turns it on; a bar turns it off for the work inside.
bars_allowed = ContextVar("bars_allowed", default=False)

_LINE_EVERY_S = 15


class Remarks(NamedTuple):
    """What a job has said that belongs in its stored answer."""

    warnings: list[str]
    caveats: list[str]


_collecting: ContextVar[tuple[Remarks, ...]] = ContextVar("collecting", default=())


def caveat(text: str) -> None:
    """Note an assumption that limits the answer, though nothing is wrong. It is stored whatever the log's level."""
    log.info("%s", text)
    for remarks in _collecting.get():
        if text not in remarks.caveats:
            remarks.caveats.append(text)


@contextmanager
def collected_remarks() -> Iterator[Remarks]:
    """Yield lists that gain the text of each warning and each caveat of this thread."""
    remarks, thread = Remarks([], []), threading.get_ident()

    def keep(record: logging.LogRecord) -> bool:
        text = record.getMessage()
        if record.levelno >= logging.WARNING and record.thread == thread and text not in remarks.warnings:
            remarks.warnings.append(text)
        return True

    log.addFilter(keep)
    token = _collecting.set((*_collecting.get(), remarks))
    try:
        yield remarks
    finally:
        _collecting.reset(token)
        log.removeFilter(keep)


@contextmanager
def progress(label: str, total: float | None, lines: bool = False) -> Iterator[Callable[[float], None]]:
    """Draw a bar on a terminal. Yields the function that advances it. A total of 0 leaves it to the work inside.

    With `lines`, a log that is not a terminal gets a line now and then.
    """
    if total == 0 or not (bars_allowed.get() and sys.stderr.isatty()):
        yield _in_lines(label, total) if lines and total else lambda amount: None
        return

    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeRemainingColumn()
    token = bars_allowed.set(False)
    try:
        with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
            task = bar.add_task(printable(label), total=total)
            yield lambda amount: bar.advance(task, amount)
    finally:
        bars_allowed.reset(token)


def _in_lines(label: str, total: float) -> Callable[[float], None]:
    """The first line comes at a quarter. The pace is timed from the first item, which also waits for start-up."""
    first_s = said_s = done = 0.0

    def advance(amount: float) -> None:
        nonlocal first_s, said_s, done
        done, now_s = done + amount, time.monotonic()
        first_s = first_s or now_s
        due = now_s > (said_s or first_s) + _LINE_EVERY_S or (not said_s and done >= total / 4)
        if due and 1 < done < total:
            said_s, left_s = now_s, (now_s - first_s) * (total - done) / (done - 1)
            log.info("%s: %d of %d done, about %.0f s left.", label, done, total, left_s)

    return advance
