"""Readings that contradict their neighbours: typing errors in a table, and spikes in a log.

A sound reading lies between its neighbours, or carries on the step that leads up to it. So a
knee, a slip, a peak and a fracture contradict nothing. Nor do readings at which both channels
turn back together, as at the tip of a cycle: one bad channel cannot do that.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pipeline.core.arrays import Floats, Mask
from pipeline.core.notation import counted, listed
from pipeline.measure import tolerances as tol
from pipeline.measure.flags import Flag
from pipeline.measure.noise import usual_range
from pipeline.measure.record import Record


@dataclass(frozen=True)
class _Channel:
    """Deformation or load. Its range is its `span`, and `still` is a change that means nothing."""

    name: str
    values: Floats
    span: float
    still: float

    @property
    def least(self) -> float:
        """The least miss that makes a reading wrong."""
        return max(tol.WRONG * self.span, self.still)

    def times(self, sign: int) -> "_Channel":
        return replace(self, values=sign * self.values)


@dataclass(frozen=True)
class _Suspect:
    """The readings from `first` to before `stop`, which `miss` their neighbours in a channel."""

    channel: _Channel
    miss: float
    first: int
    stop: int

    @property
    def off_line(self) -> float:
        """How far they lie from the middle of their neighbours, in the channel's least misses."""
        values = self.channel.values
        if not self.first or self.stop == len(values):
            return self.miss / 2 / self.channel.least
        middle = (values[self.first - 1] + values[self.stop]) / 2
        return float(np.abs(values[self.first : self.stop] - middle).sum()) / self.channel.least


def without_wrong_readings(record: Record) -> Record:
    """The record without its wrong readings, and a flag that names those which would matter.

    The deformation must grow with the load.
    """
    d, load = record.kept()
    if len(d) < tol.FEWEST_TO_JUDGE:
        return record
    travel, strength = usual_range(d), usual_range(load)
    gauge = _Channel("deformation", d, travel, max(record.noise.deformation, tol.FINEST * travel))
    # In a short table, a wrong reading itself passes for noise.
    still = float(np.clip(record.noise.load, tol.UNLOADED * strength, tol.SEATING * strength))
    cell = _Channel("load", load, strength, still)
    wrong = _standing_out(_suspects(gauge, cell), d, load)
    is_wrong = _mask(wrong, len(d))
    if not wrong or is_wrong.sum() > max(tol.MOST_WRONG * len(d), 1):
        return record
    is_short = len(d) * tol.WEIGHTY < 1
    if named := [suspect for suspect in wrong if is_short or _is_extreme(suspect, is_wrong)]:
        record = record.flagging(_flag(record, named))
    return record.dropping(is_wrong, "at odds with the neighbouring ones")


def _suspects(gauge: _Channel, cell: _Channel) -> list[_Suspect]:
    """The readings that miss their neighbours, in order.

    One wrong reading also puts those beside it in doubt, so only the worst of them stays.
    """
    if all(np.abs(np.diff(channel.values)).max() < channel.least / 2 for channel in (gauge, cell)):
        return []
    found = [*_wrong_first(gauge), *_wrong_first(cell), *_wrong_last(gauge, cell)]
    longest = int(np.clip(tol.FINE_STEP * len(cell.values), 1, tol.LONGEST_SPIKE))
    both_signs = [(gauge.times(sign), cell.times(sign)) for sign in (1, -1)]
    for count in range(1, longest + 1):
        for signed_gauge, signed_cell in both_signs:
            found += _high_runs(signed_gauge, signed_cell, count)
            found += _high_runs(signed_cell, signed_gauge, count)
    chosen, is_taken = [], np.zeros(len(cell.values), dtype=bool)
    for suspect in sorted(found, key=lambda suspect: -suspect.off_line):
        if not is_taken[max(suspect.first - 1, 0) : suspect.stop + 1].any():
            chosen.append(suspect)
            is_taken[suspect.first : suspect.stop] = True
    return sorted(chosen, key=lambda suspect: suspect.first)


def _high_runs(channel: _Channel, other: _Channel, count: int) -> Iterator[_Suspect]:
    """The runs of `count` inner readings that jump above both their neighbours in one channel."""
    values, heights = channel.values, _heights(channel.values, count)
    for first in (np.flatnonzero(heights > channel.least / 2) + 1).tolist():
        stop, height = first + count, float(heights[first - 1])
        run = values[first:stop]
        is_error_code = height > tol.STANDS_OUT * channel.span
        expected = max(_carried_on(channel, other, *side) for side in ((first - 1, -1), (stop, 1)))
        expected += tol.SEATING * max(values[first - 1] - values[stop], 0)  # a sharp last peak
        is_jump = run.min() > expected + channel.least / 2 and np.ptp(run) < height
        is_dropout = not (run.any() or other.values[first:stop].any())
        has_moved = _turns_back(other, first, stop) and not is_dropout
        # If only the last deformation contradicts it, either of the two may be the wrong one.
        if channel.name == "deformation" and stop == len(values) - 1:
            is_jump = is_jump and height > tol.SEATING * channel.span
        suspect = _Suspect(channel, height, first, stop)
        if is_error_code or (is_jump and suspect.off_line > 1 and not has_moved):
            yield suspect


def _heights(values: Floats, count: int = 1) -> Floats:
    """How far the lowest of each run of inner readings stands above both its neighbours."""
    runs = len(values) - count - 1
    lowest = np.minimum.reduce([values[first : first + runs] for first in range(1, count + 1)])
    heights: Floats = lowest - np.maximum(values[: -count - 1], values[count + 1 :])
    return heights


def _carried_on(channel: _Channel, other: _Channel, beside: int, away: int) -> float:
    """The highest value that the step up to a neighbour leads one to expect next to it."""
    values, across = channel.values, other.values
    beyond = min(max(beside + away, 0), len(values) - 1)
    rise, travel = max(values[beside] - values[beyond], 0), abs(across[beside] - across[beyond])
    if channel.name == "load" and travel > other.still:  # a longer step may gain more
        rise *= abs(across[beside - away] - across[beside]) / travel
    return float(values[beside] + tol.IN_LINE * rise)


def _turns_back(channel: _Channel, first: int, stop: int) -> bool:
    """Whether a channel tops out at about these readings. It may lag a little behind the other."""
    values, reach = channel.values, stop - first + 1
    top = first - 1 + int(values[first - 1 : stop + 1].argmax())
    before, after = values[max(top - reach, 0) : top + 1], values[top : top + reach + 1]
    return bool(values[top] - max(before.min(), after.min()) > channel.still)


def _wrong_first(channel: _Channel) -> Iterator[_Suspect]:
    """The first reading, if it lies far beyond the ones that follow, or far from all the rest."""
    values = channel.values
    ahead = np.sign(values[3] - values[1]) * (values[0] - values[3])
    is_error_code = abs(values[1] - values[0]) > tol.STANDS_OUT * np.ptp(values[1:])
    is_ahead = ahead > channel.least + np.ptp(values[1:4])
    if abs(values[0]) > abs(values[1]) and (is_ahead or is_error_code):
        yield _Suspect(channel, float(abs(values[0] - values[1])), 0, 1)


def _wrong_last(gauge: _Channel, cell: _Channel) -> Iterator[_Suspect]:
    """The last reading, if it contradicts the trend before it.

    A last load that is too low is never wrong: the specimen may have failed there.
    """
    sign, count = 1 if cell.values[-3:-1].sum() >= 0 else -1, len(cell.values)
    d, load = sign * gauge.values, sign * cell.values
    step, gain = d[-1] - d[-2], load[-1] - load[-2]
    earlier = [-3, -4, -max(count // 3, 4)]
    travel = d[-2] - d[earlier]
    slopes = (load[-2] - load[earlier]) / np.where(travel > 0, travel, np.inf)
    excess = gain - tol.IN_LINE * max(slopes.max(), 0) * max(step, 0)
    is_long = step > tol.STANDS_OUT * np.abs(np.diff(d[:-1])).max()
    is_short_of_load = gain + cell.least / 2 < tol.HALF * slopes[-1] * step
    has_failed = gain < -cell.least or load[-1] < tol.SEATING * np.abs(load).max()
    if travel.min() < -gauge.still:  # it was being unloaded
        return
    if not has_failed and (step < -tol.SEATING * gauge.span or (is_long and is_short_of_load)):
        yield _Suspect(gauge, abs(step), count - 1, count)
    elif excess > cell.least and load[-1] > load[:-1].max():
        yield _Suspect(cell, excess, count - 1, count)


def _standing_out(suspects: list[_Suspect], d: Floats, load: Floats) -> list[_Suspect]:
    """The suspects that lie twice as far out as the other readings zigzag.

    Threads that strip, or a gauge that wavers, make a sound curve jagged all along.
    """
    is_trusted = ~_mask(suspects, len(d))
    if not suspects or is_trusted.sum() < tol.FEWEST_TO_JUDGE - 1:
        return []
    zigzag = {"load": _zigzag(load[is_trusted]), "deformation": _zigzag(d[is_trusted])}
    return [s for s in suspects if s.miss > tol.STANDS_OUT * zigzag[s.channel.name]]


def _zigzag(values: Floats) -> float:
    """The most that a channel both dips and rises within a few readings. One peak is no zigzag."""
    depths = []
    for side in (values, -values):
        highest = sliding_window_view(np.pad(side, tol.SOON, mode="edge"), tol.SOON + 1).max(axis=1)
        depths.append((np.minimum(highest[: -tol.SOON], highest[tol.SOON :]) - side).max())
    return float(min(depths))


def _is_extreme(suspect: _Suspect, is_wrong: Mask) -> bool:
    """Whether it would have been the peak or the end of the curve, in either sign."""
    values = suspect.channel.values
    own, sound = values[suspect.first : suspect.stop], values[~is_wrong]
    return bool(max(own.max() - sound.max(), sound.min() - own.min()) > suspect.channel.still)


def _mask(suspects: list[_Suspect], count: int) -> Mask:
    found = np.zeros(count, dtype=bool)
    for suspect in suspects:
        found[suspect.first : suspect.stop] = True
    return found


def _flag(record: Record, wrong: list[_Suspect]) -> Flag:
    cells, name = record.readings.cells, wrong[0].channel.name
    cell_in = {"load": cells.load_cell, "deformation": cells.deformation_cell}
    places = listed([cell_in[s.channel.name](record.row_of(s.first)) for s in wrong])
    text = f"One {name} contradicts the readings beside it, and was left out"
    if len(wrong) > 1:
        text = f"{counted(len(wrong), 'reading')} contradict those beside them, and were left out"
    remedy = (
        "Correct the cell, or name its row under omit in the register. If the reading is right, "
        "set spikes to no there."
    )
    return Flag("wrong_reading", f"{text}: {places}.", remedy)
