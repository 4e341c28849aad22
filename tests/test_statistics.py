import numpy as np
import pytest
from scipy import signal, stats

from raise_cli import evaluate, load_config, load_traffic
from raise_cli.statistics.intervals import Intervals, block_interval, independent_interval
from raise_cli.traffic.area import within
from raise_cli.traffic.trace import select_instances


@pytest.mark.parametrize("correlation", [0, 0.5, 0.9, 0.97])
def test_the_interval_covers_the_mean_of_correlated_series(correlation):
    noise = np.random.default_rng(1).normal(size=(1000, 700))
    series = 100 + signal.lfilter([1], [1, -correlation], noise)[:, 200:]
    low, high = np.array([block_interval(row) for row in series]).T
    assert 0.91 < np.mean((low <= 100) & (high >= 100)) < 0.98


@pytest.fixture(scope="module")
def long_run(cache):
    """Some hours of the urban road, a second apart, and what one placement serves in each instance."""
    config = load_config(None, {"traffic.instances": 20_000, "traffic.interval_s": 1})
    trace = load_traffic(config)
    return within(config.area, trace), np.array(evaluate(config, 57, 72, trace=trace).per_instance)


def coverage(series, interval_of, count, step):
    """Over windows of `count` instances that overlap."""
    starts = range(0, len(series) - count * step, count * step // 10)
    low, high = np.array([interval_of(series[start : start + count * step : step]) for start in starts]).T
    return np.mean((low <= series.mean()) & (series.mean() <= high))


@pytest.mark.parametrize(("count", "step"), [(180, 1), (300, 1), (36, 5), (100, 5)])
def test_an_interval_that_is_given_covers_the_throughput_of_real_traffic(long_run, count, step):
    trace, series = long_run
    intervals = Intervals(load_config().area, select_instances(trace, np.arange(count) * step))
    assert intervals.withheld is None
    assert coverage(series, intervals.of, count, step) >= 0.9


def test_a_naive_interval_does_not(long_run):
    assert coverage(long_run[1], independent_interval, 300, 1) < 0.75


@pytest.mark.parametrize(("instances", "interval_s"), [(100, 0.1), (20, 1), (150, 1)])
def test_a_trace_of_too_few_crossings_gets_the_reason_and_no_interval(instances, interval_s):
    found = evaluate(load_config(None, {"traffic.instances": instances, "traffic.interval_s": interval_s}), 57, 72)
    assert found.interval is None
    assert f"span {instances * interval_s:.0f} s and vehicles take about 1" in found.no_interval


def test_the_interval_across_seeds_is_students():
    values = [4.4, 4.6, 4.5, 4.3]
    assert independent_interval(values) == pytest.approx(stats.ttest_1samp(values, 0).confidence_interval())


def test_too_little_data_gives_no_interval():
    assert (block_interval([1, 2, 3]), independent_interval([1]), block_interval([2] * 50)) == (None, None, (2, 2))
