"""Many small plots on common axes, with numbers and labels only at the edges of the whole."""

import math
from collections.abc import Sequence
from dataclasses import replace

from pipeline.core.document import Panel
from pipeline.core.units import Units
from pipeline.report.graphics.fonts import shortened, text_width, wrapped
from pipeline.report.graphics.marks import Mark, Picture, Text
from pipeline.report.graphics.plots import LABEL_SIZE, NUMBER_SIZE, bare_plot, scales_of
from pipeline.report.style import NAVY

# In points.
_TITLE_SIZE, _TITLE_LINE = 7.0, 8.0
_BETWEEN_COLUMNS, _BETWEEN_ROWS = 9.0, 5.0
_BESIDE_NUMBERS, _BELOW = 17.0, 19.0  # the room for the labels of the axes
_ROW_SHAPE = 0.95  # a row's height over its share of the width
_TALLEST_ROW = 150.0


def panels_height(count: int, columns: int, width: float) -> float:
    """The height at which so many panels look best."""
    return math.ceil(count / columns) * min(_ROW_SHAPE * width / columns, _TALLEST_ROW) + _BELOW


def panels_picture(
    panels: Sequence[Panel], columns: int, units: Units, width: float, height: float
) -> Picture:
    """The panels under their titles, all on the axes of the first."""
    rows = math.ceil(len(panels) / columns)
    row_height = (height - _BELOW) / rows
    # The scales are chosen for a typical size, so that every part of a cut chart has the same.
    across, up = scales_of(panels[0], units, width / columns, _ROW_SHAPE * width / columns - 20)
    left = _BESIDE_NUMBERS + max((text_width(n, NUMBER_SIZE) for n in up.numbers), default=0)
    wide = (width - left) / columns - _BETWEEN_COLUMNS
    titles = [_title_lines(panel.title, wide + _BETWEEN_COLUMNS / 2) for panel in panels]
    above = _TITLE_LINE * max(map(len, titles)) + 3
    tall = row_height - above - _BETWEEN_ROWS
    marks: list[Mark] = [
        Text(across.label, (left + width) / 2, height - 2, LABEL_SIZE, align=0.5),
        Text(up.label, LABEL_SIZE, (height - _BELOW) / 2, LABEL_SIZE, align=0.5, is_upright=True),
    ]
    for i, (panel, title) in enumerate(zip(panels, titles, strict=True)):
        row, column = divmod(i, columns)
        x, y = left + column * (wide + _BETWEEN_COLUMNS), row * row_height + above
        for rise, line in enumerate(reversed(title)):
            marks.append(Text(line, x, y - 3.5 - rise * _TITLE_LINE, _TITLE_SIZE, "bold", NAVY))
        own_across = across if i + columns >= len(panels) else replace(across, numbers=[])
        own_up = replace(up, numbers=[]) if column else up
        marks.append(bare_plot(panel, own_across, own_up, wide, tall).at(x, y))
    return Picture(width, height, marks)


def _title_lines(title: str, width: float) -> list[str]:
    """The title in one line or two."""
    if " " not in title:  # a long name is shortened, and not broken
        return [shortened(title, width, _TITLE_SIZE, "bold")]
    first, *rest = wrapped(title, width, _TITLE_SIZE, "bold")
    return [first, shortened(" ".join(rest), width, _TITLE_SIZE, "bold")] if rest else [first]
