"""Replicates on common deformations, so that their mean is the curve of the typical specimen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.fit.comparison import points_to_ultimate
from pipeline.fit.fitted import Fit, ModelFit
from pipeline.fit.solve.sample import Points
from pipeline.measure.envelope import Envelope

_MOST_POINTS = 150  # of a mean curve: a few more than one specimen has
_WELL_KNOWN = 0.05  # the half-width of a curve's band over its load: less than replicates scatter
_LAST_SHARE = 0.05  # of a specimen's points, over which its level is taken so that noise averages


@dataclass(frozen=True)
class Measured:
    """A specimen's fitted `points`, the `end` of their window, and its whole loading curve."""

    points: Points
    end: float
    envelope: Envelope
    ultimate: float


@dataclass(frozen=True)
class Replicate:
    """One specimen, scaled to its group. An already-fitted one has nothing `measured`."""

    fit: Fit
    chosen: ModelFit
    measured: Measured | None

    def in_window(self, d: Floats) -> Floats:
        """Its load at each of the rising deformations `d`, up to the end of its window.

        Beyond that it goes on along its own Richard curve if that is well known, and is NaN if not.
        """
        fitted = self.fit.curve.load(d)
        if not self.measured:
            return fitted
        points = self.measured.points
        # Interpolating the errors, and not the loads, keeps the bend between sparse readings.
        at, which = np.unique(points.deformation, return_inverse=True)
        errors = points.load - self.fit.curve.load(points.deformation)
        mean_errors = np.bincount(which, errors) / np.bincount(which)
        is_known = self.fit.margin(d[-1:])[0] < _WELL_KNOWN * fitted[-1]
        beyond = fitted if is_known else np.nan
        return np.where(d <= self.measured.end, fitted + np.interp(d, at, mean_errors, 0), beyond)

    def to_ultimate(self, d: Floats) -> Floats:
        """Its load at each of `d`, up to its ultimate deformation.

        Beyond that it stays at the load at which it failed, and is NaN if it was stopped first.
        """
        if not self.measured:
            return self.fit.curve.load(d)
        envelope, ultimate = self.measured.envelope, self.measured.ultimate
        own = points_to_ultimate(envelope, ultimate)
        has_failed = envelope.ultimate_reached
        return np.interp(d, own.deformation, own.load, right=None if has_failed else np.nan)


@dataclass(frozen=True)
class Curves:
    """`loads` has a row for each replicate, at the deformations of their `mean`."""

    mean: Points
    loads: Floats


def reached_by_half(ends: Sequence[float]) -> float:
    """The largest deformation that at least half of the specimens reached."""
    return sorted(ends)[len(ends) // 2]


def curves_in_window(replicates: Sequence[Replicate]) -> Curves:
    """The replicates' rising curves, as far as half of their windows go."""
    measured = [replicate.measured for replicate in replicates if replicate.measured]
    where = _common([own.points for own in measured], reached_by_half([m.end for m in measured]))
    return _curves(where, [replicate.in_window(where.deformation) for replicate in replicates])


def curves_to_ultimate(replicates: Sequence[Replicate]) -> Curves:
    """The replicates' whole curves, to the ultimate deformation that half of them reached."""
    measured = [replicate.measured for replicate in replicates if replicate.measured]
    ultimate = reached_by_half([own.ultimate for own in measured])
    parts = [points_to_ultimate(own.envelope, own.ultimate) for own in measured]
    d = np.union1d(_common(parts, ultimate).deformation, [0, ultimate])
    where = Points.spanning(d, np.zeros_like(d))
    return _curves(where, [replicate.to_ultimate(d) for replicate in replicates])


def _common(parts: Sequence[Points], end: float) -> Points:
    """The deformations of all the parts up to `end`, each part with the same total weight."""
    d = np.concatenate([part.deformation for part in parts])
    weight = np.concatenate([part.weight / part.weight.sum() for part in parts])
    at, which = np.unique(d[d <= end], return_inverse=True)
    total = np.bincount(which, weight[d <= end]).astype(float)
    return Points(at, np.zeros_like(at), total).condensed(_MOST_POINTS)


def _curves(where: Points, rows: Sequence[Floats]) -> Curves:
    """A row that ends in NaN goes on in proportion to the mean of those that do not.

    It never rises above the greatest load that any row has reached by then.
    """
    loads = np.array(rows)
    is_whole = ~np.isnan(loads[:, -1])
    shape = loads[is_whole].mean(axis=0)
    ceiling = np.maximum.accumulate(np.nanmax(loads, axis=0))
    for row in np.flatnonzero(~is_whole):
        known = int(np.isnan(loads[row]).argmax())
        last = slice(int(known * (1 - _LAST_SHARE)), known)
        theirs = shape[last].sum()
        level = loads[row, last].sum() / theirs if theirs > 0 else 1
        loads[row, known:] = np.minimum(level * shape, ceiling)[known:]
    return Curves(Points(where.deformation, loads.mean(axis=0), where.weight), loads)
