"""Starting SUMO's programs, reporting their own errors, and never leaving one behind."""

import os
import secrets
import shutil
import signal
import struct
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from raise_cli.errors import RaiseError, printable
from raise_cli.io.files import no_room

_LIBRARIES = "libx11-6 libxext6 libxrender1 libgl1 libatomic1 libexpat1"
_PORT_TRIES = 5  # another program may take a free port before SUMO does
_PROBE_BYTES = 2**16  # more than the odd blocks that a full disk has left
_SOCKET_ERRORS = ("Unable to create listening socket", "peer shutdown")
_RETRY_S = 0.001  # SUMO listens on every interface until we connect, so we try often
# Nothing is ever sent to its input, which ends when this process does, however that comes about.
_WATCHDOG = 'read -r line; [ -z "$1" ] || rm -rf -- "$1"; kill -s KILL 0'
_running: set[subprocess.Popen[bytes]] = set()
_scratch: set[Path] = set()


class SumoError(RaiseError):
    """SUMO ran and refused its input."""


def sumo_home() -> Path:
    """The folder of the eclipse-sumo wheel. Importing it would change this process's environment."""
    spec = find_spec("sumo")
    if spec is None or spec.origin is None:
        raise RaiseError("SUMO is not installed. Run: pip install eclipse-sumo")
    return Path(spec.origin).parent


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Yield a temporary folder for SUMO's programs to work in."""
    with tempfile.TemporaryDirectory(prefix="raise-") as name:
        _scratch.add(folder := Path(name))
        try:
            yield folder
        finally:
            _scratch.remove(folder)


def kill_running() -> None:
    """End every program started here and remove its folder, for a process that is about to exit without unwinding."""
    for process in list(_running):
        process.kill()
    for folder in list(_scratch):
        shutil.rmtree(folder, ignore_errors=True)


def run_tool(name: str, arguments: Sequence[str], folder: Path) -> None:
    """Run one of SUMO's programs to its end, in `folder`."""
    with _started(name, arguments, folder) as (process, output):
        status = process.wait()
        _check_room(folder)
        if status:
            raise _failure(name, output)


def _check_room(folder: Path) -> None:
    """SUMO's programs cut their files off in silence when a write fails. A write past the largest then fails too."""
    try:
        with tempfile.TemporaryFile(dir=folder) as probe:
            probe.seek(max(entry.lstat().st_size for entry in folder.iterdir()))
            probe.write(os.urandom(_PROBE_BYTES))
    except OSError as error:
        raise RaiseError(no_room(error)) from error


@contextmanager
def connected(arguments: Sequence[str], folder: Path) -> Iterator[Any]:
    """Yield a TraCI connection to a new SUMO that works in `folder`.

    Name its files relative to `folder`: SUMO gives a meaning to commas, colons and percent signs in a path.
    """
    from sumolib.miscutils import getFreeSocketPort
    from traci.exceptions import FatalTraCIError, TraCIException

    prefix = secrets.token_hex(8)  # tells our SUMO from any other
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
    from traci.exceptions import FatalTraCIError

    while True:
        try:
            connection = Connection("127.0.0.1", port, None, None, False, None)
            break
        except OSError as error:
            if process.poll() is not None:
                raise ConnectionError from error
            time.sleep(_RETRY_S)
    try:
        yield connection
    finally:
        process.kill()  # close() waits for an answer, which a busy SUMO never sends
        with suppress(FatalTraCIError, OSError, struct.error):  # a signal may have left an answer half read
            connection.close()


@contextmanager
def _started(name: str, arguments: Sequence[str], folder: Path) -> Iterator[tuple[subprocess.Popen[bytes], Path]]:
    home = sumo_home()
    projections = str(home / "data" / "proj")
    environment = os.environ | {"SUMO_HOME": str(home), "PROJ_LIB": projections, "PROJ_DATA": projections}
    output = folder / f"{name}.output"
    with _watched_group(folder) as group:
        with output.open("wb") as file:
            # The wheel's own binary: the script of the same name on PATH would leave it running when killed.
            process = subprocess.Popen(
                [home / "bin" / name, *arguments],
                stdin=subprocess.DEVNULL,
                stdout=file,
                stderr=file,
                env=environment,
                cwd=folder,
                process_group=group,
            )
        try:
            _running.add(process)
            yield process, output
        finally:
            process.kill()
            process.wait()
            _running.discard(process)


@contextmanager
def _watched_group(folder: Path) -> Iterator[int | None]:
    """Yield a process group that is killed if this process dies. A SUMO that awaits its client would never end."""
    if os.name != "posix":
        yield None
        return
    command = ["/bin/sh", "-c", _WATCHDOG, "raise-watchdog", str(folder) if folder in _scratch else ""]
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, process_group=0) as watchdog:
        try:
            yield watchdog.pid
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(watchdog.pid, signal.SIGKILL)


def _failure(name: str, output: Path) -> RaiseError:
    lines = [printable(line) for line in output.read_text(errors="replace").splitlines() if line.strip()]
    if missing := next((line for line in lines if "shared libraries" in line), None):
        return RaiseError(f"{missing}\nOn Debian or Ubuntu, run: sudo apt-get install -y {_LIBRARIES}")
    first = next((index for index, line in enumerate(lines) if line.startswith("Error")), None)
    if first is None:
        return RaiseError("\n  ".join([f"{name} stopped early and gave no error. Was it killed?", *lines[-3:]]))
    return SumoError("\n  ".join([f"{name} failed:", *lines[first : first + 8]]))
