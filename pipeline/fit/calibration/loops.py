"""The cyclic tests that a material is to follow: their readings, and their backbones."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipeline.core.arrays import Floats, Indices
from pipeline.measure.cycles import Cyclic
from pipeline.measure.envelope import FAILURE_SHARE, Envelope
from pipeline.measure.noise import Noise
from pipeline.measure.turning import Path

# One-sided cycles that travel this share of their reach behind the origin show that side to be
# slack. Its strength is kept above a share of the peak, since OpenSees takes no load of zero.
_SLACK_TRAVEL, _SLACK_LOAD = 0.1, 0.01


@dataclass(frozen=True)
class Loops:
    """One test's readings up to its failure, and the backbone of each direction that was tested.

    The backbones are in positive numbers, and that of the positive direction comes first.
    """

    name: str
    deformation: Floats
    load: Floats
    tips: Indices
    backbones: tuple[Envelope, ...]

    @classmethod
    def of(cls, name: str, test: Cyclic, scale: float = 1.0) -> "Loops":
        """The readings to the last load above 80% of the peak, with their loads times `scale`."""
        d, load = test.deformation, scale * test.load
        last = np.flatnonzero(np.abs(load) >= FAILURE_SHARE * np.abs(load).max())[-1]
        first_loop = test.tips[:2].max(initial=0)  # which even a test that fails at once must show
        end = int(max(last, first_loop)) + 1
        backbones = tuple(envelope.scaled(scale) for envelope in test.envelopes.values())
        return cls(name, d[:end], load[:end], test.tips[test.tips < end], backbones)

    def steadied(self) -> "Loops":
        """The same test without its gauge's noise: the deformation turns back only at the tips."""
        d, load = self.deformation, self.load
        return replace(self, deformation=Path.of(d, load, Noise.of(d, load)).travel)


@dataclass(frozen=True)
class Side:
    """One direction: its tests' backbones, and the `end` of the envelope that is fitted to them.

    A side that `is_slack` was travelled with next to no load, as by a buckled brace.
    """

    backbones: tuple[Envelope, ...]
    end: float
    is_slack: bool = False

    @property
    def peak(self) -> float:
        """The mean of the backbones' greatest loads."""
        return float(np.mean([backbone.peak_load for backbone in self.backbones]))

    @property
    def stiffness(self) -> float:
        """The mean of the backbones' stiffnesses, where known. Infinite if none is."""
        known = [backbone.stiffness for backbone in self.backbones if backbone.stiffness]
        return float(np.mean(known or np.inf))

    def deformation_at(self, share: float) -> float:
        """Where the backbones first reach this share of their peaks, on average."""
        return float(np.mean([backbone.deformation_at(share) for backbone in self.backbones]))


def sides_of(tests: Sequence[Loops]) -> list[Side]:
    """The positive side, and the negative too unless the cycles show nothing of it."""
    sides = [_tested_side(tests, 0)]
    if reversed_tests := [test for test in tests if len(test.backbones) == 2]:
        return [*sides, _tested_side(reversed_tests, 1)]
    behind = float(np.mean([-test.deformation.min() for test in tests]))
    if behind > _SLACK_TRAVEL * np.mean([test.deformation.max() for test in tests]):
        loads = [max(-test.load.min(), _SLACK_LOAD * test.load.max()) for test in tests]
        slack = Envelope(behind * np.array([0, 0.5, 1]), np.mean(loads) * np.array([0, 1, 1]))
        sides.append(Side((slack,), behind, is_slack=True))
    return sides


def _tested_side(tests: Sequence[Loops], index: int) -> Side:
    """It ends at the ultimate deformation, or at the farthest fitted reading if that is farther."""
    backbones = tuple(test.backbones[index] for test in tests)
    ends = [
        max(backbone.ultimate_deformation, ((-1) ** index * test.deformation).max())
        for backbone, test in zip(backbones, tests, strict=True)
    ]
    return Side(backbones, float(np.mean(ends)))
