"""How far the noise of the readings moves a fitted parameter.

A logger's errors drift, so a thousand readings may hold the information of twenty. The residuals
are therefore tested for first-order autocorrelation by restricted maximum likelihood, which
allows for the part of a drift that the fit itself has absorbed. docs/fitting.md has the equations.
"""

from dataclasses import dataclass

import numpy as np

from pipeline.core.arrays import Floats

_RHO = np.concatenate([[0], 1 - np.geomspace(0.95, 5e-4, 60)])  # the correlations that are tried
_SLOWEST_DRIFT = 0.25  # of the record. A slower one cannot be told from the curve itself
_ALWAYS_TRIED = 0.8  # the correlation that is tried in even the shortest table
_LEAST_CHANCE = 1e-3  # of a correlation. A less likely one adds nothing to their mean
_EVIDENCE = 5.0  # twice the gain in log-likelihood; independent noise passes it once in eighty
_BLOCKS = 80  # few enough to average fast noise away, and enough to measure a correlation
_MOST_HIDDEN = 2.5  # the largest ratio of the true noise variance to that left in the residuals
_LEAST_FREEDOM = 5.0  # the cap above bounds the variance, which fewer degrees would count twice
_READINGS_PER_PARAMETER = 4  # with fewer, the residuals cannot show a correlation
_EXACT = 1e-24  # the variance, over the peak load squared, of a curve computed without noise


@dataclass(frozen=True)
class Uncertainty:
    """The covariance of the parameters, and the degrees of freedom with which it is known."""

    covariance: Floats
    freedom: float


def uncertainty(residuals: Floats, slopes: Floats, influence: Floats) -> Uncertainty:
    """The parameters' covariance under independent or drifting noise, whichever is the larger.

    `residuals` are shares of the peak load, in the order taken. `influence[i]` is how the
    parameters move with reading i, and `slopes[i]` how the curve there moves with them.
    """
    n, p = slopes.shape
    variance = float(residuals @ residuals) / (n - p)
    found = [Uncertainty(variance * influence.T @ influence, n - p)]
    if n >= _READINGS_PER_PARAMETER * p and variance > _EXACT:
        found += _correlated(residuals, slopes, influence)
    if n >= 2 * _BLOCKS and variance > _EXACT:
        # A slow drift, or a curve of the wrong shape, can hide beneath fast noise.
        starts = np.linspace(0, n, _BLOCKS, endpoint=False).astype(int)
        size = np.diff(starts, append=n)
        means = np.add.reduceat(np.column_stack([residuals, slopes]), starts) / size[:, None]
        found += _correlated(means[:, 0], means[:, 1:], np.add.reduceat(influence, starts))
    return max(found, key=lambda case: np.log(np.abs(np.diag(case.covariance)) + 1e-300).sum())


def _correlated(residuals: Floats, slopes: Floats, influence: Floats) -> list[Uncertainty]:
    """The covariance averaged over the plausible correlations, or nothing if there is none."""
    n, p = slopes.shape
    rho = _RHO[max(1 - 1 / (_SLOWEST_DRIFT * n), _ALWAYS_TRIED) >= _RHO]
    likelihood, variance = _restricted_likelihood(residuals, slopes, rho)
    if not np.isfinite(likelihood).all() or 2 * (likelihood.max() - likelihood[0]) < _EVIDENCE:
        return []
    chance = np.exp(likelihood - likelihood.max()) * np.gradient(rho)
    chance /= chance.sum()
    # A smooth misfit looks like a sliver of an enormous drift. No logger drifts that far.
    variance = np.minimum(variance, _MOST_HIDDEN * np.mean(residuals**2))
    likely = chance > _LEAST_CHANCE
    autocovariance = (chance * variance)[likely] @ rho[likely, None] ** np.arange(n)
    covariance = influence.T @ _toeplitz_product(autocovariance, influence)
    mean_rho = float(chance @ rho)
    independent = n * (1 - mean_rho**2) / (1 + mean_rho**2)
    return [Uncertainty(covariance, max(independent - p, _LEAST_FREEDOM))]


def _restricted_likelihood(residuals: Floats, slopes: Floats, rho: Floats) -> tuple[Floats, Floats]:
    """For each correlation, the restricted log-likelihood and the variance of one reading."""
    n, p = slopes.shape
    z = np.column_stack([np.linalg.qr(slopes)[0], residuals / residuals.std().clip(1e-150)])
    # The products of the columns once whitened: z[i] - rho z[i - 1], with the first row scaled.
    r, lagged, inner = rho[:, None, None], z[1:].T @ z[:-1], z[1:-1].T @ z[1:-1]
    products = z.T @ z - r * (lagged + lagged.T) + r**2 * inner
    log_volume = np.linalg.slogdet(products[:, :p, :p])[1]
    log_unexplained = np.linalg.slogdet(products)[1] - log_volume
    likelihood = (np.log(1 - rho**2) - log_volume - (n - p) * log_unexplained) / 2
    return likelihood, np.exp(log_unexplained) * residuals.var() / (n - p) / (1 - rho**2)


def _toeplitz_product(first_row: Floats, columns: Floats) -> Floats:
    """A symmetric Toeplitz matrix times `columns`, by FFT so that the matrix is never formed."""
    from scipy.fft import irfft, next_fast_len, rfft

    n = len(first_row)
    size = next_fast_len(2 * n, real=True)
    circulant = np.concatenate([first_row, np.zeros(size - 2 * n + 1), first_row[:0:-1]])
    product: Floats = irfft(rfft(circulant)[:, None] * rfft(columns, size, axis=0), size, axis=0)
    return product[:n]
