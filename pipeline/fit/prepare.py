"""The part of a measured curve that is fitted. The measured values take the whole of it."""

from dataclasses import dataclass, replace

import numpy as np

from pipeline.core.arrays import Floats, Indices, Mask
from pipeline.core.limits import MIN_READINGS
from pipeline.core.specimen import PARAMETERS, Specimen
from pipeline.core.units import Units
from pipeline.fit.estimate import best_curve
from pipeline.fit.solve.sample import Sample
from pipeline.measure import tolerances as tol
from pipeline.measure.curves import Curve
from pipeline.measure.flags import Flag
from pipeline.measure.noise import drift_band, trend
from pipeline.measure.options import PrepareOptions
from pipeline.measure.overruling import ROUNDING
from pipeline.measure.readings import Readings
from pipeline.measure.record import Axes, Record
from pipeline.measure.stage import MeasuredTest, measure_test

_NOT_FITTED = "Measured, but not fitted:"


@dataclass(frozen=True)
class Prepared:
    """One curve of a test. `deformation`, `load` and `rows` hold every reading, on `axes`.

    `envelope` marks the readings on which values are measured. `used` marks those of them that
    are fitted, which `sample` holds.
    """

    measured: Curve
    deformation: Floats
    load: Floats
    rows: Indices
    used: Mask
    envelope: Mask
    sample: Sample
    axes: Axes
    steps: tuple[str, ...]
    flags: tuple[Flag, ...]

    def loading_curve(self) -> tuple[Floats, Floats]:
        """The deformations and loads on which values are measured."""
        return self.deformation[self.envelope], self.load[self.envelope]


def prepare(
    readings: Readings, specimen: Specimen, options: PrepareOptions, units: Units
) -> list[Prepared]:
    """Each curve of a test, ready to be fitted. Raises Refusal if no curve is left."""
    test = measure_test(readings, specimen, options, units)
    return [prepare_curve(test, curve, specimen) for curve in test.curves]


def prepare_curve(test: MeasuredTest, curve: Curve, specimen: Specimen) -> Prepared:
    """The window of one of a test's curves, and the points that stand for its readings."""
    record = _within(curve.record, specimen.overrides.min_deformation, specimen.max_deformation)
    if test.options.tail and record.used.any():
        unknowns = len(set(PARAMETERS) - set(specimen.constraints.fixed))
        record = _without_tail(record, curve, unknowns, test.cyclic is not None)
    d, load = _from_origin(record, curve) if test.cyclic else record.kept()
    sample = Sample.reduced(d, load) if test.options.reduce else Sample.whole(d, load)
    if (count := len(sample.points.load)) < len(load):
        step = f"The {len(load):,} readings became {count} points, weighted by their spacing."
        record = record.noting(step)
    elif np.ptp(sample.points.weight):
        record = record.noting("The readings are weighted by their spacing.")
    return Prepared(
        measured=curve,
        deformation=record.deformation,
        load=record.load,
        rows=record.rows,
        used=record.used,
        envelope=curve.record.used,
        sample=sample,
        axes=record.axes,
        steps=record.steps,
        flags=record.flags,
    )


def _within(record: Record, least: float | None, most: float | None) -> Record:
    """The record without the readings before min_deformation or beyond max_deformation."""
    if least is not None:
        before = record.deformation[record.used] < least - ROUNDING * abs(least)
        what = f"before min_deformation, {record.as_deformation(least)}"
        record = record.dropping(before, what, _NOT_FITTED)
    if most is not None:
        beyond = record.deformation[record.used] > most + ROUNDING * abs(most)
        what = f"beyond max_deformation, {record.as_deformation(most)}"
        record = record.dropping(beyond, what, _NOT_FITTED)
    return record


def _from_origin(record: Record, curve: Curve) -> tuple[Floats, Floats]:
    """A backbone's readings. If they start high up, so is the line to there from the origin."""
    d, load = record.deformation[record.used], record.load[record.used]
    envelope = curve.envelope
    if len(load) and load[0] > tol.LOADED * envelope.peak_load and envelope.load[1] <= load[0]:
        shares = np.linspace(0, 1, MIN_READINGS, endpoint=False)
        d = np.append(shares * envelope.deformation[1], d)
        load = np.append(shares * envelope.load[1], load)
    return replace(record, deformation=d, load=load, used=np.ones(len(d), dtype=bool)).kept()


def _without_tail(record: Record, curve: Curve, unknowns: int, is_cyclic: bool) -> Record:
    """The record up to its peak, if the load then falls and no negative Kp explains the fall.

    A peak that only overshoots a long plateau does not end the window. A coarse table keeps as
    much of its fall as a fit of so many `unknowns` needs.
    """
    d, load = record.deformation[record.used], record.load[record.used]
    level = trend(load, record.noise.load)
    top, peak = int(level.argmax()), float(level.max())
    # The teeth of a backbone are its cycles, and no drift of the logger.
    band = max(record.noise.load, 0.0 if is_cyclic else drift_band(load))
    if peak - level[top:].min() < max(tol.TAIL * peak, band):
        return record
    held = top + int(np.append(level[top:] < curve.envelope.ultimate_at * peak, True).argmax())
    if d[held - 1] > tol.EARLY_PEAK * max(d[top], curve.envelope.finest):
        level, peak = level[:held], float(np.median(level[top:held]))
    end = int(np.flatnonzero(level >= peak - record.noise.load / 2)[-1]) + 1
    end = max(end, _fewest_readings(d, curve.envelope.finest, unknowns))
    allowed = tol.FOLLOWS * band / tol.NOISE_BAND + 2 * tol.FINEST * peak
    if _is_negative_Kp(d, load, end, allowed):
        return record
    after = f"after the peak of {record.as_load(float(load.max()))}"
    return record.dropping(np.arange(len(load)) >= end, after, _NOT_FITTED)


def _fewest_readings(d: Floats, finest: float, unknowns: int) -> int:
    """How many readings outnumber the unknowns, and hold a distinct deformation for each."""
    values, first_seen = np.unique(d, return_index=True)
    needed = np.sort(first_seen[values > finest])[:unknowns]
    return max(int(needed.max(initial=0)) + 1, unknowns + 1, MIN_READINGS)


def _is_negative_Kp(d: Floats, load: Floats, end: int, allowed: float) -> bool:
    """Whether one Richard curve follows the rise and the fall from `end`, within `allowed`."""
    falling_d, falling = d[end:], load[end:]
    if len(falling) < MIN_READINGS or not np.ptp(falling_d):
        return False
    # Such a fall is smooth. Most real ones are not, which a parabola shows without a fit.
    powers = np.vander((falling_d - falling_d.mean()) / np.ptp(falling_d), 3)
    if np.std(falling - powers @ np.linalg.lstsq(powers, falling)[0]) > tol.STANDS_OUT * allowed:
        return False
    points = Sample.reduced(d, load).points
    curve = best_curve(points)
    last_miss = abs(curve.load(float(d[-1])) - load[-1])  # a far one is a fracture
    return bool(points.rms(curve) <= allowed and last_miss < tol.NOISE_BAND * allowed)
