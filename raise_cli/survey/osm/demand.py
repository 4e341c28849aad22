"""Synthetic demand, as the files of a SUMO scenario."""

from collections import Counter
from pathlib import Path
from xml.etree.ElementTree import Comment, Element

from raise_cli.config.traffic import Traffic
from raise_cli.scene.synthetic import SYNTHETIC
from raise_cli.survey.osm.network import NETWORK
from raise_cli.survey.osm.routes import Routes
from raise_cli.survey.osm.writing import add, write_options, write_xml

SCENARIO, DEMAND = "district.sumocfg", "demand.rou.xml"
TRUCK_SHARE = 0.08
_ROUTES = "routes.add.xml"
_BUS_SHARE = 0.02  # of the vehicles that are not trucks
_SHORTEST_RUN_S = 365 * 24 * 3600  # SUMO needs an end for a flow, and a job runs only as far as its last instance
#: Sizes are in metres. The car's and the truck's are those of 3GPP TR 37.885.
_TYPES = {
    "car": {"vClass": "passenger", "length": 5, "width": 2, "height": 1.6},
    "truck": {"vClass": "truck", "length": 13, "width": 2.6, "height": 3},
    "bus": {"vClass": "bus", "length": 12, "width": 2.5, "height": 3.2},
}


def write_routes(folder: Path, routes: Routes, credit: str) -> None:
    root = Element("additional")
    choice = add(root, "routeDistribution", id="routes")
    for number, (edges, count) in enumerate(Counter(map(" ".join, routes.edges)).items()):
        add(choice, "route", id=f"r{number}", probability=count, edges=edges)
    write_xml(folder / _ROUTES, root, credit)


def write_demand(folder: Path, trips_per_hour: float, traffic: Traffic, credit: str) -> None:
    """One Poisson flow, so that a number sets its volume, and each seed gives other traffic on the same routes."""
    end_s = max(_SHORTEST_RUN_S, round(2 * (traffic.warmup_s + traffic.instances * max(traffic.interval_s, 1))))
    others = 1 - traffic.truck_share
    shares = {"car": others * (1 - _BUS_SHARE), "truck": traffic.truck_share, "bus": others * _BUS_SHARE}
    root = Element("routes")
    root.append(Comment(f" {SYNTHETIC}. Each probability is the share of that type. "))
    mix = add(root, "vTypeDistribution", id="mix")
    for name, body in _TYPES.items():
        add(mix, "vType", id=name, probability=f"{shares[name]:.6g}", **body)
    root.append(Comment(" The number in exp() is the volume, in trips a second. "))
    flow = {"begin": 0, "end": end_s, "period": f"exp({trips_per_hour / 3600:.6f})"}
    add(root, "flow", id="v", type="mix", route="routes", **flow, departLane="best", departSpeed="max")
    write_xml(folder / DEMAND, root, credit)
    options = {
        "net-file": NETWORK,
        "additional-files": _ROUTES,
        "route-files": DEMAND,
        "end": end_s,
        "seed": traffic.seed,
        "time-to-impatience": 30,  # or else a side street may wait for minutes for a gap in an avenue
        "ignore-junction-blocker": 20,  # seconds until drivers edge round a vehicle that is stuck in a junction
        "collision.action": "warn",  # vehicles that brush in a badly drawn junction drive on, and are not teleported
    }
    write_options(folder / SCENARIO, options, credit)
