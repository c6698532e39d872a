"""The trend of a noisy log, and the noise of its gauge."""

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.fit.solve.noise import jitter
from pipeline.fit.solve.sample import DENSE

_READINGS_PER_NEIGHBOUR = 150  # so that the window spans about 1% of the log
_MOST_NEIGHBOURS = 7  # on each side. Fifteen readings cut the noise to a third


def smooth(values: Floats) -> Floats:
    """A running median, which keeps steps and corners. Hand-read tables are left alone."""
    if len(values) < DENSE:
        return values
    from scipy.ndimage import median_filter

    level: Floats = median_filter(values, 2 * _neighbours(values) + 1, mode="nearest")
    return level


def gauge_noise(d: Floats) -> float:
    """The standard deviation of a logged deformation. A table's uneven steps are no noise.

    It is also taken between readings a little apart, since a filter smooths neighbours alike.
    A gauge that mostly repeats its last reading is limited by its resolution instead, and
    rounding to a step q has the deviation q / sqrt(12).
    """
    if len(d) < DENSE:
        return 0.0
    steps = np.abs(np.diff(d))
    moves = steps[steps > 0]
    rounding = float(moves.min()) / 12**0.5 if 0 < len(moves) < len(steps) / 2 else 0.0
    return max(rounding, *(jitter(d, lag) for lag in {1, _neighbours(d)}))


def _neighbours(values: Floats) -> int:
    return min(max(len(values) // _READINGS_PER_NEIGHBOUR, 1), _MOST_NEIGHBOURS)
