"""A table as the text of its cells, with digits that match the precision."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import median

from pipeline.core.notation import brief, decimals_for, fixed, significant
from pipeline.core.tables import Column, Estimate, Row, Table, Value
from pipeline.core.units import Units

_DIGITS = r"[−+±]?[\d,]*\.?\d+%?"
_NUMBER = re.compile(rf"({_DIGITS} to |over |under |≥\s)?{_DIGITS}")  # text to set as numbers are
_NAMES = ("specimen", "case")  # columns that stay text, though a lab may number them

EMPTY = "–"  # stands for a value that is not known
AT_LEAST = "≥\N{NO-BREAK SPACE}"
AT_LEAST_NOTE = "≥ The true value is at least this, since a test ended before its load fell."
UNDETERMINED = "†"
UNDETERMINED_NOTE = "† The tests do not pin this value down: other values fit them about as well."


@dataclass(frozen=True)
class Cell:
    """`detail` is a second, smaller line: a unit or an interval."""

    text: str
    detail: str = ""
    is_number: bool = False


@dataclass(frozen=True)
class Grid:
    """A table as it is printed."""

    head: list[Cell]
    rows: list[list[Cell]]

    @property
    def cells(self) -> list[Cell]:
        """Every cell below the head."""
        return [cell for row in self.rows for cell in row]


def with_unit(name: str, unit: str) -> str:
    """Such as "R0 (kip)"."""
    return f"{name} ({unit})" if unit else name


def bound_mark(key: str) -> dict[str, str]:
    """The entry of a row which says that its value under `key` is only a lower bound."""
    return {f"{key} is a lower bound": "yes"}


def marks_note(cells: Iterable[Cell]) -> str:
    """The sentences that explain the marks on any of these cells."""
    numbers = [cell.text for cell in cells if cell.is_number]
    notes = {
        AT_LEAST_NOTE: any(text.startswith(AT_LEAST) for text in numbers),
        UNDETERMINED_NOTE: any(text.endswith(UNDETERMINED) for text in numbers),
    }
    return " ".join(note for note, is_needed in notes.items() if is_needed)


def estimate_cell(estimate: Estimate) -> Cell:
    """The value over its interval. One that is not determined is printed too, with a mark."""
    value, low, high = estimate.value, estimate.low, estimate.high
    if not estimate.determined:
        return Cell(significant(value) + UNDETERMINED, _wide_interval(low, high), True)
    if low is None or high is None or high > 10 * low > 0:
        return Cell(significant(value), _wide_interval(low, high), True)
    if high - low <= 1e-9 * abs(value):
        return Cell(significant(value), is_number=True)
    half, size = (high - low) / 2, max(abs(value), (high - low) / 2)
    # Three digits to design with, and up to five where the interval would otherwise not show.
    decimals = min(max(decimals_for(size, 3), decimals_for(half, 1)), decimals_for(size, 5))
    # However wide its interval, a parameter keeps the digits that are needed to draw its curve.
    own = min(max(decimals, decimals_for(value, 3)), decimals + 3)
    return Cell(fixed(value, own), f"({fixed(low, decimals)} to {fixed(high, decimals)})", True)


def interval_text(estimate: Estimate) -> str:
    """Its interval alone, as "9.4 to 12.8" or "over 2.4". Empty if it has none."""
    return estimate_cell(estimate).detail.strip("()")


def _wide_interval(low: float | None, high: float | None) -> str:
    if low is not None and high is not None:
        return f"({significant(low, 2)} to {significant(high, 2)})"
    if low is not None:
        return f"(over {significant(low, 2)})"
    return "" if high is None else f"(under {significant(high, 2)})"


def _cell(column: Column, row: Row, value: Value, decimals: int, units: Units) -> Cell:
    if isinstance(value, Estimate):
        return estimate_cell(value)
    if value is None or isinstance(value, str):
        return Cell(value or (EMPTY if column.label else ""))
    if column.style == "size":
        return Cell(units.size(value * units.factor(column.dimension_in(row))))
    if isinstance(value, int) or column.style == "exact":
        return Cell(brief(value, 6))
    sign = AT_LEAST if bound_mark(column.key).keys() <= row.keys() else ""
    return Cell(sign + fixed(value, _own_decimals(value, decimals) if value else decimals))


def _own_decimals(value: float, of_column: int) -> int:
    """The column's decimal place, unless that gives fewer than two digits or more than four.

    A whole number keeps three, so that 456 is not printed as 460.
    """
    fewest = max(decimals_for(value, 2), min(decimals_for(value, 3), 0))
    return min(max(of_column, fewest), decimals_for(value, 4))


def grid(table: Table, units: Units) -> Grid:
    """The table's cells in these units. The numbers of a column share their decimal place."""
    head, columns = [], []
    for column in table.columns:
        values = [column.convert(row, units) for row in table.rows]
        sizes = [abs(value) for value in values if isinstance(value, float) and value]
        decimals = decimals_for(median(sizes)) if sizes else 0
        texts = [value for value in values if isinstance(value, str) and value]
        is_number = all(map(_NUMBER.fullmatch, texts)) and not (texts and column.key in _NAMES)
        cells = (
            _cell(column, *pair, decimals, units) for pair in zip(table.rows, values, strict=True)
        )
        columns.append([Cell(cell.text, cell.detail, is_number) for cell in cells])
        head.append(Cell(column.label, table.unit(column, units), is_number))
    return Grid(head, [list(row) for row in zip(*columns, strict=True)])
