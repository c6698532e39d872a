"""A file's tables of channels, with no more columns read than are needed."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TypeAlias

from pipeline.channels.clocks import time_columns
from pipeline.channels.joining import join_files
from pipeline.channels.layouts import options_for
from pipeline.channels.names import names_size, names_used
from pipeline.core.limits import MIN_READINGS
from pipeline.core.problems import Refusal
from pipeline.ingest.cells import Sheet, at
from pipeline.ingest.formats import open_sheets
from pipeline.ingest.numbers import is_missing
from pipeline.ingest.options import ReadOptions
from pipeline.ingest.readings.finder import find_tables
from pipeline.ingest.readings.headings import Heading
from pipeline.ingest.readings.shapes import Row
from pipeline.ingest.readings.strips import strips
from pipeline.ingest.readings.table import FoundTable
from pipeline.ingest.vocabulary import Vocabulary

# Of a table's headings and its first row, the columns to read.
Wanted: TypeAlias = Callable[[Sequence[Heading], Row, ReadOptions], list[Heading]]


def every_column(headings: Sequence[Heading], first: Row, options: ReadOptions) -> list[Heading]:
    """The clocks, the columns that start with a number, and those with a unit that start late."""
    times = time_columns(headings, first, with_times_of_day=True)
    return [
        heading
        for heading in headings
        if heading in times or not heading.is_time
        if heading in times
        or heading.column in first.shape.numeric
        or (heading.unit_text and is_missing(at(first.cells, heading.column)))
    ]


def sheets_of(content: bytes, options: ReadOptions) -> Iterator[Sheet]:
    """A file's sheets. Raises Refusal, at once or as they are read, if it cannot be read."""
    return open_sheets(content, replace(options, vocabulary=_with_formulas(options)))


def _with_formulas(options: ReadOptions) -> Vocabulary:
    """The words that show a header, with the formulas' names for channels such as "AI0"."""
    words = options.vocabulary

    def of_channels(role: str) -> tuple[str, ...]:
        names = (name for name in names_used(options, role) if words.role(name) is None)
        return tuple(name for name in names if not (names_size(name) or "(" in name))

    return Vocabulary(
        words.load + of_channels("load"), words.deformation + of_channels("deformation")
    )


def tables_in(sheet: Sheet, options: ReadOptions, wanted: Wanted) -> Iterator[FoundTable]:
    """The tables of one sheet. Raises Refusal if the sheet cannot be read."""

    def select(headings: Sequence[Heading], first: Row) -> tuple[list[Heading], str | None]:
        own = options_for(headings, options)
        return wanted(headings, first, own), own.decimal

    vocabulary = _with_formulas(options)
    for strip in strips(sheet, vocabulary):
        yield from find_tables(strip, vocabulary, select)


def tables_of(content: bytes, options: ReadOptions, wanted: Wanted) -> list[FoundTable]:
    """The tables of readings in a file, less hidden ones if it has others. May raise Refusal."""
    tables = []
    for sheet in sheets_of(content, options):
        found = [t for t in tables_in(sheet, options, wanted) if t.rows >= MIN_READINGS]
        tables += [(table, sheet.is_hidden) for table in found]
    shown = [table for table, is_hidden in tables if not is_hidden]
    return shown or [table for table, _ in tables]


def with_second_file(
    content: bytes, second: bytes, options: ReadOptions, wanted: Wanted
) -> FoundTable:
    """The one table of a test that was logged in two files. Raises Refusal if there is none."""
    assert options.second_file
    ours = tables_of(content, options, wanted)
    try:
        theirs = tables_of(second, options, every_column)
    except Refusal as refusal:
        cause = f"Its second file, {options.second_file.name}, cannot be read."
        raise Refusal(f"{cause} {refusal.problem.cause}", refusal.problem.remedy) from None
    return join_files(ours, theirs, options)
