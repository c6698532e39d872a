"""Strength, stiffness, yield, ductility and energy, measured on the readings and not on a fit."""

from dataclasses import dataclass

from pipeline.measure.breaks import Slip
from pipeline.measure.envelope import Envelope
from pipeline.measure.yielding import DEFAULT_YIELD_RULE, YIELD_RULES, YieldRule


@dataclass(frozen=True)
class Features:
    """The measured values of one curve, in internal units. None is a value that it lacks.

    `energy` is the area under the curve to the ultimate deformation, and `ductility` that
    deformation over the yield deformation. Unless `ultimate_reached`, all three are lower bounds.
    `slip_deformation` is the length of the slip.
    """

    peak_load: float
    deformation_at_peak: float | None = None
    energy: float | None = None
    yield_load: float | None = None
    yield_deformation: float | None = None
    ductility: float | None = None
    stiffness: float | None = None
    ultimate_deformation: float | None = None
    slip_load: float | None = None
    slip_deformation: float | None = None
    peak_as_read: float | None = None
    stiffness_least: float | None = None
    stiffness_most: float | None = None
    ultimate_reached: bool = True

    def is_lower_bound(self, name: str) -> bool:
        """Whether the value of this name is only a lower bound, since the load never fell."""
        return not self.ultimate_reached and name in ("ultimate_deformation", "ductility", "energy")


def described(envelope: Envelope) -> str:
    """How the stiffness and the ultimate deformation of an envelope are taken, for the report."""
    return (
        f" The stiffness is the secant at {envelope.stiffness_at:.0%} of the peak load. The "
        f"ultimate deformation is where the load last falls through {envelope.ultimate_at:.0%} of "
        "its peak. If it never does, that deformation and the ductility are lower bounds."
    )


def measure(
    envelope: Envelope,
    yield_rule: YieldRule = DEFAULT_YIELD_RULE,
    diameter: float | None = None,
    slip: Slip | None = None,
) -> Features:
    """The measured values of an envelope, with its `slip` if it has one.

    Only ASTM D5764 needs the fastener's `diameter`.
    """
    ultimate = envelope.ultimate_deformation
    point = YIELD_RULES[yield_rule].find(envelope, diameter)
    least, most = envelope.stiffness_bounds
    return Features(
        peak_load=envelope.peak_load,
        deformation_at_peak=envelope.deformation_at_peak,
        energy=envelope.area,
        yield_load=point.load if point else None,
        yield_deformation=point.deformation if point else None,
        ductility=ultimate / point.deformation if point else None,
        stiffness=envelope.stiffness,
        ultimate_deformation=ultimate,
        slip_load=slip.load if slip else None,
        slip_deformation=slip.end - slip.start if slip else None,
        stiffness_least=least,
        stiffness_most=most,
        ultimate_reached=envelope.ultimate_reached,
    )
