"""In which directions a test was loaded, and whether it was cycled."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.measure import tolerances as tol
from pipeline.measure.options import Directions
from pipeline.measure.turning import Path

SIGNS = {"positive": 1, "negative": -1}


@dataclass(frozen=True)
class Loading:
    """How a test was loaded. `main` is the sign of the direction in which it travelled farther.

    A cyclic test's `return_share` is its travel the other way, over that. It `is_reversed` if that
    other way has a curve too.
    """

    main: int
    return_share: float
    is_cyclic: bool
    is_reversed: bool

    @classmethod
    def of(cls, path: Path) -> "Loading":
        """The loading of a path that is measured from its origin."""
        reach = {sign: _reach(path.mirrored(sign)) for sign in SIGNS.values()}
        main = max(reach, key=reach.__getitem__)
        goes_both_ways = len(path.tips) > 0 and reach[-main] > tol.FAR_BACK * reach[main]
        if not (goes_both_ways or _is_cycled(path.mirrored(main))):
            return cls(main, 0.0, is_cyclic=False, is_reversed=False)
        if reach[-main] <= max(tol.FINE_STEP * reach[main], path.noise.deformation):
            return cls(main, 0.0, is_cyclic=True, is_reversed=False)
        main = 1 if path.deformation.max() >= -path.deformation.min() else -1
        return cls(main, _return_share(path.mirrored(main)), is_cyclic=True, is_reversed=True)


def decide_directions(return_shares: Sequence[float]) -> Directions:
    """`main` where cyclic tests travel far one way and only just back, and otherwise `each`."""
    return "main" if np.median(return_shares) < tol.ONE_SIDED else "each"


def is_listed_backbone(path: Path) -> bool:
    """Whether a path with no turn is a backbone, listed from one of its ends to the other.

    It is loaded both ways, passes through zero load at the file's zero, and goes far each side.
    """
    if len(path.tips):
        return False
    d, load = path.way * path.deformation, path.way * path.load
    weaker = min(-load[d < 0].min(initial=0), load[d > 0].max(initial=0))
    at_zero = float(np.interp(0, np.maximum.accumulate(d), load))
    is_far = min(-d[0], d[-1]) > tol.SEATING * max(-d[0], d[-1])
    is_loaded = weaker > path.least_load
    return bool(is_far and is_loaded and abs(at_zero) < tol.HALF * weaker)


def _reach(path: Path) -> float:
    """The farthest deformation at which the test carried a positive load."""
    return float(path.deformation[path.load > path.least_load].max(initial=0))


def _return_share(path: Path) -> float:
    """The negative travel over the positive, without a last push from which it never came back."""
    last_start = max((start for start, _ in path.outward()), default=0) or len(path.load)
    d = path.deformation[: last_start + 1]
    return float(-d.min() / max(d.max(), -d.min()))


def _is_cycled(path: Path) -> bool:
    """Whether a positive load was taken off and put back often enough, and from high enough."""
    excursions = list(path.outward())
    tops = np.array([path.load[start : tip + 1].max() for start, tip in excursions] or [0])
    lows = path.load[[start for start, _ in excursions[1:]]]
    is_regained = tops[1:] - lows > tol.HALF * (tops[:-1] - lows)
    unloaded_from = tops[:-1][is_regained]
    is_enough = len(unloaded_from) >= tol.FEWEST_UNLOADINGS
    return bool(is_enough and unloaded_from.max() >= tol.HALF * path.load.max())
