"""Running the bundled studies for both roads."""

from dataclasses import replace
from pathlib import Path

from raise_cli.config.load import Override
from raise_cli.errors import RaiseError
from raise_cli.feedback import log
from raise_cli.io.files import bundled
from raise_cli.sweep.folder import Sweep, claimed
from raise_cli.sweep.pools import Pool
from raise_cli.sweep.run import run_schedule
from raise_cli.sweep.schedule import Schedule, make_schedule, read_study

ROADS = ("urban", "highway")
STUDIES = ("fig5", "fig6", "fig7", "fig8", "fig9", "fig10a", "fig10b")
_QUICK_SHARE = 5  # a quick run has a fifth of the instances


def schedules_for(quick: bool, overrides: list[Override]) -> dict[tuple[str, str], Schedule]:
    """By road and study. A quick schedule has one seed, fewer instances, and every other value of its first key."""
    schedules = {}
    for road in ROADS:
        for name in STUDIES:
            study = read_study(bundled(f"configs/studies/{name}.yaml"))
            study = replace(study, config=str(bundled(f"configs/{road}.yaml")))
            if quick:
                first = next(iter(study.vary.values()))
                values = first.value
                if len(values) >= 5:
                    values = sorted({*values[::2], values[-1]}, key=values.index)
                if first.key == "traffic.instances":
                    values = [int(value) // _QUICK_SHARE for value in values]
                study.vary[first.key], study.seeds = first._replace(value=values), 1
                study.overrides.append(Override("traffic.instances", 500 // _QUICK_SHARE, "--quick"))
            study.overrides += overrides
            schedules[road, name] = make_schedule(study)
    return schedules


def run_studies(schedules: dict[tuple[str, str], Schedule], folder: Path, pool: Pool) -> dict[str, dict[str, Sweep]]:
    """Run or resume each schedule in a sweep folder of its own. Returns the sweeps by road and study."""
    sweeps: dict[str, dict[str, Sweep]] = {road: {} for road in ROADS}
    for number, ((road, name), schedule) in enumerate(schedules.items(), 1):
        log.info("Study %d of %d: %s, %s, %d points.", number, len(schedules), name, road, len(schedule.points))
        with claimed(folder / f"{name}-{road}", schedule) as sweep:
            run_schedule(schedule, sweep, pool, f"{name}, {road}")
        if sweep.failures:
            raise RaiseError(
                f"{len(sweep.failures)} points of {sweep.folder} failed, so the claims cannot be judged. "
                f"Run the command again once this is put right: {next(iter(sweep.failures.values()))}"
            )
        sweeps[road][name] = sweep
    return sweeps
