import numpy as np
import pytest
from scipy.integrate import solve_bvp

from pipeline.mechanics import spring_beam

Q, M, L, EI = 0.2, 150.0, 240.0, 29_000 * 271


@pytest.mark.parametrize("T", [0.001, 0.02, 10, 400])
def test_the_closed_form_agrees_with_a_boundary_value_solve(T):
    def slopes(x, v):
        return np.vstack([v[1], v[2], v[3], (Q + T * v[2]) / EI])

    def ends(near, far):
        return [near[0], near[2] - M / EI, far[0], far[2]]

    x = np.linspace(0, L, 401)
    v = solve_bvp(slopes, ends, x, np.zeros((4, 401)), tol=1e-10).sol(x)
    assert spring_beam.end_rotation(Q, M, T, L, EI) == pytest.approx(v[1, 0], rel=1e-6)
    assert spring_beam.peak_moment(Q, M, T, L, EI) == pytest.approx(EI * abs(v[2]).max(), rel=1e-4)


def test_without_tension_it_is_the_simple_beam():
    expected = (Q * L**3 / 24 - M * L / 3) / EI
    assert spring_beam.end_rotation(Q, M, 0, L, EI) == pytest.approx(expected)
