"""The physical model against the paper's, on the same traffic."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import LONG, RAISE, Row, exact_from_traffic, in_turns, overlaid, peak_mb
from raise_cli import Config, Trace, load_config, load_traffic, write_trace
from raise_cli.placement.worth import served_directly
from raise_cli.scene.scene import scene_of

TRUCKS = {"traffic.truck_share": 0.3}
# Without antenna gain, direct links reach about 20 m, which leaves the panel tasks to serve.
PHYSICAL = {
    "radio.model": "physical",
    "radio.frequency_ghz": 28,
    "radio.bandwidth_mhz": 100,
    "radio.antenna_gain_db": 0,
    "task.min_completion_probability": 0.9,
}
ROOM = {"servers.capacity": 30}  # or direct links alone would fill the servers, and leave nothing to search


def rows(folder: Path) -> Iterator[Row]:
    paper, physical = load_config(None, TRUCKS), load_config(None, TRUCKS | PHYSICAL)
    usual = load_traffic(physical)
    cases = [(paper, usual), (physical, usual)]
    if LONG:
        roomy = load_config(None, TRUCKS | PHYSICAL | ROOM)
        crowded = overlaid(load_traffic(load_config(None, TRUCKS | {"traffic.instances": 5000})), 10)
        cases.append((roomy, crowded))
    times_s = in_turns([lambda case=case: exact_from_traffic(*case) for case in cases], 7)
    paper_s, usual_s, crowded_s = times_s[0], times_s[1], times_s[-1]

    def answer(config: Config, trace: Trace) -> tuple[str, bool]:
        """What the search found, and whether it proved that the panel adds to some direct links."""
        best, direct = exact_from_traffic(config, trace), served_directly(scene_of(config, trace)).sum()
        words = f"{best.served / trace.instances:.3f} tasks, {direct / trace.instances:.3f} without the panel"
        return words, best.stop == "proved" and bool(best.served > direct > 0)

    words, real = answer(physical, usual)
    result = f"{usual_s / paper_s:.1f} times ({1000 * usual_s:.0f} ms); {words}"
    measure = "exact with direct links and 30% trucks, against the paper's model"
    yield Row(measure, result, "3 times", real and usual_s <= 3 * paper_s)
    if not LONG:
        return

    write_trace(crowded, folder / "crowded.csv")
    settings = [part for key, value in (PHYSICAL | ROOM).items() for part in ("--set", f"{key}={value}")]
    memory = peak_mb(*RAISE, "place", "--trace", folder / "crowded.csv", "--surface", "ideal", *settings)
    words, real = answer(roomy, crowded)
    result = f"{crowded_s / usual_s:.1f} times; {memory:.0f} MB; {words}"
    yield Row(
        "10 times the vehicles, and the servers' capacity",
        result,
        "12 times, 1 GB",
        real and crowded_s <= 12 * usual_s and memory < 1024,
    )
