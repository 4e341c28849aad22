"""What a record's type tells: whether it is a vehicle, and how large."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from functools import lru_cache
from itertools import compress

import numpy as np

from raise_cli.arrays import Bools, Floats
from raise_cli.config.traffic import Traffic
from raise_cli.errors import quoted
from raise_cli.feedback import log

Size = tuple[float, float, float]

_NO_SIZE = (np.nan,) * 3
_ON_FOOT = re.compile(r"\b(pedestrians?|pedtype|containertype)\b")
_NO_VEHICLE = re.compile(
    r"\b(peds?|persons?|people|human|walker|walking|stroller|wheelchair|animal|dog|static|background|construction"
    r"|riderless|cone|trafficcone|barrier|bollard|sign|pole|tree|obstacle|debris|movable object|traffic light)\b"
)
_VEHICLE = re.compile(r"\b(vehicle|veh|car|van|truck|bus|carrier|mover|traffic$)\b")
_SIZED_TYPE = re.compile("size" + 3 * r"_(\d+\.?\d*(?:e-\d+)?)")
_CAR_HEIGHT_M, _TRUCK_HEIGHT_M = 1.6, 3.0  # 3GPP TR 37.885
_TRUCK_FROM_M = 7.0  # longer than cars and most vans
_NAMED = 6  # types in a note
_REMEMBERED = 1000  # types; a file in which each row has its own must not fill the memory


def type_for(size: Sequence[float]) -> str:
    """A type's name that holds its size, since the schema of FCD XML has no attribute for one."""
    return "size_{}_{}_{}".format(*(value + 0.0 for value in size))


class Kinds:
    """Judges the types of one file, and remembers what to say of them."""

    def __init__(self, settings: Traffic) -> None:
        self._skip, self._sizes = settings.skip_types, settings.vehicle_sizes or {}
        self._left_out = Counter[str]()
        self._used: set[str] = set()
        self._sizeless: set[str] = set()
        self._assumed = self._partial = 0
        self._size_of = lru_cache(_REMEMBERED)(self._find_size)

    def others(self, types: Sequence[str], from_sumo: bool, numbered: bool) -> Bools:
        """Which records are not of vehicles. A SUMO type may have any name, and our own format is used whole."""
        if self._skip is not None:
            skipped = {kind for kind in set(types) if _match(kind, self._skip) is not None}
        else:
            skipped = set() if numbered else {kind for kind in set(types) if _is_no_vehicle(kind, from_sumo)}
        if not skipped:
            return np.zeros(len(types), bool)
        found = [kind in skipped for kind in types]
        for kind, count in Counter(compress(types, found)).items():
            self._left_out[kind.strip() if len(self._left_out) < _REMEMBERED else "other"] += count
        return np.array(found)

    def sizes(self, types: Sequence[str], given: Floats | None) -> Floats | None:
        """A row of three for each record: from its columns, or else its type. None if no record has a size."""
        by_type = {kind: self._size_of(kind) for kind in set(types)}
        if given is None and all(size is _NO_SIZE for size in by_type.values()):
            self._remember_sizeless(by_type)
            return None
        sizes = np.array([by_type[kind] for kind in types]).reshape(-1, 3)
        if given is not None:
            sizes = np.where(np.isnan(given), sizes, given)
        footprint = ~np.isnan(sizes[:, 0] + sizes[:, 1])
        flat = footprint & np.isnan(sizes[:, 2])
        sizes[flat, 2] = np.where(sizes[flat, 0] < _TRUCK_FROM_M, _CAR_HEIGHT_M, _TRUCK_HEIGHT_M)
        self._assumed += int(flat.sum())
        self._partial += int((~footprint & ~np.isnan(sizes).all(axis=1)).sum())
        self._remember_sizeless(set(compress(types, ~footprint)))
        sizes[~footprint] = np.nan
        return sizes if footprint.any() else None

    def report(self, name: str) -> None:
        if self._left_out:
            counts = ", ".join(f"{count:,} {quoted(kind)}" for kind, count in self._left_out.most_common(_NAMED))
            log.info(
                "%s: %s rows were left out by their type: %s. traffic.skip_types lists the types to leave out.",
                *(name, f"{self._left_out.total():,}", counts),
            )
        if self._assumed:
            log.info(
                "%s: %s records have no height, and get %g m, or %g m from a length of %g m. "
                "traffic.vehicle_sizes gives heights by type.",
                *(name, f"{self._assumed:,}", _CAR_HEIGHT_M, _TRUCK_HEIGHT_M, _TRUCK_FROM_M),
            )
        if self._partial:
            log.warning(
                "%s: %s records lack a length or a width, and so have no size. traffic.vehicle_sizes can add them.",
                *(name, f"{self._partial:,}"),
            )
        if unused := [kind for kind in self._sizes if kind not in self._used]:
            log.warning("%s has no vehicle of the type %s in traffic.vehicle_sizes.", name, _listed(unused))
        if self._sizes and self._sizeless:
            log.info("%s: vehicles of the type %s have no size.", name, _listed(sorted(self._sizeless)))

    def _remember_sizeless(self, types: Iterable[str]) -> None:
        if self._sizes and len(self._sizeless) < _REMEMBERED:
            self._sizeless.update(types)

    def _find_size(self, kind: str) -> Size:
        if (key := _match(kind, self._sizes)) is not None:
            self._used.add(key)
            return self._sizes[key]
        found = _SIZED_TYPE.fullmatch(kind)
        return (float(found[1]), float(found[2]), float(found[3])) if found else _NO_SIZE


def _match(kind: str, names: Iterable[str]) -> str | None:
    """The name that equals a type, or else the first that fits it. SUMO adds "@id" to a type that is altered."""
    if kind in names:
        return kind
    spellings = {kind.strip().lower(), kind.strip().lower().partition("@")[0]}
    fitting = [name for name in names if name.lower() in spellings]
    fitting += [name for name in names if any(fnmatchcase(text, name.lower()) for text in spellings)]
    return next(iter(fitting), None)


@lru_cache(_REMEMBERED)
def _is_no_vehicle(kind: str, from_sumo: bool) -> bool:
    words = " ".join(re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", kind[:100]).lower()))
    return not _VEHICLE.search(words) and bool(_ON_FOOT.search(words) or (not from_sumo and _NO_VEHICLE.search(words)))


def _listed(types: Sequence[str]) -> str:
    return " or ".join(map(quoted, types[:_NAMED])) + (" and others" if len(types) > _NAMED else "")
