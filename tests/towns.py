"""A small made-up plan, whose every figure is known."""

from raise_cli import load_config
from raise_cli.stored.plan import Plan

HOSTILE = "=1+</script><!--<img src=x onerror=\"alert('x')\">]]>&amp;\u2028\x1b$\\frac{$"
#: UTM zone 33, so that the frame's origin is at 500 km east, 5,000 km north: on the meridian of 15° E.
FRAME = {"projection": "+proj=utm +zone=33 +ellps=WGS84 +units=m", "offset_x_m": -500_000, "offset_y_m": -5_000_000}


def named_plan():
    """The same with its ground: both streets, a lane with no task along y = 95, rails, water and awkward names."""
    plan = crossing_plan().model_dump()
    names = {
        "Mill Lane": 0,
        "$1 & <b>$": 95,
        "خیابان ولی\u200cعصر": 20,
        "中山路": 60,
        "constructor": 40,
        "Twin Lane": 1,
    }
    plan["picture"]["townscape"] = {
        "carriageways_m": [[-105, -6, 105, -6, 105, 6, -105, 6], [-105, 92, -20, 92, -20, 98, -105, 98]],
        "water_m": [[-100, 20, -70, 20, -70, 35, -100, 35]],
        "rails_m": [[-100, 80, -20, 80]],
        "streets": [{"name": name, "ends_m": [(-100, y_m), (100, y_m)]} for name, y_m in names.items()]
        + [{"name": "Short Passage", "ends_m": [(10, 44), (10, 56)]}],
    }
    plan["panels"][0] |= {"street": HOSTILE, "cross_street": "中山路", "mounted_on": "facade"}
    return Plan.model_validate(plan)


def crossing_plan(**changes):
    """Two servers on a road along x, and a panel that serves the side street. The tower stands south of the road."""
    along, side = range(-100, 101, 10), range(10, 101, 10)
    roads = {
        "side_m": 10,
        "x_m": [*along, *[0] * len(side)],
        "y_m": [*[0] * len(along), *side],
        "heading_deg": [90] * len(along) + [0] * len(side),
        "tasks": [20] * (len(along) + len(side)),
        "served": [20] * len(along) + [18] * len(side),
        "served_without_panels": [20] * len(along) + [1] * len(side),
    }
    yard = {"outline_m": [20, 20, 20, 90, 90, 90, 90, 20], "holes_m": [[40, 40, 70, 40, 70, 70, 40, 70]]}
    buildings = [
        {"name": HOSTILE, "ground_m": 2, "top_m": 14, **yard},
        {"name": "tower", "ground_m": 2, "top_m": 62, "outline_m": [-70, -40, -50, -40, -50, -20, -70, -20]},
        {"name": "podium", "ground_m": 2, "top_m": 8, "outline_m": [-90, -50, -30, -50, -30, -15, -90, -15]},
    ]
    panel = {"site": HOSTILE, "x_m": 10, "y_m": -10, "altitude_m": 10, "tilt_deg": 5, "azimuth_deg": 315, "server": 1}
    values = {
        "kind": "plan",
        "throughput": 60,
        "upper_bound": 60.5,
        "without_panels": 43,
        "cost": 1.1,
        "seconds": 1,
        "stop": "gap",
        "scope": "these sites",
        "beams": 2,
        "servers": [
            {"x_m": 80, "y_m": -9, "z_m": 8, "ground_m": 2, "new": False, "capacity": 40, "load": 21},
            {"x_m": -80, "y_m": 9, "z_m": 8, "ground_m": 2, "new": True, "capacity": 40, "load": 39, "cost": 1},
        ],
        "panels": [panel | {"ground_m": 2, "cost": 0.1, "load": 17, "adds": 17}],
        "curve": [
            {"cost": 0, "servers": 0, "panels": 0, "throughput": 30},
            {"cost": 1.1, "servers": 1, "panels": 1, "throughput": 60},
        ],
        "fates": {"served": 600, "buildings": 15, "vehicles": 5},
        "served_by": {"direct": 430, "panel": 170},
        "config": load_config("corner.yaml").model_dump(mode="json"),
        "trace": {"instances": 10, "vehicles": 620, "sha256": "0" * 64},
        "georeference": FRAME,
        "picture": {
            "area_m": [[-105, -60], [105, -60], [105, 105], [-105, 105]],
            "roads": roads,
            "buildings": buildings,
            "credit": f"Map data -- {HOSTILE}",
            "reach": [
                {"los": [18, 19, 20], "statistical": [15, 16, 17]},
                {"los": [0, 1, 2, 3, 4], "reflected": [5, 6, 7], "corner": [21, 22, 23], "panel": [25, 26, 27, 28]},
            ],
        },
    }
    return Plan.model_validate(values | changes)
