"""Faults of an instrument or of typing, which a fitted curve can follow all too well."""

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.core.notation import percent
from pipeline.core.units import Kind, Units
from pipeline.fit.prepare import Prepared
from pipeline.fit.solve.noise import jitter
from pipeline.fit.solve.sample import DENSE
from pipeline.measure.envelope import FAILURE_SHARE
from pipeline.measure.flags import Flag

_LONE_STEP = 0.8  # of the deformation. A misplaced decimal point gives 0.9
_FEWEST_STEPS = 8  # in a shorter table, one long step is the lab's choice
# A channel is out of range if it repeats its last value exactly for this many readings, while
# the other channel goes through this share of its own range.
_STUCK_READINGS, _STUCK_SHARE = 10, 0.05
_IN_RESOLUTION = 3.0  # times the readings for which a coarse gauge has stood still before
_EXACT = 1e-6  # of the peak: a smaller difference comes from arithmetic, not from an instrument
_BEND = 3.0  # over twice the lag noise stays the same, and a smooth bend is four times as large
_WAVERING = 1 / 3  # of the bends. Noise reverses seven in ten of them, and a knee hardly any


def instrument_flags(prepared: Prepared, kind: Kind, units: Units) -> list[Flag]:
    """`gap` and `gauge_stuck`, which ask for a look, and `clipped`, which makes a test unsound."""
    flags = (check(prepared, kind, units) for check in (_gap, _gauge_stuck, _clipped))
    return [flag for flag in flags if flag]


def _gap(prepared: Prepared, kind: Kind, units: Units) -> Flag | None:
    """One step that spans most of the window or, in a table, of the way to the fall to 80%."""
    judged = prepared.used
    if prepared.envelope.sum() < DENSE:
        positions = np.flatnonzero(prepared.envelope)
        judged = np.isin(np.arange(len(judged)), positions[: _to_fall(prepared.load[positions])])
    d, rows = prepared.deformation[judged], prepared.rows[judged]
    distinct = np.unique(d)
    steps = np.diff(distinct)
    if len(distinct) < _FEWEST_STEPS or steps.max() <= _LONE_STEP * np.ptp(d):
        return None
    end = distinct[steps.argmax() + 1]
    return Flag(
        "gap",
        f"One step of deformation, to {units.show(end, kind.deformation)} in row "
        f"{rows[(d == end).argmax()]}, spans {percent(steps.max() / np.ptp(d))} of the curve.",
        "Look there for a typing error, or a gauge out of range. To leave the reading out, name "
        "its row under omit in the register.",
    )


def _to_fall(load: Floats) -> int:
    """How many readings the measured values rest on: up to the first below 80% after the peak."""
    top = int(load.argmax())
    fallen = np.flatnonzero(load[top:] < FAILURE_SHARE * load[top])
    return top + int(fallen[0]) + 1 if fallen.size else len(load)


def _gauge_stuck(prepared: Prepared, kind: Kind, units: Units) -> Flag | None:
    """A gauge that stands exactly still, as at the end of its travel, while the load peaks."""
    d, load = prepared.loading_curve()
    top = int(load.argmax())
    moves = np.flatnonzero(np.diff(d[: top + 1])) + 1
    if len(moves) < _FEWEST_STEPS:
        return None
    start, earlier_stands = moves[-1], np.diff(moves[len(moves) // 2 :])
    is_long = top - start >= max(_STUCK_READINGS, _IN_RESOLUTION * earlier_stands.max())
    gain = load[top] - load[: start + 1].max()
    if not is_long or gain < _STUCK_SHARE * load[top]:
        return None
    row = prepared.rows[prepared.envelope][start]
    return Flag(
        "gauge_stuck",
        f"From row {row} the deformation stays at exactly {units.show(d[top], kind.deformation)} "
        f"while the load gains {percent(gain / load[top])} of its peak, so the deformation at "
        "peak, ductility and energy are too small.",
        "Check the range of the gauge. Name another under deformation_column in the register, or "
        "end the fit before that under max_deformation.",
    )


def _clipped(prepared: Prepared, kind: Kind, units: Units) -> Flag | None:
    """A noisy log that stays at exactly its peak, as a load cell does beyond its range."""
    d, load = prepared.loading_curve()
    at_peak = load == load.max()
    if len(load) < DENSE or at_peak.sum() < _STUCK_READINGS:
        return None
    travel = d[at_peak].max() - d[0]
    if np.ptp(d[at_peak]) <= _STUCK_SHARE * travel or not _shows_noise(load[~at_peak]):
        return None
    return Flag(
        "clipped",
        f"The load stays at exactly {units.show(load.max(), kind.load)}, so the true peak may be "
        "higher.",
        "Check the range of the load cell.",
        is_unsound=True,
    )


def _shows_noise(load: Floats) -> bool:
    """Whether a true plateau would waver. It need not if it was computed, or rounded coarsely."""
    exact = _EXACT * np.abs(load).max(initial=0)
    between_steps = np.diff(np.unique(np.abs(np.diff(load))))
    resolution = between_steps[between_steps > exact].min(initial=np.inf)
    noise, bends = jitter(load), np.sign(np.diff(load, 2))
    wavers = np.count_nonzero(bends[1:] * bends[:-1] < 0) > _WAVERING * len(bends)
    return bool(wavers and noise > 2 * resolution and jitter(load, lag=2) < _BEND * noise)
