"""The bolt holes that a study's row describes."""

from pipeline.core.units import Dimension, Units
from pipeline.ingest.register.entries import Entry
from pipeline.mechanics.aisc_360 import MILLIMETRE, standard_hole
from pipeline.studies.shared.agreement import disagreement

HOLE_COLUMNS = ("bolt_diameter", "hole_diameter", "hole_allowance")
_ALLOWANCE = {Units.US: 1 / 16, Units.SI: 2 * MILLIMETRE}  # for damage: AISC 360 B4.3b


def read_hole(entry: Entry) -> tuple[float, float]:
    """The hole as made, by default its bolt's standard hole, and the allowance for damage."""
    hole = entry.number("hole_diameter", Dimension.LENGTH)
    if hole is None and "bolt_diameter" not in entry:
        raise entry.refuse(
            "", "The size of the holes is not given.", "Give hole_diameter or bolt_diameter."
        )
    bolt = entry.number("bolt_diameter", Dimension.LENGTH)
    if hole and bolt and hole < bolt:
        raise disagreement(entry, "hole_diameter", "bolt_diameter")
    hole = hole or standard_hole(entry.require("bolt_diameter", Dimension.LENGTH))
    allowance = entry.number("hole_allowance", Dimension.LENGTH, positive=False)
    if allowance is not None and allowance < 0:
        raise entry.refuse("hole_allowance", "hole_allowance is negative.", "Give zero or more.")
    return hole, _ALLOWANCE[entry.units] if allowance is None else allowance
