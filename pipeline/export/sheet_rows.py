"""Rows written straight into the worksheets of a finished workbook.

XlsxWriter makes the styles, headers and print settings. The rows are SpreadsheetML text (ECMA-376
part 1, 18.3.1), since a series' readings fill very many cells and the workbook is made anew for
every added test. benchmarks/workbook_rows.py measures the gain over XlsxWriter's own cells.
"""

import io
import math
import re
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from xml.sax.saxutils import escape

from xlsxwriter.utility import xl_col_to_name

from pipeline.core.tables import Plain

_LONGEST_TEXT = 32_767  # characters in a cell
_SHEET = re.compile(r"xl/worksheets/sheet(\d+)\.xml")
_COLUMN = re.compile(r'<col min="(\d+)" max="(\d+)"[^>]*? style="(\d+)"')
# What XML cannot hold is written as _xHHHH_, and so is the start of text that looks like that.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


@dataclass(frozen=True)
class Body:
    """The rows below a sheet's header. `heights` are in points, of any tall rows by their index."""

    rows: Sequence[Sequence[Plain]]
    heights: Mapping[int, float]


def with_rows(workbook: bytes, sheets: Sequence[Body]) -> bytes:
    """The workbook with each sheet's rows below its header, in the formats of their columns."""
    target = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as old, zipfile.ZipFile(target, "w") as new:
        for member in old.infolist():
            content = old.read(member)
            if sheet := _SHEET.fullmatch(member.filename):
                content = _filled(content.decode(), sheets[int(sheet[1]) - 1]).encode()
            new.writestr(member, content, zipfile.ZIP_DEFLATED, compresslevel=1)
    return target.getvalue()


def _filled(sheet: str, body: Body) -> str:
    rows = body.rows
    if not rows:
        return sheet
    styles = [
        style
        for first, last, style in _COLUMN.findall(sheet)
        for _ in range(int(first), int(last) + 1)
    ]
    # Cells need no addresses, since none is left out.
    columns = map(_cells, zip(*rows, strict=True), styles)
    tall = {i: f' ht="{height:g}" customHeight="1"' for i, height in body.heights.items()}
    parts = [
        f'<row r="{i + 2}"{tall.get(i, "")}>{"".join(cells)}</row>'
        for i, cells in enumerate(zip(*columns, strict=True))
    ]
    extent = f'<dimension ref="A1:{xl_col_to_name(len(styles) - 1)}{len(rows) + 1}"/>'
    head, end, tail = re.sub("<dimension [^>]*>", extent, sheet, count=1).partition("</sheetData>")
    return "".join([head, *parts, end, tail])


def _cells(column: Sequence[Plain], style: str) -> list[str]:
    """The elements of one column's cells. Fifteen digits are all that a spreadsheet keeps."""
    empty, number = f'<c s="{style}"/>', f'<c s="{style}"><v>%.15g</v></c>'
    texts = {
        text: f'<c s="{style}" t="inlineStr">{_inline(text)}</c>' if text else empty
        for text in {cell for cell in column if isinstance(cell, str)}
    }
    elements = []
    for cell in column:
        if isinstance(cell, str):
            elements.append(texts[cell])
        else:
            elements.append(number % cell if cell is not None and math.isfinite(cell) else empty)
    return elements


def _inline(text: str) -> str:
    """A cell's text, which no spreadsheet takes for a formula or a link."""
    safe = _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text[:_LONGEST_TEXT])
    return f'<is><t xml:space="preserve">{escape(safe)}</t></is>'
