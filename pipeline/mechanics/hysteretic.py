"""The response of OpenSees's `Hysteretic` material to a history of deformation.

The parameters are those of the OpenSees manual's page on the material. Tests hold these rules to
openseespy's results, for envelopes whose three loads are above zero, in any consistent units.

(dt, ft) is a side's target on its envelope, at first its farthest point, and μ = max(dt / d1, 1).
- Unloading has the slope ku = (f1 / d1) μ^-beta, down to zero load at d0.
- Reloading runs from d0 to the target, through a corner of load pinchY ft at
  d0 + pinchX (dt - (1 - pinchY) ft / ku - d0). It is never steeper than ku.
- At a reversal after yield, the target ahead grows by the factor 1 + damage1 (μ - 1) +
  damage2 E / EA. Here μ is that of the side behind, E is the energy dissipated, and EA is the area
  under both envelopes.
"""

from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from pipeline.core.arrays import Floats

Point: TypeAlias = tuple[float, float]  # deformation and load
_MOST_DUCTILITY = 1e30  # damage compounds at every reversal, and must not overflow


@dataclass(frozen=True)
class Trilinear:
    """One side's envelope: three points beyond the origin, as positive numbers."""

    first: Point
    second: Point
    third: Point

    def load(self, d: float) -> float:
        """The load at `d`. Past the third point a rising line goes on, and a falling one levels."""
        (d1, f1), (d2, f2), (d3, f3) = self.first, self.second, self.third
        if d <= d1:
            return f1 * d / d1
        if d <= d2:
            return f1 + (f2 - f1) * (d - d1) / (d2 - d1)
        if d <= d3 or f3 > f2:
            return f2 + (f3 - f2) * (d - d2) / (d3 - d2)
        return f3

    @property
    def area(self) -> float:
        """The area under the envelope, to its third point."""
        (d1, f1), (d2, f2), (d3, f3) = self.first, self.second, self.third
        return (f1 * d1 + (f1 + f2) * (d2 - d1) + (f2 + f3) * (d3 - d2)) / 2

    def scaled(self, load: float, deformation: float) -> "Trilinear":
        """The same envelope with its loads and its deformations multiplied by these factors."""
        points = (self.first, self.second, self.third)
        return Trilinear(*((d * deformation, f * load) for d, f in points))


@dataclass(frozen=True)
class Hysteretic:
    """The material: an envelope for each side, and five numbers without units.

    `pinch_x` and `pinch_y` place the corner of a reloading, from 0 to 1. `damage1` and `damage2`
    move its target out with ductility and with energy. `beta` softens the unloading.
    """

    positive: Trilinear
    negative: Trilinear
    pinch_x: float
    pinch_y: float
    damage1: float
    damage2: float
    beta: float

    def scaled(self, load: float, deformation: float) -> "Hysteretic":
        """The same material in other units."""
        return replace(
            self,
            positive=self.positive.scaled(load, deformation),
            negative=self.negative.scaled(load, deformation),
        )

    def arguments(self) -> list[float]:
        """The seventeen numbers of the OpenSees command, in its order."""
        numbers = []
        for sign, side in ((1, self.positive), (-1, self.negative)):
            for d, f in (side.first, side.second, side.third):
                numbers += [sign * f, sign * d]
        return [*numbers, self.pinch_x, self.pinch_y, self.damage1, self.damage2, self.beta]

    def response(self, history: Floats) -> Floats:
        """The load at each deformation of `history`, from an unloaded start at zero."""
        ahead, behind = _Side(self.positive, 1.0, self), _Side(self.negative, -1.0, self)
        area = self.positive.area + self.negative.area
        loads = []
        d = load = work = 0.0
        for next_d in history.tolist():
            has_turned = (next_d - d) * ahead.sign < 0
            if has_turned:
                ahead, behind = behind, ahead
            sign, next_load = ahead.sign, load
            if sign * next_d >= ahead.target:
                next_load = sign * ahead.extend(sign * next_d)
            elif next_d != d:
                slope = ahead.unloading_slope  # damage softens it from the next step on
                if has_turned and sign * load <= 0:
                    dissipated = work - load**2 / (2 * behind.unloading_slope)
                    ahead.aim(sign * d, sign * load, behind, dissipated / area)
                if ahead.target < ahead.yield_deformation:
                    ahead.extend(ahead.yield_deformation)
                step = sign * (next_d - d)
                if sign * next_d < ahead.start:
                    next_load = sign * min(sign * load + behind.unloading_slope * step, 0.0)
                else:
                    reloading = ahead.reloading(sign * next_d, slope)
                    next_load = sign * min(sign * load + slope * step, reloading)
            work += (load + next_load) / 2 * (next_d - d)
            d, load = next_d, next_load
            loads.append(load)
        return np.array(loads)


class _Side:
    """What the material remembers of one direction, in that direction's own positive numbers."""

    def __init__(self, envelope: Trilinear, sign: float, material: Hysteretic) -> None:
        self.envelope, self.sign, self.material = envelope, sign, material
        self.yield_deformation, yield_load = envelope.first
        self.elastic_slope = self.unloading_slope = yield_load / self.yield_deformation
        self.target = self.target_load = 0.0  # dt and ft: where a reloading joins the envelope
        self.start = 0.0  # d0: where the unloading from the other side reached zero load

    @property
    def ductility(self) -> float:
        """μ = dt / d1, and at least 1."""
        return max(self.target / self.yield_deformation, 1.0)

    def extend(self, d: float) -> float:
        """Move the target out to `d`, and give the envelope's load there."""
        self.target, self.target_load = d, self.envelope.load(d)
        self.unloading_slope = self.elastic_slope * self.ductility**-self.material.beta
        return self.target_load

    def aim(self, d: float, load: float, other: "_Side", energy_ratio: float) -> None:
        """Plan the reloading from a reversal at (`d`, `load`) on the other side.

        After yield, dt grows by the factor 1 + damage1 (μ - 1) + damage2 E / EA.
        """
        self.start = d - load / other.unloading_slope
        if other.ductility > 1:
            damage = self.material.damage1 * (other.ductility - 1)
            damage += self.material.damage2 * energy_ratio
            self.extend(min(self.target * (1 + damage), _MOST_DUCTILITY * self.yield_deformation))

    def reloading(self, d: float, unloading_slope: float) -> float:
        """The load at `d` on the two lines from the start, through the corner, to the target."""
        pinch_x, pinch_y = self.material.pinch_x, self.material.pinch_y
        steepest_corner = self.target - (1 - pinch_y) * self.target_load / unloading_slope
        corner = self.start + pinch_x * (steepest_corner - self.start)
        if d < corner:
            share = pinch_y * (d - self.start) / (corner - self.start)
        else:
            share = pinch_y + (1 - pinch_y) * (d - corner) / (self.target - corner)
        return share * self.target_load
