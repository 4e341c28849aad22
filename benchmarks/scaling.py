"""How time and memory grow."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import LONG, RAISE, Row, in_turns, overlaid, peak_mb, searcher
from raise_cli import load_config, load_traffic, write_trace

METHODS = ("exact", "grid")


def rows(folder: Path) -> Iterator[Row]:
    base = load_config("urban.yaml")
    usual, long = load_traffic(base), load_traffic(load_config("urban.yaml", {"traffic.instances": 5000}))
    crowded = overlaid(long, 10)  # the road cannot carry ten times the vehicles

    for name, trace, count in (("instances", long, 4), ("vehicles per instance", crowded, 4), ("servers", usual, 40)):
        config = load_config("urban.yaml", {"servers.count": count})
        times = in_turns(
            [searcher(method, *case) for method in METHODS for case in ((config, trace), (base, usual))], 5
        )
        ratios = times[0] / times[1], times[2] / times[3]
        write_trace(trace, folder / "scaled.csv")
        flags = "--trace", folder / "scaled.csv", "--set", f"servers.count={count}", "--method", ",".join(METHODS)
        memory = peak_mb(*RAISE, "place", *flags)
        result = f"exact {ratios[0]:.1f} times, grid {ratios[1]:.1f} times; {memory:.0f} MB"
        yield Row(f"10 times the {name}", result, "12 times, 1 GB", max(ratios) <= 12 and memory < 1024)

    tasks = [("a task 10 times larger", 20, 50, 5), ("the usual task", 2, 100, 3)]
    for words, samples, target, rounds in tasks if LONG else tasks[:1]:
        cases = (
            load_config("highway.yaml", {"task.deadline_s": 1, "task.samples": samples}),
            load_config("highway.yaml"),
        )
        times = in_turns([searcher(method, config) for method in METHODS for config in cases], rounds)
        ratios = times[0] / times[1], times[2] / times[3]
        result = f"exact {ratios[0]:.1f} times, grid {ratios[1]:.1f} times ({times[2]:.1f} s)"
        yield Row(f"1 s deadline on the highway, {words}", result, f"{target} times", max(ratios) <= target)
