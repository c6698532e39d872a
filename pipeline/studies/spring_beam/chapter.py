"""The spring-beam chapter of the report."""

from collections.abc import Sequence

from pipeline.core.document import (
    Axis,
    Block,
    Bullets,
    Chapter,
    Chart,
    Equation,
    Exhibit,
    Panel,
    Trace,
)
from pipeline.studies.shared.study import table_note
from pipeline.studies.spring_beam.case import Case
from pipeline.studies.spring_beam.tables import STEP_COLUMNS, full_load_table

_AXES = {column.key: Axis(column.label, column.dimension_in({})) for column in STEP_COLUMNS}
_PLOTS = (
    ("theta", "total_load"),
    ("M", "total_load"),
    ("theta", "M"),
    ("axial_displacement", "tension"),
)


def full_load_exhibit(cases: Sequence[Case]) -> Exhibit:
    """Each case at its last step."""
    keys = ("total_load", "tension", "theta", "M", "M_over_M_fixed_percent", "axial_displacement")
    shown = full_load_table(cases).pick("case", *keys, "stress")
    note = table_note((case.name, [problem.cause for problem in case.warnings]) for case in cases)
    lead = "gives each case at its full load."
    return Exhibit(shown, "The spring model at full load", lead, note)


def chapter(cases: Sequence[Case]) -> Chapter:
    """The method, where the springs come from, and each case's response."""
    panels = [_panel(cases, x, y) for x, y in _PLOTS]
    chart = Chart([panel for panel in panels if panel.traces])
    blocks: list[Block] = [
        "The beam is simply supported. At one end, two Richard springs stand for the connection: "
        "one in rotation and one along the beam. A uniform load Q and a tension T rise together, "
        "and the beam stays elastic. A fixed end would take QL²/8.",
        Equation(
            [
                r"E I\,v^{\prime\prime\prime\prime} - T\,v^{\prime\prime} = Q \qquad T "
                r"\rightarrow 0:\ \ \theta = \dfrac{Q L^3 / 24 - M L / 3}{E I}"
            ]
        ),
        Bullets(list(dict.fromkeys(f"{case.name}. {case.sources}" for case in cases)), small=True),
        full_load_exhibit(cases),
        Exhibit(chart, "Response of the spring model", "follows each case as its load rises."),
    ]
    if any(case.steps[0].stress is None for case in cases):
        blocks.append(
            "Where the beam's section is not given, first yield is not checked, and the axial "
            "displacement is that of the spring alone."
        )
    return Chapter("Equivalent spring model", blocks)


def _panel(cases: Sequence[Case], x: str, y: str) -> Panel:
    traces = []
    for i, case in enumerate(cases):
        across, up = ([getattr(step, key) for step in case.steps] for key in (x, y))
        if across[-1]:
            traces.append(Trace(across, up, "line", case.name, i))
    return Panel(_AXES[x], _AXES[y], traces)
