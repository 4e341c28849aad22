"""From a config file and overrides to a Config."""

import copy
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from raise_cli.config.document import Document, parse, read_document
from raise_cli.config.plan import LAMPS
from raise_cli.config.schema import Config
from raise_cli.config.validation import unknown_key, validate
from raise_cli.errors import InputError, quoted
from raise_cli.io.files import bundled
from raise_cli.io.names import BUNDLED

#: The settings that name a file.
FILE_KEYS = (
    *(("traffic", "trace"), ("traffic", "sumo_config"), ("buildings", "file"), ("area", "map")),
    *(("plan", "server_sites"), ("plan", "panel_sites"), ("plan", "keep_out")),
)


class Override(NamedTuple):
    """One setting given outside the config file, and how to name its source in a message."""

    key: str
    value: Any
    origin: str


def load_config(path: str | os.PathLike[str] | None = None, overrides: Mapping[str, Any] | None = None) -> Config:
    """Read and check the settings.

    Args:
        path: A YAML file, or None for the defaults. A bare name such as "urban.yaml" that is not in the working folder
            means the bundled config.
        overrides: Values by dotted key, such as {"servers.count": 6}. A key's name ends in its unit.
    """
    changes = [Override(key, value, "overrides") for key, value in (overrides or {}).items()]
    return build_config(read_config(path), changes)


def locate(path: str | os.PathLike[str], folder: str = "configs") -> Path:
    """The user's file, or else the bundled one of that bare name."""
    shipped = bundled(folder) / Path(path).name
    bare = os.fspath(path) == shipped.name
    return shipped if bare and not Path(path).exists() and shipped.is_file() else Path(path).expanduser()


def read_config(path: str | os.PathLike[str] | None) -> Document:
    """A config file's values, not yet validated, with its file names made absolute."""
    if path is None:
        return Document("defaults", {})
    file = locate(path)
    document = read_document(file)
    values = document.values
    for section in values.keys() & Config.model_fields.keys():
        if values[section] is None:
            values[section] = {}
    for section, name in FILE_KEYS:
        if isinstance(values.get(section), dict) and isinstance(values[section].get(name), str):
            values[section][name] = beside(file, values[section][name])
    return document


def beside(file: Path, name: str) -> str:
    """The absolute path for a name written in `file`, perhaps with the backslashes of Windows."""
    if name == LAMPS:
        return name
    if name.startswith(BUNDLED):
        return str(bundled(name.removeprefix(BUNDLED)))
    spellings = (os.path.expanduser(text) for text in (name, name.replace("\\", "/")))  # noqa: PTH111 (never fails)
    written, with_slashes = (file.absolute().parent / text for text in spellings)
    return str(written if os.path.exists(written) else with_slashes)  # noqa: PTH110 (never fails)


def named_files(settings: Mapping[str, Any]) -> dict[tuple[str, str], Path]:
    """The files that a dumped config names, by section and key."""
    values = {key: settings[key[0]].get(key[1]) for key in FILE_KEYS if isinstance(settings.get(key[0]), dict)}
    return {key: Path(name) for key, name in values.items() if isinstance(name, str | Path) and name != LAMPS}


def parse_override(text: str, flag: str = "--set") -> Override:
    """Read `section.key=VALUE`, where VALUE is YAML."""
    key, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"{flag} {quoted(text)} has no value. Write it like {flag} servers.count=6.")
    origin = f"{flag} {key.strip()}"
    return Override(key.strip(), parse(value, origin).values, origin)


def build_config(base: Document, overrides: Iterable[Override] = ()) -> Config:
    """Validate a document after applying overrides to a copy of it; the last one of a key wins."""
    document = copy.deepcopy(base)
    counted = None
    for override in overrides:
        _apply(document, override)
        counted = override if override.key == "servers.count" else counted
    config = validate(Config, document)
    if counted and config.servers.positions_m is not None and str(counted.value) != str(config.servers.count):
        raise InputError(
            f"{counted.origin}: servers.positions_m fixes the number of servers at {config.servers.count}. "
            "Change the positions, or set servers.positions_m to null."
        )
    return config


def _apply(document: Document, override: Override) -> None:
    section, dot, name = override.key.partition(".")
    if not dot and section in Config.model_fields:
        raise InputError(f'{override.origin}: "{section}" is a section. Name one of its keys, as {section}.KEY.')
    if section not in Config.model_fields:
        raise InputError(f"{override.origin}: {unknown_key(Config, tuple(override.key.split('.')))}")
    values = document.values.setdefault(section, {})
    if not isinstance(values, dict):
        return  # validation reports the section itself
    if section == "traffic" and name in ("trace", "sumo_config") and override.value is not None:
        values.update(trace=None, sumo_config=None)  # a new source of traffic replaces the old
    values[name] = override.value
    document.origins = {key: at for key, at in document.origins.items() if key[:2] != (section, name)}
    document.origins[section, name] = override.origin
