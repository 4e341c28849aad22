"""Opening files as people save them, and writing files that appear whole or not at all."""

import codecs
import errno
import gzip
import io
import os
import secrets
import stat
import tempfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, cast

from raise_cli.errors import InputError, RaiseError
from raise_cli.feedback import log

#: What reading a cut or damaged gzip stream raises.
GZIP_ERRORS = (EOFError, zlib.error, gzip.BadGzipFile)
#: The error numbers of a write that finds no room.
NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
#: Matches the name of a file that is still being written.
PARTIAL = f".{'[0-9a-f]' * 12}.partial"

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def bundled(name: str) -> Path:
    """A file of configs/ or sumo_networks/: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parents[1]
    return (package / "bundled" if (package / "bundled").is_dir() else package.parent) / name


def cache_folder() -> Path:
    """RAISE_CACHE_DIR, or else the user's cache folder."""
    from platformdirs import user_cache_path

    chosen = os.environ.get("RAISE_CACHE_DIR")
    return Path(chosen).expanduser() if chosen else user_cache_path("raise-vec")


def require_file(path: Path) -> None:
    """Refuse a path that is not a readable file."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file.")
    if not path.exists():
        raise InputError(f"{path}: no such file. Check the name and the folder.")
    if not os.access(path, os.R_OK):
        raise InputError(f"{path}: no permission to read it. Change its permissions.")


@contextmanager
def open_bytes(path: Path) -> Iterator[tuple[BinaryIO, BinaryIO]]:
    """Yield a file's content, unzipped if it is gzip, and the file itself, whose position measures progress."""
    require_file(path)
    with path.open("rb") as file:
        zipped = file.peek(2)[:2] == b"\x1f\x8b"
        yield (cast(BinaryIO, gzip.GzipFile(fileobj=file)) if zipped else file), file


def peek(content: BinaryIO, size: int = 4096) -> bytes:
    """The first bytes of a stream from `open_bytes`, left unread."""
    return cast(io.BufferedReader, content).peek(size)[:size]


def encoding_of(head: bytes) -> str:
    """The Unicode encoding that a file's first bytes show; UTF-8 when they show none."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    if head[0::2].count(0) > len(head) / 4:
        return "utf-16-be"
    return "utf-8"


def read_text(path: Path, limit_mb: int) -> str:
    """A whole text file, in any Unicode encoding or else Windows-1252, gzipped or not."""
    try:
        with open_bytes(path) as (content, _):
            data = content.read(limit_mb * 2**20 + 1)
    except GZIP_ERRORS as error:
        raise InputError(f"{path}: the gzip file is cut off or damaged. Copy or compress it again.") from error
    if len(data) > limit_mb * 2**20:
        raise InputError(f"{path} holds more than {limit_mb} MB, the limit for this kind of file. Is it the right one?")
    try:
        return data.decode(encoding_of(data[:4096]))
    except UnicodeDecodeError:
        note_code_page(path)
        return data.decode("cp1252", errors="replace")


def note_code_page(path: Path) -> None:
    log.info("%s is not Unicode, and was read as Windows-1252. If its names look wrong, save it as UTF-8.", path.name)


def real(path: Path) -> Path:
    """Where a name leads. Unlike Path.resolve, it does not fail on a loop of links."""
    return Path(os.path.realpath(path))


def check_writes(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    """Refuse, before any work is done, outputs that cannot be written, or would replace an input or each other.

    `inputs` is gone through only if an output exists.
    """
    targets: dict[Path, Path] = {}
    for path in filter(None, outputs):
        target = real(path)
        if target.is_dir():
            raise InputError(f"{path} is a folder. Name a file to write.")
        if (path.exists() or target.exists()) and not target.is_file():
            raise InputError(f"{path} is not a regular file. Name a file to write.")
        check_folder(target.parent)
        for other, name in targets.items():
            if target.is_relative_to(other) or other.is_relative_to(target) or _same_file(target, other):
                raise InputError(f"The outputs {name} and {path} would take the same place. Give each its own name.")
        targets[target] = path
    existing = [target for target in targets if target.exists()]
    for source in filter(None, inputs if existing else ()):
        for target in existing:
            if _same_file(target, source):
                raise InputError(
                    f"{targets[target]} is also an input of this command, or of the job that it reads. "
                    "Choose another name for the output."
                )


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False


def check_unnamed(paths: Iterable[Path], is_ours: Callable[[bytes], bool]) -> None:
    """Refuse to write files whose names the user did not choose, unless what stands there is our own earlier work."""
    if foreign := [str(path) for path in paths if real(path).is_file() and not is_ours(real(path).read_bytes())]:
        raise InputError(
            f"This would replace what raise did not write: {', '.join(foreign)}. Move it, or choose another folder."
        )


def no_room(error: OSError) -> str:
    """The message for a failed write that was not to a named output."""
    return (
        f"{error.strerror}. Free some space. If the temporary folder {tempfile.gettempdir()} is what is full, "
        "you can point TMPDIR at another."
    )


def check_folder(folder: Path) -> None:
    """Refuse a folder that can be neither written to nor made."""
    nearest = next(parent for parent in (folder.absolute(), *folder.absolute().parents) if parent.exists())
    if not nearest.is_dir():
        raise InputError(f"{nearest} is a file, not a folder. Choose another place for the output.")
    if not os.access(nearest, os.W_OK):
        raise InputError(f"{nearest}: no permission to write there. Choose another place for the output.")


@contextmanager
def write_whole(path: Path) -> Iterator[BinaryIO]:
    """Yield a file that takes the place of `path`, with its permissions, once the block has ended without error."""
    target = real(path)
    partial = target.with_name(f".{secrets.token_hex(6)}.partial")
    try:
        with folder_made(target.parent):
            try:
                with partial.open("xb") as file:
                    _copy_permissions(target, partial)
                    yield file
                    file.flush()
                    os.fsync(file.fileno())
                partial.replace(target)
            finally:
                partial.unlink(missing_ok=True)
    except OSError as error:
        reason = error.strerror or error
        raise RaiseError(f"Could not write {path}: {reason}. Free some space or choose another place.") from error


@contextmanager
def folder_made(folder: Path) -> Iterator[None]:
    """Make a folder and its parents. Those that are new and still empty are removed if the block fails."""
    new = [parent for parent in (folder, *folder.parents) if not parent.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield
    except BaseException:
        for parent in new:
            with suppress(OSError):
                parent.rmdir()
        raise


def _copy_permissions(old: Path, new: Path) -> None:
    """As far as the user and the drive allow it."""
    with suppress(OSError):
        status = old.stat()
        with suppress(OSError, AttributeError):  # Windows has no chown
            os.chown(new, -1, status.st_gid)
            os.chown(new, status.st_uid, -1)
        new.chmod(stat.S_IMODE(status.st_mode))


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text, whole or not at all."""
    with write_whole(path) as file:
        file.write(text.encode(errors="replace"))
