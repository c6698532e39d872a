"""The reading of a loading curve that most contradicts its neighbours. No model is assumed.

A sound reading lies between its neighbours, or carries on the line that leads up to it. So a knee,
a slip, a peak, a fracture and an unloading contradict nothing.
"""

from typing import Literal, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pipeline.core.arrays import Floats, Mask, medians
from pipeline.fit.prepare.spikes import LONG_LOG
from pipeline.fit.solve.noise import jitter
from pipeline.fit.solve.sample import DENSE
from pipeline.measure.smoothing import gauge_noise

_LEAST_MISS, _MISS_IN_NOISE = 0.03, 4.0  # of the range, and in standard deviations
_CHORD_NOISE = 1.4826 / 1.5**0.5  # from the median miss of a chord to one reading's deviation
_SECANT_SHARE = 0.5  # unloading is at least this share as steep as the secant that led to it
_UNLOADED = 0.1  # of the largest load so far
_SHARP_PEAK = 0.075  # of the load: what a peak may gain if the curve falls away after it
_IN_ZIGZAGS = 2.0  # times the largest zigzag of the other readings, which a wrong one exceeds
_SOON = 3  # readings on each side. A slower wave cannot be mistaken for one wrong reading
_TREND = 1 / 3  # of the deformation: the last part of a curve, which gives its final slope
_STIFFENING = 2.0  # a sound last step may be this many times as steep as the curve before it
# The last deformation is wrong if its step is this many times any before it,
_LONG_STEP = 2.5
_SETTLED = 0.3  # on a curve whose slope is already under this share of its secant at half the peak,
_SHORT_GAIN = 0.4  # and yet the load gains under this share of what that slope would give
_TINY = 1e-300


class Contradiction(NamedTuple):
    """A reading's position, and which of its two values is the likelier to be wrong."""

    position: int
    channel: Literal["deformation", "load"]


class _Least(NamedTuple):
    """The least misses that count in each channel, and the noise of the load.

    `step_back` is the most that the gauge's noise can put a reading out of order.
    """

    deformation: float
    load: float
    noise: float
    step_back: float


def find_contradiction(d: Floats, load: Floats) -> Contradiction | None:
    """The likeliest wrong reading of a positive loading curve, or None.

    A long log's inner readings are left to the search for spikes. Elsewhere, one wrong reading
    also puts its neighbours in doubt. The culprit is the one that leaves the fewest suspects when
    it is taken away, and then the smoothest curve.
    """
    least = _least_misses(d, load)

    def disorder_without(suspect: Contradiction) -> tuple[int, float]:
        rest = np.delete(d, suspect.position), np.delete(load, suspect.position)
        return len(_suspects(*rest, least)), float(np.sum(_off_chord(*rest) ** 2))

    return min(_suspects(d, load, least), key=disorder_without, default=None)


def stands_out(d: Floats, load: Floats, suspect: Contradiction, trusted: Mask) -> bool:
    """Whether a suspect lies further outside its neighbours than the `trusted` readings zigzag.

    Threads that strip, or a gauge that wavers, make a sound curve jagged all along.
    """
    position, channel = suspect
    values = load if channel == "load" else d
    earlier, later = values[:position][trusted[:position]], values[position:][trusted[position:]]
    beside = np.append(earlier[-1:], later[:1])
    outside = max(values[position] - beside.max(), beside.min() - values[position])
    zigzag = _deepest_dip if channel == "load" else _longest_step_back
    return bool(outside > _IN_ZIGZAGS * zigzag(d[trusted], load[trusted]))


def _deepest_dip(d: Floats, load: Floats) -> float:
    """The most that the load falls and soon regains, while the deformation goes on."""
    load = load[np.append(True, d[1:] > np.maximum.accumulate(d)[:-1])]
    highest = sliding_window_view(np.pad(load, _SOON, mode="edge"), _SOON + 1).max(axis=1)
    return float((np.minimum(highest[:-_SOON], highest[_SOON:]) - load).max())


def _longest_step_back(d: Floats, load: Floats) -> float:
    """The most that the deformation goes back in one step, while the load rises."""
    return float((-np.diff(d))[np.diff(load) > 0].max(initial=0))


def is_unloading(d: Floats, load: Floats, before: int, after: int) -> bool:
    """Whether a move back between two readings sheds the load that so much recovery would.

    A specimen that carries nothing at either reading is free to move back.
    """
    if max(load[before], load[after]) < _UNLOADED * load[:after].max():
        return True
    travel = d[before] - d[0]
    fall, back = load[before] - load[after], d[before] - d[after]
    return bool(fall > 0 and fall * travel >= _SECANT_SHARE * load[before] * back)


def _suspects(d: Floats, load: Floats, least: _Least) -> list[Contradiction]:
    at_ends = [*_wrong_first(d, load, least), *_wrong_last(d, load, least)]
    if len(d) >= LONG_LOG:
        return at_ends
    return [*_out_of_order(d, load, least), *_lone_loads(d, load, least), *at_ends]


def _least_misses(d: Floats, load: Floats) -> _Least:
    """Ranges run from the first reading and go without the extremes, which may be wrong."""
    d_range, load_range = (np.ptp(np.append(np.sort(v)[1:-1], v[0])) for v in (d, load))
    if len(d) >= DENSE:
        noise = jitter(load)
    else:
        # A wrong reading spoils the chords about it, which must not pass for noise.
        misses = np.sort(np.abs(_off_chord(d, load)))[:-2]
        noise = _CHORD_NOISE * float(medians(misses))
    step_back = 2 * _MISS_IN_NOISE * gauge_noise(d)
    return _Least(
        deformation=max(_LEAST_MISS * d_range, step_back),
        load=max(_LEAST_MISS * load_range, _MISS_IN_NOISE * noise),
        noise=noise,
        step_back=step_back,
    )


def _on_line(d: Floats, load: Floats, one: int, other: int) -> Floats:
    """At each inner reading, the load on the line through two readings at these offsets from it.

    It is NaN where one of them does not exist, or the second is not further on than the first.
    """
    count = len(d) - 2
    wide_d, wide_load = (np.concatenate([[np.nan], values, [np.nan]]) for values in (d, load))
    d1, d2 = (wide_d[2 + offset :][:count] for offset in (one, other))
    load1, load2 = (wide_load[2 + offset :][:count] for offset in (one, other))
    share: Floats = (d[1:-1] - d1) / np.where(d2 > d1, d2 - d1, np.nan)
    on_line: Floats = load1 + share * (load2 - load1)
    return on_line


def _off_chord(d: Floats, load: Floats) -> Floats:
    """Each inner load above its neighbours' chord, or 0 where they make none."""
    return np.nan_to_num(load[1:-1] - _on_line(d, load, -1, 1))


def _out_of_order(d: Floats, load: Floats, least: _Least) -> list[Contradiction]:
    """Inner readings whose deformation is not between their neighbours', with no unloading."""
    found = []
    excess = np.maximum(d[1:-1] - d[2:], d[:-2] - d[1:-1])
    off_chord = np.abs(_off_chord(d, load))
    # On the steep part, a step back that is small beside the whole range is far off the curve.
    is_far = (excess > least.deformation) | ((excess > least.step_back) & (off_chord > least.load))
    for i in (np.flatnonzero(is_far & (d[2:] >= d[:-2])) + 1).tolist():
        before = i if d[i] > d[i + 1] else i - 1
        if not is_unloading(d, load, before, before + 1):
            found.append(Contradiction(i, "deformation"))
    return found


def _lone_loads(d: Floats, load: Floats, least: _Least) -> list[Contradiction]:
    """Inner readings whose load is above both neighbours', or below both, and off their lines."""
    before, inner, after = load[:-2], load[1:-1], load[2:]
    margin = least.load / 2
    from_left, from_right = _on_line(d, load, -2, -1), _on_line(d, load, 1, 2)
    # A real top carries on the line before it, or else the load then falls below where it was.
    two_after = np.append(load[3:], load[-1])
    falls_away = (two_after < before) & ((two_after <= after) | (after < before - margin))
    highest = np.fmax(from_left, before) + margin + falls_away * _SHARP_PEAK * before
    has_fallen = falls_away | (after < before - margin)
    is_top = (np.abs(inner - from_left) < margin) | (has_fallen & (inner < highest))
    # It may also head a steady fall.
    is_top |= (two_after < after - margin) & (inner < np.fmax(from_left, from_right) + margin)
    # A real foot is on the line that leads down to it, or on the one that leads on from it.
    is_foot = inner > np.fmin(from_left, from_right) - margin
    is_high = (inner > np.maximum(before, after) + margin) & ~is_top
    is_low = (inner < np.minimum(before, after) - margin) & ~is_foot
    is_far = np.abs(_off_chord(d, load)) > least.load
    is_in_order = (d[:-2] <= d[1:-1]) & (d[1:-1] <= d[2:])
    found = np.flatnonzero((is_high | is_low) & is_far & is_in_order) + 1
    return [Contradiction(int(i), "load") for i in found]


def _wrong_first(d: Floats, load: Floats, least: _Least) -> list[Contradiction]:
    """The first reading, if it lies beyond the two that follow it."""
    if d[0] > d[1:3].max() + least.deformation:
        return [Contradiction(0, "deformation")]
    return [Contradiction(0, "load")] if load[0] > load[1:3].max() + least.load else []


def _wrong_last(d: Floats, load: Floats, least: _Least) -> list[Contradiction]:
    """The last reading, if it contradicts the trend before it.

    A last load that is too low is never wrong: the specimen may have failed there.
    """
    last, step, gain = len(d) - 1, d[-1] - d[-2], load[-1] - load[-2]
    if d[-1] < d[0] - least.deformation and load[-1] > _UNLOADED * load.max():
        return [Contradiction(last, "deformation")]  # no load is carried behind the origin
    if gain < -least.load:
        return []
    if step < -least.deformation:
        return [] if is_unloading(d, load, last - 1, last) else [Contradiction(last, "deformation")]
    slope, slope_error = _final_slope(d[:-1], load[:-1], least.noise)
    latest = (load[-2] - load[-3]) / (d[-2] - d[-3]) if d[-2] > d[-3] and len(d) < DENSE else slope
    most = _STIFFENING * max(slope, latest, 0) * max(step, 0)
    doubt = np.hypot(least.load, _MISS_IN_NOISE * slope_error * step)
    if gain > most + doubt and load[-1] > load[:-1].max():
        return [Contradiction(last, "load")]
    half_way = int((load >= load.max() / 2).argmax())
    is_long = step > _LONG_STEP * np.diff(d[:-1]).max()
    is_settled = slope * (d[half_way] - d[0]) < _SETTLED * load[half_way]
    is_rising = slope > 2 * slope_error and slope * step > least.load
    is_wrong = is_long and is_settled and is_rising and gain < _SHORT_GAIN * slope * step
    return [Contradiction(last, "deformation")] if is_wrong else []


def _final_slope(d: Floats, load: Floats, noise: float) -> tuple[float, float]:
    """The slope of the last third of a curve, or of three readings, and its standard error."""
    count = max(int((d > d[-1] - _TREND * (d[-1] - d[0])).sum()), 3)
    across = d[-count:] - d[-count:].mean()
    square = max(float(across @ across), _TINY)
    return float(across @ load[-count:]) / square, noise / square**0.5
