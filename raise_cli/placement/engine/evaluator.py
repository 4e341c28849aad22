"""The one way into the engine."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from raise_cli.arrays import Bools, Floats, Ints, direction
from raise_cli.feedback import progress
from raise_cli.kernels import jit
from raise_cli.kernels.threads import default_threads, for_each
from raise_cli.model.links import Assigned, Links, joined
from raise_cli.model.placement import Placement
from raise_cli.model.view import SiteView
from raise_cli.paths.panels import panel_rows
from raise_cli.placement.engine import boxes, rates, shared_strips, strips
from raise_cli.placement.engine.layout import SIGHT, boxes_of
from raise_cli.placement.engine.packed import Positions, packed_view, pairs_of, private, scratch_for
from raise_cli.placement.engine.rows import BOUND, EXPLAIN, INSTANCE, MASKS, SCORE, SEAT, TASK, Memo

# Work is handed out in pieces, so that threads finish together, and a deadline or Ctrl-C is soon noticed.
_CELLS_PER_PART, _TASKS_PER_CALL = 20_000, 256
_CELLS_WORTH_A_THREAD = 3000  # less work than this is over before another thread has woken
_loaded: set[Any] = set()  # each kernel in this process, with all that its argument types depend on


@dataclass(frozen=True, eq=False)
class Bounds:
    """Boxes, with the fewest and the most tasks that a placement in each can serve over all instances.

    The other fields let smaller boxes start from what these have settled. The instances are divided into parts, which
    threads take in turn: the open rows of box i in part p are `rows[p][slice(*spans[p, i])]`.
    """

    low: Floats  # one row a box: altitude, tilt, azimuth
    high: Floats
    lower: Ints
    upper: Ints
    settled: Ints
    rows: list[Ints]
    spans: Ints

    def __len__(self) -> int:
        return len(self.low)

    def take(self, chosen: Ints | Bools | slice) -> "Bounds":
        """Some of the boxes, in the given order and perhaps repeated."""
        each = {name: getattr(self, name)[chosen] for name in ("low", "high", "lower", "upper", "settled")}
        return Bounds(**each, rows=self.rows, spans=np.ascontiguousarray(self.spans[:, chosen]))

    @property
    def work(self) -> Ints:
        """The number of open rows of each box."""
        return (self.spans[..., 1] - self.spans[..., 0]).sum(axis=0)


class Evaluator:
    """Scores placements on one scene. Counts are totals over all instances; divide by `instances` for throughput.

    Results do not depend on the number of threads. One Evaluator serves one caller at a time.
    """

    def __init__(self, view: SiteView, threads: int | None = None, shared: bool = False) -> None:
        self.view = view
        #: Whether all links share one phase profile. Counts are then those of the predictor.
        self.shared = shared
        self.instances = view.demand.instances
        self.threads = threads or default_threads()
        #: Time spent compiling or loading kernels, which a search leaves out of its own.
        self.loading_s = 0.0
        self._packed = packed = packed_view(view)
        self._scratch = [scratch_for(view) for _ in range(self.threads)]
        cells = len(packed.cells)
        self._memo = Memo(
            np.full((view.demand.tasks, 2), np.nan), np.empty((2, cells), SIGHT), np.empty((2, 2 * cells))
        )
        self._largest_instance = int(np.diff(view.demand.first_task).max())
        shape = 2, self._largest_instance, len(packed.servers)
        self._needs = [private(shape) if shared else None for _ in range(self.threads)]
        self._root = self._root_box()

    def served(self, placements: Floats, greedy: bool = False, within: Bounds | None = None) -> Ints:
        """Tasks served at each placement. If placement i lies in box i of `within`, saying so saves time."""
        return self._judge(placements, placements, SCORE, within, greedy).lower

    def bound(self, low: Floats, high: Floats, within: Bounds | None = None, deadline: float = math.inf) -> Bounds:
        """Bound each box, under optimal assignment. Raises TimeoutError once `time.perf_counter` passes `deadline`."""
        return self._judge(low, high, BOUND, within, deadline=deadline)

    def seats(self, placement: Placement, greedy: bool = False) -> Ints:
        """Each task's server at one placement, or -1."""
        return self._rows_at(placement, greedy)[:, SEAT]

    def assigned(self, placement: Placement, greedy: bool = False) -> Assigned:
        """The feasible links and the assignment at one placement. The panel is number 0."""
        rows = self._rows_at(placement, greedy)
        reflected = pairs_of(rows[:, MASKS : MASKS + len(self._packed.words)] & ~self._packed.fixed)
        return Assigned(joined([self.view.fixed, panel_rows(self.view, placement, *reflected)]), rows[:, SEAT])

    def paths(self, placement: Placement) -> Links:
        """Every path through the panel that has a signal."""
        probability = self.completion_probabilities(placement)
        task, server = np.indices(probability.shape).reshape(2, -1)
        links = panel_rows(self.view, placement, task, server)._replace(probability=probability.ravel())
        return links.take((links.snr_db > -np.inf) | (links.probability > 0))

    def landscape(self, altitudes_m: Floats, tilts_deg: Floats, azimuth_deg: float, greedy: bool = False) -> Ints:
        """Tasks served at each altitude and tilt."""
        totals = np.zeros((len(altitudes_m), len(tilts_deg)), np.int64)
        grid = altitudes_m, tilts_deg, azimuth_deg, totals
        if not self.shared:
            self._over_grid(strips.served_at_altitude, *grid, [self._positions if greedy else None] * self.threads)
        elif not greedy:
            brackets = [shared_strips.brackets_for(self._packed) for _ in range(self.threads)]
            self._over_grid(shared_strips.shared_at_altitude, *grid, brackets, len(brackets[0].mean))
        else:  # a greedy count can fall when a need does, so brackets cannot settle it
            with progress("Searching the grid", len(altitudes_m)) as advance:
                for row, altitude_m in enumerate(altitudes_m):
                    points = np.column_stack(np.broadcast_arrays(altitude_m, tilts_deg, azimuth_deg))
                    totals[row] = self.served(points, greedy)
                    advance(1)
        return totals

    def sum_rates_bps(self, altitudes_m: Floats, tilts_deg: Floats, azimuth_deg: float) -> Floats:
        """The expected rates of all links, summed, per instance, at each altitude and tilt."""
        totals = np.zeros((len(altitudes_m), len(tilts_deg)))
        self._over_grid(rates.sum_rate_at_altitude, altitudes_m, tilts_deg, azimuth_deg, totals)
        return totals * self.view.demand.upload.bandwidth_hz / math.log(2) / self.instances

    def completion_probabilities(self, placement: Placement) -> Floats:
        """Through the panel, for each task and server."""
        return self._link_values(placement, as_needs=False)

    def least_array_gains(self, placement: Placement) -> Floats:
        """Through the panel, for each task and server. Infinite for a link that is not feasible."""
        return self._link_values(placement, as_needs=True)

    def _rows_at(self, placement: Placement, greedy: bool) -> Ints:
        point = np.array([placement], dtype=float)
        return np.concatenate(self._judge(point, point, EXPLAIN, None, greedy).rows)

    def _link_values(self, placement: Placement, as_needs: bool) -> Floats:
        out = np.empty((self.view.demand.tasks, len(self._packed.servers)))
        where = float(placement.altitude_m), _fan(np.array([placement.tilt_deg]), placement.azimuth_deg)

        def arguments(thread: int, first: int) -> tuple[Any, ...]:
            some = out[first : first + _TASKS_PER_CALL]
            return self._scratch[thread], self._strips[thread], *where, as_needs, first, some

        self._run(rates.link_values, range(0, len(out), _TASKS_PER_CALL), arguments)
        return out

    @cached_property
    def _strips(self) -> list[strips.Strip]:
        return [strips.strip_for(self._packed, self.view.demand.longest_upload) for _ in range(self.threads)]

    @cached_property
    def _positions(self) -> Positions:
        return Positions(self.view.demand.antennas_m, self.view.servers_m)

    def _root_box(self) -> Bounds:
        """The box of all placements, in which the fixed links are sure and the others are open."""
        packed, demand = self._packed, self.view.demand
        words = len(packed.words)
        everyone = np.packbits(np.arange(64 * words) < len(packed.servers), bitorder="little").view("<i8")
        rows = np.zeros((demand.tasks, MASKS + 2 * words), np.int64)
        rows[:, TASK], rows[:, INSTANCE] = np.arange(demand.tasks), demand.instance
        rows[:, MASKS : MASKS + words] = packed.fixed
        rows[:, MASKS + words :] = np.where(self.view.reached[:, None], everyone, packed.fixed)

        parts = self.threads * math.ceil(max(len(packed.cells), 1) / (self.threads * _CELLS_PER_PART))
        cuts = packed.first_task[np.searchsorted(packed.first_task, np.linspace(0, demand.tasks, parts + 1))]
        blocks = [rows[start:end] for start, end in pairwise(cuts)]
        spans = np.array([[[0, len(block)]] for block in blocks])
        nothing, everywhere = np.zeros(1, np.int64), np.full((1, 3), np.inf)
        return Bounds(-everywhere, everywhere, nothing, nothing + demand.tasks, nothing, blocks, spans)

    def _judge(
        self,
        low: Floats,
        high: Floats,
        mode: int,
        within: Bounds | None,
        greedy: bool = False,
        deadline: float = math.inf,
    ) -> Bounds:
        known = self._root.take(np.zeros(len(low), np.int64)) if within is None else within
        records, positions = boxes_of(low, high), self._positions if greedy else None
        sizes = (known.spans[..., 1] - known.spans[..., 0]).sum(axis=1)
        width = known.rows[0].shape[1]
        out = [np.empty((self._largest_instance if mode == SCORE else size, width), np.int64) for size in sizes]
        totals = np.empty((len(out), len(low), 4), np.int64)

        def arguments(thread: int, part: int) -> tuple[Any, ...]:
            if time.perf_counter() > deadline + self.loading_s:
                raise TimeoutError
            rows = known.rows[part], known.spans[part], out[part], totals[part]
            return self._memo, self._scratch[thread], records, mode, positions, self._needs[thread], *rows

        alone = sizes.sum() * len(self._packed.cells) < _CELLS_WORTH_A_THREAD * self.view.demand.tasks
        self._run(boxes.judge_boxes, range(len(out)), arguments, greedy, alone)
        spans = np.zeros_like(known.spans)
        spans[:, :, 1], spans[:, 1:, 0] = totals[:, :, boxes.END], totals[:, :-1, boxes.END]
        sums = totals.sum(axis=0)
        settled = known.settled + sums[:, boxes.SETTLED]
        return Bounds(low, high, settled + sums[:, boxes.LOWER], settled + sums[:, boxes.UPPER], settled, out, spans)

    def _over_grid(
        self,
        kernel: Any,
        altitudes_m: Floats,
        tilts_deg: Floats,
        azimuth_deg: float,
        totals: Any,
        extras: Sequence[Any] = (),
        width: int = strips.TILTS,
    ) -> None:
        """Call a kernel for each altitude and each `width` tilts. `extras` holds a further argument for each thread."""
        columns = [slice(start, start + width) for start in range(0, len(tilts_deg), width)]
        fans = [_fan(tilts_deg[some], azimuth_deg) for some in columns]
        count = len(altitudes_m) * len(columns)
        with progress("Searching the grid", count) as advance:

            def arguments(thread: int, item: int) -> tuple[Any, ...]:
                row, strip = divmod(item, len(columns))
                advance(1)
                job = float(altitudes_m[row]), fans[strip], *extras[thread : thread + 1], totals[row, columns[strip]]
                return self._scratch[thread], self._strips[thread], *job

            self._run(kernel, range(count), arguments, variant=any(extras))

    def _run(
        self,
        kernel: Any,
        items: range,
        arguments: Callable[[int, int], tuple[Any, ...]],
        variant: bool = False,
        alone: bool = False,
    ) -> None:
        """Call a kernel for each item, on the packed scene and `arguments(thread, item)`."""
        version = kernel, variant, self.shared, self._packed.words
        if items and version not in _loaded:
            self.loading_s += jit.load(kernel, self._packed, *arguments(0, items[0]))
            _loaded.add(version)
        for_each(
            items, lambda thread, item: kernel(self._packed, *arguments(thread, item)), 1 if alone else self.threads
        )


def _fan(tilts_deg: Floats, azimuth_deg: float) -> strips.Fan:
    (sin, cos), (east, north) = direction(tilts_deg), direction(azimuth_deg)
    return strips.Fan(cos, sin, float(east), float(north))
