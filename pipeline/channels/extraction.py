"""The curves of one table: its specimens side by side, and its tests one under the other."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pipeline.channels.blocks import Block
from pipeline.channels.choice import Choice, choose, find_blocks, text_above
from pipeline.channels.clocks import times_of
from pipeline.channels.curve import RawCurve
from pipeline.channels.gauges import is_crosshead, is_live
from pipeline.channels.naming import block_labels, stated_label, title_in, within_table
from pipeline.channels.stacked import tests_of
from pipeline.core.limits import MIN_READINGS
from pipeline.core.problems import Problem, Refusal, warning
from pipeline.ingest.cells import column_letters
from pipeline.ingest.options import HINTS, ReadOptions, how_to_hint
from pipeline.ingest.readings.preamble import read_preamble
from pipeline.ingest.readings.table import FoundTable

# Beyond a few, and beyond these shares of its rows, a table's faults are no longer slips.
_FEW, _MOST_STRAYS, _MOST_SHIFTED = 3, 0.25, 0.1
_MOST_ALONE = 0.5  # of the paired readings, that may follow them in one channel unremarked
_HIGHER = 1.01  # than the peak, by more than a load cell's noise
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
            choice = choose(table, block, text_above(table, table.parts[0], block, blocks), options)
            titled += _of_choice(table, choice, label, blocks, options.is_coupon)
        except Refusal as refusal:
            refused.append((block, refusal.problem))
    if not titled:
        first = refused[0][1]
        raise Refusal(first.cause, first.remedy, first.location)
    curves, titles = list[RawCurve](), list[str]()
    for curve, title in titled:
        if not any(_same(curve, other) for other in curves):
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
    """An empty block was never used. One with a few numbers is a summary or a false start."""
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
    if all((options.column(role) or "x")[0].isdigit() for role in ("load", "deformation")):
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


def _same(first: RawCurve, second: RawCurve) -> bool:
    """One test, written twice in different units."""
    if first.load_unit == second.load_unit or first.load.shape != second.load.shape:
        return False
    a, b = first.load * first.load_unit.factor, second.load * second.load_unit.factor
    return bool(np.abs(a - b).max() < _CONVERSION * np.abs(a).max())


def _problems(table: FoundTable, choice: Choice) -> list[Problem]:
    """Those of the columns in use. An error, or a column that is mostly not numbers, refuses."""
    problems = [problem.within(location=table.place) for problem in choice.problems]
    for heading in (choice.load, *choice.gauges):
        channel = table.channels[heading.column]
        problems += channel.problems
        for problem in problems:
            if problem.is_error:
                raise Refusal(problem.cause, problem.remedy, problem.location)
        if channel.strays > max(_FEW, _MOST_STRAYS * table.rows) and len(choice.gauges) == 1:
            raise Refusal(
                f'{channel.strays:,} of the {table.rows:,} cells under "{heading.title}" are not '
                "numbers.",
                "Correct them, starting with this one.",
                channel.problems[0].location,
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


def _unpaired_end(table: FoundTable, choice: Choice, blocks: list[Block]) -> Iterator[Problem]:
    """A channel that runs on alone was logged at another rate, or its partner was taken off.

    A column that specimens share is as long as the longest of them, and so tells nothing.
    """
    load, gauge = choice.load, choice.gauges[0]
    loads = table.channels[load.column].values
    has_load, has_value = np.isfinite(loads), np.isfinite(choice.deformation)
    paired = np.flatnonzero(has_load & has_value)
    if not len(paired):
        return
    end = paired[-1] + 1
    for heading, other, is_read in ((load, gauge, has_load), (gauge, load, has_value)):
        alone = np.count_nonzero(is_read[end:])
        if alone <= _FEW or sum(heading in (*b.loads, *b.gauges) for b in blocks) > 1:
            continue
        highest = np.abs(loads[paired]).max()
        has_peak = heading is load and np.nanmax(np.abs(loads[end:])) > _HIGHER * highest
        if has_peak or alone > _MOST_ALONE * len(paired):
            cause = f'"{other.title}" ends here, and the {alone:,} later readings of '
            cause += f'"{heading.title}" were left out'
            cause += ", with the highest load." if has_peak else "."
            remedy = (
                "If they were logged at different rates, give each its time column. If a gauge "
                "was taken off, choose a channel that runs on, or delete the later rows."
            )
            yield warning(cause, remedy, table.sheet.place(int(table.row_numbers[end - 1])))


def _of_choice(
    table: FoundTable, choice: Choice, label: str, blocks: list[Block], is_coupon: bool
) -> list[tuple[RawCurve, str]]:
    """The tests in one block, each with the title that stands over it."""
    sheet, load_unit, deformation_unit = table.sheet, choice.load.unit, choice.gauges[0].unit
    assert load_unit
    assert deformation_unit
    problems = _problems(table, choice)
    cells = sheet.cell_names(choice.load.column, [gauge.column for gauge in choice.gauges])
    if choice.is_interpolated:
        cells = cells.interpolated()
    load, deformation = table.channels[choice.load.column].values, choice.deformation
    both = np.isfinite(load) & np.isfinite(deformation)
    time = times_of(table, choice.block.columns, choice.load)
    if not (choice.is_interpolated or is_coupon):
        problems += _unpaired_end(table, choice, blocks)
    tests, curves = tests_of(table, choice.block, deformation), []
    for part, end in zip(tests, [*(test.start for test in tests[1:]), table.rows], strict=True):
        kept = both[part.start : end]
        if np.count_nonzero(kept) < MIN_READINGS:
            continue
        rows = slice(part.start, end) if kept.all() else part.start + np.flatnonzero(kept)
        loads = load[part.start : end]
        later = loads[len(kept) - int(kept[::-1].argmax()) :]
        above = text_above(table, part, choice.block, blocks)
        preamble = read_preamble(sheet, above)
        curve = RawCurve(
            sheet=sheet.name,
            label=stated_label(label, part.name, preamble.name),
            load=load[rows],
            deformation=deformation[rows],
            load_unit=load_unit,
            deformation_unit=deformation_unit,
            load_column=choice.load.title,
            deformation_column=" + ".join(gauge.title for gauge in choice.gauges),
            stated=preamble.stated,
            problems=(*problems, *preamble.problems),
            rows=table.row_numbers[rows],
            cells=cells,
            numbered=f"{label} {part.name}".strip(),
            doubtful=preamble.doubtful,
            time=None if time is None else time[rows],
            later_load=later[np.isfinite(later)],
            load_extremes=(float(np.nanmin(loads)), float(np.nanmax(loads))),
            is_crosshead=is_crosshead(choice.gauges[0]),
        )
        curves.append((curve, title_in(above)))
    if not curves:
        raise Refusal(
            f"There are fewer than {MIN_READINGS} readings with both load and deformation.",
            "Check that the export is complete.",
        )
    return curves
