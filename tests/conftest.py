import gc
import logging
import os
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from raise_cli import load_config, load_traffic

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("EXAMPLES", 40)),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Searching the libraries' objects for garbage, again and again, would take a twentieth of the run."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(scope="session", autouse=True)
def cache(tmp_path_factory):
    """One traffic cache for the run, which parallel workers share."""
    base = tmp_path_factory.getbasetemp()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RAISE_CACHE_DIR", str((base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "cache"))
        yield


@pytest.fixture(scope="session", autouse=True)
def commands_write_no_bytecode():
    """Some run under a limit on the size of files, and Python would keep the bytecode that this cuts off."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONDONTWRITEBYTECODE", "1")
        yield


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)
    caplog.set_level(logging.INFO, "raise_cli")


@pytest.fixture
def one_thread_for_workers(monkeypatch):
    """Points of a sweep are solved in this process, which has the kernels loaded, and not in new ones."""
    with ThreadPoolExecutor(1) as executor:
        pool = SimpleNamespace(threads=1, slots=1, sees_files=True, submit=executor.submit, close=lambda: None)
        monkeypatch.setattr("raise_cli.sweep.pools._Processes", lambda jobs: pool)
        yield


@pytest.fixture(scope="session")
def urban(cache):
    return load_traffic(load_config("urban.yaml"))
