"""How a worksheet looks and prints: its columns' widths and formats, and its page setup."""

import math
import textwrap
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from statistics import median
from typing import Any

from pipeline.core.notation import decimals_for
from pipeline.core.tables import Plain

HEADER = {
    "bold": True,
    "font_color": "white",
    "bg_color": "#1F3A5F",
    "text_wrap": True,
    "valign": "top",
}
_SAMPLED = 200  # rows that decide a column's format
_NARROWEST, _WIDEST, _MARGIN = 8, 56, 3  # characters in a column, and beside them
LINE, _TALLEST = 15.0, 409.0  # points: a line of text, and the most that a row may have
_UPRIGHT_PAGE, _WIDE_PAGE = 120, 185  # characters across a page, at 70% of their size or more
_PAPERS = {"letter": 1, "a4": 9}  # Excel's codes
_PAGE_NUMBER = "&RPage &P of &N"
_LONGEST_TITLE = 55  # characters that fit beside the sheet's name
_SAMPLE_ROWS = 40  # of a sheet that is too long to print: they fit on one page


@dataclass(frozen=True)
class Sheet:
    """The content of a worksheet. One that `is_for_plotting` is too long to be printed whole.

    `needless` names headers whose columns only repeat what the other headers say.
    """

    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[Plain]]
    needless: Collection[str] = ()
    is_for_plotting: bool = False


def add_columns(book: Any, worksheet: Any, sheet: Sheet) -> list[int]:
    """Write the header, and format each column. Gives their widths, with 0 for a hidden one."""
    worksheet.freeze_panes(1, 1)
    worksheet.autofilter(0, 0, len(sheet.rows), len(sheet.headers) - 1)
    columns = list(zip(*sheet.rows, strict=True)) or [() for _ in sheet.headers]
    widths = []
    for i, (header, cells) in enumerate(zip(sheet.headers, columns, strict=True)):
        sample = cells[:: len(cells) // _SAMPLED + 1] if sheet.is_for_plotting else cells
        longest = max((len(cell) for cell in sample if isinstance(cell, str)), default=0)
        pattern, digits = number_format(sample)
        width = min(max(_NARROWEST, longest, digits, *map(len, header.split())), _WIDEST) + _MARGIN
        align = {"align": "left", "indent": 1} if longest else {"align": "right"}
        look = {"num_format": pattern, "valign": "top", "text_wrap": longest > _WIDEST}
        rule = {"bottom": 1, "bottom_color": "#E2E5E9"}
        # A column that is kept for programs, and says nothing of this series, is hidden.
        is_empty = bool(cells) and all(cell in (None, "") for cell in cells)
        is_hidden = i > 0 and (is_empty or header in sheet.needless)
        worksheet.set_column(
            i, i, width, book.add_format(look | rule | align), {"hidden": is_hidden}
        )
        worksheet.write_string(0, i, header, book.add_format(HEADER | align))
        widths.append(0 if is_hidden else width)
    lines = (len(textwrap.wrap(h, w - 1)) for h, w in zip(sheet.headers, widths, strict=True) if w)
    worksheet.set_row(0, max(2, *lines) * LINE + 2)
    return widths


def number_format(cells: Sequence[Plain]) -> tuple[str, int]:
    """A column's pattern, and the characters of its longest number.

    It shows four digits of a typical cell, unless that would round a small one away.
    """
    sizes = [abs(cell) for cell in cells if isinstance(cell, float) and 0 < abs(cell) < math.inf]
    if not sizes:
        return "General", 0
    typical = median(sizes)
    decimals = max(decimals_for(typical, 4), decimals_for(max(min(sizes), 1e-3 * typical), 2))
    decimals = min(max(decimals, 0), 10)
    return ("#,##0." + "0" * decimals).rstrip("."), len(f"{max(sizes):,.{decimals}f}")


def row_heights(sheet: Sheet, widths: Sequence[int]) -> dict[int, float]:
    """In points, of the rows whose text wraps, by their index: LibreOffice would not raise them."""
    heights: dict[int, float] = {}
    for column in (i for i, width in enumerate(widths) if width == _WIDEST + _MARGIN):
        for i, row in enumerate(sheet.rows):
            if isinstance(text := row[column], str) and len(text) > _WIDEST:
                needed = min(LINE * len(textwrap.wrap(text, _WIDEST)), _TALLEST)
                heights[i] = max(needed, heights.get(i, 0))
    return heights


def set_up_page(worksheet: Any, title: str, mark: str, paper: str) -> None:
    """Every page says whose it is and which revision, and has its number."""
    worksheet.set_paper(_PAPERS[paper])
    worksheet.set_margins(left=0.5, right=0.5)
    worksheet.set_header(f"&L{_in_header(title)}&R&A\n{_in_header(mark)}")
    worksheet.set_footer(_PAGE_NUMBER)


def _in_header(text: str) -> str:
    """The text cut to its room, and with no & that would start a code."""
    printed = "".join(filter(str.isprintable, text))
    if len(printed) > _LONGEST_TITLE:
        printed = f"{printed[:_LONGEST_TITLE]}…"
    return printed.replace("&", "&&")


def set_up_printing(worksheet: Any, sheet: Sheet, widths: Sequence[int]) -> None:
    """Every page of a table repeats its header and its first column."""
    total, first = sum(widths), widths[0]
    if total > _UPRIGHT_PAGE:
        worksheet.set_landscape()
    worksheet.fit_to_pages(max(math.ceil((total - first) / (_WIDE_PAGE - first)), 1), 0)
    worksheet.repeat_rows(0)
    worksheet.repeat_columns(0)
    printed = min(len(sheet.rows), _SAMPLE_ROWS) if sheet.is_for_plotting else len(sheet.rows)
    worksheet.print_area(0, 0, printed, len(widths) - 1)
    if printed < len(sheet.rows):
        worksheet.set_footer(f"&LThe first {printed} of {len(sheet.rows):,} rows{_PAGE_NUMBER}")
