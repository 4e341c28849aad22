"""Figures drawn from one road's sweeps, for the claims to be judged on."""

from functools import cached_property

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.stored.result import Result, load_result
from raise_cli.sweep.folder import Sweep
from raise_cli.sweep.summary import Cell, cells_of

_COMPARED = ("fig6", "fig7", "fig8", "fig9")
#: A hill counts if it rises this far above its pass to a higher one, as a share of the highest throughput.
PROMINENCE = 0.05


class Measures:
    def __init__(self, sweeps: dict[str, Sweep]) -> None:
        self._sweeps = sweeps
        self.cells: dict[str, list[Cell]] = {name: cells_of(sweep) for name, sweep in sweeps.items()}

    @cached_property
    def landscapes(self) -> dict[str, Result]:
        """The first seed's result, with its picture, by number of servers."""
        sweep = self._sweeps["fig5"]
        return {values[0]: load_result(sweep.path_of(indices[0])) for values, indices in sweep.combinations()}

    def values(self, study: str) -> Floats:
        """Those of the study's first key."""
        return np.array(next(iter(self._sweeps[study].manifest.vary.values())), dtype=float)

    def curves(self, study: str, method: str = "grid", field: str = "throughput") -> Floats:
        """Means over the seeds: a row for each value of the first key, and a column for each value of the second."""
        means = [cell.mean(field) or 0.0 for cell in self.cells[study] if cell.method == method]
        return np.reshape(means, (len(self.values(study)), -1))

    def everywhere(self, method: str) -> Floats:
        """A method's mean throughput in every setting of Figs. 6 to 9."""
        return np.concatenate([self.curves(study, method).ravel() for study in _COMPARED])

    def runs(self, method: str) -> Floats:
        """The same for each seed on its own."""
        cells = [cell for study in _COMPARED for cell in self.cells[study] if cell.method == method]
        return np.array([throughput for cell in cells for throughput in cell.throughputs])


def grid_of(result: Result) -> tuple[Floats, Floats, Floats]:
    """A result's altitudes, tilts and throughputs."""
    assert result.picture
    landscape = result.picture.landscape
    return (
        np.array(landscape.altitudes_m),
        np.array(landscape.tilts_deg),
        np.array(landscape.served) / result.trace.instances,
    )


def hills(throughput: Floats) -> list[tuple[int, ...]]:
    """The tops of the prominent hills, the highest first."""
    from scipy import ndimage

    neighbours, drop = np.ones((3, 3)), PROMINENCE * throughput.max()
    tops = np.argwhere((throughput == ndimage.maximum_filter(throughput, 3)) & (throughput > drop))
    found: list[tuple[int, ...]] = []
    for top in sorted(map(tuple, tops), key=lambda top: -throughput[top]):
        regions, _ = ndimage.label(throughput > throughput[top] - drop, neighbours)
        own = regions == regions[top]
        if throughput[own].max() == throughput[top] and not any(own[other] for other in found):
            found.append(top)
    return found


def growth(sizes: Floats, seconds: Floats) -> float:
    """The power of the size with which a time grows."""
    return float(np.polyfit(np.log(sizes), np.log(seconds.ravel()), 1)[0])


def ratio(part: Floats, whole: Floats) -> Floats:
    """1 where both are zero."""
    return np.divide(part, whole, out=np.ones(np.shape(part)), where=whole > 0)
