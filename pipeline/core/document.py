"""The content of a report as values, so that a study can write a chapter without drawing it.

Charts and tables hold internal units. No markup is ever read out of text. Any text may be
`Styled` (core/styled.py), which is a string that also knows where it has emphasis.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from pipeline.core.arrays import Floats, Indices
from pipeline.core.tables import Table
from pipeline.core.units import Dimension

Numbers: TypeAlias = Floats | Sequence[float]
Point: TypeAlias = tuple[float, float]
Style: TypeAlias = Literal["line", "thin", "points", "filled", "linked", "guide", "unused", "band"]


@dataclass(frozen=True)
class Trace:
    """One set of points. Traces of one `family` share a colour, a marker and a dash.

    A "thin" line is always solid, for readings. A "guide" is grey, and does not stretch the axes.
    """

    x: Numbers
    y: Numbers
    style: Style = "line"
    label: str = ""
    family: int = 0
    upper: Numbers = ()  # of a band, whose lower edge is y


@dataclass(frozen=True)
class Axis:
    """One side of a plot. Without `limits` it spans the data, and zero too if `from_zero`.

    An axis with `levels` shows those names at 0, 1, 2 and so on, in place of numbers.
    """

    label: str
    dimension: Dimension = Dimension.NUMBER
    limits: tuple[float, float] | None = None
    from_zero: bool = True
    levels: Sequence[str] = ()


@dataclass(frozen=True)
class Panel:
    """One plot. Each of `notes` is a text at an x and a y. Without `ticks` it has no numbers."""

    x: Axis
    y: Axis
    traces: Sequence[Trace]
    notes: Sequence[tuple[float, float, str]] = ()
    ticks: bool = True
    title: str = ""


@dataclass(frozen=True)
class Chart:
    """Plots that make one figure.

    A "grid" has up to three to a row, as suits their number. "small" always has three.
    "residuals" is a main plot over a strip that shares its x axis. "main" is a large plot over a
    row of small ones, and "large" is one tall plot. "panels" are many small plots whose axes are
    all the same, and are labelled only at the edges. `columns` overrules how many stand in a row.
    """

    panels: Sequence[Panel]
    layout: Literal["grid", "small", "residuals", "main", "large", "panels"] = "grid"
    columns: int = 0


@dataclass(frozen=True)
class StressMap:
    """Stress contours on a deformed plate, beside the forces that its connectors put on it."""

    outline: Floats
    points: Floats
    movement: Floats
    triangles: Indices
    stress: Floats
    arrow_origins: Floats
    arrow_forces: Floats


@dataclass(frozen=True)
class SurfaceMap:
    """Contours on a solid. `faces` (n, corners, 2) are projected already, and sorted back to front.

    `values` has one for each face, and `label` names them.
    """

    faces: Floats
    values: Floats
    label: str
    dimension: Dimension


@dataclass(frozen=True)
class Shape:
    """A part or a line of a sketch.

    "part" (the piece under test), "other" (what it joins), "solid" (a bolt or weld) and "hole" are
    closed and filled. "line", "centre" and "hidden" are open, and an "arrow" ends in a head.
    """

    points: Sequence[Point]
    style: Literal["part", "other", "solid", "hole", "line", "centre", "hidden", "arrow"] = "part"


@dataclass(frozen=True)
class DimensionLine:
    """The distance between two points, drawn `offset` to the left of the way from start to end."""

    start: Point
    end: Point
    offset: float
    text: str


@dataclass(frozen=True)
class Callout:
    """A text centred on `at`, with a leader to `target` if it has one."""

    at: Point
    text: str
    target: Point | None = None


@dataclass(frozen=True)
class View:
    """One view of a sketch, in any one unit with y upwards. It is scaled to fit its place."""

    shapes: Sequence[Shape]
    dimensions: Sequence[DimensionLine] = ()
    callouts: Sequence[Callout] = ()
    title: str = ""


@dataclass(frozen=True)
class Sketch:
    """A dimensioned drawing: up to three views, side by side and to one scale."""

    views: Sequence[View]


@dataclass(frozen=True)
class Equation:
    """Lines of matplotlib mathtext. Written by the program, never from a user's text."""

    lines: Sequence[str]


@dataclass(frozen=True)
class Illustration:
    """A picture that the lab supplied: a JPEG or PNG file, and its size in pixels."""

    content: bytes
    width: int
    height: int

    @property
    def suffix(self) -> str:
        """The ending of a file name for it, without the dot."""
        return "png" if self.content.startswith(b"\x89PNG") else "jpg"


Drawing: TypeAlias = Chart | Sketch | StressMap | SurfaceMap | Illustration | Equation


@dataclass(frozen=True)
class Heading:
    """The title of a section within a chapter, or at `level` 2 of a part of a section."""

    text: str
    level: int = 1


@dataclass(frozen=True)
class Bullets:
    """A list of sentences. With `labels`, each has a word or two beside it and no bullet.

    A numbered or nested list gives each item's number (None for a bullet) and its depth from 0.
    """

    items: Sequence[str]
    small: bool = False
    labels: Sequence[str] = ()
    numbers: Sequence[int | None] = ()
    depths: Sequence[int] = ()
    is_kept_whole: bool = False  # on one page

    @property
    def outline(self) -> list[tuple[str, int | None, int]]:
        """Each item with its number and its depth, in any kind of list."""
        count = len(self.items)
        numbers, depths = self.numbers or [None] * count, self.depths or [0] * count
        return list(zip(self.items, numbers, depths, strict=True))


@dataclass(frozen=True)
class Listing:
    """Lines in a small fixed-width type."""

    lines: Sequence[str]


@dataclass(frozen=True)
class Exhibit:
    """A numbered figure or table. `lead` finishes the sentence that begins "Figure 3 ".

    With an empty `lead`, the text around it must refer to it.
    """

    content: Chart | Sketch | StressMap | SurfaceMap | Illustration | Table
    caption: str
    lead: str
    note: str = ""


Block: TypeAlias = str | Heading | Bullets | Listing | Equation | Exhibit


@dataclass(frozen=True)
class Chapter:
    """A numbered part of the report. A block that is a string is a paragraph."""

    title: str
    blocks: Sequence[Block]


def math_number(text: str) -> str:
    """A formatted number, made safe for an `Equation`."""
    return text.replace(",", "{,}").replace("−", "-")
