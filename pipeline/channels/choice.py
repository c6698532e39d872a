"""Which columns are taken as each specimen's load and deformation.

docs/dropping-files.md states these rules for users.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.channels.blocks import Block, evident_blocks, likely_blocks, text_over
from pipeline.channels.candidates import candidates, is_hinted, usable
from pipeline.channels.channel_units import unapplied_factor, with_unit
from pipeline.channels.clocks import Paired, pair
from pipeline.channels.gauges import (
    choose_gauges,
    correlation,
    disagreements,
    mean_of,
    on_the_coupon,
)
from pipeline.core.arrays import Floats
from pipeline.core.notation import listed
from pipeline.core.problems import Problem, Refusal, warning
from pipeline.core.units import Dimension, Kind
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
    """One specimen's load column, and the gauges whose mean at each row is its `deformation`."""

    block: Block
    load: Heading
    gauges: tuple[Heading, ...]
    deformation: Floats
    is_interpolated: bool
    problems: tuple[Problem, ...]


def find_blocks(table: FoundTable, options: ReadOptions) -> list[Block]:
    """The table's specimens, from left to right. Raises Refusal if it can have none."""
    loads = candidates(table, "load", options)
    gauges = [h for h in candidates(table, "deformation", options) if h not in loads]
    if not gauges:
        raise Refusal("Load and deformation are one column.", "Choose two different columns.")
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


def choose(table: FoundTable, block: Block, above: NumberedRows, options: ReadOptions) -> Choice:
    """The channels of one block, under the text `above` it. Raises Refusal in place of a guess."""
    notes: dict[Heading, list[Problem]] = {}

    def with_units(headings: list[Heading], role: str) -> Iterator[Heading]:
        for bare in usable(table, headings, role, options):
            values, scale = table.channels[bare.column].values, table.sheet.scales.get(bare.column)
            heading, problems = with_unit(bare, role, values, scale or "", above, options)
            notes[heading] = problems
            yield heading

    all_loads, all_gauges = (
        list(with_units(block.loads, "load")),
        list(with_units(block.gauges, "deformation")),
    )
    values = {heading: table.channels[heading.column].values for heading in notes}
    loads, gauges = _of_one_kind(all_loads, all_gauges, notes, options.is_coupon)
    load = min(loads, key=lambda h: _load_order(h, values[h], options)) if loads[1:] else loads[0]
    paired = _paired(table, block, load, _along(load, gauges))
    values |= {gauge: own.values for gauge, own in paired.items()}
    gauges, hint = list(paired), options.deformation_column or ""
    if len(gauges) > 1 and not ("+" in hint and all(is_hinted(h, hint) for h in gauges)):
        gauges = choose_gauges({h: values[h] for h in gauges}, values[load], options.vocabulary)
    problems = [
        *(problem for heading in (load, *gauges) for problem in notes[heading]),
        *(problem for gauge in gauges for problem in paired[gauge].problems),
        *_left_aside("load", [load], loads if options.is_coupon else all_loads, values),
        *_left_aside(
            "deformation", gauges, list(paired) if options.is_coupon else all_gauges, values
        ),
        *disagreements(gauges, values),
        *unapplied_factor(above, options),
    ]
    is_interpolated = any(paired[gauge].is_interpolated for gauge in gauges)
    return Choice(
        block, load, tuple(gauges), mean_of(gauges, values), is_interpolated, (*problems,)
    )


def _along(load: Heading, gauges: list[Heading]) -> list[Heading]:
    """A "lateral load" does not go with an "axial displacement", if there is another."""
    way = direction_in(load.name)
    return [h for h in gauges if not way or direction_in(h.name) in (way, "")] or gauges


def _paired(
    table: FoundTable, block: Block, load: Heading, gauges: list[Heading]
) -> dict[Heading, Paired]:
    """The gauges that can be paired with the load. Raises Refusal if none can."""
    columns = block.columns if load.column in block.columns else range(len(table.headings))
    paired, refusals = {}, []
    for gauge in gauges:
        try:
            paired[gauge] = pair(table, columns, load, gauge)
        except Refusal as refusal:
            refusals.append(refusal)
    if not paired:
        raise refusals[0]
    return paired


def _left_aside(
    role: str, used: list[Heading], found: list[Heading], values: Mapping[Heading, Floats]
) -> list[Problem]:
    """A warning of the channels that could have been taken, unless they repeat one that was."""

    def repeats(other: Heading) -> bool:
        if mentions(other.name, "drift") and used[0].measures([Dimension.LENGTH]):
            return correlation(values[other], values[used[0]]) > _PROPORTIONAL
        is_alike = other.unit == used[0].unit
        return is_alike and np.array_equal(values[other], values[used[0]], equal_nan=True)

    others = [heading for heading in found if heading not in used and not repeats(heading)]
    if not others:
        return []
    share_a_title = bool({h.title for h in used} & {h.title for h in others})
    taken, left = ([_quoted(h, share_a_title) for h in side] for side in (used, others))
    cause = f"The {role} was taken from {listed(taken)}, and not from {listed(left, 'or')}."
    return [warning(cause, f"To choose, {how_to_hint(f'{role}_column')}.")]


def _quoted(heading: Heading, with_place: bool) -> str:
    return (
        f'"{heading.title}" (column {heading.column + 1})' if with_place else f'"{heading.title}"'
    )


def _of_one_kind(
    loads: list[Heading],
    gauges: list[Heading],
    notes: Mapping[Heading, list[Problem]],
    is_coupon: bool,
) -> tuple[list[Heading], list[Heading]]:
    """The loads and gauges of the first kind of curve that they make.

    A machine's torque channel does not outrank its force.
    """
    kinds = list(_KINDS)
    if all(mentions(h.name, "torque") for h in loads if h.measures([Dimension.MOMENT])):
        kinds[:2] = Kind.FORCE, Kind.MOMENT
    if is_coupon:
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
    derived, preferred = (
        mentions(name, "derived") or "true" in name.lower(),
        mentions(name, "preferred"),
    )
    return not is_own, is_steady, derived, not mentions(name, "load"), not preferred
