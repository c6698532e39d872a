"""A table's printed cells as a Word table, whose head is repeated on every page."""

from collections.abc import Sequence

from pipeline.report.cells import Cell, Grid
from pipeline.report.graphics.tables import column_indents, column_widths
from pipeline.report.style import GREY
from pipeline.report.word.markup import (
    KEEP_WITH_NEXT,
    LINE_BREAK,
    TWIPS,
    element,
    paragraph,
    run,
    runs,
)
from pipeline.report.word.package import WordFile
from pipeline.report.word.styles import TABLE_SIZE, TABLE_STYLE

_MOST_KEPT_WHOLE = 8  # rows of a table that is not cut between pages
_FEWEST_ROWS = 2  # of a longer one, on either side of a page break
_DETAIL = 0.85  # the size of a unit or an interval, over that of its cell


def table(file: WordFile, grid: Grid, has_note: bool = False) -> str:
    """The table, with its columns divided as in the PDF. A note stays with its last row."""
    widths, size = column_widths(grid, file.text_width, TABLE_SIZE)
    twips = [round(width * TWIPS) for width in widths]
    indents = [round(indent * size * TWIPS) for indent in column_indents(grid)]

    has_units = any(cell.detail for cell in grid.head)

    def row(cells: Sequence[Cell], is_head: bool, is_kept: bool) -> str:
        style = file.styles["Table Heading" if is_head else "Table Text"]
        parts = [element("trPr", ["<w:cantSplit/>", "<w:tblHeader/>" * is_head])]
        for cell, width, indent in zip(cells, twips, indents, strict=True):
            look = KEEP_WITH_NEXT * is_kept + f'<w:ind w:left="{indent}"/>' * bool(indent)
            look += '<w:jc w:val="right"/>' * cell.is_number
            shape = f'<w:tcW w:w="{width}" w:type="dxa"/>' + '<w:vAlign w:val="bottom"/>' * is_head
            words = paragraph(style, _content(cell, size, is_head and has_units), look)
            parts.append(element("tc", [element("tcPr", [shape]), words]))
        return element("tr", parts)

    count = len(grid.rows)
    may_break_after = (
        range(_FEWEST_ROWS, count - _FEWEST_ROWS + 1) if count > _MOST_KEPT_WHOLE else ()
    )
    rows = [
        row(cells, i == 0, has_note if i == count else i not in may_break_after)
        for i, cells in enumerate([grid.head, *grid.rows])
    ]
    properties = (
        f'<w:tblStyle w:val="{file.styles[TABLE_STYLE]}"/><w:tblW w:w="{sum(twips)}" w:type="dxa"/>'
        '<w:tblLayout w:type="fixed"/><w:tblLook w:val="0620" w:firstRow="1"/>'
    )
    columns = element("tblGrid", (f'<w:gridCol w:w="{width}"/>' for width in twips))
    return element("tbl", [element("tblPr", [properties]), columns, *rows])


def _content(cell: Cell, size: float, keeps_line: bool) -> str:
    """A table too wide for its style's type is set smaller. Headings stay level, unit or none."""
    text = runs(cell.text) if size == TABLE_SIZE else run(cell.text, _sized(size))
    if not (cell.detail or keeps_line):
        return text
    look = f'<w:b w:val="0"/><w:color w:val="{GREY[1:]}"/>{_sized(_DETAIL * size)}'
    return text + LINE_BREAK + run(cell.detail or "\N{NO-BREAK SPACE}", look)


def _sized(size: float) -> str:
    return f'<w:sz w:val="{max(int(2 * size), 2)}"/>'  # in half points
