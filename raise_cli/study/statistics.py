"""95% confidence intervals for a throughput."""

import math

import numpy as np
from numpy.typing import ArrayLike

from raise_cli.arrays import Floats
from raise_cli.study.result import Interval

_FEWEST_INSTANCES = 10
_FEWEST_BLOCKS, _MOST_BLOCKS = 4, 20
_BLOCK_IN_MEMORIES = 10


def independent_interval(values: ArrayLike) -> Interval | None:
    """Student's interval for the mean of independent values, such as those of several seeds."""
    from scipy.special import stdtrit

    sample = np.asarray(values, dtype=float)
    if len(sample) < 2:
        return None
    half = stdtrit(len(sample) - 1, 0.975) * sample.std(ddof=1) / math.sqrt(len(sample))
    return float(sample.mean() - half), float(sample.mean() + half)


def block_interval(per_instance: ArrayLike) -> Interval | None:
    """The interval for the mean of a correlated series, from the means of blocks much longer than its memory."""
    series = np.asarray(per_instance, dtype=float)
    if len(series) < _FEWEST_INSTANCES:
        return None
    count = np.clip(len(series) // (_BLOCK_IN_MEMORIES * _memory(series)), _FEWEST_BLOCKS, _MOST_BLOCKS)
    low, high = independent_interval([block.mean() for block in np.array_split(series, int(count))]) or (0, 0)
    mean = float(series.mean())
    return max(mean - (high - low) / 2, 0.0), mean + (high - low) / 2


def _memory(series: Floats) -> float:
    """The integrated autocorrelation time, summed up to the first pair of lags that is not positive (Geyer)."""
    covariance = np.fft.irfft(abs(np.fft.rfft(series - series.mean(), 2 * len(series))) ** 2)[: len(series)]
    if covariance[0] < 1e-12:
        return 1.0
    pairs = (covariance[:-1:2] + covariance[1::2]) / covariance[0]
    return max(2 * float(pairs[np.logical_and.accumulate(pairs > 0)].sum()) - 1, 1.0)
