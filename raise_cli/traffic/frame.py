"""Where the frame of a scene lies on Earth."""

import math

from raise_cli.config.area import Area
from raise_cli.traffic import geo
from raise_cli.traffic.trace import Georeference, Trace

_FAR_OUT_M = 10_000  # beyond this, coordinates are the projection's own


def frame_of(area: Area, trace: Trace) -> Georeference | None:
    """None unless the traffic or the area says so."""
    return trace.georeference or stated_frame(area, None)


def stated_frame(area: Area, of_file: Georeference | None) -> Georeference | None:
    """For traffic that has none: that of the area's settings, or else that of a file."""
    if area.lon_deg is not None and area.lat_deg is not None:
        projection = area.projection or (of_file.projection if of_file else geo.utm(area.lon_deg))
        return geo.anchored(projection, area.lon_deg, area.lat_deg, area)
    far_out = math.hypot(area.x_m, area.y_m) > _FAR_OUT_M
    return of_file or (Georeference(area.projection, 0, 0) if area.projection and far_out else None)
