"""The finite element model of a bolted angle in tension, solved by CalculiX."""

from collections.abc import Sequence

from pipeline.core.problems import Problem, warning
from pipeline.mechanics.angle_model.failure import Failure
from pipeline.studies.angle_model.case import COLUMNS, Case, solve
from pipeline.studies.angle_model.chapter import chapter, strengths_exhibit
from pipeline.studies.angle_model.files import file_names, input_files
from pipeline.studies.angle_model.findings import findings
from pipeline.studies.angle_model.solver import ModelTask, Unsolved, solve_angle
from pipeline.studies.angle_model.tables import Solved, result_tables
from pipeline.studies.shared.calculix import HOW_TO_INSTALL, solver_identity
from pipeline.studies.shared.study import Context, Outcome, Study

_SECONDS = 20.0  # the rough cost of one solve


def present(cases: Sequence[Case], context: Context) -> Outcome:
    """Runs the models. Without a solver, the rules and the input files are still given."""
    solver = solver_identity()
    results: Sequence[Failure | Unsolved | None] = [None] * len(cases)
    if solver:
        tasks = [ModelTask(case.angle, context.units, solver) for case in cases]
        results = context.run(solve_angle, tasks, "Solving angles", _SECONDS)
    solved, problems = [], []
    for case, name, result in zip(cases, file_names(cases), results, strict=True):
        solved.append(Solved(case, name, result if isinstance(result, Failure) else None))
        problems += solved[-1].warnings
        if isinstance(result, Unsolved):
            entry = case.entry
            problems.append(Problem(result.cause, result.remedy, entry.location, entry.file))
    if not solver:
        cause = "CalculiX was not found, so the angles were not modelled."
        problems.append(warning(cause, HOW_TO_INSTALL, file=cases[0].entry.file))
    tables = result_tables(solved)
    return Outcome(
        tables=tables,
        chapter=chapter(solved, tables[0], context.units, has_solver=bool(solver)),
        findings=findings(solved, context.units),
        problems=problems,
        headline=strengths_exhibit(solved, tables[0]),
        files=input_files(cases, context.units),
        retry=any(isinstance(result, Unsolved) for result in results),
    )


STUDY = Study(COLUMNS, solve, present)
