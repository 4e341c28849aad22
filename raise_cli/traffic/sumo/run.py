"""A run of SUMO that TraCI steers, and that writes its vehicles to files.

To send them through TraCI would take several times as long as to simulate them.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from raise_cli.arrays import Floats, Texts
from raise_cli.config.area import Area
from raise_cli.config.traffic import Traffic
from raise_cli.errors import InputError, RaiseError
from raise_cli.traffic.area import corners, widened
from raise_cli.traffic.sampling import sampled_steps
from raise_cli.traffic.sumo.process import connected

_FCD, _STOPS, _SHAPE = "fcd.parquet", "stops.xml", "raise-area"
_STATE = ("x", "y", "z", "speed", "angle")
_OUTPUTS = (
    *("--fcd-output", _FCD, "--fcd-output.attributes", ",".join([*_STATE, "type"]), "--fcd-output.skip-empty"),
    *("--fcd-output.filter-shapes", _SHAPE, "--person-fcd-output", "NUL", "--output.column-header", "plain"),
    *("--precision", "6"),  # with 2, Parquet gets speeds and angles in single precision
    *("--stop-output", _STOPS, "--stop-output.write-unfinished"),
)
_OUTPUT_GB = 2  # about 70 million records, which is seven times what a trace may hold
_MARGIN_M = 1.0  # positions are rounded before they are held against the area
_SEGMENT_MARGIN_M = 1e6  # SUMO holds the start of a mesoscopic vehicle's segment against the shape


class SumoRun:
    """A running SUMO. `simulation` is TraCI's domain of that name."""

    def __init__(self, connection: Any, folder: Path) -> None:
        self.connection, self.simulation, self._folder = connection, connection.simulation, folder
        self._prefix = self.simulation.getOption("output-prefix")
        self.end_s = 0.0  # the time reached, and the statistics then, once it is finished
        self._statistics: dict[str, int] = {}
        self._sizes: dict[str, tuple[float, float, float]] = {}

    def is_on(self, option: str) -> bool:
        return self.simulation.getOption(option).lower() in ("true", "1", "yes", "on", "x", "t")

    def statistic(self, name: str) -> int:
        return self._statistics[name] if self._statistics else int(self.simulation.getParameter("", f"stats.{name}"))

    def record(self, area: Area) -> None:
        """Have the vehicles in an area written. Call this before the first step."""
        wide = widened(area, _SEGMENT_MARGIN_M if self.is_on("mesosim") else _MARGIN_M)
        self.connection.polygon.add(_SHAPE, corners(wide)[[0, 1, 2, 3, 0]].tolist(), (0, 0, 0, 0))

    def check_size(self) -> None:
        if self._output(_FCD).stat().st_size > _OUTPUT_GB * 1e9:
            raise InputError(
                f"SUMO has written over {_OUTPUT_GB} GB of vehicle states, the limit. Lower traffic.instances, shrink "
                "the area, or make traffic.interval_s a multiple of the step length."
            )

    def finish(self) -> None:
        """End the simulation. SUMO completes its files when it loads another, and answers once that is done."""
        self.end_s, types = self.simulation.getTime(), self.connection.vehicletype
        self._statistics = {name: self.statistic(name) for name in ("vehicles.inserted", "teleports.total")}
        self._sizes = {
            name: (types.getLength(name), types.getWidth(name), types.getHeight(name)) for name in types.getIDList()
        }
        (self._folder / "empty.net.xml").write_text('<net version="1.20"/>')
        self.connection.load(["--net-file", "empty.net.xml"])
        self.simulation.getTime()

    def records(self) -> Iterator[tuple[Floats, Texts, Floats]]:
        """Batches of times, ids, and rows of x, y, z, speed, heading, length, width and height."""
        from pyarrow import ArrowException, parquet

        try:
            if not parquet.read_metadata(path := self._output(_FCD)).num_rows:  # nor has it any columns
                return
            with parquet.ParquetFile(path, read_dictionary=["id", "type"]) as file:
                for batch in file.iter_batches(use_threads=False):
                    ids, types = batch["id"], batch["type"]
                    sizes = list(map(self._size, types.dictionary.to_pylist()))
                    flat = np.zeros(len(batch))  # a flat network has no z
                    state = [_array(batch[name]) if name in batch.schema.names else flat for name in _STATE]
                    yield (
                        _array(batch["time"]),
                        np.array(ids.dictionary.to_pylist(), object)[_array(ids.indices)],
                        np.column_stack([*state, np.array(sizes)[_array(types.indices)]]),
                    )
        except ArrowException as error:
            raise RaiseError("SUMO could not write all its output. Point TMPDIR at a larger disk.") from error

    def parkings(self) -> Iterator[tuple[str, float, float]]:
        """The vehicle, the start and the end of each stop that is off the lane or in a parking area."""
        for _, stop in ElementTree.iterparse(self._output(_STOPS)):
            start_s, end_s = (float(stop.get(name, -1)) for name in ("started", "ended"))  # negative until they happen
            if start_s >= 0 and (stop.get("parking") in ("1", "true") or stop.get("parkingArea")):
                yield stop.attrib["id"], start_s, end_s if end_s >= 0 else np.inf
            stop.clear()

    def _output(self, name: str) -> Path:
        return self._folder / (self._prefix + name)

    def _size(self, kind: str) -> tuple[float, float, float]:
        """SUMO adds "@id" to a type that it alters for one vehicle, and forgets that type when the vehicle has left."""
        return self._sizes.get(kind) or self._size(kind.rpartition("@")[0])


def _array(column: Any) -> Any:
    """Unlike to_numpy, this does not import pandas, which takes as long as a small run."""
    return np.from_dlpack(column)


@contextmanager
def started(arguments: Sequence[str], folder: Path) -> Iterator[SumoRun]:
    """Yield a run that writes every step, unless the arguments include `sampling_options`."""
    with connected([*arguments, *_OUTPUTS], folder) as connection:
        yield SumoRun(connection, folder)


def sampling_options(traffic: Traffic, begin_s: float, step_s: float) -> list[str]:
    """Options under which SUMO writes the sampled steps, and as few others as one period allows."""
    steps = sampled_steps(traffic, step_s)
    first_s, period_s = begin_s + steps[0] * step_s, max(np.gcd.reduce(np.diff(steps)), 1) * step_s
    return ["--device.fcd.begin", f"{first_s:.3f}", "--device.fcd.period", f"{period_s:.3f}"]
