"""What designed phase profiles serve."""

from raise_cli.jobs.phases import Footprint, PhaseSummary, Profile
from raise_cli.report.of_result import drawing
from raise_cli.report.page import Chart, Section, Table
from raise_cli.report.words import exactly, rounded, share


def phases_section(summary: PhaseSummary) -> Section:
    kind = f"{summary.bits}-bit" if summary.bits else "continuous"
    title = (
        f"The panel at {exactly(summary.altitude_m)} m altitude, tilted {exactly(summary.tilt_deg)}° down, "
        f"with {kind} phases, in {summary.instances:,} instance{'s' if summary.instances > 1 else ''}"
    )
    surfaces = {
        "Ideal: the whole gain for every link": summary.ideal_throughput,
        "Shared: one designed profile": summary.shared_throughput,
        "Shared: as predicted": summary.predicted_throughput,
    }
    if summary.without_panel is not None:
        surfaces["None: direct links alone"] = summary.without_panel
    rows = [[name, rounded(value), share(value, summary.ideal_throughput) or "–"] for name, value in surfaces.items()]
    return Section(title, tables=[Table(["Surface", "Tasks per instance", "Of the ideal"], rows)])


def profile_chart(profile: Profile, footprint: Footprint) -> Chart:
    caption = "A phase profile, the gain that it gives each link, and its footprint on the road."
    return Chart("profile", caption, drawing("profile", "profile_and_footprint", profile, footprint))
