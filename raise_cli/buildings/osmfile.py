"""OpenStreetMap files, made fit for osmium."""

import html
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, TextIO

import osmium

from raise_cli.buildings.sizes import OSM_PBF_MB, OSM_XML_MB, check_growth
from raise_cli.errors import InputError, quoted
from raise_cli.io.textstream import Content
from raise_cli.traffic.sumo.process import scratch_folder

_PIECE = 1 << 20
_DECLARATION = re.compile(r"\A[\s\ufeff]*(<\?xml[^>]*>)?")
_DELETED = re.compile(r"""<(way|relation)\b(?=[^>]*\b(?:action=.delete|visible=.false))[^>]*?\sid=["'](-?\d{1,18})""")
_OBJECT = re.compile(r"<(?:node|way|relation)\b")
_FAILED = re.compile(r"<(?:remark>(?=[^<]*\b(?:error|timed out|out of memory))|error>)([^<]*)", re.IGNORECASE)
_CENTRE = re.compile(r"</?center\b[^<>]*>")
_UNKNOWN = re.compile(r"<(/?)(?:count|area)\b")  # osmium refuses their tags, but passes over those of a changeset
_DRAWN_MEMBER = re.compile(r"(<member\b[^<>]*[^<>/])>((?:\s*</?nd\b[^<>]*>)+)\s*</member>")
_REF = re.compile(r"""\sref=["'](-?\d+)""")
_CUT = "Cut it to the area, for example with `osmium extract --bbox WEST,SOUTH,EAST,NORTH`."


@dataclass(frozen=True)
class OsmFile:
    path: Path
    file: osmium.io.File
    deleted: set[tuple[str, int]] = field(default_factory=set)  # ways and relations that an editor has struck out
    downloads: int = 1  # an editor saves the bounds of each, and osmium tells only the first

    def objects(self, kind: Any, *filters: Any) -> Iterator[Any]:
        """The objects of a kind that pass some filters and are not deleted."""
        objects = osmium.FileProcessor(self.file, kind)
        for one in filters:
            objects = objects.with_filter(one)
        return (one for one in objects if (one.type_str(), one.id) not in self.deleted)

    @property
    def bounds_deg(self) -> tuple[float, float, float, float] | None:
        """The west, south, east and north that the header states. Within them, the file claims to be whole."""
        with osmium.io.Reader(self.file, osmium.osm.NOTHING) as reader:
            box = reader.header().box()
        if self.downloads > 1 or not box.valid() or not box.size():
            return None
        return box.bottom_left.lon, box.bottom_left.lat, box.top_right.lon, box.top_right.lat

    @cached_property
    def nodes(self) -> "Nodes":
        return Nodes(self.file)


class Nodes:
    """Where the nodes are, in whatever order the file has them."""

    def __init__(self, file: osmium.io.File) -> None:
        self._file, self._store = file, osmium.index.create_map("sparse_mem_array")
        handler = osmium.NodeLocationsForWays(self._store)
        handler.ignore_errors()
        for kind in (osmium.osm.NODE, osmium.osm.WAY):  # meeting a way makes the handler sort its store
            with osmium.io.Reader(file, kind) as reader:
                osmium.apply(reader, handler)

    def at(self, node: Any) -> tuple[float, float] | None:
        """The longitude and latitude of a way's node, if the file has it."""
        try:
            at = self._store.get(node.ref) if node.ref >= 0 else self._new[node.ref]
        except KeyError:
            at = node.location  # Overpass can write it into the way
        return (at.lon, at.lat) if at.valid() else None

    def along(self, way: Any) -> Iterator[tuple[float, float]]:
        """Those nodes of a way that the file has."""
        return filter(None, map(self.at, way.nodes))

    @cached_property
    def _new(self) -> dict[int, Any]:
        """An editor gives negative ids to the nodes that it adds, and the store takes none."""
        nodes: Any = osmium.FileProcessor(self._file, osmium.osm.NODE)
        return {node.id: osmium.osm.Location(node.lon, node.lat) for node in nodes if node.id < 0}


@contextmanager
def opened_osm(content: Content) -> Iterator[OsmFile]:
    """The file, whatever its name, encoding and compression. What osmium finds wrong with it becomes an InputError."""
    path = content.path
    try:
        if content.is_xml:
            with scratch_folder() as folder:
                with (copy := folder / "map.osm").open("w", encoding="utf-8") as out:
                    deleted, downloads = _copy_xml(content, out)
                yield OsmFile(path, osmium.io.File(str(copy), "osm"), deleted, downloads)
        elif path.stat().st_size > OSM_PBF_MB * 2**20:
            raise InputError(f"{path} is over {OSM_PBF_MB} MB, the limit for .osm.pbf. {_CUT}")
        else:
            name = str(path.absolute())  # osmium would fetch a name such as "http:…"
            yield OsmFile(path, osmium.io.File(name, "pbf"))
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise InputError(
            f"{path} is not a whole, valid OpenStreetMap file: {quoted(error, 120)}. Download or export it again."
        ) from None


def _copy_xml(content: Content, out: TextIO) -> tuple[set[tuple[str, int]], int]:
    """Write plain OSM XML in UTF-8. Returns what JOSM has marked as deleted, which osmium keeps, and its downloads."""
    deleted, downloads, in_header = set(), 0, True
    members: dict[str, str] = {}

    def as_way(member: re.Match[str]) -> str:
        """Overpass draws a relation's ways inside it. They go last, after any copy that has the way's tags."""
        for ref in _REF.findall(member[1]):
            members[ref] = f'<way id="{ref}">{member[2]}</way>'
        return f"{member[1]}/>"

    for piece in _pieces(content):
        if ("<remark>" in piece or "<error>" in piece) and (failed := _FAILED.search(piece)):
            raise InputError(
                f"{content.path} is a download that was cut short: {quoted(html.unescape(failed[1]).strip(), 200)}. "
                "Download it again, with a longer [timeout:…] or a smaller area."
            )
        if "delete" in piece or "false" in piece:
            deleted |= {(kind[0], int(number)) for kind, number in _DELETED.findall(piece)}
        if in_header:  # later bounds are those of single ways and relations
            header, *objects = _OBJECT.split(piece, maxsplit=1)
            downloads, in_header = downloads + header.count("<bounds "), not objects
        if "</member>" in piece:
            piece = _DRAWN_MEMBER.sub(as_way, piece)
        piece = _UNKNOWN.sub(r"<\1changeset", _CENTRE.sub("", piece))
        before, end, after = piece.rstrip("\0\x1a").partition("</osm>")
        out.writelines([before, *(members.values() if end else ()), end, after])
    return deleted, downloads


def _pieces(content: Content) -> Iterator[str]:
    """The XML without its declaration. No tag and no member of a relation is split."""
    text, size = content.text(), 0
    pending = _DECLARATION.sub("", text.read(_PIECE))
    while pending:
        piece = text.read(_PIECE)
        cut = (max(pending.rfind("<member "), 0) or pending.rfind("<")) if piece else len(pending)
        if (size := size + len(piece)) > OSM_XML_MB * 2**20:
            raise InputError(f"{content.path} holds more than {OSM_XML_MB} MB, the limit for .osm. {_CUT}")
        check_growth(content.path, size)
        if cut <= 0:
            raise InputError(f"{content.path} has a tag of over 1 MB. Is it the right file?")
        yield pending[:cut]
        pending = pending[cut:] + piece
