"""Find the tables of readings in a sheet, among its titles, summaries and notes."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import takewhile
from typing import TypeAlias

from pipeline.core.limits import MIN_READINGS
from pipeline.ingest.cells import Cells, Sheet, as_text, at
from pipeline.ingest.labels import is_unit, split_unit
from pipeline.ingest.readings.columns import Columns
from pipeline.ingest.readings.header import Header, find_header, names_channels, spread
from pipeline.ingest.readings.headings import Heading
from pipeline.ingest.readings.open_column import OpenColumn
from pipeline.ingest.readings.preamble import specimen_name
from pipeline.ingest.readings.shapes import NumberedRows, Row, Shape, shaped_rows
from pipeline.ingest.readings.table import FoundTable, OpenTable, Part
from pipeline.ingest.readings.unit_lines import changes_units
from pipeline.ingest.vocabulary import Vocabulary, mentions

_KEPT_ROWS = 200  # of the text above a table
_STAMP = re.compile(r"\d+[-/.:]\d+[-/.:]\d")
_LABELS = ("summary", "size", "specimen", "test", "other")  # what a note under a header is about


# Of a table's headings and its first row: the columns to read, and their decimal mark if it is set.
Selection: TypeAlias = Callable[[Sequence[Heading], Row], tuple[list[Heading], str | None]]


def find_tables(sheet: Sheet, vocabulary: Vocabulary, select: Selection) -> Iterator[FoundTable]:
    """Each run of numeric rows under its header. Blocks under one repeated header are one table."""
    return _Finder(sheet, vocabulary, select).tables()


def _ends_in_title(rows: NumberedRows) -> bool:
    """Whether the last row holds one text and nothing else."""
    shape = Shape.of(rows[-1][1]) if rows else None
    return bool(shape and len(shape.worded) == 1 and not shape.numeric)


def _is_lone(cells: Cells, shape: Shape) -> bool:
    """Whether a row holds one number and nothing else, but for a date or a time of day."""
    return len(shape.numeric) == 1 and all(_STAMP.match(as_text(cells[c])) for c in shape.worded)


def _is_partial_reading(cells: Cells, first: Row) -> bool:
    """Whether a row is like the `first` whole reading, but for an empty or a mistyped cell."""
    shape = Shape.of(cells)
    words = [as_text(cells[c]) for c in shape.worded if c not in first.shape.worded]
    is_label = any(
        word.endswith(":") or split_unit(word)[1] or any(mentions(word, t) for t in _LABELS)
        for word in words
    )
    return bool(shape.numeric) and len(words) <= 1 and not is_label


class _Finder:
    def __init__(self, sheet: Sheet, vocabulary: Vocabulary, select: Selection) -> None:
        self.sheet, self.vocabulary, self.select = sheet, vocabulary, select
        self.table: OpenTable | None = None
        self.pending: NumberedRows = []  # since the last reading
        self.above: NumberedRows = []  # since the last table of any length
        self.worded = 0  # how many of the pending rows are more than a lone number
        self.header_pending = False

    def tables(self) -> Iterator[FoundTable]:
        for row in shaped_rows(self.sheet):
            if not self._is_reading(row):
                if row.shape.numeric or row.shape.worded:
                    self.pending.append((row.number, row.cells))
                self.worded = (self.worded if self.pending[1:] else 0) + (
                    not _is_lone(row.cells, row.shape)
                )
                if self.worded > 2 * _KEPT_ROWS:  # lone numbers may be readings, and are all kept
                    del self.pending[_KEPT_ROWS:-_KEPT_ROWS]
                continue
            if self.pending or not self.table or not self.table.is_established:
                yield from self._resume_or_open(row)
            assert self.table
            self.table.add(row.number, row.cells, row.shape)
            if self.table.columns.count < MIN_READINGS:
                self.above = [*self.above[-_KEPT_ROWS:], (row.number, row.cells)]
            elif self.sheet.offers_bulk and row.number == self.sheet.row:
                self.table.take_bulk()
        if self.table:
            yield self.table.close(self.pending)
        if not (self.table and self.table.columns.count >= MIN_READINGS):
            yield from self._single_column()

    def _single_column(self) -> Iterator[FoundTable]:
        """A header over one column of numbers, as a logger of one channel writes it."""
        rows = [Row(number, cells, Shape.of(cells)) for number, cells in self.pending]
        lone = [i for i, row in enumerate(rows) if _is_lone(row.cells, row.shape)]
        if len(lone) < MIN_READINGS:
            return
        first, self.above = rows[lone[0]], self.pending[: lone[0]]
        header = find_header(self.above, set(first.shape.numeric), self.vocabulary, least=1)
        heading = header.headings[first.shape.numeric[0]] if header else None
        if heading and (heading.unit_text or self.vocabulary.role(heading.name)):
            table = self._open(header, first)
            for row in rows[lone[0] : lone[-1] + 1]:
                table.add(row.number, row.cells, row.shape)
            yield table.close([])

    def _is_reading(self, row: Row) -> bool:
        shape = row.shape
        if len(shape.worded) > len(shape.numeric) and self._is_header(row):
            self.header_pending = True
            return False
        if self.table and self.table.is_established and not self.header_pending:
            return bool(shape.numeric) and not self.table.is_note(row)
        if shape.starts_with_word and mentions(as_text(row.cells[shape.worded[0]]), "summary"):
            return False
        return len(shape.numeric) >= 2 and (self.header_pending or not shape.is_labelled_values)

    def _is_header(self, row: Row) -> bool:
        cells, numeric = row.cells, row.shape.numeric
        is_begun = self.header_pending or (self.table and self.table.is_established)
        if is_begun and numeric[1:] and all(is_unit(as_text(at(cells, c + 1))) for c in numeric):
            return False  # readings, each with its unit in the next column
        if self.sheet.delimiter == " " and len(cells) == 1:
            cells = as_text(cells[0]).split()
        return names_channels(cells, self.vocabulary)

    def _header(self, rows: NumberedRows, first: Row) -> Header | None:
        vocabulary, width = self.vocabulary, len(first.cells)
        if self.sheet.delimiter == " ":
            rows = [(n, spread(" ".join(map(as_text, r)), width, vocabulary)) for n, r in rows]
        numeric = set(first.shape.numeric)
        return find_header(rows, numeric, vocabulary) if numeric else None

    def _resume_or_open(self, row: Row) -> Iterator[FoundTable]:
        # A gauge may start late, or the first row hold a typing error.
        partial = list(takewhile(lambda r: _is_partial_reading(r[1], row), reversed(self.pending)))
        lone = {number for number, cells in partial if _is_lone(cells, Shape.of(cells))}
        texts = [r for r in self.pending if r[0] not in lone]
        header, table = self._header(texts, row), self.table
        early = [r for r in reversed(partial) if header and r[0] > header.row]
        self.pending = texts if header else self.pending
        title = specimen_name(self.pending) if table and table.header and not header else ""
        is_repeat = table and self._repeats(table, header)
        has_new_units = table and (title or is_repeat) and self._changes_units(table)
        if table and (title or is_repeat) and not has_new_units:
            table.parts.append(Part(table.columns.count, self.pending, title))
        elif table and not has_new_units and self._carries_on(table, header, row.shape):
            if self.pending and self.pending[0][0] > table.last_row + 1:
                table.resumed = (table.columns.count, row.number)
            for number, between in self.pending:
                if not mentions(as_text(next(filter(None, between), "")), "summary"):
                    table.add(number, between, Shape.of(between))
            early = [r for r in early if r[0] in lone]
        else:
            if table:
                yield table.close(self.pending)
            earlier = self.above if not table or table.columns.count < MIN_READINGS else []
            self.above = [*earlier, *self.pending]
            self.table = self._open(header, row)
        assert self.table
        for number, cells in early:
            self.table.add(number, cells, Shape.of(cells))
        self.pending, self.header_pending = [], False

    def _repeats(self, table: OpenTable, header: Header | None) -> bool:
        """Whether a table's header comes again, or a title like one that stood under it."""
        if header or not table.header:
            return bool(header and table.header and header.same_as(table.header))
        under = [row for row in table.parts[0].above if row[0] > table.header.row]
        return _ends_in_title(under) and _ends_in_title(self.pending)

    def _changes_units(self, table: OpenTable) -> bool:
        read = [table.headings[column] for column in table.columns.columns]
        return changes_units(read, table.parts[0].above, self.pending, self.vocabulary)

    def _open(self, header: Header | None, first: Row) -> OpenTable:
        """Only the columns that could be used are turned into numbers."""
        numeric = first.shape.numeric
        headings = header.headings if header else tuple(map(Heading, range(numeric[-1] + 1)))
        read, decimal = self.select(headings, first)
        chosen = [OpenColumn.of(heading, headings, decimal, first.cells) for heading in read]
        columns = Columns(self.sheet, chosen)
        return OpenTable(self.sheet, header, headings, columns, first, self.above)

    def _carries_on(self, table: OpenTable, header: Header | None, shape: Shape) -> bool:
        """Whether the text since the last reading was an interruption, and not a new header."""
        if not table.is_established:
            return not self.pending and shape == table.shape
        if header is None:
            return bool(table.columns.columns) or shape.numeric == table.shape.numeric
        names = {heading.name for heading in header.headings if heading.name}
        set_apart = self.pending[0][0] > table.last_row + 1
        return not header.recognised and (len(names) < 2 or not set_apart)
