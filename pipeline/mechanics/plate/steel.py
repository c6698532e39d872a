"""Von Mises plasticity in plane stress, with associated flow and isotropic hardening.

Stress and strain are held as ((x + y) / √2, (x - y) / √2, shear). In those components both the
elastic matrix and the yield function are diagonal, so the return to the yield surface is one
scalar equation (Simo and Hughes, Computational Inelasticity, section 3.4). It holds for small
strains. Stresses are in the unit of the curve's K.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.mechanics.richard import RichardCurve

_MISES = np.array([0.5, 1.5, 3.0])  # the von Mises stress squared, by each component squared
FROM_CARTESIAN = np.array([[1, 1, 0], [1, -1, 0], [0, 0, 2**0.5]]) / 2**0.5  # its own inverse
# The hardening curve is tabulated in equal ratios, from this many knees to this strain.
_FIRST_KNEES, _LAST_STRAIN, _CURVE_POINTS = 1e-3, 10, 1500
_NO_PLASTIC_STRAIN = 1e-4  # in knees. The curve bends from the origin, so less is taken as none
_ITERATIONS, _TOLERANCE = 60, 1e-12  # of the return: close to the rounding of doubles


def effective_stress(stress: Floats) -> Floats:
    """The von Mises stress of each row of stresses, in this module's components."""
    effective: Floats = np.sqrt(stress**2 @ _MISES)
    return effective


@dataclass(frozen=True)
class History:
    """At each integration point, the plastic strain and its accumulated equivalent."""

    strain: Floats
    equivalent: Floats

    @classmethod
    def virgin(cls, points: int) -> "History":
        """The history of points that have not yielded."""
        return cls(np.zeros((points, 3)), np.zeros(points))


@dataclass(frozen=True)
class Steel:
    """`curve` is stress against strain in tension. The stress never passes Fu."""

    curve: RichardCurve
    Fu: float
    poisson: float = 0.3

    @cached_property
    def elastic(self) -> Floats:
        """The diagonal of the elastic matrix."""
        divisors: Floats = np.array([1 - self.poisson, 1 + self.poisson, 2 + 2 * self.poisson])
        return self.curve.K / divisors

    @cached_property
    def _hardening(self) -> tuple[Floats, Floats, Floats]:
        """Plastic strain, yield stress and the slope that follows, from the tension curve."""
        strain = np.geomspace(_FIRST_KNEES * self.curve.knee, _LAST_STRAIN, _CURVE_POINTS)
        stress = np.maximum.accumulate(np.minimum(self.curve.load(strain), self.Fu))
        plastic = strain - stress / self.curve.K
        yielded = plastic > _NO_PLASTIC_STRAIN * self.curve.knee
        plastic, stress = plastic[yielded] - plastic[yielded][0], stress[yielded]
        return plastic, stress, np.append(np.diff(stress) / np.diff(plastic), 0)

    def _yield(self, equivalent: Floats) -> tuple[Floats, Floats]:
        plastic, stress, slope = self._hardening
        i = np.searchsorted(plastic, equivalent, side="right").clip(1) - 1
        return stress[i] + slope[i] * (equivalent - plastic[i]), slope[i]

    def respond(self, strain: Floats, before: History) -> tuple[Floats, Floats, History]:
        """The stress, the consistent tangent and the new history at each point."""
        c = self.elastic
        stress = c * (strain - before.strain)
        tangent = np.tile(np.diag(c), (len(strain), 1, 1))
        flows = effective_stress(stress) > self._yield(before.equivalent)[0]
        trial, start = stress[flows], before.equivalent[flows]
        step = self._plastic_step(trial, start)
        radius, slope = self._yield(start + step)
        softened = c / (1 + c * _MISES * (step / radius)[:, None])
        stress[flows] = returned = trial * softened / c
        normal = softened * _MISES * returned
        hardening = slope * radius**3 / (radius - step * slope)
        stiffness = np.sum(normal * _MISES * returned, axis=1) + hardening
        tangent[flows] = softened[:, :, None] * np.eye(3) - (
            normal[:, :, None] * normal[:, None, :] / stiffness[:, None, None]
        )
        equivalent = before.equivalent.copy()
        equivalent[flows] += step
        return stress, tangent, History(strain - stress / c, equivalent)

    def _plastic_step(self, trial: Floats, start: Floats) -> Floats:
        """Newton's method on a rising, concave function, which converges from zero."""
        rate, energy = self.elastic * _MISES, _MISES * trial**2
        step = np.zeros(len(trial))
        for _ in range(_ITERATIONS):
            radius, slope = self._yield(start + step)
            divisor = radius[:, None] + rate * step[:, None]
            total = np.sum(energy / divisor**2, axis=1)
            miss = total**-0.5 - 1
            if np.abs(miss).max(initial=0) < _TOLERANCE:
                break
            step -= (
                miss * total**1.5 / np.sum(energy * (slope[:, None] + rate) / divisor**3, axis=1)
            )
        return step
