"""Blewitt and Richard's (1984) rules for a segment of two bolted angles, in kip and inch."""

import numpy as np

from pipeline.core.register_column import SAME_SIZE
from pipeline.mechanics.gages import curve_at_gage
from pipeline.mechanics.richard import RichardCurve
from pipeline.mechanics.stiffness import BEARING_SPAN, FIXED_ENDS, beam_stiffness

SEGMENT_LENGTH, SEGMENT_ANGLES = 3.0, 2  # the segment that the rules are for
STEEL_MODULUS = 30_000.0  # ksi, as Blewitt and LeBouton take it

# Kp and R0 at a critical thickness of 1/2 in, and N. They give LeBouton's Table 7.
_BEARING_RULES = {"compression": (138.0, 142.0, 1.2), "shear": (83.0, 85.0, 0.9)}
_RULE_THICKNESS = 0.5
# The R0 of each rule over that of his test, once that is scaled to a segment: C1 in Table 4
# gives 150 kip on 6 in of two angles, and S1 in Table 5 gives 100 kip on 5 in of four.
RULE_OVER_TEST = {"compression": 142 / 75, "shear": 85 / 30}
TESTED_TO = 0.5  # in. His curves are fitted up to between 0.3 and 0.5 in (section 4.2)

# Eq. 5 to 11. By the angles' thickness: the intercept and the slope of R0 against the gage.
R0_LINES = {
    4 / 16: (16.0, -4.0),
    5 / 16: (32.0, -8.4),
    6 / 16: (52.2, -14.2),
    7 / 16: (63.0, -16.0),
    8 / 16: (72.1, -17.5),
    9 / 16: (81.4, -19.2),
    10 / 16: (90.6, -20.8),
}
# Table 3, by thickness and gage. His other four lines were drawn between or beyond these tests.
TENSION_TESTS = {
    4 / 16: {1.75: RichardCurve(550, 24, 9, 3.8), 2.25: RichardCurve(250, 11, 7, 2.5)},
    6 / 16: {
        1.75: RichardCurve(1800, 27, 28, 0.9),
        2.25: RichardCurve(850, 20, 19, 1.2),
        3.0: RichardCurve(350, 12, 10, 2.0),
    },
    8 / 16: {
        1.75: RichardCurve(4200, 31, 42, 1.0),
        2.25: RichardCurve(2000, 23, 32, 0.7),
        3.0: RichardCurve(850, 22, 20, 1.1),
    },
}
TESTED_GAGES = (1.75, 3.0)


def is_within(size: float, low: float, high: float) -> bool:
    """Whether a size lies in a range, or is the same size as one of its ends."""
    return (1 - SAME_SIZE) * low <= size <= (1 + SAME_SIZE) * high


def tension_R0(t: float, gage: float) -> float | None:
    """R0 by the published lines, interpolated in the thickness t.

    None outside the lines' thicknesses, and where they give no strength.
    """
    strengths = [intercept + slope * gage for intercept, slope in R0_LINES.values()]
    R0 = float(np.interp(t, list(R0_LINES), strengths))
    return R0 if R0 > 0 and is_within(t, min(R0_LINES), max(R0_LINES)) else None


def tension_curve(t: float, gage: float) -> RichardCurve | None:
    """The segment's curve in tension. None outside the lines' thicknesses and the tested gages.

    The rule gives only K and R0 (Eq. 3 and 5 to 11). Kp and N are interpolated in Table 3.
    """
    R0 = tension_R0(t, gage)
    if R0 is None or not is_within(gage, *TESTED_GAGES):
        return None
    at_gage = [
        curve_at_gage(tests, gage, tension_R0(thickness, gage) or R0)
        for thickness, tests in TENSION_TESTS.items()
    ]
    Kp = float(np.interp(t, list(TENSION_TESTS), [curve.Kp for curve in at_gage]))
    N = float(np.interp(t, list(TENSION_TESTS), [curve.N for curve in at_gage]))
    K = beam_stiffness(SEGMENT_ANGLES, FIXED_ENDS, STEEL_MODULUS, SEGMENT_LENGTH, t, gage)
    return RichardCurve(K, Kp, R0, N)


def is_among_tension_tests(t: float, gage: float) -> bool:
    """Whether Table 3 has tests on all sides of this size."""
    thinner = max((own for own in TENSION_TESTS if own <= (1 + SAME_SIZE) * t), default=None)
    if thinner is None or not is_within(t, thinner, max(TENSION_TESTS)):
        return False
    return is_within(gage, min(TENSION_TESTS[thinner]), max(TENSION_TESTS[thinner]))


def critical_thickness(t: float, plate: float | None) -> float:
    """The lesser of the plate and both angles of thickness t. With no plate, the angles govern."""
    return min(plate or 2 * t, 2 * t)


def bearing_curve(
    loading: str, t: float, plate: float | None, E: float = STEEL_MODULUS
) -> RichardCurve:
    """The segment's curve in "compression" or "shear", for angles of thickness t on a plate.

    Kp and R0 are in proportion to the critical thickness. Both rules give far more than the
    tests that are printed with them: see `RULE_OVER_TEST`.
    """
    Kp, R0, N = _BEARING_RULES[loading]
    share = critical_thickness(t, plate) / _RULE_THICKNESS
    K = beam_stiffness(SEGMENT_ANGLES, FIXED_ENDS, E, SEGMENT_LENGTH, t, BEARING_SPAN)
    return RichardCurve(K, Kp * share, R0 * share, N)
