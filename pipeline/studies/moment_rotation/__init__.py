"""The moment-rotation curve of a double-angle connection of any length."""

from collections.abc import Sequence

from pipeline.studies.moment_rotation.case import COLUMNS, Case, solve
from pipeline.studies.moment_rotation.chapter import chapter, parameters_exhibit
from pipeline.studies.moment_rotation.findings import findings
from pipeline.studies.moment_rotation.tables import connections_table, points_table
from pipeline.studies.shared.study import Context, Outcome, Study


def present(cases: Sequence[Case], context: Context) -> Outcome:
    """Each connection's Richard curve, and the points that it was fitted to."""
    connections = connections_table(cases)
    return Outcome(
        tables=[connections, points_table(cases)],
        chapter=chapter(cases, connections, context.units),
        findings=findings(cases, context.units),
        problems=[problem for case in cases for problem in case.warnings],
        headline=parameters_exhibit(cases, connections),
        springs={case.name: (case.result.curve, case.max_rotation) for case in cases},
    )


STUDY = Study(COLUMNS, solve, present)
