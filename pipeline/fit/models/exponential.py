"""The exponential curve of Foschi, much used for nails and screws in timber."""

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.fit.solve.model import Model, Parameter
from pipeline.fit.solve.sample import Points

_KNEES = np.geomspace(1e-3, 3, 20)[:, None]  # R0 / K, over the last deformation


def load(d: Floats, K: float, Kp: float, R0: float) -> Floats:
    """R = (R0 + Kp d) (1 - exp(-K d / R0)), in any consistent units, up to the peak load."""
    size = np.abs(d)
    loads: Floats = np.sign(d) * (R0 + Kp * size) * -np.expm1(-K / R0 * size)
    return loads


def formula(d: str, K: str, Kp: str, R0: str) -> str:
    """The load in a spreadsheet."""
    return f"SIGN({d})*({R0}+{Kp}*ABS({d}))*(1-EXP(-MIN(700,{K}/{R0}*ABS({d}))))"


def starts(points: Points, low: Floats, high: Floats) -> Floats:
    """The best of a range of knees. Given the knee, the curve is linear in R0 and Kp."""
    d = np.abs(points.deformation)
    level = -np.expm1(-d / _KNEES)
    terms = np.stack([level, level * d], axis=1)
    (R0, Kp), best = points.best_sums(terms)
    return np.column_stack([R0 / _KNEES[best, 0], Kp, R0])


MODEL = Model(
    "exponential",
    "Exponential curve",
    (
        Parameter("K", "stiffness", "The initial slope.", (1e-3, 1e7), (0.25, 4)),
        Parameter("Kp", "stiffness", "The final slope.", (-1e2, 1e3)),
        Parameter("R0", "load", "The intercept of the final asymptote.", (1e-4, 1e3), (0.05, 2.5)),
    ),
    load,
    starts,
    formula=formula,
    description="Its load is R = (R0 + Kp d) (1 − exp(−K d / R0)).",
)
