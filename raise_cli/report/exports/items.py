"""A record for each server and panel. Every export has the same fields; docs/reports.md describes them."""

import numpy as np

from raise_cli.report.maps.layout import Item, Layout
from raise_cli.report.maps.look import tag_of
from raise_cli.traffic import geo

Record = dict[str, str | float | bool | None]
FIELDS = (
    *("id", "kind", "new", "site", "x_m", "y_m", "z_m", "height_m", "lon_deg", "lat_deg"),
    *("tilt_deg", "azimuth_deg", "bearing_deg", "server", "capacity", "cost", "load", "adds"),
    *("tag", "street", "cross_street", "mounted_on", "other_site", "other_site_loses"),
)
DEGREE_DECIMALS = 7  # about a centimetre


def record_of(item: Item, layout: Layout) -> Record:
    """None stands for what is unknown, or does not apply."""
    derived: Record = {
        "tag": tag_of(item, layout) or None,
        "height_m": round(item.z_m - item.ground_m, 3),
        "server": " ".join(layout.items[index].id for index in item.servers) or None,
    }
    if item.alternative:
        derived["other_site"], derived["other_site_loses"] = (
            item.alternative["site"],
            round(item.alternative["loses"], 3),
        )
    if layout.georeference and np.isfinite(at_deg := geo.unproject(layout.georeference, item.x_m, item.y_m)).all():
        derived["lon_deg"], derived["lat_deg"] = (round(float(value), DEGREE_DECIMALS) for value in at_deg)
        if item.azimuth_deg is not None:
            derived["bearing_deg"] = layout.bearing_deg(item.x_m, item.y_m, item.azimuth_deg)
    return {name: derived.get(name, getattr(item, name, None)) for name in FIELDS}
