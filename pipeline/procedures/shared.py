"""What several standards have in common."""

from dataclasses import dataclass, replace

import numpy as np

from pipeline.core.quantities import Quantity
from pipeline.core.standards import Constant
from pipeline.core.tables import Column
from pipeline.core.units import Dimension
from pipeline.measure.cycles import Tip
from pipeline.measure.directions import SIGNS
from pipeline.measure.envelope import FAILURE_SHARE, Envelope
from pipeline.procedures.procedure import Test

DUCTILITY = Quantity(
    "D", "Ductility, D", Dimension.NUMBER, "The ultimate deformation over that at yield."
)
FALL = Constant("fall", "", FAILURE_SHARE, "The share of the peak that ends a test", (0.3, 0.99))
AMPLITUDE = Column("amplitude", "Amplitude", "deformation", meaning="That of a step of the test.")
CYCLES = Column("cycles", "Cycles", meaning="How many cycles the test has there.")


def up_to(envelope: Envelope, limit: float) -> Envelope:
    """The part of an envelope within a limit of deformation."""
    d, load = envelope.deformation, envelope.load
    if d[-1] <= limit:
        return envelope
    is_within, at_limit = d < limit, np.interp(limit, d, load)
    return replace(
        envelope,
        deformation=np.append(d[is_within], limit),
        load=np.append(load[is_within], at_limit),
    )


def reaches(envelope: Envelope, limit: float) -> bool:
    """Whether an envelope goes as far as a limit, as nearly as its gauge can tell."""
    return float(envelope.deformation[-1]) >= limit - envelope.finest


@dataclass(frozen=True)
class Step:
    """The tips of one direction's cycles at one amplitude, as positive numbers.

    `positions` are their places in the test's path.
    """

    tips: list[Tip]
    positions: list[int]


def steps_of(test: Test, way: str) -> list[Step]:
    """One direction's cycles, by amplitude. A monotonic test has none."""
    cyclic, sign = test.measured.cyclic, SIGNS[way]
    tips = [tip for cycle in cyclic.cycles if (tip := getattr(cycle, way))] if cyclic else []
    steps: list[Step] = []
    for tip, (_, position) in zip(tips, test.measured.path.mirrored(sign).outward(), strict=False):
        if tip.strength_loss is None:  # it repeats no amplitude
            steps.append(Step([], []))
        steps[-1].tips.append(Tip(sign * tip.deformation, sign * tip.load, tip.strength_loss))
        steps[-1].positions.append(position)
    return steps
