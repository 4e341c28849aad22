"""The paper's straight four-lane road, fitted to the area."""

from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

from raise_cli.config.area import Area
from raise_cli.config.traffic import Traffic
from raise_cli.errors import InputError
from raise_cli.io.files import bundled
from raise_cli.traffic.area import from_area_frame
from raise_cli.traffic.sumo.process import run_tool, scratch_folder
from raise_cli.traffic.sumo.run import sampling_options, started
from raise_cli.traffic.sumo.sampler import sample
from raise_cli.traffic.trace import Trace

STEP_S = 0.1
_APPROACH_M = 50  # before and after the area, so that vehicles are inserted and removed outside it
_DAWDLING = 0.5  # SUMO's default sigma
_LONGEST_WAIT_S = 10  # a vehicle that finds no gap for this long is dropped, so no queue grows without end
_LENGTH_LIMIT_M = 100_000
_CAR: dict[str, object] = {"id": "car"}  # SUMO's own size, 5 × 1.8 × 1.5 m
_TRUCK = {"id": "truck", "length": 13, "width": 2.6, "height": 3}  # metres, from 3GPP TR 37.885


def simulate_road(traffic: Traffic, area: Area) -> Trace:
    """Simulate along the x axis, then move the result onto the area: traffic does not depend on the frame."""
    if area.length_m > _LENGTH_LIMIT_M or not 0.4 <= area.width_m <= _LENGTH_LIMIT_M:
        raise InputError(
            f"The built-in road follows the area, and can be 0.4 to {_LENGTH_LIMIT_M:,} m wide and up to as long. "
            "Change area.length_m or area.width_m, or give a trace."
        )
    with scratch_folder() as folder:
        arguments = [
            *("--net-file", _network(traffic, area, folder).name),
            *("--route-files", _routes(traffic, folder).name),
            *("--seed", str(traffic.seed), "--step-length", str(STEP_S)),
            *("--max-depart-delay", str(_LONGEST_WAIT_S), "--xml-validation", "never", "--no-warnings"),
            *sampling_options(traffic, 0, STEP_S),
        ]
        with started(arguments, folder) as run:
            trace = sample(run, traffic, Area(length_m=area.length_m, width_m=area.width_m), endless=True)
    rate = run.statistic("vehicles.inserted") / run.end_s
    x_m, y_m = from_area_frame(area, trace.x_m, trace.y_m)
    heading_deg = (trace.heading_deg + area.heading_deg - 90) % 360
    return replace(trace, x_m=x_m, y_m=y_m, heading_deg=heading_deg, arrival_rate_per_s=rate)


def _network(traffic: Traffic, area: Area, folder: Path) -> Path:
    nodes = ElementTree.parse(bundled("sumo_networks/road/road.nod.xml"))
    for node, side in zip(nodes.iter("node"), (-1, 1), strict=True):
        node.set("x", str(side * (area.length_m / 2 + _APPROACH_M)))
    edges = ElementTree.parse(bundled("sumo_networks/road/road.edg.xml"))
    for edge in edges.iter("edge"):
        edge.attrib.update(width=str(area.width_m / 4), speed=str(traffic.speed_range_mps[1]))
    nodes.write(folder / "road.nod.xml")
    edges.write(folder / "road.edg.xml")
    arguments = [
        *("--node-files", "road.nod.xml", "--edge-files", "road.edg.xml"),
        *("--output-file", "road.net.xml", "--precision", "4"),
        *("--offset.disable-normalization", "--no-turnarounds", "--xml-validation", "never"),
    ]
    run_tool("netconvert", arguments, folder)
    return folder / "road.net.xml"


def _routes(traffic: Traffic, folder: Path) -> Path:
    slowest, fastest = traffic.speed_range_mps
    # Dawdling takes up to this much off the desired speed in a step, so the slowest driver aims that much higher.
    low = min(slowest + _DAWDLING * traffic.accel_mps2 * STEP_S, fastest) / fastest
    # A cut normal distribution this wide is uniform to within half a percent.
    factor = f"normc({(low + 1) / 2},{5 * (1 - low)},{low},1)" if low < 1 else "normc(1,0,1,1)"
    routes = ElementTree.Element("routes")
    driver = {
        "carFollowModel": traffic.car_following,
        "accel": traffic.accel_mps2,
        "decel": traffic.decel_mps2,
        "sigma": _DAWDLING,
        "maxSpeed": fastest,
        "speedFactor": factor,
    }
    for body in (_CAR, _TRUCK):
        ElementTree.SubElement(routes, "vType", {key: str(value) for key, value in (body | driver).items()})
    shares = f"{1 - traffic.truck_share:.12f} {traffic.truck_share:.12f}"
    ElementTree.SubElement(routes, "vTypeDistribution", id="mixed", vTypes="car truck", probabilities=shares)
    for edge in ("eastbound", "westbound") if traffic.arrival_rate_per_s else ():
        flow = {
            "id": edge[0],
            "type": "mixed" if traffic.truck_share else "car",  # drawing a type would use up a random number
            "from": edge,
            "to": edge,
            "begin": "0",
            "end": "1e8",
            "period": f"exp({traffic.arrival_rate_per_s / 2:.12f})",
            "departLane": "free",
            "departSpeed": "desired",
        }
        ElementTree.SubElement(routes, "flow", flow)
    ElementTree.ElementTree(routes).write(folder / "road.rou.xml")
    return folder / "road.rou.xml"
