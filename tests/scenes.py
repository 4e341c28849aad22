"""Random scenes in which a fair share of the links sit near the threshold."""

from dataclasses import replace

import numpy as np
from hypothesis import strategies

from raise_cli import load_config
from raise_cli.arrays import heading
from raise_cli.model.placement import Placement
from raise_cli.scene.scene import scene_of
from raise_cli.traffic.area import from_area_frame
from tests.helpers import trace_of

generators = strategies.integers(0, 2**32).map(np.random.default_rng)


def random_scene(random, servers=None, long=False, instances=4, physical=False, size=1):
    """Any frame, vehicles at rest, behind and above the panel, empty instances and unequal capacities."""
    servers = servers or int(random.integers(1, 7))
    area = {"x_m": random.uniform(-1e3, 1e3), "y_m": random.uniform(-1e3, 1e3), "heading_deg": random.uniform(0, 360)}
    settings = {f"area.{key}": value for key, value in area.items()} | {
        "area.length_m": 120 * size,
        "area.width_m": 60 * size,
    }
    area = load_config(None, settings).area

    def points(count):
        return from_area_frame(area, random.uniform(-60, 60, count) * size, random.uniform(-30, 30, count) * size)

    x_m, y_m = from_area_frame(area, random.uniform(-20, 20), -12)
    deadline_s = random.uniform(0.5, 1) if long else random.uniform(0.05, 0.3)
    settings |= {
        "ris.x_m": float(x_m),
        "ris.y_m": float(y_m),
        "ris.azimuth_deg": area.heading_deg - 90 + random.normal(0, 25),
        "servers.positions_m": np.column_stack([*points(servers), random.uniform(0, 25, servers)]).tolist(),
        "servers.capacity": (random.integers(0, 4, servers) * (random.random(servers) < 12 / servers)).tolist(),
        "radio.transmit_power_dbm": random.uniform(10, 35),
        "radio.nlos_loss_db": random.choice([0, 3, 10, 20, 30]),
        "radio.los_model": random.choice(["elevation"] * 4 + ["clear"]),
        "radio.path_loss_exponent": random.uniform(2.4, 3),
        "task.deadline_s": deadline_s,
        "task.bits_per_sample": 1e8 * deadline_s * random.choice([0.2, 0.6, 1]),
        "task.min_completion_probability": random.choice([0.3, 0.5, 0.75, 0.95]),
    }

    if physical:
        settings |= {
            "radio.model": "physical",
            "radio.transmit_power_dbm": random.uniform(-5, 25),
            "radio.direct_model": random.choice(["umi", "v2x-urban", "v2x-highway", "none"]),
            "radio.panel_shadowing_db": random.choice([0, 4, 8]),
            "ris.width_m": random.uniform(1, 8),
            "ris.height_m": random.uniform(1, 8),
            "ris.loss_db": 0,
            "task.probability": random.choice([1, 0.7]),
        }

    def vehicles():
        count = int(random.integers(0, 4 if long else 10))
        speed = random.uniform(0, 35, count) * (random.random(count) > 0.2)
        z_m = random.choice([0, 0, 0, 8, 30], count)
        return list(zip(*points(count), speed, random.uniform(0, 360, count), z_m, strict=True))

    trace = trace_of(*(vehicles() for _ in range(instances)))
    if physical:
        sizes = np.array([(5, 2, 1.6), (13, 2.6, 3), (30, 9, 6), (np.nan,) * 3])[random.integers(0, 4, trace.vehicles)]
        trace = replace(trace, **dict(zip(("length_m", "width_m", "height_m"), sizes.T, strict=True)))
    return scene_of(load_config(None, settings), trace)


def random_view(random, **kind):
    """A random street from its site, with walls, and with trucks if it is physical."""
    scene = random_scene(random, **kind)
    view = scene.seen_from(scene.config.ris.mounts[0])

    def walls(count):
        return np.where(random.random(count) < 0.15, random.uniform(0, 80, count), -np.inf)

    return replace(
        view,
        cell_clear_from_m=walls(len(view.demand.cells_m)),
        server_clear_from_m=walls(len(view.servers_m)),
        task_clear_from_m=np.maximum(view.task_clear_from_m, walls(view.demand.tasks)),
    )


def random_placement(random, view):
    """Mostly facing the servers."""
    azimuth_deg = float(heading(*view.servers_m[:, :2].mean(axis=0) - view.ris_xy_m)) + random.choice(
        [0, 0, random.uniform(-180, 180)]
    )
    return Placement(random.uniform(0, 80), random.uniform(-20, 90), azimuth_deg)
