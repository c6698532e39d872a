"""Equations, centred line by line. matplotlib sets those with roots, sums or tall brackets."""

import io

from pipeline.core.document import Equation
from pipeline.report.graphics.formulas import formula_box
from pipeline.report.graphics.marks import Picture, stacked
from pipeline.report.style import INK, WIDTH

_SIZE, _MARGIN = 11.0, 4.0  # points: the type, and the room above and below a line


def _line_height(line: str) -> float:
    if r"\dfrac" in line:
        return 45.0 if r"\sqrt" in line or r"\left" in line else 37.0
    return 37.0 if r"\sum" in line else 21.0


def equation_height(equation: Equation) -> float:
    """Its height in points, as matplotlib sets it."""
    return sum(map(_line_height, equation.lines))


def simple_picture(equation: Equation) -> Picture | None:
    """The equation, or None if a line of it needs matplotlib."""
    lines = []
    for line in equation.lines:
        if (box := formula_box(line, _SIZE)) is None:
            return None
        whole = max(box.width, WIDTH)  # a line that is too long is scaled down to fit its place
        centred = box.at((whole - box.width) / 2, -box.above - _MARGIN)
        lines.append(Picture(whole, centred.below + _MARGIN, centred.marks))
    return stacked(lines)


def equation_pdf(equation: Equation) -> bytes:
    """A PDF of one page, set by matplotlib. A line that is too long for it is set smaller."""
    from matplotlib.figure import Figure

    from pipeline.report.graphics.matplotlib_style import report_style

    target = io.BytesIO()
    top = total = equation_height(equation)
    with report_style():
        figure = Figure((WIDTH / 72, total / 72), dpi=72, facecolor="none")
        for line in equation.lines:
            middle = (top - _line_height(line) / 2) / total
            text = figure.text(0.5, middle, f"${line}$", ha="center", va="center", parse_math=True)
            text.set(size=_SIZE, color=INK)
            text.set_fontsize(_SIZE * min(1, 0.98 * WIDTH / (text.get_window_extent().width or 1)))
            top -= _line_height(line)
        figure.savefig(target, format="pdf", metadata={"CreationDate": None})
    return target.getvalue()
