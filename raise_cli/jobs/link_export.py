"""Every pair of a task and a server, with the better of its paths."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from raise_cli.arrays import Ints
from raise_cli.io.files import write_whole
from raise_cli.io.spreadsheet import write_csv
from raise_cli.model.links import DIRECT, KINDS, NONE, Links
from raise_cli.scene.scene import Scene

LINK = np.dtype(
    [
        ("instance", np.int64),
        ("vehicle_id", object),
        ("server", np.int64),
        ("completion_probability", float),
        ("assigned", np.int64),
        ("path", object),
        ("snr_db", float),
        ("panel", np.int64),
        ("kind", object),
        ("sigma_db", float),
    ]
)
_ROWS = 250_000  # made at once


def link_blocks(scene: Scene, paths: Links, seats: Ints) -> Iterator[NDArray[Any]]:
    """The table in pieces, as LINK records in order of task and then of server. There is at least one piece."""
    demand, servers, best = scene.demand, len(scene.servers_m), paths.best()
    tasks_at_once = _ROWS // max(servers, 1) + 1
    for first in range(0, max(demand.tasks, 1), tasks_at_once):
        end = min(first + tasks_at_once, demand.tasks)
        task, server = np.indices((end - first, servers)).reshape(2, -1) + np.array([[first], [0]])
        block, own = np.empty(len(task), LINK), best.take(best.of_tasks(first, end))
        block["instance"], block["vehicle_id"] = demand.instance[task], demand.trace.vehicle_id[demand.row[task]]
        block["server"], block["assigned"] = server, seats[task] == server
        for name, none, values in (
            ("completion_probability", 0.0, own.probability),
            (
                "path",
                "direct" if scene.radio.direct else "panel",
                np.array(["direct", "panel"], object)[(own.panel != DIRECT).astype(int)],
            ),
            ("snr_db", -np.inf, own.snr_db),
            ("panel", DIRECT, own.panel),
            ("kind", KINDS[NONE], np.array(KINDS, object)[own.kind]),
            ("sigma_db", 0.0, own.sigma_db),
        ):
            block[name] = none
            block[name][(own.task - first) * servers + own.server] = values
        yield block


def write_links(path: Path, blocks: Iterable[NDArray[Any]]) -> None:
    """As Parquet if the name ends in .parquet, and otherwise as CSV, where a path with no signal has no SNR."""
    names = LINK.names or ()
    with write_whole(path) as file:
        if path.suffix.lower() != ".parquet":
            rows = (row for block in blocks for row in block.tolist())
            write_csv(file, names, ([None if value == -np.inf else value for value in row] for row in rows))
            return
        import pyarrow as pa
        from pyarrow import parquet

        kinds = {name: pa.string() if LINK[name].hasobject else pa.from_numpy_dtype(LINK[name]) for name in names}
        with parquet.ParquetWriter(file, schema := pa.schema(kinds)) as writer:
            for block in blocks:
                writer.write_table(pa.table({name: block[name] for name in names}, schema))
