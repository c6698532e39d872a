"""The curves of one table: its specimens side by side, and its tests one under the other."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pipeline.channels.blocks import Block
from pipeline.channels.choice import Choice, choose, find_blocks, text_above
from pipeline.channels.curve import RawCurve
from pipeline.channels.ending import count_to_last
from pipeline.channels.gauges import is_live
from pipeline.channels.names import names_used
from pipeline.channels.naming import block_labels, stated_label, title_in, within_table
from pipeline.channels.record import make_record
from pipeline.channels.rows import TestRows
from pipeline.channels.stacked import tests_of
from pipeline.core.limits import MIN_READINGS
from pipeline.core.problems import Problem, Refusal, warning
from pipeline.ingest.cells import column_letters
from pipeline.ingest.labels import DIMENSIONS
from pipeline.ingest.options import HINTS, ReadOptions, how_to_hint
from pipeline.ingest.readings.facts import read_facts
from pipeline.ingest.readings.preamble import read_preamble
from pipeline.ingest.readings.table import FoundTable, Part

# A table is refused if more than a few rows, and more than these shares of them, are faulty.
_FEW, _MOST_STRAYS, _MOST_SHIFTED = 3, 0.25, 0.1
_CONVERSION = 2e-3  # of the peak: what rounding leaves between one load in two units


def curves_of(table: FoundTable, options: ReadOptions) -> tuple[list[RawCurve], list[Problem]]:
    """Every curve in a table, and why any specimen beside them was not read.

    Raises Refusal if it has no curve.
    """
    _check_header(table, options)
    blocks = find_blocks(table, options)
    titled: list[tuple[RawCurve, str]] = []
    refused: list[tuple[Block, Problem]] = []
    for block, label in zip(blocks, block_labels(blocks), strict=True):
        try:
            titled += _of_block(table, block, label, blocks, options)
        except Refusal as refusal:
            refused.append((block, refusal.problem))
    if not titled:
        raise Refusal.of(refused[0][1])
    curves, titles = list[RawCurve](), list[str]()
    for curve, title in titled:
        if not any(_is_same_test(curve, other) for other in curves):
            curves.append(curve)
            titles.append(title)
    problems = [_about_unread(table, *pair) for pair in refused] or list(_lost_channels(table))
    return within_table(curves, titles), list(filter(None, problems))


def _lost_channels(table: FoundTable) -> Iterator[Problem | None]:
    """The warnings of channels that were passed over because their formulas failed."""
    for channel in table.channels.values():
        if channel.has_errors and not is_live(channel.values):
            yield from channel.problems


def _about_unread(table: FoundTable, block: Block, problem: Problem) -> Problem | None:
    """The problem of a block that gave no curve. An empty one has none, and a short one warns."""
    channels = [table.channels[heading.column] for heading in (*block.loads, *block.gauges)]
    counts = [np.isfinite(channel.values).sum() + channel.strays for channel in channels]
    if not any(counts) and not problem.location:
        return None
    first = min(heading.column for heading in (*block.loads, *block.gauges))
    cause = f"The specimen from column {column_letters(first)} on was not read. {problem.cause}"
    is_test = sum(is_live(c.values) for c in channels) > 1 and min(counts) >= MIN_READINGS
    is_error = is_test or any(p.is_error for channel in channels for p in channel.problems)
    placed = problem.within(location=table.place)
    return replace(placed, cause=cause, severity="error" if is_error else "warning")


def _check_header(table: FoundTable, options: ReadOptions) -> None:
    if all(_is_by_number(role, options) for role in DIMENSIONS):
        return
    if table.header is None and sum(bool(heading.unit) for heading in table.headings) < 2:
        raise Refusal(
            "The readings have no header, so their columns and units are unknown.",
            f"Add a row of names with units, or {how_to_hint(*HINTS)}. Columns count from 1.",
        )
    if table.sheet.delimiter and table.header and table.header.width < table.width:
        raise Refusal(
            f"The header has {table.header.width} cells but the readings have {table.width}, so "
            "the names may not stand over their columns.",
            "Look for decimal commas in a comma-separated file. Otherwise name every column, or, "
            f"by number, {how_to_hint(*HINTS)}.",
        )


def _is_by_number(role: str, options: ReadOptions) -> bool:
    if options.formula(role):
        return any(name.startswith("column(") for name in names_used(options, role))
    return (options.column(role) or "x")[0].isdigit()


def _is_same_test(first: RawCurve, second: RawCurve) -> bool:
    """Whether two curves are one test, written twice in different units."""
    if first.load_unit == second.load_unit or first.load.shape != second.load.shape:
        return False
    a, b = first.load * first.load_unit.factor, second.load * second.load_unit.factor
    return bool(np.abs(a - b).max() < _CONVERSION * np.abs(a).max())


def _problems(table: FoundTable, choice: Choice) -> list[Problem]:
    """The warnings on the columns in use. Raises Refusal for an error, or many non-numbers."""
    problems = [problem.within(location=table.place) for problem in choice.problems]
    is_averaged = not choice.deformation.is_stated and len(choice.gauges) > 1
    for heading in (*choice.load.channels, *choice.deformation.channels):
        channel = table.channels[heading.column]
        problems += channel.problems
        for problem in problems:
            if problem.is_error:
                raise Refusal.of(problem)
        strays = channel.strays
        if strays and heading in choice.gauges:  # one that runs out may write "OVER" from then on
            strays -= len(channel.values) - count_to_last(channel.values)
        if strays > max(_FEW, _MOST_STRAYS * table.rows) and not is_averaged:
            raise Refusal(
                f'{channel.strays:,} of the {table.rows:,} cells under "{heading.title}" are not '
                "numbers.",
                "Correct them, starting with this one.",
                channel.problems[0].location,
                channel.problems[0].file,
            )
    if table.shifted > max(_FEW, _MOST_SHIFTED * table.rows):
        raise Refusal(
            f"{table.shifted:,} lines have another number of cells than the first.",
            table.problems[0].remedy,
            table.problems[0].location,
        )
    if row := table.sheet.cut_off_row:
        cause = "The last line is cut off, and was skipped."
        problems.append(
            warning(cause, "Check that the file was copied whole.", table.sheet.place(row))
        )
    return problems + table.problems


def _of_block(
    table: FoundTable, block: Block, label: str, blocks: list[Block], options: ReadOptions
) -> list[tuple[RawCurve, str]]:
    """The tests in one block, each with the title that stands over it."""
    top = text_above(table, table.parts[0], block, blocks)
    facts = read_facts(top)
    choice = choose(table, block, top, facts, options)
    problems = _problems(table, choice)
    whole = TestRows.of(table, choice, blocks)
    tests, curves = tests_of(table, block, whole.deformation, whole.load, whole.time), []
    for part, end in zip(tests, [*(test.start for test in tests[1:]), table.rows], strict=True):
        above, own = text_above(table, part, block, blocks), whole
        if tests[1:]:  # each has its own sizes, and its own first readings
            facts = read_facts(above)
            if choice.load.is_stated or choice.deformation.is_stated:
                choice = choose(table, block, top, facts, options)
            own = TestRows.of(table, choice, blocks, slice(part.start, end))
        if curve := make_record(own, facts, options):
            preamble = read_preamble(table.sheet, above)
            curve = replace(
                curve,
                label=stated_label(label, part.name, preamble.name),
                numbered=f"{label} {part.name}".strip(),
                stated=preamble.stated,
                doubtful=preamble.doubtful,
                problems=(
                    *problems,
                    *curve.problems,
                    *preamble.problems,
                    *_about_run(table, part, whole),
                ),
            )
            curves.append((curve, title_in(above)))
    if not curves:
        raise Refusal(
            f"There are fewer than {MIN_READINGS} readings with both load and deformation.",
            "Check that the export is complete.",
        )
    return curves


def _about_run(table: FoundTable, part: Part, whole: TestRows) -> Iterator[Problem]:
    """A warning for a test that only its readings separate from the one before."""
    is_set_back = whole.time is not None and whole.time[part.start] < whole.time[part.start - 1]
    if not (part.name or is_set_back or part in table.parts):
        yield warning(
            "The load and the deformation start again here, so a new test was taken to begin.",
            'To say which readings belong to which test, add a column "Specimen".',
            table.sheet.place(int(table.row_numbers[part.start])),
        )
