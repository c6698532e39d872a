"""A table of a few rows that sums up many groups, for the first page of a large series."""

from collections.abc import Callable, Collection, Mapping
from math import inf
from statistics import median

from pipeline.aggregate.statistics import QUANTITIES
from pipeline.core.document import Exhibit
from pipeline.core.notation import significant
from pipeline.core.tables import Column, Row, Table
from pipeline.core.units import Dimension
from pipeline.report.cells import AT_LEAST, with_unit
from pipeline.report.chapters.group_tables import group_names, scale_note
from pipeline.report.chapters.recommendation import standard_strengths
from pipeline.series.results import SeriesResults

_MEASURED = ("peak_load", "stiffness", "ultimate_deformation", "ductility")
_PICKS: dict[str, Callable[[list[float]], float]] = {
    "lowest": min,
    "median": median,
    "highest": max,
}
_COLUMNS = [
    Column("what", "Result"),
    Column("lowest", "Lowest"),
    Column("median", "Median"),
    Column("highest", "Highest"),
    Column("where", "Group with the highest"),
]


def overview_tables(results: SeriesResults) -> list[Exhibit]:
    """The range of the groups' results, if they were measured and are all of one kind."""
    groups = results.summary.groups
    if len(groups) == 1 or len({group.kind for group in groups}) > 1:
        return []
    rows, kind = [], groups[0].kind
    for name in _MEASURED:
        quantity = QUANTITIES[name]
        means = {g.name: g.statistics[name].mean for g in groups if name in g.statistics}
        bounds = {g.name for g in groups if g.name in means and g.statistics[name].is_lower_bound}
        rows += _rows(results, quantity.label, quantity.dimension_in(kind), means, bounds)
    word, strengths = standard_strengths(results)
    rows[1:1] = _rows(results, f"{word.capitalize()} strength", kind.load, strengths)
    note = scale_note(results)
    if any(len(group.members) > 1 for group in groups):
        note = f"Measured results are the means of each group's tests. {note}".strip()
    caption = f"The range of the results of the {len(groups):,} groups"
    return [Exhibit(Table("", "", _COLUMNS, rows), caption, "", note)] if rows else []


def _rows(
    results: SeriesResults,
    label: str,
    dimension: Dimension,
    by_group: Mapping[str, float],
    bounds: Collection[str] = (),
) -> list[Row]:
    """One row, or none if no group has a value. The groups in `bounds` have only a lower bound."""
    if not by_group:
        return []
    units, groups = results.units, results.summary.groups
    least = list(by_group.values())
    most = [inf if name in bounds else value for name, value in by_group.items()]
    names = dict(zip((g.name for g in groups), group_names(results).differing(groups), strict=True))
    row = {
        "what": with_unit(label, units.label(dimension)),
        "where": names[max(by_group, key=by_group.__getitem__)],
    }
    for key, pick in _PICKS.items():
        sign = AT_LEAST if pick(most) > pick(least) else ""
        row[key] = sign + significant(units.out(pick(least), dimension))
    return [row]
