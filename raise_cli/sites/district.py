"""The sites among which a plan chooses: the user's own, or else proposed ones."""

from functools import cached_property

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.config.ris import Mount, Ris
from raise_cli.config.schema import Config
from raise_cli.feedback import caveat
from raise_cli.sites.land import Land
from raise_cli.sites.poles import Poles
from raise_cli.sites.proposals import BRACKET_DEG, Proposals, Spots, away_from
from raise_cli.traffic.ground import Ground
from raise_cli.traffic.trace import Trace

# Above the ground: over a truck's roof, within a cherry picker's reach, and the height of a common lamp post.
_LOWEST_M, _FACADE_M, _POLE_M = 4.0, 10.0, 8.0
_TILT_DEG = 5.0  # from those heights, towards vehicles some 50 m away
_SPACING_M, _FARTHEST_ROAD_M, _BELOW_ROOF_M = 10.0, 40.0, 0.5
_FROM_SERVERS_M = 3.0


class DistrictSites:
    """`traffic` holds the vehicles in the area. Without any, nothing is proposed."""

    def __init__(self, config: Config, land: Land, traffic: Trace, ground: Ground) -> None:
        self._config, self._land, self._traffic, self._ground = config, land, traffic, ground

    def for_servers(self, existing_m: Floats) -> tuple[list[str], Floats]:
        """Their names, and x, y and z. A junction has one, on the free corner that is nearest to its middle."""
        if listed_m := self._config.plan.server_sites_m:
            names, at_m = [f"listed-{number}" for number in range(1, len(listed_m) + 1)], np.array(listed_m, float)
            kept = self._land.allowed(names, at_m, "plan.server_sites_m")
            return [names[index] for index in kept], at_m[kept]
        if poles := self._land.server_poles:
            return self._on_poles(poles, self._mast_m(), "plan.server_sites")
        if not self._traffic.vehicles:
            return [], np.zeros((0, 3))
        spots, rank = self._corners
        at_m = spots.at_m[(rank == 0) & away_from(existing_m, spots.at_m, _FROM_SERVERS_M)]
        z_m = (self._ground.z_m(*at_m.T) + self._mast_m()).round(2)
        return [f"junction-{number}" for number in range(1, len(at_m) + 1)], np.column_stack([at_m, z_m])

    def for_panels(self, servers_m: Floats) -> list[Mount]:
        """Proposed ones are on facades that face a road, and on the corners of junctions."""
        if poles := self._land.panel_poles:
            names, tops_m = self._on_poles(poles, _POLE_M, "plan.panel_sites")
            lowest_m = np.minimum(tops_m[:, 2] - self._ground.z_m(*tops_m[:, :2].T), _LOWEST_M)
            return self._mounts(names, Spots(tops_m[:, :2], np.zeros(len(names)), tops_m[:, 2]), lowest_m, np.inf, 180)
        if self._config.ris.sites:
            return self._land.allowed_mounts(self._config.ris)
        if not self._traffic.vehicles:
            return []
        facades, _ = self._proposals.facades(self._proposals.lanes(), _SPACING_M, _FARTHEST_ROAD_M, _FACADE_M)
        facades, mounts = facades._replace(tops_m=facades.tops_m - _BELOW_ROOF_M), []
        for kind, spots, highest_m, swing_deg in (
            ("facade", facades, _FACADE_M, BRACKET_DEG),
            ("pole", self._corners[0], _POLE_M, 180),
        ):
            spots = spots.take(away_from(servers_m, spots.at_m, _FROM_SERVERS_M))
            names = [f"{kind}-{number}" for number in range(1, len(spots.at_m) + 1)]
            mounts += self._mounts(names, spots, _LOWEST_M, highest_m, swing_deg)
        return mounts

    def _on_poles(self, poles: Poles, usual_m: float, setting: str) -> tuple[list[str], Floats]:
        """The name and the top of each pole that may be used."""
        if unknown := int(np.isnan(poles.heights_m).sum()):
            caveat(
                f"{setting} gives no height for {unknown:,} of {len(poles.names):,} poles. {usual_m:g} m is assumed."
            )
        z_m = self._ground.z_m(*poles.at_m.T) + np.nan_to_num(poles.heights_m, nan=usual_m)
        tops_m = np.column_stack([poles.at_m.round(2), z_m.round(3)])
        kept = self._land.allowed(poles.names, tops_m, setting)
        return [poles.names[index] for index in kept], tops_m[kept]

    def _mounts(
        self, names: list[str], spots: Spots, lowest_m: Floats | float, highest_m: float, swing_deg: float
    ) -> list[Mount]:
        """The limits of the `ris` section hold too. Its altitudes, unless left at their defaults, follow the ground."""
        ris, area, ground_m, default = self._config.ris, self._config.area, self._ground.z_m(*spots.at_m.T), Ris()
        rise_m = ground_m - float(self._ground.z_m(area.x_m, area.y_m))
        low_m, high_m = ground_m + lowest_m, np.minimum(spots.tops_m, ground_m + highest_m)
        if ris.altitude_min_m != default.altitude_min_m:
            low_m = np.maximum(low_m, ris.altitude_min_m + rise_m)
            high_m = np.minimum(np.maximum(high_m, low_m), spots.tops_m)
        if ris.altitude_max_m != default.altitude_max_m:
            high_m = np.minimum(high_m, ris.altitude_max_m + rise_m)
        tilts_deg = (min(max(_TILT_DEG, ris.tilt_min_deg), ris.tilt_max_deg),) * 2
        limits_m = np.floor(100 * np.column_stack([low_m, high_m]) + 1e-6) / 100  # never above a pole's top
        rows = np.column_stack([spots.at_m, spots.azimuths_deg.round() % 360, limits_m]).tolist()
        return [
            Mount(name, x, y, facing, (low, high), tilts_deg, (facing - swing_deg, facing + swing_deg))
            for name, (x, y, facing, low, high) in zip(names, rows, strict=True)
            if low <= high
        ]

    def _mast_m(self) -> float:
        """`servers.height_m` is a z where it lays out servers, and otherwise a height above the ground."""
        servers, area = self._config.servers, self._config.area
        if (servers.count and not servers.positions_m) or not servers.existing:
            return servers.height_m - float(self._ground.z_m(area.x_m, area.y_m))
        return servers.height_m

    @cached_property
    def _proposals(self) -> Proposals:
        return Proposals(self._land, self._traffic, self._config.area, self._ground)

    @cached_property
    def _corners(self) -> tuple[Spots, Ints]:
        return self._proposals.corners()
