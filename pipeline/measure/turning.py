"""The turning points of a test: the tips at which it is unloaded, and those at which it reloads."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from pipeline.core.arrays import Floats, Indices
from pipeline.measure import tolerances as tol
from pipeline.measure.noise import Noise, trend, without_lone_readings


@dataclass(frozen=True)
class Path:
    """The sound readings of a test in the order taken, with deformation growing with load.

    `tips` are the positions at which it turns back. Highs and lows alternate, and an excursion
    runs from one to the next. `way` is 1 if the first excursion is positive, and else -1.
    `wavering` is the part of each deformation that is the gauge's noise.
    """

    deformation: Floats
    load: Floats
    noise: Noise
    tips: Indices
    way: int
    wavering: Floats

    @classmethod
    def of(cls, d: Floats, load: Floats, noise: Noise) -> "Path":
        """Find the tips of readings. Their noise is at least what any gauge of this travel has."""
        level = trend(d, noise.deformation)
        band = max(noise.deformation, tol.FINEST * float(np.ptp(level)))
        turns, way = _turns(level, load, band, max(noise.load, tol.UNLOADED * float(np.ptp(load))))
        tips = _corners(level, load, turns, way, band)
        return cls(d, load, noise, tips, way, _wavering(d, turns, way, noise.deformation))

    @property
    def travel(self) -> Floats:
        """The deformation without its noise."""
        return self.deformation - self.wavering

    @property
    def least_load(self) -> float:
        """The least load, or change of load, that is more than the rig's friction and noise."""
        return max(tol.UNLOADED * float(np.abs(self.load).max()), self.noise.load)

    def mirrored(self, sign: int) -> "Path":
        """The same path with both channels multiplied by 1 or -1."""
        d, load, wavering = (sign * each for each in (self.deformation, self.load, self.wavering))
        return replace(self, deformation=d, load=load, wavering=wavering, way=sign * self.way)

    def outward(self) -> Iterator[tuple[int, int]]:
        """The first and last position of each excursion in the positive direction."""
        excursions = list(pairwise([0, *self.tips.tolist(), len(self.load) - 1]))
        return iter(excursions[0 if self.way > 0 else 1 :: 2])


def sense(d: Floats, load: Floats) -> int:
    """1 if the deformation grows with the load, and -1 if its gauge counts the other way.

    Two of three signs decide, since each can mislead: the slope of the first loading (under a
    noisy gauge), that of the whole record (in a column that P-delta pulls over), and the work
    done (in elastic cycles).
    """
    d, load = (without_lone_readings(values) - values[0] for values in (d, load))
    first = slice(int(np.argmax(np.abs(load) >= tol.HALF * np.abs(load).max())) + 1)
    signs = np.sign([d[first] @ load[first], d @ load, np.trapezoid(load, d)])
    return 1 if signs.sum() >= 0 else -1


def _turns(d: Floats, load: Floats, band: float, least_load: float) -> tuple[list[int], int]:
    """Where the deformation turns back in earnest, and the way in which it set out.

    It must go back by more than its noise, and either shed much of the load or travel far.
    """
    moving = np.flatnonzero(np.diff(d))
    rises = np.diff(d)[moving] > 0
    extremes = np.concatenate([[0], moving[1:][rises[1:] != rises[:-1]], [len(d) - 1]])
    # The load may have changed again by the next extreme, so its range on the way there is taken.
    ends, far = load[extremes[1:]], tol.FAR_BACK * np.ptp(d)
    lows = np.minimum(np.minimum.reduceat(load, extremes[:-1]), ends).tolist()
    highs = np.maximum(np.maximum.reduceat(load, extremes[:-1]), ends).tolist()
    places, at, loads = extremes.tolist(), d[extremes].tolist(), load[extremes].tolist()
    turns: list[int] = []
    way, farthest, shed = 1, 0, 0.0
    for i in range(1, len(places)):
        back = way * (at[farthest] - at[i])
        if back <= 0:
            farthest, shed = i, 0.0
            continue
        shed = max(shed, way * (loads[farthest] - (lows if way > 0 else highs)[i - 1]))
        is_unloaded = shed > max(tol.UNLOADING * abs(loads[farthest]), least_load)
        if back > band and (is_unloaded or back > far):
            turns.append(places[farthest])
            way, farthest, shed = -way, i, 0.0
    # The search set out in the positive direction. If nothing happened there, the test did not.
    if turns and load[: turns[0] + 1].max() - load[0] <= least_load:
        return turns[1:], -1
    return turns, 1


def _wavering(d: Floats, turns: list[int], way: int, band: float) -> Floats:
    """What keeps each excursion from going one way only, as far as noise explains it."""
    steady = d.copy()
    if band:
        from scipy.optimize import isotonic_regression

        for n, (start, stop) in enumerate(pairwise([-1, *turns, len(d) - 1])):
            leg = slice(start + 1, stop + 1)
            steady[leg] = isotonic_regression(d[leg], increasing=way * (-1) ** n > 0).x
    return (d - steady).clip(-band, band)


def _corners(d: Floats, load: Floats, turns: list[int], way: int, band: float) -> Indices:
    """The corner of the loop at each turn. A steep fall before it is already unloading."""
    corners = [0]
    for turn, after in pairwise([*turns, len(d) - 1]):
        span = slice(corners[-1] + 1, max(after, turn + 1))
        creep = abs(d[turn] - d[corners[-1]]) / tol.STEEP_FALL + band
        weight = creep / (np.ptp(load[corners[-1] : span.stop]) or 1)
        corners.append(span.start + int(np.argmax(way * (d[span] + weight * load[span]))))
        way = -way
    return np.array(corners[1:], dtype=np.intp)
