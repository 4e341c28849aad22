"""Designing one phase profile for several links, by conjugate gradients on the complex circle manifold."""

from contextlib import suppress

import numpy as np
import pymanopt
from pymanopt.manifolds import ComplexCircle
from pymanopt.optimizers import ConjugateGradient

from raise_cli.arrays import Floats
from raise_cli.model.phases import Phasors, array_gains, rounded, rounding_factor, summed_profile

SHARPNESS = 50.0  # the smooth maximum exceeds the true one by at most ln(links) / 50, or 0.16 dB for six links
ITERATIONS = 40  # bounds the time spent on links that no profile can serve; the others end sooner


class Shortfall:
    """A smooth maximum over the links of ln(need / gain), and its gradient. Below zero, every link has its need."""

    def __init__(self, steering: Phasors, needs: Floats, sharpness: float = SHARPNESS) -> None:
        self._steering, self._needs, self._sharpness = steering, needs, sharpness
        self._profile: Phasors | None = None
        self.worst = np.inf  # the true maximum, at the last profile seen

    def cost(self, profile: Phasors) -> float:
        if profile is not self._profile:
            self._profile, self._sums = profile, self._steering @ profile
            shortfalls = np.log(self._needs * profile.size**2 / np.maximum(abs(self._sums) ** 2, 1e-300))
            self.worst = float(shortfalls.max())
            self._weights = np.exp(self._sharpness * (shortfalls - self.worst))
        return self.worst + float(np.log(self._weights.sum())) / self._sharpness

    def gradient(self, profile: Phasors) -> Phasors:
        """The derivative by each element's real part, plus i times that by its imaginary part."""
        self.cost(profile)
        return ((-2 * self._weights / self._weights.sum() / self._sums) @ self._steering).conj()


class _EnoughError(Exception):
    """Ends the optimisation early."""


def design_profile(steering: Phasors, needs: Floats, bits: int | None = None) -> Phasors:
    """The profile, rounded to `bits`, that comes closest to giving every link the array gain that it needs."""
    start = summed_profile(steering, needs)
    if len(needs) == 1:
        return rounded(start, bits)
    shortfall, manifold = Shortfall(steering, needs / rounding_factor(bits)), ComplexCircle(start.size)
    best, least = start, np.inf

    def cost(profile: Phasors) -> float:
        nonlocal best, least
        value = shortfall.cost(profile)
        if shortfall.worst < least:
            best, least = profile, shortfall.worst
            if least < -1e-9 and (array_gains(steering, rounded(profile, bits)) >= needs).all():
                raise _EnoughError
        return value

    on_manifold = pymanopt.function.numpy(manifold)
    gradient = on_manifold(lambda profile: shortfall.gradient(profile))
    optimizer = ConjugateGradient(max_iterations=ITERATIONS, max_time=np.inf, min_gradient_norm=1e-7, verbosity=0)
    with suppress(_EnoughError):
        optimizer.run(pymanopt.Problem(manifold, on_manifold(cost), euclidean_gradient=gradient), initial_point=start)
    return rounded(best, bits)
