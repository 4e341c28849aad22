"""The paths of one server after another, by way of walls and round corners."""

import math
from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.kernels import jit
from raise_cli.model.reflections import Tracing
from raise_cli.paths.beams import SOURCE, Tracer, trace, tracer_for
from raise_cli.sight.grid import points_in
from raise_cli.sight.index import Sight

_FIRST_BEAMS = 1024


class Traced(NamedTuple):
    """Column 0 has the least loss round a corner, and column k the least of that and with up to k bounces."""

    cells: Ints  # in rising order
    losses_db: Floats


class Paths:
    """Threads may share it."""

    def __init__(self, sight: Sight, tracing: Tracing, vehicle_loss_db: float, most_loss_db: float) -> None:
        assert sight.solids
        self._sight, self._tracing, self._idle = sight, tracing, list[Tracer]()
        corners = sight.solids.corners if tracing.corners else np.zeros((0, 4))
        self._corners = points_in(sight.grid.tiling, corners[:, :3]), corners[:, 3].copy()
        self._source = source = np.zeros(1, SOURCE)
        source["least_gain"] = 10 ** ((tracing.one_metre_db - most_loss_db) / 10)
        source["vehicle_factor"], source["permittivity"] = 10 ** (-vehicle_loss_db / 10), tracing.permittivity
        source["bounces"], source["faces"] = tracing.bounces, sight.solids.faces
        source["lowest_m"], source["highest_m"] = sight.grid.cells.lowest_m, sight.grid.cells.highest_m

    def from_server(self, origin_m: Floats, z_m: float, in_sight: Ints) -> Traced:
        """To all cells but those `in_sight`."""
        grid, source = self._sight.grid, self._source.copy()[0]
        source["x_m"], source["y_m"], source["z_m"], source["steepest"] = *origin_m, z_m, math.inf
        try:
            tracer = self._idle.pop()
        except IndexError:
            tracer = self._tracer(_FIRST_BEAMS)
        while True:
            tracer.gains[in_sight] = np.inf
            if (count := jit.call(trace, grid, *self._corners, self._sight.vehicles(z_m), tracer, source)) >= 0:
                break
            tracer = self._tracer(4 * len(tracer.beams))
        cells = np.sort(tracer.cells[:count])
        with np.errstate(divide="ignore"):
            losses_db = self._tracing.one_metre_db - 10 * np.log10(tracer.gains.take(cells, axis=0))
        tracer.gains[cells] = tracer.gains[in_sight] = 0
        self._idle.append(tracer)
        return Traced(cells, losses_db)

    def _tracer(self, size: int) -> Tracer:
        return tracer_for(self._sight.grid, len(self._corners[1]), self._tracing.bounces, size)
