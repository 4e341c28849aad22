"""The cache of traffic that took long to simulate or read. Several processes can share it."""

import dataclasses
import hashlib
import json
import os
import time
import zipfile
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from raise_cli.errors import RaiseError
from raise_cli.feedback import log
from raise_cli.io.files import PARTIAL, cache_folder, write_whole
from raise_cli.traffic.trace import Georeference, Trace

_LIMIT_BYTES = 2 * 10**9
_ABANDONED_S = 86_400  # after which a half-written entry belongs to no process
_BLOCK_BYTES = 32 * 2**20  # a thread's share of a file at a time
_PIECE_BYTES = 2**18  # read at once, so that no thread holds a whole block


class Message(NamedTuple):
    """A note or a warning, by its level in `logging`."""

    level: int
    text: str


class Entry(NamedTuple):
    """A trace, and what its user is told each time that it is used."""

    trace: Trace
    messages: Sequence[Message] = ()


def digest_of(value: Any) -> str:
    """A digest of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def large_file_digest(path: Path) -> str:
    """A digest of every byte, taken block by block on several threads. A size and a date would not prove as much."""
    from concurrent.futures import ThreadPoolExecutor

    def block_digest(start: int) -> str:
        digest = hashlib.sha256()
        with path.open("rb") as file:
            file.seek(start)
            for _ in range(_BLOCK_BYTES // _PIECE_BYTES):
                digest.update(file.read(_PIECE_BYTES))
        return digest.hexdigest()

    with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
        return digest_of(list(pool.map(block_digest, range(0, path.stat().st_size, _BLOCK_BYTES))))


def cached(key: Callable[[], str], make: Callable[[], Entry]) -> Trace:
    """The trace stored under a key, or else a new one. Either way, its messages are logged.

    Of several processes that want it, one makes it. It is not stored if the key has changed meanwhile, as it does
    when an input is edited during the work.
    """
    name = key()
    path = cache_folder() / "traffic" / f"{name[:32]}.npz"
    entry = _load(path) or _make_once(path, make, lambda: key() == name)
    tell(entry.messages)
    return entry.trace


def tell(messages: Sequence[Message]) -> None:
    for level, text in messages:
        log.log(level, "%s", text)


def _make_once(path: Path, make: Callable[[], Entry], is_current: Callable[[], bool]) -> Entry:
    from filelock import FileLock

    with ExitStack() as stack:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(FileLock(path.with_suffix(".lock")))
        except OSError as error:
            log.warning("Traffic is not cached: %s. Point RAISE_CACHE_DIR at a writable folder.", error)
            return make()
        if entry := _load(path):
            return entry
        entry = make()
        try:
            if is_current():
                _save(entry, path)
                _trim(path)
        except (RaiseError, OSError) as error:
            log.warning("Traffic is not cached. %s", error)
        return entry


def _save(entry: Entry, path: Path) -> None:
    """Arrays of text are stored as codes, and whatever is no array as JSON."""
    arrays: dict[str, Any] = {}
    texts, plain = {}, {}
    for name, value in ((field.name, getattr(entry.trace, field.name)) for field in dataclasses.fields(Trace)):
        if not isinstance(value, np.ndarray):
            plain[name] = dataclasses.astuple(value) if isinstance(value, Georeference) else value
        elif value.dtype == object:
            codes = {text: code for code, text in enumerate(dict.fromkeys(value))}
            texts[name], arrays[name] = list(codes), np.fromiter(map(codes.get, value), np.int32, len(value))
        else:
            arrays[name] = value
    facts = json.dumps({"texts": texts, "plain": plain, "messages": entry.messages})
    with write_whole(path) as file:
        np.savez(file, facts=np.frombuffer(facts.encode(), np.uint8), **arrays)


def _load(path: Path) -> Entry | None:
    """None if the entry is missing or damaged."""
    try:
        with path.open("rb") as file, np.load(file) as stored:
            fields = dict(stored)
        facts = json.loads(fields.pop("facts").tobytes())
        fields |= {name: np.array(texts, dtype=object)[fields[name]] for name, texts in facts["texts"].items()}
        fields |= facts["plain"]
        fields["georeference"] = fields["georeference"] and Georeference(*fields["georeference"])
        entry = Entry(Trace(**fields), [Message(*message) for message in facts["messages"]])
    except (OSError, ValueError, KeyError, TypeError, EOFError, NotImplementedError, zipfile.BadZipFile):
        return None
    with suppress(OSError):
        os.utime(path)  # marks it as used
    return entry


def _trim(newest: Path) -> None:
    """Remove the entries that have been unused the longest, until the others fit the limit."""
    entries = []
    for path in newest.parent.glob("[0-9a-f]" * 32 + ".npz"):
        with suppress(OSError):  # another process may be trimming too
            entries.append((path.stat(), path))
    total_bytes = 0
    for status, path in sorted(entries, key=lambda entry: (entry[1] != newest, -entry[0].st_mtime_ns)):
        total_bytes += status.st_size
        if total_bytes > _LIMIT_BYTES and path != newest:
            with suppress(OSError):
                path.unlink()
                path.with_suffix(".lock").unlink()
    for path in newest.parent.glob(PARTIAL):
        with suppress(OSError):
            if path.stat().st_mtime < time.time() - _ABANDONED_S:
                path.unlink()
