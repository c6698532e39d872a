"""The plainest of the curves that fit about equally well.

Where the readings leave a parameter open, the optimum runs off to a size that means nothing: a K
of a thousand secants, or an R0 of ten peaks. Such a parameter is brought back to its model's
sensible range, as far as the readings allow.
"""

import numpy as np

from pipeline.core.arrays import Floats, Mask
from pipeline.fit.solve.descent import descend, optimum, settle
from pipeline.fit.solve.model import USUAL_EXPONENT
from pipeline.fit.solve.sample import Points
from pipeline.fit.solve.search import Search
from pipeline.measure.envelope import ELASTIC_SHARE

_AS_GOOD = 0.01  # a further RMS error, over the peak load: the accuracy of a testing machine
_LEAST_ELASTIC = 0.005  # of the last deformation: a gauge resolves no steeper secant
_PINNED = np.log(2)  # the width of the interval of a logarithm that the readings hold in place
_LEEWAY = 0.01  # beyond such an interval, which exact readings leave no width: 1% of the value
# What a final slope may take or add over a test, in peaks. Beyond these R0 passes three peaks.
_MOST_FALL, _MOST_RISE = 0.75, 2.0
_WIDENINGS = np.log([1, 1.5, 2, 4, 8, 16])  # of the sensible range, tried in turn


def elastic_secant(points: Points) -> float:
    """The secant stiffness at 40% of the peak, of points scaled to 1."""
    order = np.argsort(points.deformation)
    d = np.append(0, points.deformation[order])
    reached = np.maximum.accumulate(np.append(0, np.abs(points.load[order])))
    after = int(np.argmax(reached >= ELASTIC_SHARE))
    elastic = np.interp(ELASTIC_SHARE, reached[after - 1 : after + 1], d[after - 1 : after + 1])
    return ELASTIC_SHARE / max(float(elastic), _LEAST_ELASTIC)


def sensible_box(search: Search) -> tuple[Floats, Floats]:
    """The least and the greatest sensible coordinates. They are infinite where none is stated."""
    secant = elastic_secant(search.points)
    box = np.full((len(search.low), 2), [-np.inf, np.inf])
    for i, parameter in enumerate(search.model.parameters):
        if parameter.sensible:
            box[i] = parameter.sensible
            box[i] *= secant if parameter.dimension == "stiffness" else 1
            box[i] = np.log(box[i]) if parameter.is_positive else box[i]
    return box[:, 0], box[:, 1]


def plainest(search: Search, best: Floats, ends: Floats, rise: Floats) -> tuple[Floats, Mask]:
    """The coordinates to publish, and which of them a sensible limit decided.

    `best` is the optimum, `ends` are its intervals, and `rise` is the rise in cost at those ends.
    A parameter known within a factor of two stays inside its interval, whatever its size.
    """
    low, high = sensible_box(search)
    is_pinned = search.model.is_log & (ends[1] - ends[0] < _PINNED)
    is_pinned &= _describes_a_connection(search, best)
    is_loose = search.free & ~is_pinned
    least = search.cost(best)
    unnoticed = (np.sqrt(least) + _AS_GOOD) ** 2 - least
    for widening in _WIDENINGS:
        plain = search.within(
            np.where(is_pinned, ends[0] - _LEEWAY, low - widening),
            np.where(is_pinned, ends[1] + _LEEWAY, high + widening),
        )
        is_outside = is_loose & ((best < plain.low) | (best > plain.high))
        if not is_outside.any():
            break
        x = min(descend(plain, best), optimum(plain), key=search.cost)
        if search.cost(x) - least <= max(rise[is_outside].min(), unnoticed):
            x = settle(plain, x)
            return x, is_loose & plain.at_bound(x)
    return best, np.zeros_like(is_loose)


def _describes_a_connection(search: Search, x: Floats) -> bool:
    """Whether the curve's asymptotes lie near the readings. If not, no interval pins them.

    A final slope that takes away most of the peak, or adds much more, only cancels too large an
    R0. An exponent near zero only cancels too large a K and R0. Such a curve may follow the
    readings closely, but its numbers mean nothing.
    """
    model = search.model
    slopes, exponents = x[~model.is_log], model.values(x)[model.is_exponent & search.free]
    is_moderate = np.all((slopes > -_MOST_FALL) & (slopes < _MOST_RISE))
    return bool(is_moderate and np.all(exponents > USUAL_EXPONENT[0]))
