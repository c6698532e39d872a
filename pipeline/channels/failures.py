"""A gauge that sticks, runs out of travel or is taken off while the test goes on.

A gauge has failed where it stops abruptly and stands still although the load, the crosshead or
a gauge that it is averaged with shows that the specimen still deforms. docs/rigs.md has the rule.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pipeline.core.arrays import Floats, Indices, Mask, jitter
from pipeline.core.limits import MIN_READINGS

# Shares of the peak load.
UNDER_LOAD = 0.2  # below it the specimen is slack or broken, and a gauge may do anything
_GAIN = 0.05  # a specimen cannot carry this much more without deforming
_FALL = 0.2  # more than a specimen relaxes by in a pause
_CYCLED = 0.5  # a load that returns by this much is being cycled
_STEADY = 0.1  # a greater change at a jump of the gauge is the specimen giving way

_NOISE_BAND = 5.0  # standard deviations, within which a still gauge wavers
_NOISE_SAMPLE = 2000  # readings
_STILL = 0.002  # of its travel: what a gauge on the bench may drift
_ABRUPT = 3.0  # times that band, which it must have crossed just before. A support settles slowly
_JUMP_IN_STEPS, _LEAST_JUMP = 10.0, 0.05  # a jump, in usual steps and as a share of the travel
_MOVES_ON = 0.1  # of its range: another channel that moves so far shows that the specimen deforms
_LONG_STAND, _LONG_SHARE = 10, 0.05  # in readings, and as a share of all readings


class Failure(NamedTuple):
    """The position of a gauge's last sound reading, and what it did then, for a sentence."""

    last_sound: int
    event: str


def find_failure(gauge: Floats, load: Floats, others: Sequence[Floats] = ()) -> Failure | None:
    """Where a gauge first failed, if it did. `others` are channels that move as it should."""
    is_known = np.isfinite(gauge) & np.isfinite(load)
    if not is_known.all():
        known = np.flatnonzero(is_known)
        found = find_failure(gauge[known], load[known], [other[known] for other in others])
        return found and Failure(int(known[found.last_sound]), found.event)
    if len(gauge) < 2 * MIN_READINGS or not np.ptp(gauge) or not np.ptp(load):
        return None
    record = _Record(gauge, load, others)
    return min([*record.passing_stops(), *record.final_stop()], default=None)


def _moves_on(stretch: Floats, channel: Floats) -> bool:
    """Whether a stretch of a channel ends far from where it began, and by more than its noise."""
    stretch = stretch[np.isfinite(stretch)]
    if len(stretch) < MIN_READINGS:
        return False
    least = _MOVES_ON * (np.nanmax(channel) - np.nanmin(channel))
    return bool(abs(stretch[-1] - stretch[0]) > least + _NOISE_BAND * jitter(stretch))


class _Record:
    """A gauge's readings, and the loads as shares of the peak."""

    def __init__(self, gauge: Floats, load: Floats, others: Sequence[Floats]) -> None:
        self.others = others
        self.gauge, self.load = gauge, load / max(load.max(), -load.min())
        self.steps = np.abs(np.diff(gauge))
        moves = self.steps[self.steps > 0]
        self.ends = gauge.min(), gauge.max()
        self.travel, self.resolution = self.ends[1] - self.ends[0], moves.min()
        self.usual_stand = len(self.steps) / len(moves)  # over 1 for a coarse or a slow gauge

    def passing_stops(self) -> Iterator[Failure]:
        """Where the gauge repeats one value for a while: at its limit, or until it comes free."""
        edges = np.flatnonzero(np.diff(self.steps == 0, prepend=False, append=False))
        starts, ends = edges[::2], edges[1::2] + 1
        is_passing = (ends - starts >= MIN_READINGS * self.usual_stand) & (ends < len(self.gauge))
        if not is_passing.any():
            return
        starts, ends = starts[is_passing], ends[is_passing]
        is_freed = (self.steps[ends - 1] > self._jump(len(self.gauge))) & self._is_steady(ends - 1)
        is_at_limit = np.isin(self.gauge[starts], self.ends)
        for i in np.flatnonzero(is_freed | is_at_limit):
            start, end = int(starts[i]), int(ends[i])
            if self._deforms(start, end) and self._is_abrupt(start, end, self.resolution):
                yield Failure(start - 1, "runs out of travel" if is_at_limit[i] else "sticks")

    def final_stop(self) -> Iterator[Failure]:
        """Where the gauge comes to rest for good, within its noise, while there is load."""
        gauge, count = self.gauge, len(self.gauge)
        last = gauge[-max(_LONG_STAND, count // 50) :]
        is_exact = not np.ptp(gauge[-MIN_READINGS:]) and not jitter(last[len(last) // 2 :])
        noise = max(jitter(last), jitter(gauge[-min(count // 3, _NOISE_SAMPLE) :]))
        waver = max(_NOISE_BAND * noise, _STILL * self.travel, 1.5 * self.resolution)
        for band in (0.0, waver) if is_exact else (waver,):
            level = gauge[-1] if band == 0 else np.median(last)
            start = count - int(np.argmax(np.abs(gauge[::-1] - level) > band))
            if self._is_still(start, band) and (failure := self._judge(start, band)):
                yield failure
                return

    def _is_still(self, start: int, band: float) -> bool:
        """Whether the readings from `start` on are enough, and do not creep across the band."""
        stand = self.gauge[start:]
        loaded = np.count_nonzero(np.abs(self.load[start:]) >= UNDER_LOAD)
        if loaded < (_LONG_STAND if band else MIN_READINGS):
            return False
        first, _, _, last = map(np.median, np.array_split(stand, 4))
        is_abrupt = self._is_abrupt(start, len(self.gauge), max(band, self.resolution))
        return bool(abs(first - last) <= band / 2 and is_abrupt)

    def _judge(self, start: int, band: float) -> Failure | None:
        """The failure of a gauge that is still from `start` on, unless the specimen is too."""
        sound, size = self._last_sound(start), np.abs(self.load[start:])
        reached, left = np.abs(self.gauge[[sound, start]] - self.gauge[0])
        has_jumped = reached - left > max(self._jump(start), _ABRUPT * band)  # a slip goes forward
        loaded = size[size >= UNDER_LOAD]
        is_long = len(loaded) >= max(_LONG_STAND, _LONG_SHARE * len(self.gauge))
        if (
            self._deforms(start, len(self.gauge))
            or (has_jumped and is_long)
            or (size - np.minimum.accumulate(size)).max() >= _CYCLED
            or (not band and is_long and size[0] - loaded.min() >= _FALL)
        ):
            return Failure(sound, "is taken off" if has_jumped else "sticks or runs out of travel")
        return None

    def _last_sound(self, start: int) -> int:
        """The reading before a stand, or before the jumps and the way back that led up to it."""
        first = max(start - max(MIN_READINGS, start // 4), 0)
        before = np.arange(first, start)
        is_held = np.abs(self.load[before] - self.load[start]) < _FALL
        jumps = before[(self.steps[before] > self._jump(start)) & self._is_steady(before) & is_held]
        last = int(jumps[0]) if len(jumps) else start - 1
        # Since the load last fell, a sound gauge has gone on in the direction of the load.
        size = np.abs(self.load[first : last + 1])
        relieved = np.flatnonzero(size - np.minimum.accumulate(size[::-1])[::-1] >= _STEADY)
        first += int(relieved.max(initial=-1)) + 1
        way = np.sign(
            self.load[last] * (self.load[: first + 1] @ (self.gauge[: first + 1] - self.gauge[0]))
        )
        return last - int(np.argmax(way * self.gauge[first : last + 1][::-1]))

    def _jump(self, end: int) -> float:
        """The least step that is a jump, among the readings up to `end`."""
        steps = self.steps[:end]
        usual = np.median(steps[steps > 0])
        return float(max(_JUMP_IN_STEPS * usual, _LEAST_JUMP * np.ptp(self.gauge[:end])))

    def _deforms(self, start: int, end: int) -> bool:
        """Whether the specimen must have deformed between these readings."""
        is_loaded = np.abs(self.load[start:end]) >= UNDER_LOAD
        return self._gains(start, end) or any(
            _moves_on(other[start:end][is_loaded], other) for other in self.others
        )

    def _gains(self, start: int, end: int) -> bool:
        """Whether the load grows beyond what it was at the start, by more than its noise."""
        load = self.load[start:end] * np.sign(self.load[start])
        least = _GAIN + _NOISE_BAND * jitter(load)
        return bool(load.max() >= max(load[0] + least, UNDER_LOAD))

    def _is_abrupt(self, start: int, end: int, band: float) -> bool:
        """Whether the gauge moved by several times `band` just before it stopped at `start`."""
        lead = max(MIN_READINGS, min(end - start, start // 10))
        return start >= lead and bool(np.ptp(self.gauge[start - lead : start + 1]) > _ABRUPT * band)

    def _is_steady(self, steps: Indices) -> Mask:
        """Whether the load holds over each of these steps."""
        change: Floats = np.abs(self.load[steps + 1] - self.load[steps])
        return change < _STEADY
