"""The noise of a record's two channels, and their trend without it."""

from dataclasses import dataclass

import numpy as np

from pipeline.core.arrays import Floats, jitter, medians
from pipeline.measure import tolerances as tol


@dataclass(frozen=True)
class Noise:
    """For each channel, the band within which a change cannot be told from noise."""

    deformation: float = 0.0
    load: float = 0.0

    @classmethod
    def of(cls, deformation: Floats, load: Floats) -> "Noise":
        """The noise of readings in the order taken."""
        return cls(noise_band(deformation), noise_band(load))


def noise_band(values: Floats, lag: int | None = None) -> float:
    """Five standard deviations of a channel's noise, between readings `lag` apart.

    A logger's filter hides noise between neighbours, so by default the lag is as long as the
    curve stays straight.
    """
    if len(values) < tol.FEWEST_TO_JUDGE or not (span := usual_range(values)):
        return 0.0
    if lag is None:
        straight = span / np.abs(np.diff(values)).mean()
        lag = int(tol.FINE_STEP * min(straight, len(values)))
    deviation = max(_deviation(values, apart) for apart in {1, max(lag, 1)})
    return tol.NOISE_BAND * deviation if deviation < tol.MOST_NOISE * span else 0.0


def drift_band(load: Floats) -> float:
    """The noise band of a load on its way to its peak, with any slow drift of the logger."""
    rising = load[: int(np.argmax(load >= load.max() - tol.TAIL * np.ptp(load))) + 1]
    return noise_band(rising, lag=int(tol.SHORT * len(rising)))


def _deviation(values: Floats, lag: int) -> float:
    """The scatter of second differences, but no more than the zigzags show.

    Bends and uneven spacing give second differences too. Only noise makes readings zigzag.
    """
    steps = values[lag:] - values[:-lag]
    before, step, after = steps[: -2 * lag], steps[lag:-lag], steps[2 * lag :]
    zigzags = np.sort(np.abs(step) * ((step * before < 0) & (step * after < 0)))
    zigzag = float(zigzags[-1 - int(tol.RARE_ZIGZAG * len(zigzags))])
    return zigzag and min(jitter(values, lag), zigzag)


def usual_range(values: Floats) -> float:
    """The range of a channel without its few most extreme readings, which may be wrong."""
    outer = 1 + int(tol.RARE_ZIGZAG * len(values))
    low, high = np.partition(values, [outer, -1 - outer])[[outer, -1 - outer]]
    return float(max(high, values[0]) - min(low, values[0]))


def trend(values: Floats, band: float) -> Floats:
    """A running median, which moves no reading by more than its noise explains."""
    if not band:
        return values
    from scipy.ndimage import median_filter

    median = median_filter(values, tol.SMOOTHED, mode="nearest")
    level: Floats = np.clip(median, values - band / 2, values + band / 2)
    return level


def without_lone_readings(values: Floats) -> Floats:
    """The median of every three readings, so that one wrong sign or decimal point is ignored."""
    inner = medians(np.column_stack([values[:-2], values[1:-1], values[2:]]))
    return np.append(values[0], inner)
