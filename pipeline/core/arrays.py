"""Names for the array types in signatures, a quick median, and a measure of noise."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]

SIGMA_PER_MAD = 1.4826  # the standard deviation of normal noise over its median absolute deviation


def medians(values: Floats) -> Floats:
    """Along the last axis. Sorting is several times faster than `np.median` on short rows."""
    ordered, count = np.sort(values), values.shape[-1]
    return (ordered[..., (count - 1) // 2] + ordered[..., count // 2]) / 2


def jitter(values: Floats, lag: int = 1) -> float:
    """The standard deviation of readings `lag` apart about a straight trend."""
    # A second difference has 1 + 4 + 1 times the variance of one reading.
    bends = values[2 * lag :] - 2 * values[lag:-lag] + values[: -2 * lag]
    if not len(bends):
        return 0.0
    return SIGMA_PER_MAD * float(medians(np.abs(bends - medians(bends)))) / 6**0.5
