"""Writing a config as commented YAML, in the layout of the bundled urban.yaml."""

import os
import re
from pathlib import Path
from typing import Any

import yaml

from raise_cli.config import models
from raise_cli.config.schema import Config
from raise_cli.io.files import bundled
from raise_cli.traffic.source import ignored_keys

_HEADER = """\
# Settings for `raise place --config FILE`. Edit any value; a key that is left out takes its default.
# Defaults are marked [paper], [assumed] or [fitted], by where they come from.
"""
_LINE = re.compile(r"  (\w+): [^#]*(?:# (\[\w+\])? ?(.*))?")
_COMMENT_COLUMN = 34
#: Keys beyond urban.yaml that are worth knowing of: an example, shown as a comment unless the key is set, and a note.
_EXTRAS: dict[str, tuple[Any, str]] = {
    "traffic.trace": ("fcd.xml", "traffic from a file"),
    "traffic.sumo_config": ("city.sumocfg", "traffic from a SUMO scenario"),
    "area.lon_deg": (11.03, "the area's centre, for files in longitude and latitude"),
    "area.lat_deg": (49.57, ""),
    "ris.sites": (
        [{"name": "pole", "x_m": 0, "y_m": -12, "azimuth_deg": 0}],
        "positions to rank, in place of x_m and y_m",
    ),
    "servers.positions_m": ([[-25, 12, 6], [25, 12, 6]], "x, y, z of each, in place of count, offset_m and height_m"),
    "servers.existing": (False, "made up: a plan that may buy servers leaves them out. If they are real, write true."),
    "area.map": ("city.osm", "its roads, rails and water keep proposed sites off them"),
    "area.z_min_m": (-2, "with z_max_m, keeps one level where a road has a tunnel or a bridge"),
    "area.z_max_m": (2, ""),
    "radio.model": ("physical", "direct links too; `raise init --model physical` sets it up"),
    "radio.los_model": ("clear", "with clear, only buildings block"),
    "buildings.file": ("city.poly.xml", "SUMO polygons, GeoJSON or OpenStreetMap"),
    "buildings.default_height_m": (12, "for buildings whose height the file lacks"),
}
#: The keys that are shown under the physical model, with their notes.
_PHYSICAL = {
    "traffic.truck_share": "the share of trucks, which block cars",
    "ris.width_m": "",
    "ris.height_m": "",
    "ris.loss_db": "in reflection and to rounded phases",
    "radio.model": "or paper",
    "radio.noise_figure_db": "of the server's receiver",
    "radio.direct_model": "or v2x-urban, v2x-highway, none",
    "radio.vehicle_loss_db": "for a path through another vehicle",
    "radio.panel_shadowing_db": "standard deviation, of a path through the panel",
    "task.probability": "that a vehicle has a task in an instance",
}
#: The same where there are buildings too.
_WALLS = {
    "radio.nlos_model": "behind buildings: traced or statistical",
    "radio.bounces": "the most that a traced path takes",
    "radio.bounce_loss_db": "at each, for roughness, windows and balconies",
    "radio.corner_model": "or none",
    "buildings.material": "or brick, glass",
}
#: For a district: the notes of its keys, and the keys of one panel on one road, which it leaves out.
_DISTRICT = {
    "servers.positions_m": "x, y, z of each that exists already",
    "servers.height_m": "",
    "servers.capacity": "tasks at once",
    "area.heading_deg": "the way that its length runs, clockwise from +y",
    "plan.panel_cost": "in the units of the budget",
    "plan.server_cost": "",
    "plan.beams": "tasks that a panel carries at once",
}
_ONE_ROAD = {"ris.x_m", "ris.y_m", "ris.azimuth_deg", "servers.offset_m", "area.lon_deg", "area.lat_deg"}
_ONE_ROAD |= {"traffic.trace", "search.altitude_step_m", "search.tilt_step_deg", "search.seed"}


def config_text(config: Config, folder: Path) -> str:
    """The file for a config that is to be saved in `folder`. It hides the keys that would have no effect."""
    return _HEADER + _sections(config, folder, {}, set())


def district_text(config: Config, folder: Path, remarks: list[str]) -> str:
    """The same for a district, under some lines of comment."""
    notes = {key: ("[assumed]", note) for key, note in _DISTRICT.items()}
    if config.traffic.sumo_config:
        notes["traffic.truck_share"] = "", "a record only: the scenario's own files set its trucks"
    header = _HEADER.replace("raise place --config FILE", "raise plan --config FILE --budget N")
    return header + "".join(f"# {line}\n" for line in remarks) + _sections(config, folder, notes, _ONE_ROAD)


def _sections(config: Config, folder: Path, notes: dict[str, tuple[str, str]], hidden: set[str]) -> str:
    shown = _urban_notes()
    if config.radio.model == "physical":
        shown |= {
            key: ("[assumed]", note) for key, note in (_PHYSICAL | (_WALLS if config.buildings.file else {})).items()
        }
    if config.buildings.file:
        shown["buildings.default_height_m"] = "", _EXTRAS["buildings.default_height_m"][1]
    shown |= notes
    unused = ignored_keys(config) | models.ignored_keys(config) | hidden
    lines, defaults = [], Config().model_dump()
    for section, values in config.model_dump().items():
        entries = []
        for name, value in values.items():
            key = f"{section}.{name}"
            if key == "servers.count" and config.servers.positions_m == ():
                continue
            example, note = _EXTRAS.get(key, (None, ""))
            origin, note = shown.get(key, ("", note))
            if value != defaults[section][name]:  # a note with a figure in it describes the default
                entries += _entry(name, _plain(value, folder), "" if re.search(r"\d", note) else note)
            elif key in shown and key not in unused:
                entries += _entry(name, _plain(value, folder), f"{origin} {note}".strip())
            elif key in _EXTRAS and key not in unused:
                entries += [f"  #{line[1:]}".replace("   #", " #", 1) for line in _entry(name, example, note)]
        lines += [f"{section}:", *entries] if entries else []
    return "\n".join(lines) + "\n"


def _urban_notes() -> dict[str, tuple[str, str]]:
    """The origin and the note of each key of urban.yaml."""
    notes, section = {}, ""
    for line in bundled("configs/urban.yaml").read_text("utf-8").splitlines():
        if found := _LINE.match(line):
            notes[f"{section}.{found[1]}"] = found[2] or "", found[3] or ""
        elif not line.startswith("#"):
            section = line.partition(":")[0]
    return notes


def _entry(name: str, value: Any, note: str) -> list[str]:
    nested = isinstance(value, list) and any(isinstance(item, list | dict) for item in value)
    head = f"  {name}:" if nested else f"  {name}: {_flow(value)}"
    head = f"{head:<{_COMMENT_COLUMN}} # {note}" if note else head
    return [head, *(f"    - {_flow(item)}" for item in value)] if nested else [head]


def _flow(value: Any) -> str:
    style = '"' if isinstance(value, str) and not value.isprintable() else None
    text = yaml.safe_dump(
        [value], default_flow_style=True, default_style=style, width=10**9, sort_keys=False, allow_unicode=True
    )
    return text.strip()[1:-1]


def _plain(value: Any, folder: Path) -> Any:
    """A value as a person would write it: 4 for 4.0, and a file by its path from the folder if the two are close."""
    if isinstance(value, Path):
        path, folder = value.parent.resolve() / value.name, folder.resolve()
        close = path.anchor == folder.anchor and len(Path(os.path.commonpath([path, folder])).parts) > 1
        return Path(os.path.relpath(path, folder)).as_posix() if close or path.is_relative_to(folder) else str(path)
    if isinstance(value, dict):
        return {key: _plain(item, folder) for key, item in value.items() if item is not None}
    if isinstance(value, tuple):
        return [_plain(item, folder) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value
