"""The config inside a result or a plan. Its file names are absolute in memory, and portable in JSON."""

import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    PlainSerializer,
    SerializationInfo,
    ValidationInfo,
    create_model,
)

from raise_cli.config.load import beside, named_files
from raise_cli.config.plan import LAMPS
from raise_cli.config.schema import Config
from raise_cli.io.files import real
from raise_cli.io.names import portable


def portable_settings(settings: dict[str, Any], folder: Path) -> dict[str, Any]:
    """A dumped config, as a file in `folder` would hold it."""
    return _renamed(settings, lambda path: f"./{name}" if (name := portable(path, folder)) == LAMPS else name)


def _renamed(settings: dict[str, Any], rename: Callable[[Path], str]) -> dict[str, Any]:
    for (section, key), path in named_files(settings).items():
        settings = settings | {section: settings[section] | {key: rename(path)}}
    return settings


def _read(settings: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
    """The context is the stored file. What `--json` printed has its names from the working folder, so that is next."""

    def found(name: Path) -> str:
        paths = [Path(beside(file, f"./{name}" if str(name) == LAMPS else str(name))) for file in files]
        path = next(filter(os.path.exists, paths), paths[0])
        return str(real(path.parent) / path.name)

    files = [*filter(None, [info.context]), Path("-")]
    settings = _renamed(settings, found)
    return _types().model_validate(settings).model_dump(mode="json", exclude_unset=True) if info.context else settings


def _written(settings: dict[str, Any], info: SerializationInfo) -> dict[str, Any]:
    return portable_settings(settings, real(info.context).parent if info.context else Path())


@cache
def _types() -> type[BaseModel]:
    """The type of each setting, without the rules between settings, which differ from release to release."""

    def loose(name: str, types: dict[str, Any]) -> type[BaseModel]:
        fields: dict[str, Any] = {key: (kind, None) for key, kind in types.items()}
        return create_model(name, __config__=ConfigDict(extra="allow", allow_inf_nan=False), **fields)

    sections = {
        name: loose(f"the section {name}", {key: field.annotation for key, field in type(section).model_fields.items()})
        for name, section in Config()
    }
    return loose("settings", sections)


StoredSettings = Annotated[dict[str, Any], AfterValidator(_read), PlainSerializer(_written, when_used="json")]
