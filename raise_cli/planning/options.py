"""How a plan is searched for, beyond what the config says."""

from typing import NamedTuple

from raise_cli.config.schema import Config
from raise_cli.errors import InputError
from raise_cli.placement.options import check_stopping

DEFAULT_GAP = 0.02


class PlanOptions(NamedTuple):
    """The arguments of `plan` that can change its answer. The limits on what it buys are in the config."""

    gap: float | None = None  # None stands for DEFAULT_GAP, and a limit on the effort
    time_limit_s: float | None = None
    holdout: bool = False

    def check(self, config: Config) -> None:
        check_model(config)
        any_servers = (config.plan.servers, config.plan.budget, config.plan.target) != (None, None, None)
        if not any_servers and config.plan.panels is None:
            raise InputError(
                "Nothing says how much the plan may buy. Give --budget, --panels or --servers, or a --target, "
                "or set plan.budget, plan.panels, plan.servers or plan.target."
            )
        if not config.servers.count and not any_servers:
            raise InputError(
                "The config has no servers, and a panel needs one. Give --servers or --budget to add some, "
                "or list yours in servers.positions_m."
            )
        check_stopping(self.gap, self.time_limit_s)


def check_model(config: Config) -> None:
    if not config.radio.has_direct_links:
        raise InputError(
            "A plan weighs panels against direct links, and the paper's model has none. Set radio.model to physical "
            "(--set radio.model=physical), or write a config for it with `raise init --model physical`."
        )
