"""The paper's Algorithm 3: hill climbing with Nolle's self-adaptive step."""

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.search.problem import Incumbent, Outcome, Problem

PARTICLES = 10
#: Rounds without a new best, after which the search ends.
PATIENCE = 20
#: Draws for a particle's start, while all of them serve nothing.
DRAWS = 40


def hill_climb(problem: Problem) -> Outcome:
    """Each particle in turn steps by up to its distance from another, and keeps the step if it serves more."""
    random, best = np.random.default_rng(problem.settings.seed), Incumbent(problem.box)
    scores: dict[bytes, int] = {}

    def score(point: Floats) -> int:
        if (key := point.tobytes()) not in scores:
            served = problem.evaluator.served(point[None])
            best.offer(point[None], served)
            scores[key] = int(served[0])
        return scores[key]

    def start() -> Floats:
        for _ in range(DRAWS):
            point = problem.snapped(random.uniform(problem.box.low, problem.box.high))
            if score(point):
                break
        return point

    particles = [start() for _ in range(PARTICLES)]
    quiet_rounds = 0
    while quiet_rounds < PATIENCE:
        before = best.served
        for index, particle in enumerate(particles):
            reach = abs(particles[(index + random.integers(1, PARTICLES)) % PARTICLES] - particle)
            moved = problem.snapped(particle + random.uniform(-reach, reach))
            if score(moved) > score(particle):
                particles[index] = moved
        quiet_rounds = 0 if best.served > before else quiet_rounds + 1
    return best.outcome("converged")
