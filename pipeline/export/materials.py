"""A spring for a solver: a curve for each direction, and the points that follow them."""

from dataclasses import dataclass, replace

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.core.notation import spanning
from pipeline.core.units import Kind, Units
from pipeline.fit.calibration.family import Agreement, Calibration
from pipeline.fit.fitted import Curve

_SEARCHED = 4000  # deformations, evenly spaced in their logarithm, among which points are chosen
_SMALLEST = 1e-9  # of the reach: the first of them, low enough for a curve with a very round knee
_NIL_LOAD = 1e-4  # of the peak: below it, a miss is judged against this load and not the curve's


@dataclass(frozen=True)
class Branch:
    """One direction's curve, in positive numbers, as far as `reach`.

    `corners` are the deformations at which a curve of straight segments bends.
    """

    curve: Curve
    reach: float
    corners: tuple[float, ...] = ()

    def scaled(self, load: float, deformation: float = 1.0) -> "Branch":
        """The same branch with its loads and its deformations multiplied by these factors."""
        corners = tuple(d * deformation for d in self.corners)
        return Branch(self.curve.scaled(load, deformation), self.reach * deformation, corners)

    def points(self, tolerance: float) -> Floats:
        """Rows of deformation and load from the origin, to the reach or until the load is gone.

        They are few, and their chords stay within `tolerance` of the curve's own load there.
        """
        if self.corners:
            d = np.array([0, *self.corners])
            return np.column_stack([d, self.curve.load(d)])
        d = np.append(0, np.geomspace(_SMALLEST * self.reach, self.reach, _SEARCHED))
        load = self.curve.load(d)
        is_standing = np.minimum.accumulate(load) >= 0
        d, load = d[is_standing], load[is_standing]
        allowed = tolerance * np.maximum(load, _NIL_LOAD * load.max())
        kept = [0]
        while kept[-1] < len(d) - 1:
            kept.append(_longest_chord(d, load, allowed, kept[-1]))
        return np.column_stack([d[kept], load[kept]])


def _longest_chord(d: Floats, load: Floats, allowed: Floats, start: int) -> int:
    """By bisection, the index to which a chord from `start` keeps within what is allowed."""
    low, high = start + 1, len(d) - 1
    while low < high:
        end = (low + high + 1) // 2
        chord = np.interp(d[start:end], d[[start, end]], load[[start, end]])
        fits = (np.abs(chord - load[start:end]) <= allowed[start:end]).all()
        low, high = (end, high) if fits else (low, end - 1)
    return low


@dataclass(frozen=True)
class Material:
    """The branches for positive and negative deformation.

    `model` is the title of their curve model, and `note` says where they come from.
    """

    name: str
    kind: Kind
    model: str
    positive: Branch
    negative: Branch
    note: str
    cautions: tuple[str, ...] = ()

    def in_units(self, units: Units) -> "Material":
        """The same material, from internal units to these."""
        factors = 1 / units.factor(self.kind.load), 1 / units.factor(self.kind.deformation)
        return replace(
            self, positive=self.positive.scaled(*factors), negative=self.negative.scaled(*factors)
        )

    def points(self, tolerance: float, *, level_ends: bool = False) -> Floats:
        """Rows of deformation and load, from the negative end through zero to the positive.

        Some solvers carry the last slope on without end, so that a falling spring would at last
        push the wrong way. For those, `level_ends` adds a level segment after a fall.
        """
        sides = [branch.points(tolerance) for branch in (self.negative, self.positive)]
        below, above = map(_levelled, sides) if level_ends else sides
        return np.vstack([-below[:0:-1], above])


def _levelled(points: Floats) -> Floats:
    (_, before), (end, last) = points[-2:]
    return np.vstack([points, [2 * end, last]]) if last < before else points


@dataclass(frozen=True)
class CyclicSpring:
    """A material with loops, for one test or for a `group`, and what its file has to say of it."""

    group: str
    kind: Kind
    calibration: Calibration
    cautions: tuple[str, ...] = ()

    @property
    def agreement(self) -> list[str]:
        """Lines on how closely the material follows its tests, if it was fitted to their loops."""
        if not self.calibration.follows_loops:
            return []
        steady = _in_words(self.calibration.without_noise)
        return [_in_words(self.calibration.as_logged), f"Without the gauge's noise: {steady}"]


def _in_words(agreement: Agreement) -> str:
    ratio, errors = agreement.energy_ratio, agreement.rms_errors
    energy = "The loops hold no energy" if ratio is None else f"Energy ratio {ratio:.3f}"
    span = f" (the median of {spanning(errors, '{:.1%}'.format)})" if len(errors) > 1 else ""
    return f"RMS error {agreement.rms_error:.1%} of the peak{span}. {energy}."
