import contextvars
import io
import json
import signal
import subprocess
import sys
import time
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from unittest.mock import patch

import numpy as np
import psutil
import pytest

from raise_cli import Trace, load_config, load_traffic
from raise_cli.cli.main import main
from raise_cli.feedback import log
from raise_cli.model.links import joined
from raise_cli.scene import scene as scenes
from raise_cli.scene.surroundings import surroundings_of
from raise_cli.traffic.sumo.process import sumo_home

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
SMALL = DATA / "vectors" / "trace.csv"
CROSSING = DATA / "vectors" / "physical" / "crossing.yaml"
STREET = ROOT / "sumo_networks" / "street"
COMMAND = [sys.executable, "-m", "raise_cli"]
#: Settings that keep every record of a file.
EVERYTHING = {"traffic.warmup_s": 0, "traffic.interval_s": 0, "area.length_m": 1e5, "area.width_m": 1e5}


def run_here(arguments):
    """Run a command in this process, and put back what it sets for the whole of one."""
    handlers = {number: signal.getsignal(number) for number in (signal.SIGTERM, signal.SIGHUP)}
    with (
        patch.object(sys, "argv", ["raise", *arguments]),
        patch.multiple(log, handlers=[], propagate=log.propagate),
        patch("gc.freeze"),
        redirect_stdout(io.StringIO()) as stdout,
        redirect_stderr(io.StringIO()) as stderr,
        pytest.raises(SystemExit) as ended,
    ):
        try:
            contextvars.Context().run(main)
        finally:
            for number, handler in handlers.items():
                signal.signal(number, handler)
    return subprocess.CompletedProcess(arguments, ended.value.code or 0, stdout.getvalue(), stderr.getvalue())


def run(*arguments, status=0, fresh=None, **options):
    """A new Python costs a second or more, so by default a command gets one only if it has workers or `options`."""
    arguments = list(map(str, arguments))
    if fresh is None:
        fresh = bool(options) or arguments[0] in ("sweep", "reproduce")
    if fresh:
        done = subprocess.run([*COMMAND, *arguments], capture_output=True, text=True, timeout=300, **options)
    else:
        done = run_here(arguments)
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


def run_json(*arguments, **options):
    return json.loads(run(*arguments, "--json", **options).stdout)


def start(*arguments, **options):
    """Start a command as a shell does: in a process group of its own, and hearing Ctrl-C even if we do not."""
    options["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([*COMMAND, *map(str, arguments)], start_new_session=True, **pipes, **options)


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.01)
    return value


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def sumo(program, *arguments):
    subprocess.run([sumo_home() / "bin" / program, *map(str, arguments)], check=True, capture_output=True)


def small_config(overrides=None):
    return load_config(None, {"traffic.trace": SMALL, **(overrides or {})})


def scene_of(config, trace, threads=None):
    return scenes.scene_of(config, trace, surroundings_of(config, trace).town, threads)


def direct_probabilities(scene):
    paths = joined(scene.direct_by_server(every=True))
    return paths.table(0, scene.demand.tasks, len(scene.servers_m), paths.probability, 0.0)


def view_of(config, trace):
    return scene_of(config, trace).seen_from(config.ris.mounts[0])


def small_view(overrides=None):
    config = small_config(overrides)
    return view_of(config, load_traffic(config))


def read(content, overrides=None, name="trace.dat"):
    """The trace in some text or bytes, whole unless the overrides say otherwise."""
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_traffic(load_config(None, {"traffic.trace": name, **EVERYTHING, **(overrides or {})}))


def trace_of(*instances):
    """A trace from lists of (x, y, speed, heading) or (x, y, speed, heading, z)."""
    rows = np.array([(at, *row, 0)[:6] for at, rows in enumerate(instances) for row in rows], float).reshape(-1, 6)
    instance, x, y, speed, heading, z = rows.T
    names = np.array([f"v{row}" for row in range(len(rows))], dtype=object)
    return Trace(np.arange(len(instances), dtype=float), instance.astype(np.int64), names, x, y, z, speed, heading)
