"""Seeded synthetic tests of bolted angles, at nine sizes."""

from itertools import product
from pathlib import Path

import numpy as np

from pipeline.mechanics.richard import RichardCurve

_SIZES = list(product((0.25, 0.375, 0.5), (1.75, 2.25, 3.0)))


def write_test(path: Path, number: int, readings: int = 2000) -> None:
    """Replicates scatter by 4% in R0, and the readings by 0.5% of the peak."""
    rng, (t, g) = np.random.default_rng(number), _SIZES[number % len(_SIZES)]
    R0 = 501 * t**2.22 / g**1.5 * rng.lognormal(0, 0.04)
    d = np.linspace(0, 0.4, readings)
    load = RichardCurve(180_000 * (t / g) ** 3, 0.9 * R0, R0, rng.uniform(1.2, 1.8)).load(d)
    load += rng.normal(0, 0.005 * load[-1], readings)
    header = "Load (kip),Displacement (in)"
    np.savetxt(path, np.column_stack([load, d]), "%.7f", ",", header=header, comments="")


def write_series(folder: Path, specimens: int) -> None:
    """Test files that are already there stay as they are."""
    folder.mkdir(parents=True, exist_ok=True)
    lines = ["specimen,file,angle_thickness,gage"]
    for number in range(specimens):
        t, g = _SIZES[number % len(_SIZES)]
        lines.append(f"T{number},T{number}.csv,{t},{g}")
        if not (folder / f"T{number}.csv").exists():
            write_test(folder / f"T{number}.csv", number)
    (folder / "specimens.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
