"""Colours from the Okabe-Ito palette. Each has a marker and a dash of its own, so that figures read in grey too."""

from typing import Any

from matplotlib.patheffects import AbstractPathEffect, withStroke

from raise_cli.errors import printable
from raise_cli.placement.methods.registry import NAMES

THROUGHPUT = "Throughput (tasks per instance)"
BOUND: dict[str, Any] = {"color": "#6e7781", "linewidth": 2.5, "alpha": 0.45}

_STYLES: list[dict[str, Any]] = [
    {"color": "#000000", "marker": "*", "linestyle": "-"},
    {"color": "#0072b2", "marker": "s", "linestyle": "--"},
    {"color": "#d55e00", "marker": "^", "linestyle": "-."},
    {"color": "#009e73", "marker": "v", "linestyle": ":"},
    {"color": "#cc79a7", "marker": "D", "linestyle": (0, (5, 1))},
    {"color": "#e69f00", "marker": "o", "linestyle": (0, (3, 1, 1, 1, 1, 1))},
    {"color": "#56b4e9", "marker": "P", "linestyle": "-"},
    {"color": "#999999", "marker": "X", "linestyle": (0, (1, 1))},
]


def style(index: int) -> dict[str, Any]:
    return _STYLES[index % len(_STYLES)]


def method_style(method: str) -> dict[str, Any]:
    return style(NAMES.index(method) if method in NAMES else 0)


def halo(width_pt: float, alpha: float | None = None) -> list[AbstractPathEffect]:
    """A white edge, which sets a line or a text off from what is under it."""
    return [withStroke(linewidth=width_pt, foreground="white", alpha=alpha)]


def label(text: str, limit: int = 28) -> str:
    """A user's text, short enough for a figure."""
    text = printable(text)
    return text if len(text) <= limit else f"…{text[-limit:]}"
