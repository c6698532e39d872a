"""Whether a column that the groups pool, such as plate thickness, really makes no difference."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipeline.aggregate.grouping import Member
from pipeline.aggregate.levels import MOST_LABELS, Levels, number_in
from pipeline.aggregate.linear import LinearFit
from pipeline.aggregate.recommend import Group
from pipeline.aggregate.responses import is_determined, response_of
from pipeline.aggregate.significance import LEAST_CHANGE, SIGNIFICANT, holm_adjusted
from pipeline.connections import column_of, connection_of, own_keys
from pipeline.core.arrays import Floats
from pipeline.core.register_column import RegisterColumn
from pipeline.core.specimen import PARAMETERS
from pipeline.core.units import Dimension

CURVE_LOAD = "curve_load"  # the mean load on the chosen curve, over the range that the group has
# The parameters trade against each other, so two sets that differ may give the same curve. Their
# effects are given, but only a change in one of the loads says that a column matters.
LOADS = (CURVE_LOAD, "peak_load")
_TESTED = ("R0", "Kp", "N", *LOADS)
_STATIONS = (np.arange(20) + 0.5) / 20  # of the group's range


@dataclass(frozen=True)
class PoolingTest:
    """`effect` is the change over the column's range, as a share of the group's value.

    `p_value` is that of this test alone, and is None where no degrees of freedom are left. For a
    load, `p_adjusted` allows for all the tests of loads in the series. `changes_load` says
    whether any of those shows this column to matter.
    """

    column: str
    words: str
    parameter: str
    specimens: int
    groups: int
    effect: float
    p_value: float | None
    p_adjusted: float | None = None
    changes_load: bool = False

    @property
    def is_significant(self) -> bool:
        """Whether the effect is too large to be chance."""
        p = self.p_value if self.p_adjusted is None else self.p_adjusted
        return p is not None and p < SIGNIFICANT

    @property
    def matters(self) -> bool:
        """Whether the effect is real and large, and the column changes a load."""
        changes_load = self.changes_load or self.parameter in LOADS
        return changes_load and self.is_significant and abs(self.effect) > LEAST_CHANGE

    @property
    def verdict(self) -> str:
        """The same in words."""
        if self.p_value is None:
            return "too few specimens to say"
        if self.matters or not self.is_significant:
            return "matters" if self.matters else "no effect shown"
        return (
            "too slight to matter" if abs(self.effect) <= LEAST_CHANGE else "leaves the load alone"
        )


def check_pooling(groups: Sequence[Group]) -> list[PoolingTest]:
    """An F test of each pooled column, with a separate level for each group."""
    specimens = [member.result.specimen for group in groups for member in group.members]
    sizes = dict.fromkeys(
        key
        for specimen in specimens
        for key in specimen.geometry.sizes
        if key not in connection_of(specimen).derived_sizes(specimen.geometry)
    )
    lengths = [key for key in sizes if column_of(specimens, key).dimension is Dimension.LENGTH]
    # A column that an equation made would only repeat the effect of those it was made from.
    typed = [key for key in own_keys(specimens) if any(key in s.extra for s in specimens)]
    tests = []
    for key in dict.fromkeys([*lengths, *typed]):
        column, levels = column_of(specimens, key), Levels()
        mixed = [
            group
            for group in groups
            if len({levels.of(m.result.specimen, key) for m in group.members} - {None}) > 1
        ]
        tests += [test for name in _TESTED if (test := _test(mixed, column, name))]
    adjusted = holm_adjusted([test.p_value if test.parameter in LOADS else None for test in tests])
    tests = [replace(test, p_adjusted=p) for test, p in zip(tests, adjusted, strict=True)]
    mattering = {test.column for test in tests if test.matters}
    return [replace(test, changes_load=test.column in mattering) for test in tests]


def _result(member: Member, group: Group, name: str) -> float | None:
    if name == CURVE_LOAD:
        loads = member.result.models.chosen.curve.load(_STATIONS * group.extent)
        return member.scale * float(loads.mean())
    return response_of(member, name) if is_determined(member, name) else None


def _shares(group: Group, key: str, name: str) -> list[tuple[Member, float]]:
    """Each member's result over the group's, if those that have one differ in the column."""
    known = [
        (member, value)
        for member in group.members
        if member.result.specimen.value(key) is not None
        if (value := _result(member, group, name)) is not None
    ]
    levels = Levels()
    if len({levels.of(member.result.specimen, key) for member, _ in known}) < 2:
        return []
    mean = float(np.mean([value for _, value in known]))
    typical = abs(group.fit.estimates[name].value if name in PARAMETERS else mean)
    return [(member, value / typical) for member, value in known] if typical else []


def _test(groups: Sequence[Group], column: RegisterColumn, name: str) -> PoolingTest | None:
    rows = [(i, *pair) for i, g in enumerate(groups) for pair in _shares(g, column.key, name)]
    if not rows:
        return None
    from scipy.special import fdtrc

    owners, members, shares = zip(*rows, strict=True)
    factor = _factor(members, column)
    if factor is None:
        return None
    y = _within(np.array(shares)[:, None], owners)[:, 0]
    fit, count = LinearFit.of(_within(factor, owners), y), len(set(owners))
    terms, freedom = len(y) - fit.freedom, fit.freedom - count
    gain = max(float(y @ y) - fit.squared_error, 0) / terms
    ratio = gain * freedom / max(fit.squared_error, 1e-20)
    effect = fit.coefficients[0] if terms == 1 else np.ptp(np.append(fit.coefficients, 0))
    p_value = float(fdtrc(terms, freedom, ratio)) if freedom > 0 else None
    return PoolingTest(column.key, column.words, name, len(y), count, float(effect), p_value)


def _factor(members: Sequence[Member], column: RegisterColumn) -> Floats | None:
    """One term for a column of numbers, and one for each further label of any other."""
    specimens, levels = [member.result.specimen for member in members], Levels()
    numbers = [number_in(specimen, column) for specimen in specimens]
    if None not in numbers:
        values = np.array(numbers, dtype=float)
        scaled: Floats = values[:, None] / np.ptp(values)
        return scaled
    own = [levels.of(specimen, column.key) for specimen in specimens]
    labels = list(dict.fromkeys(own))
    if len(labels) > MOST_LABELS or len(labels) == len(own):
        return None
    return np.array([[level == label for label in labels[1:]] for level in own], dtype=float)


def _within(values: Floats, owners: Sequence[int]) -> Floats:
    """Each row less the mean of its group."""
    index = np.unique(owners, return_inverse=True)[1]
    sums = np.zeros((index.max() + 1, values.shape[1]))
    np.add.at(sums, index, values)
    centred: Floats = values - (sums / np.bincount(index)[:, None])[index]
    return centred
