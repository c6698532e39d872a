"""One test in two tables: on two sheets of a workbook, or in a file and its second_file."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pipeline.channels.channel_units import with_stated_unit
from pipeline.channels.clocks import RAGGED_END, times_of
from pipeline.channels.names import called, columns_used
from pipeline.core.arithmetic import symbol
from pipeline.core.arrays import Floats
from pipeline.core.limits import MIN_READINGS
from pipeline.core.notation import brief
from pipeline.core.problems import Problem, Refusal, warning
from pipeline.ingest.labels import DIMENSIONS, role_of
from pipeline.ingest.options import ReadOptions, SecondFile
from pipeline.ingest.readings.headings import Heading
from pipeline.ingest.readings.table import FoundTable

_APART = "The load and the deformation are in separate tables"
_PASTE = "Paste each test's channels side by side on one sheet, each with its time column."


def stored_apart(tables: Sequence[FoundTable], options: ReadOptions) -> list[FoundTable]:
    """The tables that have loads alone or deformations alone, if there are both and no others."""
    long = [table for table in tables if table.rows >= MIN_READINGS]
    roles = [[role for role in DIMENSIONS if _has(table, role, options)] for table in long]
    # A formula for the deformation may also draw on the table of loads.
    frame = [["load"], ["load", "deformation"]] if options.deformation_formula else [["load"]]
    has_both = any(own in frame for own in roles) and ["deformation"] in roles
    if has_both and all(len(own) < 2 or own in frame for own in roles):
        return [table for table, own in zip(long, roles, strict=True) if own]
    return []


def _has(table: FoundTable, role: str, options: ReadOptions) -> bool:
    if options.formula(role):
        return bool(columns_used(table.read, options, role))
    return any(role_of(heading.written, options.vocabulary) == role for heading in table.read)


def join_sheets(tables: Sequence[FoundTable], options: ReadOptions) -> FoundTable:
    """One table of loads and one of gauges as one. Raises Refusal unless both have a clock."""
    if len(tables) > 2 or any(len(table.parts) > 1 for table in tables):
        raise Refusal(f"{_APART}, and nothing tells which belong together.", _PASTE)
    frame, logger = tables if _has(tables[0], "load", options) else tables[::-1]
    clocks = _clocks(frame), _clocks(logger)
    if not all(clocks):
        raise Refusal(f"{_APART}, and not each has one column of time.", _PASTE)
    clocks = clocks[0], _later(clocks[1], _delay(frame, logger))
    return _joined(frame, logger, clocks, "", options)


def join_files(
    ours: Sequence[FoundTable], theirs: Sequence[FoundTable], options: ReadOptions
) -> FoundTable:
    """The table of a file and that of its second file as one, by time or else by row.

    Raises Refusal if they cannot be paired.
    """
    second = options.second_file
    assert second
    named = {name.casefold() for name in options.named_sheets}
    ours = [table for table in ours if table.sheet.name.strip().casefold() in named] or ours
    first, other = _only(ours, "This file"), _only(theirs, second.name)
    clocks, problems = (_clocks(first), _clocks(other)), []
    if all(clocks):
        clocks = clocks[0], _later(clocks[1], (second.offset or 0) + _delay(first, other))
        _check_common_time([next(iter(own.values())) for own in clocks], second)
    else:
        problems = _by_row(first, other, second)
        shared = next(iter((clocks[0] or clocks[1]).values()), None)
        clocks = _all_at(first, shared), _all_at(other, shared)
    joined = _joined(first, other, clocks, second.name, options)
    return replace(joined, problems=[*joined.problems, *first.sheet.notices, *problems])


def _only(tables: Sequence[FoundTable], file: str) -> FoundTable:
    """A file's table of readings. One with a tenth of its rows or fewer is a summary."""
    most = max((table.rows for table in tables if table.channels), default=0)
    long = [t for t in tables if t.channels and t.rows >= max(MIN_READINGS, most // 10 + 1)]
    if len(long) == 1:
        return long[0]
    cause = (
        f"{file} has {len(long) or 'no'} tables of readings, and second_file pairs one with one."
    )
    raise Refusal(cause, "Save each test's channels under a header, in a file of their own.")


def _clocks(table: FoundTable) -> dict[int, Floats]:
    """The times of each channel, by its column. Empty if any channel has no clock."""
    clocks: dict[int, Floats] = {}
    for heading in table.read:
        times = times_of(table, range(len(table.headings)), heading)
        if times is None and not heading.is_time:
            return {}
        if times is not None:  # channels on one clock share one array, and need no pairing
            same = (own for own in clocks.values() if np.array_equal(own, times, equal_nan=True))
            clocks[heading.column] = next(same, times)
    return clocks


def _later(clocks: dict[int, Floats], seconds: float) -> dict[int, Floats]:
    moved = {id(times): times + seconds for times in clocks.values()}
    return {column: moved[id(times)] for column, times in clocks.items()}


def _all_at(table: FoundTable, times: Floats | None) -> dict[int, Floats]:
    return {} if times is None else dict.fromkeys(table.channels, times)


def _delay(first: FoundTable, other: FoundTable) -> float:
    """How much later the other recording began, if both formats date their starts."""
    ours, theirs = (
        next((clock.date for clock in table.sheet.clocks.values() if clock.date), None)
        for table in (first, other)
    )
    return theirs - ours if ours and theirs else 0.0


def _check_common_time(clocks: Sequence[Floats], second: SecondFile) -> None:
    spans = [(float(np.nanmin(times)), float(np.nanmax(times))) for times in clocks]
    if max(start for start, _ in spans) >= min(end for _, end in spans):
        runs = [f"from {brief(start, 7)} to {brief(end, 7)} s" for start, end in spans]
        offset = round((second.offset or 0) + spans[0][0] - spans[1][0], 3)
        raise Refusal(
            f"This file runs {runs[0]} and {second.name} {runs[1]}, with no time in common.",
            f"Set time_offset in the register: to {offset:.14g} s if both began together.",
        )


def _by_row(first: FoundTable, other: FoundTable, second: SecondFile) -> list[Problem]:
    """Warnings on files that lack a clock. Raises Refusal if their rows cannot be the same."""
    problems = []
    counts = f"This file has {first.rows:,} readings and {second.name} has {other.rows:,}"
    if abs(first.rows - other.rows) > max(1, RAGGED_END * first.rows):
        cause = f"{counts}, and no clocks tell which belong together."
        raise Refusal(cause, "Export each with its time, or cut them to the same readings.")
    if first.rows != other.rows:
        cause = f"{counts}. They were paired by row, from the first."
        problems.append(warning(cause, "Check that both begin at the same reading."))
    if second.offset:
        cause = "time_offset was not used, since the two files do not both have a clock."
        problems.append(warning(cause, "Export each with its time, or remove time_offset."))
    return problems


def _joined(
    first: FoundTable,
    other: FoundTable,
    clocks: tuple[dict[int, Floats], dict[int, Floats]],
    file: str,
    options: ReadOptions,
) -> FoundTable:
    """The other table's columns follow the first's. Each channel keeps its own clock."""
    rows, width = max(first.rows, other.rows), len(first.headings)

    def padded(values: Floats) -> Floats:
        return np.pad(values, (0, rows - len(values)), constant_values=np.nan)

    whole = {id(times): padded(times) for own in clocks for times in own.values()}
    channels = {}
    for table, own, start, source in ((first, clocks[0], 0, ""), (other, clocks[1], width, file)):
        for column, channel in table.channels.items():
            channels[start + column] = replace(
                channel,
                values=padded(channel.values),
                times=whole.get(id(own.get(column))),
                problems=tuple(problem.within(file=source) for problem in channel.problems),
            )
    of_other = [*other.problems, *other.sheet.notices] if file else other.problems
    added = [_moved(heading, other, first, options) for heading in other.headings]
    return replace(
        first,
        headings=(*first.headings, *added),
        channels=channels,
        row_numbers=np.append(first.row_numbers, first.row_numbers[-1] + 1 + np.arange(rows))[
            :rows
        ],
        names={},
        problems=[*first.problems, *(problem.within(file=file) for problem in of_other)],
        joined=other,
    )


def _moved(heading: Heading, own: FoundTable, first: FoundTable, options: ReadOptions) -> Heading:
    """A column in its new place. If the first table has its name too, "second" goes before it."""
    heading = with_stated_unit(heading, own.parts[0].above, options)
    is_taken = heading.name and called(symbol(heading.name), first.headings)
    name = f"second {heading.name}" if is_taken else heading.name
    return replace(heading, column=len(first.headings) + heading.column, name=name)
