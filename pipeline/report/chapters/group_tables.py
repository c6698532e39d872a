"""Tables of one row for each group, whose first columns are the sizes that tell groups apart."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from pipeline.aggregate.recommend import Group
from pipeline.aggregate.samples import undirected_name
from pipeline.aggregate.tables.register import size_keys
from pipeline.connections import STANDARD_COLUMNS, column_of, connection_of
from pipeline.core.notation import fixed
from pipeline.core.tables import Column, Row, Table
from pipeline.core.units import Kind, Units
from pipeline.fit.stage import SpecimenFit
from pipeline.report.cells import EMPTY, Cell, grid
from pipeline.report.chapters.once import once_per_series
from pipeline.series.results import SeriesResults

TOLD_IN_WORDS = ("connection", "loading", "length", "angles")  # by the findings or a table's note
_MOST_SIZES = 5  # columns. More would crowd out the results, and the group's name stands instead
_MOST_IN_FULL = 40  # groups. With more, each table of them takes most of a page


def is_large(results: SeriesResults) -> bool:
    """Whether the series has so many groups that its lesser tables are only attached."""
    return len(results.summary.groups) > _MOST_IN_FULL


def curves_of(group: Group) -> list[SpecimenFit]:
    """The results of the group's specimens."""
    return [member.result for member in group.members]


def direction_of(group: Group) -> str:
    """The direction of the group's cyclic tests, or nothing."""
    return group.members[0].result.direction


@once_per_series
def group_labels(results: SeriesResults) -> Table:
    """The columns that name the groups, with a row for each in their order."""
    table, groups = results.table("recommended"), results.summary.groups
    assert table
    if len(groups) == 1 and (lone := _sizes_of(groups[0], results.units)).columns:
        return lone
    rows = [
        {**row, "group": undirected_name(group), "direction": direction_of(group)}
        for row, group in zip(table.rows, groups, strict=True)
    ]
    specimens = [member.result.specimen for group in groups for member in group.members]
    grouped_by = {column for group in groups for column in group.columns}
    sizes = size_keys(table, specimens, results.units)
    keys = [
        "connection",
        "loading",
        *(k for k in sizes if k in grouped_by or k not in STANDARD_COLUMNS),
    ]
    keys = [key for key in (*keys, "direction") if len({row.get(key) or None for row in rows}) > 1]
    is_named = len({tuple(row.get(key) for key in keys) for row in rows}) == len(rows)
    if not keys or not is_named or len(keys) > _MOST_SIZES + ("direction" in keys):
        keys = ["group", "direction"]
    return Table("", "", [*table.columns, Column("direction", "Direction")], rows).pick(*keys)


def _sizes_of(group: Group, units: Units) -> Table:
    """The sizes that make a lone group, though no other group differs in them."""
    specimens = [member.result.specimen for member in group.members]
    sizes = {
        column_of(specimens, key): value
        for key in group.columns
        if key not in TOLD_IN_WORDS and (value := group.value(key)) is not None
    }
    shown = list(sizes)[:_MOST_SIZES]
    row = {column.key: column.show(sizes[column], units) for column in shown}
    return Table("", "", [Column(c.key, c.label or c.words) for c in shown], [row])


@dataclass(frozen=True)
class GroupNames:
    """By the columns that tell the groups apart, a phrase for each group, such as "gage 3 in"."""

    phrases: Mapping[str, Mapping[str, str]]

    def columns(self, groups: Sequence[Group], with_direction: bool = True) -> list[list[str]]:
        """For each column, the phrases of these groups."""
        kept = (own for key, own in self.phrases.items() if with_direction or key != "direction")
        return [[own[group.name] for group in groups] for own in kept]

    def differing(self, groups: Sequence[Group], with_direction: bool = True) -> list[str]:
        """A short name for each of these groups, from the phrases in which they differ."""
        columns = [own for own in self.columns(groups, with_direction) if len(set(own)) > 1]
        return [", ".join(filter(None, (own[i] for own in columns))) for i in range(len(groups))]

    def shared(self, groups: Sequence[Group]) -> str:
        """The phrases that these groups have in common."""
        columns = self.columns(groups, with_direction=False)
        return ", ".join(own[0] for own in columns if own[0] and len(set(own)) == 1)


@once_per_series
def group_names(results: SeriesResults) -> GroupNames:
    """The phrases that name the series' groups."""
    labels = group_labels(results)
    cells = grid(labels, results.units)
    rows = list(zip(results.summary.groups, cells.rows, strict=True))
    return GroupNames(
        {
            column.key: {group.name: _phrase(cells.head[i], row[i]) for group, row in rows}
            for i, column in enumerate(labels.columns)
        }
    )


def _phrase(head: Cell, cell: Cell) -> str:
    if cell.text == EMPTY:
        return ""
    if not head.is_number:
        return cell.text
    is_a_word = head.text.istitle() and head.text.isalpha() and len(head.text) > 1
    words = (head.text.lower() if is_a_word else head.text, cell.text, head.detail)
    return "\N{NO-BREAK SPACE}".join(filter(None, words))


def group_table(
    results: SeriesResults, columns: Sequence[Column], cells: Callable[[Group], Row | None]
) -> Table:
    """The groups' labels and these columns, less empty ones. `cells` gives a group's row."""
    labels = group_labels(results)
    # The lab may have a column with the name of one of ours.
    named = [Column(f"label {c.key}", c.label, c.dimension, c.style) for c in labels.columns]
    rows = [
        {"kind": group.kind, **{f"label {c.key}": row.get(c.key) for c in labels.columns}, **own}
        for row, group in zip(labels.rows, results.summary.groups, strict=True)
        if (own := cells(group))
    ]
    whole = [*named, *columns]
    return Table("", "", whole, rows).pick(*(column.key for column in whole))


def scale_note(results: SeriesResults) -> str:
    """What the groups' forces are for, where specimens were scaled to a common size."""
    notes = (
        connection_of(group.geometry).segment_note(group.geometry, results.units)
        for group in results.summary.groups
        if connection_of(group.geometry).amount(group.geometry) and group.kind is Kind.FORCE
    )
    return " ".join(dict.fromkeys(notes))


def in_percent(share: float | None) -> str | None:
    """A cell for a share, in percent to one decimal place: a scatter is known no better."""
    return None if share is None else fixed(100 * share, 1)
