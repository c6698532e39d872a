"""Each test's strength, stiffness and ductility, and the difference between samples of tests."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import TypeAlias

from pipeline.aggregate.differences import Change, change_between
from pipeline.aggregate.group_names import without_direction
from pipeline.aggregate.grouping import Member
from pipeline.aggregate.recommend import Group
from pipeline.aggregate.statistics import measured_value
from pipeline.core.specimen import Specimen

STRENGTH = "peak_load"
COMPARED = {STRENGTH: "Strength", "stiffness": "Stiffness", "ductility": "Ductility"}


@dataclass(frozen=True)
class Observation:
    """One test. `groups` holds its group, or one for each direction of a cyclic test.

    Its two directions are not independent, so `values` are their means. `bounds` names the values
    that are only lower bounds.
    """

    specimen: Specimen
    groups: tuple[Group, ...]
    values: Mapping[str, float]
    bounds: frozenset[str]

    @property
    def group_name(self) -> str:
        """The name of its group, without the direction."""
        return undirected_name(self.groups[0])


Sample: TypeAlias = Sequence[Observation]


@dataclass(frozen=True)
class Difference:
    """The `changes` of the compared values, from the tests named `before` to those named `after`.

    Each of `pairs` is two samples that are otherwise alike.
    """

    before: str
    after: str
    pairs: Sequence[tuple[Sample, Sample]]
    changes: Mapping[str, Change]

    @property
    def tests(self) -> int:
        """How many tests it rests on."""
        return sum(len(sample) for pair in self.pairs for sample in pair)


def undirected_name(group: Group) -> str:
    """The name that the groups of both directions of the same cyclic tests share."""
    return without_direction(group.name) if group.direction else group.name


def observations(groups: Sequence[Group]) -> list[Observation]:
    """Each test of these groups that has readings, with its values scaled to its group."""
    by_test: dict[str, list[tuple[Member, Group]]] = defaultdict(list)
    for group in groups:
        for member in group.members:
            if member.result.evidence:
                by_test[member.result.specimen.name].append((member, group))
    found = []
    for own in by_test.values():
        members, its_groups = zip(*own, strict=True)
        values = {}
        for name in COMPARED:
            known = [value for member in members if (value := measured_value(member, name))]
            if len(known) == len(members) and min(known) > 0:
                values[name] = fmean(known)
        found.append(Observation(members[0].result.specimen, its_groups, values, _bounds(members)))
    return found


def _bounds(members: Sequence[Member]) -> frozenset[str]:
    measured = [member.result.evidence.features for member in members if member.result.evidence]
    return frozenset(name for name in COMPARED if any(own.is_lower_bound(name) for own in measured))


def difference(
    before: str, after: str, pairs: Sequence[tuple[Sample, Sample]], names: Iterable[str] = COMPARED
) -> Difference:
    """The difference in each of the values `names`, from the pairs whose samples both have it."""
    changes = {}
    for name in names:
        values = [(_values(first, name), _values(second, name)) for first, second in pairs]
        if usable := [pair for pair in values if all(pair)]:
            changes[name] = change_between(usable)
    return Difference(before, after, pairs, changes)


def _values(sample: Sample, name: str) -> list[float]:
    """None at all if one is a lower bound: the others alone would be the weaker tests."""
    if any(name in test.bounds for test in sample):
        return []
    return [test.values[name] for test in sample if name in test.values]
