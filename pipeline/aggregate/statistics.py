"""The mean and scatter of what was measured on a group's specimens."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipeline.aggregate.grouping import Member
from pipeline.core.quantities import Quantity
from pipeline.fit.solve.intervals import student
from pipeline.measure.values import MEASURED

_ROUNDING = 1e-6  # of a deformation that was converted between units


QUANTITIES = {key: quantity for key, quantity in MEASURED.items() if quantity.is_summed_up}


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
    return value and value * _scale(member, quantity)


def evaluated_value(member: Member, quantity: Quantity) -> float | None:
    """One of the procedure's quantities, scaled to the group. It may be a lower bound."""
    evaluation = member.result.evaluation
    value = evaluation.number(quantity.key) if evaluation else None
    return value and value * _scale(member, quantity)


def tested_value(member: Member, quantity: Quantity) -> float | None:
    """A measured value or one of the procedure's, to design with. None if it is only a bound."""
    if QUANTITIES.get(quantity.key) == quantity:
        return measured_value(member, quantity.key)
    evaluation = member.result.evaluation
    is_bound = evaluation is None or quantity.key in evaluation.bounds
    return None if is_bound else evaluated_value(member, quantity)


def _scale(member: Member, quantity: Quantity) -> float:
    return member.scale if quantity.grows_with_size else 1.0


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
