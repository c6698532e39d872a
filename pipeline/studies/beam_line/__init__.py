"""The moment that a double-angle connection attracts on a loaded beam, and its welds."""

from collections.abc import Sequence

from pipeline.studies.beam_line.case import COLUMNS, Case, solve
from pipeline.studies.beam_line.chapter import chapter, moments_exhibit
from pipeline.studies.beam_line.findings import findings
from pipeline.studies.beam_line.tables import results_table
from pipeline.studies.shared.study import Context, Outcome, Study


def present(cases: Sequence[Case], context: Context) -> Outcome:
    """Each beam's end moment, and the strength of its welds."""
    table = results_table(cases, context.units)
    return Outcome(
        tables=[table],
        chapter=chapter(cases, table, context.units),
        findings=findings(cases, context.units),
        problems=[problem for case in cases for problem in case.warnings],
        headline=moments_exhibit(cases, table),
    )


STUDY = Study(COLUMNS, solve, present)
