"""tables.xlsx: a summary, and the formatted copy of the tables, for people to read and print."""

import datetime
import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import xlsxwriter

from pipeline.export.sheet_content import content_sheets
from pipeline.export.sheet_format import add_columns, row_heights, set_up_page, set_up_printing
from pipeline.export.sheet_rows import Body, with_rows
from pipeline.export.sheet_summary import SummarySheet
from pipeline.series.results import SeriesResults

_MOST_ROWS = 1_048_575  # of a worksheet, below its header


@contextmanager
def new_workbook(target: io.BytesIO) -> Iterator[Any]:
    """Text is never read as a formula or a link, and the same content gives the same bytes."""
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(target, options) as book:
        book.set_properties({"created": datetime.datetime(2000, 1, 1)})
        yield book


def tables_xlsx(results: SeriesResults, mark: str = "") -> bytes:
    """The workbook. `mark` says which revision this is, and whether it is a draft."""
    sheets = [replace(sheet, rows=sheet.rows[:_MOST_ROWS]) for sheet in content_sheets(results)]
    title, paper = str(results.settings["title"] or results.name), str(results.settings["paper"])
    target, bodies = io.BytesIO(), [Body((), {})]  # the summary is written whole
    with new_workbook(target) as book:
        summary = SummarySheet(book, results, sheets)
        summary.write(title, mark)
        summary.worksheet.set_landscape()
        summary.worksheet.fit_to_pages(1, 0)
        set_up_page(summary.worksheet, title, mark, paper)
        for sheet in sheets:
            worksheet = book.add_worksheet(sheet.title)
            widths = add_columns(book, worksheet, sheet)
            set_up_page(worksheet, title, mark, paper)
            set_up_printing(worksheet, sheet, widths)
            bodies.append(Body(sheet.rows, row_heights(sheet, widths)))
    return with_rows(target.getvalue(), bodies)
