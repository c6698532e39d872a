"""How well two files of one test fit together: how much overlaps, and whether one lags."""

from typing import NamedTuple

import numpy as np

from pipeline.channels.clocks import MOST_UNPAIRED
from pipeline.core.arrays import Floats, jitter
from pipeline.core.notation import brief, percent
from pipeline.core.problems import Problem, warning
from pipeline.ingest.options import SecondFile
from pipeline.ingest.readings.open_column import Channel

_AT_REST, _MOVING = 2.0, 6.0  # standard deviations from a channel's first reading
_LEAST_MOVE = 0.002  # of its range, for a channel with no noise
_LEAST_STEPS = 2.0  # of the slower clock: a smaller lag cannot be seen
_SAME_LAG = 0.25  # of the lag at the start, within which that at the end confirms it
_PLAIN_LAG = 0.03  # of the test's duration. Slack in the rig may explain a smaller one


class Overlap(NamedTuple):
    """Sentences for the sheet, and a warning if the clocks seem to disagree."""

    remarks: tuple[str, ...]
    problems: tuple[Problem, ...] = ()


def overlap(ours: Channel, theirs: Channel, is_load_ours: bool, second: SecondFile) -> Overlap:
    """How a channel of the test's own file overlaps in time with one of its `second` file."""
    if ours.times is None or theirs.times is None or ours.times is theirs.times:
        return Overlap((f"It was paired row by row with {second.name}.",))
    first, other = _timed(ours.times, ours.values), _timed(theirs.times, theirs.values)
    (loads, _), (gauge, _) = (first, other) if is_load_ours else (other, first)
    share = float(np.mean((loads >= gauge[0]) & (loads <= gauge[-1])))
    moved = f", with {second.offset:g} s added to its clock" if second.offset else ""
    overlaps = f"the files overlap for {percent(share)} of the loads"
    remark = f"It was paired by time with {second.name}{moved}, and {overlaps}."
    if lag := _lag(first, other, is_stated=second.offset is not None):
        way = "later" if lag > 0 else "earlier"
        cause = f"{second.name} starts to move {brief(abs(lag), 3)} s {way} than this file, and"
        offset = round((second.offset or 0) - lag, 3)
        remedy = f"If its clock is out, set time_offset to {offset:.10g} s in the register."
        remedy += " If the rig had slack, set it to 0." if second.offset is None else ""
        return Overlap((remark,), (warning(f"{cause} {overlaps}.", remedy),))
    if 1 - share > MOST_UNPAIRED:
        cause = f"It was paired by time with {second.name}, but {overlaps} only."
        remedy = "Check that both files are whole, and time_offset in the register."
        return Overlap((remark,), (warning(cause, remedy),))
    return Overlap((remark,))


def _timed(times: Floats, values: Floats) -> tuple[Floats, Floats]:
    is_known = np.isfinite(times) & np.isfinite(values)
    return times[is_known], values[is_known]


def _lag(ours: tuple[Floats, Floats], theirs: tuple[Floats, Floats], is_stated: bool) -> float:
    """By how many seconds their channel plainly lags ours, or 0.

    A lag is plain if the ends of the movements show it as well as their starts. Unless the lab
    has stated an offset, a large one is plain from the starts alone.
    """
    start = _onset(*theirs) - _onset(*ours)
    end = _onset(theirs[0][::-1], theirs[1][::-1]) - _onset(ours[0][::-1], ours[1][::-1])
    least = _LEAST_STEPS * max(np.ptp(times) / len(times) for times, _ in (ours, theirs))
    is_confirmed = abs(end - start) <= _SAME_LAG * abs(start)
    is_large = abs(start) > _PLAIN_LAG * np.ptp(ours[0]) and not is_stated
    return start if abs(start) > least and (is_confirmed or is_large) else 0.0


def _onset(times: Floats, values: Floats) -> float:
    """The time of a channel's last reading at rest, before it first moves."""
    noise, moved = jitter(values), np.abs(values - values[0])
    moving = int(np.argmax(moved > max(_MOVING * noise, _LEAST_MOVE * np.ptp(values))))
    return float(times[np.flatnonzero(moved[: moving + 1] <= _AT_REST * noise)[-1]])
