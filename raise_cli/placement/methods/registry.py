"""The methods by name. Each is imported when it is used."""

import difflib
from collections.abc import Callable, Iterable
from importlib import import_module
from typing import TYPE_CHECKING

from raise_cli.errors import InputError, quoted

if TYPE_CHECKING:
    from raise_cli.placement.methods.problem import Outcome, Problem

_METHODS = {
    "exact": ("exact", "exact"),
    "grid": ("grid", "grid"),
    "hill-climb": ("hill_climb", "hill_climb"),
    "ga": ("genetic", "genetic"),
    "greedy": ("grid", "greedy"),
    "sumrate": ("grid", "sumrate"),
}
NAMES = tuple(_METHODS)
#: The methods that visit every grid point.
ON_GRID = tuple(name for name, (module, _) in _METHODS.items() if module == "grid")


def method_names(chosen: str | Iterable[str]) -> list[str]:
    """Checked names, without repeats and with "all" spelled out. None at all means exact."""
    names: list[str] = []
    for text in [chosen] if isinstance(chosen, str) else chosen:
        for name in text.lower().replace(" ", "").split(","):
            if name not in (*NAMES, "all"):
                nearest = difflib.get_close_matches(name, NAMES, 1, 0)[0]
                raise InputError(
                    f'Unknown method {quoted(name)}. Did you mean "{nearest}"? Choose from {", ".join(NAMES)} or all.'
                )
            names += NAMES if name == "all" else [name]
    return list(dict.fromkeys(names)) or ["exact"]


def method(name: str) -> Callable[["Problem"], "Outcome"]:
    module, function = _METHODS[name]
    return getattr(import_module(f"raise_cli.placement.methods.{module}"), function)
