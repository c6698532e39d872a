"""The beam-line chapter of the report."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from pipeline.core.document import (
    Axis,
    Block,
    Chapter,
    Chart,
    Equation,
    Exhibit,
    Heading,
    Panel,
    Trace,
)
from pipeline.core.notation import listed, percent, spanning
from pipeline.core.tables import Table
from pipeline.core.units import Dimension, Units
from pipeline.mechanics.beam_line import SHORTCUT_SPANS, allowable_stress
from pipeline.studies.beam_line.case import Case
from pipeline.studies.beam_line.class_section import class_section
from pipeline.studies.beam_line.weld_section import weld_section
from pipeline.studies.beam_line.worked_case import worked_case
from pipeline.studies.shared.connection import case_columns
from pipeline.studies.shared.study import span_of, table_note

MOMENT = Dimension.MOMENT
_MOST_PANELS = 6


def moments_exhibit(cases: Sequence[Case], table: Table) -> Exhibit:
    """Each case's end rotation and end moment."""
    keys = ("V", "theta", "M", "M_over_M_fixed_percent", "e")
    shown = table.pick(
        *case_columns(table, "angle", "length", "beam"), *keys, "flexibility_ratio", "M_shortcut"
    )
    lead = "gives each case's end shear V, rotation θ, moment M and eccentricity e = M/V."
    note = table_note(
        (case.name, [*case.remarks, *(problem.cause for problem in case.curve_warnings)])
        for case in cases
    )
    if any(case.legs for case in cases):
        note = f"The arm a runs from the support to the centroid of the weld on the web. {note}"
    return Exhibit(shown, "End rotation and end moment", lead, note.strip())


def chapter(cases: Sequence[Case], table: Table, units: Units) -> Chapter:
    """The beam line, the L/d shortcut, the welds, and the first case worked by hand."""
    first = cases[0]
    interpolated = dict.fromkeys(case.angle for case in cases if case.basis == "interpolated")
    blocks: list[Block] = [
        "A loaded beam turns at its ends until the moment that it needs equals the moment that the "
        "connection gives. The first is the beam line, for a load w on a span L of stiffness EI. "
        "The second is the connection's curve.",
        Equation([r"M(\theta) = \dfrac{w L^2}{12} - \dfrac{2 E I\,\theta}{L}"]),
        Exhibit(
            _crossing(first),
            f"Connection curve and beam line for {first.name}",
            "shows where the two meet in the first case.",
        ),
        moments_exhibit(cases, table),
    ]
    if any(case.M.low for case in cases):
        blocks.append(
            "The ranges in brackets come from the edges of the band round each fitted segment "
            "curve."
        )
    if interpolated:
        blocks.append(f"These sizes were not tested, and are interpolated: {listed(interpolated)}.")
    if losses := [1 - case.M_halved / case.M.value for case in cases if case.M_halved]:
        blocks.append(
            "With the published compression spring halved, the end moments fall by "
            f"{spanning(losses, percent)}, so that rule is on the safe side for the welds."
        )
    stresses = [allowable_stress(case.beam.Fy) for case in cases]
    blocks += [
        Heading("The L/d shortcut"),
        "A simple beam that is stressed to f turns by θ = (2/3)(f/E)(L/d), where L/d is its span "
        "over its depth. Reading the connection's curve there needs no beam line. Here f is two "
        f"thirds of the yield stress: {span_of(stresses, Dimension.STRESS, units)}.",
        Exhibit(
            _shortcut_chart(cases, units),
            "End moment against L/d, by length of angle",
            "gives that moment for each size of angle.",
        ),
        *weld_section(cases, table, units),
        *class_section(cases, table),
        Heading(f"Worked case: {first.name}"),
        *worked_case(first),
    ]
    return Chapter("Beam line and welds" if any(c.welds for c in cases) else "Beam line", blocks)


def _crossing(case: Case) -> Chart:
    theta = np.linspace(0, 1.5 * case.theta_simple, 40)
    traces = [
        Trace(theta, [case.moment_at(float(t)) for t in theta], label="Connection"),
        Trace([0, case.theta_simple], [case.M_fixed, 0], label="Beam line", family=1),
        Trace([case.theta.value], [case.M.value], "filled", "Solution", 2),
    ]
    x, close = Axis("End rotation", Dimension.ROTATION), (0, 2 * case.M.value)
    whole = Panel(x, Axis("End moment", MOMENT), traces, title="Whole beam line")
    return Chart(
        [whole, Panel(x, Axis("End moment", MOMENT, close), traces, title="Near the solution")]
    )


def _shortcut_chart(cases: Sequence[Case], units: Units) -> Chart:
    families: dict[str, dict[float, Case]] = defaultdict(dict)
    has_grades = len({case.beam.Fy for case in cases}) > 1
    for case in cases:
        grade = f", Fy {units.show(case.beam.Fy, Dimension.STRESS)}" if has_grades else ""
        families[case.angle + grade].setdefault(case.length, case)
    ratios = (SHORTCUT_SPANS * np.linspace(0, 1, 25) ** 2).tolist()  # closer where the curves bend
    panels = []
    for angle, family in list(families.items())[:_MOST_PANELS]:
        traces = []
        for i, length in enumerate(sorted(family, reverse=True)):
            case = family[length]
            moments = [case.moment_at(case.shortcut_rotation(ratio)) for ratio in ratios]
            traces.append(Trace(ratios, moments, "line", units.show_size(length), i))
        panels.append(Panel(Axis("L/d"), Axis("End moment", MOMENT), traces, title=angle))
    return Chart(panels, "small" if len(panels) % 3 == 0 else "grid")
