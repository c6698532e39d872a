"""Specimens whose readings are at odds with those of their replicates.

Only measured values are compared, so a curve that its model follows badly is judged like any
other. Every distance is the logarithm of a ratio to the median of the other specimens.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from pipeline.aggregate.grouping import Cohort, Member
from pipeline.aggregate.statistics import is_lower_bound
from pipeline.core.arrays import SIGMA_PER_MAD, Floats, Mask, medians
from pipeline.core.notation import brief
from pipeline.measure.envelope import ELASTIC_SHARE, Envelope
from pipeline.measure.flags import Flag

OUTLIER = "outlier"  # the code of every flag given here

# Strengths scatter by 5% in steel and by 25% in timber and masonry, where one specimen in a few
# hundred is 2.5 times from its replicates. A mistake of unit or of specimen is usually more.
_NOTABLE, _GROSS = math.log(1.4), math.log(2.5)
# Replicates' deformations can differ several-fold. A wrong unit makes it 10 or 25.4.
_GROSS_DEFORMATION = math.log(8)
_DEVIATIONS = 5.0  # of the others' scatter, which a few specimens often understate
_SCATTER_OF_A_PAIR = 0.1  # assumed, since one other specimen shows none
_FEWEST_PAIRS = 6  # of replicates in the other groups, to show how the material scatters
_IN_SERIES = 4.0  # deviations of that scatter, which is better known than one group's
# No test of a series is this far from every other, unless its unit is wrong.
_OUTSIDE_SERIES = math.log(8)
_KNEES_DRAWN = 10  # how far an already-fitted curve is compared, if no specimen has readings
_CHECK = "Check its units, its file and its row in the register."
_IN_DOUBT = (
    "Check the units, the files and the register. Exclude a test that went wrong, and write no "
    "under failed for one that was stopped early."
)


@dataclass(frozen=True)
class _Distance:
    """A specimen's log ratio to the median of the others, and their own scatter."""

    log_ratio: float
    scatter: float

    def exceeds(self, limit: float) -> bool:
        return abs(self.log_ratio) > limit

    def stands_out(self, limit: float) -> bool:
        """Whether it exceeds the limit, and the others' scatter cannot explain it."""
        return self.exceeds(max(limit, _DEVIATIONS * self.scatter))

    def __str__(self) -> str:
        return f"{brief(math.exp(self.log_ratio), 2)} times that of its replicates"


@dataclass(frozen=True)
class _Distances:
    """One specimen among the others, by the three ratios of `_log_ratios`."""

    peak: _Distance
    load: _Distance
    deformation: _Distance

    @property
    def is_unsound(self) -> bool:
        return self.load.stands_out(_GROSS) or self.deformation.stands_out(_GROSS_DEFORMATION)

    def unsound_flag(self) -> Flag:
        is_load = self.load.stands_out(_GROSS)
        text = f"Its peak load is {self.peak}." if is_load else self._of_deformation
        return Flag(OUTLIER, text, _CHECK, is_unsound=True)

    def doubt(self, notable: float = _NOTABLE) -> Flag | None:
        """The flag of a specimen that counts, but that someone should look at."""
        if self.load.exceeds(_GROSS) or self.load.stands_out(notable):
            return Flag(OUTLIER, f"Its peak load is {self.peak}.", _IN_DOUBT)
        if self.deformation.exceeds(_GROSS_DEFORMATION):
            return Flag(OUTLIER, self._of_deformation, _IN_DOUBT)
        if self.peak.exceeds(_GROSS):
            text = f"Its peak load is {self.peak}, though its curve starts like theirs."
            return Flag(OUTLIER, text, _IN_DOUBT)
        return None

    @property
    def _of_deformation(self) -> str:
        return f"At the same share of the peak load, its deformation is {self.deformation}."


def flag_outliers(cohort: Cohort, series: Sequence[Cohort] = ()) -> Cohort:
    """The cohort, with a flag on each specimen that is at odds with its replicates.

    One that is grossly at odds with a majority who agree is unsound. Where there is no such
    majority, as in a pair, any of them may be the wrong one: they are flagged, and all count,
    unless the other cohorts of the `series` show which. Those also show how the material scatters.
    """
    counted = [member for member in cohort.members if member.result.counts]
    if len(counted) < 2 or cohort.pools_sizes:
        return cohort
    ratios = _log_ratios(counted)
    distances = _distances(ratios, np.ones(len(counted), dtype=bool))
    if not any(own.doubt() for own in distances.values()):
        return cohort
    others = [_sizes(c.members) for c in series if c.kind is cohort.kind and c.name != cohort.name]
    is_sound = np.array([not own.is_unsound for own in distances.values()])
    if is_sound.sum() <= len(counted) / 2:
        is_sound |= ~_are_outside_series(counted, others)
    flags = {i: distances[i].unsound_flag() for i in np.flatnonzero(~is_sound).tolist()}
    rest = _distances(ratios, is_sound) if is_sound.sum() > 1 else {}
    notable = max(_NOTABLE, _IN_SERIES * _scatter_of_replicates(others))
    doubts = {i: flag for i, own in rest.items() if (flag := own.doubt(notable))}
    if len(doubts) > 1:
        cause = f'the tests of "{cohort.name}" are at odds with each other, and all count.'
        doubts = {i: replace(f, remedy=_IN_DOUBT, shared_cause=cause) for i, f in doubts.items()}
    by_name = {counted[i].result.name: flag for i, flag in (flags | doubts).items()}
    members = (_flagged(member, by_name.get(member.result.name)) for member in cohort.members)
    return replace(cohort, members=tuple(members))


def _sizes(members: Sequence[Member]) -> Floats:
    """The logarithms of the peak load and of its deformation: a row for each test that counts."""
    peaks = [
        (evidence.envelope.peak_load * member.scale, evidence.envelope.deformation_at_peak)
        for member in members
        if member.result.counts and (evidence := member.result.evidence)
    ]
    return _log(np.reshape(peaks, (-1, 2)))


def _are_outside_series(members: Sequence[Member], others: Sequence[Floats]) -> Mask:
    """Which members lie far outside all the `_sizes` of the other groups, if some do not."""
    own, theirs = _sizes(members), np.vstack([np.empty((0, 2)), *others])
    if len(own) < len(members) or not len(theirs):
        return np.zeros(len(members), dtype=bool)
    outside = np.maximum(own - theirs.max(axis=0), theirs.min(axis=0) - own).max(axis=1)
    is_outside: Mask = (outside > _OUTSIDE_SERIES) & (outside.min() < _GROSS)
    return is_outside


def _scatter_of_replicates(others: Sequence[Floats]) -> float:
    """The deviation of the logarithm of the peak within these groups, or 0 if they are too few."""
    gaps = [abs(a - b) for sizes in others for a, b in combinations(sizes[:, 0].tolist(), 2)]
    if len(gaps) < _FEWEST_PAIRS:
        return 0.0
    return SIGMA_PER_MAD * float(np.median(gaps)) / math.sqrt(2)


def _flagged(member: Member, flag: Flag | None) -> Member:
    result = member.result
    return replace(member, result=replace(result, flags=(*result.flags, flag))) if flag else member


def _distances(ratios: Floats, among: Mask) -> dict[int, _Distances]:
    """By position, how each of the chosen specimens stands to the other chosen ones."""
    chosen = np.flatnonzero(among)
    count = len(chosen)
    to_others = ratios[:, chosen[:, None], chosen][:, ~np.eye(count, dtype=bool)]
    to_others = to_others.reshape(len(ratios), count, count - 1)
    median = medians(to_others)
    scatter = SIGMA_PER_MAD * medians(np.abs(to_others - median[..., None]))
    if count == 2:
        scatter[:] = _SCATTER_OF_A_PAIR
    return {
        i: _Distances(*map(_Distance, own_median, own_scatter))
        for i, own_median, own_scatter in zip(
            chosen.tolist(), median.T.tolist(), scatter.T.tolist(), strict=True
        )
    }


def _curves(members: Sequence[Member]) -> list[Envelope]:
    """Each specimen's scaled loading curve. An already-fitted one is drawn from its parameters."""
    ends = [evidence.window[1] for member in members if (evidence := member.result.evidence)]
    knees = [member.result.fit.curve.knee for member in members]
    d = np.linspace(0, np.median(ends) if ends else _KNEES_DRAWN * np.median(knees), 200)
    return [
        evidence.envelope.scaled(member.scale)
        if (evidence := member.result.evidence)
        else Envelope(d, member.fit.curve.load(d))
        for member in members
    ]


def _log_ratios(members: Sequence[Member]) -> Floats:
    """Three square tables of the logarithm of specimen i over specimen j.

    The first is of the peak loads. The second is of those, or of the largest loads up to the
    deformation that both reached, whichever differ less: a test that ends early is no weaker. The
    third is of the deformations at 40% of the peak, at the peak or at the end, whichever differ
    least: a wrong unit shows in all three.
    """
    curves = _curves(members)
    ends = np.array([curve.deformation[-1] for curve in curves])
    so_far = np.array(
        [np.interp(ends, curve.deformation, np.maximum.accumulate(curve.load)) for curve in curves]
    )
    by_load = _log(so_far) - _log(so_far.T)
    by_peak = _differences([curve.peak_load for curve in curves])
    # A test that was stopped early says nothing by its lower peak.
    is_bound = np.array([is_lower_bound(member) for member in members])
    is_uninformative = (is_bound[:, None] & (by_peak < 0)) | (is_bound & (by_peak > 0))
    by_peak = np.where(is_uninformative, _nearer_zero(by_peak, by_load), by_peak)
    elastic = _differences([curve.deformation_at(ELASTIC_SHARE) for curve in curves])
    at_peak = _differences([curve.deformation_at_peak for curve in curves])
    by_travel = _nearer_zero(_nearer_zero(elastic, at_peak), _differences(ends.tolist()))
    return np.array([by_peak, _nearer_zero(by_peak, by_load), by_travel])


def _log(values: Floats) -> Floats:
    return np.log(np.maximum(values, 1e-12))


def _differences(values: Sequence[float]) -> Floats:
    logs = _log(np.array(values))
    return logs[:, None] - logs


def _nearer_zero(first: Floats, second: Floats) -> Floats:
    """Of two log ratios the one nearer to zero, or zero if they disagree in sign."""
    return np.clip(first, np.minimum(second, 0), np.maximum(second, 0))
