"""What a config's files hold beside its traffic. A sweep reads them once, and hands them to its workers."""

from typing import TYPE_CHECKING, NamedTuple

from raise_cli.config.schema import Config
from raise_cli.scene.synthetic import remark_on_inputs
from raise_cli.traffic.trace import Trace

if TYPE_CHECKING:
    from raise_cli.buildings.town import Town
    from raise_cli.sites.land import Land


class Surroundings(NamedTuple):
    town: "Town | None" = None
    land: "Land | None" = None


def surroundings_of(config: Config, trace: Trace, with_land: bool = False) -> Surroundings:
    """In the frame of the trace. Says what limits an answer that rests on them."""
    remark_on_inputs(config, trace)
    town = land = None
    if config.buildings.file:
        from raise_cli.buildings.town import load_town

        town = load_town(config.buildings.file, config.buildings, config.area, trace.georeference, trace)
    if with_land:
        from raise_cli.sites.land import land_of

        land = land_of(config, town, trace.georeference)
    return Surroundings(town, land)
