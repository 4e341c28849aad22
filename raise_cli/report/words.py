"""Numbers and names as reports show them."""

import unicodedata

from raise_cli.errors import printable
from raise_cli.stored.base import Interval

FATE_NAMES = {
    "served": "Served",
    "weak_signal": "Weak signal",
    "blockage": "Blockage",
    "buildings": "Buildings",
    "vehicles": "Other vehicles",
    "reflected": "Served through a panel",
    "full_servers": "Full servers",
    "shared_surface": "Shared surface",
}
_UNITS = {
    "_per_s": "1/s",
    "_mps2": "m/s²",
    "_kmh": "km/h",
    "_ghz": "GHz",
    "_mhz": "MHz",
    "_dbm": "dBm",
    "_deg": "°",
    "_db": "dB",
    "_m": "m",
    "_s": "s",
}
_KEY_NAMES = {
    "servers.count": "Number of servers",
    "servers.capacity": "Capacity (tasks per server)",
    "servers.tflops_per_task": "Computing capability (TFLOPS per task)",
    "traffic.arrival_rate_per_s": "Arrival rate (vehicles/s)",
    "simulation.load": "Load",
    "traffic.instances": "Instances",
}


def exactly(value: float | None, unit: str = "") -> str:
    """Every digit of a placement, so that typing it back gives the same throughput."""
    return "" if value is None else repr(float(value) + 0.0).removesuffix(".0") + unit


def rounded(value: float | None, decimals: int = 3) -> str:
    return "" if value is None else f"{value:.{decimals}f}"


def span(interval: Interval | None) -> str:
    return f"{interval[0]:.2f} to {interval[1]:.2f}" if interval else ""


def with_interval(throughput: float, interval: Interval | None) -> str:
    return f"{throughput:.3f} tasks per instance" + (f" (95% interval {span(interval)})" if interval else "")


def share(part: float, whole: float) -> str:
    return f"{part / whole:.1%}" if whole else ""


def percent(*shares: float | None) -> str:
    """A share, or the ends of an interval."""
    return " to ".join(f"{share:.1%}" for share in shares if share is not None)


def address(*streets: str | None) -> str:
    """A street, or those of a corner. The invisible marks of right-to-left scripts are dropped."""
    text = " / ".join(filter(None, streets))
    return printable("".join(letter for letter in text if unicodedata.category(letter) != "Cf"))


def axis_label(key: str) -> str:
    """A setting's name, with its unit."""
    if key in _KEY_NAMES:
        return _KEY_NAMES[key]
    ending = next((ending for ending in _UNITS if key.endswith(ending)), "")
    name = key.removesuffix(ending).replace(".", " ").replace("_", " ").capitalize().replace("Ris ", "RIS ")
    return f"{name} ({_UNITS[ending]})" if ending else name
