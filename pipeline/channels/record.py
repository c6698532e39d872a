"""One test's record of load and deformation, as far as its gauges held."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pipeline.channels.choice import Choice
from pipeline.channels.curve import RawCurve
from pipeline.channels.ending import ending_of
from pipeline.channels.gauges import disagreements, is_crosshead, is_live
from pipeline.channels.recipe import Recipe
from pipeline.channels.rows import TestRows
from pipeline.core.arrays import Floats
from pipeline.core.limits import MIN_READINGS
from pipeline.core.notation import counted
from pipeline.core.problems import Problem, Refusal, warning
from pipeline.core.recording import Fact, Recording
from pipeline.ingest.cells import CellNames
from pipeline.ingest.options import ReadOptions
from pipeline.ingest.readings.table import FoundTable


def make_record(test: TestRows, facts: Sequence[Fact], options: ReadOptions) -> RawCurve | None:
    """The test's curve, as yet unnamed, or None if it has too few readings. May raise Refusal."""
    choice, load = test.choice, test.load
    is_kept = np.isfinite(load) & np.isfinite(test.deformation)
    problems = [
        *_without_result(choice.load, load, test),
        *_without_result(choice.deformation, test.deformation, test),
    ]
    if np.count_nonzero(is_kept) < MIN_READINGS:
        return None
    paired = len(is_kept) - int(is_kept[::-1].argmax())
    ending = ending_of(test, paired, options.checks_gauges)
    end = ending.rows
    is_kept[end:] = False
    if np.count_nonzero(is_kept) < MIN_READINGS:
        raise Refusal.of(ending.problems[0])
    kept = slice(0, end) if is_kept[:end].all() else np.flatnonzero(is_kept)
    own_loads = load[kept] if choice.load.channels[0].column in test.shared else load
    later = own_loads[end:]
    means = list(disagreements(choice.deformation, {c: v[:end] for c, v in test.values.items()}))
    remarks = [*choice.remarks, *(mean.remark for mean in means)]
    problems += [problem for mean in means for problem in mean.problems]
    if options.is_coupon:  # an extensometer is meant to be taken off
        remarks += [problem.cause for problem in ending.problems]
    else:
        problems += ending.problems
    recording = Recording(
        load_formula=choice.load.formula,
        deformation_formula=choice.deformation.formula,
        is_stated=choice.load.is_stated or choice.deformation.is_stated,
        definitions=tuple(
            dict.fromkeys([*choice.load.definitions, *choice.deformation.definitions])
        ),
        second_file=options.second_file.name if options.second_file else "",
        gauge_disagreement=max((mean.spread for mean in means), default=None),
        gauge_failure=None if options.is_coupon else ending.failure,
        remarks=tuple(remarks),
        facts=tuple(facts),
    )
    return RawCurve(
        sheet=test.table.sheet.name,
        label="",
        load=load[kept],
        deformation=test.deformation[kept],
        load_unit=choice.load.unit,
        deformation_unit=choice.deformation.unit,
        load_column=choice.load.title,
        deformation_column=choice.deformation.title,
        stated={},
        problems=tuple(problem.within(location=test.table.place) for problem in problems),
        rows=test.rows[kept],
        cells=_cell_names(test.table, choice, recording.second_file),
        time=None if test.time is None else test.time[kept],
        later_load=later[np.isfinite(later)],
        load_extremes=(float(np.fmin.reduce(own_loads)), float(np.fmax.reduce(own_loads))),
        is_crosshead=all(map(is_crosshead, choice.gauges)),
        recording=recording,
    )


def _without_result(recipe: Recipe, result: Floats, test: TestRows) -> Iterator[Problem]:
    """A warning where a formula divides by zero or the like. Raises Refusal if it gives nothing."""
    if not recipe.is_stated:
        return
    is_lost = np.isnan(result)
    for heading in recipe.channels if is_lost.any() else ():
        is_lost &= np.isfinite(test.values[heading.column])
    remedy = "Look for a division by zero, or terms that cancel."
    is_live_input = any(is_live(test.values[heading.column]) for heading in recipe.channels)
    if not is_live(result) and is_live_input:
        raise Refusal(f'"{recipe.formula}" gives no numbers that change.', remedy)
    if count := int(np.count_nonzero(is_lost)):
        cause = f'"{recipe.formula}" has no result for {counted(count, "reading")}, from here on.'
        yield warning(cause, remedy, test.place(int(is_lost.argmax())))


def _cell_names(table: FoundTable, choice: Choice, second_file: str) -> CellNames:
    """The cells of a reading. A gauge in another table, or on another clock, has none."""
    home, load = table.home_of(choice.load.channels[0].column)
    gauges = [table.home_of(gauge.column) for gauge in choice.gauges]
    cells = home.sheet.cell_names(load, [column for own, column in gauges if own is home])
    if home is not table:
        cells = replace(cells, sheet=", ".join(filter(None, [second_file, cells.sheet])))
    is_apart = choice.is_interpolated or any(own is not home for own, _ in gauges)
    return cells.interpolated() if is_apart else cells
