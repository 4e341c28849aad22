"""In words: the plans for which the bound holds, and why a plan buys nothing, or no panel."""

from raise_cli.planning.allowance import Allowance
from raise_cli.planning.catalogue import Catalogue
from raise_cli.planning.decision import Decision
from raise_cli.planning.district import District


def scope_of(district: District, allowance: Allowance) -> str:
    config, sites, limits = district.scene.config, len(district.scene.servers_m) - district.existing, []
    if allowance.servers:
        origin = "listed" if config.plan.server_sites_m or config.plan.server_sites else "proposed"
        limits.append(f"up to {_some(min(allowance.servers, sites), 'new server')} at {_some(sites, f'{origin} site')}")
    if allowance.panels:
        sites, origin = (
            len(district.sites.names),
            "listed" if config.ris.sites or config.plan.panel_sites else "proposed",
        )
        where = f"{_some(sites, f'{origin} site')}, in the heights and orientations tried there"
        limits.append(f"up to {_some(min(allowance.panels, sites), 'panel')} at {where}")
    budget = "" if allowance.budget is None else f", within a budget of {float(allowance.budget):,.15g}"
    model = (
        "in the mean of the three models" if config.plan.robust and district.scene.models else "under this radio model"
    )
    return f"plans of {' and '.join(limits) or 'nothing new'}{budget}, on this traffic and {model}"


def diagnosis_of(district: District, catalogue: Catalogue, allowance: Allowance, decision: Decision) -> str | None:
    """None if the plan has panels, or has servers and could have no panel."""
    items, tasks = decision.plan.items, district.scene.demand.tasks
    bought, panels = len(items) > district.existing, (items >= catalogue.servers).any()
    if panels or (bought and not allowance.panels):
        return None
    if not tasks:
        return "No task arises in the area. Check the area, the traffic and task.probability."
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


def _some(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
