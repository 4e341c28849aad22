"""From the fate of each task to what is stored of a policy."""

from typing import Any

import numpy as np

from raise_cli.arrays import Bools, Floats, Ints
from raise_cli.planning.picture import picture_around, roads_of
from raise_cli.simulation.layout import IN_TIME, LOCAL, OUTCOMES, Records
from raise_cli.simulation.stage import Stage
from raise_cli.simulation.traffic import classes_of
from raise_cli.sites.land import Land
from raise_cli.statistics.intervals import block_interval
from raise_cli.stored.base import Interval
from raise_cli.stored.plan import DistrictPicture, StreetSquares
from raise_cli.stored.run import Curves, Latency, PolicyResult

_PARTS, _LATENCY_STEPS = 60, 200  # of the curves over time and of latency
_OUTAGE_S = 1.0


class Summary:
    """Of policies on the same tasks, which are those after the warm-up."""

    def __init__(self, stage: Stage, tasks: Records) -> None:
        self._stage, self._tasks, self._arrival_s = stage, tasks, tasks["arrival_s"]
        self._edges_s = np.linspace(stage.frames.warmup_s, stage.frames.end_s, _PARTS + 1)
        self._part = np.searchsorted(self._edges_s[1:-1], self._arrival_s, "right")
        self._sizes = np.bincount(self._part, minlength=_PARTS)
        trip = stage.frames.trip[tasks["state"]]
        self._by_trip = np.argsort(trip, kind="stable")
        self._trip = trip[self._by_trip]
        self.trips = int(np.count_nonzero(np.diff(self._trip))) + 1

    def interval(self, values: Bools | Ints, least: float) -> Interval | None:
        """For the mean over tasks. A part of the run weighs by its tasks, as in any estimate of a ratio."""
        mean = values.mean()
        series = mean + (np.bincount(self._part, values, _PARTS) - mean * self._sizes) / self._sizes.mean()
        found = block_interval(series, least=least) if self._sizes.mean() >= 1 else None
        return found and (found[0], min(found[1], 1.0))

    def result(self, name: str, fates: Records, upper_bound: float) -> PolicyResult:
        counts: dict[str, Any] = dict(zip(OUTCOMES, np.bincount(fates["outcome"], minlength=3).tolist(), strict=True))
        good, kind = fates["outcome"] == IN_TIME, self._tasks["kind"]
        latency_s, outages = np.sort((fates["finish_s"] - self._arrival_s)[good]), self._outages(good)
        local, panel = int((good & (fates["action"] == LOCAL)).sum()), int((good & (fates["panel"] >= 0)).sum())
        steps_s = np.linspace(0, self._stage.world.kinds["deadline_s"].max(), _LATENCY_STEPS + 1) + 1e-9
        loads, shares = self._loads(fates), np.bincount(self._part, good, _PARTS) / np.maximum(self._sizes, 1)
        p50_s, p95_s, p99_s = np.percentile(latency_s if len(latency_s) else [0], [50, 95, 99])
        return PolicyResult(
            policy=name,
            **counts,
            share=good.mean(),
            interval=self.interval(good, 0),
            below_bound=upper_bound - good.mean(),
            class_shares={
                one.name: good[own].mean()
                for index, one in enumerate(classes_of(self._stage.config))
                if (own := kind == index).any()
            },
            served_by={"local": local, "direct": len(latency_s) - local - panel, "panel": panel},
            latency=Latency(p50_s=p50_s, p95_s=p95_s, p99_s=p99_s) if len(latency_s) else None,
            energy_j=fates["energy_j"].mean(),
            handovers_per_trip=fates["handover"].sum() / self.trips,
            outages_per_trip=len(outages) / self.trips,
            trips_with_outage=len(set(outages.tolist())) / self.trips,
            server_loads=loads.mean(axis=1).tolist(),
            curves=Curves(
                done_within=(np.searchsorted(latency_s, steps_s, "right") / len(good)).round(5).tolist(),
                share_over_time=[
                    round(one, 4) if size else None for one, size in zip(shares, self._sizes, strict=True)
                ],
                server_loads_over_time=loads.round(4).tolist(),
            ),
        )

    def roads(self, good: Bools, through_panel: Bools) -> StreetSquares:
        """Each task is shown where its vehicle was at the last step of the traffic."""
        return roads_of(self._stage.score.scene.demand, self._tasks["state"], good, good & ~through_panel)[0]

    def picture(self, good: Bools, through_panel: Bools, land: Land) -> DistrictPicture:
        return picture_around(self.roads(good, through_panel), self._stage.score, land)

    def _outages(self, good: Bools) -> Ints:
        """The trip of each outage: tasks of one trip in a row, none in time, that span a second or more."""
        lost, time_s = ~good[self._by_trip], self._arrival_s[self._by_trip]
        joined = lost[1:] & lost[:-1] & (np.diff(self._trip) == 0)
        first, last = np.flatnonzero(np.diff(joined, prepend=False, append=False)).reshape(-1, 2).T
        return self._trip[first[time_s[last] - time_s[first] >= _OUTAGE_S]]

    def _loads(self, fates: Records) -> Floats:
        """For each server and part of the run, the share of its seats that tasks hold from start to finish."""
        seats, edges_s = self._stage.score.scene.capacities, self._edges_s
        held = np.flatnonzero((fates["server"] >= 0) & ~np.isnan(fates["start_s"]))
        rows, part_s = fates["server"][held].astype(np.int64) * (_PARTS + 1), edges_s[1] - edges_s[0]

        def since(times_s: Floats) -> Floats:
            """For each server and part, the sum over its tasks of the share of the part that follows their time."""
            part, passed = np.divmod(np.minimum((times_s - edges_s[0]) / part_s, _PARTS), 1)
            places, size = rows + part.astype(np.int64), len(seats) * (_PARTS + 1)
            begun, before = (np.bincount(places, weights, size).reshape(len(seats), -1) for weights in (None, passed))
            return (begun.cumsum(axis=1) - before)[:, :-1]

        busy = since(fates["start_s"][held]) - since(fates["finish_s"][held])
        return np.maximum(busy, 0) / np.maximum(seats, 1)[:, None]
