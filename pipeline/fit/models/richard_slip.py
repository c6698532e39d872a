"""Friction, a gap, then bearing: the curve of a bolted joint that slips."""

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.fit.models import richard
from pipeline.fit.solve.model import Model, Parameter
from pipeline.fit.solve.sample import Points
from pipeline.mechanics.richard import richard_load, transition

# Every combination of these is tried as a start. All three are shares of the last deformation.
_GAP, _FRICTION_KNEE, _BEARING_KNEE = (
    values.reshape(-1, 1)
    for values in np.meshgrid(
        np.linspace(0.15, 0.92, 10) ** 2, [0.004, 0.015, 0.05, 0.15], [0.04, 0.2], indexing="ij"
    )
)
_N = 2.0  # of both knees, at the start: a middling sharpness
_STARTS = 5  # one for each range of the gap, since a wavy curve has a minimum in each
_MOST_POINTS = 40  # enough to rank the starts


def load(
    d: Floats,
    K_slip: float,
    R_slip: float,
    N_slip: float,
    gap: float,
    K: float,
    Kp: float,
    R0: float,
    N: float,
) -> Floats:
    """A Richard curve with no final slope, plus a second that starts at the gap.

    In any consistent units, up to the peak load.
    """
    friction = K_slip * transition(d, R_slip / K_slip, N_slip)
    in_bearing = np.copysign(np.maximum(np.abs(d) - gap, 0), d)
    return friction + richard_load(in_bearing, K, Kp, R0, N)


def formula(d: str, K_slip: str, R_slip: str, N_slip: str, gap: str, *bearing: str) -> str:
    """The load in a spreadsheet."""
    friction = richard.formula(d, K_slip, "0", R_slip, N_slip)
    return f"{friction}+{richard.formula(f'SIGN({d})*MAX(ABS({d})-{gap},0)', *bearing)}"


def starts(points: Points, low: Floats, high: Floats) -> Floats:
    """The best of a grid of the gap and the two knees, given which the curve is linear."""
    points = points.condensed(_MOST_POINTS)
    friction = transition(points.deformation, _FRICTION_KNEE, _N)
    in_bearing = np.maximum(points.deformation - _GAP, 0)
    elastic = transition(in_bearing, _BEARING_KNEE, _N)
    terms = np.stack([friction, elastic, in_bearing - elastic], axis=1)
    (K_slip, K, Kp), best = points.best_sums(terms, _STARTS)
    R_slip, R0 = K_slip * _FRICTION_KNEE[best, 0], abs(K - Kp) * _BEARING_KNEE[best, 0]
    N = np.full(_STARTS, _N)
    return np.column_stack([K_slip, R_slip, N, _GAP[best, 0], K, Kp, R0, N])


# The secant of a test that slips early spans the gap, so both slopes may be many times that.
MODEL = Model(
    "richard-slip",
    "Richard curve with slip",
    (
        Parameter("K_slip", "stiffness", "The slope before slip.", (1e-3, 1e7), (0.25, 50)),
        Parameter("R_slip", "load", "The load that friction carries.", (1e-4, 1e3), (1e-4, 2.5)),
        Parameter("N_slip", "number", "The sharpness of the onset of slip.", (0.1, 100), (0.4, 20)),
        Parameter("gap", "deformation", "The deformation at which bearing begins.", (0, 0.95)),
        Parameter("K", "stiffness", "The initial slope in bearing.", (1e-3, 1e7), (0.002, 50)),
        Parameter("Kp", "stiffness", "The final slope.", (-1e2, 1e3)),
        Parameter("R0", "load", "The intercept in bearing.", (1e-4, 1e3), (0.005, 2.5)),
        Parameter("N", "number", "The sharpness of the knee in bearing.", (0.1, 100), (0.4, 20)),
    ),
    load,
    starts,
    as_richard={"K_slip": 1, "R_slip": 1e-4, "N_slip": _N, "gap": 0},
    formula=formula,
    description=(
        "Its load is the sum of two Richard curves. Friction has K_slip, R_slip, N_slip and no "
        "final slope. Bearing has K, Kp, R0 and N, and acts on the deformation beyond the gap."
    ),
)
