"""File names fit to be stored and shared: they survive a move, and show no home or install folder."""

import os
import re
from pathlib import Path

from raise_cli.io.files import bundled, real

#: Begins the name of a file that comes with the package.
BUNDLED = "bundled:"


def portable(path: Path, folder: Path) -> str:
    """The name that a file in `folder` has for `path`: a relative one, if the two are likely to move together."""
    path, folder, home = real(path.parent) / path.name, real(folder), real(_home())
    if path.is_relative_to(real(bundled("sumo_networks"))):
        return BUNDLED + path.relative_to(real(bundled(""))).as_posix()
    shared = next((parent for parent in path.parents if folder.is_relative_to(parent)), None)
    # Two folders that meet only at home are one project only for someone who works there.
    together = shared == home and home in (folder, Path.cwd())
    if path.is_relative_to(home) and not together and (not shared or home.is_relative_to(shared)):
        return f"~/{path.relative_to(home).as_posix()}"
    if not shared or shared == shared.parent != folder:
        return str(path)
    return Path(os.path.relpath(path, folder)).as_posix()


def discreet(text: str) -> str:
    """The text with its paths shortened to begin at the working folder, the bundled files or ~."""
    networks = [(bundled(name), f"{BUNDLED}sumo_networks/") for name in ("sumo_networks", "configs/../sumo_networks")]
    for folder, short in (*networks, (Path.cwd(), ""), (_home(), "~/"), (real(_home()), "~/")):
        if folder.is_absolute() and folder != folder.parent and (short or not _home().parent.is_relative_to(folder)):
            text = re.sub(rf"(?<![\w.~/-]){re.escape(f'{folder}{os.sep}')}", short, text)
    return text


def _home() -> Path:
    return Path(os.path.expanduser("~"))  # noqa: PTH111 (Path.home fails for a user without one)
