"""What a researcher would write: the paper's LP, and vectorised NumPy with SciPy's matching."""

from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from raise_cli.arrays import Bools, Floats
from raise_cli.model.assignment import assign_by_lp
from raise_cli.model.hops import los_probability
from raise_cli.model.placement import Placement
from raise_cli.model.view import SiteView


class Vectorised:
    """All links of all instances at once. What does not depend on tilt is computed once for each altitude."""

    def __init__(self, view: SiteView) -> None:
        self.view, sizes = view, np.diff(view.demand.first_cell)
        steps = np.arange(sizes.max())[:, None]
        cells = view.demand.first_cell[:-1] + np.minimum(steps, sizes - 1)  # padded with cells that last no time
        self.cells_m = view.demand.cells_m[cells]
        self.seconds = view.demand.cell_share[cells] * (steps < sizes) * view.demand.upload.seconds
        self.patterns = (np.arange(2 ** len(cells))[:, None] >> np.arange(len(cells)) & 1).astype(float)

    def feasible(self, altitude_m: float, tilts_deg: Floats) -> list[Bools]:
        """For each tilt, the feasible links at azimuth 0, by server and vehicle."""
        upload, radio = self.view.demand.upload, self.view.radio
        cell_ways, cell_paths, cell_los = self._hops(self.cells_m, altitude_m)
        server_ways, server_paths, server_los = self._hops(self.view.servers_m, altitude_m)
        chances = np.where(self.patterns[:, :, None], 1 - cell_los, cell_los).prod(axis=1)
        needed, found = upload.bits / upload.bandwidth_hz, []
        for tilt_deg in tilts_deg:
            normal = Placement(altitude_m, tilt_deg, 0).normal
            cell_cos, server_cos = np.maximum(cell_ways @ normal, 0), np.maximum(server_ways @ normal, 0)
            server_gains = radio.snr_scale * server_cos**3 * server_paths
            snr = server_gains[:, None, None] * (cell_cos * cell_cos * cell_cos * cell_paths)
            bits = [self.seconds * np.log2(1 + snr * radio.nlos_factor**blocked) for blocked in range(3)]
            clear, blocked = (
                np.einsum("spv,pv->sv", (1 - self.patterns) @ best + self.patterns @ worst >= needed, chances)
                for best, worst in pairwise(bits)
            )
            found.append(blocked + server_los[:, None] * (clear - blocked) >= upload.probability)
        return found

    def served(self, altitude_m: float, tilts_deg: Floats) -> list[int]:
        """One matching for each placement, over all instances, with a column for each server's slot."""
        servers, slots = len(self.view.servers_m), int(self.view.capacities[0])
        instance, totals = self.view.demand.trace.instance, []
        for feasible in self.feasible(altitude_m, tilts_deg):
            vehicle, server = np.nonzero(feasible.T)
            columns = (((instance[vehicle] * servers + server) * slots)[:, None] + np.arange(slots)).ravel()
            starts = np.append(0, np.cumsum(feasible.sum(axis=0) * slots))
            shape = len(instance), self.view.demand.trace.instances * servers * slots
            graph = csr_array((np.ones(len(columns), bool), columns, starts), shape)
            totals.append(int((maximum_bipartite_matching(graph, "column") >= 0).sum()) if len(columns) else 0)
        return totals

    def served_by_lp(self, altitude_m: float, tilt_deg: float) -> int:
        """The same links, with one HiGHS LP for each instance."""
        feasible, view = self.feasible(altitude_m, np.array([tilt_deg]))[0].T, self.view
        seats = [assign_by_lp(feasible[start:end], view.capacities) for start, end in pairwise(view.demand.first_task)]
        return int((np.concatenate(seats) >= 0).sum())

    def _hops(self, points_m: Floats, altitude_m: float) -> tuple[Floats, Floats, Floats]:
        radio, offset = self.view.radio, points_m - [*self.view.ris_xy_m, altitude_m]
        distance = np.linalg.norm(offset, axis=-1)
        los = los_probability(np.degrees(np.arcsin(-offset[..., 2] / distance)), radio.los_a, radio.los_b)
        return offset / distance[..., None], distance**-radio.law.exponent, los
