"""The recipes of each specimen's load and deformation: the lab's formulas, or else rcfit's."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.channels.blocks import Block, evident_blocks, likely_blocks, text_over
from pipeline.channels.candidates import candidates, usable
from pipeline.channels.channel_units import as_formulas_see, unapplied_factor, with_unit
from pipeline.channels.clocks import Paired, pair
from pipeline.channels.defaults import (
    best_gauges,
    best_load,
    of_one_kind,
    paired_gauges,
    unused_channels,
)
from pipeline.channels.formulas import stated_recipe
from pipeline.channels.gauges import is_live
from pipeline.channels.names import called, names_used
from pipeline.channels.overlap import Overlap, overlap
from pipeline.channels.recipe import Recipe, Values, chosen_recipe
from pipeline.core.problems import Problem, Refusal, warning
from pipeline.core.recording import Fact
from pipeline.ingest.labels import DIMENSIONS, dimensions_of
from pipeline.ingest.options import ReadOptions
from pipeline.ingest.readings.headings import Heading
from pipeline.ingest.readings.shapes import NumberedRows
from pipeline.ingest.readings.table import FoundTable, Part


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
    # A specimen that the layout shows is kept even if its channels are dead, so as to be reported.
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
            return [_as_heading(role, stated[role])]
        live = usable(table, headings, role, options)
        found = dict(with_unit(h, role, table.channels[h.column], above, options) for h in live)
        notes.update(found)
        return list(found)

    all_loads, all_gauges = offered("load", block.loads), offered("deformation", block.gauges)
    loads, gauges = of_one_kind(all_loads, all_gauges, notes, options)
    problems = [
        problem
        for recipe in stated.values()
        for problem in (*recipe.problems, *_dead_channels(table, recipe))
    ]
    load = stated.get("load") or chosen_recipe([best_load(table, loads, options)], seen)
    clock = next((heading for heading in load.channels if not heading.is_time), load.channels[0])
    columns = block.columns if clock.column in block.columns else range(len(table.headings))
    used = [heading for recipe in (load, *stated.values()) for heading in recipe.channels]
    paired = {heading.column: pair(table, columns, clock, heading) for heading in used}
    if not (deformation := stated.get("deformation")):
        of_gauges = paired_gauges(table, columns, clock, gauges, options)
        loads_read = load.readings({column: own.values for column, own in paired.items()})
        deformation = chosen_recipe(best_gauges(seen, of_gauges, loads_read, options), seen)
        paired |= {gauge.column: of_gauges[gauge] for gauge in deformation.channels}
    if options.is_coupon:  # it is no fault that its crosshead and its stress were not used
        all_loads, all_gauges = loads, gauges
    roles = (("load", load, all_loads), ("deformation", deformation, all_gauges))
    for role, recipe, found in roles:
        if not recipe.is_stated:
            problems += [problem for heading in recipe.channels for problem in notes[heading]]
            problems += unused_channels(role, recipe, found, table)
    problems += [gap for own in paired.values() for gap in own.gaps]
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


def _as_heading(role: str, recipe: Recipe) -> Heading:
    """A formula as if it were a column, so that the other role's columns can be matched to it."""
    dimension = next(own for own in dimensions_of(role) if recipe.unit.measures(own))
    return Heading(-1, f"{role}_formula", dimension.si)


def _dead_channels(table: FoundTable, recipe: Recipe) -> Iterator[Problem]:
    """A warning for each of a formula's channels that never changes. May raise Refusal."""
    for heading in recipe.channels:
        channel = table.channels.get(heading.column)
        remedy = "Check the channel, or take it out of the formula."
        if channel is None or np.isnan(channel.values).all():
            raise Refusal(f'"{heading.title}" holds no numbers for "{recipe.formula}".', remedy)
        if not is_live(channel.values):
            cause = f'"{heading.title}" never changes, and "{recipe.formula}" uses it.'
            yield warning(cause, remedy)


def _pairing(
    table: FoundTable, clock: Heading, paired: Mapping[int, Paired], options: ReadOptions
) -> Overlap:
    """Remarks and warnings on how the clocks overlap. Two files get one for all channels."""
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
