"""Predictions for configurations that were not tested: drawing the laws from a series' groups."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from pipeline.aggregate.grouping import Member
from pipeline.aggregate.levels import Levels, number_in
from pipeline.aggregate.prediction.chosen import ChosenLaws
from pipeline.aggregate.prediction.gage_lines import gage_lines
from pipeline.aggregate.prediction.laws import (
    FEWEST_CONFIGURATIONS,
    Candidate,
    Law,
    Term,
    choose_law,
)
from pipeline.aggregate.prediction.predictor import Prediction, Predictor
from pipeline.aggregate.prediction.variables import Variable, candidates
from pipeline.aggregate.recommend import Group
from pipeline.aggregate.responses import RESPONSES, response_of
from pipeline.connections import CONNECTIONS, column_of, connection_of
from pipeline.core.arrays import Floats
from pipeline.core.register_column import RegisterColumn
from pipeline.core.specimen import Geometry, Specimen
from pipeline.core.units import Kind

__all__ = ["FEWEST_CONFIGURATIONS", "Law", "Prediction", "Predictor", "predictors"]

_Test = tuple[Group, Member]
_Configurations = Mapping[tuple[object, ...], Sequence[_Test]]


def predictors(groups: Sequence[Group], columns: Sequence[str] = ()) -> list[Predictor]:
    """Those in the lab's `columns`, and then those that the types of connection bring."""
    found = [*_in_columns(groups, columns), *(_of_type(groups, name) for name in CONNECTIONS)]
    return [predictor for predictor in found if predictor]


def _of_type(groups: Sequence[Group], name: str) -> Predictor | None:
    """The type's laws are for one way of loading, so negative half cycles are left out."""
    own = CONNECTIONS[name].predictors
    if own is None:
        return None
    configurations: dict[tuple[object, ...], list[_Test]] = defaultdict(list)
    for group in (group for group in groups if group.direction != "negative"):
        geometry = group.geometry
        is_like = geometry.connection == name and geometry.loading in ("", own.loading)
        if is_like and group.kind is Kind.FORCE and set(own.needs) <= set(geometry.sizes):
            configurations[own.variables(geometry)] += [(group, m) for m in group.members]
    laws = [Candidate(law, tuple(map(Term, terms))) for law, terms in own.laws.items()]
    found = _predictor(configurations, np.log(np.array(list(configurations), float)), laws, ())
    used = {group.name: group for tests in configurations.values() for group, _ in tests}
    return found and replace(found, lines=gage_lines(used.values()))


def _in_columns(groups: Sequence[Group], keys: Sequence[str]) -> Iterable[Predictor | None]:
    """One for each kind, type, loading and direction."""
    specimens = [member.result.specimen for group in groups for member in group.members]
    columns = [column_of(specimens, key) for key in keys]
    levels = Levels()
    sets: dict[tuple[object, ...], list[_Test]] = defaultdict(list)
    for group in groups if keys else ():
        for member in group.members:
            specimen = member.result.specimen
            if all(_has(specimen, column) for column in columns):
                alike = (levels.of(specimen, key) for key in ("connection", "loading"))
                sets[group.kind, member.result.direction, *alike].append((group, member))
    for tests in sets.values():
        own = [member.result.specimen for _, member in tests]
        variables = tuple(Variable.of(column, own) for column in columns)
        configurations: dict[tuple[object, ...], list[_Test]] = defaultdict(list)
        for test, specimen in zip(tests, own, strict=True):
            configurations[tuple(levels.of(specimen, key) for key in keys)].append(test)
        firsts = [alike[0][1].result.specimen for alike in configurations.values()]
        coordinates = [
            [x for v in variables for x in v.coordinates(first.value(v.column.key)) or ()]
            for first in firsts
        ]
        yield _predictor(configurations, np.array(coordinates), candidates(variables), variables)


def _has(specimen: Specimen, column: RegisterColumn) -> bool:
    """Whether the cell is filled, and with a quantity if the column holds quantities."""
    value = number_in(specimen, column) if column.is_quantity else specimen.value(column.key)
    return value is not None


def _predictor(
    configurations: _Configurations,
    coordinates: Floats,
    forms: Sequence[Candidate],
    variables: tuple[Variable, ...],
) -> Predictor | None:
    if len(configurations) < FEWEST_CONFIGURATIONS:
        return None
    members = [(i, m) for i, tests in enumerate(configurations.values()) for _, m in tests]
    laws = {name: law for name in RESPONSES if (law := _law(name, members, coordinates, forms))}
    first, member = next(iter(configurations.values()))[0]
    is_one_direction = len({m.result.direction for _, m in members}) == 1
    return Predictor(
        segment=_segment(first.geometry),
        kind=first.kind,
        direction=member.result.direction if is_one_direction else "",
        variables=variables,
        coordinates=coordinates,
        groups=tuple(_only_group(tests, bool(variables)) for tests in configurations.values()),
        laws=laws,
        K_is_fitted=all(m.result.K_source == "fitted" for _, m in members),
        chosen=ChosenLaws.of(first.chosen.model, members, coordinates, forms),
    )


def _segment(geometry: Geometry) -> Geometry:
    """The type and the loading, with the sizes that a prediction takes unless it is told."""
    connection = connection_of(geometry)
    usual = {key: geometry.sizes.get(key, size) for key, size in connection.defaults.items()}
    return replace(geometry, sizes=usual)


def _only_group(tests: Sequence[_Test], must_be_whole: bool) -> Group | None:
    """The group that a configuration is. With `must_be_whole`, it and the group are the same."""
    group = tests[0][0]
    is_whole = all(other is group for other, _ in tests) and len(tests) == len(group.members)
    return group if is_whole or not must_be_whole else None


def _law(
    name: str,
    members: Sequence[tuple[int, Member]],
    coordinates: Floats,
    forms: Sequence[Candidate],
) -> Law | None:
    """The law of one result, or None if too few configurations have it."""
    tests = [(i, value) for i, m in members if (value := response_of(m, name)) is not None]
    if len({i for i, _ in tests}) < FEWEST_CONFIGURATIONS:
        return None
    owners, values = zip(*tests, strict=True)
    return choose_law(name, forms, coordinates, np.array(owners), np.array(values, float))
