"""The plate, its outline and its brace, from a row."""

import math
import re

from pipeline.core.units import Dimension, parse_unit
from pipeline.ingest.dimensions import parse_quantity
from pipeline.ingest.register.entries import Entry
from pipeline.mechanics.gusset import Side, Splice
from pipeline.mechanics.plate.layout import Brace, Outline, Point
from pipeline.studies.shared.agreement import disagreement
from pipeline.studies.shared.holes import read_hole
from pipeline.studies.shared.strengths import read_strengths

LENGTH = Dimension.LENGTH
_DRAWN_TO = 1 / 16  # in. A plate is dimensioned no more closely


def read_splice(entry: Entry) -> Splice:
    """The plate's steel and the brace's bolts. Raises Refusal."""
    Fy, Fu = entry.require("Fy", Dimension.STRESS), read_strengths(entry)[1]
    entry.require("rows")
    rows, lines = entry.count("rows", most=40) or 0, entry.count("lines", most=10) or 2
    t = entry.require("thickness", LENGTH)
    pitch = entry.require("pitch", LENGTH) if rows > 1 else 0.0
    gage = entry.require("gage", LENGTH) if lines > 1 else 0.0
    hole = sum(read_hole(entry))
    if rows < 2 or hole >= min(pitch, gage or pitch):
        cause = "The brace needs two or more rows of bolts, with steel between the holes."
        raise entry.refuse("rows", cause, "Check rows, pitch, gage and the size of the holes.")
    return Splice(t, Fy, Fu, rows, lines, pitch, gage, hole)


def _points(entry: Entry, name: str) -> list[Point]:
    """Pairs such as "0 0; 27 0; 27 20.5", in the unit of the column."""
    unit = parse_unit(entry.fields[name].unit_text) if name in entry else None
    factor = unit.factor if unit else entry.units.factor(LENGTH)
    points = []
    for pair in entry.text(name).strip("; ").split(";"):
        words = re.split(r",?\s+" if " " in pair.strip() else ",", pair.strip("()[] "))
        try:
            (x, x_unit), (y, y_unit) = (parse_quantity(word) for word in words)
        except ValueError:
            cause = f'In {name}, "{pair.strip()}" is not a point.'
            raise entry.refuse(
                name, cause, 'Write x and y, with ";" between points: 0 0; 27 0.'
            ) from None
        points.append(
            (x * (x_unit.factor if x_unit else factor), y * (y_unit.factor if y_unit else factor))
        )
    return points


def read_outline(entry: Entry) -> Outline:
    """The plate's corners. Raises Refusal unless they enclose one area."""
    corners = _points(entry, "outline")
    outline = Outline(tuple(corners[:-1] if corners[0] == corners[-1] else corners))
    distinct = len(set(outline.corners))
    if distinct < max(3, len(outline.corners)) or not outline.polygon.is_valid:
        cause = "The outline crosses or touches itself, or has fewer than three corners."
        remedy = "List the corners once each, in order round the plate."
        raise entry.refuse("outline", cause, remedy)
    return outline


def read_brace(entry: Entry, splice: Splice, outline: Outline) -> Brace:
    """The brace's place and direction. Raises Refusal if a bolt is not within the plate."""
    # Engineers give this angle in degrees, so only a stated unit means anything else.
    angle = entry.require("brace_angle", Dimension.ROTATION, positive=False)
    if not (entry.fields["brace_angle"].unit_text or parse_quantity(entry.text("brace_angle"))[1]):
        angle = math.radians(angle)
    brace = Brace(splice, _points(entry, "first_bolt")[0], angle)
    if not outline.holds(brace.bolts, splice.hole / 2):
        cause = "Some of the brace's bolts lie outside the plate, or break its edge."
        raise entry.refuse("first_bolt", cause, "Check first_bolt, brace_angle and the outline.")
    return brace


def check_end_distance(entry: Entry, end: float, sides: tuple[Side, Side]) -> None:
    """Raises Refusal unless the outline leaves the stated distance beyond the last bolts."""
    least, most = sorted(side.end for side in sides)
    if not least - _DRAWN_TO <= end <= most + _DRAWN_TO:
        cause = (
            f"end_distance {entry.text('end_distance')} contradicts the outline, which leaves "
            f"{entry.units.show(least, LENGTH)} beyond the last bolts."
        )
        raise entry.refuse("end_distance", cause, "Correct one of them, or leave one empty.")


def held_edges(entry: Entry, outline: Outline) -> list[int]:
    """The edges with a weld or with framing angles. Raises Refusal for one that has both."""
    welded, framed = (edge_numbers(entry, name, outline) for name in ("weld_edges", "angle_edges"))
    if set(welded) & set(framed):
        raise disagreement(entry, "angle_edges", "weld_edges")
    return [*welded, *framed]


def edge_numbers(entry: Entry, name: str, outline: Outline) -> list[int]:
    """The edges that a column lists, if any. Raises Refusal for one that the outline lacks."""
    words = re.split(r"[\s,;]+", entry.text(name)) if name in entry else []
    if not all(word.isdecimal() and 1 <= int(word) <= len(outline.corners) for word in words):
        remedy = (
            f"Give numbers from 1 to {len(outline.corners)}. Edge 1 starts at the first corner."
        )
        raise entry.refuse(name, f'{name} cannot be "{entry.text(name)}".', remedy)
    return [int(word) for word in dict.fromkeys(words)]
