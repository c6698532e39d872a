"""Blewitt and Richard's (1984) rules for a 3 in segment of two bolted angles."""

import numpy as np

from pipeline.mechanics.richard import RichardCurve
from pipeline.mechanics.stiffness import BEARING_SPAN, beam_stiffness

SEGMENT_LENGTH = 3.0
SEGMENT_ANGLES = 2

# Eq. 5-11: thickness, and the intercept and slope of R0 on gage. Only 1/4, 3/8 and 1/2 in were
# tested; the other lines were drawn between or beyond them.
R0_LINES = (
    (4 / 16, 16.0, -4.0),
    (5 / 16, 32.0, -8.4),
    (6 / 16, 52.2, -14.2),
    (7 / 16, 63.0, -16.0),
    (8 / 16, 72.1, -17.5),
    (9 / 16, 81.4, -19.2),
    (10 / 16, 90.6, -20.8),
)
_BEARING_RULES = {"compression": (138.0, 142.0, 1.2), "shear": (83.0, 85.0, 0.9)}


def tension_R0(t: float, gage: float) -> float | None:
    """R0 from the published lines, interpolated in thickness. None outside their reach."""
    thickness, intercept, slope = np.array(R0_LINES).T
    R0 = float(np.interp(t, thickness, intercept + slope * gage))
    return R0 if R0 > 0 and 0.99 * thickness[0] <= t <= 1.01 * thickness[-1] else None


def bearing_curve(loading: str, t: float, plate: float | None, E: float = 30_000.0) -> RichardCurve:
    """The rule for compression or shear. With no plate given, the two angles govern."""
    Kp, R0, N = _BEARING_RULES[loading]
    tc = 16 * min(plate or 2 * t, 2 * t)
    K = beam_stiffness(SEGMENT_ANGLES, 12, E, SEGMENT_LENGTH, t, BEARING_SPAN)
    return RichardCurve(K, Kp * tc / 8, R0 * tc / 8, N)
