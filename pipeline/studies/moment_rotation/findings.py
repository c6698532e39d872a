"""What whole connections carry, and how far that rests on the compression rule."""

from collections.abc import Sequence

from pipeline.core.notation import counted, percent, spanning
from pipeline.core.units import Dimension, Units
from pipeline.studies.moment_rotation.case import Case
from pipeline.studies.shared.study import span_of


def findings(cases: Sequence[Case], units: Units) -> list[str]:
    """The range of the moments, then what halving the published compression spring does."""
    moments = span_of([case.max_moment for case in cases], Dimension.MOMENT, units)
    rotations = spanning(
        [case.max_rotation for case in cases],
        lambda theta: units.show(theta, Dimension.ROTATION, 2),
    )
    found = [
        f"By calculation from the angles' curves, {counted(len(cases), 'whole connection')} "
        f"would resist {moments} at {rotations}."
    ]
    if stretched := sum(case.connection.is_overstretched(case.max_rotation) for case in cases):
        found[0] += f" In {stretched} of them, that takes the angles further than they were tested."
    if losses := [1 - case.halved[-1] for case in cases if case.halved]:
        found.append(
            "These moments use a published compression spring that is about twice as strong as "
            f"its own tests. With that spring halved, they fall by {spanning(losses, percent)}."
        )
    return found
