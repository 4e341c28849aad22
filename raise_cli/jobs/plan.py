"""The job for a district: from a config to a plan of servers and panels."""

from contextlib import nullcontext

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.config.document import Document
from raise_cli.config.plan import Planning
from raise_cli.config.schema import Config, without_servers
from raise_cli.config.validation import validate
from raise_cli.feedback import collected_remarks, log
from raise_cli.planning.allowance import allowance_of
from raise_cli.planning.catalogue import Catalogue
from raise_cli.planning.decision import Decision, decide
from raise_cli.planning.district import District, district_of
from raise_cli.planning.explanation import diagnosis_of, scope_of
from raise_cli.planning.flows import Flows
from raise_cli.planning.items import stored_items
from raise_cli.planning.kernels import load_kernels
from raise_cli.planning.models import Models
from raise_cli.planning.options import PlanOptions
from raise_cli.planning.picture import picture_of
from raise_cli.planning.scoring import MountedPanel, Score, score_plan
from raise_cli.planning.watch import Watch
from raise_cli.planning.what_if import with_alternatives, worst_failure
from raise_cli.scene.advice import spectrum_mhz, warn_of_settings
from raise_cli.scene.scene import Scene, scene_of
from raise_cli.scene.surroundings import Surroundings, surroundings_of
from raise_cli.statistics.holdout import hold_out
from raise_cli.stored.base import versions
from raise_cli.stored.plan import Plan, Searched
from raise_cli.stored.result import Holdout
from raise_cli.traffic.frame import frame_of
from raise_cli.traffic.trace import Trace


def plan(
    config: Config,
    *,
    panels: int | None = None,
    servers: int | None = None,
    budget: float | None = None,
    target: float | None = None,
    robust: bool | None = None,
    trace: Trace | None = None,
    gap: float | None = None,
    time_limit_s: float | None = None,
    holdout: bool = False,
    picture: bool = True,
    threads: int | None = None,
) -> Plan:
    """Choose the panels, or the servers and panels, that let the most tasks be served.

    Ctrl-C during the search returns the best plan so far, whose `stop` is "interrupted".

    Args:
        config: The settings, from `load_config`. They must use the physical model.
        panels, servers: The most to add, in place of the config's. Without a budget, a kind that has no number is not
            added.
        budget: The most to spend, in the unit of `plan.panel_cost` and `plan.server_cost`, in place of the config's.
        target: A share of the tasks, from 0 to 1. The plan is then the cheapest that serves it, and only a `budget`
            that is given here limits it.
        robust: Whether to plan for the mean of the statistical, traced and rough models, in place of the config's.
        trace: The traffic. By default, that of the config.
        gap: Stop once the bound is above the plan by at most this fraction of what the plan adds; 0 asks for a proof.
            By default 0.02, with a limit on the effort.
        time_limit_s: Stop after this many seconds, or once the first greedy plan is found if that is later.
        holdout: Whether to score the plan on traffic that the search did not see, too.
        picture: Whether the plan holds what only a report draws.
        threads: How many to use. By default, one for each core. The plan does not depend on it.

    Returns:
        The plan, and an upper bound for all plans of the same candidates. Throughputs are in tasks per instance.
    """
    given = {"panels": panels, "servers": servers, "budget": budget, "target": target, "robust": robust}
    values = dict(config.plan) | ({} if target is None else {"budget": None})
    values |= {name: value for name, value in given.items() if value is not None}
    config = config.model_copy(update={"plan": validate(Planning, Document("plan()", values))})
    return run_plan(config, PlanOptions(gap, time_limit_s, holdout), trace, None, picture, threads, interruptible=True)


def run_plan(
    config: Config,
    options: PlanOptions,
    trace: Trace | None,
    surroundings: Surroundings | None,
    picture: bool,
    threads: int | None,
    interruptible: bool = False,
) -> Plan:
    """`plan`, for callers that may have read the surroundings already. Unless `interruptible`, Ctrl-C ends the job."""
    options.check(config)
    with collected_remarks() as remarks:
        warn_of_settings(config)
        trace, unseen, source = hold_out(config, trace, options.holdout)
        (town, land), allowance = surroundings or surroundings_of(config, trace, True), allowance_of(config.plan)
        assert land
        load_kernels(town is not None)
        watch = Watch()
        district = district_of(config, trace, land, allowance, threads)
        catalogue = (models := Models(district, allowance)).catalogue()
        searched = {
            "panel_sites": len(district.sites.names),
            "server_sites": catalogue.servers - district.existing,
            "candidates": catalogue.items - catalogue.servers,
        }
        log.info("%s sites give %s candidate panels.", f"{searched['panel_sites']:,}", f"{searched['candidates']:,}")
        links_s = watch.seconds
        with watch.hearing_ctrl_c() if interruptible else nullcontext():
            decision = decide(catalogue, district.existing, allowance, options, watch, threads, config.plan.target)
        score, instances = _score(district, catalogue, decision, models.robust), catalogue.instances
        frame = frame_of(config.area, trace)
        names = [district.server_sites[item] for item in decision.plan.items if item < catalogue.servers]
        servers, panels = stored_items(score, names, decision.adds / instances, district.ground, frame, land)
        servers, panels = with_alternatives(servers, panels, district, catalogue, decision, frame)
        result = Plan(
            kind="plan",
            throughput=score.series.mean(),
            upper_bound=decision.bound / instances,
            share=score.share,
            share_interval=score.share_interval,
            cost_lower_bound=None if decision.least_cost is None else float(decision.least_cost),
            worst_failure=worst_failure(catalogue, decision),
            without_panels=score.without_panels.mean(),
            cost=decision.curve[-1].cost,
            stop=decision.stop,
            scope=scope_of(district, allowance, decision),
            servers=servers,
            panels=panels,
            beams=config.plan.beams,
            interval=score.intervals.of(score.series),
            gain=score.gain,
            existing=decision.existing / instances,
            servers_alone=decision.servers_alone,
            over_servers=score.advantage(_rival_series(catalogue, decision, trace.instances, threads)),
            models=models.scores(score, decision),
            robust=models.robust,
            curve=decision.curve,
            fates=score.fates.counts,
            served_by=score.fates.served_by,
            per_instance=score.series.tolist(),
            diagnosis=diagnosis_of(district, catalogue, allowance, decision),
            spectrum_mhz=spectrum_mhz(score.scene.capacities, config.radio),
            no_interval=score.intervals.withheld,
            searched=Searched(**searched, cuts=decision.rounds, links_s=links_s),
            config=config.model_dump(mode="json"),
            trace=district.scene.summary,
            options=options._asdict(),
            georeference=frame,
            versions=versions("highspy"),
            seconds=watch.seconds,
            picture=picture_of(score, land) if picture else None,
        )
        held_out = unseen and _held_out(result, district.scene.with_servers(decision.rival), unseen, source)
    return result.model_copy(update={"holdout": held_out, **remarks._asdict()})


def _score(district: District, catalogue: Catalogue, decision: Decision, robust: bool) -> Score:
    """Of the plan on its own, with its servers numbered afresh."""
    scene, sites, items = district.scene, district.sites, decision.plan.items
    servers, panels = items[items < catalogue.servers], []
    for item in items[len(servers) :]:
        site, server = catalogue.site[item], int(np.searchsorted(servers, catalogue.server[item]))
        x_m, y_m = sites.at_m[site].tolist()
        panels.append(MountedPanel(sites.names[site], x_m, y_m, sites.placement(site, catalogue.pose[item]), server))
    return Score(scene.with_servers(servers), panels, catalogue.beams, robust)


def _rival_series(catalogue: Catalogue, decision: Decision, instances: int, threads: int | None) -> Floats:
    """A robust catalogue has each instance once for each model."""
    return Flows(catalogue.without_panels(), threads).per_instance(decision.rival).reshape(-1, instances).mean(axis=0)


def _held_out(plan: Plan, rival: Scene, unseen: Trace, source: str) -> Holdout:
    """`rival` has the servers that the same money buys."""
    score, servers = (
        score_plan(plan, rival.config, unseen, rival.town, rival.threads),
        (rival.servers_m, rival.capacities),
    )
    alone = Score(
        scene_of(without_servers(rival.config), unseen, rival.town, rival.threads, servers), [], 1, score.robust
    )
    return Holdout(
        source=source,
        instances=unseen.instances,
        throughput=score.series.mean(),
        interval=score.intervals.of(score.series),
        gain=score.gain,
        share=score.share,
        share_interval=score.share_interval,
        over_servers=score.advantage(alone.series),
    )
