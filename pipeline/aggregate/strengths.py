"""Each group's design strength and failure modes, and each equation against the tests."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pipeline.aggregate.design_values import DesignBasis
from pipeline.aggregate.design_values.standard import Resistance, Sample
from pipeline.aggregate.grouping import Member, pooled_sizes
from pipeline.aggregate.recommend import Group
from pipeline.aggregate.statistics import tested_value
from pipeline.connections.equations import UserEquation, work_out
from pipeline.core.notation import counted, listed, percent
from pipeline.core.quantities import Quantity
from pipeline.core.units import Dimension, Kind, Units
from pipeline.fit.stage import SpecimenFit

_NOT_FAILED = "did not fail"
# A group that scatters by more has a fault or hides a variable: sound replicates of timber joints,
# which vary the most, stay under it.
_WIDE_SCATTER = 0.25
_ABSURD = 20  # an equation that misses by this factor has a number in a hidden unit


@dataclass(frozen=True)
class DesignValue:
    """A group's strengths, scaled to its segment, and what the standard makes of them.

    The strengths are the loads of this `kind` of curve.
    """

    group: Group
    peaks: Sample
    resistance: Resistance
    remarks: tuple[str, ...]
    kind: Kind


@dataclass(frozen=True)
class Comparison:
    """An equation against the specimens that count, as they were tested.

    `resistance` holds factors on the equation's result. `lacking` gives, for each specimen for
    which the equation has no value, the reason. `outside` names those beyond the equation's limits.
    """

    equation: UserEquation
    quantity: Quantity
    kind: Kind
    results: tuple[SpecimenFit, ...]
    tested: tuple[float, ...]
    predicted: tuple[float, ...]
    lacking: Mapping[str, tuple[str, ...]]
    resistance: Resistance | None
    outside: tuple[str, ...] = ()

    @property
    def ratios(self) -> Sample:
        """Tested over predicted."""
        pairs = zip(self.tested, self.predicted, strict=True)
        return Sample([tested / predicted for tested, predicted in pairs], self.predicted)

    @property
    def is_usable(self) -> bool:
        """Whether there is a test to compare with, and the equation is of the tests' size."""
        return bool(self.results) and abs(self.ratios.log_mean) < math.log(_ABSURD)


def failure_modes(group: Group) -> dict[str, int]:
    """How many of a group's specimens failed in each way that is stated, the commonest first."""
    spellings: dict[str, str] = {}
    counts: Counter[str] = Counter()
    for member in group.members:
        overrides = member.result.specimen.overrides
        if mode := " ".join(overrides.failure_mode.split()) if overrides.failed else _NOT_FAILED:
            counts[spellings.setdefault(mode.casefold(), mode)] += 1
    return dict(counts.most_common())


def mixes_modes(group: Group) -> bool:
    """Whether a group's specimens failed in more than one way."""
    return len(failure_modes(group).keys() - {_NOT_FAILED}) > 1


def scatters_widely(peaks: Sample) -> bool:
    """Whether peaks differ too much to be those of sound replicates."""
    return peaks.n > 1 and peaks.cov > _WIDE_SCATTER


def design_value(
    group: Group, basis: DesignBasis, strength: Quantity, left_out: Sequence[Member] = ()
) -> DesignValue:
    """The design value of a group, from each `strength` that is more than a lower bound.

    `left_out` are the specimens like them that do not count. Leaving out a weak test raises the
    value, so each is remarked on.
    """
    peaks = [peak for member in group.members if (peak := tested_value(member, strength))]
    resistance = basis.resistance(peaks)
    if pooled := pooled_sizes(group.members):
        words = listed(key.replace("_", " ") for key in pooled)
        resistance = Resistance(remark=f"Its specimens differ in {words}, so are no replicates.")
    remarks = resistance.remarks
    lacking = [m.result for m in group.members if not tested_value(m, strength)]
    if unfailed := sum(not result.specimen.overrides.failed for result in lacking):
        remarks.append(f"Left out: {counted(unfailed, 'test')} that did not fail.")
    if unknown := sum(bool(r.evidence) and r.specimen.overrides.failed for r in lacking):
        remarks.append(f"Left out: {counted(unknown, 'test')} with no known {strength.words}.")
    if unread := sum(member.result.evidence is None for member in group.members):
        remarks.append(f"Left out: {counted(unread, 'specimen')} with no readings.")
    for member in left_out:
        peak = tested_value(member, strength)
        share = f", at {percent(peak / Sample(peaks).mean)} of the mean" if peak and peaks else ""
        why = "excluded" if member.result.specimen.exclude else "flagged as unsound"
        remarks.append(f"Left out: {member.result.specimen.name}{share}, which is {why}.")
    if mixes_modes(group):
        counts = failure_modes(group).items()
        modes = listed(f"{mode} ({count})" for mode, count in counts if mode != _NOT_FAILED)
        remarks.append(f"It mixes failure modes: {modes}.")
    if scatters_widely(Sample(peaks)):
        remarks.append("Its peaks scatter more than replicates do: look for a faulty test.")
    if strength.key == "peak_load":
        remarks += _beyond_slip_limit(group, basis.standard.slip_limit)
    kind = Kind.STRESS if strength.dimension is Dimension.STRESS else group.kind
    return DesignValue(group, Sample(peaks), resistance, tuple(remarks), kind)


def _beyond_slip_limit(group: Group, limit: float | None) -> list[str]:
    """A remark if any peak lies beyond the slip at which a joint's test should have stopped."""
    slips = group.statistics.get("deformation_at_peak")
    if not (limit and slips and group.kind is Kind.FORCE and slips.max > limit):
        return []
    return [
        f"It takes peaks beyond {Units.SI.show(limit, Dimension.LENGTH, 2)} of slip. For a "
        'joint those overstate the strength, and the procedure "EN 26891" leaves them out.'
    ]


def compare(
    equation: UserEquation,
    quantity: Quantity,
    fits: Sequence[SpecimenFit],
    basis: DesignBasis | None,
) -> Comparison:
    """Tested over predicted, for an equation that gives a measured value.

    A cyclic test is one specimen, and so is represented by its weaker direction.
    """
    pairs: dict[str, tuple[SpecimenFit, float, float]] = {}
    lacking, outside = {}, {}
    for fit in fits:
        tested, name = tested_value(Member(fit, 1.0), quantity), fit.specimen.name
        if not (fit.counts and tested):
            continue
        worked = work_out(equation, fit.specimen).as_size_of(quantity.dimension_in(fit.kind))
        if not worked.applies:
            outside[name] = fit
        elif worked.value is None:
            lacking[name] = worked.missing
        elif name not in pairs or tested < pairs[name][1]:
            pairs[name] = fit, tested, worked.value
    results, tests, predictions = zip(*pairs.values(), strict=True) if pairs else ((), (), ())
    ratios = [tested / predicted for _, tested, predicted in pairs.values()]
    is_strength = quantity.dimension == "load"
    resistance = basis.resistance(ratios, predictions) if basis and is_strength else None
    kind = results[0].kind if results else Kind.FORCE
    return Comparison(
        equation, quantity, kind, results, tests, predictions, lacking, resistance, tuple(outside)
    )
