"""A gauge that was set back during a test, as when a dial runs out of travel."""

from dataclasses import replace

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.fit.prepare.draft import Draft
from pipeline.fit.prepare.neighbours import is_unloading
from pipeline.fit.prepare.spikes import longest_spike
from pipeline.fit.solve.sample import DENSE
from pipeline.measure.flags import Flag
from pipeline.measure.smoothing import gauge_noise

_LEAST_JUMP = 0.02  # of the deformation to the peak, or of that so far if it is more
_JUMP_IN_NOISE = 10.0  # standard deviations
_BACK_IN_NOISE = 3.0  # standard deviations: a longer step back may be a part of a jump
_UNDER_LOAD = 0.2  # of the peak. Below it the specimen is slack or broken, and may move freely
_STEADY = 0.1  # of the peak. A larger fall is a fracture, which can throw a gauge either way
_REMEDY = (
    "Check the jump against the test's notes, and correct the readings in the file. To use them "
    "as they are, set spikes to no in the register."
)


def rejoin_reset_gauge(draft: Draft) -> Draft:
    """The draft with the readings after each reset moved on by its jump, and a flag for each.

    Readings that a logger took while the gauge was being moved are left out.
    """
    d, load = draft.kept()
    noise = gauge_noise(d)
    travel = np.maximum.accumulate(d) - d[0]
    least = np.maximum(_LEAST_JUMP * travel.clip(travel[load.argmax()]), _JUMP_IN_NOISE * noise)
    is_moving = np.zeros(len(d), dtype=bool)
    for before, after in _setbacks(d, noise, least):
        if (jump := _jump(d, load, before, after, least[before])) is not None:
            draft = _rejoined(draft, after, jump)
            is_moving[before + 1 : after] = True
    return draft.dropping(is_moving, "while the gauge was being reset")


def _setbacks(d: Floats, noise: float, least: Floats) -> list[tuple[int, int]]:
    """The first and last reading of each run of steps that go back by over `least` in all."""
    goes_back = np.concatenate([[False], np.diff(d) < -_BACK_IN_NOISE * noise, [False]])
    edges = np.flatnonzero(np.diff(goes_back)).reshape(-1, 2)
    is_far = d[edges[:, 0]] - d[edges[:, 1]] > least[edges[:, 0]]
    return [(before, after) for before, after in edges[is_far].tolist()]


def _jump(d: Floats, load: Floats, before: int, after: int, least: float) -> float | None:
    """How far the gauge was set back between two readings, or None if it was not.

    A reset, unlike a wrong reading, lasts. Unlike unloading it leaves the load as it was, and
    the gauge then goes on forward.
    """
    is_log = len(d) >= DENSE
    count = longest_spike(len(d)) + 1
    if before + 1 < count or after + count > len(d):
        return None
    earlier, later = d[before + 1 - count : before + 1], d[after : after + count]
    back, steps = d[before] - d[after], after - before
    is_lasting = later.max() < d[before] - least / 2
    is_forward = min(np.diff(earlier).min(), np.diff(later).min()) > -least
    is_sudden = steps * np.diff(earlier).max() < back - least / 2
    held = max(_UNDER_LOAD * load.max(), load[before] - _STEADY * load.max())
    is_held = load[before : after + count].min() > held and not is_unloading(d, load, before, after)
    if not (is_lasting and is_forward and is_sudden and is_held):
        return None
    # A dial is read once more when it is set back. A logger runs on, and takes its usual steps.
    is_reread = not is_log and load[after] == load[before]
    usual_step = (earlier[-1] - earlier[0] + later[-1] - later[0]) / (2 * (count - 1))
    return float(back if is_reread else back + steps * usual_step)


def _rejoined(draft: Draft, after: int, jump: float) -> Draft:
    """The draft with `jump` added from its kept reading `after` on, and a flag at that cell."""
    position = np.flatnonzero(draft.used)[after]
    moved = draft.deformation + jump * (np.arange(len(draft.load)) >= position)
    row, size = int(draft.rows[position]), draft.as_deformation(jump)
    text = (
        f"The deformation jumps back by {size} under load, as when a gauge is reset. That much "
        "was added to all later readings."
    )
    flag = Flag("gauge_reset", text, _REMEDY, location=draft.readings.cells.deformation_cell(row))
    step = f"From row {row} on, {size} was added to the deformation."
    return replace(draft, deformation=moved).noting(step).flagging(flag)
