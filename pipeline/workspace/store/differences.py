"""Comparing the tables of two revisions, row by row and value by value."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from pipeline.core.specimen import PARAMETERS
from pipeline.core.tables import STEADY_DIGITS, Column, Plain, Table
from pipeline.core.units import Dimension, Units

Row = Mapping[str, Plain]
Records = Mapping[str, Sequence[Row]]  # the rows of each table, as results.json has them
RowKey = tuple[Plain, ...]

# Two numbers that agree this well are the same, rounded to another digit or in other units.
_RELATIVE, _ABSOLUTE = 2e-6, 1e-7
# Another processor's rounding can move a fitted value by 0.1%, as measured on the examples.
_BETWEEN_MACHINES = 0.005
# It can also choose between a model's optima that are equally good, and so change these.
_OF_NEAR_TIES = ("undetermined", "preferred", "better_model", "remarks")
# The columns that say what a row is about. So do a connection's sizes.
_NAMING = {
    *("specimen", "case", "name", "group", "connection", "loading", "direction", "level"),
    *("quantity", "parameter", "against", "column", "rule", "model", "connector"),
    *("point", "cycle", "step", "number", "deformation", "failure_mode"),
    *("compared_by", "before", "after"),
}


@dataclass(frozen=True)
class Moved:
    """A cell that differs. `old` is in the present units, and `unit` is their label."""

    name: str
    column: Column
    old: Plain
    new: Plain
    unit: str

    @property
    def is_number(self) -> bool:
        """Whether a number changed, appeared or went."""
        return isinstance(self.old, float | int) or isinstance(self.new, float | int)

    @property
    def size(self) -> float:
        """The change as a share of the old number. Any other change counts as a whole one."""
        if isinstance(self.old, float | int) and isinstance(self.new, float | int) and self.old:
            return abs(self.new / self.old - 1)
        return 1.0


@dataclass(frozen=True)
class RowDifference:
    """A row before and after. One of the two is None if it was added or removed."""

    table: Table
    naming: Sequence[Column]
    old: Row | None
    new: Row | None
    cells: Sequence[Moved] = ()

    @property
    def row(self) -> Row:
        """The row as it is, or else as it was."""
        return self.new or self.old or {}

    @property
    def may_be_rounding(self) -> bool:
        """Whether another machine could give this difference from the very same inputs."""
        if self.old is None or self.new is None:
            return False
        is_open = str(self.new.get("undetermined")).split(";")
        return self.new.get("chosen") == "no" or all(
            cell.size < _BETWEEN_MACHINES or cell.column.key in (*_OF_NEAR_TIES, *is_open)
            for cell in self.cells
        )


def differences(
    old: Records, old_units: Units, tables: Sequence[Table], units: Units
) -> Iterator[RowDifference]:
    """Every row that differs, in the tables that both revisions have."""
    new = {table.name: table.records(units, STEADY_DIGITS) for table in tables}
    before, after = _with_chosen_model(old), _with_chosen_model(new)
    of_models = [c for table in tables if table.name == "models" for c in table.columns]
    for table in (table for table in tables if table.name in old):
        columns = {column.key: column for column in of_models} | dict(table.flat_columns())
        naming = _naming(table, before[table.name], after[table.name])
        was, now = _keyed(before[table.name], naming), _keyed(after[table.name], naming)
        for key in {**now, **was}:
            if key not in was or key not in now:
                yield RowDifference(table, naming, was.get(key), now.get(key))
            elif cells := list(_moved(was[key], now[key], columns, old_units, units)):
                yield RowDifference(table, naming, was[key], now[key], cells)


def _with_chosen_model(tables: Records) -> Records:
    """The tables with the chosen model's parameters, as the report gives them, for Richard's."""
    models = tables.get("models", ())
    chosen = {
        (row.get("specimen"), row.get("group")): row
        for row in models
        if row.get("chosen") == "yes" and row.get("model") != "richard"
    }
    if not chosen:
        return tables
    names = [name for name in models[0] if f"{name}_low" in models[0]]
    replaced = [*names, *(f"{name}_{end}" for name in PARAMETERS for end in ("low", "high"))]

    def reported(row: Row) -> Row:
        own = chosen.get((row.get("specimen"), row.get("group")))
        return (
            {**row, **{key: own.get(key) for key in (*replaced, "undetermined", "model")}}
            if own
            else row
        )

    curves = [name for name in ("parameters", "recommended") if name in tables]
    return {**tables, **{name: list(map(reported, tables[name])) for name in curves}}


def _naming(table: Table, *versions: Sequence[Row]) -> list[Column]:
    """The fewest leading columns, of those that name something, that tell the rows apart."""
    naming: list[Column] = []
    for column in (c for c in table.columns if c.key in _NAMING or c.style == "size"):
        naming.append(column)
        if all(key[-1] == 1 for rows in versions for key in _keyed(rows, naming)):
            break
    return naming


def _keyed(rows: Sequence[Row], naming: Sequence[Column]) -> dict[RowKey, Row]:
    """The rows by their names, and by their order among rows with the same names."""
    counts: Counter[RowKey] = Counter()
    keyed: dict[RowKey, Row] = {}
    for row in rows:
        cells = (row.get(column.key) for column in naming)
        names = tuple(f"{cell:.5g}" if isinstance(cell, float) else cell for cell in cells)
        counts[names] += 1
        keyed[*names, counts[names]] = row
    return keyed


def _moved(
    old: Row, new: Row, columns: Mapping[str, Column], old_units: Units, units: Units
) -> Iterator[Moved]:
    """A column that only one revision has is passed over, unless it is a model's parameter."""
    if old == new and old_units is units:
        return
    for name, column in columns.items():
        is_shared = name in old and name in new
        is_parameter = column.style == "interval" and name == column.key
        was, now = old.get(name), new.get(name)
        if not (is_shared or is_parameter) or (was in (None, "") and now in (None, "")):
            continue
        if was == now and (old_units is units or isinstance(now, str)):
            continue
        dimension = column.dimension_in(new)
        if isinstance(was, float) and old_units is not units:
            if dimension is Dimension.NUMBER and old.get("unit") != new.get("unit"):
                continue  # in a unit of its row's own, and so not to be converted here
            was *= old_units.factor(dimension) / units.factor(dimension)
        if not _is_same(was, now):
            yield Moved(name, column, was, now, units.label(dimension))


def _is_same(old: Plain, new: Plain) -> bool:
    if isinstance(old, float | int) and isinstance(new, float | int):
        return math.isclose(old, new, rel_tol=_RELATIVE, abs_tol=_ABSOLUTE)
    return old == new
