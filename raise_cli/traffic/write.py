"""Writing traces as CSV, gzipped CSV, Parquet or SUMO's FCD XML."""

import gzip
import math
import re
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, BinaryIO, cast
from xml.sax.saxutils import quoteattr

import numpy as np

from raise_cli.arrays import offsets
from raise_cli.errors import InputError
from raise_cli.io.files import write_whole
from raise_cli.io.spreadsheet import write_csv
from raise_cli.traffic.read.fcd_xml import NO_LANE
from raise_cli.traffic.read.kinds import type_for
from raise_cli.traffic.trace import COLUMNS, SIZES, Trace, counts

Writer = Callable[[Trace, BinaryIO], None]

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write_trace(trace: Trace, path: str | Path) -> None:
    """Write a trace, whole or not at all.

    Args:
        trace: The traffic.
        path: Its ending gives the format: .csv, .parquet or .xml (SUMO's FCD), or .csv.gz or .xml.gz.
    """
    path = Path(path)
    writer = writer_for(path)
    with write_whole(path) as file:
        if path.suffix.lower() != ".gz":
            writer(trace, file)
        else:
            with gzip.GzipFile("", "wb", 6, file, mtime=0) as zipped:  # no name or time: equal traces, equal files
                writer(trace, cast(BinaryIO, zipped))


def writer_for(path: Path) -> Writer:
    writers = {".csv": _csv, ".csv.gz": _csv, ".parquet": _parquet, ".xml": _fcd, ".xml.gz": _fcd}
    for ending, writer in writers.items():
        if path.name.lower().endswith(ending):
            return writer
    raise InputError(f"{path}: the format is unknown. End the name in one of {', '.join(writers)}.")


def _columns(trace: Trace) -> tuple[str, ...]:
    return COLUMNS + SIZES if trace.sized else COLUMNS


def _instances(trace: Trace) -> Iterator[tuple[int, float, list[Any]]]:
    """Each instance's number, time and vehicle states. A size that a vehicle lacks is None."""
    columns = [getattr(trace, name) for name in _columns(trace)[2:]]
    for index, (start, end) in enumerate(pairwise(offsets(counts(trace)))):
        fields = [column[start:end].tolist() for column in columns]
        for sizes in fields[len(COLUMNS[2:]) :]:
            sizes[:] = [None if math.isnan(size) else size for size in sizes]
        yield index, float(trace.time_s[index]), list(zip(*fields, strict=True))


def _csv(trace: Trace, file: BinaryIO) -> None:
    header = _columns(trace)
    nobody = [(None,) * len(header[2:])]
    write_csv(file, header, ((*when, *state) for *when, states in _instances(trace) for state in states or nobody))


def _parquet(trace: Trace, file: BinaryIO) -> None:
    import pyarrow as pa
    from pyarrow import parquet

    empty = np.flatnonzero(counts(trace) == 0)
    instance = np.concatenate([trace.instance, empty])
    columns = [pa.array(instance), pa.array(trace.time_s[instance])]
    for name in _columns(trace)[2:]:
        kind = pa.string() if name == "vehicle_id" else pa.float64()
        values = pa.array(getattr(trace, name), kind, mask=np.isnan(getattr(trace, name)) if name in SIZES else None)
        columns.append(pa.concat_arrays([values, pa.nulls(len(empty), kind)]))
    parquet.write_table(pa.table(columns, names=_columns(trace)).take(np.argsort(instance, kind="stable")), file)


def _fcd(trace: Trace, file: BinaryIO) -> None:
    """A trace has no type, pos, lane or slope. They get placeholders, because SUMO's traceExporter reads them.

    A vehicle's size goes into the name of its type.
    """
    file.write(b'<?xml version="1.0" encoding="UTF-8"?>\n<fcd-export>\n')
    for _, time_s, states in _instances(trace):
        lines = [f'    <timestep time="{time_s}">\n']
        for name, x, y, z, speed, angle, *size in states:
            kind = type_for(size) if size and size[0] is not None else "DEFAULT_VEHTYPE"
            lines.append(
                f'        <vehicle id={quoteattr(_NOT_XML.sub("?", name))} x="{x}" y="{y}" z="{z}" angle="{angle}" '
                f'type="{kind}" speed="{speed}" pos="0" lane="{NO_LANE}" slope="0"/>\n'
            )
        file.write("".join([*lines, "    </timestep>\n"]).encode(errors="replace"))
    file.write(b"</fcd-export>\n")
