"""statistics.csv: one row for each group and measured quantity."""

from collections.abc import Sequence

from pipeline.aggregate.recommend import Group
from pipeline.aggregate.statistics import QUANTITIES, is_lower_bound
from pipeline.core.tables import Column, Row, Table
from pipeline.core.units import Units

_COLUMNS = [
    Column("group", "Group", meaning="The group of like specimens."),
    Column("quantity", "Quantity", meaning="The column of parameters.csv that is summed up."),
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


def statistics_table(groups: Sequence[Group], units: Units) -> Table:
    """Each row has its own unit, so its values are converted here."""
    rows: list[Row] = []
    for group in groups:
        not_failed = sum(is_lower_bound(member) for member in group.members)
        for name, statistic in group.statistics.items():
            quantity = QUANTITIES[name]
            dimension = quantity.dimension_in(group.kind)
            values = {key: getattr(statistic, key) for key in _WITH_UNIT}
            factor = units.factor(dimension)
            rows.append(
                {
                    "group": group.name,
                    "quantity": name,
                    "specimens": statistic.specimens,
                    **{key: value and value / factor for key, value in values.items()},
                    "cov": statistic.cov,
                    "unit": units.label(dimension),
                    "lower_bound": "yes" if statistic.is_lower_bound else "no",
                    "not_failed": not_failed if quantity.needs_failure else 0,
                }
            )
    return Table("statistics", "Statistics", _COLUMNS, rows)
