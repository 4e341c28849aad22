from pathlib import Path
from typing import Annotated

from typer import Option

from raise_cli.cli import options


def gen_traffic(
    out: Annotated[Path, Option(metavar="FILE", help="Ends in .csv, .csv.gz, .parquet, .xml (SUMO FCD) or .xml.gz.")],
    config: options.ConfigFile = None,
    settings: options.Settings = None,
    trace: options.TraceFile = None,
    allow_truncated: options.AllowTruncated = False,
    as_json: options.AsJson = False,
) -> None:
    """Simulate traffic with SUMO, or convert a trace, and save it."""
    from raise_cli.report.page import Section
    from raise_cli.report.plain import print_sections
    from raise_cli.traffic.source import load_traffic
    from raise_cli.traffic.trace import counts
    from raise_cli.traffic.write import write_trace, writer_for

    resolved = options.config_from(config, settings, trace, allow_truncated)
    options.check_outputs(config, resolved, out)
    writer_for(out)
    traffic = load_traffic(resolved)
    write_trace(traffic, out)

    sizes, rate = counts(traffic), traffic.arrival_rate_per_s
    speeds = [round(3.6 * float(end(traffic.speed_mps)), 2) for end in (min, max)] if traffic.vehicles else None
    if as_json:
        options.print_json(
            {
                "out": str(out),
                "instances": traffic.instances,
                "vehicles": traffic.vehicles,
                "sha256": traffic.sha256,
                "vehicles_per_instance": float(sizes.mean()),
                "speed_range_kmh": speeds,
                "arrival_rate_per_s": rate,
            }
        )
        return
    facts = [
        ("Instances", f"{traffic.instances:,}, from {traffic.time_s[0]:.10g} s to {traffic.time_s[-1]:.10g} s"),
        ("Vehicles", f"{sizes.mean():.2f} per instance, from {sizes.min()} to {sizes.max()}"),
    ]
    if speeds:
        facts.append(("Speed", "{:.1f} to {:.1f} km/h".format(*speeds)))
    if rate is not None:
        facts.append(
            ("Arrival rate", f"{rate:.3f} vehicles a second, of {resolved.traffic.arrival_rate_per_s:g} asked for")
        )
    print_sections([Section(f"Wrote {out}", facts=facts)])
