"""What a design standard gives. Strengths may be in any unit, or be ratios."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.core.notation import brief, significant
from pipeline.core.register_column import same
from pipeline.core.standards import Condition, Constant, Constants


@dataclass(frozen=True)
class Sample:
    """The strengths of replicates or, with an equation's `predicted` loads, tested over those."""

    values: Sequence[float]
    predicted: Sequence[float] = ()

    @property
    def is_ratio(self) -> bool:
        """Whether it is of an equation, and not of replicates."""
        return bool(self.predicted)

    @property
    def tested(self) -> list[float]:
        """The loads of the tests that an equation is compared with."""
        return [ratio * load for ratio, load in zip(self.values, self.predicted, strict=True)]

    @property
    def correlation(self) -> float | None:
        """Between tested and predicted loads. None unless three predictions or more vary."""
        if len(self.predicted) < 3 or same(min(self.predicted), max(self.predicted)):
            return None
        if math.isclose(min(self.tested), max(self.tested)):
            return 0.0
        return float(np.corrcoef(self.tested, self.predicted)[0, 1])

    @property
    def n(self) -> int:
        """The number of tests."""
        return len(self.values)

    @property
    def mean(self) -> float:
        """The arithmetic mean."""
        return float(np.mean(self.values))

    @property
    def cov(self) -> float:
        """The coefficient of variation V: the sample's standard deviation over its mean."""
        return float(np.std(self.values, ddof=1)) / self.mean

    @property
    def log_mean(self) -> float:
        """The mean of the natural logarithms."""
        return float(np.mean(np.log(self.values)))

    @property
    def log_deviation(self) -> float:
        """The sample standard deviation of the natural logarithms."""
        return float(np.std(np.log(self.values), ddof=1))


@dataclass(frozen=True)
class ResistanceModel:
    """An equation's mean correction `b` and its scatter, by EN 1990, Annex D8.

    `characteristic` and `design` are factors on the equation's result.
    """

    b: float
    V_delta: float
    characteristic: float
    design: float | None
    steps: tuple[str, ...]

    @property
    def gamma_M(self) -> float | None:
        """The partial factor: the characteristic resistance over the design resistance."""
        return self.characteristic / self.design if self.design else None


@dataclass(frozen=True)
class Resistance:
    """A standard's answer, in the sample's unit. What it does not give is None.

    `steps` is the working, a line for each step, and `remark` says why a value is missing.
    `conditions` are the standard's own, as they stand for this sample.
    """

    characteristic: float | None = None
    design: float | None = None
    allowable: float | None = None
    phi: float | None = None
    omega: float | None = None
    steps: tuple[str, ...] = ()
    remark: str = ""
    conditions: tuple[Condition, ...] = ()
    model: ResistanceModel | None = None

    @property
    def remarks(self) -> list[str]:
        """Why a value is missing, and each condition that is not met."""
        unmet = (condition.remark for condition in self.conditions if condition.is_met is False)
        return list(filter(None, [self.remark, *unmet]))

    @property
    def not_checked(self) -> list[str]:
        """Why each condition that these tests cannot show was not checked, for the report."""
        return [c.remark for c in self.conditions if c.is_met is None and c.remark]


@dataclass(frozen=True)
class Standard:
    """`resistance` is its rule, which needs `fewest` tests. `method` describes it for a report.

    `unchecked` words the standard's conditions that test results alone cannot show to be met.
    `slip_limit` is the slip in inches at which it expects a joint's test to stop, if it has one.
    """

    name: str
    method: str
    constants: tuple[Constant, ...]
    fewest: int
    resistance: Callable[[Sample, Constants], Resistance]
    unchecked: tuple[str, ...] = ()
    slip_limit: float | None = None


def shown(value: float) -> str:
    """A number in a line of working, with digits enough to repeat the next line."""
    return significant(value, 4)


def logarithm_steps(sample: Sample, least_deviation: float) -> tuple[float, float, list[str]]:
    """The mean and the deviation of the logarithms, the latter no less than a floor, as steps."""
    mean, deviation = sample.log_mean, max(sample.log_deviation, least_deviation)
    steps = [
        f"Mean of the logarithms = {shown(mean)}.",
        f"Their standard deviation is {shown(sample.log_deviation)}, and at least "
        f"{brief(least_deviation)} is taken: {shown(deviation)}.",
    ]
    return mean, deviation, steps


def fractile(name: str, mean: float, factor: float, deviation: float) -> tuple[float, str]:
    """A lognormal fractile, exp(mean - factor deviation), and its line of working."""
    value = math.exp(mean - factor * deviation)
    working = f"exp({shown(mean)} − {shown(factor)} × {shown(deviation)})"
    return value, f"{name} = {working} = {shown(value)}."
