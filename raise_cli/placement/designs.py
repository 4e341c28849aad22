"""Real phase profiles for a placement, instance by instance."""

import numpy as np
from threadpoolctl import threadpool_limits

from raise_cli.arrays import Ints
from raise_cli.feedback import progress
from raise_cli.kernels.threads import for_each
from raise_cli.model.assignment import assign_on_shared_surface
from raise_cli.model.phases import rounding_factor
from raise_cli.model.placement import Placement
from raise_cli.placement.engine.evaluator import Evaluator
from raise_cli.placement.methods.profile import design_profile
from raise_cli.placement.methods.serving import Designer, Served, SharedSurface
from raise_cli.stored.result import Designed


class Design:
    """Designs profiles for some instances. `evaluator` must be that of the ideal surface."""

    def __init__(
        self, evaluator: Evaluator, placement: Placement, bits: int | None = None, designer: Designer = design_profile
    ) -> None:
        self._evaluator, self._bits = evaluator, bits
        self._needs = evaluator.least_array_gains(placement)
        self._needs[evaluator.view.fixed.task, evaluator.view.fixed.server] = 0
        self._ideal = evaluator.view.demand.per_instance(evaluator.seats(placement) >= 0)
        self.surface = SharedSurface(evaluator.view, placement, self._needs, bits, designer)

    def profile(self, instance: int) -> Served:
        with threadpool_limits(1):
            return self.surface.serve(instance)

    def count(self, instances: Ints, direct: Ints | None = None) -> tuple[Designed, Ints]:
        """The mean throughputs over these instances, and the tasks that profiles serve in each.

        `direct` has the tasks that each instance of the scene serves without the panel, in a model with direct links.
        """
        served = np.zeros(len(instances), np.int64)
        # BLAS on one thread adds in one order, so the counts do not depend on the number of threads.
        with progress("Designing phase profiles", len(instances)) as advance, threadpool_limits(1):

            def work(_: int, index: int) -> None:
                served[index] = self.surface.serve(instances[index]).count
                advance(1)

            for_each(range(len(instances)), work, self._evaluator.threads)
        summary = Designed(
            instances=len(instances),
            ideal_throughput=self._ideal[instances].mean(),
            predicted_throughput=sum(map(self._predicted, instances)) / len(instances),
            shared_throughput=served.mean(),
            without_panel=None if direct is None else direct[instances].mean(),
        )
        return summary, served

    def _predicted(self, instance: int) -> int:
        view, factor = self._evaluator.view, rounding_factor(self._bits)
        needs = self._needs[slice(*view.demand.first_task[instance : instance + 2])] / factor
        return int((assign_on_shared_surface(np.where(needs <= 1, needs, np.inf), view.capacities) >= 0).sum())
