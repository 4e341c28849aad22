"""Traffic that a placement was not chosen on."""

import numpy as np

from raise_cli.config.schema import Config, changed
from raise_cli.errors import InputError
from raise_cli.traffic.source import load_traffic
from raise_cli.traffic.trace import Trace, select_instances

_HELD_SHARE = 0.3  # the customary split, which leaves most of the trace to choose on
_SEED_STEP = 1_000_003  # far from the consecutive seeds of a sweep


def hold_out(config: Config, given: Trace | None, wanted: bool) -> tuple[Trace, Trace | None, str]:
    """The traffic to choose on, the traffic to test on if that is `wanted`, and a few words on the latter."""
    trace = given or load_traffic(config)
    if not wanted:
        return trace, None, ""
    if given is None and not config.traffic.trace:
        seed = (config.traffic.seed + _SEED_STEP) % 2**31
        return trace, load_traffic(changed(config, "traffic", seed=seed)), f"a fresh run with seed {seed}"
    if trace.instances < 2:
        raise InputError("The trace has one instance, so none can be held out. Give a longer one, or drop --holdout.")
    held = max(round(_HELD_SHARE * trace.instances), 1)
    first, last = np.split(np.arange(trace.instances), [-held])
    return select_instances(trace, first), select_instances(trace, last), f"the last {held} instances of the trace"
