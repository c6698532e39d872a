"""What the tests say of the net section, and of the rules."""

import statistics
from collections.abc import Sequence

from pipeline.core.notation import counted, fixed, listed, percent, spanning
from pipeline.core.units import Dimension, Units
from pipeline.mechanics.aisc_360 import RUPTURE, TENSILE_YIELDING
from pipeline.mechanics.net_section import RULES
from pipeline.studies.net_section.case import Case
from pipeline.studies.net_section.tables import (
    CLASSES,
    DOUBLE,
    SINGLE,
    mean_ratio,
    of_class,
    ratios,
)
from pipeline.studies.shared.study import span_of

# Wu's like members scatter by up to this share of their mean, so a smaller excess is ignored.
TEST_SCATTER = 0.03


def overstated(cases: Sequence[Case]) -> dict[str, dict[str, float]]:
    """By rule, the classes of member that it overstates on average, each with its mean ratio."""
    found = {}
    for key in RULES:
        means = {name: mean_ratio(of_class(cases, name), key) for name in CLASSES}
        if over := {name: mean for name, mean in means.items() if mean and mean > 1 + TEST_SCATTER}:
            found[key] = over
    return found


def findings(cases: Sequence[Case], units: Units) -> list[str]:
    """How much of the net section works, which rule to design with, and which to beware of."""
    tested = [case for case in cases if case.tested]
    if not tested:
        return _design_strengths(cases, units)
    return [_efficiency(tested), *_closest_rule(tested), *_unsafe_rules(tested)]


def _design_strengths(cases: Sequence[Case], units: Units) -> list[str]:
    strengths = [
        min(RUPTURE.phi * case.predicted["aisc_360"], TENSILE_YIELDING.phi * Fy * case.member.Ag)
        for case in cases
        if "aisc_360" in case.predicted and (Fy := case.member.Fy)
    ]
    if not strengths:
        return []
    loads = span_of(strengths, Dimension.FORCE, units)
    return [
        f"By AISC 360, the factored strength in tension is {loads} for "
        f"{counted(len(strengths), 'untested member')}. Bolts and block shear are not checked."
    ]


def _efficiency(tested: Sequence[Case]) -> str:
    def efficiencies(cases: Sequence[Case]) -> list[float]:
        return [case.efficiency for case in cases if case.efficiency]

    def share(value: float) -> str:
        return f"{fixed(100 * value, 0)}%"

    means = [
        f"{share(statistics.fmean(own))} for {name}"
        for name in (SINGLE, DOUBLE)
        if (own := efficiencies(of_class(tested, name)))
    ]
    average = f", on average {listed(means)}" if len(tested) > 1 else ""
    return (
        f"In {counted(len(tested), 'tension test')}, angles bolted through one leg tore at "
        f"{spanning(efficiencies(tested), share)} of their net area times Fu{average}."
    )


def _closest_rule(tested: Sequence[Case]) -> list[str]:
    def mean_square_miss(key: str) -> float:
        return statistics.fmean((ratio - 1) ** 2 for ratio in ratios(tested, key))

    unsafe = overstated(tested)
    safe = [key for key in RULES if key not in unsafe and len(ratios(tested, key)) == len(tested)]
    if not safe:
        return []
    best = min(safe, key=mean_square_miss)
    values = ratios(tested, best)
    return [
        f"The rule that suits these tests best is “{RULES[best].title}”, the closest of those that "
        f"overstate no kind of member. It predicts {fixed(statistics.fmean(values), 2)} of the "
        f"tested load on average, and at most {fixed(max(values), 2)}."
    ]


def _unsafe_rules(tested: Sequence[Case]) -> list[str]:
    """The worst excess, and that of the code in force."""
    worst = {
        key: max((mean, name) for name, mean in over.items())
        for key, over in overstated(tested).items()
    }
    if not worst:
        return []
    named = dict.fromkeys([max(worst, key=worst.__getitem__), *({"aisc_360"} & set(worst))])
    excesses = [
        f"“{RULES[key].title}” by {percent(worst[key][0] - 1)} for {worst[key][1]}" for key in named
    ]
    return [
        f"Beware: {counted(len(worst), 'rule overstates', 'rules overstate')} some kind of member "
        f"tested, such as {listed(excesses)}, on average and before any factor of safety."
    ]
