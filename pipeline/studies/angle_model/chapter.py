"""The angle-model chapter of the report."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from pipeline.core.document import (
    Axis,
    Block,
    Bullets,
    Chapter,
    Chart,
    Exhibit,
    Heading,
    Panel,
    Trace,
)
from pipeline.core.notation import fixed, listed
from pipeline.core.tables import Table
from pipeline.core.units import Dimension, Units
from pipeline.mechanics.angle_model.failure import STRAIN_LIMIT, Failure
from pipeline.mechanics.net_section import RULES
from pipeline.studies.angle_model.case import Case
from pipeline.studies.angle_model.picture import stress_picture
from pipeline.studies.angle_model.tables import COMPARED_RULES, Solved
from pipeline.studies.shared.study import table_note

FORCE, LENGTH, STRESS = Dimension.FORCE, Dimension.LENGTH, Dimension.STRESS
OVER_TESTS = 0.93, 1.14  # the range of predicted over tested load in docs/validation.md
_NOTE_LIFT = 0.07  # of Fu, so that a level's name stands clear of its line
_METHOD = (
    "Half of one angle is modelled in CalculiX as one layer of bricks, with plasticity and large "
    "deformation, after Wu (1993). It is pulled until its load peaks, or until the steel between "
    f"the innermost hole and the toe reaches a mean true strain of {fixed(STRAIN_LIMIT, 3)}, at "
    "which mild steel begins to neck. That limit is the same for every member. It was chosen "
    f"knowing the results of five of Wu's tests. On all 24, the model gives {OVER_TESTS[0]} to "
    f"{OVER_TESTS[1]} times the tested load, and mostly too much. Its result is therefore an "
    "estimate, and not a design strength."
)
_ASSUMPTIONS = (
    "The gusset and the bolts are rigid. Each bolt holds the half of its hole that it bears on, "
    "and clamps the hole's rim. There is no slip, friction or other contact.",
    "A double angle carries twice the load of a single one, since the gusset cannot bend.",
    "The steel hardens along one power law from Fy to Fu, with no yield plateau, residual stress "
    "or damage from punching. The corners are square.",
    "The rate of loading is that of the coupons: static strengths give a static load.",
    "Bolt shear, tear-out and block shear are not checked, and no factor of safety is applied.",
)


def strengths_exhibit(solved: Sequence[Solved], strengths: Table) -> Exhibit:
    """The model beside the test and the design rules."""
    loads = ("ultimate_load", "predicted_load", "predicted_over_test", *COMPARED_RULES)
    legs = ("connected_stress_over_Fu", "outstanding_stress_over_Fy")
    note = table_note((one.case.name, _notes(one)) for one in solved)
    return Exhibit(
        strengths.pick("specimen", *loads, "failure", *legs),
        "Strength by the model, the test and the design rules",
        "sets the strengths side by side, with the mean stress in each leg at failure.",
        f"The strengths by the rules are nominal. {note}".strip(),
    )


def _notes(one: Solved) -> list[str]:
    """The row's own notes, the limits of the rules, and its warnings."""
    typed = one.case.entry.text("notes")
    own = [f"{typed.removesuffix('.')}."] if typed else []
    return [*own, *one.remarks, *(problem.cause for problem in one.warnings)]


def chapter(solved: Sequence[Solved], strengths: Table, units: Units, has_solver: bool) -> Chapter:
    """The method, the strengths, what was assumed, and two figures for each member."""
    blocks: list[Block] = [_METHOD, strengths_exhibit(solved, strengths)]
    modelled = [one for one in solved if one.failure]
    if not has_solver:
        blocks.append("CalculiX was not installed, so the model was written but not run.")
    elif missing := [one.case.name for one in solved if not one.failure]:
        blocks.append(f"The solver gave no result for {listed(missing)}.")
    blocks += [Heading("What was assumed"), Bullets([*_ASSUMPTIONS, *_assumed_inputs(solved)])]
    if modelled:
        blocks.append(Heading("The members at failure"))
    for one in modelled:
        assert one.failure
        blocks += _member_blocks(one.case, one.failure, units)
    return Chapter("Finite element model of the angles", blocks)


def _assumed_inputs(solved: Sequence[Solved]) -> list[str]:
    names: dict[str, list[str]] = defaultdict(list)
    for one in solved:
        if one.case.assumed:
            phrases = "; ".join(phrase.rstrip(".") for phrase in one.case.assumed)
            names[phrases].append(one.case.name)
    return [f"Not measured for {listed(own)}: {phrases}." for phrases, own in names.items()]


def _member_blocks(case: Case, failure: Failure, units: Units) -> list[Block]:
    load = units.show(case.member.n * failure.load[-1], FORCE)
    return [
        Exhibit(
            Chart([_curve(case, failure), _section(case, failure)]),
            f"{case.name}: load against elongation, and stress across the critical section",
            f"follows {case.name} to failure. The stress is force over the original area.",
        ),
        Exhibit(
            stress_picture(failure),
            f"{case.name} at {load}: true stress on the connection, deformed to scale",
            "shows the connection at failure, pulled to the right, with the other leg on top.",
        ),
    ]


def _curve(case: Case, failure: Failure) -> Panel:
    across = [0.0, float(failure.elongation[-1])]
    levels = {"Test": case.tested, "AISC 360": RULES["aisc_360"].strength(case.member)}
    traces = [Trace(failure.elongation, case.member.n * failure.load, "line", "Model")]
    for family, (label, load) in enumerate(levels.items(), 1):
        if load:
            traces.append(Trace(across, [load, load], "line", label, family))
    return Panel(Axis("Elongation", LENGTH), Axis("Load", FORCE), traces)


def _section(case: Case, failure: Failure) -> Panel:
    """Both legs unfolded about the heel. The connected leg's line breaks at the hole."""
    angle, connected, outstanding = case.angle, failure.connected, failure.outstanding
    across = [-angle.outstanding_leg, angle.connected_leg]
    traces = [Trace(-outstanding.position, outstanding.stress, "linked", "Other leg", 1)]
    is_at_toe = connected.position > angle.gage
    for strips, label in ((~is_at_toe, "Connected leg"), (is_at_toe, "")):
        traces.append(Trace(connected.position[strips], connected.stress[strips], "linked", label))
    levels = {"Fy": angle.steel.Fy, "Fu": angle.steel.Fu}
    traces += [Trace(across, np.full(2, stress), "guide") for stress in levels.values()]
    lift = _NOTE_LIFT * angle.steel.Fu
    notes = [(across[0], stress + lift, name) for name, stress in levels.items()]
    return Panel(Axis("From the heel", LENGTH), Axis("Stress", STRESS), traces, notes)
