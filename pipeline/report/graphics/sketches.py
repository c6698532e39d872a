"""A dimensioned drawing as a picture."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.core.document import Callout, DimensionLine, Point, Shape, Sketch, View
from pipeline.report.graphics.fonts import text_width
from pipeline.report.graphics.marks import Lines, Mark, Picture, Text
from pipeline.report.style import GREY, INK, NAVY, WHITE, WIDTH

_ToPage: TypeAlias = Callable[[Sequence[Point]], Floats]

SKETCH_HEIGHT = 196.0  # points, at which a sketch looks best
_MARGIN, _TITLE, _SIZE = 16.0, 14.0, 9.0  # points
_SIDE = 30.0  # points on each side of a view, for texts that stand out from it
_FILLS = {"part": "#C9D8EA", "other": "#EEF0F3", "solid": GREY, "hole": WHITE}
_DASHES = {"centre": (7, 1.5, 1.2, 1.5), "hidden": (2.5, 1.5)}


def _normal(line: DimensionLine) -> Floats:
    """The unit vector to the left of the way from its start to its end."""
    dx, dy = np.subtract(line.end, line.start)
    length = float(np.hypot(dx, dy)) or 1
    return np.array([-dy / length, dx / length])


def _shifted(line: DimensionLine) -> list[Point]:
    ends = np.array([line.start, line.end]) + line.offset * _normal(line)
    return [(x, y) for x, y in ends.tolist()]


def _bounds(view: View) -> tuple[Floats, Floats]:
    points = [point for shape in view.shapes for point in shape.points]
    points += [point for line in view.dimensions for point in _shifted(line)]
    points += [callout.at for callout in view.callouts]
    return np.min(points, axis=0), np.max(points, axis=0)


def sketch_picture(sketch: Sketch, most: float = SKETCH_HEIGHT) -> Picture:
    """The views side by side and to one scale, as large as fits a height of `most` points."""
    bounds = [_bounds(view) for view in sketch.views]
    sizes = np.array([high - low for low, high in bounds])
    room = WIDTH - 2 * _SIDE * len(sizes)
    tallest = most - 2 * _MARGIN - _TITLE
    scale = float(min(room / sizes[:, 0].sum(), tallest / sizes[:, 1].max()))
    gap = (WIDTH - scale * sizes[:, 0].sum()) / len(sizes)
    height = scale * float(sizes[:, 1].max()) + 2 * _MARGIN
    marks: list[Mark] = []
    x = 0.0
    for view, (low, high) in zip(sketch.views, bounds, strict=True):
        wide = scale * float(high[0] - low[0]) + gap
        marks += _view_marks(view, (low + high) / 2, scale, (x + wide / 2, height / 2))
        marks.append(Text(view.title, x + wide / 2, height + _SIZE, _SIZE, "bold", NAVY, 0.5))
        x += wide
    return Picture(WIDTH, height + _TITLE, marks)


def _view_marks(view: View, middle: Floats, scale: float, centre: Point) -> list[Mark]:
    def to_page(points: Sequence[Point]) -> Floats:
        placed: Floats = (np.array(points, float) - middle) * (scale, -scale) + centre
        return placed

    return [
        *(mark for shape in view.shapes for mark in _shape_marks(shape, to_page)),
        *(mark for line in view.dimensions for mark in _dimension_marks(line, to_page)),
        *(mark for callout in view.callouts for mark in _callout_marks(callout, to_page)),
    ]


def _head(tail: Floats, tip: Floats, length: float, colour: str = INK) -> Lines:
    along = (tip - tail) / (float(np.hypot(*(tip - tail))) or 1)
    base, across = tip - length * along, 0.27 * length * along[::-1] * (1, -1)
    return Lines(np.array([[tip, base + across, base - across]]), fill=colour)


def _shape_marks(shape: Shape, to_page: _ToPage) -> list[Mark]:
    points = to_page(shape.points)
    if shape.style in _FILLS:
        return [Lines(points[None], INK, 0.8, fill=_FILLS[shape.style])]
    if shape.style == "arrow":
        head = _head(points[-2], points[-1], 9, NAVY)
        points[-1] = head.points[0, 1:].mean(axis=0)
        return [Lines(points[None], NAVY, 1.5), head]
    width = 0.45 if shape.style in _DASHES else 0.8
    return [Lines(points[None], INK, width, _DASHES.get(shape.style, ()))]


def _dimension_marks(line: DimensionLine, to_page: _ToPage) -> list[Mark]:
    feet, (start, end) = to_page([line.start, line.end]), to_page(_shifted(line))
    outwards = _normal(line) * (1, -1) * (-1 if line.offset < 0 else 1)
    witnesses = np.stack([feet + 2 * outwards, np.array([start, end]) + 3 * outwards], axis=1)
    length = float(np.hypot(*(end - start)))
    if length > 16:
        heads, stem = [_head(end, start, 5), _head(start, end, 5)], [start, end]
    else:  # no room between the witness lines, so the heads point in from outside
        beyond = 10 * (end - start) / (length or 1)
        stem = [start - beyond, end + beyond]
        heads = [_head(stem[0], start, 5), _head(stem[1], end, 5)]
    half = np.array([text_width(line.text, _SIZE) / 2 + 3, 0.7 * _SIZE])
    x, y = ((start + end) / 2 + outwards * half).tolist()
    return [
        Lines(witnesses if line.offset else witnesses[:0], GREY, 0.4),
        Lines(np.array([stem]), INK, 0.45),
        *heads,
        Text(line.text, x, y + 0.3 * _SIZE, _SIZE, align=0.5),
    ]


def _callout_marks(callout: Callout, to_page: _ToPage) -> list[Mark]:
    [at] = to_page([callout.at])
    text = Text(callout.text, float(at[0]), float(at[1]) + 0.3 * _SIZE, _SIZE, align=0.5)
    if callout.target is None:
        return [text]
    [target] = to_page([callout.target])
    half = np.array([text_width(callout.text, _SIZE) / 2 + 2, 0.7 * _SIZE])
    start = target.clip(at - half, at + half)  # the nearest point of the text's box
    return [text, Lines(np.array([[start, target]]), INK, 0.45), _head(start, target, 5)]
