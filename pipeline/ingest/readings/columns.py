"""The readings of one table, gathered row by row and turned into numbers column by column."""

from collections.abc import Mapping, Sequence

import numpy as np

from pipeline.core.arrays import Floats, Indices
from pipeline.core.limits import MAX_CELLS, too_large
from pipeline.core.problems import Problem
from pipeline.ingest.cells import BulkRequest, Cell, Cells, Sheet
from pipeline.ingest.numbers import (
    UNSETTLED,
    has_hundreds,
    is_number,
    proven_mark,
    reads_two_ways,
    settle_mark,
)
from pipeline.ingest.options import how_to_hint
from pipeline.ingest.readings.open_column import Channel, OpenColumn

_BATCH, _PATIENCE = 20_000, 200_000  # rows: between conversions, and waiting for a decimal mark


class Columns:
    """Collects the chosen columns of a table. `count` is the number of rows so far."""

    def __init__(self, sheet: Sheet, chosen: Sequence[OpenColumn]) -> None:
        self.columns = [column.heading.column for column in chosen]
        self.count = 0
        self._sheet = sheet
        self._known = chosen
        is_special = any(c.has_unit_beside or c.is_time_of_day for c in self._known)
        self._suits_bulk = bool(chosen) and not is_special
        self._waiting: list[tuple[int, Cells]] = []
        self._tried = 0  # how many were waiting when a decimal mark last stayed open
        self._blocks: list[Floats] = []
        self._rows: list[Indices] = []

    def add(self, number: int, cells: Cells) -> None:
        """Take one row of readings."""
        self._grow(1)
        self._waiting.append((number, cells))
        if len(self._waiting) % _BATCH == 0:
            self._convert(final=len(self._waiting) >= _PATIENCE)

    def take_bulk(self, width: int, names: Mapping[int, str]) -> None:
        """Let the sheet hand over as many clean rows as it can, while its `names` stay these."""
        while self._suits_bulk and self._sheet.offers_bulk and self._convert(final=False):
            marks = self._marks()
            if len(marks) > 1:
                return
            is_grouped = bool(marks) and all(c.mark or c.has_hundreds for c in self._known)
            values = self._sheet.take_clean(
                BulkRequest(self.columns, width, min(marks or "."), is_grouped, names)
            )
            if values is None:
                return
            self._grow(len(values))
            self._blocks.append(values)
            self._rows.append(np.arange(self._sheet.row - len(values), self._sheet.row) + 1)

    def _marks(self) -> set[str]:
        return {column.mark for column in self._known if column.mark}

    def _grow(self, rows: int) -> None:
        self.count += rows
        if self.count * len(self.columns) > 2 * MAX_CELLS:
            raise too_large(f"its load and deformation channels hold over {2 * MAX_CELLS:,} values")

    def finish(self) -> tuple[dict[int, Channel], Indices]:
        """The channels by column, and the row in the sheet of each of their values."""
        self._convert(final=True)
        channels, rows = {}, np.concatenate(self._rows)
        for i, column in enumerate(self._known):
            values = np.concatenate([block[:, i] for block in self._blocks])
            channels[column.heading.column] = column.close(values, rows, self._sheet)
        return channels, rows

    def _convert(self, final: bool) -> bool:
        """Turn the waiting rows into numbers, unless a decimal mark is still open."""
        if not self._waiting:
            return True
        if not final and len(self._waiting) < 4 * self._tried:
            return False
        cells = [[column.parts(row) for _, row in self._waiting] for column in self._known]
        self._tried = 0 if self._settle_marks(cells, final) else len(self._waiting)
        if self._tried:
            return False
        rows = [number for number, _ in self._waiting]
        block = np.empty((len(rows), len(self.columns)))
        for i, (column, own) in enumerate(zip(self._known, cells, strict=True)):
            block[:, i] = [
                column.read(*c, row, self._sheet) for c, row in zip(own, rows, strict=True)
            ]
        self._blocks.append(block)
        self._rows.append(np.array(rows))
        self._waiting = []
        return True

    def _settle_marks(self, cells: list[list[tuple[Cell, str]]], final: bool) -> bool:
        """Whether every column with a number like 1,234 now has its decimal mark."""
        doubtful: list[tuple[OpenColumn, int, str]] = []
        for column, own in zip(self._known, cells, strict=True):
            if not column.mark:
                numbers = {
                    i: c for i, (c, _) in enumerate(own) if isinstance(c, str) and is_number(c)
                }
                column.mark = proven_mark(numbers.values())
                column.has_hundreds = column.has_hundreds or has_hundreds(numbers.values())
                first = next((i for i, number in numbers.items() if reads_two_ways(number)), None)
                if first is not None and not column.mark:
                    doubtful.append((column, self._waiting[first][0], numbers[first]))
        others = self._marks()
        marks = [
            settle_mark(example, column.has_hundreds, others) for column, _, example in doubtful
        ]
        if doubtful and not final and (UNSETTLED in marks or not others):
            return False  # later rows may prove it
        for (column, row, example), mark in zip(doubtful, marks, strict=True):
            column.mark = min(others or ".") if mark == UNSETTLED else mark
            if mark == UNSETTLED:
                column.error = Problem(
                    f'"{example}" could have a decimal mark or a thousands separator, and nothing '
                    "else in its column settles which.",
                    f'To say that the decimal mark is "." or ",", {how_to_hint("decimal")}.',
                    self._sheet.place(row, column.heading.column),
                )
        return True
