"""What bolted and welded steel angles have in common. Values are in kip and inch."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from pipeline.connections.base import BOLT, LENGTH, PLATE, Connection, Formula, size
from pipeline.core.notation import counted
from pipeline.core.register_column import RegisterColumn
from pipeline.core.specimen import Geometry
from pipeline.core.units import Dimension, Kind, Units
from pipeline.mechanics.published_rules import (
    SEGMENT_ANGLES,
    SEGMENT_LENGTH,
    STEEL_MODULUS,
    bearing_curve,
)
from pipeline.mechanics.richard import RichardCurve
from pipeline.mechanics.stiffness import BEARING_SPAN, FIXED_ENDS, beam_stiffness

THICKNESS = size("angle_thickness", "Thickness", "Of one angle.", "t")
GAGE = size("gage", "Gage", "From the heel to the bolt line. Of welded angles, leg less k.")
LEG = size("leg", "Leg", "Of welded angles: the outstanding leg.")
FILLET = size("k", "k", "Of welded angles: the fillet dimension.")
ANGLE_LENGTH = replace(LENGTH, hint="Of the angles. 3 in, if left empty.")
MIDDLE_PLATE = replace(PLATE, hint="Of the plate between the angles.")
# A greater count is a size in the wrong column.
COUNT = RegisterColumn("angles", "angles", label="Angles", hint="2, if left empty.", most=8)
MODULUS = RegisterColumn("E", "E", Dimension.STRESS, label="E", hint="The modulus of elasticity.")
COLUMNS = (THICKNESS, GAGE, LEG, FILLET, MIDDLE_PLATE, BOLT, ANGLE_LENGTH, COUNT, MODULUS)
DESIGNATION = "angle"  # the column that gives several of them at once, as in 2L4x3-1/2x1/4
LOADINGS = ("tension", "compression", "shear")

# In inches. No angle is rolled outside these, so such a value is in the other system of units.
THICKEST, _THINNEST, _LONGEST_LEG = 3.0, 0.02, 16.0
_MODULI = (100, 100_000)  # ksi. From timber across the grain to three times steel
_REVERSED = {"tension": "compression", "compression": "tension"}

# The laws that are tried for each parameter, in the thickness t and the bending span g.
LAWS: Mapping[str, Sequence[tuple[int, ...]]] = {
    "constant": [],
    "power of t": [(1, 0)],
    "power of g": [(0, 1)],
    "power of t/g": [(1, -1)],
    "powers of t and g": [(1, 0), (0, 1)],
}


@dataclass(frozen=True)
class Angles:
    """The geometry of a pair of angles, by name. It has the register's columns as its fields."""

    connection: str | None
    loading: str
    angle_thickness: float
    gage: float | None = None
    leg: float | None = None
    k: float | None = None
    plate_thickness: float | None = None
    bolt_diameter: float | None = None
    length: float = SEGMENT_LENGTH
    angles: float = SEGMENT_ANGLES
    E: float = STEEL_MODULUS

    @classmethod
    def of(cls, geometry: Geometry) -> "Angles | None":
        """None unless the geometry is that of angles, and their thickness is known."""
        is_angles = geometry.connection in ("bolted", "welded", None)
        if not (is_angles and THICKNESS.key in geometry.sizes):
            return None
        return cls(geometry.connection, geometry.loading or LOADINGS[0], **geometry.sizes)

    @property
    def amount(self) -> float:
        """The length of all the angles together."""
        return self.length * self.angles

    @property
    def segments(self) -> float:
        """How many of the published rules' segments, two angles 3 in long, these make."""
        return self.amount / (SEGMENT_LENGTH * SEGMENT_ANGLES)

    def published_curve(self, loading: str) -> RichardCurve:
        """Their curve in "compression" or "shear" by Blewitt's rule, scaled to their length."""
        curve = bearing_curve(loading, self.angle_thickness, self.plate_thickness, self.E)
        return curve.scaled(self.segments)


def has_thickness(cells: Mapping[str, str]) -> bool:
    """Whether a register row gives the thickness of an angle, by itself or in a designation."""
    return THICKNESS.key in cells or DESIGNATION in cells


def beam_terms(geometry: Geometry, c: float, g: float) -> dict[str, float]:
    """The terms of the beam formula, for an end fixity c and a bending span g."""
    angles = Angles.of(geometry)
    assert angles
    n, E, L, t = angles.angles, angles.E, angles.length, angles.angle_thickness
    return {"n": n, "c": c, "E": E, "L": L, "t": t, "g": g}


def modulus_faults(geometry: Geometry) -> Iterator[tuple[str, str]]:
    """The fault of a modulus that is in the wrong unit, if it is."""
    if not _MODULI[0] <= geometry.sizes.get("E", STEEL_MODULUS) <= _MODULI[1]:
        yield "E", "is not the modulus of a structural material"


beam_formula = partial(
    Formula,
    source="the beam formula",
    equation=beam_stiffness,
    mathtext=r"\dfrac{<n> \cdot <c> \cdot <E> \cdot <L> \cdot <t>^3}{12 \cdot <g>^3}",
    legend="n angles of length L and thickness t, an end fixity c and a modulus E",
    dimensions={"n": Dimension.NUMBER, "c": Dimension.NUMBER, "E": Dimension.STRESS},
)
_BEARING = beam_formula(
    case="angles in compression or shear, g = 1.75 in (Blewitt Eq. 12 and 16)",
    needs=("angle_thickness",),
    terms=lambda geometry: beam_terms(geometry, FIXED_ENDS, BEARING_SPAN),
)


class AngleConnection(Connection):
    """Double angles. `span_column` is the size over which they bend in tension."""

    columns = COLUMNS
    defaults: Mapping[str, float] = {
        "length": SEGMENT_LENGTH,
        "angles": SEGMENT_ANGLES,
        "E": STEEL_MODULUS,
    }
    loadings = LOADINGS
    scaled_by = ("length", "angles")
    linked_sizes = (("gage", "leg", "k"), ("angle_thickness", "k"))
    span_column: str
    tension_formula: Formula

    def faults(self, geometry: Geometry) -> Iterator[tuple[str, str]]:
        """Sizes that no angle has."""
        t, gage, leg, k = map(geometry.sizes.get, ("angle_thickness", "gage", "leg", "k"))
        if t and not _THINNEST <= t <= THICKEST:
            yield "angle_thickness", "is not that of any angle"
        if gage and not (t or 0) < gage <= (leg or _LONGEST_LEG):
            yield "gage", "does not fit on an angle of this size"
        if k and k >= (leg or THICKEST):
            yield "k", "is too large for a fillet (the stiffness is K)"
        yield from modulus_faults(geometry)

    def formula(self, geometry: Geometry) -> Formula:
        """The beam formula, over the span that the loading bends."""
        return self.tension_formula if _is_in_tension(geometry) else _BEARING

    def replicate_columns(self, geometry: Geometry, kind: Kind) -> tuple[str, ...] | None:
        """A whole connection is alike in every size, and a segment in those that its load bends."""
        if THICKNESS.key not in geometry.sizes:
            return None
        if kind is not Kind.FORCE:
            return ("angle_thickness", "gage", "leg", "length", "angles")
        if not _is_in_tension(geometry):
            return ("angle_thickness", "plate_thickness")
        return self.governing_columns(geometry) if self.span_column in geometry.sizes else None

    def governing_columns(self, geometry: Geometry) -> tuple[str, ...]:
        """The thickness and the span."""
        return ("angle_thickness", self.span_column)

    def order(self, geometry: Geometry) -> tuple[float, ...]:
        """Thin before thick, and then short spans before long ones."""
        others = (geometry.sizes.get(name, 0) for name in ("gage", "leg", "plate_thickness"))
        return (geometry.sizes.get("angle_thickness", math.inf), *others)

    def amount(self, geometry: Geometry) -> float | None:
        """The length of all the angles together."""
        angles = Angles.of(geometry)
        return angles.amount if angles else None

    def extent(self, geometry: Geometry) -> float:
        """Their greatest size."""
        sizes = {**self.defaults, **geometry.sizes}
        return max(sizes.get(name, 0) for name in ("length", "gage", "leg"))

    def segment(self, tested: Sequence[Geometry], length: float) -> Mapping[str, float]:
        """`length`, and as many angles as all the specimens have, or else two."""
        counts = {geometry.sizes.get("angles", SEGMENT_ANGLES) for geometry in tested}
        return {"length": length, "angles": counts.pop() if len(counts) == 1 else SEGMENT_ANGLES}

    def segment_note(self, segment: Geometry, units: Units) -> str:
        """How many angles, and how long."""
        angles = counted(int(segment.sizes["angles"]), "angle")
        return f"Forces are for {angles}, {units.show_size(segment.sizes['length'])} long."

    def reversed(self, geometry: Geometry) -> Geometry:
        """Tension becomes compression, and compression tension."""
        loading = geometry.loading or LOADINGS[0]
        return replace(geometry, loading=_REVERSED.get(loading, loading))

    def heading(self, geometry: Geometry, kind: Kind) -> str:
        """Such as "bolted tension"."""
        return super().heading(replace(geometry, loading=geometry.loading or LOADINGS[0]), kind)

    def phrase(self, geometry: Geometry) -> str:
        """Such as "2 bolted angles in tension"."""
        count = int(geometry.sizes.get("angles", SEGMENT_ANGLES))
        angles = counted(count, f"{geometry.connection or ''} angle".strip())
        return f"{angles} in {geometry.loading or LOADINGS[0]}"

    def shown_columns(self, geometry: Geometry) -> list[RegisterColumn]:
        """Every length that is known."""
        lengths = (column for column in self.columns if column.dimension is Dimension.LENGTH)
        return [column for column in lengths if column.key in geometry.sizes]


def _is_in_tension(geometry: Geometry) -> bool:
    return geometry.loading in ("", "tension")
