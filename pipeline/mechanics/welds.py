"""The E70 fillet welds of a double-angle connection (LeBouton and Richard, 1987). Kip and inch.

Weld A joins the angles to the beam: a C shape of depth d with returns b, on both sides of the
web. Weld B joins them to the support: two lines of length d. D is the size in sixteenths of an
inch. Every strength is that of the weld metal alone, as a shear on the whole connection.
"""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy.optimize import brentq

from pipeline.core.arrays import Floats
from pipeline.mechanics.aisc_360 import SHEAR_OVER_TENSION

FEXX = 70.0  # ksi: the electrode's tensile strength
_THROAT = 1 / (16 * math.sqrt(2))  # in, of one sixteenth of fillet
ALLOWABLE = 0.928  # kip/in for one sixteenth: 0.30 FEXX on the throat
NOMINAL = SHEAR_OVER_TENSION * FEXX * _THROAT  # kip/in for one sixteenth (AISC 360 Table J2.5)
_ALLOWABLE_WEB_SHEAR = 0.40  # of Fy, as in LeBouton's example of Weld A

# From the 1/4 in E60 welds of Butler, Pal and Kulak to the allowable force on 1/16 in of E70.
_ONE_SIXTEENTH_OF_TESTED = 1 / 4
_E70_OVER_E60 = 70 / 60
_ALLOWABLE_OVER_ULTIMATE = 0.30

# The AISC Manual's Weld B: the triangle's peak over the vertical force, for each leg/d. The couple
# (V/2) leg has an arm of 2d/3, and its force spreads in a triangle over 5d/6: (3/2) (2) (6/5).
_TWIST_PEAK = 3.6

# LeBouton's Table 16. By the thickness of L4x3 angles: their mean (a + e) / d, and C for Weld B.
DESIGN_AID = {1 / 2: (0.226, 1.322), 3 / 8: (0.173, 1.455), 5 / 16: (0.170, 1.462)}
DESIGN_AID_LEGS, DESIGN_AID_LENGTHS = (4.0, 3.0), (18.0, 32.0)  # in
DESIGN_AID_ERROR = 0.053  # the most by which it overstates one of his own 24 cases

_ELEMENTS = 100  # in half the back of a C shape, and in one return. More move no strength by 0.1%
# The instantaneous centre is sought between these distances, as logarithms of weld lengths. At
# the far one, the group slides without turning.
_NEAREST, _FARTHEST = -12.0, 8.0

# Force per inch and sixteenth in each element, from its angle (degrees) and its radius.
Law: TypeAlias = Callable[[Floats, Floats], Floats]


def centroid(b: float, d: float) -> float:
    """The distance of a C shape's centroid from its back (LeBouton, Figure 70)."""
    return b**2 / (2 * b + d)


def polar_moment(b: float, d: float) -> float:
    """J of a C-shaped line about its centroid, in in³ (LeBouton, Figure 70)."""
    return (8 * b**3 + 6 * b * d**2 + d**3) / 12 - b**4 / (2 * b + d)


def weld_A_force(V: float, M: float, b: float, d: float) -> float:
    """The force at the tip of a return under shear V and moment M, in kip/in for both sides.

    It is LeBouton's elastic analysis, which takes the weld as a line and the angle as rigid.
    """
    twist = M / polar_moment(b, d)
    vertical = V / (2 * b + d) + twist * (b - centroid(b, d))
    return math.hypot(vertical, twist * d / 2)


def weld_A_required(force: float) -> float:
    """The size D that each side needs for a force in kip/in, unrounded."""
    return force / (2 * ALLOWABLE)


def minimum_web(D: float, Fy: float) -> float:
    """The web thickness whose allowable shear in 1980 matches Weld A on both sides (LeBouton)."""
    return ALLOWABLE * 2 * D / (_ALLOWABLE_WEB_SHEAR * Fy)


def matching_thickness(D: float, Fu: float, fillets: int) -> float:
    """The thickness whose shear rupture matches this many fillets on it, one or two.

    AISC Manual, Part 9: 3.09 D / Fu for one, and 6.19 D / Fu for two.
    """
    return fillets * NOMINAL * D / (SHEAR_OVER_TENSION * Fu)


def weld_B_elastic(D: float, d: float, arm: float) -> float:
    """The allowable shear at an arm a + e from the support (LeBouton, elastic analysis).

    Two lines have a length of 2d and a section modulus of d²/3.
    """
    return ALLOWABLE * D / math.hypot(1 / (2 * d), 3 * arm / d**2)


def weld_B_manual(D: float, d: float, leg: float, unit_force: float = ALLOWABLE) -> float:
    """The shear by the AISC Manual: allowable as in 1980, or nominal as today with NOMINAL.

    Each weld lies `leg` from the web, so its half of the shear twists it in the support's plane.
    The top sixth of the angle bears on the web, and the rest of the weld resists in a triangle.
    The connection's moment is left out. Today's Manual has it in Part 10, for Table 10-2.
    """
    return 2 * unit_force * D * d / math.hypot(1, _TWIST_PEAK * leg / d)


def law_1980(theta: Floats, r: Floats) -> Floats:
    """Allowable force by Butler, Pal and Kulak (1972), as the 1980 Manual applies it. See `Law`.

    The element nearest its fracture deformation is at it, and the others deform in proportion
    to r. The last step, which scales all elements down together, is inferred: it is what
    reproduces the Manual's coefficients. It holds for theta from 0 to 90.
    """
    fracture = 0.225 * (theta + 5) ** -0.47  # in
    delta = r * np.min(fracture / r)
    ultimate = (10 + theta) / (0.92 + 0.0603 * theta)  # kip/in
    rate, power = 75 * np.exp(0.0114 * theta), 0.4 * np.exp(0.0146 * theta)
    tested = ultimate * (1 - np.exp(-rate * delta)) ** power
    force: Floats = tested * _ONE_SIXTEENTH_OF_TESTED * _E70_OVER_E60 * _ALLOWABLE_OVER_ULTIMATE
    return force * min(1.0, ALLOWABLE / float(force.max()))


def law_aisc(theta: Floats, r: Floats) -> Floats:
    """Nominal force by the current AISC law (AISC 360 J2.4, and the Manual, Part 8). See `Law`.

    It is Lesik and Kennedy's (1990), and holds for theta from 0 to 90.
    Deformations are in weld sizes, and p is each one over that at the element's peak stress.
    """
    fracture = np.minimum(1.087 * (theta + 6) ** -0.65, 0.17)
    at_peak = 0.209 * (theta + 2) ** -0.32
    p = r * np.min(fracture / r) / at_peak
    directional = 1 + 0.5 * np.sin(np.radians(theta)) ** 1.5
    force: Floats = NOMINAL * directional * (p * (1.9 - 0.9 * p)) ** 0.3
    return force


def instantaneous_centre(law: Law, D: float, d: float, e: float, b: float = 0.0) -> float:
    """The strength of two C shapes, or with b = 0 two lines, under a shear e from the centroid.

    The load lies on the side of the returns' tips. By symmetry the centre is on the horizontal
    axis, so one half of one weld is enough and the search has one unknown.
    """
    steps = (np.arange(_ELEMENTS) + 0.5) / _ELEMENTS
    x = np.concatenate([np.zeros(_ELEMENTS), steps * b]) - centroid(b, d)
    y = np.concatenate([steps * d / 2, np.full(_ELEMENTS, d / 2)])
    length = np.repeat([d / 2, b], _ELEMENTS) / _ELEMENTS
    is_upright = np.repeat([True, False], _ELEMENTS)
    x, y, length, is_upright = (values[length > 0] for values in (x, y, length, is_upright))

    def shears(log_distance: float) -> tuple[float, float]:
        """The shear that balances the elements' forces, and the one that balances their moment."""
        distance = d * math.exp(log_distance)
        arm = x + distance
        r = np.hypot(arm, y)
        cosine = np.where(is_upright, np.abs(arm), y) / r
        force = law(np.degrees(np.arccos(np.minimum(cosine, 1))), r) * length
        return float(force @ (arm / r)), float(force @ r) / (distance + e)

    def imbalance(log_distance: float) -> float:
        by_force, by_moment = shears(log_distance)
        return by_force - by_moment

    turns = imbalance(_FARTHEST) > 0
    centre = brentq(imbalance, _NEAREST, _FARTHEST, xtol=1e-9) if turns else _FARTHEST
    halves = 4  # two of each of the two welds
    return halves * D * shears(centre)[1]
