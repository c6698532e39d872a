"""The zero of the load. The machine's own stands, unless the record proves it wrong.

A load at the start proves nothing, since clamping often loads a specimen either way. The proof is
a rest at that same level after the test, with the specimen broken or unloaded.
"""

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.core.notation import percent
from pipeline.measure import tolerances as tol
from pipeline.measure.flags import Flag
from pipeline.measure.orientation import is_repeat
from pipeline.measure.record import Record


def with_load_zeroed(record: Record, first_load: str) -> Record:
    """The record less a proven zero offset, or with a flag if it may have one."""
    # A logger that repeats its last reading is at rest, so those readings count here.
    counts = record.used | is_repeat(record.deformation, record.load)
    counts[: record.used.argmax()] = False
    d, load = record.deformation[counts], record.load[counts]
    band = max(record.noise.load, tol.FINEST * float(np.ptp(load)))
    before, rested_before = _first_level(load, band)
    if first_load == "offset":
        return _subtracted(record, before, "as first_load says")
    peak = float(np.abs(load - before).max())
    if first_load == "preload" or not band < abs(before) < tol.LOADED * peak:
        return record
    is_notable = abs(before) > tol.UNLOADED * peak
    after, rested_after = _first_level(load[::-1], band)
    # At the end of a return stroke the load is level too, but it is the friction of the joint. In
    # a rest the gauge stands still, or a broken specimen is moved on beyond all earlier readings.
    travel, still = np.abs(d - d[0]), tol.FINE_STEP * np.ptp(d)
    is_at_rest = np.ptp(d[-rested_after:]) < still or travel[-1] > travel.max() - still
    rests_after = rested_after >= tol.REST and is_at_rest
    if rests_after and abs(after - before) <= max(band / 2, tol.SAME_LEVEL * abs(before)):
        offset = float(np.average([before, after], weights=[rested_before, rested_after]))
        zeroed = _subtracted(record, offset, "at which the record starts and comes to rest")
        return zeroed.flagging(_moved(record, zeroed)) if is_notable else zeroed
    is_refuted = rests_after and abs(after) < tol.SAME_LEVEL * abs(before)
    if rested_before < tol.REST or is_refuted or not is_notable:
        return record
    return record.flagging(_doubt(record, before))


def _first_level(load: Floats, band: float) -> tuple[float, int]:
    """The level at which the load starts, and for how many readings it stays there."""
    count = int((np.abs(load - load[0]) > band).argmax()) or len(load)
    first_half = load[: (count + 1) // 2]  # a slow loading may have begun in the second
    return float(np.median(first_half)), count


def _subtracted(record: Record, offset: float, reason: str) -> Record:
    if not offset:
        return record
    step = f"A zero offset of {record.as_load(offset)}, {reason}, was subtracted from the load."
    return record.shifted(load=offset).noting(step)


def _doubt(record: Record, level: float) -> Flag:
    in_file = record.as_load(record.axes.in_file(0, level)[1])
    return Flag(
        "doubtful_offset",
        f"The load rests at {in_file} before the test. That may be a preload or a wrong zero, so "
        "the readings were left as they are.",
        "Set first_load to offset or preload, in the register or under [prepare] in the settings.",
        shared_cause="the load rests away from zero before the test. That may be a preload or a "
        "wrong zero, so the readings were left as they are.",
    )


def _moved(before: Record, after: Record) -> Flag:
    old, new = (float(np.abs(record.kept()[1]).max()) for record in (before, after))
    change = f"{'raised' if new > old else 'lowered'} the peak by {percent(abs(new / old - 1))}"
    offset = after.as_load(after.axes.load_origin).replace("−", "-").replace(",", "")
    return Flag(
        "peak_moved",
        f"{after.steps[-1]} That {change}, to {after.as_load(new)}.",
        "Look at its sheet. To undo that in the register, set load_origin to 0. To accept it, set "
        f"it to {offset}.",
    )
