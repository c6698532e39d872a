import numpy as np
import pytest

from pipeline.mechanics.segments import Stack
from tests.support import CURVE


@pytest.mark.parametrize("length", [18, 20, 31.5])
@pytest.mark.parametrize("in_segments", [False, True])
def test_equal_linear_springs_turn_about_the_middle(length, in_segments):
    stack = Stack(length, lambda d: 90 * d, lambda d: 90 * d, in_segments)
    continuous = 90 / 3 * length**3 / 12 * 0.01
    assert stack.rotation_point(0.01) == pytest.approx(length / 2)
    assert stack.moment(0.01) == pytest.approx(continuous * (1 - len(stack.heights) ** -2))


def test_the_forces_balance_at_every_rotation():
    stack = Stack(30, CURVE.load, CURVE.scaled(8).load)
    for theta in np.geomspace(1e-6, 0.1, 6):
        forces = stack.forces(theta, stack.rotation_point(theta))
        assert abs(forces.sum()) < 1e-8 * np.abs(forces).sum()


@pytest.mark.parametrize("length", [3, 7.4, 7.6, 9, 30])
def test_thin_strips_give_the_moment_of_a_continuous_cracked_section(length):
    tension, compression = 73 / 3, 1771 / 3  # for each inch of length
    stack = Stack(length, lambda d: 73 * d, lambda d: 1771 * d)
    x = length / (1 + (compression / tension) ** 0.5)
    exact = (compression * x**3 + tension * (length - x) ** 3) / 3 * 0.01
    assert stack.moment(0.01) == pytest.approx(exact, rel=1e-3)
