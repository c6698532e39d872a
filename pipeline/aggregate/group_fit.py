"""Every model fitted to the mean of a group's replicates, with intervals from their scatter."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipeline.aggregate.group_intervals import (
    ENOUGH_FOR_SCATTER,
    scatter_covariance,
    spanning_both,
    with_misfit,
)
from pipeline.aggregate.replicates import (
    Curves,
    Replicate,
    curves_in_window,
    curves_to_ultimate,
    reached_by_half,
)
from pipeline.core.arrays import Floats
from pipeline.core.specimen import Constraints
from pipeline.fit.checks.overshoot import held_down
from pipeline.fit.comparison import Comparison, ModelFits
from pipeline.fit.estimate import fit_at
from pipeline.fit.fitted import Curve, ModelFit
from pipeline.fit.models import richard
from pipeline.fit.solve.descent import solve
from pipeline.fit.solve.intervals import influence_of_points, linear_ends
from pipeline.fit.solve.model import Model
from pipeline.fit.solve.plain import plainest
from pipeline.fit.solve.sample import Points
from pipeline.fit.solve.search import Loss, Search
from pipeline.measure.checks import rises_above

_EVEN_STEPS = 100  # at which a misfit is taken, so that it does not depend on where readings lie


@dataclass(frozen=True)
class GroupTask:
    """Two or more replicates, at least one with readings. `model` is the one wanted."""

    replicates: tuple[Replicate, ...]
    constraints: Constraints
    loss: Loss
    model: str


@dataclass(frozen=True)
class GroupFit:
    """Each model's fit to the replicates' `mean`, which already-fitted specimens do not have.

    `misfit` is the Richard curve's RMS distance from that mean, over the mean peak load, and
    `rmse` is its RMS distance from the replicates themselves, their scatter included. It
    `is_held_down` if the best curve would have risen far above them.
    """

    models: ModelFits
    mean: Points | None = None
    misfit: float | None = None
    rmse: float | None = None
    is_held_down: bool = False


def fit_group(task: GroupTask) -> GroupFit:
    """The curves of the group's typical specimen."""
    window, whole = curves_in_window(task.replicates), curves_to_ultimate(task.replicates)

    def with_intervals(model: Model) -> ModelFit:
        return _fit_with_scatter(model, whole if model.to_ultimate else window, task)

    measured = [replicate.measured for replicate in task.replicates if replicate.measured]
    peak = max(window.loads.max(), *(own.envelope.peak_load for own in measured))
    fit, end = with_intervals(richard.MODEL), reached_by_half([own.end for own in measured])
    if rises_above(fit.curve.load, end, peak) and (lower := held_down(task.constraints, peak)):
        return replace(fit_group(replace(task, constraints=lower)), is_held_down=True)
    comparison = Comparison(window.mean, whole.mean, task.constraints, task.loss, peak)
    models = comparison.run(fit, task.model, with_intervals)
    curve, mean = models[richard.MODEL.name].curve, window.mean
    squared_errors = np.mean((window.loads - curve.load(mean.deformation)) ** 2, axis=0)
    rmse = float(np.sqrt(np.average(squared_errors, weights=mean.weight)))
    return GroupFit(models, mean, _misfit(curve, mean, task.replicates), rmse)


def fit_of_one(models: ModelFits, replicate: Replicate) -> GroupFit:
    """A lone specimen's own curves, with bands that also cover their misfit."""
    if not replicate.measured:
        return GroupFit(models)
    window, fits = curves_in_window([replicate]), dict(models)
    fits[replicate.fit.model] = with_misfit(replicate.fit, window.mean)
    if replicate.chosen.model != replicate.fit.model:
        curves = curves_to_ultimate([replicate]) if models.follows_fall else window
        fits[replicate.chosen.model] = with_misfit(replicate.chosen, curves.mean)
    misfit = _misfit(replicate.fit.curve, window.mean, [replicate])
    return GroupFit(replace(models, fits=fits), window.mean, misfit, replicate.fit.rmse)


def _fit_with_scatter(model: Model, curves: Curves, task: GroupTask) -> ModelFit:
    """The plainest good fit to the mean, with intervals from how each replicate would move it."""
    search, best = solve(Search.of(model, curves.mean, task.constraints), task.loss)
    departures = (curves.loads - curves.mean.load) / search.peak_load
    own = [r.fit if model is richard.MODEL else r.chosen for r in task.replicates]
    own = [fit for fit in own if fit.model == model.name]

    def covariance_at(x: Floats) -> Floats:
        return scatter_covariance(_moves(search, x, departures, own))

    # Curves that differ by less than the standard error of the mean fit it equally well.
    variance_of_mean = departures.var(axis=0, ddof=1) @ search.points.weight / len(departures)
    ends = linear_ends(search, best, covariance_at(best))
    x, is_limited = plainest(search, best, ends, np.full(len(best), variance_of_mean))
    covariance = covariance_at(x)
    ends = linear_ends(search, x, covariance)
    # The mean fits as well or better beyond a limit, so that end of the interval is open.
    ends[0, is_limited & (best < x)] = ends[1, is_limited & (best > x)] = np.nan
    fit = fit_at(search, x, ends, covariance, is_limited)
    fit = replace(fit, greatest_load=float(curves.loads.max()))
    if len(departures) >= ENOUGH_FOR_SCATTER:
        return with_misfit(fit, curves.mean)
    if len(own) == len(departures):  # else the model failed on one, which then has no intervals
        fit = spanning_both(fit, own, search.peak_load, search.last_deformation)
    return with_misfit(fit, curves.mean, own)


def _moves(search: Search, x: Floats, departures: Floats, own: Sequence[ModelFit]) -> Floats:
    """For each replicate, how far the coordinates would move if the mean were its curve.

    `departures` are the replicates' loads less the mean. A fixed parameter moves by as much as
    the replicates' own values of it differ, and the free ones answer to what that leaves.
    """
    model, moves = search.model, np.zeros((len(departures), len(x)))
    if len(own) == len(departures):
        located = np.array([search.locate(fit.curve.parameters()) for fit in own])
        is_fixed = np.isin(model.names, list(search.fixed))
        moves[:, is_fixed] = (located - located.mean(axis=0))[:, is_fixed]
    if search.free.any():
        slopes = model.sensitivities(search.points.deformation, model.values(x))
        moves[:, search.free] = (departures - moves @ slopes.T) @ influence_of_points(search, x)[0]
    return moves


def _misfit(curve: Curve, mean: Points, replicates: Sequence[Replicate]) -> float:
    """The RMS miss over the mean peak: the larger of those to the end and to the earliest end."""
    measured = [replicate.measured for replicate in replicates if replicate.measured]
    miss = curve.load(mean.deformation) - mean.load
    worst = 0.0
    for end in (mean.deformation[-1], min(own.end for own in measured)):
        evenly = np.interp(np.linspace(0, end, _EVEN_STEPS), mean.deformation, miss)
        worst = max(worst, float(np.sqrt(np.mean(evenly**2))))
    return worst / float(np.mean([own.envelope.peak_load for own in measured]))
