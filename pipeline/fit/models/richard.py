"""The Richard curve as a model to fit. Its equation is in mechanics/richard.py."""

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.fit.solve.model import Model, Parameter
from pipeline.fit.solve.sample import Points
from pipeline.mechanics.richard import richard_load, richard_slopes, transition

_EXPONENTS = np.array([0.3, 0.5, 0.8, 1.3, 2.0, 3.2, 6.0, 12.0, 40.0])  # low, middling and high
_KNEES = np.geomspace(3e-4, 3, 25)  # over the last deformation
_KNEES_AT_FIXED_K = np.geomspace(0.03, 6, 25)  # over the deformation at which K gives the peak
_MOST_POINTS = 60  # enough to rank the starts


def starts(points: Points, low: Floats, high: Floats) -> Floats:
    """The best start with a low, a middling and a high N.

    Given the knee and N, the curve is linear in K and Kp, so a grid over two covers all four.
    """
    points = points.condensed(_MOST_POINTS)
    d, load, weight = points.deformation, points.load, points.weight
    knees = _KNEES if low[0] < high[0] else _KNEES_AT_FIXED_K / max(low[0], 1)
    N = np.repeat(np.clip(_EXPONENTS, low[3], high[3]), len(knees))
    knee = np.tile(knees, len(_EXPONENTS))
    elastic = transition(d, knee[:, None], N[:, None])
    plastic = d - elastic
    # The normal equations of load = K elastic + Kp plastic.
    ee, ep, pp = elastic**2 @ weight, (elastic * plastic) @ weight, plastic**2 @ weight
    el, pl = elastic @ (weight * load), plastic @ (weight * load)
    K = np.clip((el * pp - pl * ep) / np.maximum(ee * pp - ep**2, 1e-200), low[0], high[0])
    Kp = np.clip((pl - K * ep) / np.maximum(pp, 1e-200), low[1], high[1])
    R0 = np.abs(K - Kp) * knee
    grid = np.column_stack([K, Kp, np.clip(R0, low[2], high[2]), N])
    loads = K[:, None] * elastic + Kp[:, None] * plastic
    is_clipped = grid[:, 2] != R0
    loads[is_clipped] = MODEL.loads(d, grid[is_clipped])
    costs = ((loads - load) ** 2 @ weight).reshape(3, -1)
    best: Floats = grid.reshape(3, -1, 4)[np.arange(3), costs.argmin(axis=1)]
    return best


def formula(d: str, K: str, Kp: str, R0: str, N: str) -> str:
    """The load in a spreadsheet. Only a ratio below 1 is raised to N, which so cannot overflow."""
    elastic = f"({K}-{Kp})*{d}"
    ratio = f"ABS({elastic}/{R0})"
    softening = f"MAX(1,{ratio})*(1+EXP(MAX(-700,-{N}*ABS(LN({ratio}+1E-300)))))^(1/{N})"
    return f"{elastic}/({softening})+{Kp}*{d}"


# Published N runs from about 0.3 to 8, and from 20 on the curve is two straight lines. A K of
# 4 secants or an R0 of 3 peaks already goes with the roundest knee in that range.
MODEL = Model(
    "richard",
    "Richard curve",
    (
        Parameter("K", "stiffness", "The initial slope.", (1e-3, 1e7), (0.25, 4)),
        Parameter("Kp", "stiffness", "The final slope.", (-1e2, 1e3)),
        Parameter("R0", "load", "The intercept of the final asymptote.", (1e-4, 1e3), (0.05, 2.5)),
        Parameter("N", "number", "The sharpness of the knee.", (0.1, 100), (0.4, 20)),
    ),
    richard_load,
    starts,
    richard_slopes,
    formula=formula,
)
