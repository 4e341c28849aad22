"""What a scenario that `init` made from a map assumes, read from its files so that each answer can say it."""

import html
import re
from pathlib import Path

import numpy as np

from raise_cli.config.schema import Config
from raise_cli.errors import quoted
from raise_cli.feedback import caveat, log
from raise_cli.traffic.trace import Trace

#: How a comment in the route file begins, and the file beside the network that has the map's roads, one to a line.
SYNTHETIC, ROADS = "Synthetic demand", "roads.osm"

_HEAD_BYTES = 1 << 16  # `init` writes under 1 kB, which leaves room for edits
_FLOW = re.compile(r"<flow\b[^>]*>")
_RATE = re.compile(r"""period=["']exp\((\d*\.?\d+)\)""")
_NAME = re.compile(r'k="name" v="([^"]*)"')
_NAMED = 3


def remark_on_inputs(config: Config, trace: Trace) -> None:
    if not config.traffic.sumo_config:
        return
    from raise_cli.traffic.sumo.scenario import scenario_files

    files = scenario_files(config.traffic)
    heads = [_head(file) for file in files.get("route-files", [])]
    if any(f"<!-- {SYNTHETIC}" in head for head in heads):
        rates = [_RATE.search(flow) for head in heads for flow in _FLOW.findall(head)]
        caveat(synthetic_words(3600 * sum(float(rate[1]) for rate in rates if rate) if all(rates) else 0))
    for network in files.get("net-file", []):
        if (roads := network.with_name(ROADS)).is_file() and trace.vehicles and not np.ptp(trace.z_m):
            _warn_of_bridges(roads, network)


def synthetic_words(trips_per_hour: float) -> str:
    """A volume of 0 is one that is not known."""
    trips = f"{trips_per_hour:,.0f} random trips an hour" if trips_per_hour else "random trips"
    return f"The traffic is synthetic: {trips}, from no survey."


def _head(path: Path) -> str:
    with path.open("rb") as file:
        return file.read(_HEAD_BYTES).decode(errors="replace")


def _warn_of_bridges(roads: Path, network: Path) -> None:
    with roads.open(encoding="utf-8", errors="replace") as lines:
        ways = [line for line in lines if line.startswith("<way ") and '<tag k="bridge" v="yes"' in line]
    if not ways:
        return
    names = list(dict.fromkeys(quoted(html.unescape(name)) for way in ways for name in _NAME.findall(way)))
    log.warning(
        "%s laid on the ground%s. The buildings below and beside a bridge then block hops that pass over them. Raise "
        "it in %s with netedit, or leave it out with init's --bbox.",
        "1 elevated road was" if len(ways) == 1 else f"{len(ways):,} elevated roads were",
        f", such as {', '.join(names[:_NAMED])}" if len(ways) > 1 and names else "".join(f": {one}" for one in names),
        network.name,
    )
