"""The origin of deformation: where the specimen stood with no load on it, and took load up."""

from typing import NamedTuple

import numpy as np

from pipeline.core.arrays import Floats, Indices
from pipeline.measure import tolerances as tol
from pipeline.measure.breaks import find_slip
from pipeline.measure.envelope import Envelope
from pipeline.measure.noise import drift_band
from pipeline.measure.options import ELASTIC_SHARE
from pipeline.measure.turning import Path

_FILES_ZERO = 0.0, ""


def unloaded_origin(path: Path) -> tuple[float, str]:
    """The deformation at which the first loading has no load, and how that was found.

    The file's own zero stands unless the first readings contradict it.
    """
    end = path.tips[0] + 1 if len(path.tips) else len(path.load)
    d, load = path.way * path.deformation[:end], path.way * path.load[:end]
    peak, gauge = float(np.abs(path.load).max()), path.noise.deformation
    if abs(load[0]) > ELASTIC_SHARE * peak:  # no line leads back from so far up the curve
        is_zero_near = abs(d[0]) <= np.ptp(path.deformation)
        return _FILES_ZERO if is_zero_near else (path.way * float(d[0]), "the first reading")
    # The line must be as long as the way back to zero load, and must stand out from the noise.
    gained = load - load[0]
    is_enough = (gained >= max(abs(load[0]), tol.SEATING * peak)) & (d - d[0] > gauge / 2)
    is_enough |= gained >= ELASTIC_SHARE * peak
    count = int(is_enough.argmax()) + 1 if is_enough.any() else end
    flexibility = _flexibility(d[:count], load[:count])
    # A table may begin at its first step of load, with its zero where it should be.
    if load[0] and flexibility / tol.SOFTENING < d[0] / load[0] < tol.STIFFENING * flexibility:
        return _FILES_ZERO
    is_still = (np.abs(d - d[0]) <= gauge) & (np.abs(gained) <= path.noise.load)
    at_rest = float(np.median(d[: max(int(is_still.argmin()) // 2, 1)]))
    at_rest *= abs(at_rest) > max(gauge, tol.FINEST * np.ptp(d))
    # A first load counts by degrees as it passes what noise explains, so that no result jumps.
    weight = float(np.clip(abs(load[0]) / _least_departure(load, path) - 1, 0, 1))
    on_line = float(d[:count].mean() - flexibility * load[:count].mean())
    reason = "where the first readings lead to zero load" if weight else "the first reading"
    return path.way * (at_rest + weight * (on_line - at_rest)), reason


def is_centred_on_zero(path: Path, origin: float) -> bool:
    """Whether reversed cycles show the file's zero to be right, and the first reading in slack."""
    pairs = path.deformation[path.tips[: len(path.tips) // 2 * 2]].reshape(-1, 2)
    is_unloaded = abs(path.load[0]) <= tol.UNLOADED * np.abs(path.load).max()
    if not (len(pairs) and is_unloaded):
        return False
    return bool(abs(np.median(pairs.mean(axis=1))) < tol.FAR_BACK * abs(origin))


class Toe(NamedTuple):
    """The origin without slack and seating, and the deformation at which those end."""

    origin: float
    end: float


def end_of_toe(path: Path, chosen: Indices) -> Toe | None:
    """The toe of the positive envelope through the `chosen` readings, if it lags beyond doubt.

    The origin is where the line from 10% of the peak to 25% or 40%, whichever is steeper, meets
    zero load, as in the toe compensation of ASTM D638. A curve that slips under that line, or
    grows steeper still above it, has no such toe: only its travel under no load goes.
    """
    d, load = path.travel[chosen], path.load[chosen]
    curve = Envelope.of(d, load, path.noise)
    if curve.peak_load <= 0:
        return None
    shares = (tol.UNLOADED, tol.SEATING, ELASTIC_SHARE, 2 * ELASTIC_SHARE - tol.SEATING)
    first, low, high, above = map(curve.deformation_at, shares)
    flexibility = (high - low) / (ELASTIC_SHARE - tol.SEATING)
    slack = Toe(first - tol.UNLOADED * (low - first) / (tol.SEATING - tol.UNLOADED), first)
    half_way = curve.deformation_at((tol.SEATING + ELASTIC_SHARE) / 2)
    steepest = min(flexibility, 2 * (half_way - low) / (ELASTIC_SHARE - tol.SEATING))
    toe = Toe(low - tol.SEATING * steepest, low)
    doubt = max(flexibility * _least_departure(load, path) / curve.peak_load, curve.finest)
    # A table that starts at its first step of load shows no toe before that step.
    least = max(d[0] - flexibility * load[0] / curve.peak_load, 0) * (load[0] > 0) + doubt
    if max(slack.origin, toe.origin) <= least:
        return None
    stiffens, slip = high - low > tol.STIFFENING * (above - high), find_slip(curve)
    found = slack if stiffens or (slip and slip.start < high) else max(slack, toe)
    # A toe counts by degrees as it passes the doubt, so that no result jumps.
    weight = min((found.origin - least) / doubt, 1)
    return Toe(weight * found.origin, weight * found.end) if weight > 0 else None


def _flexibility(d: Floats, load: Floats) -> float:
    """The least-squares deformation for each unit of load, or 0 if the gauge shows none."""
    spread = load - load.mean()
    return max(float(spread @ d) / (float(spread @ spread) or np.inf), 0.0)


def _least_departure(load: Floats, path: Path) -> float:
    """The least departure of load that can move an origin.

    It is more than the readings drift by, and more than one of their steps.
    """
    peak, drift = float(np.abs(path.load).max()), drift_band(load)
    step = ELASTIC_SHARE * peak / max(int((load >= ELASTIC_SHARE * peak).argmax()), 1)
    step *= load.max() >= ELASTIC_SHARE * peak
    return min(max(path.least_load, drift, step), tol.SEATING * peak)
