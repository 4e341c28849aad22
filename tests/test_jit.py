"""The cache of compiled kernels."""

import shutil
import subprocess
import sys
from pathlib import Path

from tests.helpers import ROOT

SOURCES = {
    "outer": "from raise_cli.added import (\n    inner,\n)\nfrom raise_cli.kernels.jit import kernel\n"
    "@kernel\ndef outer(x):\n    return inner.scaled(x)\n",
    "inner": "from raise_cli.added.constant import FACTOR\nfrom raise_cli.kernels.jit import helper\n"
    "@helper\ndef scaled(x):\n    return FACTOR * x\n",
    "constant": "FACTOR = 2\n",
}
CALL = """
import sys
from raise_cli.added.outer import outer
from raise_cli.kernels.jit import call
print(call(outer, 7), len(outer.stats.cache_hits))
assert not any(name.startswith("scipy.linalg") for name in sys.modules)  # neither imported nor left refused
"""


def test_a_kernel_in_any_folder_is_compiled_again_only_when_a_source_of_it_changes():
    shutil.copytree(ROOT / "raise_cli", "raise_cli", ignore=shutil.ignore_patterns("__pycache__"))
    (added := Path("raise_cli/added")).mkdir()
    for name, text in SOURCES.items():
        (added / f"{name}.py").write_text(text)

    def result_and_hits():
        return subprocess.check_output([sys.executable, "-B", "-c", CALL], text=True).split()

    assert result_and_hits() == ["14", "0"]
    (added / "unused.py").write_text("FACTOR = 3\n")
    assert result_and_hits() == ["14", "1"]
    (added / "constant.py").write_text("FACTOR = 3\n")
    assert result_and_hits() == ["21", "0"]
