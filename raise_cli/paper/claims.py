"""Each claim of the paper's section V, and the test that it is put to. Our `grid` is the paper's OP."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from raise_cli.paper.measures import PROMINENCE, Measures, grid_of, growth, hills, ratio


class Finding(NamedTuple):
    holds: bool | None  # None for a figure that the defaults were calibrated to
    measured: str


Test = Callable[[Measures], Finding]


class Claim(NamedTuple):
    figure: str
    statement: str
    criterion: str
    test: Test


CLAIMS: list[Claim] = []
_PAPERS_METHODS = ("grid", "hill-climb", "ga", "greedy", "sumrate")
_TIE = 0.995  # two throughputs within half a percent count as equal


def _claim(figure: str, statement: str, criterion: str) -> Callable[[Test], Test]:
    def register(test: Test) -> Test:
        CLAIMS.append(Claim(figure, statement, criterion, test))
        return test

    return register


@_claim("5", "The landscape has one peak.", f"no second hill rises {PROMINENCE:.0%} of the peak above its pass")
def _one_peak(measures: Measures) -> Finding:
    counts, words = [], []
    for servers, result in measures.landscapes.items():
        altitudes, _, throughput = grid_of(result)
        tops = hills(throughput)
        counts.append(len(tops))
        words.append(
            f"{servers} servers: " + ", ".join(f"{throughput[top]:.2f} at {altitudes[top[0]]:g} m" for top in tops)
        )
    return Finding(set(counts) == {1}, "; ".join(words))


@_claim("5", "Throughput first rises with altitude, then falls.", "both ends of the range lie below the peak")
def _rises_then_falls(measures: Measures) -> Finding:
    ridges = [grid_of(result)[2].max(axis=1) for result in measures.landscapes.values()]
    ends = max(max(ridge[0], ridge[-1]) / (ridge.max() or 1) for ridge in ridges)
    return Finding(bool(0 <= ends < 1 and ridges[0].any()), f"the ends reach {ends:.0%} of the peak")


@_claim("5", "The higher the panel, the steeper its best tilt.", "correlation above 0.9")
def _steeper(measures: Measures) -> Finding:
    least = 1.0
    for altitudes, tilts, throughput in map(grid_of, measures.landscapes.values()):
        live = throughput.any(axis=1)
        best = tilts[throughput.argmax(axis=1)][live]
        least = min(least, np.corrcoef(altitudes[live], best)[0, 1] if len(set(best)) > 1 else 0.0)
    return Finding(bool(least > 0.9), f"correlation {least:.2f}")


@_claim(
    "5", "The best altitude is 55 m with 4 servers and 62 m with 6.", "none: the transmit power was fitted to these"
)
def _altitudes(measures: Measures) -> Finding:
    four, six = measures.curves("fig5", field="altitude_m").ravel()
    return Finding(None, f"{four:.1f} m and {six:.1f} m")


@_claim("5", "More servers call for a higher panel.", "higher with 6 than with 4; not independent of the fit")
def _higher(measures: Measures) -> Finding:
    four, six = measures.curves("fig5", field="altitude_m").ravel()
    return Finding(bool(six > four), f"{six - four:+.1f} m")


@_claim("6–9", "Hill climbing matches the grid in every setting.", f"at least {_TIE:.1%} of the grid in every run")
def _hill_climbing_matches(measures: Measures) -> Finding:
    shares = ratio(measures.runs("hill-climb"), measures.runs("grid"))
    return Finding(
        bool(shares.min() >= _TIE), f"in {(shares >= _TIE).sum()} of {len(shares)} runs; the worst {shares.min():.1%}"
    )


@_claim(
    "6–9", "No benchmark beats the proposed methods.", f"the better of grid and hill climbing has {_TIE:.1%} of each"
)
def _outperforms(measures: Measures) -> Finding:
    ours = np.maximum(measures.everywhere("grid"), measures.everywhere("hill-climb"))
    shares = {name: ratio(measures.everywhere(name), ours) for name in ("ga", "greedy", "sumrate")}
    measured = ", ".join(f"{name} {share.min():.1%} to {share.max():.1%}" for name, share in shares.items())
    return Finding(all(share.max() * _TIE <= 1 for share in shares.values()), measured)


@_claim("6–9", "Placing for sum rate does worst.", "lowest of the five methods in every setting")
def _sumrate_worst(measures: Measures) -> Finding:
    others = np.min([measures.everywhere(name) for name in _PAPERS_METHODS[:-1]], axis=0)
    lowest = measures.everywhere("sumrate") <= others
    return Finding(bool(lowest.all()), f"in {lowest.sum()} of {len(lowest)} settings")


def _never_falls(study: str, unit: str) -> Test:
    def test(measures: Measures) -> Finding:
        curves, values = measures.curves(study), measures.values(study)
        falls = [
            f"{values[at]:g} to {values[at + 1]:g}" for at in np.flatnonzero((np.diff(curves, axis=0) < 0).any(axis=1))
        ]
        measured = f"{curves[0].mean():.2f} to {curves[-1].mean():.2f} over {values[0]:g} to {values[-1]:g} {unit}"
        rises = bool((curves[-1] > curves[0]).all())
        return Finding(rises and not falls, measured + (f"; falls from {' and '.join(falls)}" if falls else ""))

    return test


_claim("6", "Throughput rises with the number of servers.", "no curve falls at any step")(
    _never_falls("fig6", "servers")
)


@_claim("6", "With 6 servers, greedy offloading falls behind.", f"below {_TIE:.1%} of the grid at every rate")
def _greedy_behind(measures: Measures) -> Finding:
    shares = ratio(measures.curves("fig6", "greedy"), measures.curves("fig6"))[-1]
    return Finding(bool(shares.max() < _TIE), f"{shares.min():.1%} to {shares.max():.1%} of the grid")


_claim("7", "Throughput rises with capacity.", "no curve falls at any step")(_never_falls("fig7", "tasks"))


@_claim(
    "7", "Optimal assignment matters most when capacity is small.", "greedy loses more at the least than at the most"
)
def _greedy_catches_up(measures: Measures) -> Finding:
    losses = 1 - ratio(measures.curves("fig7", "greedy"), measures.curves("fig7")).mean(axis=1)
    return Finding(bool(losses[0] > losses[-1]), f"it loses {losses[0]:.1%}, then {losses[-1]:.1%}")


@_claim(
    "8", "The lead over the benchmarks grows in dense traffic.", "a larger lead over greedy and sumrate at the top rate"
)
def _dense(measures: Measures) -> Finding:
    leads = {
        name: (measures.curves("fig8") - measures.curves("fig8", name)).mean(axis=1) for name in ("greedy", "sumrate")
    }
    measured = ", ".join(f"over {name} {lead[0]:.2f} to {lead[-1]:.2f}" for name, lead in leads.items())
    return Finding(all(lead[-1] > lead[0] for lead in leads.values()), measured)


@_claim("9", "Throughput rises with computing capability, then levels off.", "never falls; the last step adds under 5%")
def _levels_off(measures: Measures) -> Finding:
    rising, curve = _never_falls("fig9", "TFLOPS")(measures), measures.curves("fig9")
    last = float(ratio(curve[-1], curve[-2]).max()) - 1
    return Finding(bool(rising.holds and last < 0.05), f"{rising.measured}; the last step adds {last:.1%}")


def _powers(measures: Measures, method: str) -> tuple[float, float]:
    """How a method's time grows with the instances, and with the feasible set."""
    by_instances = growth(measures.values("fig10a"), measures.curves("fig10a", method, "seconds"))
    points = measures.curves("fig10b", field="evaluations").ravel()
    return by_instances, growth(points, measures.curves("fig10b", method, "seconds"))


@_claim("10", "The grid's time is linear in the instances and in the feasible set.", "both powers from 0.75 to 1.25")
def _linear(measures: Measures) -> Finding:
    powers = _powers(measures, "grid")
    return Finding(all(0.75 <= power <= 1.25 for power in powers), "powers {:.2f} and {:.2f}".format(*powers))


@_claim("10", "The heuristics scale better with the feasible set.", "their power is under half the grid's")
def _scalable(measures: Measures) -> Finding:
    powers = {name: _powers(measures, name)[1] for name in ("grid", "hill-climb", "ga")}
    holds = max(powers["hill-climb"], powers["ga"]) < powers["grid"] / 2
    return Finding(holds, ", ".join(f"{name} {power:.2f}" for name, power in powers.items()))


def _least(field: str, form: str) -> Test:
    def test(measures: Measures) -> Finding:
        costs = {name: measures.curves("fig10a", name, field).ravel() for name in _PAPERS_METHODS}
        holds = all((costs["hill-climb"] <= cost).all() for cost in costs.values())
        measured = ", ".join(f"{name} {form.format(costs[name][-1])}" for name in _PAPERS_METHODS[:3])
        return Finding(holds, f"{measured} at {measures.values('fig10a')[-1]:g} instances")

    return test


_claim("10", "Hill climbing has the shortest running time.", "at every number of instances")(
    _least("seconds", "{:.2f} s")
)
_claim("10", "The same, counted in evaluations.", "at every number of instances")(_least("evaluations", "{:,.0f}"))
