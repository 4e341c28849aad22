"""The landscape against its baselines, and exact against the grid."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.baselines import Vectorised
from benchmarks.measure import RAISE, THREADS, Row, in_turns, peak_mb, roads, searcher, seconds, view_of
from raise_cli import load_config, load_traffic
from raise_cli.placement.engine.evaluator import Evaluator

LP_SAMPLE = 4


def rows(folder: Path) -> Iterator[Row]:
    config, axis = load_config("urban.yaml"), np.arange(91.0)
    view = view_of(config, load_traffic(config))
    landscape, baseline = Evaluator(view).landscape(axis, axis, 0), Vectorised(view)
    two_s, one_s = in_turns([searcher("grid", config, threads=threads) for threads in (THREADS, 1)], 31)
    yield Row("Full 91 × 91 landscape", f"{1000 * two_s:.0f} ms")

    sample, found = np.random.default_rng(0).integers(0, 91, (LP_SAMPLE, 2)), []
    lp_s = seconds(lambda: found.extend(baseline.served_by_lp(*point) for point in sample)) * 91**2 / LP_SAMPLE
    assert found == landscape[tuple(sample.T)].tolist()
    measure = f"Against one LP per instance per placement ({LP_SAMPLE} placements timed, then scaled)"
    yield Row(measure, f"{lp_s / two_s:,.0f} times faster ({lp_s:,.0f} s)", "10,000", lp_s / two_s >= 10_000)

    found.clear()
    numpy_s = seconds(lambda: found.extend(baseline.served(altitude, axis) for altitude in axis[::3])) * 91 / 31
    assert found == landscape[::3].tolist()
    result = f"{numpy_s / two_s:.0f} times faster ({numpy_s:.1f} s)"
    yield Row(
        "Against vectorised NumPy and csgraph (a third timed, on one thread)", result, "50", numpy_s / two_s >= 50
    )
    yield Row("Two threads against one", f"{one_s / two_s:.2f} times faster", "1.7", one_s / two_s >= 1.7)
    two_s, one_s = in_turns([searcher("exact", config, threads=threads) for threads in (THREADS, 1)], 15)
    yield Row("The same for exact, whose last rounds are too short to share", f"{one_s / two_s:.2f} times faster")

    for name, road in roads().items():
        jobs = [searcher("exact", road), searcher("grid", road)]
        (exact_s, grid_s), (exact, grid) = in_turns(jobs, 9), (job() for job in jobs)
        result = f"{exact.served / 500:.3f} in {1000 * exact_s:.0f} ms; "
        result += f"grid {grid.served / 500:.3f} in {1000 * grid_s:.0f} ms"
        met = exact.stop == "proved" and exact.served >= grid.served and exact_s <= grid_s
        yield Row(f"exact, {name}", result, "proved, no worse, no slower", met)

    shared_s, ideal_s = in_turns([searcher("grid", config, shared=shared) for shared in (True, False)], 7)
    result = f"{shared_s / ideal_s:.1f} times ({shared_s:.2f} s)"
    yield Row("A shared surface's grid against the ideal one", result, "20", shared_s <= 20 * ideal_s)

    memory = peak_mb(*RAISE, "place", "--method", "grid")
    yield Row("Peak memory of `place --method grid`", f"{memory:.0f} MB", "500 MB", memory < 500)
