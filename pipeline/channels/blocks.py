"""Specimens side by side in one table: the columns of each, and the text that stands over it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from operator import attrgetter

from pipeline.ingest.cells import Cell, Cells, as_text
from pipeline.ingest.readings.headings import Heading, specimen_in
from pipeline.ingest.readings.shapes import NumberedRows
from pipeline.ingest.vocabulary import fold, mentions

Group = tuple[list[Heading], list[Heading]]  # one specimen's loads and gauges
_ALL_COLUMNS = 100_000  # more columns than any sheet has


@dataclass(frozen=True)
class Block:
    """One specimen's candidates for load and deformation, and the `columns` that are its own."""

    loads: list[Heading]
    gauges: list[Heading]
    columns: range = range(_ALL_COLUMNS)


def evident_blocks(
    headings: Sequence[Heading], loads: list[Heading], gauges: list[Heading]
) -> list[Block]:
    """The specimens that an empty column or a repeated name separates. There may be none."""

    def is_after_gap(heading: Heading, block: list[Heading]) -> bool:
        return any(gap.is_blank for gap in headings[block[-1].column : heading.column])

    def repeats_name(heading: Heading, block: list[Heading]) -> bool:
        return bool(heading.name) and fold(heading.name) == fold(block[0].name)

    groups = _split(loads, gauges, is_after_gap) or _split(loads, gauges, repeats_name)
    return _with_columns(headings, groups) if groups else []


def likely_blocks(
    headings: Sequence[Heading], loads: list[Heading], gauges: list[Heading]
) -> list[Block]:
    """The specimens that the order or the names of the channels tell. Most tables have one."""
    groups = _repeated(loads, gauges) or _named_apart(loads, gauges)
    return _with_columns(headings, groups) if groups else [Block(loads, gauges)]


def _with_columns(headings: Sequence[Heading], groups: list[Group]) -> list[Block]:
    shared = set.intersection(*({*loads, *gauges} for loads, gauges in groups))
    own = [sorted(h.column for h in (*group[0], *group[1]) if h not in shared) for group in groups]
    # Each block has as many columns before its channels, such as a time, as the first block has.
    lead = 0 if shared else own[0][0] - min(h.column for h in headings if not h.is_blank)
    starts = [0]
    for before, columns in pairwise(own):
        free = range(min(before[-1] + 1, columns[0]), columns[0])
        gaps = [column for column in free if headings[column].is_blank]
        starts.append(gaps[-1] if gaps else max(columns[0] - lead, free.start))
    spans = map(range, starts, [*starts[1:], _ALL_COLUMNS])
    return [Block(*group, span) for group, span in zip(groups, spans, strict=True)]


def _repeated(loads: list[Heading], gauges: list[Heading]) -> list[Group]:
    """Whole sets of channels, each starting with the same sort, or all in one pattern."""

    def sort_of(heading: Heading) -> object:
        return heading in loads, heading.unit.powers if heading.unit else None

    sorts = [sort_of(heading) for heading in sorted(loads + gauges, key=attrgetter("column"))]
    period = next(p for p in range(1, len(sorts) + 1) if sorts == sorts[:p] * (len(sorts) // p))
    by_sort = _split(loads, gauges, lambda heading, _: sort_of(heading) == sorts[0])
    return by_sort or _split(loads, gauges, lambda _, block: len(block) == period)


def _split(
    loads: list[Heading],
    gauges: list[Heading],
    starts_again: Callable[[Heading, list[Heading]], bool],
) -> list[Group]:
    """The channels, split wherever `starts_again`. Empty unless each has a load and a gauge."""
    blocks: list[list[Heading]] = [[]]
    for heading in sorted(loads + gauges, key=attrgetter("column")):
        is_whole = len({h in loads for h in blocks[-1]}) == 2
        if is_whole and starts_again(heading, blocks[-1]):
            blocks.append([])
        blocks[-1].append(heading)
    groups = [([h for h in b if h in loads], [h for h in b if h not in loads]) for b in blocks]
    return groups if len(groups) > 1 and all(groups[-1]) else []


def _named_apart(loads: list[Heading], gauges: list[Heading]) -> list[Group]:
    """Specimens that share a column, or whose loads all come before their deformations."""
    named = [specimen_in(heading) for heading in (gauges if len(loads) == 1 else loads)]
    if all(named) and len(set(named)) > 1 and 1 in (len(loads), len(gauges)):
        if len(loads) > 1:
            return [([load], gauges) for load in loads]
        return [(loads, [h for h in gauges if specimen_in(h) == n]) for n in dict.fromkeys(named)]
    if len(loads) > 1 and len({h.unit.powers if h.unit else None for h in loads}) == 1:
        if len(gauges) == 1 and len({load.label for load in loads}) == len(loads):
            return [([load], gauges) for load in loads]
        marks = [list(map(_mark, side)) for side in (loads, gauges)]
        if marks[0] == marks[1] and marks[0][0] != marks[0][1]:
            return [([load], [gauge]) for load, gauge in zip(loads, gauges, strict=True)]
        if sorted(marks[0]) == sorted(marks[1]) and all(marks[0].count(m) == 1 for m in marks[0]):
            return [([load], [gauges[marks[1].index(_mark(load))]]) for load in loads]
    return []


def _mark(heading: Heading) -> tuple[str, list[str]]:
    """What may set a specimen's columns apart: a label above them, a number, or a letter."""
    return heading.label, re.findall(r"\d+|\b[a-h]\b", fold(heading.name))


def text_over(
    block: Block, blocks: Sequence[Block], above: NumberedRows, width: int
) -> NumberedRows:
    """The rows above a table `width` columns wide, emptied of what belongs to other blocks.

    A title applies to all blocks. It starts over the first one, above any text of the others.
    Text to the right of the last block applies to all of them too.
    """
    if len(blocks) == 1:
        return above
    rows: NumberedRows = []
    is_title = True
    for number, cells in above:
        entries = _entries(cells, blocks)
        is_title = is_title and not any(blocks[1].columns.start <= e.start < width for e in entries)
        own: list[Cell] = [""] * len(cells)
        for entry in entries:
            if is_title or entry.start in block.columns or entry.start >= width:
                own[entry] = cells[entry]
                if entry is not entries[0] and _is_value_of(cells[entries[0].start], cells[entry]):
                    own[entry.start - 1] = cells[entries[0].start]
        rows.append((number, own))
    return rows


def _entries(cells: Cells, blocks: Sequence[Block]) -> list[slice]:
    """A row's runs of filled cells. A run is cut where a block starts it over again."""
    texts = list(map(as_text, cells))
    filled = [column for column, text in enumerate(texts) if text]
    if not filled:
        return []
    first_word, block_starts = fold(texts[filled[0]]).split()[:1], {b.columns.start for b in blocks}

    def is_start(column: int) -> bool:
        is_again = column in block_starts and fold(texts[column]).split()[:1] == first_word
        return column == filled[0] or not texts[column - 1] or is_again

    starts = list(filter(is_start, filled))
    return [slice(start, end) for start, end in zip(starts, [*starts[1:], len(texts)], strict=True)]


def _is_value_of(label: Cell, entry: Cells) -> bool:
    """Whether an entry is a lone value, in a row that is labelled once at its left."""
    value, *rest = filter(None, map(as_text, entry))
    is_name = fold(as_text(label)) in ("name", "id") or mentions(as_text(label), "specimen")
    is_label = not any(sign.isdigit() or sign in ":=" for sign in as_text(label).rstrip(":"))
    return is_label and not rest and (is_name or value[0].isdigit())
