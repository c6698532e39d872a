"""The interval of a difference, against Welch's test and by simulation."""

import numpy as np
import pytest
from scipy import stats

from pipeline.aggregate.differences import change_between


def test_a_small_difference_has_the_p_value_of_welchs_test():
    before, after = [100, 101, 99.5, 100.8], [101.1, 103.0, 100.9]
    change = change_between([(before, after)])
    assert change.share == pytest.approx(np.mean(after) / np.mean(before) - 1)
    welch = stats.ttest_ind(before, after, equal_var=False)
    assert change.p_value == pytest.approx(welch.pvalue, rel=0.02)  # the logarithm's curvature


@pytest.mark.parametrize(
    "sizes", [[(3, 3)], [(6, 1)], [(3, 3)] * 5, [(3, 1), (2, 6)], [(1, 1)] * 4], ids=str
)
def test_the_interval_holds_the_true_difference_19_times_in_20(sizes):
    random, held, trials = np.random.default_rng(1), 0, 1000
    for _ in range(trials):
        pairs = [
            [
                (size * random.lognormal(0, 0.12, n)).tolist()
                for size, n in zip((i, 1.3 * i), ns, strict=True)
            ]
            for i, ns in enumerate(sizes, 1)
        ]
        change = change_between(pairs)
        held += change.low < 0.3 < change.high
    assert 0.93 <= held / trials <= 0.98  # Welch's interval is a little wide for three tests


@pytest.mark.parametrize("pair", [([2.0], [3.0]), ([2.0, 2.0], [3.0, 3.0])])
def test_tests_that_show_no_scatter_give_a_difference_and_no_interval(pair):
    change = change_between([pair])
    assert (change.share, change.low, change.p_value) == (pytest.approx(0.5), None, None)
