from dataclasses import replace

import numpy as np
import pytest

from pipeline import RichardCurve
from tests.support import CURVE

D = np.linspace(-0.4, 0.4, 40)


def test_the_curve_is_the_printed_equation():
    K, Kp, R0, N = CURVE.parameters().values()
    printed = (K - Kp) * D / (1 + np.abs((K - Kp) * D / R0) ** N) ** (1 / N) + Kp * D
    np.testing.assert_allclose(CURVE.load(D), printed)


def test_a_large_N_does_not_overflow():
    assert RichardCurve(1e7, 0, 5, 1000).load(100.0) == pytest.approx(5)


def test_the_tangent_is_the_derivative_and_the_inverse_leads_back():
    slope = (CURVE.load(D + 1e-7) - CURVE.load(D - 1e-7)) / 2e-7
    np.testing.assert_allclose(CURVE.tangent(D), slope, rtol=1e-6)
    np.testing.assert_allclose(CURVE.deformation(CURVE.load(D)), D)


def test_a_falling_curve_has_a_peak_and_no_inverse_above_it():
    falling = replace(CURVE, Kp=-30)
    assert falling.tangent(falling.peak_deformation) == pytest.approx(0, abs=1e-9)
    with pytest.raises(ValueError, match="never reaches"):
        falling.deformation(19.0)
