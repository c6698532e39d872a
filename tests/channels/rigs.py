"""A synthetic test in kN and mm, as a rig's loggers would write it."""

import numpy as np

from pipeline.channels.reader import read_curves
from pipeline.core.units import Dimension, Units
from pipeline.ingest.options import ReadOptions
from tests.ingest.files import columns
from tests.support import as_csv

TIME = np.arange(121) / 2
SLIP = 12 * (TIME / 60) ** 1.5
FORCE = 39 * SLIP / (1 + (39 * SLIP / 50) ** 2) ** 0.5 + SLIP


def logged(channels, above=()):
    return as_csv([*above, list(channels), *columns(*channels.values())])


def reading(channels, above=(), **options):
    return read_curves(logged(channels, above), ReadOptions(**options))


def curve(channels, above=(), **options):
    found = reading(channels, above, **options)
    assert (len(found.curves), found.problems) == (1, ())
    return found.curves[0]


def refusal(channels, **options):
    found = reading(channels, **options)
    assert not found.curves
    return found.problems[0]


def assert_curve(found, deformation=SLIP, load=FORCE, atol=1e-6):
    """Its readings in kN, mm and radian."""
    for values, unit, right in (
        (found.deformation, found.deformation_unit, deformation),
        (found.load, found.load_unit, load),
    ):
        factor = Units.SI.out(unit.factor, Dimension.of(unit.powers))
        np.testing.assert_allclose(values * factor, right, atol=atol)


def messages(lab):
    return [row["message"] for row in lab.rows("problems")]
