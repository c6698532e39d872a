"""Seeded synthetic programmes: bolted angles at nine sizes, and splices that slip or are cycled."""

from itertools import product
from pathlib import Path

import numpy as np

from benchmarks import example_series as splice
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


def write_splices(folder: Path, specimens: int, is_cyclic: bool) -> None:
    """Splices of five strengths, by the example's laws, with about 2,000 readings each.

    The monotonic ones slip into bearing, and are fitted with the model for that.
    """
    folder.mkdir(parents=True, exist_ok=True)
    law, lines = splice.cyclic if is_cyclic else splice.monotonic, ["specimen,file,group"]
    for number in range(specimens):
        rng, size = np.random.default_rng(number), number % 5
        lines.append(f"T{number},T{number}.csv,size {size + 1}")
        if not (folder / f"T{number}.csv").exists():
            usual = np.array([splice.SLIP_LOAD, splice.BEARING * (1 + size / 5), splice.GAP])
            d, load = law(*(usual * rng.lognormal(0, splice.SCATTER, 3)))
            steps = np.linspace(0, len(d) - 1, 2000)
            readings = np.column_stack([np.interp(steps, range(len(d)), own) for own in (load, d)])
            readings[1:] += rng.normal(0, [splice.LOAD_NOISE, splice.GAUGE_NOISE], (1999, 2))
            header = "Load (kN),Displacement (mm)"
            np.savetxt(folder / f"T{number}.csv", readings, "%.4f", ",", header=header, comments="")
    (folder / "specimens.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    model = "" if is_cyclic else 'model = "richard-slip"\n'
    (folder / "settings.toml").write_text(f'units = "kN-mm"\n{model}', encoding="utf-8")
