"""The frame of a file's positions and angles."""

from dataclasses import dataclass

import numpy as np

from raise_cli.arrays import Floats, turn
from raise_cli.config.area import Area
from raise_cli.config.traffic import Traffic
from raise_cli.feedback import log
from raise_cli.traffic import geo
from raise_cli.traffic.read.angles import AngleConvention, angle_convention_of
from raise_cli.traffic.read.formats import TraceFile
from raise_cli.traffic.read.lonlat import is_lonlat
from raise_cli.traffic.read.motion import moves_of
from raise_cli.traffic.read.recording import Recording, Records
from raise_cli.traffic.trace import Georeference


@dataclass(frozen=True)
class Conventions:
    """How to read a file's positions and angles."""

    frame: Georeference | None  # None for metres
    angles: AngleConvention
    decimals: int | None
    record_gap_s: float  # from one record of a vehicle to its next; 0 if unknown

    def applied(self, records: Records) -> Records:
        """A copy in metres, with compass headings."""
        result = records.copy()
        if self.decimals is not None:
            for name in ("z", "speed", "angle") if self.frame else ("x", "y", "z", "speed", "angle"):
                result[name] = result[name].round(self.decimals)
        if self.frame:
            result["x"], result["y"] = geo.project(self.frame, result["x"], result["y"])
        result["angle"] = self.angles.headings(result["angle"])
        return result


def detect(file: TraceFile, traffic: Traffic, area: Area, announce_anchor: bool = True) -> Conventions:
    """Follow the settings, or else the column names, or else the vehicles' motion; say what is not the usual."""
    recording, _ = file.read(traffic)
    records = recording.sample.copy()
    times_s = recording.times_of(records)
    moves = moves_of(records, times_s)
    frame = None
    if is_lonlat(recording, records, moves):
        frame = _frame(recording, area, records, times_s, announce_anchor)
        records["x"], records["y"] = geo.project(frame, records["x"], records["y"])
        moves = moves_of(records, times_s)
    gap_s = float(np.median(moves.seconds)) if len(moves.end) else 0.0
    return Conventions(frame, angle_convention_of(recording, records, moves), recording.decimals, gap_s)


def _frame(recording: Recording, area: Area, records: Records, times_s: Floats, announce_anchor: bool) -> Georeference:
    lon, lat = ((recording.low + recording.high) / 2).round(6).tolist()
    if area.lon_deg is not None and area.lat_deg is not None:
        lon, lat = area.lon_deg, area.lat_deg
    elif announce_anchor:
        log.warning(
            "area.lon_deg and area.lat_deg are not set, so the area is centred on the middle of the trace: %s, %s.",
            *(lon, lat),
        )
    usual = {"UTM": geo.utm(lon), "a grid on true north": geo.true_north(lon, lat)}
    options = {"area.projection": area.projection} if area.projection else usual
    frames = {name: geo.anchored(projection, lon, lat, area) for name, projection in options.items()}
    # The two norths differ by up to 3 degrees. The file's angles show which one its network has.
    name = min(frames, key=lambda name: _misfit_deg(frames[name], records, times_s) + 0.1 * (name != "UTM"))
    log.info(
        "%s: positions are longitude and latitude, projected with %s. Set traffic.coordinates to override.",
        *(recording.path.name, name),
    )
    return frames[name]


def _misfit_deg(frame: Georeference, records: Records, times_s: Floats) -> float:
    """How far the angles of vehicles that drive straight are turned from their motion in a frame."""
    projected = records.copy()
    projected["x"], projected["y"] = geo.project(frame, records["x"], records["y"])
    moves = moves_of(projected, times_s)
    errors = turn(moves.heading_deg, records["angle"][moves.end])
    straight = (abs(turn(records["angle"][moves.start], records["angle"][moves.end])) < 0.1) & (abs(errors) < 6)
    straight &= moves.distance > 0.5
    return abs(float(np.average(errors[straight], weights=moves.distance[straight]))) if straight.any() else 0.0
