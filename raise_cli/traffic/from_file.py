"""The trace in a file. A large file is read once, and then comes from the cache."""

import logging
import threading
from functools import cache
from importlib.metadata import version
from pathlib import Path

from raise_cli.config.area import Area
from raise_cli.config.traffic import Traffic
from raise_cli.feedback import log
from raise_cli.io.files import require_file
from raise_cli.traffic.read.assemble import assemble
from raise_cli.traffic.read.conventions import detect
from raise_cli.traffic.read.formats import recorded
from raise_cli.traffic.read.layouts import meta_files
from raise_cli.traffic.store import Entry, Message, cached, digest_of, file_digest, large_file_digest, tell
from raise_cli.traffic.trace import Trace

_LARGE_BYTES = 2_000_000  # a smaller file is quick to read, and not worth a place in the cache


def trace_from_file(path: Path, traffic: Traffic, area: Area) -> Trace:
    require_file(path)
    if path.stat().st_size < _LARGE_BYTES:
        return _read(path, traffic, area)
    return cached(lambda: _key(path, traffic, area), lambda: _entry(path, traffic, area))


def _read(path: Path, traffic: Traffic, area: Area) -> Trace:
    with recorded(path, traffic) as recording:
        return assemble(recording, detect(recording, traffic, area), traffic, area)


def _entry(path: Path, traffic: Traffic, area: Area) -> Entry:
    """Read the file, holding back what this thread logs meanwhile."""
    messages: list[Message] = []
    thread = threading.get_ident()

    def hold(record: logging.LogRecord) -> bool:
        if record.thread == thread:
            messages.append(Message(record.levelno, record.getMessage()))
        return record.thread != thread

    log.addFilter(hold)
    try:
        try:
            return Entry(_read(path, traffic, area), messages)
        finally:
            log.removeFilter(hold)
    except Exception:
        tell(messages)  # they may explain the error
        raise


def _key(path: Path, traffic: Traffic, area: Area) -> str:
    heard = [log.isEnabledFor(level) for level in (logging.INFO, logging.WARNING)]  # no others reach the entry
    settings = [section.model_dump(mode="json") for section in (traffic, area)]
    beside = {kind: file_digest(file) for kind, file in meta_files(path).items()}
    return digest_of([_readers_digest(), heard, settings, beside, large_file_digest(path)])


@cache
def _readers_digest() -> str:
    """A digest of the code that reads a file, and of the versions of the libraries that decode and project it."""
    package = Path(__file__).parents[1]
    files = [
        file for pattern in ("*.py", "io/*.py", "config/*.py", "traffic/**/*.py") for file in package.glob(pattern)
    ]
    return digest_of([[file_digest(file) for file in sorted(files)], version("pyarrow"), version("pyproj")])
