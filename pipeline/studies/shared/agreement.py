"""Two inputs that say the same thing. If they disagree, the row is refused."""

import math

from pipeline.core.problems import Refusal
from pipeline.core.units import Dimension
from pipeline.ingest.register.entries import Entry

SIZE_TOLERANCE = 0.15  # how far a measured size may lie from the nominal one, as in the register


def disagreement(entry: Entry, name: str, other: str) -> Refusal:
    """The refusal of the column `name`, which contradicts the column `other`."""
    cause = f"{name} {entry.text(name)} contradicts {other} {entry.text(other)}."
    return entry.refuse(name, cause, "Correct one of them, or leave one empty.")


def agreed(
    entry: Entry,
    name: str,
    dimension: Dimension,
    implied: float | None,
    by: str,
    tolerance: float = SIZE_TOLERANCE,
) -> float | None:
    """The row's value of `name`, or else that `implied` by the column `by`. Raises Refusal."""
    stated = entry.number(name, dimension)
    if stated and implied and not math.isclose(stated, implied, rel_tol=tolerance):
        raise disagreement(entry, name, by)
    return stated or implied


def angle_thickness(entry: Entry, name: str) -> float | None:
    """The thickness in the column `name`, or else that of the row's `angle`. Raises Refusal."""
    angle = entry.angle()
    return agreed(entry, name, Dimension.LENGTH, angle.thickness if angle else None, "angle")


def angle_legs(entry: Entry, first: str, second: str) -> tuple[float | None, float | None]:
    """The legs in these two columns, or else those of the row's `angle`. Raises Refusal.

    The columns may turn the angle round, and put its second leg first.
    """
    one, other = entry.number(first, Dimension.LENGTH), entry.number(second, Dimension.LENGTH)
    angle = entry.angle()
    if angle is None:
        return one, other

    def miss(legs: tuple[float, float]) -> float:
        pairs = zip((one, other), legs, strict=True)
        return max((abs(own - leg) / max(own, leg) for own, leg in pairs if own), default=0.0)

    legs = min((angle.leg, angle.other_leg), (angle.other_leg, angle.leg), key=miss)
    if miss(legs) > SIZE_TOLERANCE:
        is_first_wrong = one and not math.isclose(one, legs[0], rel_tol=SIZE_TOLERANCE)
        raise disagreement(entry, first if is_first_wrong else second, "angle")
    return one or legs[0], other or legs[1]
