from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from raise_cli.cli import options
from raise_cli.errors import InputError

if TYPE_CHECKING:
    from raise_cli.stored.result import Result


def phases(
    config: options.ConfigFile = None,
    settings: options.Settings = None,
    trace: options.TraceFile = None,
    altitude: options.Altitude = None,
    tilt: options.Tilt = None,
    azimuth: options.Azimuth = None,
    site: options.SiteName = None,
    result: Annotated[
        Path | None,
        Option(metavar="FILE", help="Take the placement, and without --config the settings, from a result."),
    ] = None,
    bits: Annotated[int | None, Option(min=1, max=16, metavar="B", help="Round the phases to this many bits.")] = None,
    sample: Annotated[int | None, Option(min=1, metavar="N", help="Use N evenly spaced instances, not all.")] = None,
    instance: Annotated[int | None, Option(min=0, metavar="N", help="Use this instance only, counted from 0.")] = None,
    out: Annotated[Path | None, Option(metavar="FILE", help="Save the instance's profile as .npz.")] = None,
    figure: Annotated[
        Path | None, Option(metavar="FILE", help="Draw it and its footprint: .png, .svg or .pdf.")
    ] = None,
    allow_truncated: options.AllowTruncated = False,
    threads: options.Threads = None,
    as_json: options.AsJson = False,
) -> None:
    """Design real phase profiles, and count what they serve."""
    from raise_cli.config.document import Document
    from raise_cli.config.load import build_config, read_config
    from raise_cli.report.figures import check_figure, save_figure
    from raise_cli.stored.result import load_result

    if instance is None and (out or figure):
        raise InputError("--out and --figure show one instance's profile. Add --instance N.")
    if instance is not None and sample:
        raise InputError("--instance and --sample are both given. Keep one.")
    if figure:
        check_figure(figure)
    base = read_config(config)
    if result:
        saved = load_result(result)
        base = base if config else Document(str(result), saved.config)
        altitude, tilt, azimuth, site = _filled_in(saved, result, altitude, tilt, azimuth, site)
    if altitude is None or tilt is None:
        raise InputError("No placement is given. Pass --altitude and --tilt, or --result FILE.")
    resolved = build_config(base, options.overrides_from(settings, trace, allow_truncated))
    options.check_outputs(config, resolved, out, figure, also_read=result)

    from raise_cli.jobs.phases import Phasing
    from raise_cli.report.of_phases import phases_section, profile_chart

    phasing = Phasing(resolved, altitude, tilt, azimuth, site, bits, threads)
    summary = phasing.summary(instance, sample)
    if instance is not None and out:
        phasing.profile(instance).save(out)
    if instance is not None and figure:
        save_figure(profile_chart(phasing.profile(instance), phasing.footprint(instance)), figure)
    options.show(as_json, lambda: summary.model_dump(mode="json"), lambda: [phases_section(summary)])


def _filled_in(
    saved: "Result", path: Path, altitude: float | None, tilt: float | None, azimuth: float | None, site: str | None
) -> tuple[float | None, float | None, float | None, str | None]:
    if not (best := saved.best):
        raise InputError(f"{path} recommends no placement. Pass --altitude and --tilt with --config.")
    if site not in (None, best.site):
        raise InputError(f"{path} has its best placement at another site. Drop --site, or give the placement by flags.")
    return (
        best.altitude_m if altitude is None else altitude,
        best.tilt_deg if tilt is None else tilt,
        best.azimuth_deg if azimuth is None else azimuth,
        best.site,
    )
