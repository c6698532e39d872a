"""The yield point of a curve that has none, by three standards' rules. Any consistent units."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from pipeline.measure.envelope import ELASTIC_SHARE, Envelope

YieldRule: TypeAlias = Literal["ASTM E2126", "EN 12512", "ASTM D5764"]
DEFAULT_YIELD_RULE: YieldRule = "ASTM E2126"

_WITHOUT_ROOT = 0.85  # of the peak load: ASTM E2126's yield load where no curve has equal energy
_LINE_START = 0.1  # of the peak load: EN 12512's first line runs from here to 40%
_TANGENT_RATIO = 1 / 6  # EN 12512's second slope over its first
_OFFSET = 0.05  # of the fastener's diameter (ASTM D5764)


class YieldPoint(NamedTuple):
    """Where a curve is taken to yield."""

    deformation: float
    load: float


class _Line(NamedTuple):
    """load = slope (d - start)."""

    slope: float
    start: float


def equal_energy(envelope: Envelope, _diameter: float | None = None) -> YieldPoint | None:
    """The corner of the elastic-plastic curve with the same area A (ASTM E2126).

    Its load is Ke (du - sqrt(du^2 - 2 A / Ke)), with Ke the secant stiffness at 40% of the peak
    and du the ultimate deformation, or 0.85 of the peak if there is no root.
    """
    Ke, du, A = envelope.stiffness, envelope.ultimate_deformation, envelope.area
    if Ke is None or A <= 0:
        return None
    square = du**2 - 2 * A / Ke
    load = Ke * (du - math.sqrt(square)) if square > 0 else _WITHOUT_ROOT * envelope.peak_load
    return YieldPoint(load / Ke, load)


def sixth_slope(envelope: Envelope, _diameter: float | None = None) -> YieldPoint | None:
    """Where the first line meets the tangent that has a sixth of its slope (EN 12512).

    The tangent is the highest line of that slope that touches the curve.
    """
    line = _first_line(envelope)
    if line is None:
        return None
    slope = _TANGENT_RATIO * line.slope
    intercept = float(np.max(envelope.load - slope * envelope.deformation))
    deformation = (intercept + line.slope * line.start) / (line.slope - slope)
    load = intercept + slope * deformation
    return YieldPoint(deformation, load) if deformation > 0 else None


def diameter_offset(envelope: Envelope, diameter: float | None = None) -> YieldPoint | None:
    """Where the first line, moved by 5% of the fastener's diameter, meets the curve (ASTM D5764).

    If the curve peaks before they meet, the peak is the yield point.
    """
    line = _first_line(envelope)
    if line is None or diameter is None:
        return None
    rising = slice(envelope.peak_index + 1)
    d, load = envelope.deformation[rising], envelope.load[rising]
    above_line = load - line.slope * (d - line.start - _OFFSET * diameter)
    crossed = np.flatnonzero((above_line <= 0) & (d > envelope.deformation_at(ELASTIC_SHARE)))
    if not crossed.size:
        return YieldPoint(envelope.deformation_at_peak, envelope.peak_load)
    pair = [crossed[0], crossed[0] - 1]
    return YieldPoint(*(float(np.interp(0, above_line[pair], axis[pair])) for axis in (d, load)))


def _first_line(envelope: Envelope) -> _Line | None:
    """The line through the curve at 10% and 40% of its peak, unless that is upright."""
    low, high = envelope.deformation_at(_LINE_START), envelope.deformation_at(ELASTIC_SHARE)
    if high <= low or envelope.stiffness is None:
        return None
    slope = (ELASTIC_SHARE - _LINE_START) * envelope.peak_load / (high - low)
    return _Line(slope, low - _LINE_START * envelope.peak_load / slope)


@dataclass(frozen=True)
class Rule:
    """`find` takes a curve and the fastener's diameter. `description` is for the report."""

    find: Callable[[Envelope, float | None], YieldPoint | None]
    description: str
    needs_diameter: bool = False


YIELD_RULES: Mapping[YieldRule, Rule] = {
    "ASTM E2126": Rule(
        equal_energy,
        "The yield point is that of the elastic-plastic curve of equal energy (ASTM E2126).",
    ),
    "EN 12512": Rule(
        sixth_slope,
        "The yield point is where the line through 10% and 40% of the peak load meets the tangent "
        "with a sixth of its slope (EN 12512).",
    ),
    "ASTM D5764": Rule(
        diameter_offset,
        "The yield point is where the line through 10% and 40% of the peak load, moved by 5% of "
        "the fastener's diameter, meets the curve (ASTM D5764).",
        needs_diameter=True,
    ),
}
