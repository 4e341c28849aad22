"""Prints a Markdown table for each group, and exits with 1 if a target is missed. `--long` adds the long rows."""

import logging
import os
import platform
import sys
import tempfile
import time
from importlib import import_module
from pathlib import Path

GROUPS = (
    "engine",
    "startup",
    "scaling",
    "physical",
    "heuristics",
    "reading",
    "profiles",
    "sites",
    "plans",
    "tracing",
    "simulation",
    "accuracy",
)


def main(names: list[str]) -> int:
    if unknown := set(names) - set(GROUPS):
        sys.exit(f"Unknown group {', '.join(unknown)}. Choose from {', '.join(GROUPS)}.")
    logging.getLogger("raise_cli").setLevel(logging.ERROR)
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    missed = 0
    with tempfile.TemporaryDirectory() as folder:
        os.environ["RAISE_CACHE_DIR"] = folder
        for name in names or GROUPS:
            print(f"\n{name}\n\n| Measure | Result | Target | Met |\n| --- | --- | --- | --- |", flush=True)
            started = time.perf_counter()
            for row in import_module(f"benchmarks.{name}").rows(Path(folder)):
                verdict = "" if row.met is None else "yes" if row.met else "NO"
                print(f"| {row.measure} | {row.result} | {row.target} | {verdict} |", flush=True)
                missed += verdict == "NO"
            print(f"\n{name} took {time.perf_counter() - started:.0f} s.", flush=True)
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main([name for name in sys.argv[1:] if name != "--long"]))
