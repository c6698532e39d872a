"""Which printed values are only bounds, or are not determined by the readings."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import fmean

from pipeline.aggregate.grouping import Member
from pipeline.core.notation import significant
from pipeline.core.tables import Column, Estimate, Row
from pipeline.core.units import Units
from pipeline.fit.stage import SpecimenFit
from pipeline.report.cells import bound_mark

STIFFNESS_RANGE = Column("stiffness range", "Possible range", "stiffness")
STIFFNESS_RANGE_NOTE = (
    "A range is given where the readings are too far apart, or too noisy, to fix the stiffness."
)

_COARSE = 1.25  # the ratio of a stiffness' two bounds, above which they are printed


def marked(estimates: Mapping[str, Estimate], curves: Sequence[SpecimenFit]) -> dict[str, Estimate]:
    """The estimates from these curves, marked as undetermined only if a better test would help.

    A better test goes farther, or has a gauge that shows the stiffness. Most other curves have a
    poorly known parameter too, as its interval shows, but nobody can act on that.
    """
    lacks_stiffness = all(own.evidence and not own.evidence.features.stiffness for own in curves)
    if lacks_stiffness or any(f.code == "undetermined" for own in curves for f in own.flags):
        return dict(estimates)
    return {name: replace(own, determined=True) for name, own in estimates.items()}


def measured_cells(curve: SpecimenFit, names: Sequence[str]) -> Row:
    """The curve's measured values of these names, with the marks of those that are bounds."""
    assert curve.evidence
    features = curve.evidence.features
    cells = {name: getattr(features, name) for name in names}
    for name in filter(features.is_lower_bound, names):
        cells |= bound_mark(name)
    return cells


def stiffness_range(members: Sequence[Member], units: Units) -> str:
    """Such as "12 to 31" or "over 12": what the readings allow for these curves' mean stiffness.

    It is empty unless the readings lie so far apart that this range is wide.
    """
    lows, highs = [], []
    for member in members:
        found = member.result.evidence.features if member.result.evidence else None
        if found and found.stiffness and found.stiffness_least:
            factor = member.scale / units.factor(member.result.kind.stiffness)
            lows.append(factor * found.stiffness_least)
            highs.append(factor * (found.stiffness_most or 0))
    if not lows:
        return ""
    if not all(highs):
        return f"over {significant(fmean(lows), 2)}"
    least, most = fmean(lows), fmean(highs)
    return f"{significant(least, 2)} to {significant(most, 2)}" if most > _COARSE * least else ""
