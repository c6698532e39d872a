"""A table as pictures of its head and rows, so that it can be cut between pages."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from pipeline.report.cells import UNDETERMINED, Cell, Grid
from pipeline.report.graphics.fonts import Weight, text_width, wrapped
from pipeline.report.graphics.marks import Mark, Picture, Text, box, segments, stacked
from pipeline.report.style import GREY, INK, LONG_TABLE_SIZE, NAVY, RULE, SHADE, TABLE_SIZE, WIDTH

_DETAIL = 0.84  # the size of a unit or an interval, over that of its cell
_PAD, _LEAD = 0.46, 1.15  # in type sizes: beside a cell's text, and from line to line
_ABOVE_CAPITALS = 0.43  # in type sizes: the part of a line that its capitals leave empty
_LONG_WORD, _SHORT_TEXT = 11.0, 8.0  # in type sizes: a word that may break, a text that may not
_LONG_TABLE = 20  # rows. A table with more is set in smaller type and closer rows
_ROW_PADDING, _CLOSE_ROW_PADDING = 0.48, 0.35  # in type sizes: below the baseline of a row's text
_MOST_SPARE = 60.0  # points added to a column. With more, a row is hard to follow


@dataclass(frozen=True)
class DrawnTable:
    """A table's head and rows, all of one width."""

    head: Picture
    rows: Sequence[Picture]

    def picture(self, start: int = 0, stop: int | None = None) -> Picture:
        """The head over the rows from `start` to before `stop`."""
        width = self.head.width
        foot = Picture(width, 1, [segments([(0, 0.4, width, 0.4)], NAVY, 0.8)])
        return stacked([self.head, *self.rows[start:stop], foot])


def set_table(grid: Grid, width: float = WIDTH, size: float = TABLE_SIZE) -> DrawnTable:
    """The table at most `width` points wide, in type of `size` points or smaller if it must."""
    padding = _ROW_PADDING
    if len(grid.rows) > _LONG_TABLE:
        size, padding = min(size, LONG_TABLE_SIZE), _CLOSE_ROW_PADDING
    (widths, size), indents = column_widths(grid, width, size), column_indents(grid)
    head = _row(grid.head, widths, indents, size, _ROW_PADDING, is_head=True)
    return DrawnTable(head, [_row(row, widths, indents, size, padding) for row in grid.rows])


def column_indents(grid: Grid) -> list[float]:
    """The room before each column, in type sizes.

    Text after a number needs it, since both stand against one edge. So does a column after a mark.
    """
    indents = [0.0]
    for i, (before, head) in enumerate(pairwise(grid.head)):
        has_mark = any(row[i].text.endswith(UNDETERMINED) for row in grid.rows)
        indents.append(1.0 if before.is_number and not head.is_number else 0.5 if has_mark else 0.0)
    return indents[: len(grid.head)]


def column_widths(grid: Grid, width: float, size: float) -> tuple[list[float], float]:
    """The width of each column, and the size of type, at most `size`, that fits in `width`."""
    columns = [[row[i] for row in grid.rows] for i in range(len(grid.head))]
    indents = column_indents(grid)
    ranges = [_width_range(head, cells) for head, cells in zip(grid.head, columns, strict=True)]
    least = [low + indent for (low, _), indent in zip(ranges, indents, strict=True)]
    wanted = [high + indent for (_, high), indent in zip(ranges, indents, strict=True)]
    size = min(size, width / (sum(least) or 1))
    return _share_width([size * w for w in least], [size * w for w in wanted], width), size


def _width_range(head: Cell, cells: Sequence[Cell]) -> tuple[float, float]:
    """The least width of a column and the width at which no cell wraps, in type sizes."""
    words = [min(text_width(word, 1, "bold"), _LONG_WORD) for word in head.text.split()]
    words += [text_width(word, _DETAIL) for word in head.detail.split()]
    least, wanted = max(words, default=0), 0.0
    for cell in cells:
        whole = max(text_width(cell.text, 1), text_width(cell.detail, _DETAIL))
        wanted = max(wanted, whole)
        if cell.is_number or whole <= _SHORT_TEXT:
            least = max(least, whole)
        else:
            longest = max((text_width(word, 1) for word in cell.text.split()), default=0)
            least = max(least, min(longest, _LONG_WORD), min(whole / 3, _LONG_WORD), _SHORT_TEXT)
    wanted = max(wanted, least, min(text_width(head.text, 1, "bold"), _SHORT_TEXT))
    margins = 2 * _PAD + 0.01  # a little over, so that rounding wraps nothing
    return least + margins, wanted + margins


def _share_width(least: Sequence[float], wanted: Sequence[float], width: float) -> list[float]:
    """Each column gets its least width, then what it needs not to wrap, then an equal share."""
    spare, wish = width - sum(least), sum(wanted) - sum(least)
    if wish > max(spare, 1e-9):
        return [low + (high - low) * spare / wish for low, high in zip(least, wanted, strict=True)]
    return [high + min((spare - wish) / len(wanted), _MOST_SPARE) for high in wanted]


def _row(
    cells: Sequence[Cell],
    widths: Sequence[float],
    indents: Sequence[float],
    size: float,
    padding: float,
    is_head: bool = False,
) -> Picture:
    weight: Weight = "bold" if is_head else "regular"
    colour, pad, small = NAVY if is_head else INK, _PAD * size, _DETAIL * size
    set_cells = []
    for cell, width, indent in zip(cells, widths, indents, strict=True):
        room = width - 2 * pad - indent * size
        details = wrapped(cell.detail, room, small) if cell.detail else []
        set_cells.append((wrapped(cell.text, room, size, weight), details))
    most = max((len(lines) for lines, _ in set_cells), default=1)
    marks: list[Mark] = []
    left, bottom = 0.0, size
    for cell, (lines, details), width, indent in zip(
        cells, set_cells, widths, indents, strict=True
    ):
        x = left + width - pad if cell.is_number else left + pad + indent * size
        # A head's labels end on one line, with their units below it.
        y = (padding - _ABOVE_CAPITALS) * size + (most - len(lines)) * _LEAD * size * is_head
        for line in lines:
            y += _LEAD * size
            # The mark hangs in the margin, so that the digits of a column line up.
            is_marked = cell.is_number and line.endswith(UNDETERMINED)
            shift = text_width(UNDETERMINED, size) if is_marked else 0.0
            marks.append(Text(line, x + shift, y, size, weight, colour, cell.is_number))
        for line in details:
            y += _LEAD * small
            marks.append(Text(line, x, y, small, "regular", GREY, cell.is_number))
        left, bottom = left + width, max(bottom, y)
    height = bottom + padding * size
    if is_head:
        behind = [box(0, 0, left, height, SHADE), segments([(0, 0.4, left, 0.4)], NAVY, 0.8)]
    else:
        behind = [segments([(0, 0, left, 0)], RULE, 0.35)]
    return Picture(left, height, [*behind, *marks])
