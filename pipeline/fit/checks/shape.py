"""Flags that describe a curve and its fit. They ask for nothing, and leave no test out."""

from collections.abc import Iterator

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.core.notation import listed, percent
from pipeline.core.units import Kind, Units
from pipeline.fit.fitted import Fit
from pipeline.fit.solve.noise import jitter
from pipeline.fit.solve.sample import Sample
from pipeline.measure.breaks import find_drop
from pipeline.measure.flags import Flag
from pipeline.measure.values import Features

_POOR_FIT = 0.05  # of the peak load: the RMS error beyond what noise accounts for
_NOISE_MARGIN = 1.5  # times the noise, whose estimate from a few dozen points may be that low
_STRAIGHT = 0.06  # of the peak load: a curve's greatest height above its own chord


def break_flags(sample: Sample, features: Features, kind: Kind, units: Units) -> Iterator[Flag]:
    """`drop` and `slip`: where a monotonic curve breaks on the way to its peak."""
    if drop := find_drop(sample.deformation, sample.load):
        at = units.show(drop.deformation, kind.deformation)
        yield Flag("drop", f"The load drops by {percent(drop.share)} of its peak at {at}.")
    if features.slip_load and features.slip_deformation:
        length = units.show(features.slip_deformation, kind.deformation)
        load = units.show(features.slip_load, kind.load)
        yield Flag("slip", f"The curve slips by {length} at {load}, and then stiffens.")


def fit_flags(sample: Sample, fit: Fit) -> Iterator[Flag]:
    """`no_knee`, `poor_fit`, `at_bound` and `undetermined`: how far the parameters can be read."""
    peak = float(np.abs(sample.load).max())
    order = np.argsort(sample.points.deformation, kind="stable")
    d, load = sample.points.deformation[order], sample.points.load[order]
    if _is_straight(d, load, peak):
        yield Flag("no_knee", "The curve is straight or stiffening, so Kp, R0 and N mean little.")
    if fit.rmse and fit.rmse > _POOR_FIT * peak:
        noise = jitter(load - fit.curve.load(d))
        if fit.rmse**2 - (_NOISE_MARGIN * noise) ** 2 > (_POOR_FIT * peak) ** 2:
            share = percent(fit.rmse / peak)
            yield Flag("poor_fit", f"The fit is poor: its RMS error is {share} of the peak load.")
    if fit.at_bound:
        yield Flag("at_bound", f"The fit ended on a bound of {listed(fit.at_bound)}.")
    if unknown := [name for name, estimate in fit.estimates.items() if not estimate.determined]:
        yield Flag("undetermined", f"The readings do not determine {listed(unknown)}.")


def _is_straight(d: Floats, load: Floats, peak: float) -> bool:
    """Whether the points never rise far above the chord from the origin to the last of them."""
    return bool(d[-1] > 0 and (load - load[-1] * d / d[-1]).max() < _STRAIGHT * peak)
