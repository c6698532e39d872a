"""Laws that give a result from a few variables, and the choice among them.

The law chosen is the one that best predicts a tested configuration when that configuration is
left out. A curve through all the tests would claim too much.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pipeline.aggregate.linear import LinearFit
from pipeline.core.arrays import Floats, Indices
from pipeline.core.notation import percent
from pipeline.core.register_column import SAME_SIZE
from pipeline.core.tables import Estimate
from pipeline.fit.solve.intervals import student

FEWEST_CONFIGURATIONS = 3  # with two, one left out leaves nothing to draw a law through
VARIED = 0.1  # the least range of a logarithm from which a law may be drawn
# Choosing the best law makes its error look too small, but hardly so with few laws or many tests.
_FEW_LAWS, _MANY_CONFIGURATIONS = 5, 200
_ALONE = 1 - 1e-6  # a leverage above this is that of a configuration which alone fixes a term
_LARGEST_LOG = 200.0  # keeps a wild extrapolation finite


@dataclass(frozen=True)
class Term:
    """One term of a law, in the coordinates of a configuration.

    It is their "sum" with the weights `of`, or the "product" or the "lesser" of the two that `of`
    numbers. As coordinates are logarithms, a sum is a power and a product bends the law.
    """

    of: tuple[int, ...]
    form: Literal["sum", "product", "lesser"] = "sum"

    def at(self, coordinates: Floats) -> Floats:
        """Its value for each row of coordinates."""
        if self.form == "sum":
            weighted: Floats = coordinates @ np.array(self.of, dtype=float)
            return weighted
        pair = coordinates[:, list(self.of)]
        value: Floats = pair.prod(axis=1) if self.form == "product" else pair.min(axis=1)
        return value


@dataclass(frozen=True)
class Candidate:
    """The form of a law, under the name by which a report gives it."""

    name: str
    terms: tuple[Term, ...]

    def design(self, coordinates: Floats) -> Floats:
        """A constant and its terms, for each row of coordinates."""
        rows = np.atleast_2d(coordinates)
        return np.column_stack([np.ones(len(rows)), *(term.at(rows) for term in self.terms)])


@dataclass(frozen=True)
class Law:
    """A linear law for the logarithm of one result.

    A result that is not always positive, as Kp may not be, has no logarithm. It is then `unit`
    times the law. `tested` holds each configuration's mean on the law's own scale, and `left_out`
    what the other configurations predict for it. `least_deviation` keeps the interval of a law
    that was picked from many as wide as its error.
    """

    parameter: str
    candidate: Candidate
    of_specimens: LinearFit
    of_configurations: LinearFit  # of their means: replicates say nothing new about size
    tested: Floats
    left_out: Floats
    unit: float | None
    least_deviation: float

    @property
    def model(self) -> str:
        """Its form, in words."""
        return self.candidate.name

    @property
    def error(self) -> float:
        """The RMS error on configurations left out: in the logarithm, or as a share of `unit`."""
        return _rms(self.tested - self.left_out)

    @property
    def shown_error(self) -> str:
        """The error as a percentage, less the rounding noise of a result that never varied."""
        return percent(round(self.error, 6))

    def powers(self, variables: int) -> tuple[float, ...]:
        """The exponent of each variable, for a law whose terms are all powers."""
        weights = np.reshape([term.of for term in self.candidate.terms], (-1, variables))
        return tuple((self.of_specimens.coefficients[1:] @ weights).tolist())

    def value(self, on_scale: Floats) -> Floats:
        """Results from values on the law's own scale."""
        bounded = np.clip(on_scale, -_LARGEST_LOG, _LARGEST_LOG)
        return on_scale * self.unit if self.unit else np.exp(bounded)

    def predict(self, coordinates: Floats) -> Estimate:
        """The result at one configuration, with a 95% interval for one new specimen."""
        row = self.candidate.design(coordinates)
        scatter = max(self.of_specimens.deviation, self.of_configurations.deviation)
        deviation = scatter * float(np.sqrt(1 + self.of_configurations.leverage(row)[0]))
        half = student(self.of_configurations.freedom) * max(deviation, self.least_deviation)
        ends = row @ self.of_specimens.coefficients + np.array([0, -half, half])
        return Estimate(*self.value(ends).tolist())


@dataclass(frozen=True)
class _Trial:
    """A candidate on the configurations: its hat matrix, and its miss of each when left out."""

    candidate: Candidate
    design: Floats
    solver: Floats  # gives the coefficients from the configurations' means
    misses: Floats

    def without_each(self) -> Floats:
        """For each configuration, the RMS left-out error on the others, had it not been tested.

        It follows from the hat matrix H: without i, H[j, j] grows by H[j, i] H[i, j] / (1 -
        H[i, i]), and the residual of j by H[j, i] times the miss of i.
        """
        hat = self.design @ self.solver
        room = 1 - np.diag(hat)
        residuals = (self.misses * room)[:, None] + hat * self.misses
        rooms = room[:, None] - hat * hat.T / room
        np.fill_diagonal(residuals, 0)
        np.fill_diagonal(rooms, 1)
        squares = (residuals / np.maximum(rooms, 1 - _ALONE)) ** 2
        errors: Floats = np.sqrt(squares.sum(axis=0) / (len(room) - 1))
        return np.where((rooms < 1 - _ALONE).any(axis=0), np.inf, errors)


def choose_law(
    parameter: str,
    candidates: Sequence[Candidate],
    coordinates: Floats,
    owners: Indices,
    values: Floats,
) -> Law:
    """The best of `candidates`, which begin with the constant and grow more complex.

    `values` holds the result of each specimen, and `owners` its row in `coordinates`. Where there
    are many candidates, the error is that of choosing afresh without each configuration.
    """
    unit = None if values.min() > 0 else float(np.abs(values).mean()) or 1.0
    y = values / unit if unit else np.log(values)
    present, owners = np.unique(owners, return_inverse=True)
    counts = np.bincount(owners).astype(float)
    means = np.bincount(owners, y) / counts
    trials = [t for c in candidates if (t := _trial(c, coordinates[present], means, counts))]
    best = min(trials, key=lambda trial: round(_rms(trial.misses), 9))
    misses, least_deviation = best.misses, 0.0
    if len(trials) > _FEW_LAWS and len(present) <= _MANY_CONFIGURATIONS:
        choices = np.round([trial.without_each() for trial in trials], 9).argmin(axis=0)
        misses = np.array([trials[choice].misses[i] for i, choice in enumerate(choices)])
        least_deviation = _rms(misses)
    of_specimens = LinearFit.of(best.design[owners], y)
    of_means = LinearFit.of(best.design, means)
    return Law(
        parameter,
        best.candidate,
        of_specimens,
        of_means,
        means,
        means - misses,
        unit,
        least_deviation,
    )


def _trial(
    candidate: Candidate, coordinates: Floats, means: Floats, counts: Floats
) -> _Trial | None:
    """None if the tests cannot determine the law with any one configuration left out."""
    design = candidate.design(coordinates)
    if (np.ptp(design[:, 1:], axis=0) < VARIED).any() or len(design) <= design.shape[1]:
        return None
    if not _survives_leaving_out(design):
        return None
    solver = np.linalg.solve(design.T * counts @ design, design.T * counts).astype(float)
    leverage = np.einsum("ij,ji->i", design, solver)
    return _Trial(candidate, design, solver, (means - design @ (solver @ means)) / (1 - leverage))


def _survives_leaving_out(design: Floats) -> bool:
    """Whether, without any one row, the others still differ by 1% in every mix of the terms.

    Leaving out a row of leverage h shrinks the Gram matrix's least eigenvalue by 1 - h at most,
    so few rows need a closer look.
    """
    gram, least = design.T @ design, SAME_SIZE**2
    weakest = np.linalg.eigvalsh(gram)[0]
    if weakest < least:
        return False
    leverage = np.sum(design @ np.linalg.inv(gram) * design, axis=1)
    doubtful = design[weakest * (1 - leverage) < least]
    without_each = gram - doubtful[:, :, None] * doubtful[:, None, :]
    return bool((np.linalg.eigvalsh(without_each)[:, 0] >= least).all())


def _rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(np.square(values))))
