"""A nonlinear spring for Abaqus, by *SPRING in its Keywords Reference. CalculiX takes a force's."""

import textwrap

from pipeline.core.units import Kind, Units
from pipeline.export.materials import Material
from pipeline.export.solvers.shared import TABLE_TOLERANCE, description, falls, require_spring

_COMMENT_WIDTH = 100  # a longer line of an input file may be cut, and its rest read as data
_NOT_FOR_CALCULIX = (
    "Not for CalculiX: it ignores a spring on the rotation of a beam's node, with no error, so the "
    "joint would be a pin."
)


def spring(material: Material, units: Units, tag: int) -> str:
    """The keyword and its data lines: force first, then displacement, in ascending order.

    Abaqus holds the force constant beyond the table, so a falling curve needs no level end.
    """
    require_spring(material, "Abaqus")
    points, is_moment = material.points(TABLE_TOLERANCE), material.kind is Kind.MOMENT
    elements = "SPRING2 elements, about axis 3" if is_moment else "SPRINGA elements"
    comments = [
        *description(material, "Abaqus", units),
        f"For {elements}. It is elastic, and its force is constant beyond the last point.",
    ]
    if is_moment:
        comments.append(_NOT_FOR_CALCULIX)
    if falls(points):
        comments.append("The curve falls: drive the model by displacement, or use *STATIC, RIKS.")
    lines = [
        *(f"** {line}" for comment in comments for line in textwrap.wrap(comment, _COMMENT_WIDTH)),
        f"*SPRING, ELSET=RCFIT{tag}, NONLINEAR",
        "6, 6" if is_moment else "",  # the degrees of freedom, which SPRINGA leaves blank
        *(f"{load:#.9g}, {d:#.9g}" for d, load in points),
    ]
    return "\n".join(lines) + "\n"
