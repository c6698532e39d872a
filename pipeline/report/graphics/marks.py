"""A picture as a list of marks. Lengths are in points, from the top left, with y downwards."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.report.graphics.fonts import Weight, wrapped
from pipeline.report.style import INK

LEADING = 1.25  # the distance between lines, over the size of their type


@dataclass(frozen=True)
class Lines:
    """Polylines of one look. `points` has the shape (lines, points of each, 2).

    With a `fill` they are closed. A line of one point is a round dot, `width` across.
    """

    points: Floats
    colour: str = ""
    width: float = 0.5
    dash: Sequence[float] = ()
    fill: str = ""
    opacity: float = 1.0


@dataclass(frozen=True)
class Text:
    """One line. (x, y) is on its baseline, with the share `align` of its width before it."""

    text: str
    x: float
    y: float
    size: float = 8.0
    weight: Weight = "regular"
    colour: str = INK
    align: float = 0.0
    is_upright: bool = False


@dataclass(frozen=True)
class Photo:
    """A JPEG, as large as fits in a box whose top left is the origin."""

    content: bytes
    width: float
    height: float


@dataclass(frozen=True)
class Picture:
    """Marks in a box. With `clips`, nothing shows outside it."""

    width: float
    height: float
    marks: Sequence["Mark"]
    clips: bool = False

    def at(self, x: float, y: float) -> "Placed":
        """This picture as a mark of another, with its top left at (x, y)."""
        return Placed(self, x, y)

    def texts(self) -> Iterator[str]:
        """Every line of text in it."""
        for mark in self.marks:
            if isinstance(mark, Text):
                yield mark.text
            elif isinstance(mark, Placed):
                yield from mark.picture.texts()


@dataclass(frozen=True)
class Placed:
    """A picture within another."""

    picture: Picture
    x: float
    y: float


Mark: TypeAlias = Lines | Text | Photo | Placed


def segments(ends: Sequence[Sequence[float]], colour: str, width: float) -> Lines:
    """Straight lines, each given as x1, y1, x2, y2."""
    return Lines(np.reshape(ends, (-1, 2, 2)).astype(float), colour, width)


def box(x: float, y: float, width: float, height: float, fill: str) -> Lines:
    """A filled rectangle, from its top left."""
    corners = [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]
    return Lines(np.array([corners], float), fill=fill)


def paragraph(
    text: str, width: float, size: float, weight: Weight = "regular", colour: str = INK
) -> Picture:
    """`text` in as many lines as it needs."""
    lines = wrapped(text, width, size, weight)
    marks = [
        Text(line, 0, size * (0.95 + LEADING * i), size, weight, colour)
        for i, line in enumerate(lines)
    ]
    return Picture(width, size * LEADING * len(lines), marks)


def stacked(pictures: Sequence[Picture], gap: float = 0.0) -> Picture:
    """One below the other, `gap` apart."""
    marks, y = [], 0.0
    for picture in pictures:
        marks.append(picture.at(0, y))
        y += picture.height + gap
    return Picture(max((p.width for p in pictures), default=0), max(y - gap, 0), marks)


def side_by_side(pictures: Sequence[Picture], gap: float = 0.0) -> Picture:
    """From left to right, `gap` apart, with their tops level."""
    marks, x = [], 0.0
    for picture in pictures:
        marks.append(picture.at(x, 0))
        x += picture.width + gap
    return Picture(max(x - gap, 0), max((p.height for p in pictures), default=0), marks)
