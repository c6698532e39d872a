"""Which specimens are alike, and the factor that brings each to the common segment.

A specimen that does not count is placed in a group, but does not affect its name, sizes or curve.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from pipeline.aggregate.joining import groups_joined, naming_rank
from pipeline.aggregate.levels import Levels, shared
from pipeline.connections import column_of, connection_of
from pipeline.core.specimen import Geometry, Specimen
from pipeline.core.units import Kind, Units
from pipeline.fit.fitted import Fit
from pipeline.fit.stage import SpecimenFit


@dataclass(frozen=True)
class Member:
    """A specimen's curve in a group. Its loads times `scale` are those of the group's segment."""

    result: SpecimenFit
    scale: float

    @property
    def fit(self) -> Fit:
        """Its Richard curve, scaled."""
        return self.result.fit.scaled(self.scale)

    @property
    def tests(self) -> int:
        """How many tests lie behind it. An already-fitted row may stand for several."""
        return 1 if self.result.evidence else self.result.specimen.tests or 1


@dataclass(frozen=True)
class Cohort:
    """Like specimens. `geometry` holds what they share, at the length they are scaled to."""

    name: str
    kind: Kind
    geometry: Geometry
    members: tuple[Member, ...]
    columns: tuple[str, ...]  # that they were grouped by

    @property
    def pools_sizes(self) -> bool:
        """Whether it holds specimens of different sizes by choice, which are no replicates."""
        return bool(pooled_sizes(self.members))


class _Likeness(NamedTuple):
    """What the specimens of one group have in common."""

    label: str
    kind: Kind
    direction: str
    levels: tuple[int | None, ...]  # of the connection, the loading and each of `columns`
    columns: tuple[str, ...]


def pooled_sizes(members: Sequence[Member]) -> list[str]:
    """The columns that govern the curve, and in which the members that count differ."""
    specimens = [member.result.specimen for member in members if member.result.counts]
    if not specimens:
        return []
    governing = connection_of(specimens[0]).governing_columns(specimens[0].geometry)
    stated = [key for key in governing if any(specimen.value(key) for specimen in specimens)]
    return [key for key in stated if shared(specimens, key) is None]


def form_cohorts(
    results: Sequence[SpecimenFit], group_by: Sequence[str], segment_length: float, units: Units
) -> list[Cohort]:
    """Every curve in a cohort. Connection, loading, direction and kind always keep them apart."""
    counted_first = sorted(results, key=lambda result: not result.counts)
    levels, position = Levels(), {result.name: i for i, result in enumerate(results)}
    found: dict[_Likeness, list[SpecimenFit]] = defaultdict(list)
    for result in counted_first:
        found[_likeness(result, group_by, levels)].append(result)
    segments = _segments(results, segment_length)

    def cohorts_in(system: Units) -> dict[_Likeness, Cohort]:
        cohorts = {
            likeness: _cohort(
                likeness, sorted(own, key=lambda r: position[r.name]), segments, system
            )
            for likeness, own in found.items()
        }
        order = sorted(cohorts, key=lambda likeness: _order(cohorts[likeness]))
        return dict(
            zip(order, _with_unique_names([cohorts[likeness] for likeness in order]), strict=True)
        )

    if any(result.specimen.group for result in results):
        # A name that was typed must still hold after the series' units have changed.
        names = {key: [cohort.name] for key, cohort in cohorts_in(Units.US).items()}
        for key, cohort in cohorts_in(Units.SI).items():
            names[key].append(cohort.name)
        for joining, joined in groups_joined(found, names).items():
            found[joined] += found.pop(joining)
    return list(cohorts_in(units).values())


def grouping_columns(result: SpecimenFit, group_by: Sequence[str]) -> tuple[str, ...] | None:
    """The columns that a curve is grouped by. None if too little is known, and it stands alone."""
    specimen = result.specimen
    if specimen.group:
        return ()
    if any(specimen.value(key) is not None for key in group_by):
        return tuple(group_by)
    return connection_of(specimen).replicate_columns(specimen.geometry, result.kind)


def _likeness(result: SpecimenFit, group_by: Sequence[str], levels: Levels) -> _Likeness:
    specimen, columns = result.specimen, grouping_columns(result, group_by)
    label = specimen.name if columns is None else specimen.group
    own = tuple(levels.of(specimen, key) for key in ("connection", "loading", *(columns or ())))
    return _Likeness(label, result.kind, result.direction, own, columns or ())


def _counted(results: Sequence[SpecimenFit]) -> Sequence[SpecimenFit]:
    """Those that count, or all of them if none does."""
    return [result for result in results if result.counts] or results


def _original_members(results: Sequence[SpecimenFit]) -> Sequence[SpecimenFit]:
    """Those that give a group its name and its sizes, unlike any that joined it by that name."""
    best = min(map(naming_rank, results))
    return _counted([result for result in results if naming_rank(result) == best])


def _amount(result: SpecimenFit) -> float | None:
    """None unless the curve can be scaled. A moment does not grow in step with the length."""
    geometry = result.specimen.geometry
    return connection_of(geometry).amount(geometry) if result.kind is Kind.FORCE else None


def _segments(
    results: Sequence[SpecimenFit], length: float
) -> Mapping[tuple[str, ...], Mapping[str, float]]:
    """The sizes to scale to. Types that are scaled by the same columns share a segment."""
    scalable: dict[tuple[str, ...], list[SpecimenFit]] = defaultdict(list)
    for result in filter(_amount, results):
        scalable[connection_of(result.specimen).scaled_by].append(result)
    return {
        columns: connection_of(own[0].specimen).segment(
            [result.specimen.geometry for result in _counted(own)], length
        )
        for columns, own in scalable.items()
    }


def _cohort(
    likeness: _Likeness,
    results: Sequence[SpecimenFit],
    segments: Mapping[tuple[str, ...], Mapping[str, float]],
    units: Units,
) -> Cohort:
    counted = _counted(results)
    specimens = [result.specimen for result in (_original_members(results)[0], *counted)]
    first, connection = specimens[0].geometry, connection_of(specimens[0])
    kept = (*likeness.columns, *connection.defaults)
    sizes = {
        key: size for key, size in first.sizes.items() if key in kept or shared(specimens, key)
    }
    scales = [1.0] * len(results)
    if all(map(_amount, counted)):
        segment = segments[connection.scaled_by]
        sizes |= segment
        amount = connection.amount(replace(first, sizes={**first.sizes, **segment})) or 1.0
        scales = [amount / (_amount(result) or amount) for result in results]
    name = likeness.label or _name(specimens[0], likeness, units)
    name += f" ({likeness.direction})" if likeness.direction else ""
    members = tuple(Member(*pair) for pair in zip(results, scales, strict=True))
    return Cohort(name, likeness.kind, replace(first, sizes=sizes), members, likeness.columns)


def _name(specimen: Specimen, likeness: _Likeness, units: Units) -> str:
    """Such as "bolted tension, t 3/8 in, gage 3 in", or "t1 0.9 mm, screw #10"."""
    parts = [connection_of(specimen).heading(specimen.geometry, likeness.kind)]
    for key in likeness.columns:
        column, value = column_of([specimen], key), specimen.value(key)
        if value is not None and key not in ("connection", "loading"):
            parts.append(f"{column.short or column.words} {column.show(value, units)}")
    return ", ".join(filter(None, parts)) or specimen.name


def _order(cohort: Cohort) -> tuple[object, ...]:
    """By kind, loading and type, and then as the type says, or else by the quantities."""
    geometry, connection = cohort.geometry, connection_of(cohort.geometry)
    results = [member.result for member in cohort.members]
    specimen = _original_members(results)[0].specimen
    quantities = [
        specimen.measurements[k].value for k in cohort.columns if k in specimen.measurements
    ]
    is_unusual = geometry.loading not in ("", *connection.loadings[:1])
    sizes = connection.order(geometry)
    loading = geometry.loading if is_unusual else ""
    return cohort.kind, loading, geometry.connection or "", not sizes, sizes or tuple(quantities)


def _with_unique_names(cohorts: list[Cohort]) -> list[Cohort]:
    """A repeated name gets a number. Typed names and groups with no sound test get it first."""
    taken: Counter[str] = Counter()
    named = list(cohorts)
    results = [[member.result for member in cohort.members] for cohort in cohorts]
    ranks = [(min(map(naming_rank, own)), not any(r.counts for r in own)) for own in results]
    for i in sorted(range(len(cohorts)), key=ranks.__getitem__):
        name = cohorts[i].name
        taken[name] += 1
        if taken[name] > 1:
            named[i] = replace(cohorts[i], name=f"{name} ({taken[name]})")
    return named
