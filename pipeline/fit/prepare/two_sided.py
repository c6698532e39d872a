"""A backbone that is listed from its negative end to its positive end, or the other way."""

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.core.limits import MIN_READINGS
from pipeline.fit.prepare.draft import Draft
from pipeline.fit.prepare.origin import measured_from
from pipeline.measure.envelope import Envelope
from pipeline.measure.smoothing import gauge_noise

_LEAST_SIDE = 0.03  # of the other side's load and deformation. Less is an offset or noise
_ONE_WAY = 0.25  # a listing goes back, in all, by less than this share of its range
_CLEAR_OF_NOISE = 20.0  # standard deviations of the gauge, which a side must span
# A monotonic test may start under a load the other way, but an elastic and a small one. A first
# side is a direction of its own if its last secant is under this share of its elastic stiffness,
_YIELDED = 0.7
_COMPARABLE = 0.5  # or if it reaches this share of the other's load
_AT_ZERO = 0.1  # of the shorter side: a load that passes zero this near d = 0 is at the origin


def split_two_sided(draft: Draft) -> dict[str, Draft]:
    """A positive curve for each direction, each from the origin out. Empty for any other record."""
    d, load = draft.kept()
    if min(load.max(), -load.min()) < _LEAST_SIDE * np.abs(load).max():
        return {}
    first, last = sorted([int(load.argmin()), int(load.argmax())])
    load_sign, d_sign = int(np.sign(load[last])), 1 if d[-1] > d[0] else -1
    d, load = d_sign * d, load_sign * load
    after = first + int((load[first:] > 0).argmax())
    pair = slice(after - 1, after + 1)
    crossing = float(np.interp(0, load[pair], d[pair]))
    if not _has_two_directions(d - crossing, load, after, crossing):
        return {}
    draft = draft.mirrored(deformation=d_sign, load=load_sign)
    is_at_zero = abs(crossing) < _AT_ZERO * min(crossing - d[0], d[-1] - crossing)
    if draft.overrides.deformation_origin is None and not is_at_zero:
        draft = measured_from(draft, crossing, "where the load passes through zero")
    is_first_side = np.arange(len(d)) < after
    other = "of the other direction"
    sides = {
        load_sign: draft.dropping(is_first_side & (load < 0), other),
        -load_sign: draft.dropping(~is_first_side, other).mirrored(-1, -1).reversed(),
    }
    step = "The record is a backbone, listed from one end to the other. This is its {} side."
    names = {"positive": 1, "negative": -1}
    return {name: sides[sign].noting(step.format(name)) for name, sign in names.items()}


def _has_two_directions(d: Floats, load: Floats, after: int, crossing: float) -> bool:
    """`d` is measured from `crossing`, where the load turns positive before reading `after`."""
    if min(after, len(d) - after + 1) < MIN_READINGS:
        return False
    noise = gauge_noise(d)
    reach = min(-d[0], d[-1])
    if reach <= max(_LEAST_SIDE * max(-d[0], d[-1]), _CLEAR_OF_NOISE * noise):
        return False
    if (np.maximum.accumulate(d) - d).max() > _ONE_WAY * reach + 6 * noise:
        return False
    first_side = Envelope.of(-d[:after][::-1], -load[:after][::-1])
    secant = first_side.peak_load / max(first_side.deformation_at_peak, 1e-300)
    has_yielded = secant < _YIELDED * (first_side.stiffness or 0)
    is_comparable = first_side.peak_load > _COMPARABLE * load.max()
    if abs(crossing) < _AT_ZERO * reach:
        return has_yielded or is_comparable
    # Without the file's own zero to go by, a first side that starts unloaded is an ordinary test.
    # So is a weak one with that zero at its start or outside it: slack, under an offset of load.
    starts_loaded = bool(-load[0] > _COMPARABLE * first_side.peak_load)
    is_zero_inside = bool(d[0] * (1 - _AT_ZERO) < -crossing < d[-1])
    return has_yielded and starts_loaded and (is_comparable or is_zero_inside)
