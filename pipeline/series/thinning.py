"""Where a curve may be every n-th reading of another, with its zero moved.

Such a copy shares no landmark with its original: its steps are longer, and its values shifted.
"""

from collections.abc import Iterator

import numpy as np

from pipeline.core.arrays import Floats, Indices

_LEAST_RATIO = 1.9  # of the counts: every second reading, or fewer
_LEAST_SPAN, _MOST_SPAN = 0.8, 1.01  # of the original's ranges. Thinning may miss the extremes
_STEPS = 5  # in a row, that must agree in both channels before the curves are compared
_MOST_SHIFTS = 3  # that are tried for one pair


def possible_thinnings(counts: Indices, spans: Floats) -> Iterator[tuple[int, int]]:
    """The positions of each curve and of one with far fewer readings over the same ranges."""
    for full in range(len(counts)):
        is_like = (spans >= _LEAST_SPAN * spans[full]) & (spans <= _MOST_SPAN * spans[full])
        is_thinner = (_LEAST_RATIO * counts <= counts[full]) & (counts > _STEPS)
        for thin in np.flatnonzero(is_thinner & is_like.all(axis=1)).tolist():
            yield full, thin


def shifts_onto(full: Floats, thin: Floats, room: Floats) -> Iterator[Floats]:
    """The shifts of zero that lay a run of `thin`, within `room`, on evenly spaced rows of `full`.

    Both have a column of deformation and one of load. The run starts with the largest step of load,
    which is the least likely to recur.
    """
    start = int(np.abs(np.diff(thin[: len(thin) - _STEPS + 1, 1])).argmax())
    run = thin[start : start + _STEPS + 1] - thin[start]
    ratio = len(full) // len(thin)
    for stride in (ratio, ratio + 1):
        steps = full[stride:, 1] - full[:-stride, 1]
        rows = np.flatnonzero(np.abs(steps - run[1, 1]) <= room[1])
        rows = rows[rows + _STEPS * stride < len(full)]
        runs = full[rows[:, None] + stride * np.arange(_STEPS + 1)] - full[rows, None]
        for row in rows[(np.abs(runs - run) <= room).all(axis=(1, 2))][:_MOST_SHIFTS]:
            yield full[row] - thin[start]
