"""Faults of an instrument or of typing, which a fitted curve can follow all too well."""

from collections.abc import Iterator

import numpy as np

from pipeline.core.arrays import Floats, jitter
from pipeline.core.notation import percent
from pipeline.measure import tolerances as tol
from pipeline.measure.flags import Flag
from pipeline.measure.record import Record

_EXACT = 1e-6  # of the peak: a smaller difference comes from arithmetic, not from an instrument


def gap_flags(record: Record, ultimate: float) -> Iterator[Flag]:
    """`gap`: one step spans most of an envelope, up to the first reading beyond its `ultimate`."""
    d = record.deformation[record.used]
    distinct = np.unique(d)
    distinct = distinct[: np.searchsorted(distinct, ultimate) + 1]
    steps = np.diff(distinct)
    if len(steps) < tol.FEWEST_TO_JUDGE or steps.max() <= tol.LONE_STEP * steps.sum():
        return
    end = distinct[steps.argmax() + 1]
    yield Flag(
        "gap",
        f"One step of deformation, to {record.as_deformation(end)} in row "
        f"{record.row_of(int((d == end).argmax()))}, spans {percent(steps.max() / steps.sum())} "
        "of the curve.",
        "Look there for a typing error, or a gauge out of range. To leave the reading out, name "
        "its row under omit in the register.",
    )


def clipping_flags(record: Record) -> Iterator[Flag]:
    """`clipped`: a noisy log stays at exactly its peak, as a load cell does beyond its range."""
    d, load = record.deformation[record.used], record.load[record.used]
    at_peak = load == load.max()
    is_long = at_peak.sum() >= 2 * tol.REST and np.ptp(d[at_peak]) > tol.SHORT * d[at_peak].max()
    if is_long and _shows_noise(load[~at_peak]):
        yield Flag(
            "clipped",
            f"The load stays at exactly {record.as_load(load.max())}, so the true peak may be "
            "higher.",
            "Check the range of the load cell.",
            is_unsound=True,
        )


def _shows_noise(load: Floats) -> bool:
    """Whether a true plateau would waver. It need not if it was computed, or rounded coarsely.

    Over twice the lag noise stays the same, while a smooth bend is four times as large.
    """
    between_steps = np.diff(np.unique(np.abs(np.diff(load))))
    resolution = between_steps[between_steps > _EXACT * np.abs(load).max(initial=0)].min(
        initial=np.inf
    )
    noise, bends = jitter(load), np.sign(np.diff(load, 2))
    wavers = np.count_nonzero(bends[1:] * bends[:-1] < 0) > tol.HALF * len(bends)
    return bool(wavers and noise > 2 * resolution and jitter(load, 2) < tol.STANDS_OUT * noise)


def jump_flags(record: Record) -> Iterator[Flag]:
    """`gauge_reset`: in cycles, the deformation jumps at a steady load before the specimen breaks.

    Nothing is mended, since in cycles a reset cannot be told from a gap in the log.
    """
    d, load = record.kept()
    steps = np.abs(np.diff(d))
    # A joint that slips does so in every cycle, and digitised loops have long steps throughout.
    long_step = np.sort(steps)[-min(tol.REST, len(steps))]
    is_jump = steps > max(tol.SHORT * np.ptp(d), tol.HALF * tol.GAP * long_step)
    is_jump &= np.abs(np.diff(load)) < tol.SEATING * np.abs(load).max()
    failure = np.flatnonzero(np.abs(load) >= tol.LOADED * np.abs(load).max())[-1]
    if is_jump[:failure].any():
        before = int(is_jump.argmax())
        yield Flag(
            "gauge_reset",
            f"The deformation jumps by {record.as_deformation(steps[before])} at a steady load, as "
            "when a gauge is reset or comes off. The later readings were taken as they stand.",
            "Correct them in the file, or name their rows under omit in the register. If they are "
            "right, set spikes to no there.",
            location=record.readings.cells.deformation_cell(record.row_of(before + 1)),
        )
