"""Tests that stand one under the other in the same columns."""

from itertools import pairwise

import numpy as np

from pipeline.channels.blocks import Block
from pipeline.core.arrays import Floats
from pipeline.core.limits import MIN_READINGS
from pipeline.ingest.readings.headings import names_specimens
from pipeline.ingest.readings.table import FoundTable, Part

# A test starts again if its deformation jumps by several steps, to near where the last began.
_JUMP_IN_STEPS, _NEAR_THE_START = 2.5, 0.2
_AT_THE_START = 0.05  # of the range, where nothing but the readings shows a new run
# A run with less than these shares of the greatest travel and the greatest load may be a preload.
_LIKE_TRAVEL, _LIKE_LOAD = 0.5, 0.7


def tests_of(
    table: FoundTable, block: Block, deformation: Floats, load: Floats, time: Floats | None
) -> list[Part]:
    """Where each of a block's tests starts. Most have one.

    A column of specimens or a specimen's title always separates them. A repeated header, a column
    such as "Test" or "ID", or a clock that is set back does so only where the deformation starts
    again. With none of these, the load must start again too.
    """
    columns = [column for column in table.names if column in block.columns]
    if not columns and len(table.names) == 1:  # one column for all blocks
        columns = [column for column, names in table.names.items() if len(names) > 1]
    for column in sorted(columns, key=lambda column: not names_specimens(table.headings[column])):
        named = _named_in(table, table.names[column])
        if names_specimens(table.headings[column]) and table.names[column]:
            return named
        if len(tests := _restarted(named, deformation)) > 1:
            return tests
    if any(part.name for part in table.parts):
        return table.parts
    if len(tests := _restarted(table.parts, deformation)) > 1:
        return tests
    set_back = [] if time is None else (np.flatnonzero(time[1:] < time[:-1]) + 1).tolist()
    if len(tests := _restarted(_named_in(table, dict.fromkeys(set_back, "")), deformation)) > 1:
        return tests
    return _named_in(table, dict.fromkeys(_fresh_starts(deformation, load), ""))


def _fresh_starts(deformation: Floats, load: Floats) -> list[int]:
    """The readings at which load and deformation jump back to their start, in monotonic runs."""
    known = np.flatnonzero(np.isfinite(deformation) & np.isfinite(load))
    if len(known) < 2 * MIN_READINGS:
        return []
    d, force = (deformation, load) if len(known) == len(load) else (deformation[known], load[known])
    away = np.abs(d - d[0])
    is_away = away[:-1] > _NEAR_THE_START * away.max()
    starts = np.flatnonzero(is_away & (away[1:] < _AT_THE_START * away[:-1])) + 1
    starts = starts[(starts >= MIN_READINGS) & (starts <= len(d) - MIN_READINGS)]
    is_unloaded = np.abs(force[starts] - force[0]) < _AT_THE_START * np.ptp(force)
    stays = away[starts + 1] < _LIKE_TRAVEL * away[starts - 1]  # unlike one lost reading
    starts = starts[is_unloaded & stays]
    if not len(starts):
        return []
    # Runs that go opposite ways are one test's directions, and cycles with a gap are one test too.
    travel = (d - d[0]) / (d[away.argmax()] - d[0])
    size = np.abs(force - force[0])
    runs = zip(np.split(travel, starts), np.split(size / size.max(), starts), strict=True)
    return known[starts].tolist() if all(_is_whole_run(*run) for run in runs) else []


def _is_whole_run(travel: Floats, load: Floats) -> bool:
    """Whether a run is a monotonic test, by its shares of the greatest travel and load."""
    is_monotonic = (np.maximum.accumulate(travel) - travel).max() < _NEAR_THE_START * travel.max()
    is_large = travel.max() > _LIKE_TRAVEL or load.max() > _LIKE_LOAD
    return bool(len(travel) >= MIN_READINGS and is_monotonic and is_large)


def _named_in(table: FoundTable, names: dict[int, str]) -> list[Part]:
    """A part from each of these readings on, under the text that stands last above it."""
    tests = [] if 0 in names else table.parts[:1]
    for start, name in names.items():
        under = [part for part in table.parts if part.start <= start][-1]
        tests.append(Part(start, under.above, name))
    return tests


def _restarted(parts: list[Part], deformation: Floats) -> list[Part]:
    """The parts whose deformation starts again, if most do. Otherwise they are all one test."""
    restarts = []
    for before, part in pairwise(parts):
        last = deformation[before.start : part.start]
        last = last[np.isfinite(last)]
        if len(last) >= MIN_READINGS:
            start, step = deformation[part.start], np.median(np.abs(np.diff(last)))
            jump = abs(start - last[-1])
            if abs(start - last[0]) < _NEAR_THE_START * jump and jump > _JUMP_IN_STEPS * step:
                restarts.append(part)
    return [parts[0], *restarts] if 2 * len(restarts) >= len(parts) - 1 else parts[:1]
