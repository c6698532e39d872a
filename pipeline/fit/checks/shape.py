"""Flags that describe a fit. They ask for nothing, and leave no test out."""

from collections.abc import Iterator

import numpy as np

from pipeline.core.arrays import Floats, jitter
from pipeline.core.notation import listed, percent
from pipeline.fit.fitted import Fit, ModelFit
from pipeline.fit.prepare import Prepared
from pipeline.measure.flags import Flag

_POOR_FIT = 0.05  # of the peak load: the RMS error beyond what noise accounts for
_NOISE_MARGIN = 1.5  # times the noise, whose estimate from a few dozen points may be that low
_STRAIGHT = 0.06  # of the peak load: a curve's greatest height above its own chord


def fit_flags(prepared: Prepared, fit: Fit, chosen: ModelFit) -> Iterator[Flag]:
    """`no_knee`, `poor_fit`, `at_bound` and `undetermined`: how far the parameters can be read.

    `poor_fit` is of the `chosen` model. The others are of the Richard curve.
    """
    sample = prepared.sample
    peak = float(np.abs(sample.load).max())
    order = np.argsort(sample.points.deformation, kind="stable")
    d, load = sample.points.deformation[order], sample.points.load[order]
    if _is_straight(d, load, peak):
        yield Flag("no_knee", "The curve is straight or stiffening, so Kp, R0 and N mean little.")
    if chosen.rmse and chosen.rmse > _POOR_FIT * peak:
        noise = jitter(load - chosen.curve.load(d))
        if chosen.rmse**2 - (_NOISE_MARGIN * noise) ** 2 > (_POOR_FIT * peak) ** 2:
            share = percent(chosen.rmse / peak)
            yield Flag("poor_fit", f"The fit is poor: its RMS error is {share} of the peak load.")
    if fit.at_bound and chosen.model == fit.model:
        yield Flag("at_bound", f"The fit ended on a bound of {listed(fit.at_bound)}.")
    # A test that ran to failure has told all that it can. One that stopped short could tell more.
    unknown = [name for name, estimate in chosen.estimates.items() if not estimate.determined]
    was_cut_short = not prepared.measured.values.ultimate_reached
    if was_cut_short and unknown:
        yield Flag(
            "undetermined",
            f"The readings do not determine {listed(unknown)}. A test that runs farther or has "
            "closer readings would, and a known value can be given in the register.",
        )


def _is_straight(d: Floats, load: Floats, peak: float) -> bool:
    """Whether the points never rise far above the chord from the origin to the last of them."""
    return bool(d[-1] > 0 and (load - load[-1] * d / d[-1]).max() < _STRAIGHT * peak)
