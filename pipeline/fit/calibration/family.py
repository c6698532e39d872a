"""What the search needs to know of a kind of material, and what it finds."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol, Self, TypeAlias

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.fit.calibration.loops import Loops, Side
from pipeline.measure.cycles import work_done
from pipeline.mechanics.hysteretic import Point

Corners: TypeAlias = Sequence[Point]  # of one side's envelope, in positive numbers


class CyclicMaterial(Protocol):
    """A uniaxial material of OpenSees that has loops."""

    def response(self, history: Floats, /) -> Floats:
        """The load at each deformation of a history, from an unloaded start at zero."""

    def scaled(self, load: float, deformation: float) -> Self:
        """The same material in other units."""

    def arguments(self) -> Sequence[float | str]:
        """Those of its OpenSees command, after the tag."""


class Unknown(NamedTuple):
    """The bounds of a number that is searched for, and its usual size."""

    least: float
    greatest: float
    usual: float = 1.0


class Start(NamedTuple):
    """Where a search starts: the load of each corner but the last over the peak, and the rules."""

    shares: tuple[float, ...]
    rules: tuple[float, ...]


@dataclass(frozen=True)
class Family:
    """A material, by its `name` in OpenSees. `order` names the arguments of its command.

    `build` takes the corners of both sides, and the values of `rules` and then of `damage`.
    `can_run` says whether its response can be worked out on this machine. If not, it is left
    with the rules of its first start, which `defaults` puts in words.
    """

    name: str
    order: str
    rules: tuple[Unknown, ...]
    damage: tuple[Unknown, ...]
    starts: tuple[Start, ...]
    build: Callable[[Corners, Corners, Sequence[float]], CyclicMaterial]
    can_run: Callable[[], bool] = lambda: True
    defaults: str = ""


@dataclass(frozen=True)
class Agreement:
    """Some tests, and a material's load at each of their readings."""

    tests: Sequence[Loops]
    modelled: Sequence[Floats]

    @classmethod
    def of(cls, material: CyclicMaterial, tests: Sequence[Loops]) -> "Agreement":
        """With the material taken through each test's deformations."""
        return cls(tests, [material.response(test.deformation) for test in tests])

    @property
    def rms_errors(self) -> list[float]:
        """Each test's RMS miss in load over all its readings, as a share of its peak."""
        return [
            float(np.sqrt(np.mean((modelled - test.load) ** 2)) / np.abs(test.load).max())
            for test, modelled in zip(self.tests, self.modelled, strict=True)
        ]

    @property
    def rms_error(self) -> float:
        """The median of those."""
        return float(np.median(self.rms_errors))

    @property
    def energy_ratio(self) -> float | None:
        """The work done on the material over that on the specimens, or None if that is nil."""
        pairs = zip(self.tests, self.modelled, strict=True)
        modelled = sum(work_done(test.deformation, load)[-1] for test, load in pairs)
        tested = sum(work_done(test.deformation, test.load)[-1] for test in self.tests)
        return modelled / tested if tested > 0 else None


@dataclass(frozen=True)
class Calibration:
    """A material, with the `corners` of its envelope on each of the tests' `sides`.

    Unless it `follows_loops`, only the envelope was fitted.
    """

    family: Family
    material: CyclicMaterial
    tests: Sequence[Loops]
    sides: Sequence[Side]
    corners: Sequence[Corners]
    follows_loops: bool

    @property
    def is_mirrored(self) -> bool:
        """Whether the cycles kept to one side, so that the other's envelope is a copy."""
        return len(self.sides) == 1

    @cached_property
    def as_logged(self) -> Agreement:
        """How the material follows the tests, under their deformations as they were logged."""
        return Agreement.of(self.material, self.tests)

    @cached_property
    def without_noise(self) -> Agreement:
        """How it follows them under deformations that turn back only at the tips."""
        return Agreement.of(self.material, [test.steadied() for test in self.tests])

    @property
    def envelope_ratios(self) -> list[tuple[float, float]]:
        """For each tested side, the envelope's peak and first slope over the measured ones."""
        return [
            (max(f for _, f in corners) / side.peak, corners[0][1] / corners[0][0] / side.stiffness)
            for side, corners in zip(self.sides, self.corners, strict=True)
            if not side.is_slack
        ]
