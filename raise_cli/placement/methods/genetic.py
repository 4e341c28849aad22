"""The paper's GAP: a real-coded genetic algorithm, from pymoo."""

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.config import Config
from pymoo.core.problem import Problem as Variables
from pymoo.core.termination import NoTermination
from pymoo.problems.static import StaticProblem

from raise_cli.placement.methods.problem import Incumbent, Outcome, Problem

# With these, it matches the grid in the paper's studies in about a fifth of the evaluations (docs/paper.md).
POPULATION, GENERATIONS = 50, 200
PATIENCE = 15  # generations without a new best, after which the search ends


def genetic(problem: Problem) -> Outcome:
    """Tournament selection, simulated binary crossover and polynomial mutation, with pymoo's default rates."""
    Config.warnings["not_compiled"] = False  # it would print to stdout
    low, high = np.array(problem.box)
    unit_cube = Variables(n_var=len(low), n_obj=1, xl=0.0, xu=1.0)  # a range of zero width then needs no care
    algorithm = GA(pop_size=POPULATION).setup(unit_cube, seed=problem.settings.seed, termination=NoTermination())

    best, quiet = Incumbent(problem.box), 0
    for _ in range(GENERATIONS):
        population = algorithm.ask()
        points = problem.snapped(low + population.get("X") * (high - low))
        before, served = best.served, problem.evaluator.served(points)
        best.offer(points, served)
        algorithm.evaluator.eval(StaticProblem(unit_cube, F=-served[:, None].astype(float)), population)
        algorithm.tell(infills=population)
        quiet = 0 if best.served > before else quiet + 1
        if quiet == PATIENCE:
            return best.outcome("converged")
    return best.outcome("exhausted")
