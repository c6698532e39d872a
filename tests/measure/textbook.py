"""Textbook springs with exact measured values, pulled once or cycled. All are synthetic."""

from dataclasses import dataclass

import numpy as np

from pipeline.mechanics.hysteretic import Hysteretic, Trilinear
from tests.cyclic_records import history

K, YIELD, END = 15.0, 30.0, 20.0


def kinematic(d, hardening):
    """Elastic-plastic, with this slope after yield."""
    load, before, loads = 0.0, 0.0, []
    reserve = YIELD * (1 - hardening / K)
    for x in d:
        load = min(max(load + K * (x - before), hardening * x - reserve), hardening * x + reserve)
        before = x
        loads.append(load)
    return np.array(loads)


def flag_shaped(d):
    """Self-centring: it unloads to half of its yield load, and so returns to its origin."""
    load, before, loads = 0.0, 0.0, []
    for x in d:
        outer, inner = (min(K * abs(x), top + (abs(x) - top / K)) for top in (YIELD, YIELD / 2))
        low, high = (inner, outer) if x >= 0 else (-outer, -inner)
        load, before = min(max(load + K * (x - before), low), high), x
        loads.append(load)
    return np.array(loads)


def peak_oriented(corners, pinch_x, pinch_y):
    side = Trilinear(*corners)
    return Hysteretic(side, side, pinch_x, pinch_y, 0.0, 0.0, 0.0).response


@dataclass(frozen=True)
class Shape:
    """A spring, and the corners of its envelope from the origin to END."""

    response: object
    corners: tuple

    def exact(self):
        """Peak, stiffness, ultimate deformation and area, from the corners alone."""
        d = np.linspace(0, END, 200_001)
        load = np.interp(d, *zip((0, 0), *self.corners, strict=True))
        peak = load.max()
        last = np.flatnonzero(load >= 0.8 * peak)[-1] + 1
        return {
            "peak_load": peak,
            "stiffness": 0.4 * peak / d[np.argmax(load >= 0.4 * peak)],
            "ultimate_deformation": d[last - 1],
            "energy": np.trapezoid(load[:last], d[:last]),
            "ultimate_reached": last < len(d),
        }


_PINCHED, _SOFTENING = ((2, 30), (8, 42), (END, 48)), ((2, 30), (8, 45), (END, 27))
SHAPES = {
    "elastic-plastic": Shape(lambda d: kinematic(d, 0), ((2, 30), (END, 30))),
    "bilinear": Shape(lambda d: kinematic(d, 1), ((2, 30), (END, 48))),
    "pinched": Shape(peak_oriented(_PINCHED, 0.8, 0.2), _PINCHED),
    "flag-shaped": Shape(flag_shaped, ((2, 30), (END, 48))),
    "softening": Shape(peak_oriented(_SOFTENING, 0.5, 0.5), _SOFTENING),
}
PROTOCOLS = {
    "monotonic": None,
    "reversed": (0.5, 1, 3, 5, 8, 12, 16, END),
    "yields at once": (4, 8, 14, END),
}


def record(shape, protocol, steps=80):
    """The readings of a shape under a protocol, with two cycles at each amplitude."""
    amplitudes = PROTOCOLS[protocol]
    if amplitudes is None:
        d = np.linspace(0, END, 10 * steps + 1)
    else:
        d = history([sign * a for a in np.repeat(amplitudes, 2) for sign in (1, -1)], steps)
    return d, SHAPES[shape].response(d)
