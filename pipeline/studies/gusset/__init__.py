"""Gusset plates: the hand rules against tests, and the plate model on the fitted connectors."""

from collections.abc import Sequence

from pipeline.studies.gusset.case import COLUMNS, Case, solve
from pipeline.studies.gusset.chapter import chapter, rules_exhibit
from pipeline.studies.gusset.findings import findings
from pipeline.studies.gusset.solving import solve_models
from pipeline.studies.gusset.tables import result_tables
from pipeline.studies.shared.study import Context, Outcome, Study


def present(cases: Sequence[Case], context: Context) -> Outcome:
    """Solves the plate models, and gives them beside the hand rules."""
    solved = solve_models(cases, context)
    tables = result_tables(solved)
    return Outcome(
        tables=tables,
        chapter=chapter(solved, tables[0], context.units),
        findings=findings(solved, context.units),
        problems=[problem for one in solved for problem in (*one.case.warnings, *one.problems)],
        headline=rules_exhibit(cases, tables[0]),
    )


STUDY = Study(COLUMNS, solve, present)
