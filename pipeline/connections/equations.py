"""A series' own equations, worked out on one specimen's columns."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from pipeline.connections import column_of
from pipeline.connections.scope import NumberLimit, WordLimit, parse_limits
from pipeline.core import arithmetic
from pipeline.core.register_column import Measurement, RegisterColumn
from pipeline.core.specimen import FormulaStiffness, Specimen
from pipeline.core.units import Dimension, Kind

# In kip and inch: from far under a staple's load or stiffness to over that of a rigid moment joint.
SENSIBLE_SIZES = (1e-6, 1e8)
WORD_COLUMNS = ("connection", "loading", "group", "failure_mode")  # that a limit may name


@dataclass(frozen=True)
class UserEquation:
    """A formula in register columns. It `predicts` "K", a measured value or a new column.

    `applies_to` holds its limits, if it has any.
    """

    name: str
    predicts: str
    formula: str
    is_new_column: bool = False
    applies_to: str = ""


@dataclass(frozen=True)
class Worked:
    """An equation's result for one specimen, in kip, inch and radian.

    Where there is no `value`, `missing` says what the specimen lacks, or else the equation does not
    apply to it.
    """

    value: float | None = None
    powers: arithmetic.Powers = ()
    missing: tuple[str, ...] = ()
    applies: bool = True

    def as_size_of(self, dimension: Dimension) -> "Worked":
        """This result if it can be a load or a stiffness of that dimension, else a lack of one."""
        if self.value is None:
            return self
        if is_of(self.powers, dimension) and SENSIBLE_SIZES[0] <= self.value <= SENSIBLE_SIZES[1]:
            return self
        return Worked(missing=(f"values that give a sensible {dimension.noun}",))


def is_of(powers: arithmetic.Powers, dimension: Dimension) -> bool:
    """Whether a result has this dimension. As is usual, "per radian" need not be written."""
    return powers[:2] == dimension.powers[:2] and powers[2] in (0, dimension.powers[2])


def symbol(column: RegisterColumn) -> str:
    """A column's name in a formula: without its unit, and with _ for a space or a dash."""
    return arithmetic.symbol(column.name)


def find_column(name: str, columns: Iterable[RegisterColumn]) -> RegisterColumn | None:
    """The column that a name in a formula means. Letter case counts, as in d and D."""
    return next((column for column in columns if symbol(column) == name), None)


def powers_of(column: RegisterColumn) -> arithmetic.Powers:
    """A column's dimension. One whose unit is not converted counts as a plain number."""
    return (column.dimension or Dimension.NUMBER).powers


def work_out(equation: UserEquation, specimen: Specimen) -> Worked:
    """The equation's result for a specimen. It never raises."""
    keys = (*specimen.geometry.sizes, *specimen.measurements, *specimen.extra)
    columns = [column_of([specimen], key) for key in keys]
    missing: list[str] = []
    for limit in parse_limits(equation.applies_to):
        holds, lacks = _within(limit, specimen, columns)
        if not (holds or lacks):
            return Worked(applies=False)
        missing += lacks
    if missing:
        return Worked(missing=tuple(dict.fromkeys(missing)))
    return _result(equation.formula, specimen, columns)


def _within(
    limit: NumberLimit | WordLimit, specimen: Specimen, columns: Sequence[RegisterColumn]
) -> tuple[bool, tuple[str, ...]]:
    """Whether a specimen is known to be within a limit, and what it lacks for that to be known."""
    if isinstance(limit, NumberLimit):
        left, right = (_result(text, specimen, columns) for text in (limit.left, limit.right))
        if left.value is None or right.value is None:
            return False, (*left.missing, *right.missing)
        return limit.holds(left.value, right.value), ()
    column = find_column(limit.column, columns)
    stated = {"group": specimen.group, "failure_mode": specimen.overrides.failure_mode}
    cell = stated.get(limit.column) or specimen.value(column.key if column else limit.column)
    if cell is None:
        return False, (limit.column,)
    return limit.holds(cell if isinstance(cell, str) else f"{cell:.15g}"), ()


def _result(text: str, specimen: Specimen, columns: Sequence[RegisterColumn]) -> Worked:
    formula = arithmetic.parse(text)
    values: dict[str, float] = {}
    powers: dict[str, arithmetic.Powers] = {}
    for name in formula.names:
        column = find_column(name, columns)
        if column and isinstance(value := specimen.value(column.key), float | int):
            values[name], powers[name] = value, powers_of(column)
    if missing := tuple(name for name in formula.names if name not in values):
        return Worked(missing=missing)
    with suppress(arithmetic.BadFormula):  # a cell whose unit is not that of its column
        if math.isfinite(result := formula.value(values)):
            return Worked(result, formula.powers(powers))
    return Worked(missing=("values for which it has a result",))


def new_column(name: str, powers: arithmetic.Powers) -> RegisterColumn | None:
    """The column that holds a result, or None if its dimension has no unit to be shown in."""
    dimension = next((known for known in Dimension if known.powers == powers), None)
    return RegisterColumn(name, name, dimension) if dimension else None


def with_equations(specimen: Specimen, kind: Kind, equations: Sequence[UserEquation]) -> Specimen:
    """The specimen with the new columns, in the order given, and then with the equation's K."""
    for equation in equations:
        if equation.is_new_column:
            added = _new_entry(equation, specimen)
            specimen = replace(specimen, measurements={**specimen.measurements, **added})
    for equation in equations:
        if equation.predicts == "K":
            worked = work_out(equation, specimen).as_size_of(kind.stiffness)
            K = FormulaStiffness(worked.value, worked.missing, f'the equation "{equation.name}"')
            specimen = replace(specimen, equation_K=K if worked.applies else None)
    return specimen


def _new_entry(equation: UserEquation, specimen: Specimen) -> Mapping[str, Measurement]:
    worked = work_out(equation, specimen)
    column = new_column(equation.predicts, worked.powers)
    if worked.value is None or column is None:
        return {}
    return {column.key: Measurement(worked.value, column)}
