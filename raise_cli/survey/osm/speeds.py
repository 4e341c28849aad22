"""Speed limits, from the ways in which mappers write them to those that netconvert reads."""

import re
from collections import Counter
from typing import Any
from xml.etree.ElementTree import Element

from raise_cli.errors import quoted
from raise_cli.feedback import log

_KEYS = ("maxspeed", "maxspeed:forward", "maxspeed:backward")
_KMH_PER_UNIT = {"": 1, "km/h": 1, "kmh": 1, "kph": 1, "kmph": 1, "km/hr": 1, "mph": 1.609344, "knots": 1.852}
_NUMBER = re.compile(r"(?:([a-z]{2})(?:-[a-z]+)?:(?:zone:?)?)?(\d{1,3}(?:[.,]\d)?) *([a-z/]*)")  # also as in DE:zone30
_ZONE = re.compile(r"([a-z]{2}(?:-[a-z]+)?):([a-z_]{4,})")
_WORDS_KMH = {"walk": 5, "living_street": 10, "none": 142}  # netconvert's own speeds for them
_ZONES_IN_MPH = ("gb", "uk", "us")
_REFUSED = re.compile(r"key '(maxspeed[:\w]*)' is not numeric .* in edge '(\d+)'")
_NAMED = 5  # limits in a warning


def speed_tags(tags: Any, unread: Counter[str]) -> dict[str, str]:
    """In km/h, and of a list the lowest. A zone such as DE:urban is left to netconvert, which has a table of them."""
    found = {}
    for key in _KEYS:
        text = tags.get(key, "").strip()
        if limits_kmh := [kmh for item in re.split("[;|]", text.lower()) if (kmh := _kmh(item.strip()))]:
            found[key] = f"{min(limits_kmh):.10g}"
        elif zone := _ZONE.fullmatch(text.lower()):
            found[key] = f"{zone[1].upper()}:{zone[2]}"
        elif text:
            unread[text] += 1
    return found


def _kmh(text: str) -> float | None:
    if not (found := _NUMBER.fullmatch(text)):
        return _WORDS_KMH.get(text.rpartition(":")[2])
    unit = found[3] or ("mph" if found[1] in _ZONES_IN_MPH else "")
    return float(found[2].replace(",", ".")) * _KMH_PER_UNIT.get(unit, 0)


def warn_of_unread(unread: Counter[str], osm: Element, netconvert_output: str) -> None:
    """Of the limits that `speed_tags` could not read, and the zones that netconvert did not know."""
    refused = set(_REFUSED.findall(netconvert_output))
    zones = (tag.attrib["v"] for way in osm.iter("way") for tag in way if (tag.get("k"), way.get("id")) in refused)
    if unread := unread + Counter(zones):
        log.warning(
            "%d of the map's speed limits cannot be read: %s%s. Such a road gets the usual speed of its class. "
            "To change that, write its maxspeed in km/h or mph.",
            unread.total(),
            ", ".join(quoted(text) for text, _ in unread.most_common(_NAMED)),
            " and others" if len(unread) > _NAMED else "",
        )
