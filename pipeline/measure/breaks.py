"""Breaks on the way to the peak, which a smooth curve would pass through with a small RMS error."""

from typing import NamedTuple

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.measure import tolerances as tol
from pipeline.measure.envelope import Envelope

_STEPS = 400  # of deformation from the origin to the peak, at which the envelope is looked at


class Slip(NamedTuple):
    """A plateau: its load, and the deformations at which it starts and ends."""

    load: float
    start: float
    end: float


class Drop(NamedTuple):
    """A sudden fall: the deformation at which it starts, and its share of the peak load."""

    deformation: float
    share: float


def find_slip(curve: Envelope) -> Slip | None:
    """The plateau between two rises, as when bolts slip into bearing, or None.

    A curve that only softens is concave. A slip ends where the curve lies deepest below its
    concave hull, and starts where it stands highest above the chord to there. Its load is the
    largest up to its middle, which is the first peak if friction then falls.
    """
    d, load = _evenly(curve, curve.level)
    # A dip that costs no deformation, as when the load relaxes in a pause, is no slip.
    if _below_hull(_evenly(curve, np.maximum.accumulate(curve.level))[1]).max() < _least(curve):
        return None
    depth = _below_hull(load)
    deepest = int(depth.argmax())
    first = int(_above_chord(load[: deepest + 1]).argmax())
    rejoins = deepest + int((depth[deepest:] < depth[deepest] / 2).argmax())
    last = first + int(_above_chord(load[first : rejoins + 1]).argmin())
    if not 0 < first < last < rejoins or d[last] - d[first] < curve.finest:
        return None
    corners = [0, first, last, rejoins]
    before, slope, after = np.diff(load[corners]) / np.diff(corners)
    to_middle = curve.deformation <= (d[first] + d[last]) / 2
    level = float(np.median(np.maximum.accumulate(load[first : last + 1])))
    highest = float(curve.load[to_middle].max())
    slip_load = highest if highest > level + curve.noise.load else level
    is_friction = tol.BREAK < slip_load / curve.peak_load < tol.LATE_SLIP
    holds_load = load[first : last + 1].min() > tol.HALF * slip_load
    is_slip = is_friction and holds_load and slope < tol.FLAT * min(before, after)
    return Slip(slip_load, float(d[first]), float(d[last])) if is_slip else None


def find_drop(curve: Envelope) -> Drop | None:
    """Where the load first falls suddenly on the way to its peak, and stays down a while."""
    d, load = _evenly(curve, curve.level)
    sudden = int(tol.FINE_STEP * _STEPS)
    fall = load[: -2 * sudden] - load[sudden:-sudden]
    is_drop = (fall > _least(curve)) & (load[: -2 * sudden] - load[2 * sudden :] > fall / 2)
    if not is_drop.any():
        return None
    return Drop(float(d[is_drop.argmax() + sudden]), float(fall[is_drop].max() / curve.peak_load))


def _least(curve: Envelope) -> float:
    """The least break in load that stands out, among the hundreds of chances that noise has."""
    return tol.BREAK * curve.peak_load + curve.noise.load


def _evenly(curve: Envelope, load: Floats) -> tuple[Floats, Floats]:
    d, rising = np.linspace(0, curve.deformation_at_peak, _STEPS + 1), slice(curve.peak_index + 1)
    return d, np.interp(d, curve.deformation[rising], load[rising])


def _above_chord(load: Floats) -> Floats:
    return load - np.linspace(load[0], load[-1], len(load))


def _below_hull(load: Floats) -> Floats:
    """The depth of each step below the least concave curve that covers them all."""
    from scipy.optimize import isotonic_regression

    gains = isotonic_regression(np.diff(load), increasing=False).x
    depth: Floats = load[0] + np.append(0, np.cumsum(gains)) - load
    return depth
