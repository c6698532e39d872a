"""The loading curve of a test, from its origin through its peak and down its falling branch."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.core.arrays import Floats, Indices
from pipeline.measure.smoothing import gauge_noise, smooth

ELASTIC_SHARE = 0.4  # of the peak load: where ASTM E2126 and EN 12512 take the stiffness
FAILURE_SHARE = 0.8  # of the peak load: the fall at which both take a specimen to have failed
_NOISE_RANGE = 8.0  # standard deviations, between the highest and lowest that noise gives


@dataclass(frozen=True)
class Envelope:
    """A curve that is straight between its points. It starts at (0, 0) and never turns back."""

    deformation: Floats
    load: Floats

    @classmethod
    def of(cls, deformation: Floats, load: Floats) -> "Envelope":
        """The curve through prepared readings, which are in the order taken.

        Readings before the curve last leaves the origin are passed over. Noise in the deformation
        is removed by taking the mean of the largest value so far and the least still to come,
        which, unlike either alone, has no bias.
        """
        top = int(load.argmax())
        before_origin = np.flatnonzero(deformation[:top] <= 0)
        start = int(before_origin[-1]) + 1 if before_origin.size else 0
        d, load = deformation[start:], load[start:]
        largest_so_far = np.maximum.accumulate(d)
        # A gauge that springs back at fracture must not pull the readings before it back too.
        d = np.where(largest_so_far - d > _NOISE_RANGE * gauge_noise(d), largest_so_far, d)
        least_to_come = np.minimum.accumulate(d[::-1])[::-1]
        travel = np.maximum((largest_so_far + least_to_come) / 2, 0)
        return cls(np.append(0.0, travel), np.append(0.0, load))

    @cached_property
    def peak_index(self) -> int:
        """The position of the first point with the largest load."""
        return int(self.load.argmax())

    @property
    def peak_load(self) -> float:
        """The largest load."""
        return float(self.load[self.peak_index])

    @property
    def deformation_at_peak(self) -> float:
        """The deformation at which the largest load is first reached."""
        return float(self.deformation[self.peak_index])

    @cached_property
    def _level(self) -> Floats:
        """The load without its noise, which would make every level be reached too early."""
        return smooth(self.load)

    def deformation_at(self, share: float) -> float:
        """Where the load first reaches this share of its peak."""
        level, target = self._level, share * self.peak_load
        if level.max() < target:
            level = self.load
        after = max(int((level >= target).argmax()), 1)
        segment = slice(after - 1, after + 1)
        return float(np.interp(target, level[segment], self.deformation[segment]))

    @property
    def stiffness(self) -> float | None:
        """The secant at 40% of the peak (ASTM E2126), or None if nothing had moved by then."""
        elastic = self.deformation_at(ELASTIC_SHARE)
        return ELASTIC_SHARE * self.peak_load / elastic if elastic > 0 else None

    @cached_property
    def _held(self) -> int:
        """How many points come before the load, after its peak, first falls below 80% of it."""
        has_fallen = np.maximum(self.load, self._level) < FAILURE_SHARE * self.peak_load
        fallen = np.flatnonzero(has_fallen[self.peak_index :])
        return self.peak_index + int(fallen[0]) if fallen.size else len(self.load)

    @property
    def ultimate_deformation(self) -> float:
        """Where the load first falls to 80% after its peak, or else the last deformation."""
        if self._held == len(self.load):
            return float(self.deformation[-1])
        limit, last = FAILURE_SHARE * self.peak_load, self._held - 1
        loads = [self.load[last + 1], max(self.load[last], limit)]
        return float(np.interp(limit, loads, self.deformation[[last + 1, last]]))

    @property
    def area(self) -> float:
        """The area under the curve, from the origin to the ultimate deformation."""
        whole = self.to_ultimate()
        return float(np.trapezoid(whole.load, whole.deformation))

    def to_ultimate(self) -> "Envelope":
        """The same curve, ending at its ultimate deformation."""
        if self._held == len(self.load):
            return self
        deformation = np.append(self.deformation[: self._held], self.ultimate_deformation)
        load = np.append(self.load[: self._held], FAILURE_SHARE * self.peak_load)
        return Envelope(deformation, load)

    def thinned(self, most: int) -> "Envelope":
        """About `most` of the points, spread evenly along the path, with the peak and the fall."""
        landmarks = np.minimum([self.peak_index, self._held - 1, self._held], len(self.load) - 1)
        kept = np.union1d(spaced_along_path(self.deformation, self.load, most), landmarks)
        return Envelope(self.deformation[kept], self.load[kept])


def spaced_along_path(deformation: Floats, load: Floats, most: int) -> Indices:
    """The positions of at most `most` readings, evenly spread along the line through them all.

    Unlike every nth reading, they show a steep rise or a lone spike.
    """
    if len(load) <= most:
        return np.arange(len(load))
    across, up = (np.diff(values) / (np.ptp(values) or 1) for values in (deformation, load))
    path = np.append(0, np.cumsum(np.hypot(across, up)))
    picks = np.searchsorted(path, np.linspace(0, path[-1], most))
    return np.unique(picks.clip(0, len(load) - 1))
