"""Where a study's springs come from: its own row, the series' tests, or the published rule."""

from collections.abc import Sequence
from dataclasses import replace

from pipeline.aggregate.group_names import groups_named
from pipeline.aggregate.recommend import Group
from pipeline.core.notation import listed
from pipeline.core.problems import Refusal, suggestion
from pipeline.core.register_column import same
from pipeline.core.specimen import PARAMETERS
from pipeline.core.units import Kind, Units
from pipeline.ingest.register.entries import Entry
from pipeline.mechanics import published_rules
from pipeline.mechanics.richard import RichardCurve
from pipeline.studies.shared.agreement import disagreement
from pipeline.studies.shared.interpolation import Curve, parts_for, spring_of
from pipeline.studies.shared.rules import PUBLISHED_RULE, rule_spring
from pipeline.studies.shared.size import Size
from pipeline.studies.shared.spring import Spring, tested_to_column
from pipeline.studies.shared.study import Context


def curve_columns(*roles: str) -> list[str]:
    """The columns that name or give the curve of each role, and say how far it was tested."""
    return [f"{role}_{name}" for role in roles for name in ("curve", *PARAMETERS, "tested_to")]


def given_curve(
    entry: Entry, prefix: str, kind: Kind, K: float | None = None
) -> RichardCurve | None:
    """The curve whose parameters the row gives, if any. `K` stands in for a missing one."""
    if not any(prefix + name in entry for name in PARAMETERS):
        return None
    if K is None or prefix + "K" in entry:
        K = entry.require(prefix + "K", kind.stiffness)
    Kp = entry.require(prefix + "Kp", kind.stiffness, positive=False)
    if Kp >= K:
        raise entry.refuse(prefix + "Kp", f"{prefix}Kp is not less than K.", "Correct one of them.")
    return RichardCurve(K, Kp, entry.require(prefix + "R0", kind.load), entry.require(prefix + "N"))


def given_spring(entry: Entry, role: str, curve: RichardCurve, kind: Kind) -> Spring:
    """The spring of a curve that the row gives."""
    return _with_reach(replace(Spring.exact(curve, "given"), kind=kind), entry, role)


def find_spring(
    entry: Entry,
    role: str,
    context: Context,
    size: Size,
    loading: str | None,
    kind: Kind = Kind.FORCE,
    per_segment: bool = True,
    K: float | None = None,
) -> Spring:
    """The spring for one role: as given, as named, from tests near this size, or by the rule.

    With `per_segment`, it is that of 3 in of two angles. `K` stands in for one that a given
    curve lacks. Raises Refusal if there is no spring.
    """
    column = f"{role}_curve"
    if curve := given_curve(entry, f"{role}_", kind, K):
        if column in entry:
            raise disagreement(entry, column, f"{role}_R0")
        return given_spring(entry, role, curve, kind)
    by_rule = rule_spring(loading, size) if per_segment and kind is Kind.FORCE else None
    if same(entry.text(column), PUBLISHED_RULE):
        if by_rule is None:
            raise _no_rule(entry, column, context.units)
        return _with_reach(by_rule, entry, role)
    groups, series, is_named = _pool(entry, role, context)
    groups = [group for group in groups if group.kind is kind]
    if is_named and len(groups) == 1:
        spring = _named_spring(groups[0], size, series, per_segment)
    elif parts := parts_for(size, groups, loading, role):
        spring = spring_of(parts, series, per_segment)
    elif by_rule and loading != "tension":
        spring = by_rule
    elif by_rule and column not in entry:
        cause = "No tests cover these angles in tension, so the published rule is used."
        remedy = f'Test this size, or write "{PUBLISHED_RULE}" in {column} to accept it.'
        spring = replace(by_rule, doubts=(*by_rule.doubts, (cause, remedy)))
    else:
        tested = listed(f'"{group.name}"' for group in groups) or "none"
        raise Refusal(
            f"No tests give a {role} curve for {size.described(context.units)}, and the tested "
            "sizes are never extrapolated.",
            f"Give a size within the tests, name a group in {column}, or give {role}_K, "
            f"{role}_Kp, {role}_R0 and {role}_N. Groups with a {kind} curve: {tested}.",
        )
    return _with_reach(spring, entry, role)


def _with_reach(spring: Spring, entry: Entry, role: str) -> Spring:
    """The spring with the row's `<role>_tested_to`, which can only shorten its tested range."""
    stated = entry.number(tested_to_column(role), spring.kind.deformation)
    return replace(spring, tested_to=min(filter(None, (stated, spring.tested_to)), default=None))


def _named_spring(group: Group, size: Size, series: str, per_segment: bool) -> Spring:
    """The spring of a group that the row names, which need not be of the row's size."""
    curve = Curve.of(group)
    spring, angles = spring_of([(1.0, curve)], series, per_segment), curve.angles
    if not (angles and size.thickness):
        return spring
    if same(angles.angle_thickness, size.thickness) and size.has_span_of(angles) is not False:
        return spring
    doubt = (
        f'The curve of "{series}{group.name}" is used for angles of another size.',
        "Check that it stands for them, or name only its series.",
    )
    return replace(spring, doubts=(*spring.doubts, doubt))


def _no_rule(entry: Entry, column: str, units: Units) -> Refusal:
    thinnest, *_, thickest = map(units.show_size, published_rules.R0_LINES)
    shortest, longest = map(units.show_size, published_rules.TESTED_GAGES)
    remedy = (
        "The rules are for segments of angles, and need their thickness. In tension they must be "
        f"bolted, {thinnest} to {thickest} thick, with a gage of {shortest} to {longest}."
    )
    return entry.refuse(column, "No published rule gives this curve.", remedy)


def _pool(entry: Entry, role: str, context: Context) -> tuple[Sequence[Group], str, bool]:
    """The groups that `<role>_curve` leaves open, their series, and whether it names just one.

    The cell holds "group", "series" or "series: group". A specimen's name stands for its group.
    """
    column, text = f"{role}_curve", entry.text(f"{role}_curve")
    if column not in entry:
        return context.groups, "", False
    if own := _named(context.groups, text):
        return own, "", True
    series, _, name = (part.strip() for part in text.partition(":"))
    groups = context.groups_of(series)
    if groups is not None and not name:
        return groups, f"{series}: ", False
    if named := _named(groups or (), name):
        return named, f"{series}: ", True
    near = suggestion(name or text, [group.name for group in groups or context.groups])
    raise entry.refuse(column, f'There is no series or group "{text}" with a curve.', near)


def _named(groups: Sequence[Group], name: str) -> list[Group]:
    """The groups of this name, or else those with a specimen of this name."""
    if named := groups_named(groups, name):
        return named
    return [group for group in groups if any(same(m.result.name, name) for m in group.members)]
