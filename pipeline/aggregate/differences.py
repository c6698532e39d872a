"""By how much one set of tests differs from another, with the 95% interval of that difference.

The tests come in pairs of samples that are alike but for the thing compared. The difference is the
geometric mean, over those pairs, of the ratio of the two samples' means.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, variance

from pipeline.fit.solve.intervals import student


@dataclass(frozen=True)
class Change:
    """A difference as a share of the first value: 0.1 is 10% more.

    `p_value` is the chance of so large a difference if there were none. It and the ends of the
    interval are None where the tests are too few to show their scatter.
    """

    share: float
    low: float | None = None
    high: float | None = None
    p_value: float | None = None


def change_between(pairs: Sequence[tuple[Sequence[float], Sequence[float]]]) -> Change:
    """The change from the first sample of each pair to the second. All values are positive."""
    from scipy.special import stdtr

    logs = [math.log(fmean(after) / fmean(before)) for before, after in pairs]
    mean = fmean(logs)
    samples = [sample for pair in pairs for sample in pair]
    if any(len(sample) > 1 for sample in samples):
        error, freedom = _error_from_replicates(samples)
    elif len(pairs) > 1:  # with no replicates, only the pairs' disagreement shows the scatter
        error, freedom = math.sqrt(variance(logs) / len(logs)), len(logs) - 1
    else:
        error, freedom = 0.0, 0
    if not error:
        return Change(math.expm1(mean))
    half = student(freedom) * error
    p_value = 2 * float(stdtr(freedom, -abs(mean) / error))
    return Change(math.expm1(mean), math.expm1(mean - half), math.expm1(mean + half), p_value)


def _error_from_replicates(samples: Sequence[Sequence[float]]) -> tuple[float, float]:
    """The standard error of the mean log ratio, and its degrees of freedom (Welch-Satterthwaite).

    The logarithm of a mean of n values has a variance of about CoV² / n. A sample of one value is
    taken to have the pooled scatter of the samples with replicates.
    """
    replicated = [sample for sample in samples if len(sample) > 1]
    freedoms = [len(sample) - 1 for sample in replicated]
    singles = len(samples) - len(replicated)
    parts = [
        variance(sample) / fmean(sample) ** 2 * (1 / len(sample) + singles * own / sum(freedoms))
        for sample, own in zip(replicated, freedoms, strict=True)
    ]
    if not any(parts):
        return 0.0, 0.0
    freedom = sum(parts) ** 2 / sum(p**2 / own for p, own in zip(parts, freedoms, strict=True))
    return math.sqrt(sum(parts)) / (len(samples) / 2), freedom
