"""Recognising a trace file by its content."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.config.traffic import READING, Traffic
from raise_cli.errors import InputError
from raise_cli.feedback import log
from raise_cli.io.textstream import open_content
from raise_cli.traffic.read.clocks import Clock, common_clock
from raise_cli.traffic.read.delimited import read_delimited
from raise_cli.traffic.read.fcd_xml import read_fcd_xml
from raise_cli.traffic.read.inference import units_of
from raise_cli.traffic.read.layouts import refuse_foreign
from raise_cli.traffic.read.parquet import MAGIC, read_parquet
from raise_cli.traffic.read.recording import Recording

_IN_MEMORY = 32 * 2**20  # bytes of records; a small file needs no disk


class TraceFile:
    """A trace file. It is read when it is first needed, and again only under other settings."""

    def __init__(self, path: Path, settings: Traffic, stack: ExitStack) -> None:
        self.path, self._settings, self._stack = path, settings, stack
        self._found: tuple[Recording, Clock | None] | None = None

    def read(self, traffic: Traffic | None = None) -> tuple[Recording, Clock | None]:
        """Its records in seconds and metres a second, and a common clock if its vehicles have their own."""
        if traffic and any(getattr(traffic, name) != getattr(self._settings, name) for name in READING):
            self._settings, self._found = traffic, None
        if not self._found:
            recording = self._in_our_units()
            self._found = recording, common_clock(recording)
        return self._found

    def timeline(self) -> Floats:
        """The steps that can be sampled, in rising order, each with its time."""
        recording, clock = self.read()
        return np.column_stack([clock.times_s] * 2) if clock else recording.timeline()

    @property
    def rows(self) -> int:
        """About how many vehicle states all steps hold."""
        recording, clock = self.read()
        return round(recording.rows * (clock.steps_per_record if clock else 1))

    @property
    def numbered(self) -> bool:
        return self.read()[0].numbered

    def _in_our_units(self) -> Recording:
        recording = self._parsed(self._settings)
        if recording.layout.name:
            log.info("%s has the layout of %s: %s.", self.path.name, recording.layout.name, recording.layout.summary)
        units = units_of(recording)
        if units.length == "ft":  # sizes and corners depend on it, and are worked out while reading
            recording = self._parsed(self._settings.model_copy(update={"length_unit": units.length}))
        recording.rescale(units.time_factor, units.speed_factor)
        _check_whole(recording)
        recording.kinds.report(self.path.name)
        return recording

    def _parsed(self, settings: Traffic) -> Recording:
        self._stack.close()
        spool = self._stack.enter_context(tempfile.SpooledTemporaryFile(_IN_MEMORY))  # noqa: SIM115
        recording = Recording(self.path, spool, settings)
        with open_content(self.path) as content:
            if content.head.startswith(MAGIC):
                read_parquet(content, recording)
            elif content.head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
                raise InputError(f"{self.path} is a workbook or a zip archive. Save or extract the trace as CSV.")
            else:
                refuse_foreign(self.path, content.head_text)
                (read_fcd_xml if content.is_xml else read_delimited)(content, recording)
        if not len(recording.timeline()):
            problem = "is cut off before the end of its first time step" if recording.cut else "has no time steps"
            raise InputError(f"{self.path} {problem}. Write it again.")
        return recording


@contextmanager
def recorded(path: Path, traffic: Traffic) -> Iterator[TraceFile]:
    """A file that can be used until the block ends. Its timeline follows `traffic`."""
    with ExitStack() as stack:
        yield TraceFile(path, traffic, stack)


def _check_whole(recording: Recording) -> None:
    if recording.cut:
        step, time_s = recording.timeline()[-1]
        last = f"instance {step:.0f} ({time_s:.10g} s)" if recording.numbered else f"{time_s:.10g} s"
        message = f"{recording.path} is cut off. Its last whole time step is {last}"
        if not recording.settings.allow_truncated:
            raise InputError(f"{message}. Pass --allow-truncated to read up to there, or write the file again.")
        log.warning("%s; reading up to there.", message)
