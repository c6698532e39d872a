"""The origin of deformation in a monotonic test: where the specimen starts to carry load.

`zero_deformation` goes by the first load, which is below zero, a preload, or nothing. `drop_toe`
then removes travel that carried next to no load. Each acts only on a departure that noise cannot
explain, and in a hand-read table, whose first readings are coarse, only on a large one.
"""

from dataclasses import replace

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.fit.prepare.draft import Draft
from pipeline.fit.prepare.initial_line import InitialLine, initial_line
from pipeline.fit.solve.noise import jitter, scatter
from pipeline.fit.solve.sample import DENSE
from pipeline.measure.breaks import find_slip
from pipeline.measure.envelope import ELASTIC_SHARE
from pipeline.measure.smoothing import gauge_noise, smooth

_NOISE_BAND = 4.5  # standard deviations, which noise passes once in 300,000 readings
# Shares of the range of load. A departure counts from the first in a log and the second in a
# table, and always from the third, however rough the curve is.
_COUNTS_IN_LOG, _COUNTS_IN_TABLE, _ALWAYS_COUNTS = 0.015, 0.10, 0.15
_NEGLIGIBLE = 0.002  # of the range of load: a shift that moves no load by more is not made
_OFF_ZERO = 3.0  # standard deviations of the gauge, within which a first reading is its zero
_READ_TO = 0.01  # of the range of load: how closely a load is read by hand
_MOST_SOFTENING = 4.0  # a table's first secant over the slope that follows, up to a late start
_LATE_START = 0.3  # a first load above this share of the peak is past the straight part
_MOST_PRELOAD = 0.6  # of the peak. From higher up, no slope leads back to the origin
_MOST_SEATING = 0.1  # of the peak. More than this was carried by the specimen, and is no slack
_MEASURED_FROM = "Deformation is measured from"


def zero_deformation(draft: Draft) -> Draft:
    """The draft with its deformation measured from where the load was zero."""
    d, load = draft.kept()
    start, first_load = float(d[0]), float(load[0])
    if first_load < -_load_tolerance(load):
        return _from_zero_crossing(draft)
    # The teeth of a curve that later cracks or slips are no noise in its first load.
    elastic = int((load > ELASTIC_SHARE * load.max()).argmax())
    tolerance = min(_load_tolerance(load), _load_tolerance(load, noise_up_to=elastic))
    if not start and first_load <= tolerance:
        return draft
    line = initial_line(d, load)
    if _starts_part_way(d, load, line):
        return draft
    if line and tolerance < first_load < _MOST_PRELOAD * load.max():
        preload = draft.as_load(first_load)
        reason = f"where the initial slope leads back to zero from a preload of {preload}"
        return measured_from(draft, start - first_load / line.slope, reason)
    slope = line.slope if line else np.ptp(load) / np.ptp(d)
    if abs(start) > max(_NEGLIGIBLE * np.ptp(load) / slope, _OFF_ZERO * gauge_noise(d)):
        return measured_from(draft, start, "the first reading")
    return draft


def drop_toe(draft: Draft) -> Draft:
    """The draft without slack and seating, measured from where the initial line meets zero load.

    This is the toe compensation of ASTM D638. If it would discard load that the specimen really
    carried, as friction or on a curve that stiffens, only the travel under no load is removed.
    """
    d, load = draft.kept()
    line, tolerance = initial_line(d, load), _load_tolerance(load)
    if line is None:  # the rise is too steep for the gauge
        return _without_slack(draft, np.inf, tolerance)
    if not _lags(d, load, line, tolerance):
        return draft
    if not _curves_upward(d, load, line):
        return _without_slack(draft, line.slope, tolerance)
    rising = slice(int(load.argmax()) + 1)
    carried = smooth(load)[rising][d[rising] <= line.origin].max(initial=load[0])
    slip = find_slip(d, load)
    slips_first = slip is not None and slip.start < line.start
    if carried > _MOST_SEATING * load.max() or slips_first or line.stiffens:
        return _without_slack(draft, line.slope, tolerance)
    off_line = np.abs(load - line.slope * (d - line.origin)) > tolerance / 2
    in_toe = ((d <= line.origin) | (off_line & (d < line.start)))[rising]
    last = np.flatnonzero(in_toe).max(initial=-1)
    draft = measured_from(draft, line.origin, "where the steepest early slope meets zero load")
    return draft.dropping(np.arange(len(d)) <= last, "in the slack and toe")


def measured_from(draft: Draft, origin: float, reason: str) -> Draft:
    """The draft with this origin of deformation. `reason` ends the one sentence that says so."""
    draft = draft.shifted(deformation=origin)
    in_file = draft.as_deformation(draft.axes.deformation_origin)
    steps = [step for step in draft.steps if not step.startswith(_MEASURED_FROM)]
    return replace(draft, steps=(*steps, f"{_MEASURED_FROM} {in_file}, {reason}."))


def _load_tolerance(load: Floats, noise_up_to: int | None = None) -> float:
    """The least departure in load that counts, by the noise of all or of the first readings."""
    span, noise = float(np.ptp(load)), max(jitter(load), scatter(load[:noise_up_to]))
    least = (_COUNTS_IN_LOG if len(load) >= DENSE else _COUNTS_IN_TABLE) * span
    return max(min(_NOISE_BAND * noise, _ALWAYS_COUNTS * span), least)


def _starts_part_way(d: Floats, load: Floats, line: InitialLine | None) -> bool:
    """Whether the record begins at its first step of load, with its zero where it should be."""
    if d[0] <= 0:
        return False
    if load[0] > _LATE_START * load.max():
        return bool(d[0] < _LATE_START * d.max())
    doubt = min(_load_tolerance(load), max(_NOISE_BAND * jitter(load), _READ_TO * np.ptp(load)))
    return line is not None and line.explains(d[0], load[0], _MOST_SOFTENING, doubt)


def _from_zero_crossing(draft: Draft) -> Draft:
    """The origin of a specimen that was clamped with a load the other way."""
    d, load = draft.kept()
    level = smooth(load)
    if level.max() <= 0:
        return draft
    first_loaded = max(int((level > 0).argmax()), 1)
    pair = slice(first_loaded - 1, first_loaded + 1)
    crossing = float(np.interp(0, level[pair], smooth(d)[pair]))
    if abs(crossing) > gauge_noise(d):
        draft = measured_from(draft, crossing, "where the load passes through zero")
    return draft.dropping(np.arange(len(d)) < first_loaded, "before the load passes through zero")


def _lags(d: Floats, load: Floats, line: InitialLine, tolerance: float) -> bool:
    """Whether the readings below the line lag behind it by more than either channel's noise."""
    lag = min(line.origin, line.origin - d[0] + max(load[0], 0) / line.slope)
    return bool(lag * line.slope >= tolerance and lag >= _NOISE_BAND * gauge_noise(d))


def _curves_upward(d: Floats, load: Floats, line: InitialLine) -> bool:
    """Whether a parabola up to the line's end does, since noise alone makes one chord steepest."""
    early = slice(int((d >= line.end).argmax()) + 1)
    d, noise, load = d[early], jitter(load), load[early]
    if len(np.unique(d)) < 3:
        return True
    powers = np.vander((d - d.mean()) / np.ptp(d), 3, increasing=True)
    bend = np.linalg.qr(powers)[0][:, 2]  # of unit length, so its product has the load's noise
    return bool(np.sign(bend[d.argmin()]) * (bend @ load) > _NOISE_BAND * noise)


def _without_slack(draft: Draft, slope: float, tolerance: float) -> Draft:
    """The draft from the end of its travel under no load, if it has any."""
    d, load = draft.kept()
    level = smooth(load)
    loaded = int((level > tolerance).argmax())
    unloaded = np.flatnonzero(level[:loaded] <= max(jitter(load), _NEGLIGIBLE * np.ptp(load)))
    if not unloaded.size:
        return draft
    end = float(d[unloaded[-1]])
    if end <= max(tolerance / slope, _NOISE_BAND * gauge_noise(d)):
        return draft
    draft = measured_from(draft, end, "where the load starts to rise")
    return draft.dropping(np.arange(len(d)) < unloaded[-1], "in the slack")
