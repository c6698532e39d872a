"""The start of a test: sign, zero, slack and toe.

A step acts only on a departure that noise cannot explain. In a hand-read table, whose first
readings are coarse, it must also be large.
"""

from dataclasses import dataclass, replace

import numpy as np

from pipeline.arrays import Floats
from pipeline.fit.noise import jitter, scatter
from pipeline.fit.prepare.draft import Draft, smooth
from pipeline.fit.sample import DENSE

_STEP = 0.02  # of the peak load, between the levels at which the curve is measured
_LEVELS = np.arange(1, 50) * _STEP


def make_positive(draft: Draft) -> Draft:
    d, load = draft.kept()
    top = int(np.abs(load - load[0]).argmax())
    if load[top] < load[0] and abs(load[top]) > 0.5 * np.abs(load).max():
        draft = replace(draft, load=-draft.load).noting("The sign of the load was reversed.")
    else:
        top = int(load.argmax()) or top
    if d[top] < d[0]:
        flipped = replace(draft, deformation=-draft.deformation)
        draft = flipped.noting("The sign of the deformation was reversed.")
    return draft


def _tolerance(load: Floats) -> float:
    """The least departure in load that counts."""
    share = 0.015 if len(load) >= DENSE else 0.10
    return max(min(4.5 * scatter(load), 0.15 * np.ptp(load)), share * float(np.ptp(load)))


def zero_load(draft: Draft, first_is_offset: bool) -> Draft:
    """Subtract a level baseline, or a first load that is negative and so cannot be a preload."""
    _, load = draft.kept()
    noise = jitter(load)
    band = 4 * noise + 0.002 * np.ptp(load)
    # How long the load rests at its first value, and how long it then takes to rise as much.
    rests = int((np.abs(load - np.median(load[:3])) > band).argmax())
    rises = int((load > load[0] + 3 * band).argmax()) - rests
    is_level = len(load) >= DENSE or np.ptp(load[: max(rests, 1)]) <= 0.01 * np.ptp(load)
    if is_level and rests >= max(8 if len(load) >= DENSE else 3, 3 * rises):
        offset = float(np.median(load[:rests]))
        counts = abs(offset) > max(0.002 * np.ptp(load), 4 * noise / rests**0.5, scatter(load))
    else:
        offset = float(load[0])
        counts = offset < -_tolerance(load)
    if not offset or not (counts or first_is_offset):
        return draft
    step = f"A zero offset of {draft.as_load(offset)} was subtracted from the load."
    return replace(draft, load=draft.load - offset).noting(step)


@dataclass(frozen=True)
class _Chord:
    """The steepest stretch of the early curve. It starts at `load`."""

    slope: float
    deformation: float
    load: float
    end: float  # its last deformation

    @property
    def origin(self) -> float:
        return self.deformation - self.load / self.slope


def _passages(d: Floats, load: Floats) -> tuple[Floats, Floats, int]:
    """Load levels, the deformation at which each is first reached, and how many span a chord."""
    level, travel = smooth(load), smooth(d)
    rise = np.maximum.accumulate(level)
    levels = _LEVELS * rise[-1]
    levels = levels[levels > max(rise[0], 0)]
    after = np.searchsorted(rise, levels)
    share = (levels - level[after - 1]) / (level[after] - level[after - 1])
    reached = travel[after - 1] + share * (travel[after] - travel[after - 1])
    span = int(np.clip(10 * scatter(load) / max(rise[-1], 1e-300) / _STEP, 6, 15))
    return levels, reached, span


def find_slip(d: Floats, load: Floats) -> float | None:
    """The load of a plateau after which the curve turns steep again."""
    levels, reached, span = _passages(d, load)
    span //= 2
    travel = reached[span:] - reached[:-span]
    if len(travel) < 4 * span:
        return None
    whole = reached[-1] - reached[0]
    for i in np.flatnonzero(travel[span:-span] > 0.04 * whole) + span:
        before, after = travel[: i - span + 1].min(), travel[i + span :].min()
        steep_again = after < 1.5 * whole * span / len(levels)
        flat = travel[i] > max(5 * before, 3 * travel[i - span], 4 * after)
        if steep_again and flat:
            on_plateau = (d > reached[i]) & (d < reached[i + span])
            if on_plateau.sum() >= 3:
                return float(np.median(load[on_plateau]))
    return None


def _steepest(d: Floats, load: Floats) -> _Chord | None:
    """It starts below 30% of the peak, and below any slip, which must not pass for slack."""
    levels, reached, span = _passages(d, load)
    if len(levels) <= span:
        return None
    travel = reached[span:] - reached[:-span]
    ceiling = min(0.3 * load.max(), find_slip(d, load) or np.inf)
    early = (levels[:-span] <= max(ceiling, levels[0])) & (travel > 0)
    if not early.any():
        return None
    i = int(np.where(early, travel, np.inf).argmin())
    return _Chord(
        (levels[i + span] - levels[i]) / travel[i], reached[i], levels[i], reached[i + span]
    )


def _shifted(draft: Draft, origin: float, reason: str) -> Draft:
    step = f"Deformation is measured from {draft.as_deformation(origin)}, {reason}."
    return replace(draft, deformation=draft.deformation - origin).noting(step)


def zero_deformation(draft: Draft) -> Draft:
    d, load = draft.kept()
    chord, start, first = _steepest(d, load), float(d[0]), float(load[0])
    slope = chord.slope if chord else np.ptp(load) / np.ptp(d)
    tolerance = _tolerance(load)
    # A table may simply begin at its first step of load, with the origin where it should be.
    slack = min(tolerance, max(4 * jitter(load), 0.01 * np.ptp(load)))
    near_line = 0.7 * slope * start - slack <= first <= 4 * slope * start + slack
    if start > 0 and (near_line or (first > 0.3 * load.max() and start < 0.3 * d.max())):
        return draft
    if chord and tolerance < first < 0.6 * load.max():
        reason = (
            f"where the initial slope leads back to zero from a preload of {draft.as_load(first)}"
        )
        return _shifted(draft, start - first / slope, reason)
    if abs(start) * slope > 0.002 * np.ptp(load) and abs(start) > 3 * jitter(d):
        return _shifted(draft, start, "the first reading")
    return draft


def _stiffens(d: Floats, load: Floats, noise: float) -> bool:
    """Whether a parabola through the readings curves upward by four standard errors."""
    if len(np.unique(d)) < 3:
        return True
    curvature = np.linalg.qr(np.vander((d - d.mean()) / np.ptp(d), 3, increasing=True))[0][:, 2]
    return bool(np.sign(curvature[d.argmin()]) * (curvature @ load) > 4 * noise)


def drop_toe(draft: Draft) -> Draft:
    """Move the origin to where the steepest early chord meets zero load, as ASTM D638 does."""
    d, load = draft.kept()
    chord = _steepest(d, load)
    if chord is None:
        return draft
    lag = chord.slope * (chord.origin - d[0]) + max(load[0], 0)
    if lag < _tolerance(load) or chord.slope * chord.origin < _tolerance(load):
        return draft
    if not _stiffens(d[d <= chord.end], load[d <= chord.end], jitter(load)):
        return draft  # noise alone made one chord the steepest
    draft = _shifted(draft, chord.origin, "where the steepest early slope meets zero load")
    off_line = np.abs(load - chord.slope * (d - chord.origin)) > _tolerance(load) / 2
    toe_end = np.max(d[off_line & (d < chord.deformation)], initial=chord.origin)
    return draft.dropping(d <= toe_end, "in the slack and toe")
