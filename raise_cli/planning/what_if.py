"""What a plan loses if a server fails, or if an item has to stand elsewhere."""

from typing import TypeVar

import numpy as np

from raise_cli.planning.catalogue import Catalogue
from raise_cli.planning.decision import Decision
from raise_cli.planning.district import District
from raise_cli.planning.items import on_earth
from raise_cli.stored.plan import Alternative, Failure, PlannedItem, PlannedPanel, PlannedServer
from raise_cli.traffic.trace import Georeference

Item = TypeVar("Item", bound=PlannedItem)


def worst_failure(catalogue: Catalogue, decision: Decision) -> Failure | None:
    if not len(adds := decision.adds[decision.plan.items < catalogue.servers]):
        return None
    return Failure(server=int(adds.argmax()), throughput=(decision.plan.served - adds.max()) / catalogue.instances)


def with_alternatives(
    servers: list[PlannedServer],
    panels: list[PlannedPanel],
    district: District,
    catalogue: Catalogue,
    decision: Decision,
    frame: Georeference | None,
) -> tuple[list[PlannedServer], list[PlannedPanel]]:
    def told(stored: Item, index: int) -> Item:
        if not (moved := decision.moved[index]):
            return stored
        if (item := np.setdiff1d(moved.items, decision.plan.items)[0]) < catalogue.servers:
            name, (x_m, y_m) = district.server_sites[item], district.scene.servers_m[item, :2].tolist()
        else:
            name, (x_m, y_m) = district.sites.names[site := catalogue.site[item]], district.sites.at_m[site].tolist()
        loses = (decision.plan.served - moved.served) / catalogue.instances
        alternative = Alternative(site=str(name), x_m=x_m, y_m=y_m, **on_earth(frame, x_m, y_m), loses=loses)
        return stored.model_copy(update={"alternative": alternative})

    return (
        [told(server, index) for index, server in enumerate(servers)],
        [told(panel, index) for index, panel in enumerate(panels, len(servers))],
    )
