"""The cycles of a cyclic test: tips, dissipated energy, damping, stiffness and loss of strength."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipeline.core.arrays import Floats, Indices
from pipeline.core.notation import listed
from pipeline.fit.prepare.cyclic.backbone import directions, repeat_tolerance
from pipeline.fit.prepare.cyclic.channels import NOISE_BAND, channels, is_coarse
from pipeline.fit.prepare.cyclic.tips import turning_points
from pipeline.measure.envelope import spaced_along_path
from pipeline.measure.flags import Flag

# A record that ends within this share of its last tip from the origin ends at the origin.
_AT_ORIGIN = 0.1
# Damping ratios. A loop has from 0 to 2/π; the margins allow for noise and for a fall of strength.
_POSSIBLE_DAMPING = (-0.05, 1.0)
_FEWEST_IMPOSSIBLE = 3  # the loop in which a specimen breaks, and the next, may have any shape
_STRONG = 0.5  # of the strongest loop. Tips with little load make any ratio of damping possible
# A gap in the log is one step of over this share of its excursion, and so many times any other.
_GAP, _GAP_IN_STEPS = 0.2, 10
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
    """

    positive: Tip | None
    negative: Tip | None
    energy: float
    is_closed: bool = True
    has_gap: bool = False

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
    """

    deformation: Floats
    load: Floats
    tips: Indices
    drawn: Indices
    cycles: tuple[Cycle, ...]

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

    def _out_of_step(self) -> tuple[Flag, ...]:
        """A warning if several loops have an area that no specimen can give."""
        strong = _STRONG * max((cycle.load_range for cycle in self.cycles), default=0)
        dampings = [c.damping for c in self.cycles if c.damping and c.load_range > strong]
        least, most = _POSSIBLE_DAMPING
        count = sum(not least < damping < most for damping in dampings)
        # The straight lines between a few readings may cut across a loop.
        if count < _FEWEST_IMPOSSIBLE or is_coarse(self.deformation, self.load):
            return ()
        text = (
            f"{count} loops run backwards or are fuller than a rectangle, as when load and "
            "deformation are logged out of step. Energies and early stiffness may be wrong."
        )
        remedy = "Check the clocks of the two channels, and export the test again or exclude it."
        return (Flag("out_of_step", text, remedy),)


def measure_cycles(d: Floats, load: Floats) -> Cyclic:
    """The cycles of readings that are measured from their origin, with deformation as the load.

    A reversed cycle ends where the deformation comes back through the origin, and a one-sided
    cycle at its unloaded tip. Every reading is in one cycle, so the energies add up to the work.
    """
    tips = turning_points(d, load)
    count = np.clip(_DRAWN_IN_EXCURSION * len(tips), _DRAWN, _MOST_DRAWN)
    drawn = np.union1d(spaced_along_path(d, load, int(count)), tips)
    return Cyclic(d, load, tips, drawn, _cycles(d, load, tips) if len(tips) else ())


def work_done(d: Floats, load: Floats) -> Floats:
    """The work done up to each reading, by the trapezoidal rule."""
    return np.append(0, np.cumsum(np.diff(d) * (load[1:] + load[:-1]) / 2))


def _cycles(d: Floats, load: Floats, tips: Indices) -> tuple[Cycle, ...]:
    is_reversed = len(directions(d, load)) == 2
    # From here on the first excursion is the positive one. The work is the same either way.
    first = 1.0 if load[tips[0]] > load[0] else -1.0
    d, load = first * d, first * load
    ends = _with_last_reading(d, load, tips) if is_reversed else np.append(tips, len(d) - 1)
    outward, back = ends[::2], ends[1::2]
    work = work_done(d, load)
    at_ends = [
        _work_at_origin(d, load, work, low, high) if is_reversed else work[low]
        for low, high in zip(back, outward[1:], strict=False)
    ]
    energies = np.diff([0, *at_ends, work[-1]])
    noise = NOISE_BAND / 2 * channels(d, load)[0].noise
    sides = [_tips(first * d[side], first * load[side], noise) for side in (outward, back)]
    if not is_reversed:  # an unloaded tip has no strength to lose
        sides[1] = [replace(tip, strength_loss=None) for tip in sides[1]]
    highs, lows = sides if first > 0 else sides[::-1]
    is_closed = len(back) == len(outward) and (not is_reversed or d[-1] >= _AT_ORIGIN * d[back[-1]])
    gaps = {n // 2 for n in range(len(tips)) if _skips_unloading(d, load, tips, n)}
    last = len(energies) - 1
    return tuple(
        Cycle(_nth(highs, n), _nth(lows, n), energy, bool(is_closed) or n < last, n in gaps)
        for n, energy in enumerate(energies.tolist())
    )


def _skips_unloading(d: Floats, load: Floats, tips: Indices, n: int) -> bool:
    """Whether one step leaps far back from tip `n` under load, as where two logs were joined."""
    start, stop = tips[n], tips[n + 1] if n + 1 < len(tips) else len(d) - 1
    steps = np.diff(d[start : stop + 1])
    if len(steps) < _GAP_IN_STEPS:
        return False
    next_longest, longest = np.argsort(np.abs(steps))[-2:]
    leap, load_before = steps[longest], load[start + longest]
    is_far = abs(leap) > max(_GAP_IN_STEPS * abs(steps[next_longest]), _GAP * abs(steps.sum()))
    return bool(is_far and -np.sign(leap) * load_before > _STRONG * abs(load[start]))


def _nth(tips: Sequence[Tip], n: int) -> Tip | None:
    return tips[n] if n < len(tips) else None


def _with_last_reading(d: Floats, load: Floats, tips: Indices) -> Indices:
    """The tips, and the last reading too if the record ends under load beyond the origin."""
    last = tips[-1]
    has_crossed = all(
        -values[-1] * values[last] > _AT_ORIGIN * values[last] ** 2 for values in (d, load)
    )
    return np.append(tips, len(d) - 1) if has_crossed else tips


def _work_at_origin(d: Floats, load: Floats, work: Floats, low: int, high: int) -> float:
    """The work done when the excursion from tip `low` to tip `high` passes the origin.

    Loops that have drifted clear of the origin are parted halfway between the two tips.
    """
    level = 0.0 if d[low] < 0 < d[high] else (d[low] + d[high]) / 2
    if d[high] <= d[low]:  # a cycle smaller than the noise of its gauge
        return float(work[(low + high) // 2])
    after = low + int(np.argmax(d[low : high + 1] >= level))
    step = slice(after - 1, after + 1)
    load_there = np.interp(level, d[step], load[step])
    return float(work[after - 1] + (level - d[after - 1]) * (load[after - 1] + load_there) / 2)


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
