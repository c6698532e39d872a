"""What the tests say of the hand rules, and what the plate model shows."""

import math
from collections.abc import Sequence

from pipeline.core.notation import counted, listed, percent, spanning
from pipeline.core.units import Dimension, Units
from pipeline.studies.gusset.case import Case
from pipeline.studies.gusset.measures import measures
from pipeline.studies.gusset.solving import Solved, shortfall
from pipeline.studies.shared.study import span_of

FORCE = Dimension.FORCE
_NEAR_INNER_ROW = 1.5  # in pitches: a bolt's force is spread over one
_MOST_SHORTFALLS = 2  # on the first page. The chapter has them all
_RULES = {
    "whitmore": "yielding of the Whitmore section",
    "whitmore_rupture": "its rupture",
    "block_shear_gross": "block shear on the gross section",
    "block_shear_aisc": "block shear to AISC 360",
}


def findings(solved: Sequence[Solved], units: Units) -> list[str]:
    """The tests, the rules against them, any load that a model cannot carry, and its stresses."""
    cases = [one.case for one in solved]
    found = [*_tests(cases, units), *_against_failures(cases), *_untested(cases, units)]
    short = [
        shortfall(one.case, one.result, units)
        for one in solved
        if one.result and not one.result.carried
    ]
    found += [*short[:_MOST_SHORTFALLS], *_model_findings(solved, units), *beam_finding(solved)]
    return found


def _tests(cases: Sequence[Case], units: Units) -> list[str]:
    tested = [case for case in cases if case.tested]
    if not tested:
        return []
    thickness = spanning([case.splice.t for case in tested], units.show_size)
    text = f"The tests are of {counted(len(tested), 'gusset plate')}, {thickness} thick."
    if failures := [case.tested for case in tested if case.tested and case.failed]:
        text += f" Of these, {len(failures)} failed, at {span_of(failures, FORCE, units)}."
    if bounds := [case.tested for case in tested if case.tested and not case.failed]:
        text += (
            f" {'The rest' if failures else 'They'} reached {span_of(bounds, FORCE, units)} "
            "without failing, which is only a lower bound on strength."
        )
    return [text]


def _against_failures(cases: Sequence[Case]) -> list[str]:
    failed = [(case.strengths, case.tested) for case in cases if case.tested and case.failed]
    ranges = []
    for key, words in _RULES.items():
        if ratios := [strengths[key] / tested for strengths, tested in failed if key in strengths]:
            ranges.append(f"{spanning(ratios, percent)} by {words}")
    text = f"As a share of the tested failure load, the hand rules give {listed(ranges)}."
    return [text] if failed else []


def _untested(cases: Sequence[Case], units: Units) -> list[str]:
    governing = [case.governing for case in cases if not case.tested and case.governing]
    if not governing:
        return []
    loads = span_of([strength.factored for strength in governing], FORCE, units)
    names = listed(dict.fromkeys(strength.name for strength in governing), "or")
    return [
        f"For {counted(len(governing), 'untested plate')}, the design strength by AISC 360 is "
        f"{loads}, governed by {names}. Bolts, welds and buckling are not checked."
    ]


def beam_finding(solved: Sequence[Solved]) -> list[str]:
    """What the beam's flexibility does to the greatest force along the weld."""
    ratios = [pair[1].peak / pair[0].peak for one in solved if (pair := one.weld_forces)]
    if not ratios:
        return []
    return [
        "With the beam free to bend and turn, the greatest force along the weld is "
        f"{spanning(ratios, percent)} of that on a rigid beam."
    ]


def _model_findings(solved: Sequence[Solved], units: Units) -> list[str]:
    """Where the stress peaks, how the bolts share the load, and what the edges carry."""
    models = [(one.case.brace, one.result) for one in solved if one.result and one.case.brace]
    if not models:
        return []
    found = [measures(brace, result) for brace, result in models]
    at_end = sum(
        m["peak_from_inner_row"] <= _NEAR_INNER_ROW * b.splice.pitch
        for m, (b, _) in zip(found, models, strict=True)
    )
    stress = span_of([result.peak_stress for _, result in models], Dimension.STRESS, units)
    middle = spanning([m["middle_over_end_bolts"] for m in found], percent)
    has_middle = all(brace.splice.rows > 2 for brace, _ in models)
    deviation = math.ceil(max(m["edge_deviation"] for m in found))
    shares = [
        f"{spanning(values, percent)} of the force on the {words}"
        for key, words in (("weld_normal_share", "weld"), ("angle_normal_share", "angles"))
        if (values := [m[key] for m in found if key in m])
    ]
    return [
        f"In the plate model the peak effective stress is {stress}. In {at_end} of "
        f"{counted(len(models), 'plate')} it lies at the inner end of the bolt pattern.",
        *([f"A middle bolt carries {middle} of the load on an end bolt."] if has_middle else []),
        f"Design the edges for normal force too: it is {listed(shares)}. Each edge's "
        f"resultant lies within {deviation}° of the line of the brace.",
    ]
