"""A long log as fewer readings, with every tip and the area of every loop kept."""

from itertools import pairwise

import numpy as np

from pipeline.core.arrays import Floats, Indices, medians
from pipeline.measure.noise import Noise
from pipeline.measure.turning import Path, sense

# An excursion keeps at least this many readings. Even a loop with square corners then changes its
# area by under half a percent.
_FEWEST_IN_EXCURSION = 200


def thin(d: Floats, load: Floats, most: int) -> tuple[Floats, Floats, Indices]:
    """Deformation and load as the medians of blocks, and the index of each block's middle.

    A log of up to `most` readings is left whole. A longer one becomes about half as many, or more
    if its cycles need them. No block spans a tip, and each tip stays as it was read.
    """
    count = len(d)
    if count <= most:
        return d, load, np.arange(count)
    block = -(-2 * count // most)
    blocks = []
    for before, stop in pairwise([-1, *_tips(d, load, most), count]):
        start = before + 1
        size = int(np.clip((stop - start) // _FEWEST_IN_EXCURSION, 1, block))
        whole = stop - (stop - start) % size
        blocks += [np.arange(start, whole).reshape(-1, size), np.arange(whole, stop).reshape(1, -1)]
        if stop < count:
            blocks.append(np.array([[stop]]))
    blocks = [rows for rows in blocks if rows.size]
    return (
        np.concatenate([medians(d[rows]) for rows in blocks]),
        np.concatenate([medians(load[rows]) for rows in blocks]),
        np.concatenate([rows[:, rows.shape[1] // 2] for rows in blocks]),
    )


def _tips(d: Floats, load: Floats, most: int) -> list[int]:
    """The tips, found among every so many readings, and each then moved to the farthest near it."""
    stride = len(d) // most
    sign = sense(d[::stride], load[::stride])
    few = sign * d[::stride], load[::stride]
    path = Path.of(*few, Noise.of(*few))
    starts = (stride * (path.tips - 1) + 1).tolist()
    return sorted(
        {
            start + int(np.argmax((-1) ** n * path.way * sign * d[start : start + 2 * stride - 1]))
            for n, start in enumerate(starts)
        }
    )
