"""One test's record of load and deformation, as far as its gauges held."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipeline.channels.blocks import Block
from pipeline.channels.choice import Choice
from pipeline.channels.clocks import times_of
from pipeline.channels.curve import RawCurve
from pipeline.channels.failures import UNDER_LOAD, find_failure
from pipeline.channels.gauges import disagreements, is_crosshead, is_live
from pipeline.channels.recipe import Recipe, Values
from pipeline.core.arrays import Floats, Indices
from pipeline.core.limits import MIN_READINGS
from pipeline.core.notation import counted
from pipeline.core.problems import Problem, Refusal, warning
from pipeline.core.recording import Fact, Recording
from pipeline.ingest.cells import CellNames
from pipeline.ingest.options import ReadOptions
from pipeline.ingest.readings.headings import Heading
from pipeline.ingest.readings.table import FoundTable

_FEW = 3  # readings, by which channels may end apart as a logger stops
_MOST_ALONE = 0.5  # of the paired readings, that may follow them in one channel unremarked
_HIGHER = 1.01  # than the peak, by more than a load cell's noise
_OTHER_GAUGE = "To go on, name a channel that lasts in deformation_formula."


@dataclass(frozen=True)
class Channels:
    """The rows of one test, or of a whole block. Each array has NaN where it has no reading.

    A column that specimens share is as long as the longest of them, so `shared` ones run on.
    """

    table: FoundTable
    choice: Choice
    values: Values
    load: Floats
    deformation: Floats
    time: Floats | None
    rows: Indices
    shared: frozenset[int]

    @classmethod
    def of(
        cls, table: FoundTable, choice: Choice, blocks: Sequence[Block], span: slice = slice(None)
    ) -> "Channels":
        """Work out a choice's recipes over a `span` of its table's readings."""
        values, load = {c: own[span] for c, own in choice.values.items()}, choice.load.channels[0]
        time = times_of(table, choice.block.columns, load)
        others = (h for b in blocks if b is not choice.block for h in (*b.loads, *b.gauges))
        return cls(
            table=table,
            choice=choice,
            values=values,
            load=choice.load.readings(values),
            deformation=choice.deformation.readings(values),
            time=None if time is None else time[span],
            rows=table.home_of(load.column)[0].row_numbers[span],
            shared=frozenset(heading.column for heading in others),
        )

    def place(self, reading: int) -> str:
        """Where a reading stands in the file of the load."""
        home = self.table.home_of(self.choice.load.channels[0].column)[0]
        return home.sheet.place(int(self.rows[reading]))


def make_record(test: Channels, facts: Sequence[Fact], options: ReadOptions) -> RawCurve | None:
    """The test's curve, as yet unnamed, or None if it has too few readings. May raise Refusal."""
    choice, load = test.choice, test.load
    is_kept = np.isfinite(load) & np.isfinite(test.deformation)
    problems = [
        *_without_result(choice.load, load, test),
        *_without_result(choice.deformation, test.deformation, test),
    ]
    if np.count_nonzero(is_kept) < MIN_READINGS:
        return None
    end, ending = _end(test, len(is_kept) - int(is_kept[::-1].argmax()), options)
    is_kept[end:] = False
    if np.count_nonzero(is_kept) < MIN_READINGS:
        raise Refusal.of(ending[0])
    kept = slice(0, end) if is_kept[:end].all() else np.flatnonzero(is_kept)
    own_loads = load[kept] if choice.load.channels[0].column in test.shared else load
    later = own_loads[end:]
    means = list(disagreements(choice.deformation, {c: v[:end] for c, v in test.values.items()}))
    remarks = [*choice.remarks, *(mean.remark for mean in means), *(p.cause for p in ending)]
    problems += [problem for mean in means for problem in mean.problems]
    problems += [] if options.is_coupon else ending  # an extensometer is meant to be taken off
    recording = Recording(
        load_formula=choice.load.formula,
        deformation_formula=choice.deformation.formula,
        is_stated=choice.load.is_stated or choice.deformation.is_stated,
        definitions=tuple(
            dict.fromkeys([*choice.load.definitions, *choice.deformation.definitions])
        ),
        second_file=options.second_file.name if options.second_file else "",
        gauge_disagreement=max((mean.spread for mean in means), default=None),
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


def _without_result(recipe: Recipe, result: Floats, test: Channels) -> Iterator[Problem]:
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


def _end(test: Channels, paired: int, options: ReadOptions) -> tuple[int, list[Problem]]:
    """How many rows belong to the curve, of the `paired` ones, and why it ends early if it does."""
    gauges = test.choice.gauges if options.checks_gauges else []
    failures = [
        (failure, gauge.title)
        for gauge in gauges
        if (failure := find_failure(test.values[gauge.column][:paired], test.load[:paired]))
    ]
    if not failures:
        return paired, list(_runs_on_alone(test, paired))
    failure, title = min(failures)
    end = failure.last_sound + 1
    cause = f'"{title}" {failure.event} under load, so the curve ends there'
    cause += ", before the highest load." if _peaks_later(test.load, end) else "."
    remedy = f"{_OTHER_GAUGE} If its readings are right, set gauge_check to no in the register."
    return end, [warning(cause, remedy, test.place(end - 1))]


def _runs_on_alone(test: Channels, end: int) -> Iterator[Problem]:
    """A channel that runs on alone was logged at another rate, or its partner was taken off."""
    if end == len(test.load):
        return
    choice, load = test.choice, np.abs(test.load)
    place, has_peak = test.place(end - 1), _peaks_later(test.load, end)
    loaded = np.count_nonzero(load[end:] >= UNDER_LOAD * np.fmax.reduce(load))
    is_early = has_peak or not choice.is_interpolated  # pairing by time has its own warning
    if loaded > _FEW and is_early and not _is_shared(choice.load.channels, test):
        ended = [h for h in choice.gauges if np.isnan(test.values[h.column][end])] or choice.gauges
        cause = f'"{ended[0].title}" ends under load, so the curve ends there'
        cause += ", before the highest load." if has_peak else "."
        remedy = f"{_OTHER_GAUGE} If it was logged at another rate, give it its time column."
        yield warning(cause, remedy, place)
    alone = np.count_nonzero(np.isfinite(test.deformation[end:]))
    if alone > max(_FEW, _MOST_ALONE * end) and not _is_shared(choice.gauges, test):
        cause = f'"{choice.load.title}" ends here, and {alone:,} later deformations were left out.'
        remedy = "If they were logged at different rates, give each its time column."
        yield warning(cause, remedy, place)


def _peaks_later(load: Floats, end: int) -> bool:
    later = np.fmax.reduce(np.abs(load[end:]), initial=0)
    return bool(later and later > _HIGHER * np.fmax.reduce(np.abs(load[:end])))


def _is_shared(channels: Sequence[Heading], test: Channels) -> bool:
    return any(heading.column in test.shared for heading in channels)


def _cell_names(table: FoundTable, choice: Choice, second_file: str) -> CellNames:
    """The cells of a reading. A gauge in another table, or on another clock, has none."""
    home, load = table.home_of(choice.load.channels[0].column)
    gauges = [table.home_of(gauge.column) for gauge in choice.gauges]
    cells = home.sheet.cell_names(load, [column for own, column in gauges if own is home])
    if home is not table:
        cells = replace(cells, sheet=", ".join(filter(None, [second_file, cells.sheet])))
    is_apart = choice.is_interpolated or any(own is not home for own, _ in gauges)
    return cells.interpolated() if is_apart else cells
