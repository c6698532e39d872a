"""Whether the readings contradict a fixed K, and whether that shows wrong units.

Slip, clearance and the machine all make a test softer than its formula, by any factor. Such a
test is sound. Nothing but wrong units or sizes makes it far stiffer, or deforms it by more than
its own size.
"""

from dataclasses import dataclass

import numpy as np

from pipeline.core.notation import brief
from pipeline.core.specimen import PARAMETERS, Constraints
from pipeline.core.units import Dimension, Kind, Units
from pipeline.fit.estimate import fit_roughly
from pipeline.fit.fitted import Fit
from pipeline.fit.models import richard
from pipeline.fit.solve.sample import Points
from pipeline.fit.solve.search import Loss
from pipeline.measure.envelope import Envelope
from pipeline.measure.flags import Flag

_MISMATCH = 2.0  # the factor by which a slope may differ from a fixed K unremarked
_ROUGH_MISMATCH = 1.5  # lower, since a quick fit stops short of the optimum
# No Richard curve with N of 0.4 or more starts this many times as steep as its secant at 40%.
_MOST_SECANTS = 10.0
_RESOLVED = 0.6  # of the peak: with no reading below it, a table does not show its first slope
# Kilonewtons taken for kips make a test 4.45 times too stiff, the least of the usual slips.
_STIFFER_THAN_FORMULA = 3.0
# A K of the user's own may be a rough guess. Inches and millimetres differ by twice this.
_INCH_FOR_MILLIMETRE = 12.7
_THOUSANDFOLD = 300.0  # as newtons for kilonewtons, and beyond any real softness
_LARGEST_ROTATION = 1.0  # rad


@dataclass(frozen=True)
class FixedStiffness:
    """A K that is held in the fit. `size` is the largest dimension of the connection, in inches."""

    K: float
    is_from_formula: bool
    size: float

    def is_in_doubt(self, envelope: Envelope, points: Points, loss: Loss) -> bool:
        """Whether the readings are far enough from K to be worth a full fit with K free."""
        secant = envelope.stiffness
        distinct = np.count_nonzero(np.unique(points.deformation))
        if secant is None or _factor(secant, self.K) <= _MISMATCH or distinct <= len(PARAMETERS):
            return False
        if not secant < self.K < _MOST_SECANTS * secant:
            return True
        # A rounded knee alone puts the secant this far below K, which a quick fit shows.
        rough = fit_roughly(richard.MODEL, points, Constraints(), loss)
        return _factor(rough.estimates["K"].value, self.K) > _ROUGH_MISMATCH

    def flag(self, free: Fit, envelope: Envelope, kind: Kind, units: Units) -> Flag | None:
        """The flag for a K that the readings contradict, given their fit with K free."""
        fitted, secant = free.estimates["K"], envelope.stiffness or 0.0
        is_outside = not (fitted.low or 0) <= self.K <= (fitted.high or np.inf)
        if _factor(fitted.value, self.K) > _MISMATCH and (is_outside or secant > self.K):
            slope = fitted.value
        elif self.K > _MOST_SECANTS * secant and _shows_first_slope(envelope):
            slope = secant
        else:
            return None
        whose = "the formula's K" if self.is_from_formula else "the given K"
        ratio = slope / self.K
        text = (
            f"The measured initial slope, {units.show(slope, kind.stiffness)}, is "
            f"{brief(ratio, 2)} times {whose}."
        )
        if is_outside and self._shows_wrong_units(ratio, secant, envelope, kind):
            return Flag(
                "stiffness_mismatch",
                f"{text} Only wrong units or wrong geometry explain that.",
                "Correct the units of its load and deformation, or its sizes.",
                is_unsound=True,
            )
        return Flag(
            "stiffness_mismatch",
            text,
            "Look for wrong geometry, wrong units or machine compliance. If there is none, write "
            "free under K in the register.",
            shared_cause=f"the measured initial slope contradicts {whose}.",
        )

    def _shows_wrong_units(
        self, ratio: float, secant: float, envelope: Envelope, kind: Kind
    ) -> bool:
        if ratio > 1:
            most = _STIFFER_THAN_FORMULA if self.is_from_formula else _INCH_FOR_MILLIMETRE
            return min(ratio, secant / self.K) > most
        size = _LARGEST_ROTATION if kind.deformation is Dimension.ROTATION else self.size
        is_beyond_size = envelope.deformation_at_peak > size
        return 1 / ratio > (_INCH_FOR_MILLIMETRE if is_beyond_size else _THOUSANDFOLD)


def _factor(one: float, other: float) -> float:
    return max(one / other, other / one)


def _shows_first_slope(envelope: Envelope) -> bool:
    rising = slice(envelope.peak_index)
    is_early = envelope.load[rising] < _RESOLVED * envelope.peak_load
    return bool((is_early & (envelope.deformation[rising] > 0)).any())
