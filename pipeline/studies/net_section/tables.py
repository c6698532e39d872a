"""The net-section tables: the members, and each rule against the tests."""

import statistics
from collections.abc import Callable, Sequence

from pipeline.core.tables import Column, Row, Table, Value
from pipeline.core.units import Dimension
from pipeline.mechanics.aisc_360 import RUPTURE, TENSILE_YIELDING
from pipeline.mechanics.net_section import LONG_CONNECTION, RULES, WU_FACTOR, Member
from pipeline.studies.net_section.case import Case
from pipeline.studies.shared.study import REMARKS

AREA, FORCE, LENGTH = Dimension.AREA, Dimension.FORCE, Dimension.LENGTH
SINGLE, DOUBLE = "single angles", "double angles"
_UNEQUAL_LEGS = 0.9  # measured legs of an equal angle differ by less
CLASSES: dict[str, Callable[[Member], bool]] = {
    SINGLE: lambda m: m.n == 1,
    DOUBLE: lambda m: m.n > 1,
    "lines of fewer than four bolts": lambda m: m.b is not None and m.b < LONG_CONNECTION,
    "angles bolted by the short leg": lambda m: m.c < _UNEQUAL_LEGS * m.o,
}
DESIGN_STRENGTHS = {  # key: label, the rule, and the factor on it
    "aisc_360_lrfd": ("AISC 360, factored", "aisc_360", RUPTURE.phi),
    "aisc_360_asd": ("AISC 360, allowable", "aisc_360", 1 / RUPTURE.omega),
    "wu_6_3_factored": ("Wu Eq. 6.3, factored", "wu_6_3", WU_FACTOR),
    "wu_6_6_factored": ("Wu Eq. 6.6, factored", "wu_6_6", WU_FACTOR),
}
_MEMBERS = [
    Column("specimen", "Specimen", meaning="The member's name."),
    Column("angles", "Angles", meaning="The number of angles in the member."),
    Column("thickness", "Thickness", LENGTH, "exact", meaning="The angles' thickness."),
    Column("connected_leg", "Connected leg", LENGTH, "exact", meaning="The bolted leg's width."),
    Column("outstanding_leg", "Other leg", LENGTH, "exact", meaning="The other leg's width."),
    Column("bolts_per_line", "Bolts", meaning="The bolts in one line along the member."),
    Column("gross_area", "Gross area", AREA, meaning="The area of all angles, corners square."),
    Column("net_area", "Net area", AREA, meaning="The least area through any chain of holes."),
    Column("ultimate_load", "Tested load", FORCE, meaning="The load at which the test failed."),
    Column("efficiency", "Efficiency (%)", meaning="The tested load over net area times Fu."),
    *(
        Column(key, f"{rule.title}, nominal", FORCE, meaning=f"{rule.formula}.")
        for key, rule in RULES.items()
    ),
    *(
        Column(key, label, FORCE, meaning=f"Strength in rupture: {label}.")
        for key, (label, _, _) in DESIGN_STRENGTHS.items()
    ),
    Column("gross_yield_lrfd", "Gross yield, factored", FORCE, meaning="0.90 Fy times gross area."),
    Column("skipped", "Skipped", meaning="The rules that could not be used, and why."),
    Column(
        "gross_yield_asd", "Gross yield, allowable", FORCE, meaning="Fy times gross area / 1.67."
    ),
    REMARKS,
]
_RULES = [
    Column("rule", "Rule", meaning="The rule's name."),
    Column("column", "Column", meaning="Its column in net-section.csv."),
    Column("specimens", "Tests", meaning="The number of tests that it could be used on."),
    Column("mean", "Mean", meaning="The mean of predicted over tested load."),
    Column("std", "Std. deviation", meaning="The sample standard deviation of that ratio."),
    Column("largest", "Largest", meaning="The largest ratio."),
    Column("unsafe", "Tests above 1", meaning="The number of tests that failed below the rule."),
    Column("mean_single", "Mean, single", meaning="The mean ratio for single angles."),
    Column("mean_double", "Mean, double", meaning="The mean ratio for double angles."),
]


def ratios(cases: Sequence[Case], key: str) -> list[float]:
    """Predicted over tested load by one rule, for each case that has both."""
    return [c.predicted[key] / c.tested for c in cases if c.tested and key in c.predicted]


def of_class(cases: Sequence[Case], name: str) -> list[Case]:
    """The cases in one of CLASSES."""
    return [case for case in cases if CLASSES[name](case.member)]


def mean_ratio(cases: Sequence[Case], key: str) -> float | None:
    """The mean of `ratios`, or None if there is none."""
    values = ratios(cases, key)
    return statistics.fmean(values) if values else None


def _member_row(case: Case) -> Row:
    m = case.member
    row: dict[str, Value] = {
        "specimen": case.name,
        "angles": m.n,
        "thickness": m.t,
        "connected_leg": m.c,
        "outstanding_leg": m.o,
        "bolts_per_line": m.b,
        "gross_area": m.Ag,
        "net_area": m.An,
        "ultimate_load": case.tested,
        "efficiency": 100 * case.efficiency if case.efficiency else None,
        **case.predicted,
        "gross_yield_lrfd": m.Fy and TENSILE_YIELDING.phi * m.Fy * m.Ag,
        "gross_yield_asd": m.Fy and m.Fy * m.Ag / TENSILE_YIELDING.omega,
        "skipped": "; ".join(f"{key}: {reason}" for key, reason in case.skipped.items()),
        "remarks": " ".join(case.remarks),
    }
    for key, (_, rule, factor) in DESIGN_STRENGTHS.items():
        if rule in case.predicted:
            row[key] = factor * case.predicted[rule]
    return row


def _rule_row(cases: Sequence[Case], key: str) -> Row:
    values = ratios(cases, key)
    return {
        "rule": RULES[key].title,
        "column": key,
        "specimens": len(values),
        "mean": statistics.fmean(values),
        "std": statistics.stdev(values) if len(values) > 1 else None,
        "largest": max(values),
        "unsafe": sum(ratio > 1 for ratio in values),
        "mean_single": mean_ratio(of_class(cases, SINGLE), key),
        "mean_double": mean_ratio(of_class(cases, DOUBLE), key),
    }


def members_table(cases: Sequence[Case]) -> Table:
    """A row for each member."""
    return Table("net-section", "Net section", _MEMBERS, [_member_row(case) for case in cases])


def rules_table(cases: Sequence[Case]) -> Table:
    """A row for each rule that could be held against a test."""
    rows = [_rule_row(cases, key) for key in RULES if ratios(cases, key)]
    return Table("net-section-rules", "Net section rules", _RULES, rows)
