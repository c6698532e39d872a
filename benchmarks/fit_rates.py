"""How often the fit finds the optimum, and how often its 95% intervals hold the truth.

    uv run python -m benchmarks.fit_rates [CURVES]

It then runs the benchmarks of groups and of typing errors, and times the fit. docs/fitting.md has
the figures. All curves are synthetic and seeded. Plain lmfit gets the start that an engineer would
read off a plot, and its intervals are the usual 1.96 standard errors.
"""

import sys
import time
import warnings
from dataclasses import dataclass
from functools import partial

import lmfit
import numpy as np
from joblib import Parallel, delayed
from scipy.signal import lfilter

from benchmarks import group_rates, typing_errors
from pipeline.core.arrays import Floats
from pipeline.core.specimen import PARAMETERS, Constraints, Specimen
from pipeline.core.units import Kind, Units
from pipeline.fit.comparison import fit_models
from pipeline.fit.estimate import best_curve
from pipeline.fit.models import MODELS
from pipeline.fit.prepare import prepare
from pipeline.fit.solve.descent import descend, settle
from pipeline.fit.solve.search import Search
from pipeline.fit.stage import SpecimenFit
from pipeline.measure.options import PrepareOptions
from pipeline.measure.readings import Readings
from pipeline.mechanics.richard import RichardCurve


@dataclass(frozen=True)
class Trial:
    """Noisy readings of the curve `truth`, and what the fit is told of it."""

    truth: RichardCurve
    deformation: Floats
    load: Floats
    constraints: Constraints


def trial(seed: int, knees: tuple[float, float], correlation: float = 0.0) -> Trial:
    """A curve that ends within the given range of multiples of its knee."""
    rng = np.random.default_rng(seed)
    between = partial(group_rates.between, rng)
    K = between(10, 1e7)
    truth = RichardCurve(K, K * rng.uniform(-0.01, 0.15), K * between(1e-3, 0.1), between(0.4, 10))
    n = 2000 if correlation else round(between(8, 2000))
    d = np.linspace(0, truth.knee * between(*knees), n)
    clean = truth.load(d)
    shocks = rng.standard_normal(n + 500)
    noise = lfilter([np.sqrt(1 - correlation**2)], [1, -correlation], shocks)[500:]
    load = clean + rng.uniform(0.001, 0.03) * clean.max() * noise
    return Trial(truth, d, load, Constraints({"K": K} if seed % 2 else {}))


def ours(case: Trial) -> SpecimenFit:
    """The result of preparing and fitting the trial, as a run does."""
    specimen = Specimen("trial", constraints=case.constraints)
    return group_rates.fitted(case.deformation, case.load, specimen)


def richard(d: Floats, K: float, Kp: float, R0: float, N: float) -> Floats:
    """The equation as it is printed, for plain lmfit."""
    return (K - Kp) * d / (1 + np.abs((K - Kp) * d / R0) ** N) ** (1 / N) + Kp * d


def plain(case: Trial, d: Floats, load: Floats, weight: Floats) -> lmfit.Parameters | None:
    """What plain lmfit finds on these points, or None if it fails."""
    early, late = max(len(d) // 20, 1), min(len(d) * 3 // 4, len(d) - 2)
    Kp = (load[-1] - load[late]) / (d[-1] - d[late])
    K = case.constraints.fixed.get("K", abs(load[early] / d[early]))
    start = lmfit.create_params(
        K={"value": K, "vary": "K" not in case.constraints.fixed, "min": 0},
        Kp=Kp,
        R0={"value": max(load[-1] - Kp * d[-1], 0.1 * load.max()), "min": 0},
        N={"value": 2, "min": 0.05},
    )
    try:
        with warnings.catch_warnings(action="ignore"):
            return lmfit.Model(richard).fit(load, start, d=d, weights=np.sqrt(weight)).params
    except (ValueError, TypeError):
        return None


def finds_optimum(seed: int) -> tuple[bool, bool]:
    """Whether we, and plain lmfit, end within 0.1% of a fit that starts at the truth."""
    case = trial(seed, (1.5, 40))
    result = ours(case)
    assert result.evidence
    points = result.evidence.points
    search = Search.of(MODELS["richard"], points, case.constraints)
    from_truth = settle(search, descend(search, search.locate(case.truth.parameters())))
    best = RichardCurve(**search.parameters(from_truth))
    limit = 1.001 * points.rms(best) ** 2
    theirs = plain(case, points.deformation, points.load, points.weight / points.weight.mean())
    with np.errstate(all="ignore"):
        errors = (
            richard(points.deformation, **theirs.valuesdict()) - points.load if theirs else np.inf
        )
        cost = np.average(errors**2 * np.ones_like(points.load), weights=points.weight)
    return points.rms(best_curve(points, case.constraints)) ** 2 <= limit, bool(cost <= limit)


def holds_truth(seed: int, correlation: float) -> list[list[float]]:
    """For us and plain lmfit: 1 or 0 for each parameter and the band, NaN where there is none."""
    case = trial(seed, (5, 20), correlation)
    fit, truth = ours(case).fit, case.truth.parameters()
    theirs = plain(case, case.deformation, case.load, np.ones_like(case.load))
    held = np.full((2, 5), np.nan)
    for i, name in enumerate(PARAMETERS):
        if name not in case.constraints.fixed:
            held[0, i] = group_rates.holds(fit.estimates[name], truth[name])
            error = theirs and theirs[name].stderr
            held[1, i] = bool(theirs and error and abs(theirs[name] - truth[name]) <= 1.96 * error)
    at = np.random.default_rng(seed).choice(case.deformation[1:], 1)
    held[0, 4] = abs(fit.curve.load(at) - case.truth.load(at))[0] <= fit.margin(at)[0]
    return held.tolist()


def seconds(seed: int) -> tuple[float, float]:
    """Processor time for one curve: in all, and the part spent on the models beside Richard's."""
    case = trial(seed, (5, 20))
    start = time.process_time()
    result = ours(case)
    whole = time.process_time() - start
    assert result.evidence
    readings, envelope = Readings(case.deformation, case.load, Kind.FORCE), result.evidence.envelope
    sample = prepare(readings, result.specimen, PrepareOptions(), Units.US)[0].sample
    ultimate, start = envelope.ultimate_deformation, time.process_time()
    fit_models(result.fit, sample, envelope, ultimate, case.constraints, "squared", "richard")
    return whole, time.process_time() - start


def main(count: int) -> None:
    """Print every rate, on `count` curves for each."""
    with Parallel(n_jobs=-1) as parallel:
        found = np.mean(parallel(delayed(finds_optimum)(seed) for seed in range(count)), axis=0)
        print(f"Optimum found in {count} curves: rcfit {found[0]:.2%}, plain lmfit {found[1]:.2%}")
        for rho in (0.0, 0.98):
            held = np.ma.masked_invalid(
                parallel(delayed(holds_truth)(s, rho) for s in range(count))
            )
            for name, rates in zip(("rcfit", "plain lmfit"), held.mean(axis=0), strict=True):
                shown = group_rates.shown((*PARAMETERS, "band"), rates.compressed())
                print(f"Truth held at correlation {rho}: {name}: {shown}")
        group_rates.report(count, parallel)
    typing_errors.report(count)
    seconds(0)  # the imports are not timed
    whole, added = np.mean([seconds(seed) for seed in range(max(count // 10, 1))], axis=0)
    print(
        f"Preparing and fitting take {1000 * (whole - added):.0f} ms a curve. "
        f"The other models and the backbone add {added / (whole - added):.0%}."
    )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
