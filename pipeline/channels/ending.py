"""Where a test's curve ends because one of its channels failed, and what is said of that."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pipeline.channels.failures import UNDER_LOAD, Failure, find_failure
from pipeline.channels.rows import TestRows
from pipeline.core.arrays import Floats
from pipeline.core.problems import Problem, warning
from pipeline.core.recording import GaugeFailure

_FEW = 3  # readings, by which channels may end apart as a logger stops
_MOST_ALONE = 0.5  # of the paired readings, that may follow them in one channel unremarked
_HIGHER = 1.01  # than the peak, by more than a load cell's noise


class Ending(NamedTuple):
    """The number of rows that belong to the curve, and the failure that ended it early, if any."""

    rows: int
    failure: GaugeFailure | None = None
    problems: tuple[Problem, ...] = ()


def count_to_last(values: Floats) -> int:
    """The number of rows up to a channel's last reading."""
    return len(values) - int(np.isfinite(values[::-1]).argmax())


def ending_of(test: TestRows, paired: int, checks_gauges: bool) -> Ending:
    """The end of a test whose last row with both load and deformation is number `paired`."""
    blank = min(_blank_channels(test, paired), key=lambda ending: ending.rows, default=None)
    end = blank.rows if blank else paired
    failures = []
    for gauge in test.choice.gauges if checks_gauges else ():
        twins = [test.values[twin.column] for twin in test.choice.deformation.twins(gauge)]
        others = [values[:end] for values in (*twins, *test.crossheads)]
        if failure := find_failure(test.values[gauge.column][:end], test.load[:end], others):
            failures.append((failure, gauge.title))
    if not failures:
        return blank or Ending(paired, None, tuple(_load_ends_first(test, paired)))
    failure, title = min(failures)
    stuck = stuck_gauge(failure, f'"{title}"', test.load)
    remedy = (
        f"{_to_go_on('deformation')} If its readings are right, set gauge_check to no in the "
        "register."
    )
    problem = warning(stuck.text, remedy, test.place(failure.last_sound))
    return Ending(failure.last_sound + 1, stuck, (problem,))


def stuck_gauge(failure: Failure, name: str, load: Floats) -> GaugeFailure:
    """The failure of a gauge that stands still, as a flag and a sentence."""
    return GaugeFailure("gauge_stuck", _sentence(name, failure.event, load, failure.last_sound + 1))


def blank_gauge(name: str, load: Floats, end: int) -> GaugeFailure:
    """The failure of a channel that has no reading from row `end` on."""
    return GaugeFailure("gauge_ended", _sentence(name, "ends", load, end))


def goes_on_under_load(load: Floats, end: int) -> bool:
    """Whether more than a few readings from row `end` on are under load."""
    size = np.abs(load)
    return bool(np.count_nonzero(size[end:] >= UNDER_LOAD * np.fmax.reduce(size)) > _FEW)


def _sentence(name: str, event: str, load: Floats, end: int) -> str:
    when = ", before the highest load" if _peaks_later(load, end) else ""
    return f"{name} {event} under load, so the curve ends there{when}."


def _to_go_on(role: str) -> str:
    return f"To go on, name a channel that lasts in {role}_formula."


def _blank_channels(test: TestRows, paired: int) -> Iterator[Ending]:
    """An ending for each channel that goes blank for good while the specimen is under load."""
    choice = test.choice
    loads = [heading for heading in choice.load.channels if not heading.is_time]
    if test.is_shared(loads):  # it runs on for another specimen
        return
    for role, channels in (("deformation", choice.gauges), ("load", loads)):
        ends = {heading: count_to_last(test.values[heading.column]) for heading in channels}
        for heading, end in ends.items():
            if end == len(test.load) or (role == "load" and not channels[1:]):
                continue
            is_loaded = any(goes_on_under_load(test.values[h.column], end) for h in loads)
            # Where a whole logger stops after the peak, pairing by time has its own warning.
            is_told = choice.is_interpolated and end == max(ends.values())
            if is_loaded and (not is_told or _peaks_later(test.load, end)):
                end = min(end, paired)
                failure = blank_gauge(f'"{heading.title}"', test.load, end)
                remedy = (
                    f"{_to_go_on(role)} If it was logged at another rate, give it its time column."
                )
                yield Ending(end, failure, (warning(failure.text, remedy, test.place(end - 1)),))


def _load_ends_first(test: TestRows, end: int) -> Iterator[Problem]:
    """A warning if the gauges run on far beyond the load, as when their rates differ."""
    alone = np.count_nonzero(np.isfinite(test.deformation[end:]))
    if alone > max(_FEW, _MOST_ALONE * end) and not test.is_shared(test.choice.gauges):
        title = test.choice.load.title
        cause = f'"{title}" ends here, and {alone:,} later deformations were left out.'
        remedy = "If they were logged at different rates, give each its time column."
        yield warning(cause, remedy, test.place(end - 1))


def _peaks_later(load: Floats, end: int) -> bool:
    later = np.fmax.reduce(np.abs(load[end:]), initial=0)
    return bool(later and later > _HIGHER * np.fmax.reduce(np.abs(load[:end])))
