"""The aggregate stage: a series' fits in, everything concluded from them out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pipeline.aggregate.design_values import DesignBasis
from pipeline.aggregate.evaluations import EvaluatedGroup, evaluated_groups
from pipeline.aggregate.grouping import form_cohorts
from pipeline.aggregate.outliers import flag_outliers
from pipeline.aggregate.pooling import PoolingTest, check_pooling
from pipeline.aggregate.prediction import Predictor, predictors
from pipeline.aggregate.recommend import Group, recommend
from pipeline.aggregate.regression import Line, Regression, regress
from pipeline.aggregate.statistics import QUANTITIES
from pipeline.aggregate.strengths import Comparison, DesignValue, compare, design_value
from pipeline.connections.equations import UserEquation
from pipeline.core.quantities import Quantity
from pipeline.core.tasks import Runner, run_here
from pipeline.core.units import Dimension, Units
from pipeline.fit.solve.search import Loss
from pipeline.fit.stage import SpecimenFit
from pipeline.mechanics.published_rules import SEGMENT_LENGTH
from pipeline.procedures.chosen import ChosenProcedure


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
    procedure: ChosenProcedure | None = None

    @property
    def strength(self) -> Quantity:
        """What design values are made from: the procedure's own strength, or the peak load."""
        key = self.procedure.procedure.strength if self.procedure else ""
        return self.procedure.quantities[key] if self.procedure and key else QUANTITIES["peak_load"]

    def compared_with(self, equation: UserEquation) -> Quantity | None:
        """The measured value that an equation predicts, if any.

        A procedure's own strength stands for the peak load, as it does in design values.
        """
        if equation.predicts == "peak_load" and self.strength.dimension == "load":
            return self.strength
        own = self.procedure.quantities if self.procedure else {}
        return own.get(equation.predicts) or QUANTITIES.get(equation.predicts)


@dataclass(frozen=True)
class Summary:
    """`fits` keep their order, and now carry the flags that only their replicates could give.

    `design_values` has one entry for each group if `options` name a standard. `equations` are
    those that could be compared with the tests, and `unusable_equations` those that could not.
    `evaluated` has the results of the procedure, if `options` name one.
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
    evaluated: tuple[EvaluatedGroup, ...] = ()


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
        compare(equation, quantity, flagged, basis)
        for equation in options.equations
        if (quantity := options.compared_with(equation))
    ]
    return Summary(
        fits=flagged,
        group_of={name: group for name, (_, group) in placed.items()},
        groups=groups,
        lines=tuple(regress(groups, options.regressions)),
        pooling=tuple(check_pooling(groups)),
        predictors=tuple(predictors(groups, options.predictors)),
        design_values=tuple(
            design_value(g, basis, options.strength, left_out[g.name]) for g in groups if basis
        ),
        equations=tuple(comparison for comparison in comparisons if comparison.is_usable),
        unusable_equations=tuple(c for c in comparisons if not c.is_usable),
        options=options,
        evaluated=evaluated_groups(cohorts, options.procedure),
    )
