"""Readings reduced to the points that are fitted."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from pipeline.core.arrays import Floats, Indices

# Readings. A table of up to the first was read by hand, and each reading counts alike. In a log of
# the second or more, each counts by the deformation that it spans. Between the two, one rule
# fades into the other.
TABLE, LOG = 40, 120
_BINS = 120  # so many that a bin's mean lies on the curve, even at a sharp knee
_FEWEST_BINS = 8  # twice Richard's parameters. A gauge with fewer steps is fitted as it was read
_NEAR_ORIGIN = 300  # bins grow geometrically from 1/300 of the travel, where a stiff knee lies


class HasLoad(Protocol):
    """Anything that gives a load for each deformation."""

    def load(self, deformation: Floats, /) -> Floats:
        """The load at each deformation."""


@dataclass(frozen=True)
class Points:
    """What is fitted. Only the ratios of the weights matter."""

    deformation: Floats
    load: Floats
    weight: Floats

    @classmethod
    def equal(cls, deformation: Floats, load: Floats) -> "Points":
        """Points that all weigh the same."""
        return cls(deformation, load, np.ones_like(load))

    @classmethod
    def spanning(cls, deformation: Floats, load: Floats) -> "Points":
        """Points in rising order of deformation, each weighted by the deformation it spans."""
        edges = np.concatenate([deformation[:1], deformation, deformation[-1:]])
        return cls(deformation, load, (edges[2:] - edges[:-2]) / 2)

    def condensed(self, most: int) -> "Points":
        """At most `most` weighted means of neighbours, which have nearly the same optimum."""
        if len(self.load) <= most:
            return self
        order = np.argsort(self.deformation, kind="stable")
        bins = np.arange(len(order)) * most // len(order)
        weight = self.weight[order]
        total = np.bincount(bins, weight).astype(float)
        deformation = np.bincount(bins, weight * self.deformation[order]) / total
        load = np.bincount(bins, weight * self.load[order]) / total
        return Points(deformation, load, total)

    def best_sums(self, terms: Floats, runs: int = 1) -> tuple[Floats, Indices]:
        """Linear least squares on many candidates at once, to find where a search should start.

        `terms[i, j]` holds term j of candidate i at each point. The candidates are cut into
        equal `runs`. Gives the factors of the best of each run, a row for each term, and those
        candidates' numbers. All factors but the last, a final slope, should be positive.
        """
        weighted = terms * self.weight
        products = weighted @ terms.transpose(0, 2, 1) + 1e-14 * np.eye(terms.shape[1])
        with_load = weighted @ self.load
        factors = np.linalg.solve(products, with_load[:, :, None])[:, :, 0]
        explained = (factors * with_load).sum(axis=1) * (factors[:, :-1] > 0).all(axis=1)
        by_run = explained.reshape(runs, -1)
        best = by_run.argmax(axis=1) + np.arange(runs) * by_run.shape[1]
        return factors[best].T, best

    def rms(self, curve: HasLoad) -> float:
        """The weighted root-mean-square distance in load between the points and a curve."""
        errors = curve.load(self.deformation) - self.load
        return math.sqrt(self.weight @ errors**2 / self.weight.sum())


@dataclass(frozen=True)
class Sample:
    """Readings in the order taken. Reading i went into point `owner[i]`."""

    deformation: Floats
    load: Floats
    owner: Indices
    points: Points

    @classmethod
    def of_points(cls, points: Points) -> "Sample":
        """Each point as one reading."""
        return cls(points.deformation, points.load, np.arange(len(points.load)), points)

    @classmethod
    def whole(cls, deformation: Floats, load: Floats) -> "Sample":
        """Each reading as one point, all of the same weight."""
        return cls.of_points(Points.equal(deformation, load))

    @classmethod
    def reduced(cls, deformation: Floats, load: Floats) -> "Sample":
        """A dense log as bin means, each weighted by the deformation that it spans.

        The weights make the fit independent of the sampling rate and of pauses. The bins are
        narrow where the curve is steep or near its origin, so a mean still lies on the curve.
        """
        if len(load) <= TABLE:
            return cls.whole(deformation, load)
        order = np.argsort(deformation, kind="stable")
        d, rise = deformation[order], np.maximum.accumulate(load[order])
        travel = (d - d[0]) / np.ptp(d)
        near_origin = np.log1p(_NEAR_ORIGIN * travel) / np.log1p(_NEAR_ORIGIN)
        path = travel + (rise - rise[0]) / np.ptp(load) + near_origin
        cuts = np.interp(np.linspace(0, path[-1], _BINS + 1)[1:-1], path, d)
        bins = np.searchsorted(cuts, deformation)
        count = np.bincount(bins)
        owner, count = np.cumsum(count > 0)[bins] - 1, count[count > 0]
        if len(count) < _FEWEST_BINS:
            return cls.whole(deformation, load)
        ends = np.cumsum(count)[:-1]
        first, last = d[0] - (d[1] - d[0]) / 2, d[-1] + (d[-1] - d[-2]) / 2
        width = np.diff(np.concatenate([[first], (d[ends - 1] + d[ends]) / 2, [last]]))
        mean_deformation = np.bincount(owner, deformation) / count
        mean_load = np.bincount(owner, load) / count
        as_log = min((len(load) - TABLE) / (LOG - TABLE), 1)
        weight = width**as_log * count ** (1 - as_log)
        return cls(deformation, load, owner, Points(mean_deformation, mean_load, weight))

    def variance_within_points(self, curve: HasLoad) -> float:
        """The noise that taking bin means has hidden: the readings' variance about their points.

        It is taken on the errors from `curve`, so that the slope within a bin is not in it.
        """
        errors = self.load - curve.load(self.deformation)
        count = np.bincount(self.owner)
        hidden = errors - (np.bincount(self.owner, errors) / count)[self.owner]
        variance = np.bincount(self.owner, hidden**2) / count
        return float(self.points.weight @ variance / self.points.weight.sum())
