"""Which readings lie on the envelope. One rule serves monotonic and cyclic tests.

The envelope joins the first excursion to each new amplitude, whether that is stronger or weaker
than the last. A monotonic test is one with a single excursion, or with very few.
"""

from typing import NamedTuple

import numpy as np

from pipeline.core.arrays import Floats, Indices, Mask
from pipeline.measure import tolerances as tol
from pipeline.measure.turning import Path


class Backbone(NamedTuple):
    """The positions of readings in a path, in order along its envelope.

    Each lies on the envelope `delay` beyond its own deformation. That is zero, except where a
    reloading is stronger than any first loading could have been.
    """

    chosen: Indices
    delay: Floats


class _Tip(NamedTuple):
    deformation: float
    load: float


def on_envelope(path: Path) -> Backbone:
    """The positive envelope of a path from its origin. For the negative one, mirror the path."""
    d, load = path.travel, path.load
    least_load = path.least_load
    parts, delay = [np.empty(0, dtype=np.intp)], np.zeros(len(d))
    last, before = _Tip(0.0, 0.0), 0.0  # the envelope's last tip, and the amplitude before it
    for start, tip in path.outward():
        whole = _advancing(path, start, _through_fracture(path, tip), least_load)
        gain, is_stronger = (
            d[whole[-1]] - last.deformation,
            load[whole[-1]] > last.load + least_load,
        )
        is_farther = gain > repeat_tolerance(last.deformation, before)
        if not (is_farther or (is_stronger and gain > 0)):
            continue
        leg = whole[np.argmax(d[whole] > last.deformation) :]
        passing = np.interp(last.deformation, np.maximum.accumulate(d[whole]), load[whole])
        if start == 0:
            leg = whole[np.maximum.accumulate(load[whole]) >= -least_load]
        elif passing > last.load:
            # It counts by degrees up to twice what noise explains, so that no result jumps.
            weight = min((passing - last.load) / least_load / 2, 1)
            delay[leg] = weight * _delay(path, leg, last, _flexibility(d[whole], load[whole]))
        elif last.deformation:
            leg = leg[_regaining(d[leg], load[leg], last) :]
        if len(leg):
            parts.append(leg)
            before = last.deformation if is_farther else before
            last = _Tip(d[leg[-1]], load[leg[-1]])
    chosen = _with_strongest(path, np.concatenate(parts))
    if len(parts) > tol.FEWEST_UNLOADINGS:
        chosen = chosen[~_is_lagging(d[chosen], load[chosen])]
    return Backbone(chosen, delay[chosen])


def repeat_tolerance(amplitude: float, before: float) -> float:
    """How far from `amplitude` a tip may lie and still repeat it. `before` is the one before."""
    return min(tol.NEW_STEP * abs(amplitude - before), tol.NEW_AMPLITUDE * abs(amplitude))


def _through_fracture(path: Path, tip: int) -> int:
    """A tip, or the farthest reading after it if the specimen broke there and never recovered."""
    d, load = path.deformation[tip:], path.load[tip:]
    until = int(np.argmax(np.append(d < d[0] - path.noise.deformation, True)))
    farthest = until - 1 - int(d[:until][::-1].argmax())
    has_broken = np.abs(load[farthest:]).max() < tol.HALF * load[0]
    return tip + farthest if has_broken else tip


def _advancing(path: Path, start: int, tip: int, least_load: float) -> Indices:
    """An excursion without its partial unloadings, in which both channels have gone back."""
    leg = np.arange(start, tip + 1)
    d, load = path.deformation[leg], path.load[leg]
    farthest = np.maximum.accumulate(d)
    reached_at = np.maximum.accumulate(np.where(d == farthest, np.arange(len(d)), 0))
    is_back = (farthest - d > path.noise.deformation) & (load[reached_at] - load > least_load)
    return leg[~is_back]


def _regaining(d: Floats, load: Floats, last: _Tip) -> int:
    """Where a reloading that passes under the last tip regains its load, or else levels off."""
    count = int(np.argmax(np.append(load >= last.load, True))) + 1
    slope = tol.RELOADING * abs(last.load) / last.deformation
    return int(np.argmax(load[:count] - slope * d[:count]))


def _delay(path: Path, leg: Indices, last: _Tip, flexibility: float) -> Floats:
    """How far short of the envelope the readings of a reloading are, if it passes above the tip.

    Such a reloading is still undoing a yield the other way. The envelope runs straight from the tip
    to its knee, and is nowhere steeper than the specimen is elastic.
    """
    d, gained = path.travel[leg] - last.deformation, path.load[leg] - last.load
    chord = gained.max() / d[-1]
    height = gained - chord * d
    # Of readings that noise cannot tell from the highest above the chord, the middle is the knee.
    weight = (height - height.max() + path.noise.load + chord * path.noise.deformation).clip(0)
    weight = weight if weight.any() else np.arange(len(d)) == height.argmax()
    knee, knee_d, knee_load = np.array([np.arange(len(d)), d, gained]) @ weight / weight.sum()
    least, before = np.minimum(gained * flexibility, d[-1]), slice(round(knee))
    if knee_load > 0:
        least[before] = np.maximum(least[before], knee_d * (gained[before] / knee_load).clip(0, 1))
    delay: Floats = (least - d).clip(0)
    return delay


def _flexibility(d: Floats, load: Floats) -> float:
    """The elastic deformation for each unit of load, as an excursion passes through zero load."""
    reached = np.maximum.accumulate(load)
    if not reached[0] < 0 < reached[-1]:
        return 0.0
    levels = tol.HALF * np.array([reached[0], 0, reached[-1]])
    at_levels = np.interp(levels, reached, d)
    return float((np.diff([d[0], *at_levels]) / np.diff([reached[0], *levels])).min().clip(0))


def _with_strongest(path: Path, chosen: Indices) -> Indices:
    """The envelope with the strongest reading in its place, even if a repeat gave it.

    Near the origin P-delta can raise the load above any strength, so it is sought farther out.
    """
    d = path.deformation
    is_far_out = d >= tol.HALF * np.maximum.accumulate(d) - path.noise.deformation
    strongest = int(np.where(is_far_out, path.load, -np.inf).argmax())
    if not len(chosen) or path.load[strongest] <= path.load[chosen].max():
        return chosen
    place = np.searchsorted(np.maximum.accumulate(d[chosen]), d[strongest])
    return np.insert(chosen, place, strongest)


def _is_lagging(d: Floats, load: Floats) -> Mask:
    """Deep dips among the small first cycles, where a gauge moves on after the load has gone."""
    carried = np.minimum(np.maximum.accumulate(load), np.maximum.accumulate(load[::-1])[::-1])
    is_dip: Mask = (load < (1 - tol.UNLOADING) * carried) & (carried > 0)
    return is_dip & np.less(d, tol.SHORT * float(d.max()))
