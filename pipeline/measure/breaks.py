"""Breaks in a loading curve, which a smooth curve would pass through with a small RMS error.

Each is sought on the way to the peak, in the trend of the readings, and must stand out from the
noise of both channels.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.fit.solve.noise import jitter, scatter
from pipeline.fit.solve.sample import DENSE
from pipeline.measure.smoothing import gauge_noise, smooth

_STEPS = 400  # of deformation, from the first reading to the peak
_IN_NOISE = 8.0  # standard deviations by which a break stands out, among hundreds of chances
_LEAST_DEPTH = 0.04  # of the peak: how far a slip leaves the curve below its concave hull
_SHORTEST_SLIP = 0.01  # of the deformation to the peak
_FLAT = 0.25  # a slip is under this share as steep as the rises before and after it
# Shares of the peak. A lower plateau is seating, and a higher one is yielding or tearing.
_LOWEST_SLIP, _HIGHEST_SLIP = 0.05, 0.8
_STICK = 0.5  # of the slip load. A load that falls below it has met a fracture, not friction
_NOISE_PEAK = 4.0  # standard deviations, which the highest of some hundred readings stays under
_LEAST_DROP = 0.06  # of the peak
_SPANS = 50  # a sudden drop takes about one of so many spans of a log, so noise is taken over one
_SUDDEN, _LASTING = 6, 20  # steps within which the load drops, and for which it stays down


class Slip(NamedTuple):
    """A plateau: its load, and the deformations at which it starts and ends."""

    load: float
    start: float
    end: float


class Drop(NamedTuple):
    """A sudden fall: the deformation at which it starts, and its share of the peak load."""

    deformation: float
    share: float


@dataclass(frozen=True)
class Trend:
    """A curve up to its peak, smoothed, at even steps of deformation."""

    deformation: Floats
    load: Floats

    @classmethod
    def of(cls, d: Floats, load: Floats) -> "Trend":
        """The trend of positive readings in the order taken."""
        travel, level = np.maximum.accumulate(smooth(d)), smooth(load)
        end = int(level.argmax()) + 1
        grid = np.linspace(travel[0], travel[end - 1], _STEPS + 1)
        return cls(grid, np.interp(grid, travel[:end], level[:end]))

    def above_chord(self, first: int = 0, last: int = _STEPS) -> Floats:
        """The height of each step from `first` to `last` above the line that joins the two."""
        load = self.load[first : last + 1]
        return load - np.linspace(load[0], load[-1], len(load))

    def slope(self, first: int, last: int) -> float:
        """The gain in load for each step between two steps."""
        return float(self.load[last] - self.load[first]) / max(last - first, 1)

    def below_hull(self) -> Floats:
        """The depth of each step below the least concave curve that covers them all."""
        from scipy.optimize import isotonic_regression

        gains = isotonic_regression(np.diff(self.load), increasing=False).x
        depth: Floats = self.load[0] + np.append(0, np.cumsum(gains)) - self.load
        return depth


def find_slip(d: Floats, load: Floats) -> Slip | None:
    """The plateau between two rises, as when bolts slip into bearing, or None.

    A curve that only softens is concave. A slip ends where the curve lies deepest below its
    concave hull, and starts where it stands highest above the chord to there.
    """
    trend = Trend.of(d, load)
    peak, depth = trend.load[-1], trend.below_hull()
    deepest = int(depth.argmax())
    if peak <= 0 or depth[deepest] < _LEAST_DEPTH * peak:
        return None
    # A dip that costs no deformation, as when the load relaxes in a pause, is no slip.
    delay = Trend.of(d, np.maximum.accumulate(smooth(load))).below_hull().max()
    first = int(trend.above_chord(0, deepest).argmax())
    rejoins = deepest + int((depth[deepest:] < depth[deepest] / 2).argmax())
    last = first + int(trend.above_chord(first, rejoins).argmin())
    rises = trend.slope(0, first), trend.slope(last, rejoins)
    if not 0 < first < last or trend.slope(first, last) > _FLAT * min(rises):
        return None
    plateau = trend.load[first : last + 1]
    start, end = float(trend.deformation[first]), float(trend.deformation[last])
    rising = slice(int(load.argmax()) + 1)
    shortest = max(_SHORTEST_SLIP * np.ptp(trend.deformation), _IN_NOISE * gauge_noise(d))
    slip_load = _slip_load(plateau, load[rising][d[rising] <= (start + end) / 2], jitter(load))
    least_delay = max(_LEAST_DEPTH * peak, _IN_NOISE * _load_noise(load[rising]))
    is_clear = delay > least_delay and end - start > shortest
    is_friction = _LOWEST_SLIP < slip_load / peak < _HIGHEST_SLIP
    holds_load = plateau.min() > _STICK * slip_load
    return Slip(slip_load, start, end) if is_clear and is_friction and holds_load else None


def _slip_load(plateau: Floats, to_middle: Floats, noise: float) -> float:
    """The largest load up to the middle of a slip, which is the first peak if friction then falls.

    It is taken on the trend, unless the readings show a sharp peak that smoothing has cut off.
    """
    level = float(np.median(np.maximum.accumulate(plateau)))
    highest = float(to_middle.max(initial=level))
    return highest if highest > level + _NOISE_PEAK * noise else level


def find_drop(d: Floats, load: Floats) -> Drop | None:
    """Where the load in a log first falls suddenly and stays down for a while, or None."""
    if len(load) < DENSE:
        return None
    trend = Trend.of(d, load)
    level, peak = trend.load, trend.load[-1]
    before = level[:-_LASTING]
    fall, stays = before - level[_SUDDEN : _SUDDEN - _LASTING], before - level[_LASTING:]
    is_drop = (fall > _LEAST_DROP * peak) & (stays > fall / 2)
    if peak <= 0 or not is_drop.any():
        return None
    is_drop &= fall > _IN_NOISE * _load_noise(
        load[: int(load.argmax()) + 1], lag=len(load) // _SPANS
    )
    if not is_drop.any():
        return None
    return Drop(float(trend.deformation[is_drop.argmax()]), float(fall[is_drop].max() / peak))


def _load_noise(load: Floats, lag: int | None = None) -> float:
    """The noise between readings `lag` apart. By default it includes a slow drift."""
    if len(load) < DENSE:
        return jitter(load) / 2
    return scatter(load) if lag is None else max(jitter(load), jitter(load, max(lag, 1)))
