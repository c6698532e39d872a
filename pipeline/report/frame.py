"""The grid, numbers and labels round a plot, and the key above a specimen's sheet.

matplotlib's own axis and legend lay out some hundred objects for each plot, which took two thirds
of the time of drawing a sheet. These go straight to its renderer.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import IdentityTransform

_SIZE = 8.0  # points, of the type; the distances below are in points too

_WIDTHS: dict[object, float] = {}  # the same few numbers and labels stand on every sheet


@dataclass(frozen=True)
class Scale:
    """One side of a plot, with about `steps` grid lines. With none, it has no numbers."""

    label: str
    steps: int
    has_numbers: bool = True

    def ticks(self, low: float, high: float) -> list[float]:
        if not self.steps:
            return []
        values = MaxNLocator(self.steps, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
        return [float(value) for value in values if low <= value <= high]

    def texts(self, ticks: Sequence[float]) -> tuple[list[str], str]:
        """The numbers, short enough for the margin, and the label."""
        if not self.has_numbers:
            return [""] * len(ticks), self.label
        unit = 1e6 if max(map(abs, ticks), default=0) >= 1e6 else 1
        numbers = [f"{round(tick / unit, 12) + 0:,.6g}".replace("-", "−") for tick in ticks]
        return numbers, self.label + ", millions" * (unit > 1)


class Frame(Artist):
    """`indent` is the least distance of the upright label, so that stacked plots can align it."""

    zorder = 0

    def __init__(
        self, plot: Axes, x: Scale, y: Scale, key: Sequence[tuple[Line2D, str]], indent: float
    ) -> None:
        super().__init__()
        self._plot, self._x, self._y, self._key, self._indent = plot, x, y, key, indent
        self._font = FontProperties(size=_SIZE)

    def draw(self, renderer: RendererBase) -> None:
        pen, plot = _Pen(renderer, self._font), self._plot
        left, bottom, right, top = plot.bbox.extents
        xs, ys = self._x.ticks(*plot.get_xlim()), self._y.ticks(*plot.get_ylim())
        across = np.interp(xs, plot.get_xlim(), (left, right)).tolist()
        up = np.interp(ys, plot.get_ylim(), (bottom, top)).tolist()
        grid = [(x, bottom, x, top) for x in across] + [(left, y, right, y) for y in up]
        pen.lines(grid, "#E2E5E9", 0.5)
        pen.lines([(left, bottom, left, top), (left, bottom, right, bottom)], "black", 0.6)

        point = pen.point
        (x_numbers, x_label), (y_numbers, y_label) = self._x.texts(xs), self._y.texts(ys)
        for number, x in zip(x_numbers, across, strict=True):
            pen.text(number, x, bottom - 10 * point, 0.5)
        widths = [
            pen.text(number, left - 4 * point, y - 3 * point, 1)
            for number, y in zip(y_numbers, up, strict=True)
        ]
        pen.text(x_label, (left + right) / 2, bottom - (23 if xs else 12) * point, 0.5)
        indent = max(max(widths, default=0) + 9 * point, self._indent * point)
        pen.text(y_label, left - indent, (bottom + top) / 2, 0.5, is_upright=True)

        for line, label in self._key:
            count = 1 if line.get_linestyle() == "None" else 2
            sample = Line2D([left + 14 * point, left][:count], [top + 9 * point] * count)
            sample.update_from(line)
            sample.set(transform=IdentityTransform(), clip_on=False, figure=plot.figure)
            sample.draw(renderer)
            left += 28 * point + pen.text(label, left + 20 * point, top + 6 * point, 0)


class _Pen:
    def __init__(self, renderer: RendererBase, font: FontProperties) -> None:
        self._renderer, self._font = renderer, font
        self._family = tuple(font.get_family())
        self.point = float(np.asarray(renderer.points_to_pixels(1)))

    def lines(self, segments: Sequence[Sequence[float]], colour: str, width: float) -> None:
        if segments:
            style = self._renderer.new_gc()
            style.set_foreground(colour)
            style.set_linewidth(width)
            path = Path(np.reshape(segments, (-1, 2)), [Path.MOVETO, Path.LINETO] * len(segments))
            self._renderer.draw_path(style, path, IdentityTransform())

    def text(self, text: str, x: float, y: float, share: float, is_upright: bool = False) -> float:
        """Its width. `share` of that lies before (x, y), which is on the baseline."""
        if not text:
            return 0.0
        renderer = self._renderer
        key = (type(renderer), self.point, self._family, text)
        if key not in _WIDTHS:
            _WIDTHS[key] = renderer.get_text_width_height_descent(text, self._font, False)[0]
        width = _WIDTHS[key]
        x, y = (x, y - share * width) if is_upright else (x - share * width, y)
        y = renderer.get_canvas_width_height()[1] - y if renderer.flipy() else y
        renderer.draw_text(renderer.new_gc(), x, y, text, self._font, 90 * is_upright)
        return width
