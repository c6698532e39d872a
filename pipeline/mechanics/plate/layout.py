"""A gusset plate with its brace and its edge connections, and the area of each connector."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from pipeline.core.arrays import Floats
from pipeline.mechanics.gusset import Side, Splice, whitmore_width
from pipeline.mechanics.plate.springs import Connector
from pipeline.mechanics.plate.steel import Steel

Point = tuple[float, float]
_WELD_PIECE = 3.0  # in. Fixed, so that a weld's connectors do not depend on the mesh
TOUCHING = 1e-6  # in
_WELD_POINTS, _HALF_DISC_POINTS = 24, 120  # over which a connector's movement is averaged
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))  # spreads points evenly over a disc


@dataclass(frozen=True)
class Brace:
    """`first_bolt` is the middle of the inner row, and `angle` is in radians from the x axis."""

    splice: Splice
    first_bolt: Point
    angle: float

    @property
    def axes(self) -> Floats:
        """Unit vectors along the brace and across it."""
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        return np.array([[cos, sin], [-sin, cos]])

    @property
    def bolts(self) -> Floats:
        """Row by row, from the inner one."""
        s = self.splice
        local = [
            (i * s.pitch, j * s.gage - s.width / 2) for i in range(s.rows) for j in range(s.lines)
        ]
        bolts: Floats = self.first_bolt + np.array(local) @ self.axes
        return bolts


@dataclass(frozen=True)
class Outline:
    """Edge 1 runs from the first corner to the second."""

    corners: tuple[Point, ...]

    @property
    def polygon(self) -> shapely.Polygon:
        """The plate as a shape."""
        return shapely.Polygon(self.corners)

    def edge(self, number: int) -> tuple[Floats, float, Floats]:
        """Its start, its length, and unit vectors into the plate and along the edge."""
        start, end = np.array([self.corners[number - 1], self.corners[number % len(self.corners)]])
        length = math.dist(start, end)
        x, y = (end - start) / length
        inward = [-y, x] if self.polygon.exterior.is_ccw else [y, -x]
        return start, length, np.array([inward, [x, y]])

    def holds(self, points: Floats, clearance: float = 0.0) -> bool:
        """Whether all the points lie in the plate, at least `clearance` from its edges."""
        return bool(shapely.contains_xy(self.polygon.buffer(-clearance), *points.T).all())

    def _distance_to_edge(self, start: Floats, direction: Floats, most: float) -> float:
        """How far a ray runs before it leaves the plate."""
        crossings = shapely.LineString([start, start + most * direction]) & self.polygon.exterior
        return min(
            (math.dist(start, point) for point in shapely.get_coordinates(crossings)), default=most
        )

    def whitmore_width(self, brace: Brace) -> float:
        """The Whitmore section, less what the plate's edges cut off."""
        middle, half = np.array(brace.first_bolt), whitmore_width(brace.splice) / 2
        return sum(self._distance_to_edge(middle, side * brace.axes[1], half) for side in (1, -1))

    def sides(self, brace: Brace, held_edges: Collection[int]) -> tuple[Side, Side]:
        """The steel around the two outer lines of bolts. The numbered edges are not free."""
        (along, across), lines, far = brace.axes, brace.splice.lines, self.polygon.length
        ends = [
            (start, start + length * axes[1]) for start, length, axes in map(self.edge, held_edges)
        ]

        def side(inner_bolt: Floats, outer_bolt: Floats, outward: Floats) -> Side:
            distance = self._distance_to_edge(inner_bolt, outward, far)
            at_edge = shapely.Point(inner_bolt + distance * outward)
            is_held = any(at_edge.distance(shapely.LineString(pair)) < TOUCHING for pair in ends)
            return Side(
                self._distance_to_edge(outer_bolt, along, far), None if is_held else distance
            )

        inner, outer = brace.bolts[:lines], brace.bolts[-lines:]
        return side(inner[0], outer[0], -across), side(inner[-1], outer[-1], across)


@dataclass(frozen=True)
class Weld:
    """`connector` is that of one inch of the edge."""

    edge: int
    connector: Connector


@dataclass(frozen=True)
class FramingAngles:
    """`connector` is that of one bolt's length. `start` runs along the edge to the first bolt."""

    edge: int
    connector: Connector
    bolts: int
    pitch: float
    start: float
    inset: float

    def positions(self, outline: Outline) -> Floats:
        """Where the angles' bolts are."""
        corner, _, axes = outline.edge(self.edge)
        local = [(self.inset, self.start + i * self.pitch) for i in range(self.bolts)]
        positions: Floats = corner + np.array(local) @ axes
        return positions


@dataclass(frozen=True)
class Beam:
    """The beam under a welded edge: its web, the area of one flange, and its framing angles.

    Edge 1 of `outline` is its end at the column, and edge 2 is its flange under the gusset.
    """

    outline: Outline
    web: float
    flange_area: float
    angles: FramingAngles


@dataclass(frozen=True)
class Attachment:
    """Like connectors, each spread over its own `areas` of sample points."""

    kind: str
    connector: Connector
    axes: Floats
    centres: Floats
    areas: list[Floats]


@dataclass(frozen=True)
class Gusset:
    """`load` is tension in the brace.

    With no `splice_area` the splice plates are rigid, and with no `beam` so is what the weld joins.
    """

    outline: Outline
    steel: Steel
    brace: Brace
    bolt: Connector
    splice_area: float | None
    edges: tuple[Weld | FramingAngles, ...]
    load: float
    mesh_size: float
    beam: Beam | None = None

    @cached_property
    def attachments(self) -> list[Attachment]:
        """The brace bolts, and then each edge's connectors."""
        s, bolts = self.brace.splice, self.brace.bolts
        spacing = min(s.pitch, s.gage) if s.lines > 1 else s.pitch
        areas = list(_discs(self.outline, bolts, spacing))
        first = Attachment("bolt", self.bolt, self.brace.axes, bolts, areas)
        return [first, *(attachment(self.outline, joint) for joint in self.edges)]


def attachment(outline: Outline, joint: Weld | FramingAngles) -> Attachment:
    """The connectors along one edge of a plate."""
    corner, length, axes = outline.edge(joint.edge)
    if isinstance(joint, FramingAngles):
        bolts = joint.positions(outline)
        areas = list(_discs(outline, bolts, joint.pitch))
        return Attachment("angle", joint.connector, axes, bolts, areas)
    count = max(round(length / _WELD_PIECE), 2)
    steps = (np.arange(count * _WELD_POINTS) + 0.5) * length / (count * _WELD_POINTS)
    points = corner + TOUCHING * axes[0] + steps[:, None] * axes[1]
    pieces = points.reshape(count, _WELD_POINTS, 2)
    connector = joint.connector.scaled(length / count)
    return Attachment("weld", connector, axes, pieces.mean(axis=1), list(pieces))


def _discs(outline: Outline, centres: Floats, diameter: float) -> Iterator[Floats]:
    """Evenly spread points in the part of each disc that is on the plate."""
    i = np.arange(_HALF_DISC_POINTS) + 0.5
    turn, radius = i * _GOLDEN_ANGLE, diameter / 2 * np.sqrt(i / _HALF_DISC_POINTS)
    half = radius[:, None] * np.column_stack([np.cos(turn), np.sin(turn)])
    inside = outline.polygon.buffer(-TOUCHING)
    for centre in centres:
        points = centre + np.vstack([half, -half])
        yield points[shapely.contains_xy(inside, *points.T)]
