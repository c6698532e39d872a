"""One recommended curve for each group of like specimens: that of its typical specimen."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from pipeline.aggregate.group_fit import GroupFit, GroupTask, fit_group, fit_of_one
from pipeline.aggregate.group_intervals import ENOUGH_FOR_SCATTER, mean_of_parameters
from pipeline.aggregate.grouping import Cohort, Member
from pipeline.aggregate.levels import shared
from pipeline.aggregate.outliers import OUTLIER
from pipeline.aggregate.replicates import Measured, Replicate, reached_by_half
from pipeline.aggregate.statistics import Statistic, is_lower_bound, statistics_of
from pipeline.connections import connection_of
from pipeline.core.notation import listed, percent
from pipeline.core.register_column import Level
from pipeline.core.specimen import PARAMETERS, Constraints, Geometry
from pipeline.core.tasks import Runner
from pipeline.core.units import Kind
from pipeline.fit.checks.overshoot import HELD_DOWN
from pipeline.fit.comparison import ModelFits
from pipeline.fit.fitted import Fit, ModelFit
from pipeline.fit.models import richard
from pipeline.fit.solve.sample import Points
from pipeline.fit.solve.search import Loss

MOST_MISFIT = 0.05  # RMS, over the peak load: about the scatter of good replicates in steel
_SECONDS_A_GROUP = 0.02
# How far a curve without readings is drawn: as far as angles are usually tested, in inches or
# radians, and at least well round its knee.
_USUAL_DEFORMATION, _USUAL_ROTATION, _KNEES_DRAWN = 0.3, 0.05, 4


@dataclass(frozen=True)
class Group:
    """The specimens that count, as `members`, and what is recommended from them.

    `models`, `mean`, `misfit` and `rmse` are those of `GroupFit`. `statistics` are by quantity.
    """

    name: str
    kind: Kind
    geometry: Geometry
    columns: tuple[str, ...]
    members: tuple[Member, ...]
    models: ModelFits
    mean: Points | None
    misfit: float | None
    rmse: float | None
    statistics: Mapping[str, Statistic]
    is_held_down: bool = False

    @property
    def fit(self) -> Fit:
        """The recommended Richard curve."""
        return cast(Fit, self.models[richard.MODEL.name])

    @property
    def direction(self) -> str:
        """That of its cyclic tests if each direction has a group of its own, and else empty."""
        return self.members[0].result.direction

    @property
    def tests(self) -> int:
        """How many tests lie behind its members."""
        return sum(member.tests for member in self.members)

    @property
    def chosen(self) -> ModelFit:
        """The recommended curve of the `model` setting."""
        return self.models.chosen

    @property
    def backbone(self) -> tuple[tuple[float, float], ...]:
        """The deformation and load of four corners. Already-fitted specimens have none."""
        return self.models.backbone

    @property
    def better_model(self) -> str | None:
        """The name of a model that describes the group clearly better than the chosen one."""
        return self.models.better

    @property
    def misses_mean(self) -> bool:
        """Whether one Richard curve is too far from the mean of the readings to stand for it."""
        return (self.misfit or 0) > MOST_MISFIT

    @property
    def remarks(self) -> list[str]:
        """What a user of the Richard curve should know, in sentences."""
        return self.remarks_on(richard.MODEL.name)

    def misfit_of(self, model: str) -> float | None:
        """A model's RMS distance from the mean of the readings, over the peak load."""
        if model == richard.MODEL.name or not self.mean:
            return self.misfit
        return (self.models[model].rmse or 0) / float(np.abs(self.mean.load).max())

    def remarks_on(self, model: str) -> list[str]:
        """What a user of one model's curve should know, in sentences."""
        found = []
        results = [member.result for member in self.members]
        if odd := [r.name for r in results if any(flag.code == OUTLIER for flag in r.flags)]:
            found.append(f"It counts {listed(odd)}, though at odds with the other tests.")
        if all(map(is_lower_bound, self.members)):
            found.append(
                "No specimen failed, so the tests give only a lower bound of the strength."
            )
        is_richard, misfit = model == richard.MODEL.name, self.misfit_of(model) or 0
        if misfit > MOST_MISFIT:
            found.append(
                f"One {'Richard' if is_richard else model} curve misses the mean of the tests by "
                f"{percent(misfit)} of the peak load (RMS)."
            )
        if self.is_held_down and is_richard:
            found.append(HELD_DOWN)
        if self.better_model:
            found.append(f'The model "{self.better_model}" describes them clearly better.')
        if self.chosen.model != self.models.wanted:
            found.append(f'The model "{self.models.wanted}" has no fit, so Richard\'s stands in.')
        return found

    def value(self, column: str) -> Level:
        """The entry that all members share in a register column, or None."""
        if column in connection_of(self.geometry).scaled_by:
            return self.geometry.sizes.get(column)
        return shared([member.result.specimen for member in self.members], column)

    @property
    def tested_to(self) -> float | None:
        """Where the Richard curve ends: at the deformation that half of the specimens reached.

        It is unknown for already-fitted specimens.
        """
        ends = [e.window[1] for member in self.members if (e := member.result.evidence)]
        return reached_by_half(ends) if ends else None

    @property
    def extent(self) -> float:
        """How far to draw or export the chosen curve."""
        if self.models.follows_fall and self.models.ultimate:
            return self.models.ultimate
        usual = _USUAL_DEFORMATION if self.kind is Kind.FORCE else _USUAL_ROTATION
        curve = self.fit.curve
        return self.tested_to or min(max(usual, _KNEES_DRAWN * curve.knee), curve.peak_deformation)

    @property
    def method(self) -> str:
        """How the curve was found, in the words of recommended.csv."""
        if len(self.members) == 1:
            return "single fit" if self.mean else "given parameters"
        return "joint fit" if self.mean else "mean of parameters"

    @property
    def interval_basis(self) -> str:
        """What the intervals cover, in the words of recommended.csv."""
        if len(self.members) >= ENOUGH_FOR_SCATTER:
            return "95%, with the scatter between specimens"
        if len(self.members) == 2:
            return "spans both specimens: too few to know the scatter"
        own = "95% for this specimen alone" if self.tested_to else "none"
        return f"{own}: too few specimens to know the scatter"


def recommend(
    cohorts: Sequence[Cohort], loss: Loss, run: Runner, model: str = richard.MODEL.name
) -> tuple[Group, ...]:
    """The group of each cohort in which any specimen counts. `model` is the one wanted."""
    counted = [replace(c, members=tuple(m for m in c.members if m.result.counts)) for c in cohorts]
    tasks = {
        cohort.name: GroupTask(
            tuple(map(_replicate, cohort.members)), _constraints(cohort.members), loss, model
        )
        for cohort in counted
        if len(cohort.members) > 1 and any(member.result.evidence for member in cohort.members)
    }
    results = run(fit_group, list(tasks.values()), "Fitting groups", _SECONDS_A_GROUP)
    fitted = dict(zip(tasks, results, strict=True))
    return tuple(
        _group(cohort, fitted.get(cohort.name) or _without_fitting(cohort.members, model))
        for cohort in counted
        if cohort.members
    )


def _group(cohort: Cohort, fit: GroupFit) -> Group:
    return Group(
        cohort.name,
        cohort.kind,
        cohort.geometry,
        cohort.columns,
        cohort.members,
        fit.models,
        fit.mean,
        fit.misfit,
        fit.rmse,
        statistics_of(cohort.members),
        fit.is_held_down,
    )


def _without_fitting(members: Sequence[Member], model: str) -> GroupFit:
    """Of one specimen, or of several that have no readings."""
    if len(members) == 1:
        models = replace(members[0].result.models.scaled(members[0].scale), wanted=model)
        return fit_of_one(models, _replicate(members[0]))
    fit = mean_of_parameters([member.fit for member in members])
    return GroupFit(replace(ModelFits.only(fit), wanted=model))


def _replicate(member: Member) -> Replicate:
    evidence, scale, measured = member.result.evidence, member.scale, None
    if evidence:
        points, envelope = evidence.points, evidence.envelope
        measured = Measured(
            replace(points, load=points.load * scale),
            evidence.window[1],
            envelope.scaled(scale),
            evidence.features.ultimate_deformation or evidence.window[1],
        )
    return Replicate(member.fit, member.result.models.chosen.scaled(scale), measured)


def _constraints(members: Sequence[Member]) -> Constraints:
    """K stays fixed if any test fixes it; another constraint holds if all of the tests have it."""
    tests = [member for member in members if member.result.evidence]
    fixed, bounds = {}, {}
    for name in PARAMETERS:
        held = [m.fit.curve.parameters()[name] for m in tests if _is_fixed(m, name)]
        limits = [
            np.multiply(m.result.specimen.constraints.bounds[name], 1 if name == "N" else m.scale)
            for m in tests
            if name in m.result.specimen.constraints.bounds
        ]
        if len(held) == len(tests) or (held and name == "K"):
            fixed[name] = float(np.mean(held))
        elif len(limits) == len(tests):
            bounds[name] = (float(np.min(limits)), float(np.max(limits)))
    return Constraints(fixed, bounds)


def _is_fixed(member: Member, name: str) -> bool:
    result = member.result
    return result.K_source != "fitted" if name == "K" else name in result.specimen.constraints.fixed
