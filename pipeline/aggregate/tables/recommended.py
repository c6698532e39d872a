"""recommended.csv: one row for each group."""

from collections.abc import Sequence

from pipeline.aggregate.recommend import Group
from pipeline.aggregate.tables.columns import GEOMETRY_COLUMNS, UNIT_COLUMNS, unit_cells
from pipeline.aggregate.tables.register import with_groups
from pipeline.core.tables import Column, Row, Table, parameter_columns
from pipeline.core.units import Units

_COLUMNS = [
    Column("group", "Group", meaning="The group of like specimens."),
    *GEOMETRY_COLUMNS,
    Column("specimens", "Tests", meaning="How many specimens count."),
    *parameter_columns(),
    Column("method", "Method", meaning="How the Richard curve was found."),
    Column("interval", "Interval", meaning="What the intervals cover."),
    Column(
        "rmse",
        "RMS error",
        "load",
        meaning="The RMS distance of the specimens from the curve, their scatter included.",
    ),
    Column(
        "tested_to",
        "Tested to",
        "deformation",
        meaning="Where the curve ends: the deformation that half of the specimens reached.",
    ),
    *UNIT_COLUMNS,
    Column("members", "Specimens", meaning="The specimens that count."),
    Column("undetermined", "Not determined", meaning="The parameters that the tests leave open."),
    Column(
        "misfit_percent",
        "Misfit, %",
        meaning="The Richard curve's RMS miss of the specimens' mean, in percent of the peak load.",
    ),
    Column("model", "Model", meaning="The recommended model, whose parameters are in models.csv."),
    Column("better_model", "Better model", meaning="A model that fits clearly better, if any."),
    Column("remarks", "Remarks", meaning="What a user of the curve should know."),
    Column("tests", "Tests behind them", meaning="An already-fitted row may stand for several."),
]


def recommended_table(groups: Sequence[Group], units: Units) -> Table:
    """Each group's Richard curve, whichever model is chosen."""
    rows = [_row(group, units) for group in groups]
    return with_groups(Table("recommended", "Recommended", _COLUMNS, rows), groups, units)


def _row(group: Group, units: Units) -> Row:
    estimates = group.fit.estimates
    return {
        "group": group.name,
        "specimens": len(group.members),
        **estimates,
        "method": group.method,
        "interval": group.interval_basis,
        "rmse": group.rmse,
        "tested_to": group.tested_to,
        **unit_cells(group.kind, units),
        "members": "; ".join(member.result.name for member in group.members),
        "undetermined": ";".join(name for name, e in estimates.items() if not e.determined),
        "misfit_percent": None if group.misfit is None else 100 * group.misfit,
        "model": group.chosen.model,
        "better_model": group.better_model or "",
        "remarks": " ".join(group.remarks),
        "tests": group.tests,
    }
