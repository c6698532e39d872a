"""How often a group's recommended intervals hold the truth. A part of `benchmarks.fit_rates`."""

from collections.abc import Callable, Iterable

import numpy as np
from joblib import Parallel, delayed

from pipeline.aggregate.outliers import OUTLIER
from pipeline.aggregate.summary import AggregateOptions, Summary, summarise
from pipeline.core.arrays import Floats
from pipeline.core.specimen import PARAMETERS, Constraints, Specimen
from pipeline.core.tables import Estimate
from pipeline.core.units import Kind, Units
from pipeline.fit.stage import FitTask, SpecimenFit, fit_specimen
from pipeline.measure.readings import Readings
from pipeline.mechanics.richard import RichardCurve

Shape = Callable[[Floats], Floats]

# Loading curves that are not Richard's, on deformations from 0 to 1.
SHAPES: dict[str, Shape] = {
    "Exponential": lambda d: (0.8 + 0.2 * d) * (1 - np.exp(-12 * d)),
    "Three straight lines": lambda d: np.interp(d, [0, 0.04, 0.45, 1], [0, 0.45, 0.95, 1]),
    "Rounded to its peak": lambda d: np.sin(np.pi / 2 * np.minimum(d, 1)),
    "Square root": np.sqrt,
    "Slip, then bearing": lambda d: (
        0.35 * np.tanh(50 * d) + 0.65 * np.tanh(5 * np.maximum(d - 0.3, 0))
    ),
}
_SCATTER = {"K": 0.10, "Kp": 0.10, "R0": 0.05, "N": 0.10}  # between replicates
_STRENGTH_SCATTER, _STRETCH_SCATTER = 0.05, 0.05  # of the curves that are not Richard's
_KIP_IN_KN = 4.448  # the least of the usual mistakes of unit
_POPULATION = 300  # specimens, whose mean stands for the true mean curve


def between(rng: np.random.Generator, low: float, high: float) -> float:
    """A random value whose logarithm is uniform."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def holds(estimate: Estimate, truth: float) -> bool:
    """Whether the interval holds the truth. An open end does."""
    low, high = estimate.low, estimate.high
    return (low is None or low <= truth) and (high is None or truth <= high)


def fitted(d: Floats, load: Floats, specimen: Specimen) -> SpecimenFit:
    """The result of preparing and fitting these readings."""
    return fit_specimen(FitTask(specimen, Readings(d, load, Kind.FORCE)))[0]


def tested(
    rng: np.random.Generator,
    draw: Callable[[], Shape],
    ends: tuple[float, float],
    held: Constraints,
) -> tuple[Summary, bool]:
    """A group of 3 to 6 curves from `draw`, and whether its band holds their true mean somewhere.

    Each ends at random within `ends`. The band is tried at one random deformation.
    """
    count, noise, fits = round(between(rng, 20, 1000)), rng.uniform(0.001, 0.02), []
    for number in range(rng.integers(3, 7)):
        d = np.linspace(0, between(rng, *ends), count)
        load = draw()(d)
        load += noise * load.max() * rng.standard_normal(count)
        fits.append(fitted(d, load, Specimen(f"T{number}", constraints=held, group="group")))
    summary = summarise(fits, AggregateOptions(), Units.US)
    group = summary.groups[0]
    at = group.extent * rng.uniform(0, 1, 1)
    true_mean = np.mean([draw()(at) for _ in range(_POPULATION)])
    return summary, bool(abs(group.fit.curve.load(at) - true_mean) <= group.fit.margin(at))


def group_holds_truth(seed: int) -> list[float]:
    """1 or 0 for each parameter (NaN if it is fixed) and the band, then the share that count."""
    rng = np.random.default_rng(seed)
    K = between(rng, 10, 1e7)
    truth = RichardCurve(
        K, K * rng.uniform(0, 0.1), K * between(rng, 1e-3, 0.1), between(rng, 0.7, 6)
    )
    fixed = {"K": K} if seed % 2 else {}

    def draw() -> Shape:
        own = {p: v * rng.normal(1, _SCATTER[p]) for p, v in truth.parameters().items()}
        return RichardCurve(**(own | fixed)).load

    summary, in_band = tested(rng, draw, (3 * truth.knee, 20 * truth.knee), Constraints(fixed))
    estimates = summary.groups[0].fit.estimates
    held = [np.nan if p in fixed else holds(estimates[p], getattr(truth, p)) for p in PARAMETERS]
    return [*held, in_band, float(np.mean([fit.counts for fit in summary.fits]))]


def other_shape(name: str, seed: int) -> list[float]:
    """For a group of one of `SHAPES`: the shares of tests that count and that have sensible
    parameters, whether the band holds the true mean, the misfit, and whether it is remarked on.
    """
    rng = np.random.default_rng(seed)

    def draw() -> Shape:
        strength, stretch = rng.normal(1, _STRENGTH_SCATTER), rng.normal(1, _STRETCH_SCATTER)
        return lambda d: strength * SHAPES[name](d / stretch)

    summary, in_band = tested(rng, draw, (0.6, 1.0), Constraints())
    sensible = [
        fit.fit.curve.K < 10 * features.stiffness and fit.fit.curve.R0 < 3 * features.peak_load
        for fit in summary.fits
        if fit.evidence and (features := fit.evidence.features).stiffness
    ]
    group, counts = summary.groups[0], [fit.counts for fit in summary.fits]
    return [np.mean(counts), np.mean(sensible), in_band, group.misfit or 0, group.misses_mean]


def same_choice(name: str, seed: int) -> bool:
    """Whether a log of one of `SHAPES`, and every second reading of it, prefer the same model."""
    rng = np.random.default_rng(seed)
    d = np.linspace(0, 1, 2 * round(between(rng, 50, 2000)) + 1)
    load = SHAPES[name](d) + rng.uniform(0.001, 0.02) * rng.standard_normal(len(d))
    whole, half = (fitted(d[::step], load[::step], Specimen("T")) for step in (1, 2))
    return whole.models.preferred == half.models.preferred


def judged_by_replicates(seed: int, scatter: float) -> list[float]:
    """The shares of 3 to 6 sound replicates that are flagged and that are left out, and whether
    one more, with its load in the wrong unit, is flagged and is left out.

    `scatter` is the standard deviation of the logarithm of their strengths.
    """
    rng, d = np.random.default_rng(seed), np.linspace(0, 1, 30)
    strengths = [*rng.lognormal(0, scatter, rng.integers(3, 7))]
    strengths.append(rng.lognormal(0, scatter) * _KIP_IN_KN ** rng.choice([-1, 1]))
    shape = RichardCurve(K=10, Kp=0.2, R0=0.8, N=2)
    fits = [
        fitted(d, strength * shape.load(d), Specimen(f"T{number}", group="group"))
        for number, strength in enumerate(strengths)
    ]
    sound, mixed = (summarise(own, AggregateOptions(), Units.US).fits for own in (fits[:-1], fits))
    verdicts = [
        [any(flag.code == OUTLIER for flag in fit.flags), not fit.counts]
        for fit in (*sound, mixed[-1])
    ]
    return [*np.mean(verdicts[:-1], axis=0), *verdicts[-1]]


def shown(names: Iterable[str], rates: Iterable[float]) -> str:
    """Each name with its rate in percent."""
    return ", ".join(f"{name} {rate:.1%}" for name, rate in zip(names, rates, strict=False))


def report(count: int, parallel: Parallel) -> None:
    """Print the rates, on about `count` curves for the intervals and fewer for the rest."""

    def mean_of(trials: int, work: Callable[..., object], **given: object) -> Floats:
        outcomes = parallel(delayed(work)(seed=seed, **given) for seed in range(max(trials, 1)))
        return np.atleast_1d(np.nanmean(np.array(outcomes, dtype=float), axis=0))

    rates = mean_of(count // 4, group_holds_truth)
    print(f"Truth held in {count // 4} groups: {shown((*PARAMETERS, 'band', 'counted'), rates)}")
    names = ("counted", "sensible", "band", "misfit", "remarked", "same model at half the rate")
    for name in SHAPES:
        rates = mean_of(count // 40, other_shape, name=name)
        steady = mean_of(count // 40, same_choice, name=name)
        print(f"{name}, {count // 40} groups: {shown(names, [*rates, *steady])}")
    names = ("sound flagged", "sound left out", "wrong unit flagged", "wrong unit left out")
    for scatter in (0.05, 0.25):
        rates = mean_of(count // 10, judged_by_replicates, scatter=scatter)
        print(f"Scatter of {scatter:.0%}, {count // 10} groups: {shown(names, rates)}")
