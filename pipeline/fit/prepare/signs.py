"""The order and signs of a monotonic test, which may be listed backwards or read negative."""

import numpy as np

from pipeline.core.arrays import Floats, medians
from pipeline.fit.prepare.draft import Draft
from pipeline.measure.flags import Flag

# A load that starts high and falls is a negative test only if it gets this share as far below
# zero as it ever was from zero. Otherwise the record merely starts near its peak.
_BELOW_ZERO = 0.5
# A record is listed backwards if it closes on the file's zero. Its last deformation is within the
# first share of its first one, or within the second if the load, too, ends well below its start.
_AT_ORIGIN, _NEAR_ORIGIN = 0.01, 0.3
_UNLOADED = 0.1  # of the peak: a load, or a difference between two, that is next to nothing
_MOST_CLAMPING = 0.3  # of the peak: a first load that clamping or a preload may explain
_OVERSHOOT = 1.25  # of its first deformation, which a test that is listed backwards never exceeds


def in_order_of_test(draft: Draft) -> Draft:
    """The draft with its readings reversed, if they run from the end of the test to its origin."""
    d, load = (np.abs(values) for values in draft.kept())
    peak = _without_lone_readings(load).max()
    unloaded = _UNLOADED * peak
    # Three readings decide, since any one may be wrong.
    start = float(medians(d[:3]))
    starts_farthest = _without_lone_readings(d).max() < _OVERSHOOT * d[:3].max()
    ends_in_a_jump = d[-2] > start / 2  # a row of zeros under the readings
    if ends_in_a_jump or not starts_farthest:
        return draft
    step = "The readings are listed backwards, and were turned round."
    ends_lower = d[-1] < _NEAR_ORIGIN * start and load[-1] < load[0] - unloaded
    if ends_lower and load[0] > _MOST_CLAMPING * peak:
        return draft.reversed().noting(step)
    if ends_lower or (d[-1] < _AT_ORIGIN * start and load[-1] < unloaded):
        # Neither end has much load, so this could also be a gauge that counts down to its stop.
        text = "The record ends at the file's zero, so it was taken to be listed backwards."
        remedy = (
            "Look at its sheet. If the first row is the start of the test, give its deformation "
            "under deformation_origin in the register. If not, write yes under keep."
        )
        return draft.reversed().noting(step).flagging(Flag("backwards", text, remedy))
    return draft


def make_positive(draft: Draft) -> Draft:
    """The draft with load and deformation both growing on the way to the peak."""
    d, load = draft.kept()
    level = _without_lone_readings(load)
    peak = int(np.abs(level - level[0]).argmax())
    if level[peak] < min(level[0], -_BELOW_ZERO * np.abs(level).max()):
        draft = draft.mirrored(load=-1).noting("The sign of the load was reversed.")
        level = -level
    # Most readings of first loading decide, so that no wrong one, reset or unloading can.
    is_first_loading = level >= np.maximum.accumulate(level)
    is_first_loading[:3] = True
    rising = d[: len(level)][is_first_loading]
    lag = max(len(rising) // 4, 1)
    if np.sign(rising[lag:] - rising[:-lag]).sum() < 0:
        draft = draft.mirrored(deformation=-1).noting("The sign of the deformation was reversed.")
    return draft


def out_of_third_quadrant(draft: Draft) -> Draft:
    """The draft mirrored through its origin, if it is negative throughout in both channels.

    Every model is the same on both sides of its origin, so this guesses at nothing.
    """
    is_negative = all(values.max() < -_UNLOADED * values.min() for values in draft.kept())
    return draft.mirrored(-1, -1) if is_negative else draft


def _without_lone_readings(values: Floats) -> Floats:
    """The median of every three readings, so that one wrong sign or decimal point is ignored."""
    inner = medians(np.column_stack([values[:-2], values[1:-1], values[2:]]))
    return np.append(values[0], inner)
