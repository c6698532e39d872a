"""Isolated spikes."""

import numpy as np

from pipeline.arrays import Floats, Mask
from pipeline.fit.noise import jitter
from pipeline.fit.prepare.draft import Draft
from pipeline.fit.sample import DENSE


def drop_spikes(draft: Draft) -> Draft:
    d, load = draft.kept()
    return draft.dropping(_spikes(d) | _spikes(load), "in isolated spikes")


def _middle(a: Floats, b: Floats, c: Floats) -> Floats:
    return np.maximum(np.minimum(a, b), np.minimum(np.maximum(a, b), c))


def _spikes(values: Floats) -> Mask:
    """Readings far to one side of both their neighbourhoods, where those two agree."""
    n = len(values)
    padded = np.pad(values, 3, mode="edge")
    medians = _middle(padded[:-2], padded[1:-1], padded[2:])
    before, after = medians[:n], medians[4:]
    height = np.maximum(values - np.maximum(before, after), np.minimum(before, after) - values)
    span = np.ptp(np.percentile(values, [2, 98], method="nearest"))
    least = max(7 * jitter(values), (0.03 if n >= DENSE else 0.15) * span)
    found: Mask = (height > least) & (height > np.abs(before - after))
    if n >= DENSE:
        # An end has one neighbourhood. A steep start and a final fracture are no spikes.
        for end, inner in ((0, after[0]), (-1, before[-1])):
            found[end] = abs(values[end]) - abs(inner) > span + least
    # Many "spikes" are the peaks of a coarsely logged cyclic test.
    return found if found.sum() <= max(2, 0.05 * n) else np.zeros(n, dtype=bool)
