"""One column of readings: how each cell becomes a number, and what went wrong."""

import datetime
import math
from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from pipeline.core.arrays import Floats, Indices
from pipeline.core.notation import counted, listed
from pipeline.core.problems import Problem, warning
from pipeline.core.units import Unit, parse_unit
from pipeline.ingest.cells import (
    Cell,
    Cells,
    Sheet,
    Unsaved,
    as_text,
    at,
    is_error_value,
    unreadable,
)
from pipeline.ingest.labels import unit_of
from pipeline.ingest.numbers import is_missing, is_number, seconds_of, tidy, to_float
from pipeline.ingest.readings.headings import Heading
from pipeline.ingest.readings.shapes import split_measure
from pipeline.ingest.vocabulary import mentions

_DEAD = -1e6  # what HBM amplifiers write for a channel with no signal
_SECONDS_IN_A_DAY = 86_400
_OVERFLOW = 1e30  # and others write 9.9e37 or the like


@dataclass(frozen=True)
class Channel:
    """One column's values, NaN where missing. Its problems count only if the column is used.

    `unit_text` is that of its heading, or else the one that its cells state. `scale` names one
    that the file declares and that was not applied. Only a channel of joined tables has `times`.
    """

    values: Floats
    strays: int
    problems: tuple[Problem, ...]
    unit_text: str
    has_errors: bool  # of failed formulas
    scale: str = ""
    times: Floats | None = None


@dataclass
class OpenColumn:
    """What has been learnt of one column so far."""

    heading: Heading
    mark: str | None
    unit_text: str
    has_unit_beside: bool
    is_time_of_day: bool
    has_hundreds: bool = False
    measured: int = 0  # cells that state a unit
    skipped: list[int] = field(default_factory=list)  # rows that hold no number
    first_skipped: str = ""
    strays: int = 0  # of them. #N/A is how a spreadsheet pads a short column, and is no stray
    failed: list[int] = field(default_factory=list)  # those rows whose formulas failed
    error: Problem | None = None

    @classmethod
    def of(
        cls, heading: Heading, headings: Sequence[Heading], mark: str | None, first: Cells
    ) -> "OpenColumn":
        """One of a table's `headings`, as its `first` row shows it. `mark` is one that was set."""
        beside = heading.column + 1
        name = headings[beside].name if beside < len(headings) else ""
        is_for_units = not heading.unit_text and (not name or mentions(name, "unit"))
        has_unit_beside = is_for_units and parse_unit(as_text(at(first, beside))) is not None
        is_time = seconds_of(at(first, heading.column)) is not None
        is_time = is_time and mentions(heading.name, "time")
        return cls(heading, mark, heading.unit_text, has_unit_beside, is_time)

    @property
    def unit(self) -> Unit | None:
        """Its unit so far, if that is one that can be converted."""
        return unit_of(self.heading.name, self.unit_text)

    def parts(self, cells: Cells) -> tuple[Cell, str]:
        """This column's cell in a row, tidied, and the unit that is stated for it, if any."""
        cell = at(cells, self.heading.column)
        if self.is_time_of_day and (seconds := seconds_of(cell)) is not None:
            return seconds, ""
        beside = as_text(at(cells, self.heading.column + 1)) if self.has_unit_beside else ""
        if not isinstance(cell, str):
            return cell, beside
        text = tidy(cell)
        return (None if text[-1:].isdigit() else split_measure(text)) or (text, beside)

    def _converted(self, number: str | float, unit_text: str) -> float | None:
        """In the column's unit. None for a number at odds with its decimal mark or its unit."""
        value = to_float(number, self.mark or ".") if isinstance(number, str) else number
        if value is None or not unit_text:
            return value
        self.measured += 1
        self.unit_text = self.unit_text or unit_text
        if unit_text == self.unit_text:
            return value
        ours, theirs = self.unit, unit_of(self.heading.name, unit_text)
        is_alike = ours and theirs and ours.powers == theirs.powers
        return value * theirs.factor / ours.factor if ours and theirs and is_alike else None

    def read(self, cell: Cell, unit_text: str, row: int, sheet: Sheet) -> float:
        """The value of a cell that `parts` gave, or NaN. A cell that is no number is noted."""
        if isinstance(cell, float) and not unit_text:
            return cell
        if isinstance(cell, float) or (isinstance(cell, str) and is_number(cell)):
            value = self._converted(cell, unit_text)
            if value is not None:
                return value
        if isinstance(cell, Unsaved | datetime.date):
            place = sheet.place(row, self.heading.column)
            self.error = self.error or unreadable(cell, place)
        elif is_error_value(cell) or not is_missing(cell):
            self.skipped.append(row)
            self.first_skipped = self.first_skipped or f"{cell} {unit_text}".strip()[:40]
            if is_error_value(cell) and not is_missing(cell):
                self.failed.append(row)
            else:
                self.strays += not is_missing(cell)
        return math.nan

    def close(self, values: Floats, rows: Indices, sheet: Sheet) -> Channel:
        """The channel of this column's `values`, which stand in these `rows` of the sheet."""
        values[(values >= _OVERFLOW) | (values <= -_OVERFLOW) | (values == _DEAD)] = np.nan
        if self.is_time_of_day:  # a test may run past midnight
            known = np.isfinite(values)
            values[known] = np.unwrap(values[known], period=_SECONDS_IN_A_DAY)
        problems = (self.error,) if self.error else self._warnings(values, sheet)
        # Formulas are often filled down beyond the last reading, and fail there.
        last = rows[np.isfinite(values)].max(initial=0) if self.failed else 0
        strays = self.strays + bisect(self.failed, last)
        scale = sheet.scales.get(self.heading.column, "")
        return Channel(values, strays, problems, self.unit_text, bool(self.failed), scale)

    def _warnings(self, values: Floats, sheet: Sheet) -> tuple[Problem, ...]:
        found, index = [], self.heading.column
        if self.skipped:
            first, *others = self.skipped
            cause = f'"{self.first_skipped}" is not a number, and was skipped.'
            if others:
                rows = listed(map(str, others), most=5)
                cause += (
                    f" So it is with {counted(len(others), 'more cell')} below it, in row {rows}."
                )
            remedy = "Correct it, or leave it empty to skip this reading."
            found.append(warning(cause, remedy, sheet.place(first, index)))
        is_adopted = self.measured and not self.heading.unit_text
        if is_adopted and 2 * self.measured < np.isfinite(values).sum():
            cause = f"Only a few cells state a unit, and {self.unit_text} was taken for all."
            found.append(warning(cause, "Put the unit in the header.", sheet.place(None, index)))
        return tuple(found)
