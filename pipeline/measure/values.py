"""Strength, stiffness, yield, ductility and energy, measured on the readings and not on a fit."""

from dataclasses import dataclass
from functools import partial

from pipeline.core.quantities import quantities_of, quantity
from pipeline.core.units import Dimension
from pipeline.measure.breaks import Slip
from pipeline.measure.envelope import Envelope
from pipeline.measure.yielding import DEFAULT_YIELD_RULE, YIELD_RULES, YieldRule

# Every yield rule rests on the peak, so that is only a bound in a test that did not fail.
_to_failure = partial(quantity, needs_failure=True)
_as_evidence = partial(quantity, is_summed_up=False, is_main=False)


@dataclass(frozen=True)
class Features:
    """The measured values of one curve, in internal units. None is a value that it lacks.

    Each is declared here alone. Its columns, its statistics and its place on the sheet and the
    review page follow.
    """

    peak_load: float = _to_failure(
        "Peak load", "load", "The largest load of the loading curve.", short_label="Peak"
    )
    deformation_at_peak: float | None = _to_failure(
        "Deformation at peak",
        "deformation",
        "Where the peak load is first reached.",
        short_label="at",
    )
    stiffness: float | None = quantity(
        "Stiffness", "stiffness", "The secant at 40% of the peak load."
    )
    yield_load: float | None = _to_failure(
        "Yield load", "load", "The load at yield, by the yield_rule.", short_label="Yield"
    )
    yield_deformation: float | None = _to_failure(
        "Yield deformation",
        "deformation",
        "The deformation at yield, by the yield_rule.",
        short_label="at",
        is_main=False,
    )
    ultimate_deformation: float | None = _to_failure(
        "Ultimate deformation",
        "deformation",
        "Where the load last falls through 80% of its peak, or else the last reading.",
        short_label="Ultimate",
    )
    ductility: float | None = _to_failure(
        "Ductility", Dimension.NUMBER, "The ultimate over the yield deformation."
    )
    energy: float | None = _to_failure(
        "Area under the curve",
        "energy",
        "The area under the loading curve or backbone, to the ultimate deformation.",
        short_label="Area under curve",
        is_main=False,
    )
    slip_load: float | None = quantity(
        "Slip load", "load", "The load at which it slips, if it does."
    )
    slip_deformation: float | None = quantity(
        "Slip", "deformation", "How far it slips before it stiffens again.", is_main=False
    )
    peak_as_read: float | None = _as_evidence(
        "Peak as read",
        "load",
        "The file's own greatest load in this direction, with nothing subtracted.",
    )
    stiffness_least: float | None = _as_evidence(
        "Stiffness, at least",
        "stiffness",
        "The least stiffness that the readings on each side of 40% allow.",
    )
    stiffness_most: float | None = _as_evidence(
        "Stiffness, at most",
        "stiffness",
        "The greatest that they allow. Empty if they set no limit.",
    )
    ultimate_reached: bool = True

    def is_lower_bound(self, name: str) -> bool:
        """Whether the value of this name is only a lower bound, since the load never fell."""
        return not self.ultimate_reached and name in ("ultimate_deformation", "ductility", "energy")


MEASURED = quantities_of(Features)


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
