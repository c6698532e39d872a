"""Which part of the loading curve is fitted. The measured values take the whole of it."""

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.core.limits import MIN_READINGS
from pipeline.fit.estimate import best_curve
from pipeline.fit.prepare.draft import Draft
from pipeline.fit.solve.noise import jitter, scatter
from pipeline.fit.solve.sample import Sample
from pipeline.measure.smoothing import smooth

_NOT_FITTED = "Measured, but not fitted:"
_ROUNDING = 1e-9  # a reading exactly on a limit stays inside it, whatever its unit was
_LEAST_FALL, _FALL_IN_NOISE = 0.03, 5.0  # of the peak, and in standard deviations
_MOST_NOISE = 0.03  # of the peak. Scatter beyond it is the curve's own shape
# A curve follows the readings if its RMS error is within this factor of their noise, plus this
# share of the peak for a record with none.
_FOLLOWS, _EXACT = 1.3, 0.001
_LAST_MISS = 4.0  # times the RMS error allowed. A last reading further off is a fracture


def drop_outside(draft: Draft, least: float | None, most: float | None) -> Draft:
    """The draft without the readings before min_deformation or beyond max_deformation."""
    if least is not None:
        before = draft.kept()[0] < least - _ROUNDING * abs(least)
        what = f"before min_deformation, {draft.as_deformation(least)}"
        draft = draft.dropping(before, what, _NOT_FITTED)
    if most is not None:
        beyond = draft.kept()[0] > most + _ROUNDING * abs(most)
        what = f"beyond max_deformation, {draft.as_deformation(most)}"
        draft = draft.dropping(beyond, what, _NOT_FITTED)
    return draft


def drop_tail(draft: Draft, unknowns: int) -> Draft:
    """The draft up to its peak, if the load then falls and no negative Kp explains the fall.

    A coarse table keeps as much of its fall as a fit of so many `unknowns` needs.
    """
    d, load = draft.kept()
    level, fast_noise = smooth(load), jitter(load)
    if load.max() - level.max() > max(_LEAST_FALL * load.max(), _FALL_IN_NOISE * fast_noise):
        level = load  # smoothing has cut off a sharp peak, as where a bond cracks
    top, peak = int(level.argmax()), float(level.max())
    noise = max(fast_noise, min(scatter(load[: top + 1]), _MOST_NOISE * peak))
    fall = peak - min(level[top:].min(), load[-1])
    if fall < max(_LEAST_FALL * peak, _FALL_IN_NOISE * noise):
        return draft
    at_peak = (level >= peak - 2 * fast_noise) & (load >= peak - _FALL_IN_NOISE * fast_noise)
    end = int(np.flatnonzero(at_peak).max(initial=top)) + 1
    end = max(end, _fewest_readings(d, unknowns))
    allowed = _FOLLOWS * noise + _EXACT * peak
    if _is_negative_Kp(d, load, end, allowed):
        return draft
    after = f"after the peak of {draft.as_load(float(load.max()))}"
    return draft.dropping(np.arange(len(load)) >= end, after, _NOT_FITTED)


def _fewest_readings(d: Floats, unknowns: int) -> int:
    """How many readings outnumber the unknowns, and hold a distinct deformation for each."""
    values, first_seen = np.unique(d, return_index=True)
    needed = np.sort(first_seen[values != 0])[:unknowns]
    return max(int(needed.max(initial=0)) + 1, unknowns + 1, MIN_READINGS)


def _is_negative_Kp(d: Floats, load: Floats, end: int, allowed: float) -> bool:
    """Whether one Richard curve follows the rise and the fall from `end`, within `allowed`."""
    falling_d, falling = d[end:], load[end:]
    if len(falling) < 3 or not np.ptp(falling_d):
        return False
    # Such a fall is smooth. Most real ones are not, which a parabola shows without a fit.
    powers = np.vander((falling_d - falling_d.mean()) / np.ptp(falling_d), 3)
    if np.std(falling - powers @ np.linalg.lstsq(powers, falling)[0]) > 2 * allowed:
        return False
    points = Sample.reduced(d, load).points
    curve = best_curve(points)
    last_miss = abs(curve.load(float(d[-1])) - load[-1])
    return bool(points.rms(curve) <= allowed and last_miss < _LAST_MISS * allowed)
