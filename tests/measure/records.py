"""Synthetic monotonic records, and what preparation and measurement make of them."""

from dataclasses import replace

import numpy as np

from pipeline.core.overrides import Overrides
from pipeline.core.specimen import Specimen
from pipeline.core.units import Kind, Units
from pipeline.fit.prepare import prepare
from pipeline.measure.envelope import Envelope
from pipeline.measure.noise import Noise
from pipeline.measure.options import PrepareOptions
from pipeline.measure.readings import Readings
from pipeline.measure.stage import measure_test
from tests.support import CURVE

SHARP = replace(CURVE, N=3)
D = np.linspace(0, 0.4, 2000)
LOAD = SHARP.load(D)
PEAK = LOAD[-1]

# The corners of curves that are not Richard's, with a peak of 1.
SHAPES = {
    "ductile": ([0, 0.05, 0.1, 0.3, 1], [0, 0.5, 0.7, 0.9, 1]),
    "softening": ([0, 0.1, 0.25, 0.4, 0.6, 1], [0, 0.6, 0.9, 1, 0.85, 0.3]),
    "brittle": ([0, 0.8, 0.801, 1], [0, 1, 0, 0]),
    "cracking": ([0, 0.1, 0.12, 1], [0, 1, 0.55, 0.5]),
}


def noisy(load, share=0.001, seed=1):
    return load + share * np.abs(load).max() * np.random.default_rng(seed).normal(size=len(load))


def shaped(name, count):
    """Readings of one of SHAPES, evenly spread over its rise in load and its deformation."""
    d, load = map(np.array, SHAPES[name])
    path = np.append(0, np.cumsum(np.hypot(np.diff(d), np.diff(load).clip(0))))
    at = np.union1d(np.interp(np.linspace(0, path[-1], count), path, d), d[load.argmax()])
    return at, np.interp(at, d, load)


def prepared(d, load, overrides=None, **steps):
    readings = Readings(np.array(d, dtype=float), np.array(load, dtype=float), Kind.FORCE)
    specimen = Specimen("S", overrides=overrides or Overrides())
    [curve] = prepare(readings, specimen, PrepareOptions(**steps), Units.US)
    return curve


def measured(curve):
    return curve.measured.values


def whole(d, load, overrides=None, **options):
    """The whole of what measuring makes of a test."""
    readings = Readings(np.array(d, dtype=float), np.array(load, dtype=float), Kind.FORCE)
    specimen = Specimen("S", overrides=overrides or Overrides())
    return measure_test(readings, specimen, PrepareOptions(**options), Units.US)


def envelope(d, load):
    return Envelope.of(d, load, Noise.of(d, load))


def left_out(curve):
    """The positions of the readings that are not on the loading curve."""
    return np.flatnonzero(~curve.envelope).tolist()
