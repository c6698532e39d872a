"""The spring-beam table."""

from collections.abc import Sequence
from dataclasses import asdict

from pipeline.core.tables import Column, Row, Table
from pipeline.core.units import Dimension
from pipeline.studies.shared.connection import CASE_COLUMN
from pipeline.studies.shared.study import WARNING, causes
from pipeline.studies.spring_beam.case import Case

FORCE, LENGTH = Dimension.FORCE, Dimension.LENGTH
STEP_COLUMNS = [
    CASE_COLUMN,
    Column("step", "Step", meaning="The load step, from 0 for no load."),
    Column("total_load", "Total load", FORCE, meaning="The uniform load times the span."),
    Column("tension", "Tension", FORCE, meaning="The force along the beam."),
    Column("theta", "End rotation", Dimension.ROTATION, meaning="The spring's rotation."),
    Column("M", "End moment", Dimension.MOMENT, meaning="The moment in the spring."),
    Column("M_over_M_fixed_percent", "Of fixed end (%)", meaning="That moment over QL²/8."),
    Column("spring_displacement", "Spring displacement", LENGTH, meaning="The axial spring's."),
    Column(
        "axial_displacement",
        "Axial displacement",
        LENGTH,
        meaning="The axial spring's displacement, and the beam's stretch if its area is known.",
    ),
    Column("stress", "Beam stress", Dimension.STRESS, meaning="The beam's greatest stress."),
    Column("yielded", "Beam yields", meaning="Whether that stress is above Fy."),
    WARNING,
]


def _row(case: Case, number: int) -> Row:
    step, yielded = case.steps[number], None
    if step.stress is not None:
        yielded = "yes" if step.stress > case.beam.Fy else "no"
    warning = causes(case.warnings) if step is case.steps[-1] else ""
    return {
        "case": case.name,
        "step": number,
        **asdict(step),
        "yielded": yielded,
        "warning": warning,
    }


def steps_table(cases: Sequence[Case]) -> Table:
    """A row for each step of each case."""
    rows = [_row(case, number) for case in cases for number in range(len(case.steps))]
    return Table("spring-beam", "Spring beam", STEP_COLUMNS, rows)


def full_load_table(cases: Sequence[Case]) -> Table:
    """The last step of each case, for the report."""
    return Table("", "", STEP_COLUMNS, [_row(case, len(case.steps) - 1) for case in cases])
