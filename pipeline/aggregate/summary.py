"""The aggregate stage: a series' fits in, everything concluded from them out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pipeline.aggregate.design_values import DesignBasis
from pipeline.aggregate.grouping import form_cohorts
from pipeline.aggregate.outliers import flag_outliers
from pipeline.aggregate.pooling import PoolingTest, check_pooling
from pipeline.aggregate.prediction import Predictor, predictors
from pipeline.aggregate.recommend import Group, recommend
from pipeline.aggregate.regression import Line, Regression, regress
from pipeline.aggregate.statistics import QUANTITIES
from pipeline.aggregate.strengths import Comparison, DesignValue, compare, design_value
from pipeline.connections.equations import UserEquation
from pipeline.core.tasks import Runner, run_here
from pipeline.core.units import Dimension, Units
from pipeline.fit.solve.search import Loss
from pipeline.fit.stage import SpecimenFit
from pipeline.mechanics.published_rules import SEGMENT_LENGTH


@dataclass(frozen=True)
class AggregateOptions:
    """The settings of this stage, in internal units, with each column named by its key."""

    group_by: tuple[str, ...] = ()
    segment_length: float = SEGMENT_LENGTH
    regressions: tuple[Regression, ...] = (Regression(),)
    loss: Loss = "squared"
    model: str = "richard"
    report_at: tuple[tuple[float, Dimension], ...] = ()  # each a length or a rotation
    predictors: tuple[str, ...] = ()
    compare_by: tuple[str, ...] = ()
    equations: tuple[UserEquation, ...] = ()
    design_basis: DesignBasis | None = None


@dataclass(frozen=True)
class Summary:
    """`fits` keep their order, and now carry the flags that only their replicates could give.

    `design_values` has one entry for each group if `options` name a standard. `equations` are
    those that could be compared with the tests, and `unusable_equations` those that could not.
    """

    fits: tuple[SpecimenFit, ...]
    group_of: Mapping[str, str]
    groups: tuple[Group, ...]
    lines: tuple[Line, ...]
    pooling: tuple[PoolingTest, ...]
    predictors: tuple[Predictor, ...]
    design_values: tuple[DesignValue, ...]
    equations: tuple[Comparison, ...]
    unusable_equations: tuple[Comparison, ...]
    options: AggregateOptions


def summarise(
    fits: Sequence[SpecimenFit], options: AggregateOptions, units: Units, run: Runner = run_here
) -> Summary:
    """Group the fits and draw every conclusion. `units` are those of the groups' names."""
    formed = form_cohorts(fits, options.group_by, options.segment_length, units)
    cohorts = [flag_outliers(cohort, formed) for cohort in formed]
    placed = {m.result.name: (m.result, cohort.name) for cohort in cohorts for m in cohort.members}
    flagged, basis = tuple(placed[fit.name][0] for fit in fits), options.design_basis
    groups = recommend(cohorts, options.loss, run, options.model)
    left_out = {c.name: [m for m in c.members if not m.result.counts] for c in cohorts}
    comparisons = [
        compare(e, flagged, basis) for e in options.equations if e.predicts in QUANTITIES
    ]
    return Summary(
        fits=flagged,
        group_of={name: group for name, (_, group) in placed.items()},
        groups=groups,
        lines=tuple(regress(groups, options.regressions)),
        pooling=tuple(check_pooling(groups)),
        predictors=tuple(predictors(groups, options.predictors)),
        design_values=tuple(design_value(g, basis, left_out[g.name]) for g in groups if basis),
        equations=tuple(comparison for comparison in comparisons if comparison.is_usable),
        unusable_equations=tuple(c for c in comparisons if not c.is_usable),
        options=options,
    )
