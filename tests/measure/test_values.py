"""Values measured on the readings, against hand calculations."""

import numpy as np
import pytest

from pipeline.measure.breaks import find_drop, find_slip
from pipeline.measure.envelope import Envelope
from pipeline.measure.values import measure
from tests.measure.records import LOAD, SHAPES, D, envelope, noisy, shaped
from tests.support import fit

# The worked example of docs/preparation.md, in mm and kN.
EXAMPLE = np.array([[0, 1, 2, 4, 8, 14, 20, 24], [0, 8, 13, 17, 19.5, 20, 18, 14]])
AREA = 4 + 10.5 + 30 + 73 + 118.5 + 114 + 34


@pytest.mark.parametrize("count", [None, 2401])
def test_the_worked_example_at_any_sampling_rate(count):
    d = np.linspace(0, 24, count) if count else EXAMPLE[0]
    found = measure(Envelope.of(d, np.interp(d, *EXAMPLE)))
    assert (found.peak_load, found.deformation_at_peak) == pytest.approx((20, 14))
    assert (found.stiffness, found.ultimate_deformation) == pytest.approx((8, 22))
    assert found.energy == pytest.approx(AREA)
    yield_load = 8 * (22 - (22**2 - 2 * AREA / 8) ** 0.5)
    assert (found.yield_load, found.ductility) == pytest.approx((yield_load, 22 * 8 / yield_load))


@pytest.mark.parametrize(
    ("rule", "diameter", "expected"),
    [
        ("EN 12512", None, (1.75, 14)),
        ("ASTM D5764", 12, (2.3, 13.6)),
        ("ASTM D5764", 400, (14, 20)),  # the curve peaks before it meets the line
        ("ASTM D5764", None, (None, None)),
    ],
)
def test_the_other_yield_rules(rule, diameter, expected):
    found = measure(Envelope.of(*EXAMPLE), rule, diameter)
    assert (found.yield_deformation, found.yield_load) == pytest.approx(expected)


def test_an_elastic_plastic_curve_yields_at_its_corner():
    d = np.linspace(0, 1, 101)
    for rule in ("ASTM E2126", "EN 12512"):
        found = measure(Envelope.of(d, np.minimum(100 * d, 20)), rule)
        assert (found.yield_load, found.ductility, found.energy) == pytest.approx((20, 5, 18))


def test_a_stiffening_curve_has_no_equal_energy_yield_and_takes_85_percent():
    d = np.linspace(0, 1, 30)
    assert measure(Envelope.of(d, 10 * d**2)).yield_load == pytest.approx(8.5)


def test_gauge_noise_does_not_bias_the_stiffness():
    d, load = shaped("softening", 1000)
    found = [envelope(noisy(d, 0.005, seed), load).stiffness for seed in range(20)]
    assert np.mean(found) == pytest.approx(6, rel=0.02)


def test_the_model_does_not_change_what_is_measured():
    d, load = shaped("softening", 300)
    assert fit(d, load)[0].evidence.features == fit(d, load, tail=False)[0].evidence.features


def slipping(count, friction=40):
    """A splice that slips at 40 from 0.4 to 2.4, and then bears."""
    d = np.linspace(0, 10, count)
    return d, np.interp(
        d, [0, 0.4, 0.45, 2.4, 4, 6, 10], [0, 40, friction, friction, 110, 140, 150]
    )


@pytest.mark.parametrize(("count", "friction"), [(1001, 40), (1001, 30), (26, 40)])
def test_a_slip_has_its_load_and_length(count, friction):
    d, load = slipping(count, friction)
    slip = find_slip(envelope(d, noisy(load, 0.002)))
    assert (slip.load, slip.end - slip.start) == pytest.approx((40, 2), rel=0.05)


def test_a_slip_between_two_readings_of_a_log_is_found():
    d, load = slipping(1001)
    was_read = (d <= 0.4) | (d >= 2.4)
    slip = find_slip(envelope(d[was_read], noisy(load[was_read], 0.002)))
    assert (slip.load, slip.end - slip.start) == pytest.approx((40, 2), rel=0.05)


def test_relaxation_in_a_pause_is_no_slip():
    d, load = shaped("brittle", 60)
    relaxed = load[30] * np.linspace(0.98, 0.9, 6)
    assert (
        find_slip(envelope(np.insert(d, 31, np.full(6, d[30])), np.insert(load, 31, relaxed)))
        is None
    )


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize(("count", "share"), [(25, 0.005), (100, 0.02), (2000, 0.04)])
def test_noise_is_neither_slip_nor_drop(name, count, share):
    d, load = shaped(name, count)
    for seed in range(10):
        read = noisy(d, 0.002 * (count > 25), seed + 100), noisy(load, share, seed)
        assert (find_slip(envelope(*read)), find_drop(envelope(*read))) == (None, None), seed


def test_a_partial_fracture_is_a_drop():
    drop = find_drop(envelope(D, noisy(LOAD - 0.1 * LOAD[-1] * (D > 0.2))))
    assert drop == pytest.approx((0.2, 0.11), abs=0.01)
