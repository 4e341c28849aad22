"""The package as it is installed, its layers, and its documentation."""

import ast
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from typer.main import get_command

import raise_cli
from raise_cli.cli.main import app
from raise_cli.config.validation import keys_of
from tests.helpers import ROOT

LAYERS = [
    "io",
    "config",
    "traffic",
    "buildings",
    "sites",
    "stored",
    "statistics",
    "model",
    "kernels",
    "sight",
    "paths",
    "scene",
    "placement",
    "planning",
    "simulation",
    "jobs",
    "sweep",
    "survey",
    "report",
    "paper",
    "cli",
]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_imports_go_one_way():
    for path in (ROOT / "raise_cli").glob("*/**/*.py"):
        layer = path.relative_to(ROOT / "raise_cli").parts[0]
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and (used := [*node.module.split("."), ""][1]) in LAYERS:
                assert LAYERS.index(used) <= LAYERS.index(layer), f"{path} imports {node.module}"


def test_the_wheel_runs_on_its_own_where_it_cannot_be_written_to():
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", Path.cwd()], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(Path().glob("*.whl"))) as wheel:
        wheel.extractall("site")
    Path("site/raise_cli/sight/__pycache__").touch()  # a file in the folder's place stops even root
    engine = Path("raise_cli/placement/engine/__pycache__")  # slow to compile, so it gets what other tests compiled
    ("site" / engine).mkdir()
    for compiled in (ROOT / engine).glob("*.nb[ci]"):
        shutil.copy(compiled, "site" / engine)
    Path("home").touch()
    environment = os.environ | {
        "PYTHONPATH": "site",
        "RAISE_CACHE_DIR": "cache",
        "HOME": "home",
        "XDG_CACHE_HOME": "home",
    }

    def place(*flags):
        command = [sys.executable, "-m", "raise_cli", "place", "--set", "traffic.instances=20", *flags]
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=True)

    runs = [place("--config", name) for name in ("street.yaml", "street.yaml", "highway.yaml")]
    assert ["Compiling" in done.stderr for done in runs] == [True, False, False]
    assert "facade" in runs[0].stdout
    assert list(Path("cache/kernels").rglob("*.nbc"))
    assert Path("site/raise_cli/report/page.html.j2").is_file()


def test_the_docs_name_every_setting_flag_and_public_name():
    commands, python = ((ROOT / "docs" / f"{name}.md").read_text() for name in ("commands", "python"))
    settings = "".join(page.read_text() for page in PAGES)
    assert [key for key in keys_of(raise_cli.Config) if f"`{key.rpartition('.')[2]}`" not in settings] == []
    flags = {
        flag for command in get_command(app).commands.values() for option in command.params for flag in option.opts
    }
    assert [flag for flag in flags if flag.startswith("--") and not re.search(f"{flag}[ `]", commands)] == []
    assert [name for name in raise_cli.__all__ if f"`{name}" not in python or not getattr(raise_cli, name)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_in_the_docs_lead_somewhere(page):
    for target, _, anchor in (link.partition("#") for link in re.findall(r"\]\((?!http)([^)]+)\)", page.read_text())):
        file = page.parent / target if target else page
        assert file.exists()
        if anchor:
            headings = re.findall("^#+ (.*)", file.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_python_examples_run(urban, capsys):
    exec("\n".join(re.findall("```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(), re.DOTALL)), {})
    assert raise_cli.load_result("result.json").best.proved
    assert "served" in capsys.readouterr().out
