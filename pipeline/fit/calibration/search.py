"""The least squares search for the material that follows some cyclic tests most closely.

A material counts every wiggle of a noisy gauge as a reversal, which no analysis will give it. It is
therefore fitted to each test's history without that noise, and then to the logged one as well.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipeline.core.arrays import Floats, Indices
from pipeline.fit.calibration.family import (
    Calibration,
    Corners,
    CyclicMaterial,
    Family,
    Start,
    Unknown,
)
from pipeline.fit.calibration.loops import Loops, Side, sides_of
from pipeline.measure.cycles import work_done
from pipeline.measure.envelope import FAILURE_SHARE, spaced_along_path

_SPARSE, _MOST_LOGGED = 600, 8000  # readings picked for the histories, which decide the time taken
# A miss in energy weighs this much beside an equal RMS miss in load, each as a share. Least squares
# on loads alone gives loops that are too thin.
_ENERGY_WEIGHT = 0.35
# The envelope is drawn to the measured backbone with this weight, at so many points. Otherwise any
# part of it that the loops hardly touch could lie anywhere.
_BACKBONE_WEIGHT, _BACKBONE_POINTS = 0.1, 40
_MOST_STEPS = 16  # of each search
# Slopes are taken over this share of an unknown's usual size, to step over the response's kinks.
_SLOPE_STEP = 0.02

# A side's unknowns are the logarithm of each corner's deformation over the next one's, and then
# each corner's load over the peak. No load passes the peak, so the material is never stronger than
# the specimens were. The last corner lies at the end of the side.
_SPACING = Unknown(-7.0, -0.02, 3.0)
_FIRST_LOAD, _MIDDLE_LOAD, _LAST_LOAD = Unknown(0.05, 1.0), Unknown(0.3, 1.0), Unknown(0.02, 1.0)


def _side_unknowns(corners: int) -> list[Unknown]:
    return [*[_SPACING] * (corners - 1), _FIRST_LOAD, *[_MIDDLE_LOAD] * (corners - 2), _LAST_LOAD]


def _side_start(side: Side, shares: Sequence[float]) -> list[float]:
    """Corners where the backbones first reach these shares of their peak, and well apart."""
    d = [side.end]
    for share in reversed(shares):
        d.insert(0, float(np.clip(side.deformation_at(share), 0.02 * d[0], 0.7 * d[0])))
    return [*-np.diff(np.log(d)), *shares, FAILURE_SHARE]


def _corners(side: Side, unknowns: Floats) -> Corners:
    spacings, shares = np.split(unknowns, [len(unknowns) // 2])
    d = side.end * np.exp(np.append(np.cumsum(spacings[::-1])[::-1], 0))
    return list(zip(d.tolist(), (side.peak * shares).tolist(), strict=True))


def _backbone_misses(side: Side, corners: Corners) -> Floats:
    """Terms whose squares add up to the envelope's weighted mean square miss in load."""
    at, loads = np.array([(0, 0), *corners]).T
    misses = []
    for backbone in side.backbones:
        d = np.linspace(0, backbone.ultimate_deformation, _BACKBONE_POINTS, endpoint=False)
        misses += [np.interp(d, at, loads) - np.interp(d, backbone.deformation, backbone.load)]
    terms: Floats = _BACKBONE_WEIGHT * np.ravel(misses) / side.peak / np.sqrt(np.size(misses))
    return terms


def _valleys(side: Side, corners: Corners) -> Floats:
    """How far each corner lies below a fall and a rise, which would trouble a solver."""
    loads = np.array([load for _, load in corners]) / side.peak
    before, after = np.maximum.accumulate(loads), np.maximum.accumulate(loads[::-1])[::-1]
    depths: Floats = np.minimum(before, after) - loads
    return depths


@dataclass(frozen=True)
class _History:
    """Readings to fit. `scale` is the peak on each one's side, so that a weak side counts too."""

    d: Floats
    load: Floats
    scale: Floats

    @classmethod
    def of(cls, test: Loops, picked: Indices) -> "_History":
        """These readings of a test, with its tips and its last reading."""
        picked = np.union1d(picked, [*test.tips, len(test.load) - 1])
        d, first, last = test.deformation[picked], test.backbones[0], test.backbones[-1]
        scale = np.where(d >= 0, first.peak_load, last.peak_load)
        return cls(d, test.load[picked], scale)

    def misses(self, material: CyclicMaterial) -> Floats:
        """Terms whose squares add up to the mean square miss in load, and that in energy."""
        miss = material.response(self.d) - self.load
        work = np.abs(work_done(self.d, self.load)).max()
        in_energy = _ENERGY_WEIGHT * work_done(self.d, miss)[-1] / work
        return np.append(miss / self.scale / np.sqrt(len(miss)), in_energy)


@dataclass(frozen=True)
class _Search:
    """The problem of fitting some histories of so many tests at once. One side stands for both.

    The unknowns are those of each side, the rules and the damage. Damage that is left off is nil.
    """

    family: Family
    sides: Sequence[Side]
    tests: int
    histories: Sequence[_History] = ()

    @property
    def _of_side(self) -> list[Unknown]:
        return _side_unknowns(len(self.family.starts[0].shares) + 1)

    def start(self, start: Start) -> Floats:
        """The unknowns of one of the family's starts."""
        return np.concatenate([*(_side_start(s, start.shares) for s in self.sides), start.rules])

    def corners(self, unknowns: Floats) -> list[Corners]:
        """The corners of each side."""
        of_sides = unknowns[: len(self.sides) * len(self._of_side)].reshape(len(self.sides), -1)
        return list(map(_corners, self.sides, of_sides))

    def material(self, unknowns: Floats) -> CyclicMaterial:
        """The material that the unknowns stand for."""
        family, corners = self.family, self.corners(unknowns)
        rules = unknowns[len(self.sides) * len(self._of_side) :].tolist()
        rules += [0.0] * (len(family.rules) + len(family.damage) - len(rules))
        return family.build(corners[0], corners[-1], rules)

    def misses(self, unknowns: Floats) -> Floats:
        """The terms whose squares are to be least. Each test weighs the same."""
        material = self.material(unknowns)
        of_tests = (history.misses(material) / np.sqrt(self.tests) for history in self.histories)
        sides = list(zip(self.sides, self.corners(unknowns), strict=True))
        of_sides = (terms(*side) for side in sides for terms in (_backbone_misses, _valleys))
        return np.concatenate([*of_sides, *of_tests])

    def cost(self, unknowns: Floats) -> float:
        """The sum of those squares."""
        return float(np.sum(self.misses(unknowns) ** 2))

    def solve(self, start: Floats) -> Floats:
        """The best values of as many unknowns as `start` has, near it."""
        from scipy.optimize import approx_fprime, least_squares

        every = [*self._of_side * len(self.sides), *self.family.rules, *self.family.damage]
        least, greatest, usual = np.array(every[: len(start)]).T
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


def calibrate(family: Family, tests: Sequence[Loops]) -> Calibration:
    """One material for these tests, in their units. If it cannot be run, only its envelope."""
    search, can_run = _Search(family, sides_of(tests), len(tests)), family.can_run()
    found = _fit_loops(search, tests) if can_run else _fit_envelope(search)
    material, corners = search.material(found), search.corners(found)
    return Calibration(family, material, tests, search.sides, corners, follows_loops=can_run)


def _fit_envelope(search: _Search) -> Floats:
    starts, count = search.family.starts, len(search.family.rules)
    best = min((search.solve(search.start(start)[:-count]) for start in starts), key=search.cost)
    return np.append(best, starts[0].rules)


def _thinned(readings: Indices, most: int) -> Indices:
    return readings[:: math.ceil(len(readings) / most)]


def _fit_loops(search: _Search, tests: Sequence[Loops]) -> Floats:
    steady, logged, every = [], [], []
    for test in tests:
        steadied, readings = test.steadied(), np.arange(len(test.load))
        # By the distance travelled, which favours large cycles, and by time, which favours small.
        d, by_time = steadied.deformation, _thinned(readings, _SPARSE)
        steady.append(_History.of(steadied, np.union1d(spaced_along_path(d, d, _SPARSE), by_time)))
        logged.append(_History.of(test, _thinned(readings, _MOST_LOGGED)))
        every.append(_History.of(test, readings))
    quick, full, whole = (replace(search, histories=steady + more) for more in ([], logged, every))
    undamaged = min((quick.solve(search.start(s)) for s in search.family.starts), key=full.cost)
    # Damage comes last, and stays only if it helps on every reading, some of which were not fitted.
    damaged = quick.solve(np.append(undamaged, np.zeros(len(search.family.damage))))
    return full.solve(min(undamaged, damaged, key=whole.cost))
