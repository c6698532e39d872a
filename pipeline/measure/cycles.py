"""The cycles of a cyclic test: tips, dissipated energy, damping, stiffness and loss of strength."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from pipeline.core.arrays import Floats, Indices
from pipeline.core.notation import listed
from pipeline.measure import tolerances as tol
from pipeline.measure.backbone import repeat_tolerance
from pipeline.measure.envelope import Envelope, spaced_along_path
from pipeline.measure.flags import Flag
from pipeline.measure.turning import Path

_DRAWN, _DRAWN_IN_EXCURSION, _MOST_DRAWN = 2000, 20, 20_000  # readings that draw the loops


@dataclass(frozen=True)
class Tip:
    """Where a cycle turns back, with the test's own signs.

    `strength_loss` is the share of load lost since the first cycle at this amplitude. It is None
    if the tip does not repeat the amplitude before it.
    """

    deformation: float
    load: float
    strength_loss: float | None = None


@dataclass(frozen=True)
class Cycle:
    """One loop. `energy` is the work done on it.

    The last may lack a tip, or not be closed. One that `has_gap` lacks the readings of unloading.
    `rows` are the first and the last of its rows in the file.
    """

    positive: Tip | None
    negative: Tip | None
    energy: float
    is_closed: bool = True
    has_gap: bool = False
    rows: tuple[int, int] = (0, 0)

    @property
    def load_range(self) -> float:
        """The positive tip's load less the negative's. A tip that is lacking counts as no load."""
        high, low = (tip.load if tip else 0.0 for tip in (self.positive, self.negative))
        return high - low

    @property
    def stiffness(self) -> float | None:
        """The slope of the line from tip to tip, or None without two tips apart."""
        high, low = self.positive, self.negative
        if not (high and low) or high.deformation <= low.deformation:
            return None
        return (high.load - low.load) / (high.deformation - low.deformation)

    @property
    def damping(self) -> float | None:
        """The equivalent viscous damping ratio, E / (2π Σ F d / 2) over the two tips.

        This is Jacobsen's ratio of dissipated to elastic energy: 2/π for a rigid-plastic loop.
        It is None for a loop that is not closed, or has a gap.
        """
        if self.has_gap or not (self.positive and self.negative and self.is_closed):
            return None
        elastic = sum(tip.load * tip.deformation / 2 for tip in (self.positive, self.negative))
        return self.energy / (2 * math.pi * elastic) if elastic > 0 else None


@dataclass(frozen=True)
class Cyclic:
    """A cyclic test's readings, from the shared origin, and its cycles.

    `tips` and `drawn` are indices of readings: where it turns, and enough to draw the loops.
    `envelopes` has that of each tested direction, "positive" or "negative", in positive values.
    """

    deformation: Floats
    load: Floats
    tips: Indices
    drawn: Indices
    cycles: tuple[Cycle, ...]
    envelopes: Mapping[str, Envelope]

    @property
    def dissipated_energy(self) -> float:
        """The work done in all the cycles."""
        return sum(cycle.energy for cycle in self.cycles)

    @property
    def flags(self) -> tuple[Flag, ...]:
        """What casts doubt on the energies of the cycles."""
        return (*self._out_of_step(), *self._gaps())

    def _gaps(self) -> tuple[Flag, ...]:
        """A remark on the cycles that lack readings."""
        numbers = [str(number) for number, cycle in enumerate(self.cycles, 1) if cycle.has_gap]
        if not numbers:
            return ()
        text = (
            f"The log skips an unloading in cycle {listed(numbers)}. A straight line stands for "
            "it, which understates the energy there."
        )
        return (Flag("skipped_unloading", text),)

    def _unloaded_early(self) -> int:
        """How many strong excursions before the peak have lost their load by their tips."""
        peak, count = int(np.abs(self.load).argmax()), 0
        for start, tip in pairwise([0, *self.tips[self.tips < peak].tolist()]):
            load = (
                np.sign(self.deformation[tip] - self.deformation[start])
                * self.load[start : tip + 1]
            )
            count += bool(tol.HALF * abs(self.load[peak]) < load.max() > load[-1] / tol.SEATING)
        return count

    def _out_of_step(self) -> tuple[Flag, ...]:
        """A warning if several strong loops have a shape that no specimen can give."""
        # Tips with little load make any ratio of damping possible, and so does a fracture.
        strong = tol.HALF * np.ptp(self.load)
        dampings = [c.damping for c in self.cycles if c.damping and c.load_range > strong]
        count = sum(not -tol.IMPOSSIBLE_DAMPING < damping < 1 for damping in dampings)
        count += self._unloaded_early() if len(self.envelopes) == 2 else 0
        # The straight lines between a few readings may cut across a loop.
        if count < tol.FEWEST_UNLOADINGS or len(self.load) < tol.GAP * len(self.tips):
            return ()
        text = (
            "Several loops run backwards, are fuller than a rectangle or lose their load before "
            "their tips, as when load and deformation are logged out of step. Energies and early "
            "stiffness may be wrong."
        )
        remedy = "Check the clocks of the two channels, and export the test again or exclude it."
        return (Flag("out_of_step", text, remedy, shared_cause=text[0].lower() + text[1:]),)


def measure_cycles(path: Path, rows: Indices, envelopes: Mapping[str, Envelope]) -> Cyclic:
    """The cycles of a path that is measured from its origin, with its readings' `rows`.

    A reversed cycle ends where the deformation comes back through the origin, and a one-sided
    cycle at its unloaded tip. Every reading is in one cycle, so the energies add up to the work.
    """
    d, load, tips = path.deformation, path.load, path.tips
    count = np.clip(_DRAWN_IN_EXCURSION * len(tips), _DRAWN, _MOST_DRAWN)
    drawn = np.union1d(spaced_along_path(d, load, int(count)), tips)
    return Cyclic(d, load, tips, drawn, _cycles(path, rows, len(envelopes) == 2), envelopes)


def work_done(d: Floats, load: Floats) -> Floats:
    """The work done up to each reading, by the trapezoidal rule."""
    return np.append(0, np.cumsum(np.diff(d) * (load[1:] + load[:-1]) / 2))


def _cycles(path: Path, rows: Indices, is_reversed: bool) -> tuple[Cycle, ...]:
    # From here on the first excursion is the positive one. The work is the same either way.
    first, tips = path.way, path.tips
    d, load = first * path.deformation, first * path.load
    ends = _with_last_reading(d, load, tips) if is_reversed else np.append(tips, len(d) - 1)
    outward, back = ends[::2], ends[1::2]
    work = work_done(d, load)
    bounds = [
        _end_of_cycle(d, load, work, low, high) if is_reversed else (low, work[low])
        for low, high in zip(back, outward[1:], strict=False)
    ]
    energies = np.diff([0, *(done for _, done in bounds), work[-1]])
    edges = rows[[0, *(position for position, _ in bounds), -1]].tolist()
    noise = path.noise.deformation / 2
    sides = [_tips(first * d[side], first * load[side], noise) for side in (outward, back)]
    if not is_reversed:  # an unloaded tip has no strength to lose
        sides[1] = [replace(tip, strength_loss=None) for tip in sides[1]]
    highs, lows = sides if first > 0 else sides[::-1]
    is_closed = len(back) == len(outward) and (
        not is_reversed or d[-1] >= tol.SEATING * d[back[-1]]
    )
    gaps = {n // 2 for n in range(len(tips)) if _skips_unloading(d, load, tips, n)}
    last = len(energies) - 1
    return tuple(
        Cycle(
            _nth(highs, n),
            _nth(lows, n),
            energy,
            is_closed=bool(is_closed) or n < last,
            has_gap=n in gaps,
            rows=(edges[n], edges[n + 1]),
        )
        for n, energy in enumerate(energies.tolist())
    )


def _skips_unloading(d: Floats, load: Floats, tips: Indices, n: int) -> bool:
    """Whether one step leaps far back from tip `n` under load, as where two logs were joined."""
    start, stop = tips[n], tips[n + 1] if n + 1 < len(tips) else len(d) - 1
    steps = np.diff(d[start : stop + 1])
    if len(steps) < tol.GAP:
        return False
    next_longest, longest = np.argsort(np.abs(steps))[-2:]
    leap, load_before = steps[longest], load[start + longest]
    is_far = abs(leap) > max(tol.GAP * abs(steps[next_longest]), tol.FAR_BACK * abs(steps.sum()))
    return bool(is_far and -np.sign(leap) * load_before > tol.HALF * abs(load[start]))


def _nth(tips: Sequence[Tip], n: int) -> Tip | None:
    return tips[n] if n < len(tips) else None


def _with_last_reading(d: Floats, load: Floats, tips: Indices) -> Indices:
    """The tips, and the last reading too if the record ends under load beyond the origin."""
    last = tips[-1]
    has_crossed = all(
        -values[-1] * values[last] > tol.SEATING * values[last] ** 2 for values in (d, load)
    )
    return np.append(tips, len(d) - 1) if has_crossed else tips


def _end_of_cycle(d: Floats, load: Floats, work: Floats, low: int, high: int) -> tuple[int, float]:
    """Where the excursion from tip `low` to tip `high` passes the origin, and the work by then.

    Loops that have drifted clear of the origin are parted halfway between the two tips.
    """
    level = 0.0 if d[low] < 0 < d[high] else (d[low] + d[high]) / 2
    if d[high] <= d[low]:  # a cycle smaller than the noise of its gauge
        return (low + high) // 2, float(work[(low + high) // 2])
    after = low + int(np.argmax(d[low : high + 1] >= level))
    step = slice(after - 1, after + 1)
    load_there = np.interp(level, d[step], load[step])
    in_step = (level - d[after - 1]) * (load[after - 1] + load_there) / 2
    return after, float(work[after - 1] + in_step)


def _tips(d: Floats, load: Floats, noise: float) -> list[Tip]:
    """The tips of one side. Each is compared with the first of an unbroken run at its amplitude."""
    found: list[Tip] = []
    first, before = Tip(0.0, 0.0), 0.0
    for deformation, strength in zip(d.tolist(), load.tolist(), strict=True):
        allowed = repeat_tolerance(first.deformation, before) + noise
        if first.load and abs(deformation - first.deformation) <= allowed:
            found.append(Tip(deformation, strength, 1 - strength / first.load))
        else:
            first, before = Tip(deformation, strength), first.deformation
            found.append(first)
    return found
