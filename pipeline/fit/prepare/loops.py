"""The unloading and reloading of a monotonic test, which are no part of its loading curve."""

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.fit.prepare.draft import Draft
from pipeline.fit.prepare.initial_line import initial_line
from pipeline.fit.solve.noise import jitter
from pipeline.measure.smoothing import gauge_noise

_LEAST_FALL, _FALL_IN_NOISE = 0.05, 6.0  # of the range of load, and in standard deviations
_BACK_IN_NOISE = 8.0  # standard deviations, between the highest and lowest that noise gives
# Reloading is elastic. It has ended where the curve is under this share as steep as both the
# first loading and the unloading were.
_RELOADING_SLOPE = 0.5


def drop_loops(draft: Draft) -> Draft:
    """The draft without each spell in which the load falls and the deformation makes no progress.

    The gauge must go back, or the load come back: any other fall is the specimen's own. Reloading
    often passes the old deformation at a lower load. It is left out as well, until it regains the
    old load or turns onto the curve.
    """
    d, load = draft.kept()
    advances = np.flatnonzero(np.append(True, d[1:] > np.maximum.accumulate(d)[:-1]))
    least = max(_FALL_IN_NOISE * jitter(load), _LEAST_FALL * np.ptp(load))
    swing = np.maximum.reduceat(load, advances) - np.minimum.reduceat(load, advances)
    starts, stops = advances[swing > least], np.append(advances[1:], len(d))[swing > least]
    if not starts.size:
        return draft
    line = initial_line(d, load)
    least_back = _BACK_IN_NOISE * gauge_noise(d)
    in_loop = np.zeros(len(d), dtype=bool)
    for start, stop in zip(starts, stops, strict=True):
        spell = load[start:stop]
        fallen = np.flatnonzero(np.maximum.accumulate(spell) - spell > least)
        if not fallen.size:
            continue  # the load rose while the gauge stood still
        top = start + int(spell[: fallen[0]].argmax())
        bottom = top + int(load[top:stop].argmin())
        back = d[top] - d[bottom]
        unloading = (load[top] - load[bottom]) / back if back > 0 else np.inf
        slope = _RELOADING_SLOPE * min(unloading, line.slope if line else np.inf)
        onward = np.append(bottom, np.arange(stop, len(d)))
        count = _reloading(d[onward], load[onward], load[top], slope)
        recovered = max(load[bottom:stop].max(), load[onward[: count + 1]].max(initial=-np.inf))
        if back > least_back or recovered > (load[top] + load[bottom]) / 2:
            in_loop[top + 1 : stop] = True
            in_loop[onward[:count]] = True
    return draft.dropping(in_loop, "during unloading and reloading")


def _reloading(d: Floats, load: Floats, old_load: float, slope: float) -> int:
    """How many readings, from the bottom of a loop, rise at this slope below `old_load`."""
    if not np.isfinite(slope):
        return 0
    regained = np.flatnonzero(load >= old_load)
    count = int(regained[0]) if regained.size else len(load)
    return int((load[:count] - slope * d[:count]).argmax()) + 1
