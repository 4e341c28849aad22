"""What the columns of a table mean, by their titles."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from raise_cli.config.reading import UNITS, Columns
from raise_cli.traffic.read.layouts import layout_of, plain

DEGREES = "deg"  # as the unit of x and y
OTHERS = ("person", "container")

_LONLAT = ("lon", "lng", "long", "longitude", "lat", "latitude")
_AXIS = "{0} pos{0} {0}pos position{0} {1} {0}position {0}center {0}centre center{0} centre{0} local{0} global{0} {2}"
#: For each role: its names, the preferred first, and the quantity whose units may follow a name.
_ROLES = {
    "instance": ("instance", ""),
    "time": ("timesteptime time timestep timestamp simtime t globaltime datetime gpstime unixtime", "time"),
    "frame": ("frame frameid framenumber framenum frameno frameindex frameidx step tick", ""),
    "id": ("vehicleid vehid carid trackid taxiid busid agentid id vehicle veh vid objectid deviceid tripid", ""),
    "x": (_AXIS.format("x", "lon lng long longitude", "easting"), "length"),
    "y": (_AXIS.format("y", "lat latitude", "northing"), "length"),
    "z": ("z posz zpos positionz", "length"),
    "speed": ("speed velocity vvel", "speed"),
    "vx": ("vx velx xvel velocityx xvelocity speedx xspeed", "speed"),
    "vy": ("vy vely yvel velocityy yvelocity speedy yspeed", "speed"),
    "angle": ("angle heading bearing course yaw psi", "angle"),
    "lane": ("lane", ""),
    "edge": ("edge", ""),
    "type": ("objecttype agenttype type vtype vclass objectclass class classname category label", ""),
    "length": ("length vlength", "length"),
    "width": ("width vwidth", "length"),
    "height": ("height vheight", "length"),
    "recording": ("", ""),
}
_PREFIXES = ("vehicle", "", *OTHERS)  # SUMO names shared columns after whatever came first


class Column(NamedTuple):
    position: int
    name: str  # in lower case, letters and digits only
    unit: str  # that the title states, or ""


def quantity_of(role: str) -> str:
    return _ROLES[role][1]


def counts_frames(column: Column) -> bool:
    return column.name in _ROLES["frame"][0].split()


def _endings(role: str) -> dict[str, str]:
    """The unit that each ending of a title stands for."""
    units = UNITS.get(quantity_of(role), {})
    endings = {ending: unit for unit, (_, others) in units.items() for ending in (plain(unit), *others.split())}
    return endings | (dict.fromkeys(("deg", "degrees"), DEGREES) if role in ("x", "y") else {})


def _meaning(title: str) -> tuple[str, tuple[int, ...], str] | None:
    """A plain title's role, its rank among the titles for that role, and its unit."""
    options = [
        (role, (prefix in OTHERS, rank, not prefix, list(endings).index(ending)), endings[ending])
        for prefix in _PREFIXES
        if title.startswith(prefix)
        for role, rank, name, endings in _NAMES
        if title.startswith(name, len(prefix)) and (ending := title[len(prefix + name) :]) in endings
    ]
    return min(options, key=lambda option: option[1], default=None)


_NAMES = [
    (role, rank, name, {"": DEGREES if name in _LONLAT else ""} | endings)
    for role, (names, _) in _ROLES.items()
    for endings in [_endings(role)]
    for rank, name in enumerate(names.split())
]
_STARTS = (*_PREFIXES[:1], *OTHERS, *(name for _, _, name, _ in _NAMES))


def recognise(header: Sequence[str], chosen: Columns) -> dict[str, list[Column]]:
    """The best candidates for each role. More than one means that the header is ambiguous."""
    titles = [plain(title) for title in header]
    named = {role: title for role, title in layout_of(list(header)).columns.items() if title in ("", *titles)}
    named |= chosen.model_dump(exclude_none=True)
    roles = {role: found for role, title in named.items() if title and (found := _titled(header, title, role))}
    taken = {column.position for found in roles.values() for column in found}
    ranked: dict[str, dict[tuple[int, ...], list[Column]]] = {}
    for position, title in enumerate(titles):
        if position not in taken and title.startswith(_STARTS) and (meaning := _meaning(title)):
            role, rank, unit = meaning
            if role not in named and not (role == "frame" and "time" in named):
                ranked.setdefault(role, {}).setdefault(rank, []).append(Column(position, title, unit))
    return {role: options[min(options)] for role, options in ranked.items()} | roles


def lacking(header: Sequence[str], chosen: Columns) -> list[str]:
    """The roles that a trace needs and this header lacks."""
    roles = set(recognise(header, chosen))
    roles |= {"time"} if roles & {"instance", "frame"} else set()
    return [role for role in ("time", "x", "y") if role not in roles]


def _titled(header: Sequence[str], title: str, role: str) -> list[Column]:
    """The columns with a title, exactly or else nearly."""
    exact = [at for at, own in enumerate(header) if own.strip() == title.strip()]
    positions = exact or [at for at, own in enumerate(header) if plain(own) == plain(title) != ""]
    return [Column(at, plain(header[at]), _unit_in(header[at], role)) for at in positions]


def _unit_in(title: str, role: str) -> str:
    """The unit at the end of any title, such as "Tempo (km/h)"."""
    if (meaning := _meaning(plain(title))) and meaning[0] == role:
        return meaning[2]
    words, endings = re.findall(r"[^\W_]+", title.lower())[1:], _endings(role)
    return endings.get("".join(words[-2:])) or endings.get("".join(words[-1:]), "")
