"""The curve of angles in tension at a gage that was not tested. Kip and inch."""

from collections.abc import Mapping

import numpy as np

from pipeline.mechanics.richard import RichardCurve


def curve_at_gage(tested: Mapping[float, RichardCurve], gage: float, R0: float) -> RichardCurve:
    """The curve with this R0, from the curves of one thickness by their gage.

    K falls with the cube of the gage, as in the beam formula. Kp and N are interpolated. Beyond
    the tests they are those of the nearest gage, but Kp falls in step with R0 if that falls.
    """
    gages = sorted(tested)
    curves = [tested[at] for at in gages]
    rows = [(c.K * at**3, c.Kp, c.R0, c.N) for at, c in zip(gages, curves, strict=True)]
    K, Kp, nearest_R0, N = (float(np.interp(gage, gages, column)) for column in np.array(rows).T)
    if not gages[0] <= gage <= gages[-1]:
        Kp *= min(R0 / nearest_R0, 1.0)
    return RichardCurve(K / gage**3, Kp, R0, N)
