"""The straight, elastic part of a loading curve, by which its origin is judged."""

from dataclasses import dataclass

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.fit.solve.noise import scatter
from pipeline.measure.smoothing import smooth

_LEVEL_STEP = 0.02  # of the peak load, between the levels at which chords start and end
_LEVELS = np.arange(1, 50) * _LEVEL_STEP
_EARLY = 0.3  # of the peak load. A steeper chord that starts higher is bearing, not seating
# A chord spans ten deviations of the load, so that noise changes its slope little, but between
# 12% and 30% of the peak, so that it is neither a few readings nor the whole knee.
_SPAN_IN_NOISE, _LEAST_SPAN, _MOST_SPAN = 10, 6, 15
_STILL_STEEPER = 1.1  # the next chord over this one: more than noise gives, less than a parabola
_STIFFER = 0.7  # a secant to the first reading under this share of the slope shows slack


@dataclass(frozen=True)
class InitialLine:
    """A chord of the curve, from (`start`, `start_load`) to the deformation `end`.

    `stiffens` says that the curve grows steeper still beyond it, and so has no straight part.
    """

    slope: float
    start: float
    start_load: float
    end: float
    stiffens: bool

    @property
    def origin(self) -> float:
        """The deformation at which the line meets zero load."""
        return self.start - self.start_load / self.slope

    def explains(self, deformation: float, load: float, softer: float, doubt: float = 0.0) -> bool:
        """Whether this load would cause this deformation, if the gauge's zero is true.

        The curve may have grown `softer` times softer by the line, and the load is in `doubt`.
        """
        on_line = self.slope * deformation
        return _STIFFER * on_line - doubt <= load <= softer * on_line + doubt


def initial_line(d: Floats, load: Floats) -> InitialLine | None:
    """The steepest chord that starts below 30% of the peak, or None if no chord leans forward."""
    level, travel = smooth(load), smooth(d)
    highest = np.maximum.accumulate(level)
    peak = highest[-1]
    if peak <= 0:
        return None
    levels = _LEVELS * peak
    levels = levels[levels > highest[0]]
    after = np.searchsorted(highest, levels)
    share = (levels - level[after - 1]) / (level[after] - level[after - 1])
    reached = travel[after - 1] + share * (travel[after] - travel[after - 1])
    span = int(
        np.clip(_SPAN_IN_NOISE * scatter(load) / peak / _LEVEL_STEP, _LEAST_SPAN, _MOST_SPAN)
    )
    if len(levels) <= span:
        return None
    run = reached[span:] - reached[:-span]
    is_early = (levels[:-span] <= max(_EARLY * peak, levels[0])) & (run > 0)
    if not is_early.any():
        return None
    i = int(np.where(is_early, run, np.inf).argmin())
    slope = (levels[i + span] - levels[i]) / run[i]
    start, end = float(reached[i]), float(reached[i + span])
    stiffens = i + span < len(run) and run[i] > _STILL_STEEPER * run[i + span]
    return InitialLine(float(slope), start, float(levels[i]), end, bool(stiffens))
