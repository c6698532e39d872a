"""The parts of a procedure's figure: the curve, and the lines and points drawn on it."""

from collections.abc import Sequence

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.core.document import Axis, Panel, Point, Trace
from pipeline.core.units import Kind
from pipeline.measure.envelope import spaced_along_path
from pipeline.procedures.procedure import Test

_MOST_DRAWN = 300  # points of a curve, so that a figure is small enough to keep with every result
_CLEAR = (0.01, 0.06)  # of the plot's width and height: how far a name stands from its point


def curve(x: Floats, y: Floats, label: str, family: int = 0) -> Trace:
    """A curve through readings, or through enough of them to draw it."""
    drawn = spaced_along_path(x, y, _MOST_DRAWN)
    return Trace(x[drawn], y[drawn], "line", label, family)


def readings(test: Test, sign: int = 1, until: float = np.inf) -> Trace:
    """The record with all its loops, as a thin line. It may end where the load passes `until`."""
    path, cyclic = test.measured.path.mirrored(sign), test.measured.cyclic
    count = int(np.argmax(np.append(path.load > until, True)))
    d, load = path.deformation[:count], path.load[:count]
    drawn = np.union1d(
        cyclic.drawn if cyclic else spaced_along_path(d, load, _MOST_DRAWN), path.tips
    )
    return Trace(d[drawn[drawn < count]], load[drawn[drawn < count]], "thin", "Readings", 1)


def line(points: Sequence[Point], label: str, family: int = 2) -> Trace:
    """A construction line through points."""
    return Trace([x for x, _ in points], [y for _, y in points], "line", label, family)


def guide(start: Point, end: Point) -> Trace:
    """A grey line that marks a level or a limit, and does not stretch the axes."""
    return Trace([start[0], end[0]], [start[1], end[1]], "guide")


def plot(
    kind: Kind, traces: Sequence[Trace], points: Sequence[tuple[Point, str]] = (), title: str = ""
) -> Panel:
    """Traces on the axes of a kind of curve, with some points marked and named."""
    across, up = kind.axes
    return plot_on(Axis(across, kind.deformation), Axis(up, kind.load), traces, points, title)


def plot_on(
    x: Axis,
    y: Axis,
    traces: Sequence[Trace],
    points: Sequence[tuple[Point, str]] = (),
    title: str = "",
) -> Panel:
    """Traces on any axes, with some points marked and named."""
    if not points:
        return Panel(x, y, traces, title=title)
    drawn = [trace for trace in traces if trace.style != "guide"]
    wide, tall = (np.ptp(np.concatenate([getattr(t, axis) for t in drawn])) for axis in "xy")
    # Names stand clear of the curve, above and below it in turn, since points are often close.
    notes = [
        (across + _CLEAR[0] * wide, up + (-1) ** i * _CLEAR[1] * tall, name)
        for i, ((across, up), name) in enumerate(sorted(points))
    ]
    marks = Trace([p[0] for p, _ in points], [p[1] for p, _ in points], "filled", family=2)
    return Panel(x, y, [*traces, marks], notes, title=title)
