"""Stand-ins for a scenario's files, which name no output and no path of the user's."""

import os
import re
import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path
from urllib.parse import unquote
from xml.parsers import expat
from xml.sax.saxutils import quoteattr

from raise_cli.errors import InputError
from raise_cli.io.files import encoding_of
from raise_cli.io.textstream import feed_xml, open_content
from raise_cli.traffic.sumo.options import OUTPUT_NAME, expanded

#: SUMO's name for an output that is thrown away.
NOWHERE = "NUL"
#: The attributes that name more of the scenario. Any other that is called `file`, `output` or `dest` is an output.
INCLUDES = {("include", "href"), ("rerouter", "file"), ("variableSpeedSign", "file"), ("calibrator", "file")}
_OUTPUTS = ("file", "output", "dest")
_SCHEMA = "xsi:noNamespaceSchemaLocation"
# A file with none of these names no other. They are kept apart, as a pattern that starts with a word is found faster.
_SIGNS = [
    re.compile(sign)
    for sign in (
        rb"""file\s*[="']""",
        rb"""output\s*[="']""",
        rb"dest\s*=",
        rb"href",
        rb"fcd\.",
        rb"edgesFile",
        rb"""SchemaLocation\s*=\s*["'](?!http)""",
        rb"<!DOCTYPE",
        rb"&#",
    )
]
_PIECE = 1 << 20
_DEEPEST_INCLUDE = 50  # well within Python's limit on recursion


def located(name: str, folder: Path) -> Path | None:
    """What a scenario means by a name, if that exists. It may be percent-encoded, or written on Windows."""
    name = name.strip()
    spellings = [spelling for text in (expanded(name), name) for spelling in (unquote(text), text) if spelling]
    paths = (folder / text for spelling in spellings for text in (spelling, spelling.replace("\\", "/")))
    # Path.exists fails on a name that is too long.
    return next((path.absolute() for path in paths if os.path.exists(path)), None)  # noqa: PTH110


def included_by(file: Path) -> tuple[list[Path], list[Path]]:
    """The documents that this file includes, and the pieces of XML that it takes in as entities."""
    documents, entities, _ = _named_in(file)
    return documents, entities


def linked_by(file: Path) -> list[Path]:
    """The files of plain data that this file names."""
    return _named_in(file)[2]


def _named_in(file: Path) -> tuple[list[Path], list[Path], list[Path]]:
    documents: list[Path] = []
    data: list[Path] = []

    def note(found: list[Path], path: Path) -> str:
        found.append(path)
        return ""

    copier = _Copier(file, lambda text: None, partial(note, documents), partial(note, data))
    if _may_name_files(file):
        copier.copy()
    return documents, copier.entities, data


class Stage:
    """A folder in which each file of a scenario has a stand-in with a plain name."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._names: dict[Path, str] = {}
        self._including: list[Path] = []

    def add(self, file: Path) -> str:
        """The name of a file's stand-in: a copy without outputs, or a link if it names no other file."""
        if file.resolve() in self._including or len(self._including) > _DEEPEST_INCLUDE:
            raise InputError(f"{file} includes itself, or lies over {_DEEPEST_INCLUDE} includes deep. Remove one.")
        if file in self._names or not _may_name_files(file):
            return self.link(file)
        name = self._name(file, "copy.xml")
        self._including.append(file.resolve())
        with (self._folder / name).open("x", encoding="utf-8") as copy:
            _Copier(file, copy.write, self.add, self.link).copy()
        self._including.pop()
        return name

    def link(self, path: Path) -> str:
        """The name of a stand-in for a file or folder that is read as it is."""
        if path not in self._names:
            stand_in = self._folder / self._name(path, re.sub(r"[^A-Za-z0-9.]", "_", path.name)[-40:])
            try:
                stand_in.symlink_to(path, path.is_dir())
            except OSError:  # Windows and some drives have no links
                (shutil.copytree if path.is_dir() else shutil.copyfile)(path, stand_in)
        return self._names[path]

    def with_real_names(self, message: str) -> str:
        """One of SUMO's messages, in terms of the user's files."""
        paths = {name: str(path) for path, name in self._names.items()}
        pattern = f"(?:{re.escape(str(self._folder))}/(?:\\./)?)?({'|'.join(map(re.escape, paths))})"
        return re.sub(pattern, lambda found: paths[found[1]], message) if paths else message

    def _name(self, path: Path, ending: str) -> str:
        return self._names.setdefault(path, f"input{len(self._names)}-{ending}")


class _Copier:
    """Writes an XML file again, line for line, with its outputs sent nowhere and the files that it reads renamed."""

    def __init__(
        self, file: Path, write: Callable[[str], object], include: Callable[[Path], str], link: Callable[[Path], str]
    ) -> None:
        self.entities: list[Path] = []
        self._file, self._write, self._include, self._link = file, write, include, link
        self._depth, self._line = 0, 1
        # Scenarios do use entities, as constants and as includes. Expat limits how far they expand.
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._start, self._end
        self._parser.ExternalEntityRefHandler = self._entity
        self._parsers = [self._parser]

    def copy(self) -> None:
        with open_content(self._file) as content:
            for _ in feed_xml(self._parser, content, lambda: self._depth):
                pass
            if content.cut:
                raise InputError(f"{self._file} is cut off. Copy or write it again.")

    def _start(self, element: str, attributes: dict[str, str]) -> None:
        if element == "param" and OUTPUT_NAME.search(attributes.get("key", "")):
            attributes["value"] = NOWHERE
        if element == "param" and attributes.get("key") in ("has.fcd.device", "device.fcd.probability"):
            attributes["value"] = "1"  # vehicles are sampled from the FCD output
        text = "".join(f" {key}={quoteattr(self._value(element, key, value))}" for key, value in attributes.items())
        gap, self._line = self._parser.CurrentLineNumber - self._line, self._parser.CurrentLineNumber
        self._write("\n" * gap + f"<{element}{text}>")
        self._depth += 1

    def _end(self, element: str) -> None:
        self._write(f"</{element}>")
        self._depth -= 1

    def _value(self, element: str, key: str, value: str) -> str:
        folder = self._file.parent
        if (element, key) in INCLUDES and value:
            file = located(value, folder)
            return self._include(file) if file and file.is_file() else str(folder / value)  # for SUMO to report
        if key == "edgesFile" and (file := located(value, folder) or located(value, Path())):
            return self._link(file)
        if key == _SCHEMA and (file := located(value, folder)):
            return file.as_uri()
        return NOWHERE if key in _OUTPUTS and value else value

    def _entity(self, context: str | None, base: str | None, name: str | None, public_id: str | None) -> int:
        file = located(name or "", self._file.parent)
        if not (file and file.is_file()):
            raise InputError(f"{self._file} includes {name}, which is not a file. Check the name and the folder.")
        self.entities.append(file)
        self._parsers.append(self._parsers[-1].ExternalEntityParserCreate(context))
        with file.open("rb") as content:
            self._parsers[-1].ParseFile(content)
        self._parsers.pop()
        return 1


def _may_name_files(file: Path) -> bool:
    """A quick look, which spares the large networks and route files from being parsed and copied."""
    with open_content(file) as content:
        if content.head.strip() and not content.is_xml:  # what cannot be searched for outputs is not given to SUMO
            raise InputError(f"{file} is neither XML nor gzipped XML. Is it the right file?")
        if not encoding_of(content.head).startswith("utf-8"):
            return True
        tail = b""
        while piece := content.read(_PIECE):
            text = tail + piece
            if any(sign.search(text) for sign in _SIGNS):
                return True
            tail = text.rstrip()[-64:]
    return False
