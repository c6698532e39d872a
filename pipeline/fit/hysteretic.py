"""OpenSees's `Hysteretic` material, calibrated to a cyclic test by least squares.

The material counts every wiggle of a noisy gauge as a reversal, and takes damage from it. It is
therefore fitted to two histories at once: the readings as logged, and a sparse pick of them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.core.arrays import Floats, Indices
from pipeline.fit.prepare.cyclic import directions, on_backbone
from pipeline.measure.cycles import Cyclic, work_done
from pipeline.measure.envelope import FAILURE_SHARE, Envelope, spaced_along_path
from pipeline.mechanics.hysteretic import Hysteretic, Trilinear

_SPARSE, _MOST_LOGGED = 1200, 8000  # readings in the two histories, which decide the time taken
# A miss in energy weighs this much beside an equal RMS miss in load, each as a share. Least squares
# on loads alone gives loops that are too thin. The energy of the logged history is the one stated.
_SPARSE_ENERGY, _LOGGED_ENERGY = 0.7, 2.0
# The envelope is drawn to the measured backbone with this weight, at so many points. Otherwise any
# part of it that the loops hardly touch could lie anywhere.
_BACKBONE_WEIGHT, _BACKBONE_POINTS = 0.1, 40
# One-sided cycles that travel this share of their reach behind the origin show that side to be
# slack. Its strength is kept above a share of the peak, since OpenSees takes no load of zero.
_SLACK_TRAVEL, _SLACK_LOAD = 0.1, 0.01
# Where the search starts: f1 and f2 over the peak, and then pinchX, pinchY and beta.
_STARTS = (
    ((0.6, 0.95), (0.8, 0.2, 0.01)),  # pinched loops under a round backbone, as of fasteners
    ((0.6, 0.95), (0.4, 0.7, 0.2)),  # full loops
    ((0.8, 1.0), (0.4, 0.7, 0.1)),  # full loops and a sharp yield, as of steel
)
_MOST_STEPS = 12  # of each search
# Slopes are taken over this share of an unknown's usual size, to step over the response's kinks.
_SLOPE_STEP = 0.02

# The unknowns, each with its least value, its greatest and its usual size. No load passes the
# peak of its side, so the material is never stronger than the specimen was.
_ENVELOPE = (
    (-7.0, -0.05, 3.0),  # ln(d1 / d2)
    (-5.0, -0.01, 3.0),  # ln(d2 / d3), where d3 is the end of the side
    (0.05, 1.0, 1.0),  # f1 over the peak
    (0.3, 1.0, 1.0),  # f2
    (0.02, 1.0, 1.0),  # f3
)
_RULES = (
    (0.01, 1.0, 1.0),  # pinchX
    (0.01, 1.0, 1.0),  # pinchY
    (0.0, 0.9, 1.0),  # beta. At 1, unloading would follow the secant and dissipate nothing
    (0.0, 0.1, 0.005),  # damage1
    (0.0, 1.0, 0.05),  # damage2
)


@dataclass(frozen=True)
class EnvelopeRatios:
    """One side of a material over the test's backbone: its peak load, and its first slope."""

    peak: float
    slope: float


@dataclass(frozen=True)
class Calibration:
    """A material, and the readings of the test up to its failure, which it was fitted to.

    `envelope_ratios` are for each direction that was tested, the positive first. If the cycles
    kept to one side of the origin, the negative envelope `is_mirrored` from the positive.
    """

    material: Hysteretic
    deformation: Floats
    load: Floats
    envelope_ratios: tuple[EnvelopeRatios, ...]
    is_mirrored: bool

    @cached_property
    def modelled(self) -> Floats:
        """The material's load at each reading."""
        return self.material.response(self.deformation)

    @property
    def rms_error(self) -> float:
        """The RMS miss in load over all the readings, as a share of the peak."""
        return float(np.sqrt(np.mean((self.modelled - self.load) ** 2)) / np.abs(self.load).max())

    @property
    def energy_ratio(self) -> float | None:
        """The work done on the material over that on the specimen, or None if that is nil."""
        tested = work_done(self.deformation, self.load)[-1]
        return work_done(self.deformation, self.modelled)[-1] / tested if tested > 0 else None


@dataclass(frozen=True)
class _Side:
    """One direction: its measured backbone, and the `end` of the envelope that is fitted to it."""

    backbone: Envelope
    end: float

    @classmethod
    def of(cls, d: Floats, load: Floats, count: int) -> "_Side":
        """The positive direction of a test, of which the first `count` readings are fitted."""
        chosen = on_backbone(d, load)
        backbone = Envelope.of(d[chosen], load[chosen])
        return cls(backbone, max(backbone.ultimate_deformation, float(d[:count].max())))

    @classmethod
    def slack(cls, d: Floats, load: Floats) -> "_Side":
        """A positive direction that is travelled with next to no load, as by a buckled brace."""
        end, strength = float(d.max()), max(load.max(), _SLACK_LOAD * -load.min())
        return cls(Envelope(np.array([0, end / 2, end]), np.array([0, strength, strength])), end)

    @property
    def peak(self) -> float:
        """The backbone's greatest load."""
        return self.backbone.peak_load

    def start(self, first: float, second: float) -> list[float]:
        """Unknowns with corners where the backbone first reaches these shares of its peak."""
        d2 = np.clip(self.backbone.deformation_at(second), 0.02 * self.end, 0.8 * self.end)
        d1 = np.clip(self.backbone.deformation_at(first), 0.02 * d2, 0.5 * d2)
        return [np.log(d1 / d2), np.log(d2 / self.end), first, second, FAILURE_SHARE]

    def misses(self, envelope: Trilinear) -> Floats:
        """Terms whose squares add up to the envelope's weighted mean square miss in load."""
        d = np.linspace(0, self.backbone.ultimate_deformation, _BACKBONE_POINTS, endpoint=False)
        measured = np.interp(d, self.backbone.deformation, self.backbone.load)
        miss = np.array([envelope.load(x) for x in d.tolist()]) - measured
        terms: Floats = _BACKBONE_WEIGHT * miss / self.peak / np.sqrt(len(d))
        return terms

    def envelope(self, unknowns: Floats) -> Trilinear:
        """The envelope that the five unknowns of `_ENVELOPE` stand for."""
        d2 = self.end * float(np.exp(unknowns[1]))
        d1 = d2 * float(np.exp(unknowns[0]))
        f1, f2, f3 = (self.peak * unknowns[2:]).tolist()
        return Trilinear((d1, f1), (d2, f2), (self.end, f3))

    def ratios(self, envelope: Trilinear) -> EnvelopeRatios:
        """How a fitted envelope compares with this direction's backbone."""
        (d1, f1), (_, f2), (_, f3) = envelope.first, envelope.second, envelope.third
        stiffness = self.backbone.stiffness or np.inf
        return EnvelopeRatios(max(f1, f2, f3) / self.peak, f1 / d1 / stiffness)


@dataclass(frozen=True)
class _History:
    """Readings to fit. `scale` is the peak on each one's side, so that a weak side counts too."""

    d: Floats
    load: Floats
    scale: Floats
    energy_weight: float

    def misses(self, material: Hysteretic) -> Floats:
        """Terms whose squares add up to the mean square miss in load, and that in energy."""
        miss = material.response(self.d) - self.load
        work = np.abs(work_done(self.d, self.load)).max()
        in_energy = self.energy_weight * work_done(self.d, miss)[-1] / work
        return np.append(miss / self.scale / np.sqrt(len(miss)), in_energy)


@dataclass(frozen=True)
class _Search:
    """The least squares problem of fitting some histories at once. One side stands for both."""

    sides: Sequence[_Side]
    histories: Sequence[_History]

    def material(self, unknowns: Floats) -> Hysteretic:
        """The material of these unknowns. If the last two are left off, it takes no damage."""
        *of_sides, rules = np.split(unknowns, len(_ENVELOPE) * np.arange(1, len(self.sides) + 1))
        pinch_x, pinch_y, beta, *damage = rules.tolist()
        damage1, damage2 = damage or (0.0, 0.0)
        envelopes = list(map(_Side.envelope, self.sides, of_sides))
        return Hysteretic(envelopes[0], envelopes[-1], pinch_x, pinch_y, damage1, damage2, beta)

    def misses(self, unknowns: Floats) -> Floats:
        """The terms whose squares are to be least."""
        material = self.material(unknowns)
        of_sides = map(_Side.misses, self.sides, (material.positive, material.negative))
        return np.concatenate([*of_sides, *(each.misses(material) for each in self.histories)])

    def cost(self, unknowns: Floats) -> float:
        """The sum of those squares."""
        return float(np.sum(self.misses(unknowns) ** 2))

    def solve(self, start: Floats) -> Floats:
        """The best unknowns near `start`."""
        from scipy.optimize import approx_fprime, least_squares

        least, greatest, usual = np.array(_ENVELOPE * len(self.sides) + _RULES)[: len(start)].T
        step = _SLOPE_STEP * usual
        found: Floats = least_squares(
            self.misses,
            np.clip(start, least + step, greatest - step),
            jac=lambda x: approx_fprime(x, self.misses, np.where(x + step > greatest, -step, step)),
            bounds=(least, greatest),
            x_scale=usual,
            ftol=1e-3,
            max_nfev=_MOST_STEPS,
        ).x
        return found


def _fitted_count(test: Cyclic) -> int:
    """How many readings are fitted: those to the last load above 80% of the peak."""
    size = np.abs(test.load)
    last = np.flatnonzero(size >= FAILURE_SHARE * size.max())[-1]
    first_loop = test.tips[:2].max(initial=0)  # which even a test that fails at once has to show
    return int(max(last, first_loop)) + 1


def calibrate(test: Cyclic) -> Calibration:
    """The material that follows a cyclic test most closely, in the test's units."""
    end, is_reversed = _fitted_count(test), len(directions(test.deformation, test.load)) == 2
    signs = (1, -1) if is_reversed else (1,)
    tested = [_Side.of(sign * test.deformation, sign * test.load, end) for sign in signs]
    d, load = test.deformation[:end], test.load[:end]
    is_slack = not is_reversed and -d.min() > _SLACK_TRAVEL * d.max()
    sides = [*tested, _Side.slack(-d, -load)] if is_slack else tested

    def history(picked: Indices, energy_weight: float) -> _History:
        picked = np.union1d(picked, [*test.tips[test.tips < end], end - 1])
        scale = np.where(d[picked] >= 0, tested[0].peak, tested[-1].peak)
        return _History(d[picked], load[picked], scale, energy_weight)

    # Evenly spaced in the deformation travelled, whatever the speed of the test.
    sparse = history(spaced_along_path(d, d, _SPARSE), _SPARSE_ENERGY)
    logged = history(np.arange(0, end, -(-end // _MOST_LOGGED)), _LOGGED_ENERGY)
    quick, full = _Search(sides, [sparse]), _Search(sides, [sparse, logged])
    starts = [
        np.concatenate([*(side.start(*corners) for side in sides), rules])
        for corners, rules in _STARTS
    ]
    undamaged = full.solve(min(map(quick.solve, starts), key=full.cost))
    # Damage comes last, and stays only if it helps on every reading, some of which were not fitted.
    damaged = full.solve(np.append(undamaged, [0.0, 0.0]))
    whole = _Search(sides, [sparse, history(np.arange(end), _LOGGED_ENERGY)])
    material = full.material(min(undamaged, damaged, key=whole.cost))
    ratios = map(_Side.ratios, tested, (material.positive, material.negative))
    return Calibration(material, d, load, tuple(ratios), is_mirrored=len(sides) == 1)
