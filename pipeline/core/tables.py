"""A table of results, from which the CSV, the workbook, the JSON and the PDF are all made."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, TypeAlias

from pipeline.core.units import Dimension, Kind, Units

# Published files stop here, since the later digits of a fit differ from one process to another.
STEADY_DIGITS = 7
_ALL_DIGITS = 15  # that a double holds. The rest is the noise of converting units


@dataclass(frozen=True)
class Estimate:
    """A value with its 95% interval. An end that is None is open or unknown."""

    value: float
    low: float | None = None
    high: float | None = None
    determined: bool = True

    def scaled(self, factor: float) -> "Estimate":
        """The value and both ends times a positive factor."""
        low, high = (None if end is None else end * factor for end in (self.low, self.high))
        return Estimate(self.value * factor, low, high, self.determined)


Plain: TypeAlias = float | int | str | None
Value: TypeAlias = Plain | Estimate
Row: TypeAlias = Mapping[str, Value]
OfKind: TypeAlias = Literal["load", "deformation", "stiffness", "energy"]


@dataclass(frozen=True)
class Column:
    """`dimension` may name a property of the row's `kind`, for tables that mix several kinds.

    An "interval" column holds estimates, and is three columns in a file. A "size" is printed as
    a fraction of an inch, and an "exact" value without rounding to three digits. `meaning` is
    its entry in the manual's dictionary of columns.
    """

    key: str
    label: str
    dimension: Dimension | OfKind = Dimension.NUMBER
    style: Literal["plain", "interval", "size", "exact"] = "plain"
    meaning: str = field(default="", kw_only=True, compare=False)

    def dimension_in(self, row: Row) -> Dimension:
        """The dimension of this column's cell in one row."""
        if isinstance(self.dimension, Dimension):
            return self.dimension
        dimension: Dimension = getattr(Kind(str(row["kind"])), self.dimension)
        return dimension

    def convert(self, row: Row, units: Units) -> Value:
        """This column's cell in the output units: the one conversion on the way out."""
        value = row.get(self.key)
        if value is None or isinstance(value, str):
            return value
        factor = units.factor(self.dimension_in(row))
        if isinstance(value, Estimate):
            return value.scaled(1 / factor)
        if not math.isfinite(value):
            return None
        return value if factor == 1 else value / factor


@dataclass(frozen=True)
class Table:
    """Rows in internal units. `name` is the file's stem."""

    name: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]

    def pick(self, *keys: str) -> "Table":
        """Only these columns, less those with nothing in them."""
        by_key = {column.key: column for column in self.columns}
        filled = [key for key in keys if any(row.get(key) not in (None, "") for row in self.rows)]
        return replace(self, columns=[by_key[key] for key in filled])

    def unit(self, column: Column, units: Units) -> str:
        """The column's unit, or its units where the rows are of several kinds."""
        one_of_each_kind = {row.get("kind"): row for row in self.rows}.values()
        labels = dict.fromkeys(units.label(column.dimension_in(row)) for row in one_of_each_kind)
        return " or ".join(labels)

    def flat_columns(self) -> list[tuple[str, Column]]:
        """The column names in a file, each with the column it comes from."""
        return [
            (column.key + suffix, column)
            for column in self.columns
            for suffix in (("", "_low", "_high") if column.style == "interval" else ("",))
        ]

    def records(self, units: Units, digits: int = _ALL_DIGITS) -> list[dict[str, Plain]]:
        """The rows as plain values in the output units. Each call gives its own copy.

        Computed numbers get `digits` significant digits. Those that a person typed keep all.
        """
        if (units, digits) not in self._converted:
            names = [name for name, _ in self.flat_columns()]
            cells = (self._flat(row, units, digits) for row in self.rows)
            self._converted[units, digits] = [dict(zip(names, row, strict=True)) for row in cells]
        return [record.copy() for record in self._converted[units, digits]]

    @cached_property
    def _converted(self) -> dict[tuple[Units, int], list[dict[str, Plain]]]:
        """The CSV, the JSON, the workbook and the history all ask for the same records."""
        return {}

    def __getstate__(self) -> dict[str, object]:
        """A table's cache key must not depend on whether it has been converted yet."""
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def _flat(self, row: Row, units: Units, digits: int) -> list[Plain]:
        cells: list[Plain] = []
        for column in self.columns:
            value = column.convert(row, units)
            parts = (
                [value.value, value.low, value.high]
                if isinstance(value, Estimate)
                else [value, None, None]
            )
            kept = _ALL_DIGITS if column.style in ("size", "exact") else digits
            for part in parts if column.style == "interval" else parts[:1]:
                cells.append(rounded(part, kept) if isinstance(part, float) else part)
        return cells


def rounded(value: float, digits: int = STEADY_DIGITS) -> float:
    """A number to so many significant digits."""
    return float(f"{value:.{digits}g}")


def parameter_columns(
    style: Literal["plain", "interval", "exact"] = "interval", kind: Kind | None = None
) -> list[Column]:
    """K, Kp, R0 and N, for one kind of curve or for whichever each row names."""
    stiffness: Dimension | OfKind = kind.stiffness if kind else "stiffness"
    load: Dimension | OfKind = kind.load if kind else "load"
    return [
        Column("K", "K", stiffness, style, meaning="The Richard curve's initial slope."),
        Column("Kp", "Kp", stiffness, style, meaning="Its final slope."),
        Column("R0", "R0", load, style, meaning="Its final asymptote's load at zero deformation."),
        Column("N", "N", style=style, meaning="The sharpness of its knee."),
    ]
