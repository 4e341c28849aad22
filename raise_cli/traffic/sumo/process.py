"""Starting SUMO's programs, reporting their own errors, and never leaving one behind."""

import os
import shutil
import subprocess
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from raise_cli.errors import RaiseError, printable

_LIBRARIES = "libx11-6 libxext6 libxrender1 libgl1 libatomic1 libexpat1"
_PORT_TRIES = 5
_SOCKET_ERRORS = ("Unable to create listening socket", "peer shutdown")
_running: dict[subprocess.Popen[bytes], Path] = {}


class SumoError(RaiseError):
    """SUMO ran and refused its input."""


def sumo_home() -> Path:
    """The folder of the eclipse-sumo wheel. Importing it would change this process's environment."""
    spec = find_spec("sumo")
    if spec is None or spec.origin is None:
        raise RaiseError("SUMO is not installed. Run: pip install eclipse-sumo")
    return Path(spec.origin).parent


def kill_running() -> None:
    """End every program started here and remove its folder, for a process that is about to exit without unwinding."""
    for process, folder in list(_running.items()):
        process.kill()
        shutil.rmtree(folder, ignore_errors=True)


def run_tool(name: str, arguments: Sequence[str], folder: Path) -> None:
    """Run one of SUMO's programs to its end."""
    with _started(name, arguments, folder) as (process, output):
        if process.wait():
            raise _failure(name, output)


@contextmanager
def connected(arguments: Sequence[str], folder: Path) -> Iterator[Any]:
    """Yield a TraCI connection to a new SUMO whose output files all go to `folder`."""
    from sumolib.miscutils import getFreeSocketPort
    from traci.exceptions import FatalTraCIError, TraCIException

    # SUMO puts the prefix between each output's folder and its name, so it has to climb to the root first.
    prefix = "../" * 40 + folder.resolve().relative_to(folder.resolve().anchor).as_posix() + "/"
    for _ in range(_PORT_TRIES):
        port = getFreeSocketPort()
        options = ["--remote-port", str(port), "--num-clients", "1", "--output-prefix", prefix, "--no-step-log"]
        with _started("sumo", [*arguments, *options], folder) as (process, output):
            ours = False
            try:
                with _connection(process, port) as connection:
                    # Another run may have been given the same port, and won it.
                    ours = connection.simulation.getOption("output-prefix") == prefix
                    if ours:
                        yield connection
                        return
            except (FatalTraCIError, TraCIException, ConnectionError) as error:
                with suppress(subprocess.TimeoutExpired):
                    process.wait(2)  # lets it finish writing its error
                if ours or not any(text in output.read_text(errors="replace") for text in _SOCKET_ERRORS):
                    raise _failure("sumo", output) from error
    raise RaiseError(f"SUMO found no free port in {_PORT_TRIES} tries. Check that local TCP connections are allowed.")


@contextmanager
def _connection(process: subprocess.Popen[bytes], port: int) -> Iterator[Any]:
    from traci.connection import Connection

    while True:
        try:
            connection = Connection("127.0.0.1", port, None, None, False, None)
            break
        except OSError as error:
            if process.poll() is not None:
                raise ConnectionError from error
            time.sleep(0.01)
    try:
        yield connection
    finally:
        if connection._socket:  # close() would wait for an answer, which a busy or dead SUMO never sends
            connection._socket.close()


@contextmanager
def _started(name: str, arguments: Sequence[str], folder: Path) -> Iterator[tuple[subprocess.Popen[bytes], Path]]:
    home = sumo_home()
    projections = str(home / "data" / "proj")
    environment = os.environ | {"SUMO_HOME": str(home), "PROJ_LIB": projections, "PROJ_DATA": projections}
    output = folder / f"{name}.output"
    with output.open("wb") as file:
        # The wheel's own binary: the script of the same name on PATH would leave it running when killed.
        process = subprocess.Popen(
            [home / "bin" / name, *arguments], stdin=subprocess.DEVNULL, stdout=file, stderr=file, env=environment
        )
    _running[process] = folder
    try:
        yield process, output
    finally:
        process.kill()
        process.wait()
        del _running[process]


def _failure(name: str, output: Path) -> RaiseError:
    lines = [printable(line) for line in output.read_text(errors="replace").splitlines() if line.strip()]
    if missing := next((line for line in lines if "shared libraries" in line), None):
        return RaiseError(f"{missing}\nOn Debian or Ubuntu, run: sudo apt-get install -y {_LIBRARIES}")
    first = next((index for index, line in enumerate(lines) if line.startswith("Error")), None)
    if first is None:
        return RaiseError("\n  ".join([f"{name} stopped early and gave no error. Was it killed?", *lines[-3:]]))
    return SumoError("\n  ".join([f"{name} failed:", *lines[first : first + 8]]))
