"""Write the synthetic test files of raw_data/synthetic-splices, and those of the tutorial.

    python benchmarks/example_series.py [FOLDER]

No specimen was tested. The laws below are assumed, and on purpose none is one that rcfit fits.
Values are in kN and mm.
"""

import sys
from pathlib import Path

import numpy as np

from pipeline.core.arrays import Floats

FOLDER = Path(__file__).parents[1] / "raw_data" / "synthetic-splices"
TUTORIAL = Path(__file__).parents[1] / "docs" / "joints"
SEED = 2026
REPLICATES = 3
SLIP_LOAD, STICK, GAP = 45.0, 0.25, 2.0  # the friction, its elastic travel, the holes' clearance
BEARING, AT_PEAK = 110.0, 9.0  # the strength of the plate in bearing, and its travel to that
AMPLITUDES = (0.5, 1.0, 2.0, 3.0, 4.5, 6.5, 9.0, 12.0, 16.0, 21.0, 27.0)  # each is applied twice
SCATTER = 0.05  # between replicates
LOAD_NOISE, GAUGE_NOISE = 0.3, 0.002
CELL_FACTOR, FRAME_STIFFNESS = 25.0, 80.0  # kN/V and kN/mm


def bearing(travel: Floats, strength: float) -> Floats:
    """The load of a bolt that has pressed `travel` into the plate. It peaks, then falls."""
    x = np.maximum(travel, 0) / AT_PEAK
    load: Floats = strength * 2 * x / (1 + x**2)
    return load


def monotonic(friction: float, strength: float, gap: float) -> tuple[Floats, Floats]:
    """Friction, a slide across the clearance, and then bearing to well past its peak."""
    d = 30 * np.linspace(0, 1, 300) ** 1.6
    return d, friction * np.tanh(d / STICK) + bearing(d - gap, strength)


def cyclic(friction: float, strength: float, gap: float) -> tuple[Floats, Floats]:
    """Reversed cycles. The holes stretch, which pinches the loops, and the faces wear smooth."""
    tips = [0.0, *(sign * a for a in AMPLITUDES for sign in (1, -1, 1, -1)), 0.0]
    steps = np.arange((len(tips) - 1) * 30 + 1) / 30
    eased = np.floor(steps) + (1 - np.cos(np.pi * (steps % 1))) / 2
    d = np.interp(eased, np.arange(len(tips)), tips)
    load, held, slid = np.zeros(len(d)), 0.0, 0.0
    for i in range(1, len(d)):
        step = d[i] - d[i - 1]
        slid += abs(step)
        limit = np.sign(step) * friction * (0.7 + 0.3 * np.exp(-slid / 300))
        held = limit + (held - limit) * np.exp(-abs(step) / STICK)
        load[i] = held
    for sign in (1, -1):
        # Short of its farthest travel so far, the bolt bears on a hole that is already stretched.
        farthest = np.maximum.accumulate(sign * d)
        contact = np.clip(1 - (farthest - sign * d) / (0.3 * farthest + 0.5), 0, 1)
        load += sign * bearing(farthest - gap / 2, strength) * contact**2
    return d, load


def write_tests(folder: Path) -> None:
    """M1 to M3 are monotonic, and C1 to C3 cyclic. The same seed gives the same files."""
    rng = np.random.default_rng(SEED)
    for letter, law in (("M", monotonic), ("C", cyclic)):
        for number in range(1, REPLICATES + 1):
            d, load = law(*(np.array([SLIP_LOAD, BEARING, GAP]) * rng.lognormal(0, SCATTER, 3)))
            noise = rng.normal(0, [GAUGE_NOISE, LOAD_NOISE], (len(d), 2))
            noise[0] = 0  # both channels are zeroed at the start
            readings = np.column_stack([d, load]) + noise
            header = "Synthetic readings: no specimen was tested\nDisplacement (mm),Load (kN)"
            path = folder / f"{letter}{number}.csv"
            np.savetxt(path, readings, ["%.3f", "%.2f"], ",", header=header, comments="")


def write_tutorial(folder: Path) -> None:
    """Three cyclic tests as a rig logs them: a load cell in volts, and two gauges."""
    rng = np.random.default_rng(SEED + 1)
    header = "Synthetic readings: no specimen was tested\nTime (s),Cell (V),Joint (mm),Frame (mm)"
    for number in range(1, REPLICATES + 1):
        d, load = cyclic(*(np.array([SLIP_LOAD, BEARING, GAP]) * rng.lognormal(0, SCATTER, 3)))
        d, load = d[::3], load[::3] + rng.normal(0, LOAD_NOISE, len(load[::3]))
        frame = load / FRAME_STIFFNESS
        readings = np.column_stack([3 * np.arange(len(d)), load / CELL_FACTOR, d + frame, frame])
        formats = ["%d", "%.4f", "%.3f", "%.3f"]
        np.savetxt(folder / f"J{number}.csv", readings, formats, ",", header=header, comments="")


if __name__ == "__main__":
    write_tests(Path(sys.argv[1]) if sys.argv[1:] else FOLDER)
    write_tutorial(TUTORIAL)
