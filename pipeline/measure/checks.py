"""The last stage: each measured value and each drawn curve, held against the readings.

It starts again from the file's own numbers and the origins that the table states, and calls
nothing of the steps that made the values. A value that fails is withheld, with the reason.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.core.problems import Refusal
from pipeline.measure import tolerances as tol
from pipeline.measure.noise import Noise
from pipeline.measure.record import Record
from pipeline.measure.values import Features

_EXACTLY = 1 + 1e-9  # an elastic-plastic curve yields at its very peak, but for rounding
# The shares of its length at which a curve is looked at.
_DRAWN = np.append(np.linspace(0, 1, 200), np.geomspace(tol.FINEST, 1, 200))
_YIELD = ("yield_load", "yield_deformation", "ductility")
_STIFFNESS = ("stiffness", *_YIELD)
_ULTIMATE = ("ultimate_deformation", "energy", *_YIELD)
_Failure = tuple[tuple[str, ...], str]  # the values that a failed check takes with it, and why


@dataclass(frozen=True)
class AsRead:
    """The sound readings of a test in the order taken, from the stated origins of one curve.

    `later_load` was logged after the gauge had failed.
    """

    deformation: Floats
    load: Floats
    later_load: Floats
    noise: Noise

    @classmethod
    def of(cls, record: Record, compliance: float) -> "AsRead":
        """The file's numbers for the readings in use, less the machine's own deformation."""
        readings, axes, order = record.readings, record.axes, record.index[record.used]
        load, later = (
            axes.load_sign * (loads - axes.load_origin)
            for loads in (readings.load[order], readings.later_load)
        )
        d = axes.deformation_sign * (readings.deformation[order] - axes.deformation_origin)
        return cls(d - compliance * load, load, later, record.noise)

    def before_reaching(self, level: float) -> float:
        """The least deformation at which the load can first have reached a level."""
        first = int((self.load >= level - self.noise.load).argmax())
        around = self.deformation[first - 1 : first + 1] if first else np.zeros(1)
        return float(around.min()) - self.noise.deformation

    def after_reaching(self, level: float) -> float:
        """The greatest deformation at which the load can first have reached a level."""
        count = int(np.append(self.load >= level + self.noise.load, True).argmax()) + 1
        return float(self.deformation[:count].max()) + self.noise.deformation


def checked(
    values: Features, sides: Sequence[AsRead], stiffness_at: float, is_pieced: bool
) -> tuple[Features, Mapping[str, str]]:
    """The values that the readings bear out, and the reason for each that is left empty.

    An average has two `sides`. An envelope that `is_pieced` together from excursions or sides cuts
    across the loops, and so may reach a load later than any of them did.
    """
    reasons: dict[str, str] = {}
    failures = *_of_extent(values, sides), *_of_stiffness(values, sides, stiffness_at, is_pieced)
    for names, reason in failures:
        reasons = dict.fromkeys(names, reason) | reasons
    empty: dict[str, Any] = dict.fromkeys(reasons)
    return replace(values, **empty), reasons


def rises_above(load_at: Callable[[Floats], Floats], end: float, peak: float) -> bool:
    """Whether a curve that is drawn up to `end` passes the strongest reading by too much."""
    return bool(load_at(end * _DRAWN).max() > (1 + tol.OVERSHOOT) * peak)


def _of_extent(values: Features, sides: Sequence[AsRead]) -> Iterator[_Failure]:
    """No value lies above or beyond the readings, and no yield beyond the ultimate deformation."""
    with_gauge = _EXACTLY * max(side.load.max() for side in sides)
    strongest = max(with_gauge, *(side.later_load.max(initial=0) for side in sides))
    farthest = _EXACTLY * max(side.deformation.max() + side.noise.deformation for side in sides)
    ultimate = values.ultimate_deformation or 0.0
    if values.peak_load > strongest:  # every other value rests on it
        raise Refusal(
            "The peak would lie above every reading.", "Give both origins in the register."
        )
    if values.peak_load > with_gauge:
        yield ("deformation_at_peak", *_ULTIMATE), "the gauge had failed before the peak"
    if max(ultimate, values.deformation_at_peak or 0) > farthest:
        yield ("deformation_at_peak", *_ULTIMATE), "the curve would reach beyond every reading"
    if (values.deformation_at_peak or 0) <= tol.FINEST * farthest:
        yield ("deformation_at_peak",), "the gauge had not moved by the peak"
    if ultimate <= tol.FINEST * farthest:
        yield _ULTIMATE, "the gauge had not moved when the load fell"
    if (values.energy or 0) > strongest * ultimate:
        yield ("energy", *_YIELD), "the area would be more than the readings enclose"
    if (values.slip_load or 0) > strongest:
        yield ("slip_load", "slip_deformation"), "the slip would lie above every reading"
    if (values.yield_load or 0) > strongest:
        yield _YIELD, "the rule puts the yield load above every reading"
    if (values.yield_deformation or 0) > _EXACTLY * ultimate:
        yield _YIELD, "the rule puts yield beyond the ultimate deformation"


def _of_stiffness(
    values: Features, sides: Sequence[AsRead], stiffness_at: float, is_pieced: bool
) -> Iterator[_Failure]:
    """No stiffness lies outside what the readings bracket."""
    if values.stiffness is None:
        yield _STIFFNESS, "the gauge did not show the first rise of the load"
        return
    level = stiffness_at * values.peak_load
    least = min(side.before_reaching(level) for side in sides)
    most = max(side.after_reaching(np.inf if is_pieced else level) for side in sides)
    if not least / _EXACTLY <= level / values.stiffness <= most * _EXACTLY:
        yield _STIFFNESS, "the stiffness would lie outside what the readings bracket"
