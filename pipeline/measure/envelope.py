"""The envelope of a test, from its origin through its peak and down its falling branch."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from pipeline.core.arrays import Floats, Indices
from pipeline.measure import tolerances as tol
from pipeline.measure.noise import Noise, trend
from pipeline.measure.options import ELASTIC_SHARE, FAILURE_SHARE

__all__ = ["ELASTIC_SHARE", "FAILURE_SHARE", "Envelope", "mean_envelope", "spaced_along_path"]


@dataclass(frozen=True)
class Envelope:
    """A curve that is straight between its points. It starts at (0, 0) and never turns back.

    `stiffness_at` and `ultimate_at` are the shares of the peak at which those are taken.
    """

    deformation: Floats
    load: Floats
    noise: Noise = field(default_factory=Noise)
    stiffness_at: float = ELASTIC_SHARE
    ultimate_at: float = FAILURE_SHARE

    @classmethod
    def of(cls, deformation: Floats, load: Floats, noise: Noise | None = None) -> "Envelope":
        """The curve through readings in order, with the nearest deformations that never fall."""
        if (np.diff(deformation) < 0).any():
            from scipy.optimize import isotonic_regression

            deformation = isotonic_regression(deformation).x
        return cls(np.append(0.0, deformation.clip(0)), np.append(0.0, load), noise or Noise())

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

    @property
    def finest(self) -> float:
        """The least deformation that the gauge can tell from none."""
        return max(tol.FINEST * float(self.deformation[-1]), self.noise.deformation)

    @cached_property
    def level(self) -> Floats:
        """The load without its noise, which would make every level be reached too early."""
        level = trend(self.load, self.noise.load).copy()
        level[[0, self.peak_index]] = 0, self.peak_load
        return level

    def _rise_through(self, share: float) -> slice:
        """The two points between which the load first reaches this share of its peak."""
        after = max(int((self.level >= share * self.peak_load).argmax()), 1)
        return slice(after - 1, after + 1)

    def deformation_at(self, share: float) -> float:
        """Where the load first reaches this share of its peak.

        Under a noisy gauge, it is read from the line through the points within its noise of there.
        """
        pair, target = self._rise_through(share), share * self.peak_load
        found = float(np.interp(target, self.level[pair], self.deformation[pair]))
        rising = slice(self.peak_index + 1)
        d, load = self.deformation[rising], self.level[rising]
        is_near = (np.abs(d - found) < self.noise.deformation / 2) & (
            np.abs(load - target) < tol.SEATING * self.peak_load
        )
        if is_near.sum() <= 2 or not load[is_near].min() < target < load[is_near].max():
            return found
        spread = load[is_near] - load[is_near].mean()
        slope = spread @ d[is_near] / (spread @ spread)
        return float(d[is_near].mean() + slope * (target - load[is_near].mean()))

    @property
    def stiffness(self) -> float | None:
        """The secant at 40% of the peak (ASTM E2126), or None if nothing had moved by then."""
        elastic = self.deformation_at(self.stiffness_at)
        is_resolved = elastic > tol.FINEST * self.deformation[-1]
        return self.stiffness_at * self.peak_load / elastic if is_resolved else None

    @property
    def stiffness_bounds(self) -> tuple[float, float | None]:
        """The least and the most that the readings on each side, and their noise, allow.

        There is no most if the reading below had not moved from the origin.
        """
        d, pair = self.deformation, self._rise_through(self.stiffness_at)
        below, above = d[pair].tolist()
        if below == above:  # the gauge stood still, or wavered
            below, above = d[d < below].max(initial=0), d[d > above].min(initial=d[-1])
        elastic, load = self.deformation_at(self.stiffness_at), self.stiffness_at * self.peak_load
        doubt, finest = self.noise.deformation / tol.NOISE_BAND, tol.FINEST * self.deformation[-1]
        low, high = min(below, elastic) - doubt, max(above, elastic) + doubt
        return load / float(max(high, finest)), load / float(low) if low > finest else None

    @cached_property
    def _held(self) -> int:
        """How many points come before the load's last fall through 80% of its peak."""
        return int(np.flatnonzero(self.level >= self.ultimate_at * self.peak_load)[-1]) + 1

    @property
    def ultimate_reached(self) -> bool:
        """Whether the load fell to 80% for good. If not, the ultimate deformation is a bound."""
        return self._held < len(self.load)

    @property
    def ultimate_deformation(self) -> float:
        """Where the load last falls through 80% of its peak, or else the last deformation."""
        if not self.ultimate_reached:
            return float(self.deformation[-1])
        pair = [self._held, self._held - 1]
        limit = self.ultimate_at * self.peak_load
        return float(np.interp(limit, self.level[pair], self.deformation[pair]))

    @property
    def area(self) -> float:
        """The area under the curve, from the origin to the ultimate deformation."""
        whole = self.to_ultimate()
        return float(np.trapezoid(whole.load, whole.deformation))

    def to_ultimate(self) -> "Envelope":
        """The same curve, ending at its ultimate deformation."""
        if not self.ultimate_reached:
            return self
        deformation = np.append(self.deformation[: self._held], self.ultimate_deformation)
        load = np.append(self.load[: self._held], self.ultimate_at * self.peak_load)
        return replace(self, deformation=deformation, load=load)

    def scaled(self, factor: float) -> "Envelope":
        """The envelope of a specimen `factor` times as strong."""
        noise = replace(self.noise, load=self.noise.load * factor)
        return replace(self, load=self.load * factor, noise=noise)

    def thinned(self, most: int) -> "Envelope":
        """About `most` of the points, spread evenly along the path, with the peak and the fall."""
        landmarks = np.minimum([self.peak_index, self._held - 1, self._held], len(self.load) - 1)
        kept = np.union1d(spaced_along_path(self.deformation, self.load, most), landmarks)
        return replace(
            self, deformation=self.deformation[kept], load=self.level[kept], noise=Noise()
        )


def mean_envelope(one: Envelope, other: Envelope) -> Envelope:
    """The mean of two envelopes' loads, as far as both of them go (ASTM E2126)."""
    end = min(one.deformation[-1], other.deformation[-1])
    d = np.union1d(one.deformation, other.deformation)
    d = d[d <= end]
    loads = [np.interp(d, side.deformation, side.load) for side in (one, other)]
    return replace(one, deformation=np.append(0.0, d), load=np.append(0.0, np.mean(loads, axis=0)))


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
