"""How reliably hill climbing finds the grid's throughput."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import LONG, Row, roads, searcher
from raise_cli.config.schema import changed

SEEDS = 20


def rows(folder: Path) -> Iterator[Row]:
    for name, config in list(roads().items())[: None if LONG else 1]:
        grid = searcher("grid", config)()
        climbs = [searcher("hill-climb", changed(config, "search", seed=seed))() for seed in range(1, SEEDS + 1)]
        close = sum(climb.served >= 0.995 * grid.served for climb in climbs)
        most = max(climb.evaluations for climb in climbs)
        result = f"{close} of {SEEDS} seeds; at most {most} evaluations"
        met = close >= 19 and most < grid.evaluations / 10
        yield Row(f"hill-climb reaches 99.5% of the grid, {name}", result, "19; under 828", met)
