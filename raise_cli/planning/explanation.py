"""In words: the plans for which the bound holds, and why a plan misses its target, or buys nothing or no panel."""

import math

from raise_cli.errors import counted
from raise_cli.planning.allowance import Allowance
from raise_cli.planning.catalogue import Catalogue
from raise_cli.planning.decision import Decision
from raise_cli.planning.district import District
from raise_cli.planning.target import Shortfall


def scope_of(district: District, allowance: Allowance, decision: Decision) -> str:
    config, sites, limits = district.scene.config, len(district.scene.servers_m) - district.existing, []
    if allowance.servers:
        origin = "listed" if config.plan.server_sites_m or config.plan.server_sites else "proposed"
        limits.append(
            f"up to {counted(min(allowance.servers, sites), 'new server')} at {counted(sites, f'{origin} site')}"
        )
    if allowance.panels:
        sites, origin = (
            len(district.sites.names),
            "listed" if config.ris.sites or config.plan.panel_sites else "proposed",
        )
        where = f"{counted(sites, f'{origin} site')}, in the heights and orientations tried there"
        limits.append(f"up to {counted(min(allowance.panels, sites), 'panel')} at {where}")
    money = allowance.budget if decision.least_cost is None else decision.curve[-1].cost
    budget = "" if money is None else f", within a budget of {float(money):,.15g}"
    model = (
        "in the mean of the three models" if config.plan.robust and district.scene.models else "under this radio model"
    )
    return f"plans of {' and '.join(limits) or 'nothing new'}{budget}, on this traffic and {model}"


def diagnosis_of(district: District, catalogue: Catalogue, allowance: Allowance, decision: Decision) -> str | None:
    """None if the plan has panels, or has servers and could have no panel, and does not miss a target."""
    if decision.shortfall:
        return _why_missed(district, catalogue, decision.shortfall)
    items, tasks = decision.plan.items, district.scene.demand.tasks
    bought, panels = len(items) > district.existing, (items >= catalogue.servers).any()
    if panels or (bought and not allowance.panels):
        return None
    if not tasks:
        return "No task arises in the area. Check the area, the traffic and task.probability."
    if decision.least_cost is not None:
        return None if bought else "The target is met with nothing bought."
    if not (allowance.servers or allowance.panels):
        return "The limits allow neither a server nor a panel. Raise the budget, or the numbers of servers and panels."
    if decision.plan.served == tasks:
        return "Every task is served without a panel."
    if not (allowance.servers or district.existing):
        return "There is no server, and the limits allow none. Raise the budget or plan.servers."
    if decision.stop == "interrupted" and not bought:
        return "The search was interrupted before it had found anything to buy."
    if allowance.panels and not district.sites.names:
        return "No site was found for a panel. Widen the altitudes of the ris section, or list sites in ris.sites."
    if allowance.panels and catalogue.items == catalogue.servers:
        return (
            "No candidate panel links a task to a server that the task does not reach directly. "
            "A larger panel, or fewer plan.beams, reaches further."
        )
    if bought:
        spare = allowance.panels_beside(len(items) - district.existing)
        return "No panel adds a task to these servers." if spare else "The money serves more when spent on servers."
    return "No candidate serves another task: the servers are full, or the tasks that are left are out of reach."


def _why_missed(district: District, catalogue: Catalogue, shortfall: Shortfall) -> str:
    settings, tasks = district.scene.config.plan, int(catalogue.first_task[-1])
    limits = [f"plan.{name}" for name in ("budget", "servers", "panels") if getattr(settings, name) is not None]
    obstacles = {
        "that no candidate reaches (list more sites)": shortfall.unreached,
        "that find every server or panel in reach full (raise servers.capacity or plan.beams)": shortfall.crowded,
        f"that more items would serve (raise {' or '.join(limits) or '--time-limit'})": shortfall.limited,
    }
    lost = "; ".join(f"{100 * count / tasks:.3g}% {why}" for why, count in obstacles.items() if count)
    target, most = f"the target of {100 * (settings.target or 0):.10g}%", shortfall.bound / tasks
    if most < (settings.target or 0):
        verdict = f"No plan reaches {target}: none serves more than {math.ceil(most * 10_000) / 100:g}%"
    else:
        verdict = f"No plan was found that reaches {target}, though a longer search with --gap 0 may find one"
    return f"{verdict}. The tasks that are lost are {lost}."
