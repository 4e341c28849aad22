"""The result of `evaluate`."""

from raise_cli.stored.base import Gain, Interval, ModelScore, Stored, Surface, TraceSummary


class ServerLoad(Stored):
    position_m: tuple[float, float, float]
    capacity: int
    load: float  # tasks per instance
    full: float  # the share of the instances in which it has no room left


class Evaluation(Stored):
    """What a placement or a plan serves. `tasks` counts every task by what became of it."""

    altitude_m: float | None = None  # these four are None for a plan, and for no panel
    tilt_deg: float | None = None
    azimuth_deg: float | None = None
    site: str | None = None
    panel_loads: list[float] | None = None  # for a plan: the tasks per instance that each of its panels carries
    assignment: str
    throughput: float
    interval: Interval | None
    trace: TraceSummary
    tasks: dict[str, int]
    servers: list[ServerLoad]
    diagnosis: str | None
    per_instance: list[int] | list[float]
    surface: Surface
    without_panel: float
    gain: Gain | None  # under the physical model
    optimum: float | None  # beside a policy: the throughput of optimal assignment
    served_by: dict[str, int]
    spectrum_mhz: float
    no_interval: str | None
    models: dict[str, ModelScore]  # empty without buildings, and under a policy
    robust: bool  # whether throughputs are means over `models`; tasks and loads never are
