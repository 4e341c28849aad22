"""The paper's Algorithm 3: hill climbing with Nolle's self-adaptive step."""

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.placement.methods.problem import Incumbent, Outcome, Problem

# With these two, at least 19 of 20 seeds reach 99.5% of the grid in a tenth of its evaluations (docs/performance.md).
PARTICLES = 10
PATIENCE = 20  # rounds without a new best, after which the search ends
#: Draws for a particle's start, while all of them serve nothing: on level ground it has no slope to climb.
DRAWS = 40


def hill_climb(problem: Problem) -> Outcome:
    """Each particle in turn steps by up to its distance from another, and keeps the step if it serves more."""
    random, best = np.random.default_rng(problem.settings.seed), Incumbent(problem.box)
    scores: dict[bytes, int] = {}

    def served(point: Floats) -> int:
        """A placement is one evaluation, however often it is tried."""
        if (key := point.tobytes()) not in scores:
            totals = problem.evaluator.served(point[None])
            best.offer(point[None], totals)
            scores[key] = int(totals[0])
        return scores[key]

    def start() -> Floats:
        for _ in range(DRAWS):
            if served(point := problem.snapped(random.uniform(*problem.box))):
                break
        return point

    particles, quiet_rounds = [start() for _ in range(PARTICLES)], 0
    while quiet_rounds < PATIENCE:
        before = best.served
        for index, particle in enumerate(particles):
            reach = abs(particles[(index + random.integers(1, PARTICLES)) % PARTICLES] - particle)
            particles[index] = max(particle, problem.snapped(particle + random.uniform(-reach, reach)), key=served)
        quiet_rounds = 0 if best.served > before else quiet_rounds + 1
    return best.outcome("converged")
