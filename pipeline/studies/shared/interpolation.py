"""A spring from tested groups: as tested, or between their gages and their thicknesses."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pipeline.aggregate.prediction.gage_lines import gage_lines
from pipeline.aggregate.recommend import Group
from pipeline.connections.angles import Angles
from pipeline.core.notation import listed
from pipeline.core.problems import Refusal
from pipeline.core.register_column import same
from pipeline.core.units import Kind
from pipeline.fit.fitted import Fit
from pipeline.mechanics.published_rules import is_within
from pipeline.studies.shared.size import Size
from pipeline.studies.shared.spring import Spring

_ILL_FITTED = "Compare it with the readings, or give the spring's four parameters in the row."
_BEYOND_ITS_GAGES = (
    "The gage lies beyond those at which angles of this thickness were tested.",
    "Treat the result as an extrapolation, or test this size.",
)


@dataclass(frozen=True)
class Curve:
    """The curve of one thickness: a tested group's, or that on the line of R0 through `groups`."""

    name: str
    fit: Fit
    groups: tuple[Group, ...]
    is_on_line: bool = False
    is_extrapolated: bool = False

    @classmethod
    def of(cls, group: Group) -> "Curve":
        """The group's recommended Richard curve."""
        return cls(group.name, group.fit, (group,))

    @property
    def angles(self) -> Angles | None:
        """The angles that the curve is scaled to, if it is of angles."""
        return Angles.of(self.groups[0].geometry)


def spring_of(parts: Sequence[tuple[float, Curve]], series: str, per_segment: bool) -> Spring:
    """The weighted sum of the curves. `series` goes before their names."""
    curves = [curve for _, curve in parts]
    groups = [group for curve in curves for group in curve.groups]
    kind, angles = groups[0].kind, curves[0].angles
    factor = 1 / angles.segments if angles and per_segment and kind is Kind.FORCE else 1.0
    source = series + " and ".join(curve.name for curve in curves)
    if len(curves) > 1:
        source = f"interpolated between {source}"
    if any(group.chosen is not group.fit for group in groups):
        source += " (the plain Richard curve)"
    doubts = [
        (f'The Richard curve of "{series}{group.name}" follows its tests badly.', _ILL_FITTED)
        for group in groups
        if group.misses_mean
    ]
    basis = "interpolated" if len(curves) > 1 or curves[0].is_on_line else "tested"
    if any(curve.is_extrapolated for curve in curves):
        basis = "extrapolated"
        doubts.append(_BEYOND_ITS_GAGES)
    return Spring(
        parts=tuple((weight, curve.fit.scaled(factor)) for weight, curve in parts),
        source=source,
        basis=basis,
        tested_to=min((group.tested_to for group in groups if group.tested_to), default=None),
        plate=groups[0].geometry.sizes.get("plate_thickness"),
        doubts=tuple(doubts),
        kind=kind,
    )


def parts_for(
    size: Size, groups: Sequence[Group], loading: str | None, role: str
) -> list[tuple[float, Curve]]:
    """The curve of this size, or the two on either side of its thickness, with their weights.

    It is empty beyond the tests. Raises Refusal if the row leaves the choice open.
    """
    is_bearing = loading in ("compression", "shear")
    like = [
        (angles, group)
        for group in groups
        if (angles := Angles.of(group.geometry))
        if loading in (None, angles.loading) and size.is_of_type(angles)
        if not (is_bearing and size.plate) or same(size.plate, angles.plate_thickness or size.plate)
    ]
    of_span = [(angles, Curve.of(group)) for angles, group in like if size.has_span_of(angles)]
    if loading == "tension":
        of_span += _on_lines(size, [group for _, group in like], [a for a, _ in of_span])
    if parts := _by_thickness(of_span, size.thickness, role, is_one_span=True):
        return parts
    possible = [(a, Curve.of(group)) for a, group in like if size.has_span_of(a) is not False]
    return _by_thickness(possible, size.thickness, role, is_one_span=False)


def _on_lines(
    size: Size, groups: Sequence[Group], tested: Sequence[Angles]
) -> Iterator[tuple[Angles, Curve]]:
    """The curve at the row's gage for each thickness that has a line, and no test at that gage."""
    alike: dict[tuple[str | None, str], list[Group]] = defaultdict(list)
    for group in groups:
        alike[group.geometry.connection, group.direction].append(group)
    for own in alike.values():
        gages = [gage for group in own if (gage := group.geometry.sizes.get("gage"))]
        for line in gage_lines(own):
            gage = size.gage_beside(line.angles)
            is_tested = any(same(angles.angle_thickness, line.thickness) for angles in tested)
            if is_tested or not (gage and is_within(gage, min(gages), max(gages))):
                continue
            if curve := line.curve_at(gage):
                around = line.groups_around(gage)
                fit = replace(around[0].fit, curve=curve, estimates=Fit.exact(curve).estimates)
                name = f"the line of R0 against gage near {around[0].name}"
                yield line.angles, Curve(name, fit, around, True, not line.covers(gage))


def _by_thickness(
    tested: Sequence[tuple[Angles, Curve]], t: float | None, role: str, is_one_span: bool
) -> list[tuple[float, Curve]]:
    weights = _thickness_weights([angles.angle_thickness for angles, _ in tested], t) if t else {}
    parts = [
        (weight, angles, curve)
        for thickness, weight in weights.items()
        for angles, curve in tested
        if same(angles.angle_thickness, thickness)
    ]
    kinds = [(own.connection, None if is_one_span else _span(own)) for _, own, _ in parts]
    if len(parts) > len(weights) or (parts and not all(map(same, kinds[0], kinds[-1]))):
        names = listed(f'"{curve.name}"' for _, _, curve in parts)
        remedy = f"Give connection, gage, leg or plate_thickness, or name one in {role}_curve."
        raise Refusal(f"The {role} curve could come from {names}.", remedy)
    return [(weight, curve) for weight, _, curve in parts]


def _span(angles: Angles) -> float | None:
    return angles.leg if angles.connection == "welded" else angles.gage or angles.leg


def _thickness_weights(tested: Sequence[float], t: float) -> dict[float, float]:
    """The weights of linear interpolation, by thickness. Empty beyond those tested."""
    if any(same(thickness, t) for thickness in tested):
        return {t: 1.0}
    below = max((thickness for thickness in tested if thickness < t), default=None)
    above = min((thickness for thickness in tested if thickness > t), default=None)
    if not (below and above):
        return {}
    return {below: (above - t) / (above - below), above: (t - below) / (above - below)}
