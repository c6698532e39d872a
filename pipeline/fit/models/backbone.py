"""Four straight segments from the origin to the ultimate deformation, the falling branch too."""

from itertools import pairwise

import numpy as np

from pipeline.core.arrays import Floats, Indices
from pipeline.fit.solve.model import Model, Parameter
from pipeline.fit.solve.sample import Points

CORNERS = 4
_CANDIDATES = 40  # of the points, among which the first corners are chosen


def load(d: Floats, *corners: float) -> Floats:
    """Straight between the origin and the corners d1, R1, d2, R2 and so on, then level.

    In any consistent units, up to the last corner.
    """
    size, total = np.abs(d), np.zeros_like(d)
    d_before, R_before = 0.0, 0.0
    for d_corner, R_corner in zip(corners[::2], corners[1::2], strict=True):
        travelled = np.minimum(np.maximum(size, d_before), d_corner) - d_before
        total = total + (R_corner - R_before) / (d_corner - d_before) * travelled
        d_before, R_before = d_corner, R_corner
    loads: Floats = np.sign(d) * total
    return loads


def formula(d: str, *corners: str) -> str:
    """The load in a spreadsheet: the sum of each segment's rise, times the share of it passed."""
    ends = pairwise([("0", "0"), *zip(corners[::2], corners[1::2], strict=True)])
    rises = (f"({R}-{R0})*MEDIAN(0,(ABS({d})-{d0})/({end}-{d0}),1)" for (d0, R0), (end, R) in ends)
    return f"SIGN({d})*({'+'.join(rises)})"


def starts(points: Points, low: Floats, high: Floats) -> Floats:
    """The best corners that lie on the curve itself, by dynamic programming.

    The points rise in deformation, from the origin.
    """
    candidates = np.unique(np.linspace(0, len(points.load) - 1, _CANDIDATES).round().astype(int))
    chord_cost = _chord_costs(points, candidates)
    # least[j] is the least cost from the origin to candidate j, with one more chord each round.
    least, came_from = chord_cost[0], []
    for _ in range(CORNERS - 1):
        through = least[:, None] + chord_cost
        came_from.append(through.argmin(axis=0))
        least = through.min(axis=0)
    path = [len(candidates) - 1]
    for previous in reversed(came_from):
        path.insert(0, int(previous[path[0]]))
    corners = candidates[path]
    return np.column_stack([points.deformation[corners], points.load[corners]]).reshape(1, -1)


def _chord_costs(points: Points, candidates: Indices) -> Floats:
    """The weighted squared error of the chord from candidate i to j: infinite unless i < j."""
    x, y, w = points.deformation, points.load, points.weight
    running = np.cumsum([w, w * x, w * x * x, w * y, w * x * y, w * y * y], axis=1)[:, candidates]
    s, sx, sxx, sy, sxy, syy = running[:, None, :] - running[:, :, None]
    x, y = x[candidates], y[candidates]
    run = x - x[:, None]
    slope = (y - y[:, None]) / np.where(run > 0, run, 1)
    intercept = y[:, None] - slope * x[:, None]
    # The sum of w (y - intercept - slope x)^2, multiplied out.
    cost = (
        syy + intercept * (intercept * s + 2 * (slope * sx - sy)) + slope * (slope * sxx - 2 * sxy)
    )
    return np.where(run > 0, cost, np.inf)


def _corner(number: int) -> tuple[Parameter, Parameter]:
    """No corner lies above the measured peak, and the last is at the end of the points."""
    least = 1.0 if number == CORNERS else 1e-9
    return (
        Parameter(f"d{number}", "deformation", f"The deformation at corner {number}.", (least, 1)),
        Parameter(f"R{number}", "load", f"The load at corner {number}.", (1e-3, 1)),
    )


MODEL = Model(
    "backbone",
    "Four-segment backbone",
    tuple(parameter for number in range(1, CORNERS + 1) for parameter in _corner(number)),
    load,
    starts,
    in_order=tuple(f"d{number}" for number in range(1, CORNERS + 1)),
    to_ultimate=True,
    formula=formula,
    description="It runs straight from the origin through four corners, past the peak.",
)
