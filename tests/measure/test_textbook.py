"""Textbook shapes give their exact values, and how a test was logged changes none of them."""

import numpy as np
import pytest

from tests.cyclic_records import history
from tests.measure.records import noisy, whole
from tests.measure.textbook import END, PROTOCOLS, SHAPES, record

CASES = [(shape, protocol) for shape in SHAPES for protocol in PROTOCOLS]
VALUES = ("peak_load", "stiffness", "ultimate_deformation", "energy", "yield_load", "ductility")


def values(d, load, names=VALUES):
    return [{name: getattr(c.values, name) for name in names} for c in whole(d, load).curves]


@pytest.mark.parametrize(("shape", "protocol"), CASES)
def test_a_clean_shape_gives_its_exact_values(shape, protocol):
    exact = SHAPES[shape].exact()
    curves = values(*record(shape, protocol, steps=400), exact)
    assert curves == [pytest.approx(exact, rel=0.01)] * (1 if protocol == "monotonic" else 2)


@pytest.mark.parametrize(("shape", "protocol"), CASES)
def test_a_noisy_shape_gives_them_within_its_noise(shape, protocol):
    exact = SHAPES[shape].exact()
    d, load = record(shape, protocol, steps=200)
    # The peak is a reading, and so lies up to four deviations of 0.4% above the true one. The fall
    # to 80% is a thirtieth of the peak for each millimetre, which makes that 3% of its deformation.
    for curve in values(noisy(d, 0.0005, seed=2), noisy(load, 0.004), exact):
        assert curve == pytest.approx(exact, rel=0.06)
        assert curve["peak_load"] == pytest.approx(exact["peak_load"], rel=0.016)


@pytest.mark.parametrize("noise", [0, 0.004])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_gap_before_the_load_is_taken_off(shape, noise):
    d, load = record(shape, "monotonic")
    d, load = np.append(np.linspace(0, 3, 120), d + 3), np.append(np.zeros(120), load)
    [curve] = whole(d, noisy(load, noise)).curves
    assert curve.record.axes.deformation_origin == pytest.approx(3, abs=1e-6 + 10 * noise)
    assert curve.values.stiffness == pytest.approx(15, rel=1e-6 + 10 * noise)


@pytest.mark.parametrize("noise", [0, 0.004])
def test_the_gap_of_a_cyclic_test_stays_in_both_directions(noise):
    d, _ = record("elastic-plastic", "reversed", steps=200)
    load = np.sign(d) * np.interp(np.abs(d), [1, 3, END], [0, 30, 30])
    for curve in values(d, noisy(load, noise)):
        assert curve["stiffness"] == pytest.approx(12 / 1.8, rel=0.02)
        assert curve["ultimate_deformation"] == pytest.approx(END, rel=0.01)


def test_a_stiffness_that_no_first_loading_shows_has_no_upper_bound():
    d = history([END, -END], 300)
    first, second = values(d, SHAPES["softening"].response(d), ["stiffness_most"])
    assert (first["stiffness_most"], second["stiffness_most"]) == (pytest.approx(15, rel=0.1), None)


def test_the_level_unloading_of_a_flag_shape_is_no_gauge_reset():
    d = history([x for size in (1, 4, 8, 14, END) for x in (size, 0)], 300)
    [curve] = whole(noisy(d, 0.001, 3), noisy(SHAPES["flag-shaped"].response(d), 0.005)).curves
    assert curve.record.flags == ()


def idle(d, load):
    return np.pad([d, load], ((0, 0), (20, 20)), mode="edge")


def paused(d, load):
    return np.repeat([d, load], np.random.default_rng(5).integers(1, 4, len(d)), axis=1)


@pytest.mark.parametrize(("shape", "protocol"), CASES)
@pytest.mark.parametrize(
    "logged",
    [
        idle,
        paused,
        lambda d, load: np.pad([d, load], ((0, 0), (20, 0))),
        lambda d, load: (-d, load),
    ],
    ids=["idle", "paused", "zeros first", "gauge reversed"],
)
def test_idle_readings_and_the_sign_of_the_gauge_change_nothing(shape, protocol, logged):
    d, load = record(shape, protocol)
    load = noisy(load, 0.002)
    assert values(*logged(d, load)) == [pytest.approx(curve, rel=1e-3) for curve in values(d, load)]


@pytest.mark.parametrize(("shape", "protocol"), CASES)
def test_units_and_the_sign_of_both_channels_change_nothing(shape, protocol):
    d, load = record(shape, protocol)
    d, load = noisy(d, 0.0005, seed=2), noisy(load, 0.002)
    factors = dict(zip(VALUES, (4448, 4448 / 25.4, 25.4, 4448 * 25.4, 4448, 1), strict=True))
    expected = [{name: v * factors[name] for name, v in curve.items()} for curve in values(d, load)]
    assert values(-25.4 * d, -4448 * load)[::-1] == [pytest.approx(curve) for curve in expected]


@pytest.mark.parametrize(("shape", "protocol"), CASES)
def test_the_logging_rate_changes_no_value_by_more_than_a_step(shape, protocol):
    dense = values(*record(shape, protocol, steps=1000))
    for steps in (40, 130):
        assert values(*record(shape, protocol, steps)) == [
            pytest.approx(c, rel=0.05) for c in dense
        ]


def test_no_value_jumps_with_the_number_of_readings():
    found = []
    for count in range(20, 260):
        d = 10 * np.linspace(0, 1, count) ** 1.5
        toe = 0.3 * (1 - np.exp(-4 * d))
        found.append([*values(d + toe, 20 * (1 - np.exp(-d / 2)))[0].values()])
    assert np.abs(np.diff(np.log(found), axis=0)).max() < 0.05
