"""statistics.csv: one row for each group and measured quantity."""

from pipeline.aggregate.evaluations import EvaluatedGroup
from pipeline.aggregate.recommend import Group
from pipeline.aggregate.statistics import QUANTITIES, is_lower_bound
from pipeline.aggregate.summary import Summary
from pipeline.core.quantities import Quantity
from pipeline.core.tables import Column, Row, Table
from pipeline.core.units import Units

_COLUMNS = [
    Column("group", "Group", meaning="The group of like specimens."),
    Column("quantity", "Quantity", meaning="A column of parameters.csv or of procedure.csv."),
    Column("specimens", "Tests", meaning="How many specimens have a value that counts."),
    Column("mean", "Mean", meaning="Their mean, scaled as the group's curve is."),
    Column("std", "Standard deviation", meaning="Their sample standard deviation."),
    Column("cov", "CoV", meaning="The standard deviation over the mean, as a ratio."),
    Column("min", "Least", meaning="The least of the values."),
    Column("max", "Greatest", meaning="The greatest of the values."),
    Column("low", "Mean, from", meaning="The lower end of the 95% interval of the mean."),
    Column("high", "Mean, to", meaning="The upper end of the 95% interval of the mean."),
    Column("unit", "Unit", meaning="The unit of this row's values."),
    Column(
        "not_failed",
        "Did not fail",
        meaning="How many specimens are left out of this row because they did not fail.",
    ),
    Column(
        "lower_bound",
        "Lower bound",
        meaning="Whether the mean is only a lower bound, since the load of a test never fell.",
    ),
]
_WITH_UNIT = ("mean", "std", "min", "max", "low", "high")


def statistics_table(summary: Summary, units: Units) -> Table:
    """The measured values, and then the procedure's."""
    rows: list[Row] = []
    for group in summary.groups:
        unfailed = sum(is_lower_bound(member) for member in group.members)
        for quantity in QUANTITIES.values():
            rows += _rows(group, quantity, unfailed if quantity.needs_failure else 0, units)
    chosen = summary.options.procedure
    for evaluated in summary.evaluated:
        for quantity in chosen.procedure.quantities if chosen else ():
            rows += _rows(evaluated, quantity, 0, units)
    return Table("statistics", "Statistics", _COLUMNS, rows)


def _rows(
    group: Group | EvaluatedGroup, quantity: Quantity, not_failed: int, units: Units
) -> list[Row]:
    """One row, if the group has the quantity. It has its own unit, so it is converted here."""
    statistic, dimension = group.statistics.get(quantity.key), quantity.dimension_in(group.kind)
    if statistic is None:
        return []
    values = {key: getattr(statistic, key) for key in _WITH_UNIT}
    row = {
        "group": group.name,
        "quantity": quantity.key,
        "specimens": statistic.specimens,
        **{key: value and units.out(value, dimension) for key, value in values.items()},
        "cov": statistic.cov,
        "unit": units.label(dimension),
        "lower_bound": "yes" if statistic.is_lower_bound else "no",
        "not_failed": not_failed,
    }
    return [row]
