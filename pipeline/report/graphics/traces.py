"""How each style of trace looks, in a plot and in its key."""

from collections.abc import Sequence

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.core.document import Trace
from pipeline.report.graphics.fonts import shortened, text_width
from pipeline.report.graphics.marks import Lines, Mark, Picture, Text, stacked
from pipeline.report.style import GREY, NAVY, ORANGE, WHITE

# Each family differs in marker and dash as well as colour, so that grey print loses nothing.
COLOURS = (NAVY, ORANGE, "#2E8B6B", "#8A4F9E", "#9A7B00", "#3C8DC5", "#B03052", "#555555")
_DASHES = ((), (6, 2), (1.5, 1.6), (7, 2, 1.5, 2), (3.5, 1.6), (11, 2), (5, 1.4, 1.4, 1.4), (2, 3))
# The number of a marker's corners, and the angle in degrees of its first.
_MARKERS = ((12, 0), (4, 45), (3, -90), (4, 0), (3, 90), (3, 180), (3, 0), (5, -90))
_CROSS = np.array([[[-1, -1], [1, 1]], [[-1, 1], [1, -1]]], float)
_MOST_MARKERS = 80  # more readings than this would hide each other, and are drawn as dots
_UNUSED = "#9AA1A9"
_KEY_SIZE, _KEY_LINE, _SAMPLE = 7.5, 10.0, 18.0  # points: the type, a line, and a sample's length
_MARKER_SAMPLE, _KEY_GAP = 6.0, 7.0  # points: the room for a marker, and between two entries
_MOST_IN_KEY = 16

# What is drawn over what.
LAYERS = ("band", "unused", "guide", "thin", "points", "linked", "line", "filled")


def trace_marks(trace: Trace, points: Floats, upper: Floats) -> list[Lines]:
    """The marks of a trace whose `points`, and the `upper` edge of a band, are in page units."""
    colour = COLOURS[trace.family % len(COLOURS)]
    # After the colours run out, they come round again with the next dash and marker.
    look = (trace.family + trace.family // len(COLOURS)) % len(COLOURS)
    known = points[np.isfinite(points).all(axis=1)]
    is_dense = len(trace.x) > _MOST_MARKERS
    match trace.style:
        case "band":
            outline = np.vstack([known, upper[np.isfinite(upper).all(axis=1)][::-1]])
            return [Lines(outline[None], fill=colour, opacity=0.14)]
        case "guide":
            return _line_with_gaps(points, GREY, 0.6, (1, 1.6) if trace.family else (4, 2))
        case "thin":
            return _line_with_gaps(points, colour, 0.55, ())
        case "line":
            return _line_with_gaps(points, colour, 1.3, _DASHES[look])
        case "linked":
            markers = Lines(_markers(known, look, 2.0), colour, 0.7, fill=WHITE)
            return [*_line_with_gaps(points, colour, 0.9, _DASHES[look]), markers]
        case "filled":
            return [Lines(_markers(known, look, 2.5), fill=colour)]
        case "points" if is_dense:
            return [Lines(known[:, None], colour, 1.7)]
        case "points":
            return [Lines(_markers(known, look, 2.0), colour, 0.7)]
        case "unused" if is_dense:
            return [Lines(known[:, None], _UNUSED, 1.4)]
        case "unused":
            return [Lines((known[:, None, None] + 1.7 * _CROSS).reshape(-1, 2, 2), _UNUSED, 0.7)]


def _line_with_gaps(
    points: Floats, colour: str, width: float, dash: Sequence[float]
) -> list[Lines]:
    """A line with a gap at each point that is not a number."""
    is_known = np.isfinite(points[:, 0]) & np.isfinite(points[:, 1])
    if is_known.all():
        return [Lines(points[None], colour, width, dash)]
    stretches = np.split(np.arange(len(points)), np.flatnonzero(~is_known))
    return [Lines(points[own[is_known[own]]][None], colour, width, dash) for own in stretches]


def _markers(centres: Floats, look: int, radius: float) -> Floats:
    corners, start = _MARKERS[look]
    angles = np.radians(start) + np.linspace(0, 2 * np.pi, corners + 1)
    size = radius * (1 + 1 / corners**1.3)  # so that a triangle looks as large as a circle
    outlines: Floats = centres[:, None] + size * np.column_stack([np.cos(angles), np.sin(angles)])
    return outlines


def key_picture(traces: Sequence[Trace], width: float) -> Picture:
    """A sample and the label of each trace that has one, in rows. It stands clear of the data."""
    marks, x, y = [], 0.0, 0.0
    for entry in _key_entries(traces, width):
        if x and x + entry.width > width:
            x, y = 0.0, y + _KEY_LINE
        marks.append(entry.at(x, y))
        x += entry.width + _KEY_GAP
    return Picture(width, y + _KEY_LINE + 2 if marks else 0, marks)


def key_column(traces: Sequence[Trace], width: float) -> Picture:
    """The same key with one entry to a line, at most `width` points wide."""
    return stacked(_key_entries(traces, width), 1.0)


def _key_entries(traces: Sequence[Trace], width: float) -> list[Picture]:
    labelled = {(t.label, t.style, t.family): t for t in traces if t.label}
    if len(labelled) > _MOST_IN_KEY:
        return []
    entries = []
    for trace in labelled.values():
        is_marker = trace.style in ("points", "filled", "unused")
        sample = _MARKER_SAMPLE if is_marker else _SAMPLE
        label = shortened(trace.label, width - sample - 2, _KEY_SIZE)
        along = [sample / 2] if is_marker else [2, sample - 2]
        points = np.array([(at, _KEY_LINE / 2) for at in along])
        half = np.array([0, 3 * (trace.style == "band")])
        words = Text(label, sample + 2, _KEY_LINE / 2 + 2.5, _KEY_SIZE)
        marks: list[Mark] = [*trace_marks(trace, points + half, points - half), words]
        entries.append(Picture(words.x + text_width(label, _KEY_SIZE), _KEY_LINE, marks))
    return entries
