"""Which readings are the test's, and in which order it took them."""

from dataclasses import replace

import numpy as np

from pipeline.core.arrays import Floats, Mask, medians
from pipeline.measure import tolerances as tol
from pipeline.measure.flags import Flag
from pipeline.measure.noise import Noise, without_lone_readings
from pipeline.measure.record import Record


def is_repeat(d: Floats, load: Floats) -> Mask:
    """The readings that are exactly the one before, as an idle logger writes them."""
    return np.append(False, (np.diff(d) == 0) & (np.diff(load) == 0))


def without_idle_readings(record: Record) -> Record:
    """The record without exact repeats, and with its noise, which they would hide.

    Rows of zeros above the readings go too, if one channel alone then jumps away from zero: the
    logger wrote them before it had started.
    """
    d, load = record.kept()
    is_idle = is_repeat(d, load)
    noise = Noise.of(d[~is_idle], load[~is_idle])
    first = int(((d != 0) | (load != 0)).argmax())
    has_moved, is_loaded = abs(d[first]) > noise.deformation, abs(load[first]) > noise.load
    is_idle[0] = first >= tol.REST and has_moved != is_loaded
    return replace(record, noise=noise).dropping(is_idle, "at which the logger was idle")


def in_order_of_test(record: Record) -> Record:
    """The record turned round, if it runs from its farthest reading to the file's zero."""
    d, load = (np.abs(values) for values in record.kept())
    start, peak = float(medians(d[:3])), without_lone_readings(load).max()
    starts_farthest = without_lone_readings(d).max() < tol.STIFFENING * d[:3].max()
    # The last but one reading shows whether the last is only a row of zeros under the readings.
    ends_lower = load[-1] < load[0] - tol.SEATING * peak
    is_unloaded = max(load[0], load[-1]) < tol.SEATING * peak and d[-1] < tol.UNLOADED * start
    ends_at_zero = d[-1] < tol.LOADED * start and d[-2] < tol.HALF * start
    if not (starts_farthest and ends_at_zero and (ends_lower or is_unloaded)):
        return record
    record = record.reversed().noting("The readings are listed backwards, and were turned round.")
    if load[0] > tol.LOADED * peak:
        return record
    # Neither end has much load, so this could also be a gauge that counts down to its stop.
    text = "The record ends at the file's zero, so it was taken to be listed backwards."
    remedy = (
        "Look at its sheet. If the first row is the start of the test, give its deformation "
        "under deformation_origin in the register. If not, write yes under keep."
    )
    return record.flagging(Flag("backwards", text, remedy))
