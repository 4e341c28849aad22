"""Public datasets whose header gives them away, and kinds of file that we can only name."""

import csv
import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from raise_cli.config.reading import Angles, Position
from raise_cli.errors import InputError
from raise_cli.io.files import read_text

_META_MB = 20
_META_HEADER_WITHIN = 100  # lines


@dataclass(frozen=True)
class DatasetLayout:
    """What a dataset's documentation says and its header does not. Titles are as `plain` gives them."""

    name: str = ""
    marks: str = ""  # the titles by which it is known
    summary: str = ""
    columns: dict[str, str] = field(default_factory=dict)  # by role
    units: dict[str, str] = field(default_factory=dict)  # by quantity
    frame_rate_hz: float | None = None
    angles: Angles = "compass"
    angle_unit: str = "deg"
    position: Position = "front"
    y_down: bool = False
    types: dict[str, str] = field(default_factory=dict)  # names for codes
    sizeless_type: str = ""  # of rows whose length and width are 0
    has_meta_files: bool = False
    repeats_rows: bool = False


_NGSIM = DatasetLayout(
    "NGSIM",
    "vehicleid localx localy",
    "feet, and positions at the front bumper",
    {"x": "localx", "y": "localy", "recording": "location"},
    {"length": "ft"},
    frame_rate_hz=10,
    types={"1": "motorcycle", "2": "car", "3": "truck"},
    repeats_rows=True,
)
_LAYOUTS = (
    _NGSIM,
    DatasetLayout(
        "highD",
        "frame id x y width height xvelocity",
        "y points down, x and y are a corner of the box, and its width and height are the length and width",
        {"length": "width", "width": "height", "height": ""},
        {"length": "m"},
        frame_rate_hz=25,
        position="corner",
        y_down=True,
        has_meta_files=True,
    ),
    DatasetLayout(
        "inD",
        "trackid frame xcenter ycenter",
        "positions are centres",
        {"recording": "recordingid"},
        {"length": "m"},
        frame_rate_hz=25,
        angles="east",
        position="centre",
        sizeless_type="pedestrian or cyclist",
        has_meta_files=True,
    ),
    DatasetLayout(
        "Argoverse 1", "timestamp trackid objecttype x y cityname", "positions are centres", position="centre"
    ),
    DatasetLayout(
        "Argoverse 2",
        "trackid timestep positionx positiony heading velocityx velocityy",
        "positions are centres",
        {"recording": "scenarioid"},
        {"length": "m"},
        frame_rate_hz=10,
        angles="east",
        angle_unit="rad",
        position="centre",
    ),
    DatasetLayout(
        "INTERACTION",
        "trackid frameid timestampms agenttype x y",
        "positions are centres",
        {"recording": "caseid"},
        {"length": "m"},
        angles="east",
        position="centre",
    ),
)
_NGSIM_FIRST = "Vehicle_ID Frame_ID Total_Frames Global_Time Local_X Local_Y Global_X Global_Y v_Length v_Width v_Class"
_NGSIM_FIELDS = (18, 24)  # on freeways, and on streets

_AS_ROWS = "a CSV file with a row for each vehicle at each time, and the columns time, id, x and y"
_PNEUMA_TO_ROWS = (
    """awk -F';' -v OFS=';' 'NR==1 {print "id;type;lat;lon;speed_kmh;time"; next} """
    """{for (i=5; i+5<=NF; i+=6) print $1,$2,$i,$(i+1),$(i+2),$(i+5)}' FILE > rows.csv"""
)
_FOREIGN = {
    r"(?m)^\s*(\$node_\(\d+\) set |\$ns_ at )": (
        f"an ns-2 mobility file. Give the FCD file that it was exported from (sumo --fcd-output), or {_AS_ROWS}."
    ),
    r"(?i)\A.{0,5}track_id\W+type\W+traveled_d\W+avg_speed\W+lat\W+lon\W+speed\W.*time\W*\n([^;,\n]*[;,]){12}": (
        "in pNEUMA's layout, and one row for each vehicle is not supported. "
        f"This writes a row for each vehicle at each time: {_PNEUMA_TO_ROWS}"
    ),
    r"(?m)^\$G[NP](RMC|GGA),": f"an NMEA log. Convert it to {_AS_ROWS}.",
    r"<(gpx|kml)[\s>]": f"a GPX or KML file. Convert it to {_AS_ROWS}.",
    r"""\A\s*(\[\s*)?\{\s*"[^"]*"\s*:""": f"JSON. Convert it to {_AS_ROWS}.",
}


def plain(title: str) -> str:
    """A title in lower case, letters and digits only."""
    return re.sub(r"[\W_]", "", title.lower().replace("µ", "u").replace("μ", "u"))


def layout_of(header: list[str]) -> DatasetLayout:
    titles = set(map(plain, header))
    known = (layout for layout in _LAYOUTS if titles >= set(layout.marks.split()) and "instance" not in titles)
    layout = next(known, DatasetLayout())
    return DatasetLayout() if layout is _NGSIM and not titles & {"globaltime", "frameid", "vvel"} else layout


def ngsim_header(fields: list[str]) -> list[str] | None:
    """The header that NGSIM's text files lack, if these are the fields of one of their rows."""
    numeric = all(re.fullmatch(r"-?[\d.]+", text) for text in fields)
    if len(fields) in _NGSIM_FIELDS and numeric and re.fullmatch(r"11\d{8,11}", fields[3]):
        titles = [*_NGSIM_FIRST.split(), "v_Vel"]
        return titles + [""] * (len(fields) - len(titles))
    return None


def refuse_foreign(path: Path, head: str) -> None:
    """Name a kind of file that we do not read."""
    for pattern, words in _FOREIGN.items():
        if re.search(pattern, head.lstrip("\ufeff")):
            raise InputError(f"{path} is {words}")


def meta_files(path: Path) -> dict[str, Path]:
    """Those of 01_tracksMeta.csv and 01_recordingMeta.csv that lie beside 01_tracks.csv, by their kind."""
    found = re.fullmatch(r"(.*)tracks(\.\w+)+", path.name)
    files = {kind: path.with_name(f"{found[1]}{kind}Meta.csv") for kind in ("tracks", "recording")} if found else {}
    return {kind: file for kind, file in files.items() if file.is_file()}


def meta_rows(path: Path, kind: str, needed: str) -> list[dict[str, str]]:
    """The rows of one of a file's `meta_files`, by plain titles, below the line that has the title `needed`."""
    if not (meta := meta_files(path).get(kind)):
        return []
    lines = read_text(meta, _META_MB).splitlines()
    for index, line in enumerate(lines[:_META_HEADER_WITHIN]):
        rows = csv.reader(lines[index:], delimiter=max(",;\t|", key=line.count), skipinitialspace=True)
        with suppress(csv.Error):
            if needed in (header := [plain(title) for title in next(rows)]):
                return [dict(zip(header, map(str.strip, row), strict=False)) for row in rows if any(row)]
    raise InputError(f"{meta} is no CSV file with a column {needed}. Copy it again, or move it away.")
