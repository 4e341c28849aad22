"""The first thing that a user reads: whether a panel helps, by how much, and where to mount it."""

from dataclasses import replace

from raise_cli.report.of_models import whether_panels_pay
from raise_cli.report.page import Section
from raise_cli.report.words import exactly, share, span, with_interval
from raise_cli.stored.base import Gain, Interval, TraceSummary
from raise_cli.stored.result import Designed, MethodResult, Result

Facts = list[tuple[str, str]]

_SURFACES = {
    "ideal": "ideal: every link gets the panel's whole gain",
    "shared": "shared: one phase profile for all links, counted by the predictor",
}
_STOPS = {
    "gap": "stopped at the gap asked for",
    "time-limit": "stopped at the time limit",
    "unresolved": "the last boxes could not be resolved",
}


def verdict(result: Result) -> str:
    """The answer in one line."""
    if not (best := result.best):
        proved, served = any(entry.proved for entry in result.results), _most_served(result).throughput
        if served:
            return "No panel is needed here" + ("" if proved else ", as far as this search can tell")
        return "No placement serves any task" if proved else "The search found no placement that serves any task"
    lead = best.rounded or best
    where = f"at {exactly(lead.altitude_m)} m altitude, tilted {exactly(lead.tilt_deg)}° down"
    if not lead.gain:
        return f"Mount the panel {where}"
    if _within_its_interval(lead.gain):
        return f"A panel may add nothing here: its gain is within its interval. It does best {where}"
    return f"A panel adds {lead.gain.throughput:.3f} tasks per instance. Mount it {where}"


def recommendation(result: Result) -> Section:
    best, trace = result.best, result.trace
    context = [("Surface", _SURFACES[result.surface])]
    if result.physical and result.spectrum_mhz is not None:
        context.append(spectrum_fact(result.spectrum_mhz))
    context += traffic_facts(trace, result.no_interval if _most_served(result).throughput else None)
    if best is None:
        return _no_placement(result, context)
    lead = best.rounded or best
    turnable = best.site or result.options.get("optimize_azimuth")
    facts = [("Site", best.site)] if best.site else []
    if turnable:
        facts.append(("Azimuth", exactly(lead.azimuth_deg, "° clockwise from +y")))
    facts += throughput_facts(lead.throughput, lead.interval, lead.gain)
    facts.append(("Share", f"{share(lead.throughput * trace.instances, trace.task_count)} of all tasks are served"))
    if best.rounded:
        where = f"{exactly(best.altitude_m)} m and {exactly(best.tilt_deg)}°"
        if result.options.get("optimize_azimuth"):
            where += f", facing {exactly(best.azimuth_deg)}°"
        facts.append(("Optimum" if best.proved else "Best found", f"{best.throughput:.3f} tasks at {where}"))
    facts += [*_checks(best), ("Method", _method(result, best))]
    line = caveat(lead.gain, result.without_panel)
    return Section(verdict(result), [line] if line else [], facts + context, lead=_models(result))


def with_remarks(section: Section, warnings: list[str], caveats: list[str]) -> Section:
    """The answer, with what limits it right under its title."""
    remarks = [("Warning", text) for text in warnings] + [("Caveat", text) for text in caveats]
    return replace(section, remarks=list(dict.fromkeys(remarks)))


def throughput_facts(throughput: float, interval: Interval | None, gain: Gain | None) -> Facts:
    """With the throughput of direct links alone, and the difference, if there is a gain."""
    total = "Throughput", with_interval(throughput, interval)
    if not gain:
        return [total]
    paired = f" (paired 95% interval {span(gain.interval)})" if gain.interval else ""
    without = f"{abs(throughput - gain.throughput):.3f} tasks per instance, by direct links"
    return [("Without panel", without), total, ("Panel adds", f"{gain.throughput:.3f}{paired}")]


def spectrum_fact(spectrum_mhz: float) -> tuple[str, str]:
    return "Spectrum", f"{spectrum_mhz:,g} MHz at a full server, since each task has a channel of its own"


def traffic_facts(trace: TraceSummary, no_interval: str | None) -> Facts:
    facts = [("Traffic", f"{trace.task_count:,} tasks in {trace.instances:,} instances")]
    return [*facts, ("No interval", no_interval)] if no_interval else facts


def caveat(gain: Gain | None, without_panel: float | None) -> str:
    """What to know before trusting a panel's throughput. Only the physical model gives a `gain`."""
    if gain and not gain.throughput:
        return "The panel adds nothing at this placement."
    if gain:
        return "On other traffic, the gain may be zero." if _within_its_interval(gain) else ""
    if without_panel is None:
        return ""
    return (
        f"The paper's model takes direct links as blocked. Open ones would serve {without_panel:.3f} tasks with no "
        "panel; see radio.model: physical."
    )


def _within_its_interval(gain: Gain) -> bool:
    return gain.interval is not None and gain.interval[0] <= 0


def _most_served(result: Result) -> MethodResult:
    return max(result.results, key=lambda entry: (entry.throughput, entry.proved, entry.upper_bound is not None))


def _no_placement(result: Result, context: Facts) -> Section:
    entry, lines = _most_served(result), [result.diagnosis or ""]
    if not entry.throughput:
        line = caveat(None, None if result.physical else result.without_panel or None)
        return Section(
            f"{verdict(result)}, so none is recommended",
            [*lines, line] if line else lines,
            context,
            lead=_models(result),
        )
    sites = f"at any of the {len(entry.sites):,} sites" if len(entry.sites) > 1 else "at this site"
    if entry.proved:
        claim = f"nothing {sites}, within the search limits; proved on this traffic"
    elif entry.upper_bound is not None:
        claim = f"at most {entry.upper_bound - entry.throughput:.3f} {sites}; {_STOPS.get(entry.stop, entry.stop)}"
    else:
        claim = f"nothing that {entry.method} could find {sites}; --method exact gives a proof"
    facts = [("Without panel", with_interval(entry.throughput, entry.interval)), ("Panel adds", claim)]
    return Section(verdict(result), lines, facts + context, lead=_models(result))


def _models(result: Result) -> str:
    return whether_panels_pay(result.models, ". To plan for them together, use `raise plan --robust`")


def _checks(best: MethodResult) -> Facts:
    """What else is known of the best placement found."""
    facts = []
    if slack := best.tolerance:
        errors = f"±{slack.altitude_m:g} m and ±{slack.tilt_deg:g}° from there"
        facts.append(("Tolerance", f"{errors}, within the search limits, keep {slack.keeps:.0%} of its throughput"))
    if best.designed:
        facts.append(("Designed", _designed(best.designed)))
    if held := best.holdout:
        added = f", where the panel adds {held.gain.throughput:.3f}" if held.gain else ""
        facts.append(("Held out", f"{with_interval(held.throughput, held.interval)} on {held.source}{added}"))
    return facts


def _designed(designed: Designed) -> str:
    values = designed.shared_throughput, designed.predicted_throughput, designed.ideal_throughput
    real, predicted, ideal = (f"{value - (designed.without_panel or 0):.3f}" for value in values)
    figures = f"{real} with real profiles, against {predicted} predicted and {ideal} ideal"
    return f"{'' if designed.without_panel is None else 'it adds '}{figures}, on {designed.instances:,} instances"


def _method(result: Result, entry: MethodResult) -> str:
    if entry.proved:
        claim = "proved optimal on this traffic" + (" for the predictor" if result.surface == "shared" else "")
    elif entry.upper_bound is not None:
        above = f", {entry.upper_bound / entry.throughput - 1:.2%} more" if entry.throughput else ""
        claim = f"not proved ({_STOPS.get(entry.stop, entry.stop)}): no placement beats {entry.upper_bound:.3f}{above}"
    else:
        claim = "no proof of optimality"
    return f"{entry.method}, {claim}; {entry.evaluations:,} evaluations in {entry.seconds:.2f} s"
