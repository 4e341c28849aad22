"""Whom a picture of the buildings has to credit."""

import json
import re
from contextlib import suppress
from pathlib import Path

from raise_cli.io.textstream import open_content

OSM_CREDIT = "Map data © OpenStreetMap contributors, under the Open Database License: openstreetmap.org/copyright"

_HEAD_CHARACTERS = 4096  # programs name their source at the top
_ATTRIBUTION = re.compile(r'"attribution"\s*:\s*("(?:[^"\\]|\\.){1,300}")')
# Every program that exports OpenStreetMap names itself as the generator, and polyconvert lists its inputs.
_FROM_OSM = re.compile(r"openstreetmap|OSMHeader|<osm\s[^>]*generator\s*=|<osm-files\s", re.IGNORECASE)


def head_of(path: Path) -> str:
    with open_content(path) as content:
        return content.text().read(_HEAD_CHARACTERS)


def credit_of(path: Path) -> str | None:
    """From how the file begins: a GeoJSON's own attribution, or else any sign that it comes from OpenStreetMap."""
    if own := _ATTRIBUTION.search(head := head_of(path)):
        with suppress(ValueError):
            return json.loads(own[1])
    return OSM_CREDIT if _FROM_OSM.search(head) else None
