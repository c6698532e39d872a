"""Channels that were logged on different clocks are paired by time, and never by row."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pipeline.channels.gauges import is_live
from pipeline.core.arrays import Floats
from pipeline.core.notation import brief, percent
from pipeline.core.problems import Problem, Refusal, warning
from pipeline.ingest.cells import Clock, at
from pipeline.ingest.labels import DIMENSIONS
from pipeline.ingest.numbers import seconds_of
from pipeline.ingest.readings.headings import Heading
from pipeline.ingest.readings.shapes import Row
from pipeline.ingest.readings.table import FoundTable
from pipeline.ingest.vocabulary import Vocabulary, fold, without

_SECONDS = {  # in each unit of time, by the pattern of its spellings
    r"s|secs?|seconds?": 1,
    r"[µμu]s(ec\w*)?|mi[ck]rose\w+": 1e-6,
    r"ms(ec\w*)?|millise\w+": 1e-3,
    r"mins?|minut\w+": 60,
    r"h|hrs?|hours?|std|stunden?|heures?|horas?": 3600,
    r"d|days?": 86_400,
}
_SIMULTANEOUS = 0.1  # of a step. One converter reads its channels a moment apart
_UNIT_RATIOS = (1, 60, 1e3, 3600, 86400, 1e6)  # between the units that time is written in
_SAME_RATE = 0.02  # what rounding leaves between the lengths of one test by two clocks
RAGGED_END = 0.01  # of an array's length: what a logger may lose of one channel as it stops
MOST_UNPAIRED = 0.1  # of the load's readings, that may lie outside the gauge's time unremarked
_LEAST_COVERED = 0.1  # of the gauge's time. Loads that span less may be timed in another unit
# A gap in a gauge's log: so many of its usual steps, while the load moves this share of its range.
_GAP_IN_STEPS, _MOVE_IN_GAP = 10, 0.1
_EXPORT_AGAIN = "Export both channels against one time column."


class Paired(NamedTuple):
    """A gauge's value at each row of the load. Those interpolated stand in no cell of the file.

    `problems` are about the overlap of the two clocks, and `gaps` about the gauge's own log.
    """

    values: Floats
    is_interpolated: bool = False
    problems: tuple[Problem, ...] = ()
    gaps: tuple[Problem, ...] = ()


def time_columns(headings: Sequence[Heading], first: Row, with_times_of_day: bool) -> list[Heading]:
    """The columns of time that are worth reading, as a table's `first` row shows them.

    Times of day are slow to read, so a single such column is read only on request.
    """
    times = [heading for heading in headings if heading.is_time]
    counted = [time for time in times if time.column in first.shape.numeric]
    of_day = [time for time in times if seconds_of(at(first.cells, time.column)) is not None]
    if len(of_day) > 1 >= len(counted) or (with_times_of_day and not counted):
        return of_day
    return counted


def times_of(table: FoundTable, columns: range, load: Heading) -> Floats | None:
    """The time of each of a load's rows in seconds, or None if it has no clock."""
    if table.joined:
        return table.channels[load.column].times
    if times := _clocks_among(table, columns):
        seconds = seconds_in(table, _clock_of(table, times, load, "load", _first_channel(table)))
        if is_live(seconds):
            return seconds
    clock = table.sheet.clocks.get(load.column)
    return _times(clock, table.channels[load.column].values) if clock else None


def _first_channel(table: FoundTable) -> int:
    return next((heading.column for heading in table.read if not heading.is_time), 0)


def _clocks_among(table: FoundTable, columns: range) -> list[Heading]:
    return [heading for heading in table.read if heading.is_time and heading.column in columns]


def _clock_of(
    table: FoundTable, times: Sequence[Heading], channel: Heading, role: str, first_channel: int
) -> Heading:
    """The time that names a channel's role, else the nearest of those with as many readings.

    All times stand before their channels, or all after.
    """
    if len(times) == 1:
        return times[0]
    side = 1 if times[0].column < first_channel else -1
    named = [time for time in times if _role_named(time) == role]
    width, count = len(table.headings), _count(table, channel)
    as_long = [time for time in times if abs(_count(table, time) - count) <= RAGGED_END * count]
    choice = named or as_long or times
    return min(choice, key=lambda time: (side * (channel.column - time.column)) % width)


def _role_named(time: Heading) -> str | None:
    """The role of the channel in a name such as "Time of LVDT"."""
    return Vocabulary().role(without(time.name, "time"))


def pair(table: FoundTable, columns: range, load: Heading, gauge: Heading) -> Paired:
    """The gauge's readings at the times of the load's, so that no peak of the load is lost.

    Their clocks are looked for among `columns`. Raises Refusal if they cannot be paired.
    """
    ours, theirs = table.channels[load.column], table.channels[gauge.column]
    if ours is theirs or (table.joined and ours.times is theirs.times):
        return Paired(theirs.values)
    if ours.times is not None and theirs.times is not None:
        return _at_times((ours.times, theirs.times), ours.values, theirs.values, load, gauge)
    times = _from_columns(table, columns, load, gauge) or _from_format(table, load, gauge)
    if times is None:
        return Paired(theirs.values)
    return _at_times(times, ours.values, theirs.values, load, gauge)


def seconds_per(unit: str) -> float | None:
    """The seconds in a unit of time, or None for any other text."""
    return next((own for name, own in _SECONDS.items() if re.fullmatch(name, unit.lower())), None)


def seconds_in(table: FoundTable, time: Heading) -> Floats:
    """A column of time, in seconds. Its unit may be the last word of its name."""
    factor = seconds_per(re.findall(r"[^\W_]+", f"time {time.name} {time.unit_text}")[-1]) or 1
    values = table.channels[time.column].values
    return values if factor == 1 else values * factor


def _at_times(
    times: tuple[Floats, Floats], loads: Floats, values: Floats, load: Heading, gauge: Heading
) -> Paired:
    """A gauge's `values` at each of the `loads`, given the `times` of the load and of the gauge.

    Raises Refusal if the clocks cannot be matched.
    """
    has_load, has_value = (
        np.isfinite(t) & np.isfinite(v) for t, v in zip(times, (loads, values), strict=True)
    )
    wanted, known = _spread(times[0][has_load]), _spread(times[1][has_value])
    names = f'"{load.title}" and "{gauge.title}"'
    if len(known) < 2 or (np.diff(known) < 0).any():
        raise Refusal(f"{names} have clocks of their own, and one does not run on.", _EXPORT_AGAIN)
    at_load = np.full(len(loads), np.nan)
    at_load[has_load] = np.interp(wanted, known, values[has_value], left=np.nan, right=np.nan)
    unpaired = 1 - np.isfinite(at_load).sum() / max(len(wanted), 1)
    if unpaired == 1:
        raise Refusal(f"{names} have clocks of their own, with no time in common.", _EXPORT_AGAIN)
    paired = Paired(at_load, True, gaps=tuple(_gaps(known, wanted, loads[has_load], gauge)))
    if np.ptp(wanted) < _LEAST_COVERED * np.ptp(known):
        cause = f"{names} were paired by time, and the loads span only a little of the gauge's."
        return paired._replace(problems=(warning(cause, "Check the units of both clocks."),))
    if unpaired <= MOST_UNPAIRED:
        return paired
    cause = (
        f"{names} were paired by time, and {percent(unpaired)} of the loads have no deformation."
    )
    return paired._replace(problems=(warning(cause, "Check that both clocks start together."),))


def _spread(times: Floats) -> Floats:
    """Where a clock ticks less often than the logger reads, the readings share each tick evenly."""
    ticks = np.flatnonzero(np.diff(times)) + 1
    if len(ticks) < 2 or 3 * len(ticks) > 2 * len(times):
        return times
    # The readings before the first tick and after the last one go on at the mean rate.
    step = (times[ticks[-1]] - times[ticks[0]]) / (ticks[-1] - ticks[0])
    rows = np.arange(len(times))
    beyond = rows - np.clip(rows, ticks[0], ticks[-1])
    spread: Floats = np.interp(rows, ticks, times[ticks]) + step * beyond
    return spread


def _gaps(known: Floats, wanted: Floats, loads: Floats, gauge: Heading) -> Iterator[Problem]:
    """A warning if the load moves far between two of a gauge's times that are unusually distant."""
    steps = np.diff(known)
    longest = int(steps.argmax())
    start, end = known[longest : longest + 2]
    within = loads[(wanted > start) & (wanted < end)]
    is_long = end - start > _GAP_IN_STEPS * np.median(steps)
    if is_long and len(within) and np.ptp(within) > _MOVE_IN_GAP * np.ptp(loads):
        yield warning(
            f'"{gauge.title}" has no readings from {brief(start, 7)} to {brief(end, 7)} s, while '
            "the load changes. It was interpolated there.",
            "Check its log. To leave those loads out, name their rows under omit in the register.",
        )


def _from_columns(
    table: FoundTable, columns: range, load: Heading, gauge: Heading
) -> tuple[Floats, Floats] | None:
    """The times of both channels, if each has a time column of its own and the two differ."""
    times = _clocks_among(table, columns)
    if len(times) < 2:
        return _of_turns(table, times[0], load, gauge) if times else None
    first_channel = min(load.column, gauge.column)
    ours = _clock_of(table, times, load, "load", first_channel)
    theirs = _clock_of(table, times, gauge, "deformation", first_channel)
    if ours is theirs:
        if not _are_two_clocks(table, times):
            return _of_turns(table, ours, load, gauge)
        ours, theirs = times if load.column < gauge.column else times[::-1]
    first, second = seconds_in(table, ours), seconds_in(table, theirs)
    # "Total time" and "Step time" that fill the same rows are two names of one instant.
    fill_same_rows = np.array_equal(np.isfinite(first), np.isfinite(second))
    are_named_apart = _time_words(ours, load) != _time_words(theirs, gauge)
    is_one_instant = _coincide(first, second) or (are_named_apart and _keep_step(first, second))
    return None if fill_same_rows and is_one_instant else (first, second)


def _are_two_clocks(table: FoundTable, times: Sequence[Heading]) -> bool:
    """Whether they are such as "Time 1" and "Time 2", and run at different rates."""
    names = {re.sub(r"[\d\s]", "", fold(time.name)) for time in times}
    is_pair = len(times) == 2 and len(names) == 1
    return is_pair and not _keep_step(*(seconds_in(table, time) for time in times))


def _count(table: FoundTable, heading: Heading) -> int:
    return int(np.count_nonzero(np.isfinite(table.channels[heading.column].values)))


def _of_turns(
    table: FoundTable, time: Heading, load: Heading, gauge: Heading
) -> tuple[Floats, Floats] | None:
    """The one time column for both, if a logger wrote most of their readings in separate rows."""
    has_load, has_value = (np.isfinite(table.channels[h.column].values) for h in (load, gauge))
    if 2 * np.sum(has_load & has_value) >= min(has_load.sum(), has_value.sum()):
        return None
    return table.channels[time.column].values, table.channels[time.column].values


def _keep_step(first: Floats, second: Floats) -> bool:
    """Whether two times advance alike, perhaps in different units, or one is no running clock."""
    ours, theirs = np.diff(first), np.diff(second)
    if (ours < 0).any() or (theirs < 0).any():  # a step's time starts again with each step
        return True
    low, high = sorted([np.nansum(ours), np.nansum(theirs)])
    return not low or bool(np.isclose(high / low, _UNIT_RATIOS, rtol=_SAME_RATE).any())


def _time_words(time: Heading, channel: Heading) -> list[str]:
    """A time column's name, without its number or its channel's name."""
    own = fold(channel.name)
    words = [] if _role_named(time) in DIMENSIONS else fold(time.name).split()
    return [word for word in words if not word.isdigit() and word not in own]


def _coincide(first: Floats, second: Floats) -> bool:
    both = np.isfinite(first) & np.isfinite(second)
    if not both.any():
        return False
    step = np.ptp(first[both]) / both.sum()
    return bool(np.abs(first - second)[both].max() <= _SIMULTANEOUS * step)


def _from_format(table: FoundTable, load: Heading, gauge: Heading) -> tuple[Floats, Floats] | None:
    """The times of both channels, if the file gives them different clocks."""
    ours, theirs = (table.sheet.clocks.get(heading.column) for heading in (load, gauge))
    if ours is None or theirs is None:
        _check_lengths(table, load, gauge)
        return None
    delay = theirs.date - ours.date if ours.date and theirs.date else 0.0
    first = _times(ours, table.channels[load.column].values)
    second = _times(theirs, table.channels[gauge.column].values) + delay
    lag = abs(theirs.start + delay - ours.start) + abs(theirs.step - ours.step) * len(first)
    return None if lag <= _SIMULTANEOUS * ours.step else (first, second)


def _times(clock: Clock, values: Floats) -> Floats:
    steps = np.cumsum(np.isfinite(values)) - 1 if clock.skips_gaps else np.arange(len(values))
    times: Floats = clock.start + clock.step * steps
    return times


def _check_lengths(table: FoundTable, load: Heading, gauge: Heading) -> None:
    ours, theirs = (table.sheet.lengths.get(heading.column, 0) for heading in (load, gauge))
    if abs(ours - theirs) > max(1, RAGGED_END * ours):
        raise Refusal(
            f'"{load.title}" has {ours:,} values and "{gauge.title}" has {theirs:,}, and no clocks '
            "tell which belong together.",
            "Export them with equal lengths, or each with its time.",
        )
