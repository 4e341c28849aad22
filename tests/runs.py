"""Small worlds to simulate."""

from functools import cache

import numpy as np

from raise_cli import Trace, load_config
from raise_cli.jobs.simulate import plan_from, staged

PLAN = "district-plan.json"
BUSY = {"simulation.load": 4, "simulation.classes": "mixed", "simulation.duration_s": 3, "simulation.warmup_s": 0.5}


def district(overrides=None):
    return load_config("district.yaml", BUSY | (overrides or {}))


@cache
def district_stage():
    return staged(district(), plan_from(PLAN), None, None, 1)


def square(**simulation):
    """One server in the open, so strong that every rate is capped. Other sections' keys are given as section__key."""
    settings = {
        key.replace("__", ".") if "__" in key else f"simulation.{key}": value for key, value in simulation.items()
    }
    own = {"radio.model": "physical", "radio.frequency_ghz": 28, "radio.bandwidth_mhz": 100, "simulation.warmup_s": 0}
    own |= {"radio.transmit_power_dbm": 30, "radio.antenna_gain_db": 60, "servers.positions_m": [[0, 10, 6]]}
    return load_config(None, own | settings)


def parked(vehicles, seconds, step_s=1.0):
    time_s, vehicle = (part.ravel() for part in np.meshgrid(np.arange(0, seconds, step_s), np.arange(vehicles)))
    return Trace.from_arrays(
        time_s=time_s, vehicle_id=vehicle, x_m=vehicle / vehicles, y_m=0, speed_mps=0, heading_deg=0
    )


def one_class(bits, gflop, deadline_s):
    return [{"name": "only", "share": 1, "bits": bits, "gflop": gflop, "deadline_s": deadline_s}]
