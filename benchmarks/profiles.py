"""Designed phase profiles against simpler ones, and against the predictor."""

import time
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np

from benchmarks.measure import LONG, RAISE, Row, peak_mb, view_of
from raise_cli import load_config, load_traffic, place
from raise_cli.arrays import Floats
from raise_cli.model.phases import ElementGrid, Phasors, array_gains, summed_profile
from raise_cli.model.placement import Placement
from raise_cli.placement.designs import Design
from raise_cli.placement.engine.evaluator import Evaluator
from raise_cli.placement.methods.profile import design_profile


def strips(steering: Phasors, needs: Floats, bits: int | None) -> Phasors:
    """Each link gets a strip of the panel, as large as the amplitude that it needs."""
    ends = np.append(0, np.cumsum(np.sqrt(needs)) / np.sqrt(needs).sum() * steering.shape[1]).round().astype(int)
    return np.concatenate([link[start:end].conj() for link, (start, end) in zip(steering, pairwise(ends), strict=True)])


RIVALS = {
    "summed profiles": lambda steering, needs, bits: summed_profile(steering, needs),
    "strips": strips,
    "random phases": lambda steering, needs, bits: np.exp(
        2j * np.pi * np.random.default_rng(0).random(steering.shape[1])
    ),
}


def equal_weight_sets(evaluator: Evaluator, placement: Placement, links: int, count: int) -> list[Phasors]:
    """The first links served in each of the first instances that serve enough."""
    view, seats = evaluator.view, evaluator.assigned(placement).seats
    panel, antennas_m = ElementGrid(view, placement), view.demand.antennas_m
    groups = [start + np.flatnonzero(seats[start:end] >= 0)[:links] for start, end in pairwise(view.demand.first_task)]
    chosen = [group for group in groups if len(group) == links][:count]
    return [
        np.array([panel.steering(antennas_m[one], view.servers_m[seats[one]]) for one in group]) for group in chosen
    ]


def best_for_two(steering: Phasors) -> float:
    """A bound on the lesser of two array gains: their mean amplitude is at most the mean of |a + e^iφ b| / 2."""
    return (
        max(abs(steering[0] + np.exp(1j * turn) * steering[1]).mean() / 2 for turn in np.arange(0, 2 * np.pi, 0.1)) ** 2
    )


def rows(folder: Path) -> Iterator[Row]:
    config, everything = load_config("urban.yaml"), np.arange(500)
    evaluator = Evaluator(view_of(config, load_traffic(config)))
    found = {
        surface: place(config, surface=surface, design_instances=1, picture=False).best
        for surface in ("ideal", "shared")
    }
    placements = {surface: Placement(best.altitude_m, best.tilt_deg, 0) for surface, best in found.items()}
    ideal = placements["ideal"]

    one = equal_weight_sets(evaluator, ideal, 1, 20)
    losses = [
        -np.mean([10 * np.log10(array_gains(link, design_profile(link, np.ones(1), bits))) for link in one])
        for bits in (None, 1, 2, 3)
    ]
    met = bool(np.allclose(losses, [0, 3.92, 0.91, 0.22], atol=0.02))
    yield Row(
        "One link's loss: unrounded, 1, 2, 3 bits",
        ", ".join(f"{abs(loss):.2f}" for loss in losses) + " dB",
        "0, 3.92, 0.91, 0.22",
        met,
    )
    for links, trial_db in ((2, -3.7), (4, -6.9), (6, -8.6)):
        sets = equal_weight_sets(evaluator, ideal, links, 100)
        gains_db = 10 * np.log10(
            [array_gains(steering, design_profile(steering, np.ones(links))).min() for steering in sets]
        )
        result = f"mean {gains_db.mean():.2f} dB, worst {gains_db.min():.2f} dB"
        if links == 2:
            bounds_db = 10 * np.log10([best_for_two(steering) for steering in sets])
            result += f"; no profile beats a mean of {bounds_db.mean():.2f} dB"
        yield Row(
            f"Least gain of {links} equal links, {len(sets)} sets",
            result,
            f"mean {trial_db - 0.2:.1f} dB",
            gains_db.mean() >= trial_db - 0.2,
        )
    if not LONG:
        return

    for surface, placement in placements.items():
        where = f"the best {surface} placement, {placement.altitude_m:g} m and {placement.tilt_deg:g}°"
        summary, served = Design(evaluator, placement).count(everything)
        error = summary.predicted_throughput / summary.shared_throughput - 1
        result = f"ideal {summary.ideal_throughput:.3f}, designed {summary.shared_throughput:.3f}, "
        yield Row(
            f"Throughput at {where}",
            f"{result}predicted {summary.predicted_throughput:.3f} ({error:+.1%})",
            "within 5%",
            abs(error) <= 0.05,
        )
        rivals = {"designed": (served := served[::5])} | {
            name: Design(evaluator, placement, designer=rival).count(everything[::5])[1]
            for name, rival in RIVALS.items()
        }
        result = ", ".join(f"{name} {counts.mean():.3f}" for name, counts in rivals.items())
        yield Row(
            "Simpler profiles there, in every fifth instance",
            result,
            "never more, in any instance",
            all((counts <= served).all() for counts in rivals.values()),
        )

    started = time.perf_counter()
    memory = peak_mb(*RAISE, "phases", "--altitude", ideal.altitude_m, "--tilt", ideal.tilt_deg)
    taken_s = time.perf_counter() - started
    yield Row(
        "`raise phases` on 500 instances, 200 × 200 elements",
        f"{taken_s:.0f} s, {memory:.0f} MB",
        "about 60 s, 1 GB",
        taken_s < 75 and memory < 1024,
    )
