"""One table of readings: while its rows are being read, and once it is whole."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from pipeline.core.arrays import Indices
from pipeline.core.limits import MIN_READINGS
from pipeline.core.notation import listed
from pipeline.core.problems import Problem, warning
from pipeline.ingest.cells import Cells, Sheet, as_text, at
from pipeline.ingest.readings.columns import Columns
from pipeline.ingest.readings.header import Header
from pipeline.ingest.readings.headings import Heading, may_name_tests, names_specimens
from pipeline.ingest.readings.open_column import Channel
from pipeline.ingest.readings.shapes import NumberedRows, Row, Shape
from pipeline.ingest.vocabulary import mentions

_ESTABLISHED = 3  # rows of numbers that make a table, where no header announces one


@dataclass(frozen=True)
class Part:
    """Readings from `start` on follow a repeated header, or a specimen's `name`."""

    start: int
    above: NumberedRows
    name: str = ""


@dataclass(frozen=True)
class FoundTable:
    """A table's headings, and the `channels` of those columns that were wanted.

    `names` has, for each column of specimens' names, the name that starts at each reading.
    `width` reaches to the last number of the first row. `shifted` counts misshapen lines.
    """

    sheet: Sheet
    header: Header | None
    headings: tuple[Heading, ...]
    channels: dict[int, Channel]
    row_numbers: Indices
    parts: list[Part]
    names: dict[int, dict[int, str]]
    width: int
    shifted: int
    problems: list[Problem]
    joined: "FoundTable | None" = None  # another table, whose columns are the last of this one

    @property
    def read(self) -> list[Heading]:
        """The headings of the columns that were read."""
        return [heading for heading in self.headings if heading.column in self.channels]

    def home_of(self, column: int) -> tuple["FoundTable", int]:
        """The table in which a column stands, and its number there."""
        start = len(self.headings) - (len(self.joined.headings) if self.joined else 0)
        return (self.joined, column - start) if self.joined and column >= start else (self, column)

    @property
    def rows(self) -> int:
        """How many rows of readings it has."""
        return len(self.row_numbers)

    @property
    def place(self) -> str:
        """Where its header is, or else its first row."""
        return self.sheet.place(self.header.row if self.header else int(self.row_numbers[0]))

    @property
    def is_named(self) -> bool:
        """Whether its header names a load and a deformation."""
        return bool(self.header and self.header.recognised)


class OpenTable:
    """The table whose rows are being read. `first` is its first row, which is not yet added."""

    def __init__(
        self,
        sheet: Sheet,
        header: Header | None,
        headings: Sequence[Heading],
        columns: Columns,
        first: Row,
        above: NumberedRows,
    ) -> None:
        self.sheet, self.header, self.headings, self.columns = sheet, header, headings, columns
        self.shape, self.cell_count, self.last_row = first.shape, len(first.cells), first.number
        self.parts = [Part(0, above)]
        self.names: dict[int, dict[int, str]] = {
            h.column: {} for h in headings if names_specimens(h) or may_name_tests(h)
        }
        self.resumed: tuple[int, int] | None = None  # the count and the row, after a note set apart
        self._shifted: list[int] = []
        self._shifted_cells = 0  # in the first such line

    @property
    def is_established(self) -> bool:
        """A stray line of the preamble with two numbers in it is not yet a table."""
        return self.columns.count >= _ESTABLISHED or bool(self.header and self.header.recognised)

    def is_note(self, row: Row) -> bool:
        """Whether a row starts with a label where this table's rows do not."""
        if not row.shape.starts_with_word:
            return False
        column = row.shape.worded[0]
        label = as_text(row.cells[column])
        if mentions(label, "summary") and not mentions(label, "stage"):
            return True
        # "Yield" or "Failure" may stand in a column of stages, in an unbroken run of readings.
        is_named = column < len(self.headings) and bool(self.headings[column].name)
        is_whole = len(set(self.columns.columns) & set(row.shape.numeric)) > 1
        if is_named and is_whole and column not in self.columns.columns:
            return row.number > self.last_row + 1 and column not in self.shape.worded
        return column not in self.shape.worded or mentions(label, "summary")

    def add(self, number: int, cells: Cells, shape: Shape) -> None:
        """Take one row. One that has its cells out of place counts as empty."""
        self.last_row = number
        if self._is_shifted(cells, shape):
            self._shifted.append(number)
            self._shifted_cells = self._shifted_cells or len(cells)
            cells = []
        for column, names in self.names.items():
            name = as_text(at(cells, column))
            if name and name != next(reversed(names.values()), "") and len(shape.numeric) > 1:
                names[self.columns.count] = name
        self.columns.add(number, cells)
        if self.columns.count == MIN_READINGS:  # a column that changes in every row names no tests
            self.names = {
                column: names
                for column, names in self.names.items()
                if len(names) < MIN_READINGS or names_specimens(self.headings[column])
            }

    def take_bulk(self) -> None:
        """Take the clean rows that follow, as long as they are the same specimen's."""
        current = {column: next(reversed(own.values()), "") for column, own in self.names.items()}
        self.columns.take_bulk(self.cell_count, current)
        self.last_row = self.sheet.row

    def _is_shifted(self, cells: Cells, shape: Shape) -> bool:
        if self.sheet.delimiter == " ":
            return len(cells) != self.cell_count and len(cells) > 1
        widest = max(self.cell_count, self.header.width if self.header else 0)
        return bool(self.sheet.delimiter and shape.numeric and shape.numeric[-1] >= widest)

    def close(self, after: NumberedRows) -> FoundTable:
        """The whole table, given the rows of text that follow it."""
        self._add_damaged(after)
        channels, row_numbers = self.columns.finish()
        problems = [self._about_shifted()] if self._shifted else []
        if self.resumed and self.last_row - self.resumed[1] < _ESTABLISHED - 1:
            for channel in channels.values():
                channel.values[self.resumed[0] :] = math.nan
            cause = "These numbers stand under a note, apart from the readings, and were skipped."
            remedy = "If they are readings, remove the note and the blank line."
            problems.append(warning(cause, remedy, self.sheet.place(self.resumed[1])))
        headings = tuple(
            replace(h, unit_text=channels[h.column].unit_text) if h.column in channels else h
            for h in self.headings
        )
        return FoundTable(
            sheet=self.sheet,
            header=self.header,
            headings=headings,
            channels=channels,
            row_numbers=row_numbers,
            parts=self.parts,
            names=self.names,
            width=self.shape.numeric[-1] + 1,
            shifted=len(self._shifted),
            problems=problems,
        )

    def _add_damaged(self, after: NumberedRows) -> None:
        """Rows that touch the last reading and hold a number are readings with a bad first cell."""
        for number, cells in after:
            shape = Shape.of(cells)
            label = as_text(cells[shape.worded[0]]) if shape.worded else ""
            is_damaged = any(sign.isdigit() or sign == "#" for sign in label)
            if number != self.last_row + 1 or not shape.numeric or mentions(label, "summary"):
                break
            if is_damaged or not shape.worded or shape.worded[0] in self.columns.columns:
                self.add(number, cells, shape)

    def _about_shifted(self) -> Problem:
        first, *others = self._shifted
        cause = (
            f"This line has {self._shifted_cells} cells where the table has {self.cell_count}, "
            "and was skipped."
        )
        if others:
            cause += f" So it is with line {listed(map(str, others), most=5)}."
        remedy = "Look for a missing value, or a separator inside a number."
        return warning(cause, remedy, self.sheet.place(first))
