"""Compares the tests at the values of one register column, with the other columns held equal."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.aggregate.levels import MOST_LABELS, Levels, number_in
from pipeline.aggregate.recommend import Group
from pipeline.aggregate.samples import Difference, Observation, Sample, difference, observations
from pipeline.connections import column_of
from pipeline.core.notation import spanning
from pipeline.core.register_column import RegisterColumn
from pipeline.core.units import Units

GROUP = "group"  # stands for the groups themselves, in place of a column
_RANGES = 3  # into which a column of numbers is cut if it has too many values to compare each


@dataclass(frozen=True)
class Contrast:
    """The tests by their value of one column. `levels` names those values, in order.

    Each of `sets` holds tests that are alike in all else, by their level. If no such tests differ
    in the column, there is one set of all the tests, and the contrast is not `like_for_like`.
    """

    column: RegisterColumn
    levels: Sequence[str]
    sets: Sequence[Mapping[str, Sample]]
    like_for_like: bool
    differences: Sequence[Difference]


def contrasts(groups: Sequence[Group], keys: Sequence[str], units: Units) -> list[Contrast]:
    """A contrast for each of the columns `keys` in which the tests differ.

    With no `keys`, there is one for each column that alone sets some groups apart. Failing that,
    the groups themselves are compared, if they are few and have replicates.
    """
    tests, levels = observations(groups), Levels()
    usual = ("connection", "loading", *(key for group in groups for key in group.columns))
    found = [_contrast(tests, key, levels, units) for key in dict.fromkeys(keys or usual)]
    if not keys:
        found = [own for own in found if own.like_for_like and len(own.levels) <= MOST_LABELS]
        names = {test.group_name for test in tests}
        if not found and len(names) <= MOST_LABELS and len(names) < len(tests):
            found = [_contrast(tests, GROUP, levels, units)]
    return [own for own in found if own.differences]


def _contrast(tests: Sequence[Observation], key: str, levels: Levels, units: Units) -> Contrast:
    column = column_of([test.specimen for test in tests], key)
    samples = _by_level(tests, column, levels, units)
    alike: dict[Hashable, dict[str, list[Observation]]] = defaultdict(dict)
    by_kind: dict[Hashable, dict[str, list[Observation]]] = defaultdict(dict)
    for level, sample in samples.items() if len(samples) > 1 else ():
        for test in sample:
            alike[_all_else(test, key, levels)].setdefault(level, []).append(test)
            by_kind[test.groups[0].kind].setdefault(level, []).append(test)
    like_for_like = any(len(own) > 1 for own in alike.values())
    sets = list((alike if like_for_like else by_kind).values())
    names = list(samples)
    return Contrast(column, names, sets, like_for_like, _differences(names, sets))


def _all_else(test: Observation, key: str, levels: Levels) -> Hashable:
    """What tests must share to be alike in all but the column `key`."""
    group, specimen = test.groups[0], test.specimen
    if key == GROUP:
        return group.kind
    label = "" if group.columns else test.group_name  # of a group that no columns define
    held = (other for other in ("connection", "loading", *group.columns) if other != key)
    return group.kind, label, *((other, levels.of(specimen, other)) for other in held)


def _by_level(
    tests: Sequence[Observation], column: RegisterColumn, levels: Levels, units: Units
) -> dict[str, list[Observation]]:
    """The tests that have an entry in the column, by its name. Numbers are in rising order."""
    by_entry: dict[Hashable, list[Observation]] = defaultdict(list)
    for test in tests:
        entry = test.group_name if column.key == GROUP else levels.of(test.specimen, column.key)
        if entry is not None:
            by_entry[entry].append(test)
    if column.key == GROUP:
        return {str(name): sample for name, sample in by_entry.items()}
    samples = list(by_entry.values())
    numbers = [number_in(sample[0].specimen, column) for sample in samples]
    if None in numbers:
        return {_entry(sample[0], column.key, units): sample for sample in samples}
    known = np.array(numbers, float)
    count = len(samples) if len(samples) <= MOST_LABELS else _RANGES
    by_range = {}
    for own in np.array_split(known.argsort(), count) if samples else ():
        name = spanning(known[own].tolist(), lambda number: column.show(number, units))
        by_range[name] = [test for i in own for test in samples[i]]
    return by_range


def _entry(test: Observation, key: str, units: Units) -> str:
    return column_of([test.specimen], key).show(test.specimen.value(key), units)


def _differences(levels: Sequence[str], sets: Sequence[Mapping[str, Sample]]) -> list[Difference]:
    """Each level against the first earlier one with which it shares a set."""
    found = []
    for i, after in enumerate(levels):
        for before in levels[:i]:
            if pairs := [(own[before], own[after]) for own in sets if {before, after} <= set(own)]:
                found.append(difference(before, after, pairs))
                break
    return [own for own in found if own.changes]
