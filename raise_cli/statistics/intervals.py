"""95% confidence intervals for a throughput."""

import math

import numpy as np
from numpy.typing import ArrayLike

from raise_cli.arrays import Floats
from raise_cli.config.area import Area
from raise_cli.stored.base import Interval
from raise_cli.traffic.area import to_area_frame
from raise_cli.traffic.trace import Trace

_FEWEST_INSTANCES = 10  # fewer cannot fill the fewest blocks with more than a pair each
_FEWEST_BLOCKS, _MOST_BLOCKS = 4, 20  # fewer give a very wide interval, and more hardly narrow it
_BLOCK_IN_AUTOCORRELATION_TIMES = 10  # so that the means of blocks are nearly independent
_FEWEST_CROSSINGS = 12  # so that each of the fewest blocks lasts three
_BLOCK_IN_CROSSINGS = 5  # so that few vehicles are in two blocks
_QUANTILES = (
    12.706204736174694, 4.302652729749462, 3.1824463052837078, 2.7764451051977934, 2.5705818356363146,
    2.4469118511449786, 2.364624251592784, 2.306004135204166, 2.262157162798205, 2.228138851986274,
    2.200985160091639, 2.1788128296672284, 2.1603686564627913, 2.144786687917804, 2.131449545559776,
    2.1199052992212546, 2.1098155778333156, 2.1009220402410382, 2.0930240544083087,
)  # fmt: skip


class Intervals:
    """The intervals that one trace allows. `withheld` is the reason if it allows none.

    A series cannot show a memory longer than itself, so the time that vehicles take to cross the area is a second
    measure of it. `trace` holds the vehicles in the area.
    """

    def __init__(self, area: Area, trace: Trace) -> None:
        span_s = np.ptp(trace.time_s) * trace.instances / max(trace.instances - 1, 1)
        crossing_s = _crossing_s(area, trace)
        self._crossings = span_s / crossing_s if crossing_s else math.inf
        self.withheld: str | None = None
        if trace.instances < _FEWEST_INSTANCES:
            self.withheld = f"it takes {_FEWEST_INSTANCES} instances or more"
        elif math.isinf(crossing_s):
            self.withheld = "no vehicle moves, so every instance is the same sample"
        elif self._crossings < _FEWEST_CROSSINGS:
            self.withheld = (
                f"the instances span {span_s:,.0f} s and vehicles take about {crossing_s:,.0f} s to cross the area. "
                f"It takes {_FEWEST_CROSSINGS} crossings; raise traffic.instances or traffic.interval_s"
            )

    def of(self, per_instance: ArrayLike, least: float = 0.0) -> Interval | None:
        """For the mean of a series that cannot be below `least`."""
        return None if self.withheld else block_interval(per_instance, self._crossings / _BLOCK_IN_CROSSINGS, least)


def _crossing_s(area: Area, trace: Trace) -> float:
    """The extent of the traffic in the area over its mean speed."""
    if not trace.vehicles:
        return 0.0
    extent_m = max(np.ptp(side) for side in to_area_frame(area, trace.x_m, trace.y_m))
    speed_mps = float(trace.speed_mps.mean())
    return float(extent_m) / speed_mps if speed_mps else math.inf


def independent_interval(values: ArrayLike) -> Interval | None:
    """Student's interval for the mean of independent values, such as those of several seeds."""
    sample = np.asarray(values, dtype=float)
    if len(sample) < 2:
        return None
    half = student_quantile(len(sample) - 1) * sample.std(ddof=1) / math.sqrt(len(sample))
    return float(sample.mean() - half), float(sample.mean() + half)


def student_quantile(freedom: int) -> float:
    """The 97.5% point of Student's distribution. The usual ones are listed, since SciPy is slow to import."""
    if freedom <= len(_QUANTILES):
        return _QUANTILES[freedom - 1]
    from scipy.special import stdtrit

    return float(stdtrit(freedom, 0.975))


def block_interval(per_instance: ArrayLike, most_blocks: float = math.inf, least: float = 0.0) -> Interval | None:
    """The interval for the mean of a correlated series, by the method of batch means."""
    series = np.asarray(per_instance, dtype=float)
    if len(series) < _FEWEST_INSTANCES:
        return None
    blocks = len(series) // (_BLOCK_IN_AUTOCORRELATION_TIMES * _autocorrelation_time(series))
    count = np.clip(min(blocks, most_blocks), _FEWEST_BLOCKS, _MOST_BLOCKS)
    low, high = independent_interval([block.mean() for block in np.array_split(series, int(count))]) or (0, 0)
    mean = float(series.mean())
    return max(mean - (high - low) / 2, least), mean + (high - low) / 2


def _autocorrelation_time(series: Floats) -> float:
    """The integrated autocorrelation time, summed up to the first pair of lags that is not positive (Geyer)."""
    covariance = np.fft.irfft(abs(np.fft.rfft(series - series.mean(), 2 * len(series))) ** 2)[: len(series)]
    if covariance[0] < 1e-12:
        return 1.0
    pairs = (covariance[:-1:2] + covariance[1::2]) / covariance[0]
    return max(2 * float(pairs[np.logical_and.accumulate(pairs > 0)].sum()) - 1, 1.0)
