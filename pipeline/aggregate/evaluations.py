"""A procedure's results, by group. A cyclic test has one evaluation, whatever rows it has."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from pipeline.aggregate.group_names import without_direction
from pipeline.aggregate.grouping import Cohort, Member
from pipeline.aggregate.statistics import Statistic, evaluated_value
from pipeline.core.standards import Condition
from pipeline.core.units import Kind
from pipeline.procedures.chosen import ChosenProcedure


@dataclass(frozen=True)
class EvaluatedGroup:
    """`tests` are all the group's evaluated specimens, and `counted` those that count.

    `statistics` are of those, by quantity, and `conditions` are the standard's for a whole group.
    """

    name: str
    kind: Kind
    tests: tuple[Member, ...]
    counted: tuple[Member, ...]
    statistics: Mapping[str, Statistic]
    conditions: tuple[Condition, ...]

    @property
    def remarks(self) -> list[str]:
        """A sentence on each condition that the group does not meet."""
        return [condition.remark for condition in self.conditions if condition.is_met is False]


def evaluated_groups(
    cohorts: Sequence[Cohort], chosen: ChosenProcedure | None
) -> tuple[EvaluatedGroup, ...]:
    """The groups of both directions make one. A test counts if both of its directions do."""
    if chosen is None:
        return ()
    tests: dict[str, tuple[str, Member]] = {}
    unsound = set()
    for cohort in cohorts:
        for member in (member for member in cohort.members if member.result.evaluation):
            name = member.result.specimen.name
            tests.setdefault(name, (without_direction(cohort.name), member))
            unsound |= set() if member.result.counts else {name}
    groups: dict[str, list[Member]] = defaultdict(list)
    for group, member in tests.values():
        groups[group].append(member)
    return tuple(
        _group(name, own, [m for m in own if m.result.specimen.name not in unsound], chosen)
        for name, own in groups.items()
    )


def _group(
    name: str, tests: Sequence[Member], counted: Sequence[Member], chosen: ChosenProcedure
) -> EvaluatedGroup:
    evaluations = [own for member in counted if (own := member.result.evaluation)]
    statistics = {}
    for key, quantity in chosen.quantities.items():
        values = [evaluated_value(member, quantity) for member in counted]
        known = [value for value in values if value is not None]
        if known and quantity.is_summed_up:
            is_bound = any(key in evaluation.bounds for evaluation in evaluations)
            statistics[key] = replace(Statistic.of(known), is_lower_bound=is_bound)
    conditions = chosen.procedure.group_conditions(evaluations, chosen.constants) if counted else []
    kind = tests[0].result.kind
    return EvaluatedGroup(name, kind, tuple(tests), tuple(counted), statistics, tuple(conditions))
