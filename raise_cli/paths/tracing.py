"""The paths of one server after another, by way of walls and round corners."""

import math
from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.kernels import jit
from raise_cli.kernels.jit import Record
from raise_cli.model.reflections import Tracing
from raise_cli.paths.beams import SOURCE, Tracer, trace, tracer_for
from raise_cli.sight.grid import points_in
from raise_cli.sight.index import Sight

_FIRST_BEAMS = 1024
_NO_CELLS = np.zeros(0, np.int64)


class Traced(NamedTuple):
    """Column 0 has the least loss round a corner, and column k the least of that and with up to k bounces."""

    cells: Ints  # in rising order
    losses_db: Floats


class Paths:
    """Threads may share it."""

    def __init__(self, sight: Sight, tracing: Tracing, vehicle_loss_db: float) -> None:
        assert sight.solids
        self._sight, self._tracing, self._idle = sight, tracing, list[Tracer]()
        corners = sight.solids.corners if tracing.corners else np.zeros((0, 4))
        self._corners = points_in(sight.grid.tiling, corners[:, :3]), corners[:, 3].copy()
        self._source = source = np.zeros(1, SOURCE)
        source["vehicle_factor"], source["permittivity"] = 10 ** (-vehicle_loss_db / 10), tracing.permittivity
        source["bounces"], source["faces"] = tracing.bounces, sight.solids.faces
        source["lowest_m"], source["highest_m"] = sight.grid.cells.lowest_m, sight.grid.cells.highest_m

    def to_all(self, origin_m: Floats, in_sight: Ints, most_corner_db: float = math.inf) -> Traced:
        """To all cells but those `in_sight`. A path round a corner that loses over the given most may be missed."""
        source = self._source.copy()[0]
        source["least_corner_gain"] = 10 ** ((self._tracing.one_metre_db - max(most_corner_db, 0)) / 10)
        return self._trace(source, origin_m, in_sight, _NO_CELLS)

    def round_corners(self, origin_m: Floats, in_sight: Ints, cells: Ints) -> Traced:
        """The paths round a corner, however weak, to a few cells. Others that lie in their way may get one too."""
        source = self._source.copy()[0]
        source["bounces"] = 0
        cells, losses_db = self._trace(source, origin_m, in_sight, cells)
        return Traced(cells, losses_db[:, :1])

    def _trace(self, source: Record, origin_m: Floats, in_sight: Ints, aims: Ints) -> Traced:
        source["x_m"], source["y_m"], source["z_m"] = origin_m
        around = self._sight.grid, *self._corners, self._sight.vehicles(origin_m[2])
        try:
            tracer = self._idle.pop()
        except IndexError:
            tracer = self._tracer(_FIRST_BEAMS)
        while True:
            tracer.gains[in_sight] = np.inf
            if (count := jit.call(trace, *around, tracer, source, aims)) >= 0:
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
