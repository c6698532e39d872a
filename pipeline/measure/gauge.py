"""A gauge that was set back during a test, as when a dial runs out of travel."""

from dataclasses import replace

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.measure import tolerances as tol
from pipeline.measure.flags import Flag
from pipeline.measure.record import Record


def rejoin_reset_gauge(record: Record) -> Record:
    """The record with the readings after each reset moved on by its jump, and a flag.

    A gauge was reset if it jumps back against its way of travel and then goes on as before, while
    the load holds. A real specimen cannot do that. Readings taken during the jump are left out.
    """
    d, load = record.kept()
    least = max(tol.FINE_STEP * float(np.ptp(d)), tol.STANDS_OUT * record.noise.deformation)
    is_moving = np.zeros(len(d), dtype=bool)
    way = 1 if load.max() >= -load.min() else -1
    if (way * load).min() < -tol.LOADED * (way * load).max():
        return record  # in reversed cycles, a reset cannot be told from a gap in the log
    for before, after in _setbacks(way * d, record.noise.deformation / 2, least):
        if jump := _jump(way * d, way * load, before, after, record.noise.deformation):
            record = _rejoined(record, after, way * jump)
            is_moving[before + 1 : after] = True
    return record.dropping(is_moving, "while the gauge was being reset")


def _setbacks(d: Floats, noise: float, least: float) -> list[list[int]]:
    """The first and last reading of each run of steps that go back by over `least` in all."""
    goes_back = np.concatenate([[False], np.diff(d) < -noise, [False]])
    edges = np.flatnonzero(np.diff(goes_back)).reshape(-1, 2)
    is_far = d[edges[:, 0]] - d[edges[:, 1]] > least
    is_inner = (edges[:, 0] >= 1) & (edges[:, 1] < len(d) - 1)
    found: list[list[int]] = edges[is_far & is_inner].tolist()
    return found


def _jump(d: Floats, load: Floats, before: int, after: int, noise: float) -> float:
    """How far the gauge was set back between two readings, or 0 if it was not."""
    peak, back, steps = np.abs(load).max(), d[before] - d[after], after - before
    usual_step = (d[before] - d[before - 1] + d[after + 1] - d[after]) / 2
    # Unloading by so much would shed at least this, even at half of the secant stiffness.
    unloading = tol.HALF * load[before] * back / max(d[before] - d[0], back)
    shed = load[before] - load[before : after + 2].min()
    is_held = load[before] > tol.LOADED * peak and shed < min(unloading, tol.SEATING * peak)
    around = d[[max(before - tol.REST, 0), before, after, min(after + tol.REST, len(d) - 1)]]
    goes_on = min(around[1] - around[0], around[3] - around[2]) >= -noise
    is_lasting = goes_on and d[after + 1] < d[before]
    if not (is_held and is_lasting and back > steps * abs(usual_step)):
        return 0.0
    # A dial is read once more when it is set back. A logger runs on, and takes its usual steps.
    return float(back if load[after] == load[before] else back + steps * usual_step)


def _rejoined(record: Record, after: int, jump: float) -> Record:
    """The record with `jump` added from its kept reading `after` on, flagged at its first reset."""
    added = jump * (np.arange(len(record.load)) >= np.flatnonzero(record.used)[after])
    in_file = record.readings.deformation.copy()
    in_file[record.index] += record.axes.deformation_sign * added
    row, size = record.row_of(after), record.as_deformation(abs(jump))
    readings = replace(record.readings, deformation=in_file)
    record = replace(record, readings=readings, deformation=record.deformation + added)
    record = record.noting(f"From row {row} on, the deformation was moved on by {size}.")
    if any(flag.code == "gauge_reset" for flag in record.flags):
        return record
    flag = Flag(
        "gauge_reset",
        f"The deformation jumps back by {size} under load, as when a gauge is reset. The readings "
        "after this jump, and after any later one, were moved on by its size.",
        "Check the jump against the test's notes, and correct the readings in the file. To use "
        "them as they are, set spikes to no in the register.",
        location=record.readings.cells.deformation_cell(row),
    )
    return record.flagging(flag)
