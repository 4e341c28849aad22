"""The files of a small simulation, for tests of what is done with runs."""

from pathlib import Path

from raise_cli import load_config, plan

_CONFIG = """
traffic: {trace: cars.csv, warmup_s: 0}
radio: {model: physical, frequency_ghz: 28, bandwidth_mhz: 100, transmit_power_dbm: 23, antenna_gain_db: 25}
ris: {x_m: 10, y_m: 12, azimuth_deg: 180}
area: {length_m: 400, width_m: 100}
servers: {positions_m: [[-90, -9, 6], [140, 9, 6]], capacity: 2}
simulation: {duration_s: 4, warmup_s: 0.5}
"""
# It counts, so it repeats only if it is loaded afresh. What it prints must stay out of --json.
_POLICY = """
import itertools
print("loaded")
calls = itertools.count()
def every_other(task):
    return 0 if task.paths and next(calls) % 2 else "drop"
"""


def write_run_inputs():
    """Returns the fields of a study that uses them."""
    rows = [f"{time},v{car},{40 * car - 150 + 10 * time},2,10,90" for time in range(6) for car in range(6)]
    Path("cars.csv").write_text("\n".join(["time_s,vehicle_id,x_m,y_m,speed_mps,heading_deg", *rows, ""]))
    Path("c.yaml").write_text(_CONFIG)
    Path("mine.py").write_text(_POLICY)
    plan(load_config("c.yaml", {"servers.capacity": 3}), panels=1, picture=False).save("plan.json")
    return {"config": "c.yaml", "plan": "plan.json", "policies": ["earliest", "mine.py:every_other"]}
