"""A row for each policy and task."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from raise_cli.feedback import progress
from raise_cli.io.files import write_whole
from raise_cli.io.spreadsheet import as_text
from raise_cli.simulation.layout import FATE, FIRST_PATH, OUTCOMES, Records
from raise_cli.simulation.stage import Stage
from raise_cli.simulation.traffic import classes_of

_ROWS = 250_000  # written at once


@contextmanager
def task_writer(path: Path, stage: Stage, tasks: Records) -> Iterator[Callable[[str, Records], None]]:
    """Yield a function that adds a policy's fates: as Parquet if the name ends in .parquet, and otherwise as CSV."""
    import pyarrow as pa
    from pyarrow import csv, parquet

    is_parquet, origin_s = path.suffix.lower() == ".parquet", stage.frames.origin_s

    def texts(names: Any, codes: Any) -> Any:
        names = [(name if is_parquet else as_text(name)).encode(errors="replace") for name in names]
        return pa.array(names, pa.string()).take(pa.array(codes))

    def table(policy: str, tasks: Records, fates: Records) -> Any:
        columns = {
            "policy": texts([policy], np.zeros(len(tasks), int)),
            "vehicle_id": texts(stage.frames.names, tasks["vehicle"]),
            "class": texts([one.name for one in classes_of(stage.config)], tasks["kind"]),
            "arrival_s": origin_s + tasks["arrival_s"],
            "decision": texts(("drop", "local", "offload"), np.minimum(fates["action"], FIRST_PATH)),
            **{name: pa.array(fates[name].astype(np.int64), mask=fates[name] < 0) for name in ("server", "panel")},
            **{
                name: pa.array(origin_s + fates[name], mask=np.isnan(fates[name]))
                for name in ("start_s", "uploaded_s", "finish_s")
            },
            "outcome": texts(OUTCOMES, fates["outcome"]),
            "energy_j": fates["energy_j"],
        }
        return pa.table(columns)

    def add(policy: str, fates: Records) -> None:
        with progress(f"Writing the tasks of {policy}", len(tasks)) as advance:
            for first in range(0, len(tasks), _ROWS):
                writer.write_table(table(policy, tasks[first : first + _ROWS], fates[first : first + _ROWS]))
                advance(_ROWS)

    schema = table("", tasks[:0], np.zeros(0, FATE)).schema
    with write_whole(path) as file:
        if not is_parquet:
            file.write(",".join(schema.names).encode() + b"\n")  # Arrow would quote the names
        plain = csv.WriteOptions(include_header=False)
        with (
            parquet.ParquetWriter(file, schema)
            if is_parquet
            else csv.CSVWriter(file, schema, write_options=plain) as writer
        ):
            yield add
