"""The efficiency of common angles by Wu's Eq. 6.4, beside his Table 6.2. Kip and inch.

He rounded that table to his two factors, 0.80 and 0.60. It covers 147 Canadian sections that he
does not list, so this is the same survey of other angles, and can match it only roughly.
"""

import math
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product

from pipeline.mechanics.aisc_360 import RUPTURE, TENSILE_YIELDING, standard_hole
from pipeline.mechanics.net_section import LONG_CONNECTION, WU_FACTOR, Member, wu_6_3

# Each pair of legs that is commonly rolled, with its least and greatest thickness in sixteenths.
_ANGLES = (
    *((8, 8, 8, 16), (8, 6, 8, 16), (8, 4, 8, 16), (7, 4, 6, 12), (6, 6, 6, 16), (6, 4, 5, 12)),
    *((6, 3.5, 5, 8), (5, 5, 5, 12), (5, 3.5, 4, 12), (5, 3, 4, 8), (4, 4, 4, 12), (4, 3.5, 4, 8)),
    *((4, 3, 4, 8), (3.5, 3.5, 4, 8), (3.5, 3, 4, 8), (3.5, 2.5, 4, 8), (3, 3, 3, 8)),
    *((3, 2.5, 3, 8), (3, 2, 3, 8), (2.5, 2.5, 3, 8), (2.5, 2, 3, 6), (2, 2, 2, 6)),
)
_THICKNESSES = (2, 3, 4, 5, 6, 8, 10, 12, 16)  # sixteenths
STEELS = {"300W": (43.5, 65.3), "A36": (36.0, 58.0)}  # Fy and Fu in ksi
_BOLT_OVER_LEG = 1 / 4  # a large bolt for its leg. Wu takes the largest, as that lowers U
_LARGEST_BOLT = 1.5  # in
_BOLT_SHEAR = 54.0  # ksi: A325 with its threads in the shear plane (AISC 360 Table J3.2)


@dataclass(frozen=True)
class Spread:
    """The efficiencies U of a set of members."""

    least: float
    greatest: float
    mean: float
    deviation: float

    @classmethod
    def of(cls, values: Sequence[float]) -> "Spread":
        """Their range, mean and sample standard deviation."""
        return cls(min(values), max(values), statistics.fmean(values), statistics.stdev(values))


ALL_STEELS = "Both"
# By the steel and by whether a line has four bolts or more. Table 6.2 has a row for each of four
# kinds of bolt. Those for one steel are here with A325 bolts in bearing, as in our own survey.
WU_TABLE_6_2 = {
    ("300W", True): Spread(0.75, 0.86, 0.79, 0.03),
    ("A36", True): Spread(0.71, 0.84, 0.76, 0.03),
    (ALL_STEELS, True): Spread(0.71, 0.86, 0.78, 0.03),
    ("300W", False): Spread(0.51, 0.72, 0.60, 0.05),
    ("A36", False): Spread(0.49, 0.71, 0.58, 0.05),
    (ALL_STEELS, False): Spread(0.49, 0.72, 0.59, 0.05),
}


@cache
def efficiencies(steel: str, is_long: bool) -> Spread:
    """U of every common angle, bolted by either leg, for which such a line of bolts is sensible."""
    steels = STEELS.values() if steel == ALL_STEELS else [STEELS[steel]]
    bolts = LONG_CONNECTION if is_long else LONG_CONNECTION - 1
    return Spread.of(
        [
            wu_6_3(member) / (member.An * member.Fu)
            for Fy, Fu in steels
            for member, needed in _members(Fy, Fu, bolts)
            if (needed >= LONG_CONNECTION) == is_long
        ]
    )


def _members(Fy: float, Fu: float, bolts: int) -> Iterator[tuple[Member, int]]:
    """Each angle on one line of bolts, with the number that its design strength needs."""
    for (long, short, thinnest, thickest), sixteenths in product(_ANGLES, _THICKNESSES):
        if not thinnest <= sixteenths <= thickest:
            continue
        for c, o in dict.fromkeys([(long, short), (short, long)]):
            bolt = min(_BOLT_OVER_LEG * c, _LARGEST_BOLT)
            member = Member(1, sixteenths / 16, c, o, standard_hole(bolt), 1 / 16, Fu, Fy, bolts)
            strength = min(WU_FACTOR * wu_6_3(member), TENSILE_YIELDING.phi * Fy * member.Ag)
            yield member, math.ceil(strength / (RUPTURE.phi * _BOLT_SHEAR * math.pi * bolt**2 / 4))
