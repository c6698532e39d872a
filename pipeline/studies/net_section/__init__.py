"""The net section strength of angles in tension, by published rules and against tests."""

from collections.abc import Sequence

from pipeline.studies.net_section.case import COLUMNS, Case, solve
from pipeline.studies.net_section.chapter import chapter, design_exhibit, rules_exhibit
from pipeline.studies.net_section.findings import findings
from pipeline.studies.net_section.tables import members_table, rules_table
from pipeline.studies.shared.study import Context, Outcome, Study


def present(cases: Sequence[Case], context: Context) -> Outcome:
    """The members, and each rule against those of them that were tested."""
    members, rules = members_table(cases), rules_table(cases)
    return Outcome(
        tables=[members, rules],
        chapter=chapter(cases, members, rules),
        findings=findings(cases, context.units),
        problems=[problem for case in cases for problem in case.warnings],
        headline=rules_exhibit(cases, rules) or design_exhibit(cases, members),
    )


STUDY = Study(COLUMNS, solve, present)
