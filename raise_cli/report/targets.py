"""The format of each output of `report`."""

from pathlib import Path

from raise_cli.errors import InputError

_ENDINGS = {".html": "html", ".htm": "html", ".md": "md", ".csv": "csv", ".geojson": "geojson", ".add.xml": "sumo"}


def format_of(out: Path) -> str:
    for ending, name in _ENDINGS.items():
        if out.name.lower().endswith(ending):
            return name
    raise InputError(f"{out}: the format is unknown. End the name in .html, .md, .csv, .geojson or .add.xml.")
