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


def tests_of(table: FoundTable, block: Block, deformation: Floats) -> list[Part]:
    """Where each of a block's tests starts. Most have one.

    A column of specimens or a specimen's title always parts them. A repeated header, or a column
    such as "Test" or "ID", does so only where the deformation starts again.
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
    has_titles = any(part.name for part in table.parts)
    return table.parts if has_titles else _restarted(table.parts, deformation)


def _named_in(table: FoundTable, names: dict[int, str]) -> list[Part]:
    tests = [] if 0 in names else table.parts[:1]
    for start, name in names.items():
        under = [part for part in table.parts if part.start <= start][-1]
        tests.append(Part(start, under.above, name))
    return tests


def _restarted(parts: list[Part], deformation: Floats) -> list[Part]:
    """The parts whose deformation starts again, if most do. Else they are all one test."""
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
