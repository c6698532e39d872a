import numpy as np
import pytest

from pipeline.mechanics.segments import Stack
from tests.support import CURVE


@pytest.mark.parametrize("length", [18, 20, 31.5])
def test_equal_linear_springs_turn_about_the_middle(length):
    stack = Stack(length, lambda d: 90 * d, lambda d: 90 * d)
    continuous = 90 / 3 * length**3 / 12 * 0.01
    assert stack.rotation_point(0.01) == pytest.approx(length / 2)
    assert stack.moment(0.01) == pytest.approx(continuous * (1 - len(stack.heights) ** -2))


def test_the_forces_balance_at_every_rotation():
    stack = Stack(30, CURVE.load, CURVE.scaled(8).load)
    for theta in np.geomspace(1e-6, 0.1, 6):
        forces = stack.forces(theta, stack.rotation_point(theta))
        assert abs(forces.sum()) < 1e-8 * np.abs(forces).sum()
