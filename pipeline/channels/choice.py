"""Which columns are taken as each specimen's load and deformation.

docs/dropping-files.md states these rules for users.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.channels.blocks import Block, evident_blocks, likely_blocks, text_over
from pipeline.channels.candidates import candidates, usable
from pipeline.channels.channel_units import as_formulas_see, unapplied_factor, with_unit
from pipeline.channels.clocks import Paired, pair
from pipeline.channels.formulas import stated_recipe
from pipeline.channels.gauges import (
    choose_gauges,
    correlation,
    is_live,
    on_the_coupon,
)
from pipeline.channels.hints import is_hinted
from pipeline.channels.names import called, names_used
from pipeline.channels.overlap import Overlap, overlap
from pipeline.channels.recipe import Recipe, Values, chosen_recipe
from pipeline.core.arrays import Floats
from pipeline.core.notation import listed
from pipeline.core.problems import Problem, Refusal, warning
from pipeline.core.recording import Fact
from pipeline.core.units import Dimension, Kind
from pipeline.ingest.labels import DIMENSIONS, dimensions_of
from pipeline.ingest.options import ReadOptions, how_to_hint
from pipeline.ingest.readings.headings import Heading
from pipeline.ingest.readings.shapes import NumberedRows
from pipeline.ingest.readings.table import FoundTable, Part
from pipeline.ingest.vocabulary import direction_in, mentions

_KINDS = (Kind.MOMENT, Kind.FORCE, Kind.DRIFT, Kind.STRESS, Kind.STRAIN)  # in order of preference
_STEADY = 0.03  # of its largest value: the scatter of a load that is only being held
_PROPORTIONAL = 0.99  # the correlation of a rounded drift with the displacement that it came from


@dataclass(frozen=True)
class Choice:
    """How one specimen's load and deformation are made, and the channels at the load's times."""

    block: Block
    load: Recipe
    deformation: Recipe
    values: Values
    is_interpolated: bool
    problems: tuple[Problem, ...]
    remarks: tuple[str, ...]

    @property
    def gauges(self) -> list[Heading]:
        """The deformation's own channels, less any load that it is corrected for."""
        loads = {heading.column for heading in self.load.channels}
        own = [h for h in self.deformation.channels if h.column not in loads and not h.is_time]
        return own or list(self.deformation.channels)


def find_blocks(table: FoundTable, options: ReadOptions) -> list[Block]:
    """The table's specimens, from left to right. Raises Refusal if it can have none."""
    loads = candidates(table, "load", options)
    gauges = [h for h in candidates(table, "deformation", options) if h not in loads]
    if not (gauges or options.deformation_formula):
        raise Refusal("Load and deformation are one column.", "Choose two different columns.")
    if table.joined:
        return [Block(loads, gauges)]
    if options.load_formula or options.deformation_formula:
        # A formula may take any columns, so only names that come again show another specimen.
        names = (name for role in DIMENSIONS for name in names_used(options, role))
        is_repeated = any(called(name, table.headings)[1:] for name in names)
        blocks = evident_blocks(table.headings, loads, gauges) if is_repeated else []
        return blocks or [Block(loads, gauges)]
    # An evident specimen stays one even if its channels are unusable, so that it is reported.
    if blocks := evident_blocks(table.headings, loads, gauges):
        return blocks
    loads = usable(table, loads, "load", options)
    gauges = usable(table, gauges, "deformation", options)
    evident = evident_blocks(table.headings, loads, gauges)
    return evident or likely_blocks(table.headings, loads, gauges)


def text_above(
    table: FoundTable, part: Part, block: Block, blocks: Sequence[Block]
) -> NumberedRows:
    """What is written above one specimen's readings, less the row of names."""
    above = [row for row in part.above if not table.header or row[0] != table.header.row]
    width = max(
        (heading.column + 1 for heading in table.headings if not heading.is_blank), default=0
    )
    return text_over(block, blocks, above, width)


def choose(
    table: FoundTable,
    block: Block,
    above: NumberedRows,
    facts: Sequence[Fact],
    options: ReadOptions,
) -> Choice:
    """The recipes of one block, under the text `above` it. Raises Refusal in place of a guess."""
    own = {heading.column for heading in (*block.loads, *block.gauges)}
    seen = as_formulas_see(table, above, options)
    seen = [heading for heading in seen if heading.column in block.columns or heading.column in own]
    stated = {r: stated_recipe(r, seen, facts, options) for r in DIMENSIONS if options.formula(r)}
    notes: dict[Heading, list[Problem]] = {}

    def offered(role: str, headings: list[Heading]) -> list[Heading]:
        if role in stated:
            return [_stand_in(role, stated[role])]
        live = usable(table, headings, role, options)
        found = dict(with_unit(h, role, table.channels[h.column], above, options) for h in live)
        notes.update(found)
        return list(found)

    all_loads, all_gauges = offered("load", block.loads), offered("deformation", block.gauges)
    loads, gauges = _of_one_kind(all_loads, all_gauges, notes, options)
    problems = [problem for recipe in stated.values() for problem in _dead(table, recipe)]
    load = stated.get("load") or chosen_recipe([_best_load(table, loads, options)], seen)
    clock = next((heading for heading in load.channels if not heading.is_time), load.channels[0])
    columns = block.columns if clock.column in block.columns else range(len(table.headings))
    used = [heading for recipe in (load, *stated.values()) for heading in recipe.channels]
    paired = {heading.column: pair(table, columns, clock, heading) for heading in used}
    if not (deformation := stated.get("deformation")):
        of_gauges = _paired(table, columns, clock, gauges, options)
        loads_read = load.readings({column: own.values for column, own in paired.items()})
        deformation = chosen_recipe(_best_gauges(seen, of_gauges, loads_read, options), seen)
        paired |= {gauge.column: of_gauges[gauge] for gauge in deformation.channels}
    if options.is_coupon:  # its crosshead and its stress are no rivals of those that were taken
        all_loads, all_gauges = loads, gauges
    for role, recipe, found in (
        ("load", load, all_loads),
        ("deformation", deformation, all_gauges),
    ):
        if not recipe.is_stated:
            problems += [problem for heading in recipe.channels for problem in notes[heading]]
            problems += _left_aside(role, recipe, found, table)
    pairing = _pairing(table, clock, paired, options)
    return Choice(
        block=block,
        load=load,
        deformation=deformation,
        values={column: own.values for column, own in paired.items()},
        is_interpolated=any(own.is_interpolated for own in paired.values()),
        problems=(*problems, *pairing.problems, *unapplied_factor(above, options)),
        remarks=pairing.remarks,
    )


def _stand_in(role: str, recipe: Recipe) -> Heading:
    """A formula as if it were a column, so that the other role's columns can be matched to it."""
    dimension = next(own for own in dimensions_of(role) if recipe.unit.measures(own))
    return Heading(-1, f"{role}_formula", dimension.si)


def _dead(table: FoundTable, recipe: Recipe) -> Iterator[Problem]:
    """A warning for each of a formula's channels that never changes. May raise Refusal."""
    for heading in recipe.channels:
        channel = table.channels.get(heading.column)
        remedy = "Check the channel, or take it out of the formula."
        if channel is None or np.isnan(channel.values).all():
            raise Refusal(f'"{heading.title}" holds no numbers for "{recipe.formula}".', remedy)
        if not is_live(channel.values):
            yield warning(
                f'"{heading.title}" never changes, and "{recipe.formula}" uses it.', remedy
            )


def _pairing(
    table: FoundTable, clock: Heading, paired: Mapping[int, Paired], options: ReadOptions
) -> Overlap:
    """What is to be said of the channels' clocks. Two files are judged once, as wholes."""
    if not options.second_file:
        return Overlap((), tuple(problem for own in paired.values() for problem in own.problems))
    ours, theirs = (
        [table.channels[c] for c in paired if (table.home_of(c)[0] is table) == is_ours]
        for is_ours in (True, False)
    )
    if ours and theirs:
        is_load_ours = table.home_of(clock.column)[0] is table
        return overlap(ours[0], theirs[0], is_load_ours, options.second_file)
    cause = f"No channel of {options.second_file.name if ours else 'this file'} was used."
    remedy = "Name one in load_formula or deformation_formula, or remove second_file."
    return Overlap((), (warning(cause, remedy),))


def _best_load(table: FoundTable, loads: list[Heading], options: ReadOptions) -> Heading:
    if len(loads) == 1:
        return loads[0]
    return min(loads, key=lambda h: _load_order(h, table.channels[h.column].values, options))


def _best_gauges(
    seen: Sequence[Heading], paired: Mapping[Heading, Paired], load: Floats, options: ReadOptions
) -> list[Heading]:
    """Those that "A + B" names, or else the best. Raises Refusal if one of A + B is unusable."""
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


def _along(load: Heading, gauges: list[Heading]) -> list[Heading]:
    """A "lateral load" does not go with an "axial displacement", if there is another."""
    way = direction_in(load.name)
    return [h for h in gauges if not way or direction_in(h.name) in (way, "")] or gauges


def _paired(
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


def _left_aside(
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


def _of_one_kind(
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
