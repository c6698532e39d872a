"""A coupon's curve of stress and strain, and the points that the standards read from it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.measure.noise import trend

OFFSET = 0.002  # the plastic strain of the proof strength
_ELASTIC = (0.1, 0.4)  # of the yield strength: the stresses between which E is taken
_FALL = 0.005  # of the force: the least fall that makes an upper yield point
_SEATED = 0.5  # of the greatest stress. A fall below it comes from the grips
_LASTING = 0.0005  # of strain. The force is back sooner after a pause or a slip of the grips
_LASTING_TRAVEL = 0.05  # the same where there is no strain, as a share of the travel so far
_STILL_ELASTIC = (1.1, 1.2)  # a curve that gains this in stress within this in travel is elastic
_LATEST = 0.01  # of plastic strain. A later fall is a pause, a serration or necking
_TRANSIENT = 0.1  # of the stretch of yielding: its first swing, which does not count for ReL
_HARDENED = 1.02  # times ReH: a stress that shows yielding to be over


class ElasticLine(NamedTuple):
    """stress = E (strain - start). `R2` is None for a line through fewer than three readings."""

    E: float
    start: float
    R2: float | None

    def strain_at(self, stress: Floats | float) -> Floats:
        """The line's strain at each stress."""
        return np.asarray(self.start + stress / self.E)


class YieldDrop(NamedTuple):
    """The positions of the upper and the lower yield point among the stresses."""

    upper: int
    lower: int


@dataclass(frozen=True)
class Coupon:
    """`stress` is that of the whole test. `strain` ends where the extensometer was taken off.

    Without an extensometer, `strain` is any travel that grows with it. `noise` is the stress's.
    """

    stress: Floats
    strain: Floats
    noise: float

    @cached_property
    def level(self) -> Floats:
        """The stress without its noise."""
        return trend(self.stress, self.noise)

    def elastic_line(self, yield_strength: float) -> ElasticLine | None:
        """The least-squares line between 10% and 40% of the yield strength, if strain grew."""
        low, high = np.multiply(_ELASTIC, yield_strength)
        level = self.level[: len(self.strain)]
        end = int(np.argmax(level > high))
        start = int(np.flatnonzero(level[:end] < low).max(initial=-1)) + 1
        if end - start < 2:  # a coarse log: the readings on each side have to serve
            start, end = max(start - 1, 0), end + 1
        strain, stress = self.strain[start:end], self.stress[start:end]
        if len(strain) < 2 or np.cov(strain, stress)[0, 1] <= 0:
            return None
        E, intercept = np.polyfit(strain, stress, 1).tolist()
        R2 = round(float(np.corrcoef(strain, stress)[0, 1] ** 2), 5) if len(strain) > 2 else None
        return ElasticLine(E, -intercept / E, R2)

    def proof_strength(self, line: ElasticLine) -> float | None:
        """Where the elastic line, moved by the offset, meets the curve. None if it never does."""
        level = self.level[: len(self.strain)]
        beyond = self.strain - line.strain_at(level) - OFFSET
        is_met = (beyond >= 0) & (np.maximum.accumulate(level) > _ELASTIC[1] * level.max())
        if not is_met[1:].any():
            return None
        after = int(is_met[1:].argmax()) + 1
        return float(np.interp(0, beyond[after - 1 : after + 1], level[after - 1 : after + 1]))

    def yield_drop(self, line: ElasticLine | None) -> YieldDrop | None:
        """The first lasting fall of the force by 0.5%, if the coupon hardens again after it."""
        level, count = self.level, len(self.strain)
        highest = np.maximum.accumulate(level)
        has_fallen = highest - level >= np.maximum(_FALL * highest, self.noise / 2)
        for height in np.unique(highest[has_fallen & (highest >= _SEATED * highest[-1])]):
            top = int(np.searchsorted(highest, height))
            regained = int(np.searchsorted(highest, height, "right"))
            at = min(top, count - 1)
            # If the extensometer came off after yielding had begun, a later fall is too late.
            latest = _LATEST if top < count else OFFSET
            if line and self.strain[at] - line.strain_at(level[at]) > latest:
                return None
            lasting = _LASTING if line else _LASTING_TRAVEL * abs(self.strain[at])
            risen = int(np.searchsorted(highest, _STILL_ELASTIC[0] * height))
            is_slip = risen < count and self.strain[risen] < _STILL_ELASTIC[1] * self.strain[at]
            if not is_slip and (
                regained >= count or self.strain[regained] - self.strain[at] >= lasting
            ):
                return self._yielding_from(top, top + int(has_fallen[top:].argmax()))
        return None

    def _yielding_from(self, top: int, fallen: int) -> YieldDrop | None:
        after = self.level[top:]
        rise = after - np.minimum.accumulate(after)
        hardest = int(rise.argmax())
        if rise[hardest] < max(_FALL * after[0], self.noise):
            return None  # it only falls, so it is necking
        is_over = np.append(after[:hardest] > _HARDENED * after[0], True)
        end = top + int(is_over.argmax())
        travel = np.arange(top, end, dtype=float)
        if fallen < len(self.strain) - 1:  # taking the extensometer off disturbs the force
            travel = np.maximum.accumulate(self.strain[top:end])
        first = int(np.searchsorted(travel, travel[0] + _TRANSIENT * np.ptp(travel)))
        lower = top + first + int(after[first : len(travel)].argmin())
        return YieldDrop(int(self.stress[:fallen].argmax()), lower)
