"""A fitted curve that rises far above its tests, as one may between sparse readings."""

from dataclasses import replace

from pipeline.core.specimen import Constraints

HELD_DOWN = (
    "The best Richard curve would rise far above the readings, so Kp is held at zero and R0 at no "
    "more than the peak load."
)


def held_down(constraints: Constraints, peak: float) -> Constraints | None:
    """Constraints under which no Richard curve passes `peak`. None if the lab has set its own."""
    if {"Kp", "R0"} & {*constraints.fixed, *constraints.bounds}:
        return None
    fixed, bounds = {**constraints.fixed, "Kp": 0.0}, {**constraints.bounds, "R0": (0.0, peak)}
    return replace(constraints, fixed=fixed, bounds=bounds)
