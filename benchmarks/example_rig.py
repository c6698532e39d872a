"""Write the test files of the synthetic example, raw_data/synthetic-beam-column.

    python benchmarks/example_rig.py [FOLDER]

No specimen was tested. The law below is assumed. Values are in kN, mm and radian.
"""

import sys
from pathlib import Path

import numpy as np

from pipeline.core.arrays import Floats

FOLDER = Path(__file__).parents[1] / "raw_data" / "synthetic-beam-column"
SEED = 2026
ARMS = {"J1": 1500.0, "J2": 1495.0, "J3": 1510.0}  # as in the register
KNEE_MOMENT, KNEE_ROTATION, HARDENING = 85e3, 0.006, 0.03  # the last is a share of the first slope
SPACING, ABOVE_THE_PIVOT = 400.0, 0.85  # between the flanges' gauges, and the top ones' share of it
CALIBRATIONS = (10.02, 9.97, 2.5, 2.5, 2.5)  # of AI0 to AI4, in kN/V and mm/V
SCATTER, TWIST, NOISE = 0.04, 0.04, 0.0008  # between replicates, between the top gauges, in volts
HEADER = f"""\
Synthetic readings: no specimen was tested
Machine,Assumed reaction frame
Rate,0.2 mm/s
Gauge spacing,{SPACING:g} mm
Time (s),AI0 (V),AI1 (V),AI2 (V),AI3 (V),AI4 (V)"""


def moment(rotation: Floats, strength: float) -> Floats:
    """A joint that yields and hardens, until its bolts begin to strip."""
    x = rotation / KNEE_ROTATION
    loss = 0.35 / (1 + np.exp(-(rotation - 0.052) / 0.002))
    held: Floats = strength * (np.tanh(x) + HARDENING * x) * (1 - loss)
    return held


def write_tests(folder: Path) -> None:
    """The same seed gives the same files."""
    rng = np.random.default_rng(SEED)
    time = np.arange(301) * 1.5
    rotation = 0.06 * (time / time[-1]) ** 1.3
    for name, arm in ARMS.items():
        force = moment(rotation, KNEE_MOMENT * rng.lognormal(0, SCATTER)) / arm
        top, twist = ABOVE_THE_PIVOT * SPACING * rotation, rng.normal(0, TWIST)
        bottom = top - SPACING * rotation
        channels = [0.52 * force, 0.48 * force, top * (1 + twist), top * (1 - twist), bottom]
        volts = np.column_stack(channels) / CALIBRATIONS + rng.uniform(-0.3, 0.3, len(channels))
        readings = np.column_stack([time, volts + rng.normal(0, NOISE, volts.shape)])
        formats = ["%.1f", *["%.4f"] * len(channels)]
        np.savetxt(folder / f"{name}.csv", readings, formats, ",", header=HEADER, comments="")


if __name__ == "__main__":
    write_tests(Path(sys.argv[1]) if sys.argv[1:] else FOLDER)
