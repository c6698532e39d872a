"""A small sample of benchmarks/fit_rates.py."""

import numpy as np
import pytest

from benchmarks.fit_rates import finds_optimum, holds_truth, ours, trial


def test_the_optimum_is_found():
    assert all(finds_optimum(seed)[0] for seed in range(100))


@pytest.mark.parametrize(("correlation", "least", "most"), [(0, 0.92, 0.98), (0.98, 0.88, 0.99)])
def test_intervals_hold_the_truth(correlation, least, most):
    held = [holds_truth(seed, correlation)[0] for seed in range(120)]
    assert least <= np.nanmean(held) <= most


def test_intervals_keep_R0_and_N_positive():
    for seed in range(30):
        estimates = ours(trial(seed, (0.5, 3))).fit.estimates
        assert all(estimates[name].low is None or estimates[name].low > 0 for name in ("R0", "N"))
