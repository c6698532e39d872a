"""Strength, stiffness, yield, ductility and energy, measured on the readings and not on a fit."""

from dataclasses import dataclass

from pipeline.measure.breaks import Slip
from pipeline.measure.envelope import Envelope
from pipeline.measure.yielding import DEFAULT_YIELD_RULE, YIELD_RULES, YieldRule


@dataclass(frozen=True)
class Features:
    """The measured values of one curve, in internal units. None is a value that it lacks.

    `energy` is the area under the curve to the ultimate deformation, and `ductility` that
    deformation over the yield deformation. `slip_deformation` is the length of the slip.
    """

    peak_load: float
    deformation_at_peak: float
    energy: float
    yield_load: float | None = None
    yield_deformation: float | None = None
    ductility: float | None = None
    stiffness: float | None = None
    ultimate_deformation: float | None = None
    slip_load: float | None = None
    slip_deformation: float | None = None


def measure(
    envelope: Envelope,
    yield_rule: YieldRule = DEFAULT_YIELD_RULE,
    diameter: float | None = None,
    slip: Slip | None = None,
) -> Features:
    """The measured values of a loading curve, with its `slip` if it has one.

    Only ASTM D5764 needs the fastener's `diameter`.
    """
    ultimate = envelope.ultimate_deformation
    point = YIELD_RULES[yield_rule].find(envelope, diameter)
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
    )
