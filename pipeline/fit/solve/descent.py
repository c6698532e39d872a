"""The least-squares optimum of a search, with no starting values from the user.

Every descent is MINPACK's Levenberg-Marquardt. The many that only explore call it through SciPy,
since lmfit takes longer to set up than they take to run. lmfit makes the last, exact one.
"""

import math
from dataclasses import replace

import numpy as np

from pipeline.core.arrays import SIGMA_PER_MAD, Floats
from pipeline.fit.solve.search import Loss, Search

_EXPLORING, _EXACT = 1e-6, 1e-10  # the relative fall in cost at which a descent stops
_MOST_STEPS = 300
_RIVAL = 2.0  # a start with this many times the least cost found seldom leads to a lower one
_HUBER, _CAUCHY = 1.345, 2.385  # the usual constants, which keep 95% efficiency under normal noise
_REWEIGHTINGS = 12


def _inside(search: Search, start: Floats) -> Floats:
    """`start`, moved off the bounds: a descent sticks on one, and reports success."""
    margin = np.minimum(1e-2, (search.high - search.low) / 10)
    return np.minimum(np.maximum(start, search.low + margin), search.high - margin)


def descend(
    search: Search,
    start: Floats,
    tolerance: float = _EXPLORING,
    negligible: float = 0.0,
    most_steps: int = _MOST_STEPS,
) -> Floats:
    """The coordinates of the local minimum nearest to `start`.

    It stops when a step gains less than `tolerance` of the cost, counting the cost as that of
    an RMS error of at least `negligible`.
    """
    from scipy.optimize import leastsq

    x, free = _inside(search, start), search.free
    if not free.any():
        return x
    d, root_weight = search.points.deformation, np.sqrt(search.points.weight)
    # As in lmfit, a bounded coordinate is the sine of an unbounded angle.
    middle, half = (search.high + search.low)[free] / 2, (search.high - search.low)[free] / 2
    last_row = np.zeros((1, len(half)))

    def place(angles: Floats) -> Floats:
        # MINPACK steps to NaN where a parameter has no effect at all. Stay put, and it stops.
        if math.isfinite(angles.sum()):
            x[free] = middle + half * np.sin(angles)
        return x

    def residuals(angles: Floats) -> Floats:
        return np.concatenate([root_weight * search.errors(place(angles)), [negligible]])

    def jacobian(angles: Floats) -> Floats:
        slopes = search.slopes(place(angles), d) * (half * np.cos(angles))
        return np.concatenate([root_weight[:, None] * slopes, last_row])

    with np.errstate(all="ignore"):
        angles, *_ = leastsq(
            residuals,
            np.arcsin((x[free] - middle) / half),
            Dfun=jacobian,
            ftol=tolerance,
            maxfev=most_steps,
            full_output=True,  # or running out of steps is warned of
        )
    return place(angles)


def settle(search: Search, near: Floats) -> Floats:
    """The minimum close to `near`, to full precision."""
    import lmfit  # a second to import, which a run with nothing to fit does not pay

    x, free = _inside(search, near), search.free
    if not free.any():
        return x
    parameters = lmfit.Parameters()
    for i in np.flatnonzero(free):
        parameters.add(f"x{i}", x[i], min=search.low[i], max=search.high[i])
    d, root_weight = search.points.deformation, np.sqrt(search.points.weight)

    def place(current: lmfit.Parameters) -> Floats:
        values = [parameter.value for parameter in current.values()]
        if math.isfinite(sum(values)):
            x[free] = values
        return x

    def residuals(current: lmfit.Parameters) -> Floats:
        return root_weight * search.errors(place(current))

    def jacobian(current: lmfit.Parameters) -> Floats:
        return root_weight[:, None] * search.slopes(place(current), d)

    with np.errstate(all="ignore"):
        result = lmfit.minimize(
            residuals, parameters, Dfun=jacobian, ftol=_EXACT, xtol=_EXACT, max_nfev=_MOST_STEPS
        )
    return min(place(result.params), near, key=search.cost)


def ranked_starts(search: Search) -> tuple[Floats, Floats]:
    """The coordinates of the model's starts and their costs, best first."""
    model, points = search.model, search.points
    low, high = model.values(search.low), model.values(search.high)
    values = np.clip(model.starts(points, low, high), low, high)
    costs = (model.loads(points.deformation, values) - points.load) ** 2 @ points.weight
    order = np.argsort(costs)
    return model.coordinates(values[order]), costs[order]


def optimum(search: Search) -> Floats:
    """The best of the minima near the model's starts."""
    starts, costs = ranked_starts(search)
    best = descend(search.in_order_about(starts[0]), starts[0])
    for start, cost in zip(starts[1:], costs[1:], strict=True):
        if cost < _RIVAL * search.cost(best) or search.at_bound(best).any():
            best = min(best, descend(search.in_order_about(start), start), key=search.cost)
    return best


def reweighted(search: Search, x: Floats, loss: Loss) -> tuple[Search, Floats]:
    """The search with the weights of a robust loss, and its minimum near `x`."""
    weight = search.points.weight
    for _ in range(0 if loss == "squared" else _REWEIGHTINGS):
        errors = np.abs(search.errors(x))
        z = errors / max(SIGMA_PER_MAD * float(np.median(errors)), 1e-6)
        factor = _HUBER / np.maximum(z, _HUBER) if loss == "huber" else 1 / (1 + (z / _CAUCHY) ** 2)
        search = replace(search, points=replace(search.points, weight=weight * factor))
        x = descend(search, x)
    return search, x


def solve(search: Search, loss: Loss = "squared") -> tuple[Search, Floats]:
    """The optimum, and the search with the weights and the box that gave it."""
    x = optimum(search)
    search, x = reweighted(search.in_order_about(x), x, loss)
    return search, settle(search, x)
