"""Which readings lie on the envelope. One rule serves monotonic and cyclic tests.

The envelope joins the first excursion to each new amplitude, whether that is stronger or weaker
than the last. A monotonic test is one with a single excursion, or with very few.
"""

import numpy as np

from pipeline.core.arrays import Floats, Indices
from pipeline.measure import tolerances as tol
from pipeline.measure.noise import Noise
from pipeline.measure.turning import Path


def on_envelope(path: Path) -> Indices:
    """The positions of the readings on the positive envelope, in order along it.

    `path` is measured from its origin. For the negative envelope, mirror it.
    """
    d, load = path.travel, path.load
    least_load = _least_load(path)
    parts = [np.empty(0, dtype=np.intp)]
    amplitude = strength = before = 0.0  # the envelope's last tip, and the amplitude before it
    for start, tip in path.outward():
        leg = _advancing(path, start, _through_fracture(path, tip), least_load)
        is_farther = d[leg[-1]] > amplitude + repeat_tolerance(amplitude, before)
        is_stronger = d[leg[-1]] > amplitude and load[leg[-1]] > strength + least_load
        if not (is_farther or is_stronger):
            continue
        if start == 0:
            leg = leg[np.maximum.accumulate(load[leg]) >= -least_load]
        else:
            leg = leg[np.argmax(d[leg] > amplitude) :]
            if amplitude:
                leg = leg[_rejoining(d[leg], load[leg], strength, strength / amplitude) :]
            elif _passes_origin_loaded(path, start, tip):
                # The second direction starts by undoing the first, so it counts from its knee.
                leg = leg[_knee(d[leg], load[leg], path.noise) :]
        if len(leg):
            parts.append(leg)
            before = amplitude if is_farther else before
            amplitude, strength = d[leg[-1]], load[leg[-1]]
    return _with_strongest(path, np.concatenate(parts))


def repeat_tolerance(amplitude: float, before: float) -> float:
    """How far from `amplitude` a tip may lie and still repeat it. `before` is the one before."""
    return min(tol.NEW_STEP * abs(amplitude - before), tol.NEW_AMPLITUDE * abs(amplitude))


def least_deformations(path: Path, chosen: Indices) -> Floats:
    """For each reading on the envelope, the deformation that its load takes at the least.

    The second direction starts by undoing the first, and so may be strong at the origin itself. Its
    first excursion is no stiffer from the origin than it was on its own way through zero load.
    """
    least = np.full(len(chosen), -np.inf)
    start, tip = next(((a, b) for a, b in path.outward() if b >= chosen[:1].sum()), (0, 0))
    d, load = path.travel[start : tip + 1], np.maximum.accumulate(path.load[start : tip + 1])
    levels = np.array([tol.HALF * load[0], 0, tol.HALF * load[-1]])
    if load[0] < 0 < load[-1] and _passes_origin_loaded(path, start, tip):
        flexibility = (np.diff(np.interp(levels, load, d)) / np.diff(levels)).min()
        least[chosen <= tip] = flexibility * path.load[chosen[chosen <= tip]]
    return least


def _passes_origin_loaded(path: Path, start: int, tip: int) -> bool:
    d, load = path.travel[start : tip + 1], path.load[start : tip + 1]
    at_origin = np.interp(0, np.maximum.accumulate(d), load)
    return bool(start and at_origin > _least_load(path))


def _least_load(path: Path) -> float:
    return max(tol.UNLOADED * float(np.abs(path.load).max()), path.noise.load)


def _through_fracture(path: Path, tip: int) -> int:
    """A tip, or the farthest reading after it if the specimen broke there and never recovered."""
    d, load = path.deformation[tip:], path.load[tip:]
    until = int(np.argmax(np.append(d < d[0] - path.noise.deformation, True)))
    farthest = until - 1 - int(d[:until][::-1].argmax())
    has_broken = np.abs(load[farthest:]).max() < tol.HALF * load[0]
    return tip + farthest if has_broken else tip


def _advancing(path: Path, start: int, tip: int, least_load: float) -> Indices:
    """An excursion without its partial unloadings, in which both channels have gone back."""
    leg = np.arange(start, tip + 1)
    d, load = path.deformation[leg], path.load[leg]
    farthest = np.maximum.accumulate(d)
    reached_at = np.maximum.accumulate(np.where(d == farthest, np.arange(len(d)), 0))
    is_back = (farthest - d > path.noise.deformation) & (load[reached_at] - load > least_load)
    return leg[~is_back]


def _knee(d: Floats, load: Floats, noise: Noise) -> int:
    """The middle of the readings that stand highest above the secant, as far as noise can tell."""
    secant = load.max() / d[-1]
    height = load - secant * d
    weight = (height - height.max() + noise.load + secant * noise.deformation).clip(0)
    return (
        round(np.average(np.arange(len(d)), weights=weight))
        if weight.any()
        else int(height.argmax())
    )


def _rejoining(d: Floats, load: Floats, strength: float, secant: float) -> int:
    """Where a reloading beyond the last tip regains that tip's `strength`, or else levels off."""
    count = int(np.argmax(np.append(load >= strength, True))) + 1
    return int(np.argmax(load[:count] - tol.RELOADING * abs(secant) * d[:count]))


def _with_strongest(path: Path, chosen: Indices) -> Indices:
    """The envelope with the strongest reading in its place, even if a repeat gave it.

    Near the origin P-delta can raise the load above any strength, so it is sought farther out.
    """
    d = path.deformation
    is_far_out = d >= tol.HALF * np.maximum.accumulate(d) - path.noise.deformation
    strongest = int(np.where(is_far_out, path.load, -np.inf).argmax())
    if not len(chosen) or path.load[strongest] <= path.load[chosen].max():
        return chosen
    place = np.searchsorted(np.maximum.accumulate(d[chosen]), d[strongest])
    return np.insert(chosen, place, strongest)
