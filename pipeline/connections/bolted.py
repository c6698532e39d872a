"""Double angles bolted to their support (Blewitt and Richard, 1984)."""

from collections.abc import Mapping

from pipeline.connections import angle_sketch
from pipeline.connections.angles import (
    LAWS,
    AngleConnection,
    Angles,
    beam_formula,
    beam_terms,
    has_thickness,
)
from pipeline.connections.base import Predictors
from pipeline.connections.drawing import bolt
from pipeline.core.document import Callout, DimensionLine, Sketch
from pipeline.core.specimen import Geometry
from pipeline.core.units import Dimension, Units
from pipeline.mechanics.published_rules import tension_R0
from pipeline.mechanics.stiffness import FIXED_ENDS

_MM = Units.SI.factor(Dimension.LENGTH)
_USUAL_SIZES = {  # of thickness and of gage, for the design table
    Units.US: ([sixteenths / 16 for sixteenths in range(4, 11)], [1.75, 2, 2.25, 2.5, 3]),
    Units.SI: ([t * _MM for t in (6, 8, 10, 12, 16)], [g * _MM for g in (45, 50, 55, 65, 75)]),
}
_SHEET_GAUGES = set(map(str, range(7, 31)))  # in inches too wide for a gage, and in mm too narrow


class BoltedAngles(AngleConnection):
    """In tension, the outstanding leg bends between the heel and the bolt line, fixed at both."""

    name = "bolted"
    title = "Bolted angles"
    span_column = "gage"
    tension_formula = beam_formula(
        case="bolted angles in tension, g = gage (Blewitt Eq. 3)",
        needs=("angle_thickness", "gage"),
        terms=lambda geometry: beam_terms(geometry, FIXED_ENDS, geometry.sizes["gage"]),
    )
    predictors = Predictors(
        loading="tension",
        needs=("angle_thickness", "gage"),
        symbols=("t", "g"),
        legend="the thickness t and the gage g",
        variables=lambda geometry: (geometry.sizes["angle_thickness"], geometry.sizes["gage"]),
        laws=LAWS,
        ranges={"thickness": (1, 0), "gage": (0, 1), "ratio of thickness to gage": (1, -1)},
        usual=_USUAL_SIZES,
    )
    published_note = (
        "The published rule was tested at 1/4, 3/8 and 1/2 in only. Its other lines were drawn "
        "between or beyond those."
    )

    def is_implied_by(self, cells: Mapping[str, str]) -> bool:
        """A gage does, unless it stands alone and is the gauge of a steel sheet, such as 20."""
        return "gage" in cells and (has_thickness(cells) or cells["gage"] not in _SHEET_GAUGES)

    def published_R0(self, geometry: Geometry) -> float | None:
        """From Blewitt's lines of R0 on gage, scaled to the angles' length."""
        angles = Angles.of(geometry)
        if not (angles and angles.gage):
            return None
        R0 = tension_R0(angles.angle_thickness, angles.gage)
        return R0 and R0 * angles.segments

    def sketch(self, geometry: Geometry) -> Sketch:
        """A section through the angles, and a view from the side."""
        heel, t, web_bolt = angle_sketch.HEEL, angle_sketch.THICKNESS, angle_sketch.WEB_FASTENER
        line, bottom = heel + 2.5, -angle_sketch.SUPPORT
        far_face = -heel if angle_sketch.is_single(geometry) else -heel - t
        section = angle_sketch.section(
            geometry,
            fasteners=bolt((line, bottom), (line, t)),
            dimensions=[DimensionLine((heel, 0), (line, 0), -angle_sketch.SECOND_ROW, "g")],
            callout=Callout((line + 1.0, 2.0), "bolt", (line + 0.2, t + 0.4)),
            through=bolt((far_face, web_bolt), (heel + t, web_bolt)),
        )
        middle = angle_sketch.LENGTH / 2
        side = angle_sketch.side(
            [*bolt((middle, bottom), (middle, t)), angle_sketch.bolt_head((middle, web_bolt))]
        )
        return Sketch([section, side])
