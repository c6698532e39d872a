"""How often a typing error in a hand-read table is caught, and how often a sound table is accused.

    uv run python -m benchmarks.typing_errors [TABLES]

All tables are synthetic and seeded. Each has 10 to 40 readings, noise of 0.2% to 1.5% of its peak,
one of four shapes and one of three spacings. One cell then gets one of four errors. An error
counts if, left in, it would move the peak load or the fitted curve by over 3% of the peak.
"""

import sys
from dataclasses import dataclass

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.core.problems import Refusal
from pipeline.core.specimen import Specimen
from pipeline.core.units import Kind, Units
from pipeline.fit.estimate import best_curve
from pipeline.fit.prepare import Prepared, prepare
from pipeline.measure.options import PrepareOptions
from pipeline.measure.readings import Readings
from pipeline.mechanics.richard import RichardCurve

_MATTERS = 0.03  # of the peak load: twice the largest noise, so more than any sound reading does
_DECIMALS = (3, 2)  # of deformation and load, which are written to three or four digits


@dataclass(frozen=True)
class Outcome:
    """Of one table without its error, and with it."""

    is_false_alarm: bool
    error_matters: bool
    is_caught: bool


def sound_table(rng: np.random.Generator) -> Floats:
    """Rows of deformation and load, as a technician would write them."""
    reach, strength = rng.uniform(0.3, 1.2), rng.uniform(10, 60)
    d = np.linspace(0, 1, 2000)
    knee, hardening = rng.uniform(0.04, 0.25), rng.uniform(0.05, 1)
    richard = RichardCurve(1 / knee + hardening, hardening, 1, rng.uniform(0.8, 5))
    shapes = (
        richard.load(d),
        (1 + hardening * d) * (1 - np.exp(-d / knee)),
        richard.load(d) * (1 - 2 * np.maximum(d - 0.6, 0) ** 2),  # softening
        np.minimum(d / knee, 0.3) + richard.load(np.maximum(d - 0.2, 0)),  # slip, then bearing
    )
    load = shapes[rng.integers(len(shapes))]
    load = load / load.max()
    steps = np.linspace(0, 1, rng.integers(10, 41))
    path = np.append(0, np.cumsum(np.hypot(np.diff(d), np.diff(load))))
    spacings = (steps, steps**2, np.interp(steps, path / path[-1], d))
    read_at = spacings[rng.integers(len(spacings))]
    noise = rng.normal(0, rng.uniform(0.002, 0.015), len(steps)) * (steps > 0)
    read = np.interp(read_at, d, load) + noise
    columns = (reach * read_at, strength * read)
    return np.column_stack([c.round(n) for c, n in zip(columns, _DECIMALS, strict=True)])


def mistyped(value: float, decimals: int, rng: np.random.Generator) -> float:
    """The value with a wrong digit, two digits swapped, its point moved or a stray minus sign."""
    digits = list(f"{abs(value):.{decimals}f}".replace(".", ""))
    place = rng.integers(len(digits) - 1)
    error = rng.choice(["digit", "swap", "point", "sign"], p=[0.4, 0.25, 0.25, 0.1])
    if error == "point":
        return value * float(rng.choice([0.1, 10]))
    if error == "sign":
        return -value
    if error == "digit":
        digits[place] = str(rng.integers(10))
    else:
        digits[place], digits[place + 1] = digits[place + 1], digits[place]
    return int("".join(digits)) / 10.0**decimals


def outcome(seed: int) -> Outcome:
    """What preparation makes of one seeded table, with and without one error."""
    rng = np.random.default_rng(seed)
    sound = sound_table(rng)
    wrong, row, column = sound.copy(), rng.integers(1, len(sound)), rng.integers(2)
    wrong[row, column] = mistyped(sound[row, column], _DECIMALS[column], rng)
    [prepared], curves = _prepared(sound, spikes=True), _prepared(wrong, spikes=True)
    is_caught = len(curves) == 1 and _accuses(curves[0]) and not curves[0].envelope[row]
    return Outcome(_accuses(prepared), _matters(sound, wrong), is_caught)


def _prepared(table: Floats, spikes: bool) -> list[Prepared]:
    readings = Readings(table[:, 0], table[:, 1], Kind.FORCE)
    try:
        return prepare(readings, Specimen("table"), PrepareOptions(spikes=spikes), Units.US)
    except Refusal:
        return []


def _accuses(prepared: Prepared) -> bool:
    return any(flag.code in ("wrong_reading", "gauge_reset") for flag in prepared.flags)


def _matters(sound: Floats, wrong: Floats) -> bool:
    """Whether the error would move a result if nothing looked for it."""
    [right], curves = _prepared(sound, spikes=False), _prepared(wrong, spikes=False)
    if len(curves) != 1:
        return True
    peaks = [prepared.loading_curve()[1].max() for prepared in (right, curves[0])]
    at = right.sample.deformation
    loads = [best_curve(prepared.sample.points).load(at) for prepared in (right, curves[0])]
    moved = max(abs(peaks[1] - peaks[0]), np.abs(loads[1] - loads[0]).max())
    return bool(moved > _MATTERS * peaks[0])


def rates(count: int) -> tuple[float, int, float]:
    """The share of the errors that matter which is caught, their number, and the false alarms."""
    outcomes = [outcome(seed) for seed in range(count)]
    caught = [found.is_caught for found in outcomes if found.error_matters]
    return float(np.mean(caught)), len(caught), float(np.mean([o.is_false_alarm for o in outcomes]))


def report(count: int) -> None:
    """Print the rates on `count` tables."""
    caught, mattering, false_alarms = rates(count)
    print(
        f"Typing errors in {count} tables: {caught:.1%} of the {mattering} that matter are caught, "
        f"with false alarms in {false_alarms:.1%} of the sound tables"
    )


if __name__ == "__main__":
    report(int(sys.argv[1]) if len(sys.argv) > 1 else 2000)
