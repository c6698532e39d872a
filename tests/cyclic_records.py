"""Synthetic cyclic records with known tips, for the tests of cycles and of their exports."""

import numpy as np
import pytest

from pipeline.mechanics.hysteretic import Hysteretic, Trilinear
from pipeline.mechanics.pinching4 import opensees
from tests.support import as_csv

ENVELOPE = Trilinear((3, 60), (15, 100), (40, 60))  # falls to 80% of its peak at 27.5
PINCHED = Hysteretic(ENVELOPE, ENVELOPE, 0.8, 0.15, 0.0, 0.0, 0.2)
DEGRADING = Hysteretic(ENVELOPE, ENVELOPE, 0.7, 0.25, 0.015, 0.0, 0.1)
WEAK_SIDE = Hysteretic(Trilinear((0.5, 6), (15, 10), (40, 6)), ENVELOPE, 0.8, 0.15, 0.0, 0.0, 0.2)
AMPLITUDES = (2, 5, 10, 15, 22, 30, 40)


def reversed_tips(amplitudes=AMPLITUDES, repeats=2):
    return [sign * a for a in np.repeat(amplitudes, repeats) for sign in (1, -1)]


def history(tips, steps):
    """From zero through `tips` and back to zero, with `steps` readings to each excursion."""
    corners = [0, *tips, 0]
    return np.interp(np.arange((len(tips) + 1) * steps + 1) / steps, range(len(corners)), corners)


def record(material=PINCHED, tips=None, steps=60):
    d = history(reversed_tips() if tips is None else tips, steps)
    return d, material.response(d)


def cyclic_test(back=1.0, scale=1.0):
    """A file of six cycles, which go `back` by this share of how far they go out."""
    d, load = record(tips=[tip for out in (2, 5, 10, 15, 22, 30) for tip in (out, -back * out)])
    rows = np.column_stack([d, scale * load]).round(4).tolist()
    return as_csv([["Displacement (mm)", "Force (kN)"], *rows])


def with_noise(d, load, gauge=0.04, cell=0.5):
    rng = np.random.default_rng(7)
    return d + rng.normal(0, gauge, len(d)), load + rng.normal(0, cell, len(d))


def write_record(path, d, load, header="Displacement (mm),Force (kN)"):
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savetxt(path, np.column_stack([d, load]), "%.6g", ",", header=header, comments="")


def in_opensees(script, d, tag=1):
    """The loads of a material that a Python script defines. Skips where openseespy is absent."""
    if not (ops := opensees()):
        pytest.skip("openseespy is not installed, or cannot load its libraries")
    ops.wipe()
    exec(script, {"ops": ops})
    ops.testUniaxialMaterial(tag)
    return np.array([ops.setStrain(x) or ops.getStress() for x in d.tolist()])
