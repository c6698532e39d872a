"""Which columns rcfit takes where no formula is stated.

docs/dropping-files.md states these rules for users.
"""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from pipeline.channels.clocks import Paired, pair
from pipeline.channels.gauges import choose_gauges, correlation, on_the_coupon
from pipeline.channels.hints import is_hinted
from pipeline.channels.recipe import Recipe
from pipeline.core.arrays import Floats
from pipeline.core.notation import listed
from pipeline.core.problems import Problem, Refusal, warning
from pipeline.core.units import Dimension, Kind
from pipeline.ingest.options import ReadOptions, how_to_hint
from pipeline.ingest.readings.headings import Heading
from pipeline.ingest.readings.table import FoundTable
from pipeline.ingest.vocabulary import direction_in, mentions

_KINDS = (Kind.MOMENT, Kind.FORCE, Kind.DRIFT, Kind.STRESS, Kind.STRAIN)  # in order of preference
_STEADY = 0.03  # of its largest value: the scatter of a load that is only being held
_PROPORTIONAL = 0.99  # the correlation of a rounded drift with the displacement that it came from


def of_one_kind(
    loads: list[Heading],
    gauges: list[Heading],
    notes: Mapping[Heading, list[Problem]],
    options: ReadOptions,
) -> tuple[list[Heading], list[Heading]]:
    """The loads and gauges of the first kind of curve that they make.

    A machine's torque channel does not outrank its force, nor its stress an area in the register.
    """
    kinds = list(_KINDS)
    if all(mentions(h.name, "torque") for h in loads if h.measures([Dimension.MOMENT])):
        kinds[:2] = Kind.FORCE, Kind.MOMENT
    if any(constant.label.casefold() == "area" for constant in options.constants):
        kinds[-2:] = Kind.STRAIN, Kind.STRESS
    if options.is_coupon:
        gauges = on_the_coupon(gauges)
    for kind in kinds:
        of_loads = [heading for heading in loads if heading.measures([kind.load])]
        of_gauges = [heading for heading in gauges if heading.measures([kind.deformation])]
        if of_loads and of_gauges:
            return of_loads, of_gauges
    for problem in (problem for problems in notes.values() for problem in problems):
        if problem.is_error:  # which is why a channel has no unit
            raise Refusal(problem.cause, problem.remedy)
    raise Refusal(
        f'"{loads[0].title}" in {loads[0].unit_text} does not go with "{gauges[0].title}" in '
        f"{gauges[0].unit_text}.",
        "Give a force with a displacement or a rotation, a moment with a rotation, or a stress "
        "with a strain.",
    )


def best_load(table: FoundTable, loads: list[Heading], options: ReadOptions) -> Heading:
    """The likeliest load. Of "Cell 2" and "Cell 1" it is the latter, wherever it stands."""
    if len(loads) == 1:
        return loads[0]
    stems = [re.sub(r"\d+", "", heading.name) for heading in loads]

    def order(i: int) -> tuple[object, ...]:
        heading, numbers = loads[i], re.findall(r"\d+", loads[i].name)
        rank = _load_order(heading, table.channels[heading.column].values, options)
        return rank, stems.index(stems[i]), list(map(int, numbers))

    return loads[min(range(len(loads)), key=order)]


def _load_order(heading: Heading, values: Floats, options: ReadOptions) -> tuple[bool, ...]:
    """A steady load, such as the axial force in a lateral test, comes last."""
    name, is_own = heading.name, bool(options.vocabulary.own_role(heading.name))
    is_steady = bool(np.nanstd(values) < _STEADY * np.nanmax(np.abs(values)))
    is_derived = mentions(name, "derived") or "true" in name.lower()
    return (
        not is_own,
        is_steady,
        is_derived,
        not mentions(name, "load"),
        not mentions(name, "preferred"),
    )


def paired_gauges(
    table: FoundTable, columns: range, load: Heading, gauges: list[Heading], options: ReadOptions
) -> dict[Heading, Paired]:
    """The gauges that can be paired with the load. Raises Refusal if none can."""
    is_named = all(is_hinted(gauge, options.deformation_column) for gauge in gauges)
    paired, refusals = {}, []
    for gauge in gauges if is_named else _along(load, gauges):
        try:
            paired[gauge] = pair(table, columns, load, gauge)
        except Refusal as refusal:
            refusals.append(refusal)
    if not paired:
        raise refusals[0]
    return paired


def _along(load: Heading, gauges: list[Heading]) -> list[Heading]:
    """A "lateral load" does not go with an "axial displacement", if there is another."""
    way = direction_in(load.name)
    return [h for h in gauges if not way or direction_in(h.name) in (way, "")] or gauges


def best_gauges(
    seen: Sequence[Heading], paired: Mapping[Heading, Paired], load: Floats, options: ReadOptions
) -> list[Heading]:
    """The gauges that a hint "A + B" names, or else the best. Raises Refusal if one is dead."""
    hint = options.deformation_column or ""
    if "+" in hint and all(is_hinted(heading, hint) for heading in paired):
        taken = {heading.column for heading in paired}
        if lost := [h for h in seen if is_hinted(h, hint) and h.column not in taken]:
            cause = f'"{lost[0].title}" of "{hint}" never changes, or is of another kind.'
            raise Refusal(cause, "Check the channel, or take it out of deformation_column.")
        return list(paired)
    if len(paired) == 1:
        return list(paired)
    return choose_gauges({h: own.values for h, own in paired.items()}, load, options.vocabulary)


def unused_channels(
    role: str, recipe: Recipe, found: list[Heading], table: FoundTable
) -> list[Problem]:
    """A warning of the channels that could have been taken, unless they repeat one that was."""
    used = recipe.channels

    def repeats(other: Heading) -> bool:
        ours, theirs = (table.channels[heading.column].values for heading in (used[0], other))
        if mentions(other.name, "drift") and used[0].measures([Dimension.LENGTH]):
            return correlation(ours, theirs) > _PROPORTIONAL
        return other.unit == used[0].unit and np.array_equal(ours, theirs, equal_nan=True)

    others = [heading for heading in found if heading not in used and not repeats(heading)]
    if not others:
        return []
    share_a_title = bool({h.title for h in used} & {h.title for h in others})
    taken, left = ([_quoted(h, share_a_title) for h in side] for side in (used, others))
    cause = f"The {role} was taken from {listed(taken)}, and not from {listed(left, 'or')}."
    remedy = (
        f"To choose, {how_to_hint(f'{role}_column')}. To combine them, start from "
        f'{role}_formula = "{recipe.formula}".'
    )
    return [warning(cause, remedy)]


def _quoted(heading: Heading, with_place: bool) -> str:
    return (
        f'"{heading.title}" (column {heading.column + 1})' if with_place else f'"{heading.title}"'
    )
