"""The mean and scatter of what was measured on a group's specimens."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from pipeline.aggregate.grouping import Member
from pipeline.core.units import Dimension, Kind
from pipeline.fit.solve.intervals import student

_ROUNDING = 1e-6  # of a deformation that was converted between units


@dataclass(frozen=True)
class Quantity:
    """A measured value. One that `needs_failure` is only a bound in a test that did not fail."""

    label: str
    dimension: Literal["load", "deformation", "stiffness", "energy", "number"]
    needs_failure: bool = True

    def dimension_in(self, kind: Kind) -> Dimension:
        """Its dimension on this kind of curve."""
        return Dimension.NUMBER if self.dimension == "number" else getattr(kind, self.dimension)


# The keys are fields of fit.measure.features.Features. Every yield rule rests on the peak.
QUANTITIES = {
    "peak_load": Quantity("Peak load", "load"),
    "deformation_at_peak": Quantity("Deformation at peak", "deformation"),
    "stiffness": Quantity("Stiffness", "stiffness", needs_failure=False),
    "yield_load": Quantity("Yield load", "load"),
    "yield_deformation": Quantity("Yield deformation", "deformation"),
    "ultimate_deformation": Quantity("Ultimate deformation", "deformation"),
    "ductility": Quantity("Ductility", "number"),
    "energy": Quantity("Area under the curve", "energy"),
    "slip_load": Quantity("Slip load", "load", needs_failure=False),
    "slip_deformation": Quantity("Slip", "deformation", needs_failure=False),
}


@dataclass(frozen=True)
class Statistic:
    """Of one quantity. `low` and `high` are the 95% interval of the mean: one value has none.

    The mean `is_lower_bound` if any of the values is one.
    """

    specimens: int
    mean: float
    std: float | None
    cov: float | None
    min: float
    max: float
    low: float | None
    high: float | None
    is_lower_bound: bool = False

    @classmethod
    def of(cls, values: Sequence[float]) -> "Statistic":
        """Of one or more values. `std` is the sample's, with n - 1."""
        count, mean, least, most = len(values), float(np.mean(values)), min(values), max(values)
        if count == 1:
            return cls(count, mean, None, None, least, most, None, None)
        std = float(np.std(values, ddof=1))
        half = student(count - 1) * std / count**0.5
        cov = std / abs(mean) if mean else None
        # Student's factor for a pair is 12.7, but no strength or deformation is below zero.
        low = max(mean - half, 0.0) if least > 0 else mean - half
        return cls(count, mean, std, cov, least, most, low, mean + half)


def measured_value(member: Member, name: str) -> float | None:
    """One of `QUANTITIES`, scaled to the group. None if it was not measured, or is only a bound."""
    result, quantity = member.result, QUANTITIES[name]
    if not result.evidence or (quantity.needs_failure and is_lower_bound(member)):
        return None
    value: float | None = getattr(result.evidence.features, name)
    grows_with_size = quantity.dimension in ("load", "stiffness", "energy")
    return value * member.scale if value is not None and grows_with_size else value


def load_at(members: Sequence[Member], deformation: float) -> Statistic | None:
    """Of the scaled loads read at a deformation, or None unless every specimen got that far.

    Those that lasted longest would be no fair sample.
    """
    loads = []
    for member in members:
        if evidence := member.result.evidence:
            envelope = evidence.envelope
            if deformation > envelope.deformation[-1] * (1 + _ROUNDING):
                return None
            loads.append(member.scale * np.interp(deformation, envelope.deformation, envelope.load))
    return Statistic.of([float(load) for load in loads]) if loads else None


def is_lower_bound(member: Member) -> bool:
    """Whether the register says that the test ended before the specimen failed."""
    return not member.result.specimen.overrides.failed


def statistics_of(members: Sequence[Member]) -> dict[str, Statistic]:
    """Of each quantity that any of the members has."""
    found = {}
    for name in QUANTITIES:
        values = [measured_value(member, name) for member in members]
        if known := [value for value in values if value is not None]:
            is_bound = any(
                value is not None and member.result.evidence.features.is_lower_bound(name)
                for member, value in zip(members, values, strict=True)
                if member.result.evidence
            )
            found[name] = replace(Statistic.of(known), is_lower_bound=is_bound)
    return found
