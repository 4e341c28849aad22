"""A district under the three models of what lies behind buildings, from one trace of each server site."""

from functools import partial, reduce

import numpy as np

from raise_cli.paths.direct import direct_links
from raise_cli.planning.allowance import Allowance
from raise_cli.planning.catalogue import Catalogue, side_by_side
from raise_cli.planning.decision import Decision, quick_plan
from raise_cli.planning.district import District
from raise_cli.planning.matching import Scored
from raise_cli.planning.scoring import Score
from raise_cli.stored.base import ModelScore


class Models:
    def __init__(self, district: District, allowance: Allowance) -> None:
        self._district, self._allowance, scene = district, allowance, district.scene
        self.robust = scene.config.plan.robust and bool(scene.models)
        self._own = None if self.robust else scene.config.radio.nlos_model
        variants = [scene.under(model).radio.direct for model in scene.models]
        found = direct_links(variants, scene.sight, scene.servers_m, scene.threads)
        self._reached = {
            model: [tables[index].task.astype(np.int32) for tables in found] for index, model in enumerate(scene.models)
        }

    def catalogue(self) -> Catalogue:
        """That which the plan is chosen from. A robust one has every instance once for each model."""
        if self._own:
            return self._district.catalogue(self._allowance, self._reached.get(self._own))
        each, both = list(self._reached.values()), partial(np.intersect1d, assume_unique=True)
        always = [reduce(both, of_server) for of_server in zip(*each, strict=True)]
        return side_by_side(self._district.catalogue(self._allowance, always), each)

    def scores(self, score: Score, decision: Decision) -> dict[str, ModelScore]:
        """The plan beside its rivals, which are found quickly and without a bound."""
        scores, instances, alone = score.by_model, score.scene.demand.instances, decision.servers_alone
        allowance = self._allowance
        if decision.least_cost is not None:  # a target sets no limit, so a rival gets the plan's money
            allowance = allowance.within(allowance.cost(decision.curve[-1].servers, decision.curve[-1].panels))
        for model, own in scores.items() if decision.stop != "interrupted" else ():
            if model == self._own:
                rivals = {"servers_alone": alone.throughput if alone else decision.existing / instances}
            else:
                servers = self._allowance._replace(servers=decision.rival_servers, panels=0, budget=None)
                rivals = {"servers_alone": self._quick(model, servers).served / instances}
                if not score.panels and allowance.panels:
                    other = self._quick(model, allowance)
                    has_panels = other.items.max(initial=-1) >= len(self._reached[model])
                    if has_panels and other.served / instances > rivals["servers_alone"]:
                        rivals["other_with_panels"] = other.served / instances
            scores[model] = own.model_copy(update=rivals)
        return scores

    def _quick(self, model: str, allowance: Allowance) -> Scored:
        district = self._district
        catalogue = district.catalogue(allowance, self._reached[model])
        return quick_plan(catalogue, district.existing, allowance, district.scene.threads)
