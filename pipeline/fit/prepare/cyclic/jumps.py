"""A gauge that jumps or stops during a cyclic test, which spoils every later loop."""

import numpy as np

from pipeline.fit.prepare.draft import Draft
from pipeline.measure.flags import Flag

_LEAST_JUMP = 0.05  # of the range of deformation
# A jump is so many times as long as all but a few other steps. A joint that slips does so in every
# cycle, and digitised loops have long steps throughout.
_IN_STEPS, _MOST_JUMPS = 5.0, 3
_BROKEN = 0.3  # of the peak. A specimen that never carries this again may move in any way
_STEADY = 0.05  # of the range of load. With a greater change, the specimen itself gave way
_CYCLED = 0.25  # of the peak: more than a specimen relaxes by in a pause


def flag_gauge_jump(draft: Draft) -> Draft:
    """The draft, with a flag if its deformation jumps at a steady load before the specimen breaks.

    Nothing is mended: in cycles a reset cannot be told from a gap in the log.
    """
    d, load = draft.kept()
    steps = np.abs(np.diff(d))
    if len(steps) <= _MOST_JUMPS:
        return draft
    long_step = np.sort(steps)[-1 - _MOST_JUMPS]
    is_jump = steps > max(_LEAST_JUMP * np.ptp(d), _IN_STEPS * long_step)
    is_jump &= np.abs(np.diff(load)) < _STEADY * np.ptp(load)
    failure = np.flatnonzero(np.abs(load) >= _BROKEN * np.abs(load).max())[-1]
    if not is_jump[:failure].any():
        return draft
    before = int(is_jump.argmax())
    row = int(draft.rows[draft.used][before + 1])
    flag = Flag(
        "gauge_reset",
        f"The deformation jumps by {draft.as_deformation(steps[before])} at a steady load, as when "
        "a gauge is reset or comes off. The later readings were taken as they stand.",
        "Correct them in the file, or name their rows under omit in the register. If they are "
        "right, set spikes to no there.",
        location=draft.readings.cells.deformation_cell(row),
    )
    return draft.flagging(flag)


def flag_gauge_stop(draft: Draft) -> Draft:
    """The draft, with a flag if its deformation stands exactly still while the load is cycled.

    A gauge does so at the end of its travel, or once it has come off. Unloading alone is no sign
    of it, since a coarse gauge may not show a stiff one: the load must both fall and rise.
    """
    d, load = draft.kept()
    starts = np.flatnonzero(np.diff(d, prepend=np.nan))
    stops, least = np.append(starts[1:], len(d)), _CYCLED * np.abs(load).max()
    swing = np.maximum.reduceat(load, starts) - np.minimum.reduceat(load, starts)
    for start, stop in zip(starts[swing > least], stops[swing > least], strict=True):
        spell = load[start:stop]
        rise, fall = spell - np.minimum.accumulate(spell), np.maximum.accumulate(spell) - spell
        # Small first cycles may lie within one step of the gauge, and those are at its origin.
        if min(rise.max(), fall.max()) > least and abs(d[start] - d[0]) > _LEAST_JUMP * np.ptp(d):
            flag = Flag(
                "gauge_stuck",
                f"The deformation stays at exactly {draft.as_deformation(d[start])} while the load "
                "is cycled, so the backbone, ductility and energy may be wrong from there on.",
                "Check the range of the gauge. Name another under deformation_column in the "
                "register, or name the later rows under omit.",
                location=draft.readings.cells.deformation_cell(int(draft.rows[draft.used][start])),
            )
            return draft.flagging(flag)
    return draft
