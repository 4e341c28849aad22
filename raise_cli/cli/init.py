import math
import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from raise_cli.cli import options
from raise_cli.errors import InputError, printable, quoted
from raise_cli.feedback import log
from raise_cli.io.files import real

if TYPE_CHECKING:
    from raise_cli.config.schema import Config
    from raise_cli.survey.osm.district import Request

_TRIPS_PER_HOUR = 50, 200_000  # the fewest and the most that may be asked for


def init(
    out: Annotated[Path, Option(metavar="FILE", help="The config to write.")] = Path("site.yaml"),
    trace: options.TraceFile = None,
    sumo_config: Annotated[Path | None, Option(metavar="FILE", help="Use the traffic of this SUMO scenario.")] = None,
    osm: Annotated[
        Path | None, Option(metavar="FILE", help="Set up a district from this map: .osm, .osm.gz or .osm.pbf.")
    ] = None,
    bbox: Annotated[
        str | None, Option(metavar="WEST,SOUTH,EAST,NORTH", help="Use this part of the map, in degrees.")
    ] = None,
    trips_per_hour: Annotated[
        float | None, Option(metavar="N", help="The volume of the map's synthetic traffic. Default: busy but flowing.")
    ] = None,
    driving_side: Annotated[
        str | None, Option(metavar="left|right", help="Of the map's synthetic traffic. Default: told from the map.")
    ] = None,
    at: Annotated[
        str | None,
        Option(metavar="X,Y", help="Use the road here, not the busiest. Longitude,latitude for a geo trace."),
    ] = None,
    buildings: Annotated[
        Path | None, Option(metavar="FILE", help="SUMO polygons, GeoJSON or OSM. Proposes sites.")
    ] = None,
    model: Annotated[
        str | None, Option(metavar="NAME", help="The radio model: paper (the default) or physical (with --osm).")
    ] = None,
    pole_height: Annotated[float, Option(metavar="M", help="Of the poles that are proposed.")] = 12.0,
    force: Annotated[bool, Option("--force", help="Replace --out if it exists, and nothing else.")] = False,
    config: options.ConfigFile = None,
    settings: options.Settings = None,
    allow_truncated: options.AllowTruncated = False,
    as_json: options.AsJson = False,
) -> None:
    """Write a config to edit, or one fitted to your own street or district."""
    if trace and sumo_config:
        raise InputError("--trace and --sumo-config are both given. Keep one.")
    if real(out).exists() and not force:
        raise InputError(f"{out} exists. Pass --force to replace it, or choose another --out.")
    if model is not None and (model := model.strip().lower()) not in ("paper", "physical"):
        raise InputError(f"--model {quoted(model)} is unknown. Choose paper or physical.")
    if not 0 < pole_height <= 1000:
        raise InputError(f"--pole-height must be above 0 and at most 1,000, but is {pole_height:g}.")
    if osm and at is not None:
        raise InputError("--at picks one road, and --osm a whole district. Choose a part of the map with --bbox.")
    of_map = {"--bbox": bbox, "--trips-per-hour": trips_per_hour, "--driving-side": driving_side}
    if not osm and (stray := [flag for flag, value in of_map.items() if value is not None]):
        raise InputError(f"{stray[0]} applies to a map. Add --osm FILE.")
    model = model or ("physical" if osm else None)

    from raise_cli.config.load import Override, build_config, read_config
    from raise_cli.config.schema import Config
    from raise_cli.io.files import write_text
    from raise_cli.survey.propose import Settings, fit_to_land, fit_to_model, fit_to_slope, fit_to_traffic
    from raise_cli.survey.template import config_text, district_text

    base, given = read_config(config), options.overrides_from(settings, trace, allow_truncated)
    flags = (("traffic.sumo_config", sumo_config, "--sumo-config"), ("buildings.file", buildings, "--buildings"))
    given += [Override(*flag) for flag in (*flags, ("radio.model", model, "--model")) if flag[1]]

    def settled(fitted: Settings) -> Config:
        return build_config(base, [*(Override(*item, "init") for item in fitted.items()), *given])

    own = settled({}).model_dump(exclude_unset=True)
    written = {f"{section}.{name}" for section in own for name in own[section]}
    fitted = fit_to_model(model, written, pole_height)
    resolved = settled(fitted)
    if resolved.radio.has_direct_links and (osm or resolved.buildings.file) and "radio.nlos_model" not in written:
        resolved = settled(fitted := fitted | {"radio.nlos_model": "traced"})
    if osm:
        from raise_cli.survey.osm.district import write_district

        request = _request(osm, bbox, trips_per_hour, driving_side, {one.key for one in given if one.value})
        options.check_outputs(None, resolved, out, also_read=osm)
        district = write_district(request, lambda more: settled(fitted | more), written, out)
        if district.config.radio.model != "physical":
            log.warning("raise plan needs the physical radio model. Leave out --model paper to plan this district.")
        more = {"folder": str(district.folder), "budget": district.budget}
        _announce(district.config, out, as_json, f"plan --config {{}} --budget {district.budget:.10g}", more)
        return
    options.check_outputs(None, resolved, out)
    if not resolved.servers.count and not (at or trace or sumo_config):  # a district, which has no one street
        write_text(out, district_text(resolved, out.parent, []))
        _announce(resolved, out, as_json, "plan --config {}" + ("" if resolved.plan.budget else " --budget N"), {})
        return
    own_servers = bool(resolved.servers.positions_m)
    if not resolved.servers.count:
        fitted |= {"servers.positions_m": None, "servers.count": Config().servers.count}
        fitted |= {"area.length_m": Config().area.length_m}
    street, traffic = fit_to_traffic(settled(fitted), _point(at) if at is not None else None)
    fitted |= street
    fitted |= fit_to_slope(settled(fitted), traffic)
    fitted |= fit_to_land(settled(fitted), traffic, pole_height, own_servers)
    if (traffic or resolved.buildings.file) and not own_servers:
        fitted["servers.existing"] = False
    resolved = settled(fitted)
    write_text(out, config_text(resolved, out.parent))
    if model is None and resolved.radio.model == "paper" and (traffic or resolved.buildings.file):
        log.info(
            "This config uses the paper's radio model, which has no direct links. To learn whether a panel helps on "
            "this street, add --model physical."
        )
    _announce(resolved, out, as_json, "place --config {}", {})


def _request(osm: Path, bbox: str | None, trips_per_hour: float | None, side: str | None, keys: set[str]) -> "Request":
    """`keys` are the settings that the command line gives."""
    from raise_cli.survey.osm.box import parse_box
    from raise_cli.survey.osm.district import Request

    own_traffic = not keys.isdisjoint(("traffic.trace", "traffic.sumo_config"))
    fewest, most = _TRIPS_PER_HOUR
    if own_traffic and "buildings.file" in keys:
        raise InputError("With your own traffic, --osm gives only buildings. Keep either it or --buildings.")
    if own_traffic and (trips_per_hour is not None or side is not None):
        raise InputError("--trips-per-hour and --driving-side shape synthetic traffic. Leave them out with your own.")
    if trips_per_hour is not None and not fewest <= trips_per_hour <= most:
        raise InputError(f"--trips-per-hour must be from {fewest} to {most:,}, but is {trips_per_hour:g}.")
    if side is not None and (side := side.strip().lower()) not in ("left", "right"):
        raise InputError(f"--driving-side {quoted(side)} is unknown. Choose left or right.")
    box = None if bbox is None else parse_box(bbox)
    return Request(osm, box, side, trips_per_hour, own_traffic, "buildings.file" in keys)


def _announce(config: "Config", out: Path, as_json: bool, command: str, more: dict[str, object]) -> None:
    """`command` is the next one to run, with braces for the config."""
    from raise_cli.stored.settings import portable_settings

    if as_json:
        settings = portable_settings(config.model_dump(mode="json"), Path())
        options.print_json({"out": str(out), **more, "config": settings})
    else:
        beside = f", with its files in {more['folder']}" if more else ""
        print(printable(f"Wrote {out}{beside}. Next: raise {command.format(shlex.quote(str(out)))}"))


def _point(text: str) -> tuple[float, float]:
    try:
        x, y = map(float, text.split(","))
    except ValueError:
        x = y = math.nan
    if not (abs(x) <= 1e8 and abs(y) <= 1e8):
        raise InputError(f"--at {quoted(text)} is not a point. Write it like --at 498.6,851.7.")
    return x, y
