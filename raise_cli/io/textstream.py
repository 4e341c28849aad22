"""Text and XML of any size, read in pieces, whatever their encoding and compression."""

import codecs
import io
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any, BinaryIO, cast
from xml.parsers import expat

from raise_cli.errors import InputError
from raise_cli.feedback import progress
from raise_cli.io.files import GZIP_ERRORS, encoding_of, note_code_page, open_bytes, peek

_PIECE = 1 << 18
_LONGEST_TAG_MB = 16
_DEEPEST = 64  # SUMO's files nest a few levels
_GREATEST_COMPRESSION = 500  # traffic and maps shrink 5 to 30 times, and blank space 1,000 times
_UNCHECKED_MB = 64  # so little is cheap to read, however it was packed
_DECLARED = re.compile(rb"""<\?xml[^>]*encoding=["']([\w-]+)""")
_UNFINISHED = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_PARTIAL_CHAR,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
}

_guessed = ContextVar("guessed", default=False)  # a codec's error handler cannot tell which file it serves


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    fault = cast(UnicodeDecodeError, error)
    _guessed.set(True)
    return fault.object[fault.start : fault.end].decode("cp1252", errors="replace"), fault.end


codecs.register_error("raise-windows-1252", _as_windows_1252)


class Content(io.RawIOBase):
    """A file's bytes, unzipped. A gzip stream that is cut off ends quietly and sets `cut`."""

    def __init__(self, path: Path, content: BinaryIO, file: BinaryIO, advance: Callable[[float], None]) -> None:
        self.path, self.cut = path, False
        self._content, self._file, self._advance, self._position = cast(io.BufferedReader, content), file, advance, 0
        self._delivered = 0
        self.head = self._guarded(lambda: peek(content))

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._guarded(lambda: self._content.read1(len(buffer)))
        buffer[: len(data)] = data
        self._advance(self._file.tell() - self._position)
        self._position = self._file.tell()
        self._delivered += len(data)
        if self._delivered > max(_UNCHECKED_MB * 2**20, _GREATEST_COMPRESSION * self._position):
            raise InputError(
                f"{self.path} unzips to over {_GREATEST_COMPRESSION} times its size, the limit. "
                "If it is the right file, unzip it first."
            )
        return len(data)

    def text(self) -> io.TextIOWrapper:
        """The content decoded. Bytes that are not valid in its encoding are read as Windows-1252."""
        encoding = encoding_of(self.head)
        if encoding == "utf-8" and (declared := _DECLARED.match(self.head.lstrip())):
            name = declared[1].decode().lower()
            if re.fullmatch(r"iso-8859-([1-9]|1[03-6])|windows-125[0-8]", name):
                encoding = name
        return io.TextIOWrapper(io.BufferedReader(self, _PIECE), encoding, errors="raise-windows-1252", newline=None)

    @property
    def head_text(self) -> str:
        return self.head.decode(encoding_of(self.head), errors="ignore")

    @property
    def is_xml(self) -> bool:
        return self.head_text.lstrip("\ufeff \t\r\n").startswith("<")

    def _guarded(self, read: Callable[[], bytes]) -> bytes:
        try:
            return b"" if self.cut else read()
        except EOFError:
            self.cut = True
            return b""
        except GZIP_ERRORS as error:
            raise InputError(f"{self.path}: the gzip file is damaged. Copy or compress it again.") from error


@contextmanager
def open_content(path: Path) -> Iterator[Content]:
    """Open a file, with a progress bar for reading it."""
    with open_bytes(path) as (content, file), progress(f"Reading {path.name}", path.stat().st_size) as advance:
        _guessed.set(False)
        yield Content(path, content, file, advance)
        if _guessed.get():
            note_code_page(path)


def xml_parser(path: Path) -> expat.XMLParserType:
    """A parser that refuses document types, and with them entities, which can expand without limit."""

    def refuse(*_: object) -> None:
        raise InputError(f"{path} declares a DOCTYPE, which SUMO's files never need. Remove it and its entities.")

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = lambda name, system, public, has_subset: refuse() if has_subset else None
    return parser


def feed_xml(parser: expat.XMLParserType, content: Content, depth: Callable[[], int]) -> Iterator[None]:
    """Parse piece by piece, yielding after each. Sets `content.cut` if the document is unfinished."""
    text, fed, last = content.text(), 0, False
    while not last:
        piece = text.read(_PIECE)
        last = not piece
        data = piece.rstrip("\0\x1a") if fed else piece.lstrip("\ufeff \t\n").rstrip("\0\x1a")
        fed += len(data.encode())
        try:
            parser.Parse(data, last)
        except expat.ExpatError as error:
            if not (last and error.code in _UNFINISHED):
                raise InputError(
                    f"{content.path}, line {error.lineno}: not well-formed XML ({expat.ErrorString(error.code)}). "
                    "Repair the line, or write the file again."
                ) from None
            content.cut = True
        if not last and (fed - parser.CurrentByteIndex > _LONGEST_TAG_MB * 2**20 or depth() > _DEEPEST):
            raise InputError(
                f"{content.path}, line {parser.CurrentLineNumber}: a tag is over {_LONGEST_TAG_MB} MB long or over "
                f"{_DEEPEST} levels deep. Is it the right file?"
            )
        yield


def xml_elements(content: Content) -> Iterator[tuple[str, dict[str, str], int, int]]:
    """The name, attributes, depth and line of each element of a document that has to be whole."""
    parser = xml_parser(content.path)
    found: list[tuple[str, dict[str, str], int, int]] = []
    depth = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        found.append((name, attributes, depth, parser.CurrentLineNumber))
        depth += 1

    def end(_: str) -> None:
        nonlocal depth
        depth -= 1

    parser.StartElementHandler, parser.EndElementHandler = start, end
    for _ in feed_xml(parser, content, lambda: depth):
        yield from found
        found.clear()
    if content.cut:
        raise InputError(f"{content.path} is empty or cut off. Copy or write it again.")
