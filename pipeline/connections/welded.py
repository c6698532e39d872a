"""Double angles welded to their support at the toes (LeBouton and Richard, 1987)."""

from collections.abc import Mapping

from pipeline.connections import angle_sketch
from pipeline.connections.angles import (
    LAWS,
    AngleConnection,
    beam_formula,
    beam_terms,
    has_thickness,
)
from pipeline.connections.base import Predictors
from pipeline.connections.drawing import rectangle
from pipeline.core.document import Callout, DimensionLine, Shape, Sketch
from pipeline.core.specimen import Geometry
from pipeline.mechanics.stiffness import ONE_END_PINNED


def bending_span(geometry: Geometry) -> float:
    """The outstanding leg less the fillet, in inches (LeBouton Table 6)."""
    return geometry.sizes["leg"] - geometry.sizes["k"]


class WeldedAngles(AngleConnection):
    """In tension, the outstanding leg bends from the fillet to the weld, which acts as a pin."""

    name = "welded"
    title = "Welded angles"
    span_column = "leg"
    tension_formula = beam_formula(
        case="welded angles in tension, g = leg − k (LeBouton Table 6)",
        needs=("angle_thickness", "leg", "k"),
        terms=lambda geometry: beam_terms(geometry, ONE_END_PINNED, bending_span(geometry)),
    )
    predictors = Predictors(
        loading="tension",
        needs=("angle_thickness", "leg", "k"),
        symbols=("t", "g"),
        legend="the thickness t and the leg less the fillet g",
        variables=lambda geometry: (geometry.sizes["angle_thickness"], bending_span(geometry)),
        laws=LAWS,
        ranges={"thickness": (1, 0), "span": (0, 1), "ratio of thickness to span": (1, -1)},
    )

    def is_implied_by(self, cells: Mapping[str, str]) -> bool:
        """A fillet k does, beside another size of the angles. Alone, k may be any factor."""
        return "k" in cells and (has_thickness(cells) or "leg" in cells)

    def derived_sizes(self, geometry: Geometry) -> Mapping[str, float]:
        """The gage is the span over which the leg bends."""
        return {"gage": bending_span(geometry)} if {"leg", "k"} <= geometry.sizes.keys() else {}

    def sketch(self, geometry: Geometry) -> Sketch:
        """A section through the angles, and a view from the side."""
        heel, t, top = angle_sketch.HEEL, angle_sketch.THICKNESS, angle_sketch.WEB_LEG
        toe, fillet = heel + angle_sketch.LEG, heel + t + angle_sketch.FILLET_RADIUS
        welds = [
            Shape([(toe, 0), (toe + t, 0), (toe, t)], "solid"),
            Shape([(heel, top), (heel + t, top), (heel, top + t)], "solid"),
        ]
        section = angle_sketch.section(
            geometry,
            fasteners=welds,
            dimensions=[
                DimensionLine((fillet, 0), (toe, 0), -angle_sketch.FIRST_ROW, "g"),
                DimensionLine((heel, 0), (toe, 0), -angle_sketch.SECOND_ROW, "leg"),
            ],
            callout=Callout((toe - 0.3, 1.9), "weld", (toe + t / 3, t / 2)),
        )
        length = angle_sketch.LENGTH
        side = angle_sketch.side(
            [rectangle(0, 0, length, t, "solid"), rectangle(0, top, length, top + t, "solid")]
        )
        return Sketch([section, side])
