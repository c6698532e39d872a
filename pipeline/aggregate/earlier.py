"""Compares a series with an earlier one, group by group."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from pipeline.aggregate.grouping import Member
from pipeline.aggregate.recommend import Group
from pipeline.aggregate.samples import (
    COMPARED,
    STRENGTH,
    Difference,
    Observation,
    Sample,
    difference,
    observations,
)
from pipeline.connections import column_of, connection_of
from pipeline.core.register_column import Level, same
from pipeline.core.units import Kind


@dataclass(frozen=True)
class EarlierSeries:
    """The differences from the series with this `title`, by the names of this series' groups.

    `overall` is that of all those groups together. Nothing else of the earlier series is kept.
    Unless the two were `measured_alike`, only their strengths are compared.
    """

    title: str
    by_group: Mapping[str, Difference]
    overall: Difference
    measured_alike: bool


def compare_series(
    groups: Sequence[Group], earlier: Sequence[Group], title: str
) -> EarlierSeries | None:
    """The comparison, or None if the two series have no like groups with readings.

    Groups are alike if the registers give them one name, or the same entries in the columns that
    they are grouped by. Where each series has only one group, those two are compared.
    """
    own, theirs = _samples(groups), _samples(earlier)
    is_only_pair = len(own) == len(theirs) == 1
    definitions = [(_definition(sample[0]), sample) for sample in theirs.values()]
    by_group, is_alike = {}, _rules(groups) == _rules(earlier)
    names = list(COMPARED) if is_alike else [STRENGTH]
    for name, sample in own.items():
        group, definition = sample[0].groups[0], _definition(sample[0])
        for other, match in definitions:
            if match[0].groups[0].kind is group.kind and (
                is_only_pair or _agree(definition, other)
            ):
                scaled = observations([_scaled_to(old, group) for old in groups_in(match)])
                by_group[name] = difference(title, name, [(scaled, sample)], names)
                break
    pairs = [pair for one in by_group.values() for pair in one.pairs]
    return (
        EarlierSeries(title, by_group, difference(title, "", pairs, names), is_alike)
        if pairs
        else None
    )


def groups_in(sample: Sample) -> list[Group]:
    """The groups of these tests, each once."""
    return list({group.name: group for test in sample for group in test.groups}.values())


def _rules(groups: Sequence[Group]) -> set[tuple[str, float, float]]:
    """How the yield point, the stiffness and the ultimate deformation were measured."""
    found = (member.result.evidence for group in groups for member in group.members)
    return {(e.yield_rule, e.envelope.stiffness_at, e.envelope.ultimate_at) for e in found if e}


def _samples(groups: Sequence[Group]) -> dict[str, list[Observation]]:
    samples: dict[str, list[Observation]] = defaultdict(list)
    for test in observations(groups):
        samples[test.group_name].append(test)
    return samples


def _definition(test: Observation) -> dict[str, Level]:
    """What makes a test's group, by column names without units. Empty if the test stands alone."""
    specimen, columns = test.specimen, test.groups[0].columns
    if specimen.group:
        return {"group": specimen.group}
    keys = ("connection", "loading", *columns) if columns else ()
    return {column_of([specimen], key).name.casefold(): specimen.value(key) for key in keys}


def _agree(first: Mapping[str, Level], second: Mapping[str, Level]) -> bool:
    return (
        bool(first) and set(first) == set(second) and all(same(first[k], second[k]) for k in first)
    )


def _scaled_to(old: Group, new: Group) -> Group:
    """The old group with its members at the new one's length, if their loads grow with that."""
    before, after = (connection_of(group.geometry).amount(group.geometry) for group in (old, new))
    factor = after / before if before and after and new.kind is Kind.FORCE else 1.0
    return replace(old, members=tuple(Member(m.result, m.scale * factor) for m in old.members))
