"""The work of `raise init --osm`."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from raise_cli.buildings.credit import OSM_CREDIT
from raise_cli.buildings.formats import opened_map
from raise_cli.buildings.osm import buildings_in
from raise_cli.buildings.osmfile import OsmFile
from raise_cli.config.schema import Config, changed
from raise_cli.errors import InputError
from raise_cli.feedback import log
from raise_cli.io.files import write_text
from raise_cli.scene.surroundings import surroundings_of
from raise_cli.scene.synthetic import synthetic_words
from raise_cli.sites.extract import extract_of
from raise_cli.survey.osm import fit
from raise_cli.survey.osm.box import BoundingBox
from raise_cli.survey.osm.demand import DEMAND, SCENARIO, TRUCK_SHARE
from raise_cli.survey.osm.folder import installed
from raise_cli.survey.osm.given import fit_to_given
from raise_cli.survey.osm.roads import read_roads, stated_box
from raise_cli.survey.osm.side import driving_side
from raise_cli.survey.osm.synthetic import make_scenario
from raise_cli.survey.osm.writing import write_buildings, write_extract
from raise_cli.survey.propose import Settings
from raise_cli.survey.template import district_text
from raise_cli.traffic.sumo.process import scratch_folder
from raise_cli.traffic.trace import Trace

_BUILDINGS, _MAP = "buildings.geojson", "map.osm"
_AROUND_M = 250  # buildings this near the district are kept, since hops and sites may leave it
_START: Settings = {"traffic.instances": fit.INSTANCES, "servers.capacity": fit.CAPACITY, "servers.positions_m": []}
#: What belongs to one place, and so is never carried over from --config.
_OF_A_PLACE = ("area.", "traffic.sumo_config", "buildings.file")

Settle = Callable[[Settings], Config]


@dataclass(frozen=True)
class Request:
    """What the flags ask for."""

    map: Path
    bbox: BoundingBox | None = None
    side: str | None = None
    trips_per_hour: float | None = None
    own_traffic: bool = False
    own_buildings: bool = False
    credit: str = OSM_CREDIT


@dataclass(frozen=True)
class WrittenDistrict:
    config: Config
    folder: Path
    budget: float  # one to begin with


def write_district(request: Request, settle: Settle, written: set[str], out: Path) -> WrittenDistrict:
    """Write the config and its folder. `settle` makes a config from proposals, which give way to `written` keys."""

    def settled(fitted: Settings) -> Config:
        proposed = (_START | fitted).items()
        return settle({key: value for key, value in proposed if key not in written or key.startswith(_OF_A_PLACE)})

    with scratch_folder() as made:
        fitted, trace, remarks = (_from_traffic if request.own_traffic else _from_roads)(request, settled, made)
        fitted |= {
            "task.probability": fit.task_probability(trace),
            "buildings.file": made / _BUILDINGS,
            "area.map": made / _MAP,
        }
        config = settled(fitted)
        surroundings_of(config, trace)  # for its notes
        if advice := remarks[1:]:  # the first has just been said
            log.info("%s", " ".join(advice))
        budget = fit.first_budget(config, trace)
        with installed(made, out) as folder:
            moved = {key: folder.absolute() / path.name for key, path in fitted.items() if isinstance(path, Path)}
            config = settled(fitted | moved)
            write_text(out, district_text(config, out.parent, [*remarks, request.credit]))
    return WrittenDistrict(config, folder, budget)


def _from_roads(request: Request, settled: Settle, folder: Path) -> tuple[Settings, Trace, list[str]]:
    with opened_map(request.map) as source:
        roads = read_roads(source, request.bbox)
        side, evidence = (request.side, None) if request.side else driving_side(source, roads)
        _cut(request, source, roads.extent, folder)
    if roads.left_out:
        reasons = "; ".join(f"{count:,} {reason}" for reason, count in sorted(roads.left_out.items()))
        log.info("%s: roads left out: %s.", request.map.name, reasons)
    if evidence:
        log.info("Traffic keeps %s, going by %s. If that is wrong, pass --driving-side.", side, evidence)

    def with_trucks(fitted: Settings) -> Config:
        config = settled(fitted)
        asked = "truck_share" in config.traffic.model_fields_set
        return config if asked else changed(config, "traffic", truck_share=TRUCK_SHARE)

    fitted, trace, volume = make_scenario(roads, side, request.trips_per_hour, with_trucks, folder, request.credit)
    remarks = [
        synthetic_words(volume),
        f"Set the traffic's volume with init's --trips-per-hour, or edit {DEMAND}, beside {SCENARIO}.",
        "For real traffic, give init a scenario with --sumo-config as well as --osm.",
    ]
    return fitted, trace, remarks


def _from_traffic(request: Request, settled: Settle, folder: Path) -> tuple[Settings, Trace, list[str]]:
    with opened_map(request.map):
        pass  # a wrong file is refused before SUMO's long run
    fitted, trace, box = fit_to_given(settled({}), request.map, request.bbox)
    with opened_map(request.map) as source:
        _cut(request, source, box, folder)
    return fitted, trace, []


def _cut(request: Request, source: OsmFile, box: BoundingBox, folder: Path) -> None:
    """Write what the district needs of the map."""
    window, stated = box.grown(_AROUND_M), stated_box(source)
    extract = extract_of(source, np.array(window))
    stated = stated if stated and stated.meets(box) else None
    write_extract(folder / _MAP, extract if stated else extract._replace(bounds_deg=None), request.credit)
    if request.own_buildings:
        return
    drawing, far = buildings_in(source, np.array(window))
    drawing.bounds_deg = window.cut_to(stated) if stated else window
    if request.own_traffic and far and not drawing.outlines:
        raise InputError(f"{request.map} has no buildings near the traffic, which lies in {box}. Use a map of there.")
    write_buildings(folder / _BUILDINGS, drawing, request.credit)
