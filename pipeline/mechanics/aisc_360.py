"""Provisions of ANSI/AISC 360-22, Specification for Structural Steel Buildings. Kip and inch."""

import math
from dataclasses import dataclass

MILLIMETRE = 1 / 25.4  # in
_SAME_SIZE = 1e-3  # in. Sizes this close differ only by the rounding of a conversion


@dataclass(frozen=True)
class Factors:
    """A limit state's resistance factor (LRFD) and safety factor (ASD)."""

    phi: float
    omega: float


RUPTURE = Factors(0.75, 2.00)  # of welds, net sections and blocks: Table J2.5, and J4.1 to J4.3
TENSILE_YIELDING = Factors(0.90, 1.67)  # J4.1
SHEAR_YIELDING = Factors(1.00, 1.50)  # J4.2
SHEAR_OVER_TENSION = 0.60  # the strength of steel or weld metal in shear, over that in tension
_LEAST_FILLETS = (  # Table J2.4. To this thickness, this size: in inches, and in millimetres
    (1 / 4, 1 / 8, 6, 3),
    (1 / 2, 3 / 16, 13, 5),
    (3 / 4, 1 / 4, 19, 6),
    (math.inf, 5 / 16, math.inf, 8),
)


@dataclass(frozen=True)
class Strength:
    """One limit state: its name, its nominal strength and its factors."""

    name: str
    nominal: float
    factors: Factors = RUPTURE

    @property
    def factored(self) -> float:
        """The design strength, for LRFD."""
        return self.factors.phi * self.nominal

    @property
    def allowable(self) -> float:
        """The allowable strength, for ASD."""
        return self.nominal / self.factors.omega


def shear_strengths(part: str, area: float, Fy: float, Fu: float) -> list[Strength]:
    """Shear yielding and shear rupture of a part with no holes (J4.2, Eq. J4-3 and J4-4)."""
    return [
        Strength(f"shear yielding of the {part}", SHEAR_OVER_TENSION * Fy * area, SHEAR_YIELDING),
        Strength(f"shear rupture of the {part}", SHEAR_OVER_TENSION * Fu * area),
    ]


def _is_inch_size(size: float) -> bool:
    """Whether a size is a whole number of sixteenths. Any other is taken as metric.

    27 mm is within rounding of 1-1/16 in, so the nearer of the two systems decides.
    """
    off_inches, off_metric = (abs(math.remainder(size, step)) for step in (1 / 16, MILLIMETRE))
    return off_inches < _SAME_SIZE and off_inches <= off_metric


def standard_hole(bolt: float) -> float:
    """The standard hole for a bolt of this diameter (Tables J3.3 and J3.3M)."""
    if _is_inch_size(bolt):
        return bolt + (1 / 8 if bolt > 1 - _SAME_SIZE else 1 / 16)
    return bolt + (3 if bolt > 24 * MILLIMETRE - _SAME_SIZE else 2) * MILLIMETRE


def least_fillet(thinner_part: float, is_metric: bool) -> float:
    """The least size of a fillet weld, by the thinner part that it joins (Table J2.4)."""
    size, metric_size = next(
        (size, metric_size)
        for inches, size, millimetres, metric_size in _LEAST_FILLETS
        if thinner_part < max(inches, millimetres * MILLIMETRE) + _SAME_SIZE
    )
    return metric_size * MILLIMETRE if is_metric else size


def is_fillet_too_small(size: float, thinner_part: float) -> bool:
    """Whether it meets Table J2.4 neither in inches nor in millimetres."""
    least = min(least_fillet(thinner_part, is_metric) for is_metric in (False, True))
    return size < least - _SAME_SIZE


def permitted_fillet(size: float, edge: float) -> float:
    """`size`, or the greatest fillet along an edge this thick if that is less (J2.2b).

    From 1/4 in (6 mm) on, 1/16 in of the edge must stay visible, or 2 mm if either size is
    metric. A weld that the drawings have built out may be larger, which is not counted here.
    """
    visible = 1 / 16 if _is_inch_size(size) and _is_inch_size(edge) else 2 * MILLIMETRE
    greatest = edge if edge < 6 * MILLIMETRE - _SAME_SIZE else edge - visible
    return size if size < greatest + _SAME_SIZE else greatest
