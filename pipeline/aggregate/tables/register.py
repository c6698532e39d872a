"""Fills the register's columns, standard and the lab's own, into a table of results."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pipeline.aggregate.levels import Levels, number_in
from pipeline.aggregate.recommend import Group
from pipeline.connections import STANDARD_COLUMNS, column_of, connection_of, own_keys
from pipeline.core.problems import Problem, warning
from pipeline.core.register_column import RegisterColumn
from pipeline.core.specimen import Geometry, Specimen
from pipeline.core.tables import Column, Row, Table, Value
from pipeline.core.units import Dimension, Units

_OWN = "A column of the lab's own."


@dataclass(frozen=True)
class _Added:
    """A column that is added to a table, and the register column that it shows."""

    column: Column
    source: RegisterColumn
    is_as_typed: bool

    def cell(self, specimen: Specimen, units: Units) -> Value:
        """The specimen's entry in this column."""
        number = number_in(specimen, self.source)
        if self.is_as_typed or number is None:
            return specimen.extra.get(self.source.key)
        # The table converts a column that has a dimension. Any other is converted here.
        is_converted = self.column.dimension is self.source.dimension
        return number if is_converted else number / self.source.factor(units)


def geometry_cells(geometry: Geometry) -> Row:
    """The cells of the connection, the loading and the sizes that its type declares."""
    return {
        "connection": geometry.connection,
        "loading": geometry.loading or None,
        **geometry.sizes,
    }


def with_specimens(table: Table, specimens: Sequence[Specimen], units: Units) -> Table:
    """A table of one row for each specimen, with all that the register says of them."""
    keys = [k for s in specimens for k in (*_further_sizes(s), *s.extra, *s.measurements)]
    added = list(_added(table, specimens, keys, units))
    rows = [
        {
            **row,
            **geometry_cells(specimen.geometry),
            **{own.column.key: own.cell(specimen, units) for own in added},
        }
        for row, specimen in zip(table.rows, specimens, strict=True)
    ]
    return replace(table, columns=[*table.columns, *(own.column for own in added)], rows=rows)


def with_groups(table: Table, groups: Sequence[Group], units: Units) -> Table:
    """A table of one row for each group, with the columns that they were grouped by."""
    firsts = [group.members[0].result.specimen for group in groups]
    keys = [
        key
        for group, first in zip(groups, firsts, strict=True)
        for key in group.columns
        if key in (*_further_sizes(first), *first.extra, *first.measurements)
    ]
    added = list(_added(table, firsts, keys, units))
    rows = []
    for row, group, first in zip(table.rows, groups, firsts, strict=True):
        known = [own for own in added if _is_shared(group, own.source.key)]
        cells = {own.column.key: own.cell(first, units) for own in known}
        rows.append({**row, **geometry_cells(group.geometry), **cells})
    return replace(table, columns=[*table.columns, *(own.column for own in added)], rows=rows)


def name_clashes(table: Table, register: str) -> Iterator[Problem]:
    """A warning for each column of the lab's own that had to give its name to one of rcfit's."""
    taken = {name.casefold() for name, _ in table.flat_columns()}
    for column in table.columns:
        name = column.key.removeprefix("register_")
        if column.meaning == _OWN and name != column.key and name.casefold() in taken:
            cause = (
                f'The tables have a column "{name}" of their own, so the register\'s column of '
                f'that name is "{column.key}" there.'
            )
            remedy = "Give it another name in the register, and in any script that reads it."
            yield warning(cause, remedy, file=register)


def _is_shared(group: Group, key: str) -> bool:
    """Whether all of a group's specimens are alike in a column."""
    return key in group.columns or group.value(key) is not None


def size_keys(table: Table, specimens: Sequence[Specimen], units: Units) -> list[str]:
    """Those of `register_keys` in which these specimens differ."""
    levels = Levels()
    return [
        name
        for key, name in register_keys(table, specimens, units).items()
        if len({levels.of(specimen, key) for specimen in specimens}) > 1
    ]


def register_keys(table: Table, specimens: Sequence[Specimen], units: Units) -> dict[str, str]:
    """For each register column that describes these specimens, its key in the table.

    Each column comes once, in the series' units. Sizes come before the lab's labels.
    """
    present = {column.key for column in table.columns}
    sizes = [c.key for s in specimens for c in connection_of(s).shown_columns(s.geometry)]
    found = {}
    for key in dict.fromkeys([*sizes, *own_keys(specimens)]):
        heading = column_of(specimens, key).heading(units)
        names = [key, heading] if key in sizes else [f"register_{heading}", heading]
        if name := next((name for name in names if name in present), None):
            found[key] = name
    return found


def _further_sizes(specimen: Specimen) -> list[str]:
    """The sizes of its type that are not among the standard columns."""
    return [key for key in specimen.geometry.sizes if key not in STANDARD_COLUMNS]


def _added(
    table: Table, specimens: Sequence[Specimen], keys: Sequence[str], units: Units
) -> Iterator[_Added]:
    """Each column under its own header as it was typed, and under its name and unit converted.

    The two are one column where the header already names the series' unit.
    """
    taken = {name.casefold() for name, _ in table.flat_columns()}

    def unused_name(key: str) -> str:
        return f"register_{key}" if key.casefold() in taken else key

    typed = {key for specimen in specimens for key in specimen.extra}
    for key in dict.fromkeys(keys):
        source = column_of(
            [s for s in specimens if key not in STANDARD_COLUMNS or key in s.extra], key
        )
        heading = source.heading(units)
        is_converted = source.is_quantity or key not in typed
        if heading != key and heading in keys:  # another of the lab's columns has that header
            is_converted = False
        if key in typed and (heading != key or not is_converted):
            yield _Added(Column(unused_name(key), key, style="exact", meaning=_OWN), source, True)
        if is_converted:
            yield _Added(_converted(unused_name(heading), source, units), source, False)


def _converted(key: str, source: RegisterColumn, units: Units) -> Column:
    if source.dimension in (None, Dimension.ROTATION):
        return Column(key, source.heading(units), style="exact", meaning=_OWN)
    assert source.dimension
    is_size = source.dimension is Dimension.LENGTH
    return Column(key, source.words, source.dimension, "size" if is_size else "exact", meaning=_OWN)
