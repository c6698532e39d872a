"""procedure.csv and procedure-steps.csv, whose columns are those that the procedure declares."""

from collections.abc import Sequence

from pipeline.aggregate.evaluations import EvaluatedGroup
from pipeline.aggregate.tables.columns import GROUP, UNIT_COLUMNS, plain, unit_cells
from pipeline.core.tables import Row, Table
from pipeline.core.units import Units
from pipeline.fit.stage import SpecimenFit
from pipeline.procedures.procedure import Procedure

_SPECIMEN = plain("specimen", "Specimen", "Its name, without a direction.")


def procedure_tables(
    procedure: Procedure,
    fits: Sequence[SpecimenFit],
    groups: Sequence[EvaluatedGroup],
    units: Units,
) -> list[Table]:
    """A row for each evaluated test among `fits`, as tested, and then the rows of its steps."""
    group_of = {m.result.specimen.name: group for group in groups for m in group.tests}
    left_out = {fit.specimen.name for fit in fits if not fit.counts}
    rows: list[Row] = []
    steps: list[Row] = []
    for name, fit in {fit.specimen.name: fit for fit in fits}.items():
        if evaluation := fit.evaluation:
            group, shared = group_of.get(name), {"specimen": name, **unit_cells(fit.kind, units)}
            rows.append(
                {
                    **shared,
                    "group": group.name if group else name,
                    "standard": procedure.name,
                    **evaluation.values,
                    "lower_bounds": ";".join(evaluation.bounds),
                    "counts": "no" if name in left_out else "yes",
                    "remarks": " ".join([*evaluation.sentences, *(group.remarks if group else ())]),
                }
            )
            steps += [{**shared, **step} for step in evaluation.steps]
    columns = [
        _SPECIMEN,
        GROUP,
        plain("standard", "Standard", "The standard of the [procedure] setting."),
        *(quantity.column for quantity in procedure.quantities),
        plain("lower_bounds", "Lower bounds", "The columns that are only lower bounds here."),
        plain("counts", "Counts", "Whether it counts in its group's statistics."),
        plain(
            "remarks", "Remarks", "Why a value is missing, and where the test left the standard."
        ),
        *UNIT_COLUMNS,
    ]
    step_columns = [_SPECIMEN, *procedure.steps, *UNIT_COLUMNS]
    return [
        Table("procedure", "Procedure", columns, rows),
        Table("procedure-steps", "Procedure, by step", step_columns, steps),
    ]
