"""The fit stage: where K comes from, and which flags leave a test out or ask for an action."""

from dataclasses import replace

import numpy as np
import pytest

from pipeline.core.specimen import Constraints, Geometry, Specimen
from pipeline.core.units import Kind
from pipeline.fit.flag_warnings import flag_warnings
from pipeline.fit.stage import FitTask, fit_specimen
from pipeline.measure.readings import Readings
from tests.measure.records import LOAD, PEAK, SHARP, D, noisy
from tests.support import CURVE, codes, fit, readings

BOLTED = Specimen("S", geometry=Geometry("bolted", angle_thickness=3 / 8, gage=2.25))


def test_geometry_fixes_K_and_the_rest_is_recovered():
    [result] = fit(*readings(), BOLTED)
    assert (result.K_source, result.flags) == ("formula", ())
    assert result.fit.curve.parameters() == pytest.approx(CURVE.parameters())


def test_without_geometry_K_is_fitted_and_the_lack_is_named():
    [result] = fit(*readings(), Specimen("S", geometry=Geometry(angle_thickness=3 / 8)))
    assert result.fit.curve.parameters() == pytest.approx(CURVE.parameters())
    assert (result.K_source, result.missing) == ("fitted", ("gage",))


@pytest.mark.parametrize(("load_scale", "d_scale"), [(1e6, 1), (1e-5, 1e3), (4.448, 25.4)])
def test_the_size_of_the_numbers_does_not_change_the_fit(load_scale, d_scale):
    d, load = readings(noise=0.01)
    expected = fit(d, load)[0].fit.curve.scaled(load_scale, d_scale).parameters()
    found = fit(d * d_scale, load * load_scale)[0].fit.curve.parameters()
    assert found == pytest.approx(expected, rel=1e-5)


def test_any_parameter_can_be_fixed_or_bounded():
    held = Constraints({"Kp": 0.0}, {"N": (2, 5)})
    [result] = fit(*readings(), Specimen("S", constraints=held))
    assert (result.fit.curve.Kp, result.fit.curve.N) == pytest.approx((0, 2), abs=1e-3)
    assert "at_bound" in codes(result)


@pytest.mark.parametrize("loss", ["huber", "cauchy"])
def test_a_robust_loss_resists_outliers(loss):
    d, load = readings(noise=0.002)
    load[[14, 15, 16]] -= 3
    errors = [abs(fit(d, load, BOLTED, way)[0].fit.curve.N - CURVE.N) for way in (loss, "squared")]
    assert errors[0] < errors[1] / 4


def test_a_test_that_ends_before_the_knee_leaves_its_parameters_undetermined():
    [result] = fit(*readings(reach=0.01, noise=0.02), BOLTED)
    assert not result.fit.estimates["R0"].determined
    assert "undetermined" in codes(result)
    assert result.counts


@pytest.mark.parametrize("seed", range(6))
def test_a_knee_before_the_first_reading_leaves_K_open(seed):
    d = np.linspace(0, 0.6, 12)
    load = replace(CURVE, N=9).load(d) + np.random.default_rng(seed).normal(0, 0.4, 12)
    assert not fit(d, load)[0].fit.estimates["K"].determined


def test_wrong_units_leave_a_test_out_and_show_the_free_fit():
    d, load = readings(noise=0.003)
    [result] = fit(25.4 * d, load, BOLTED)
    assert pytest.approx(CURVE.K / 25.4, rel=0.1) == result.free_fit.curve.K
    [warning] = flag_warnings([result])
    assert "wrong units" in warning.cause
    assert "keep" not in warning.remedy
    assert not result.counts
    [kept] = fit(25.4 * d, load, replace(BOLTED, keep=True))
    assert (kept.counts, flag_warnings([kept])) == (True, [])


def test_soft_tests_count_and_share_one_warning():
    d, load = readings(noise=0.003)
    results = [fit(4 * d, load, replace(BOLTED, name=name))[0] for name in "ABC"]
    assert all(result.counts and "stiffness_mismatch" in codes(result) for result in results)
    [warning] = flag_warnings(results)
    assert warning.cause.startswith("3 specimens (A, B and C)")


def test_a_rounded_knee_does_not_contradict_the_formula():
    [result] = fit(*readings(replace(CURVE, N=0.6), noise=0.003), BOLTED)
    assert (result.free_fit, codes(result)) == (None, [])


@pytest.mark.parametrize(
    ("code", "load"),
    [
        ("drop", LOAD - 0.1 * PEAK * (D > 0.2)),
        ("slip", SHARP.load(D - np.clip(D - 0.01, 0, 0.06))),
        ("poor_fit", LOAD * (1 + 0.3 * np.sin(40 * D))),
        ("no_knee", 50 * D),
        ("no_knee", 50 * D + 200 * D**2),
    ],
)
def test_a_flag_that_describes_the_curve_removes_nothing_and_asks_for_nothing(code, load):
    [result] = fit(D, noisy(load))
    assert code in codes(result)
    assert result.evidence.window[0] == 0
    assert (result.counts, flag_warnings([result])) == (True, [])


@pytest.mark.parametrize("count", [100, 2000])
def test_noise_raises_no_flag(count):
    d = np.linspace(0, 0.4, count)
    for seed in range(8):
        assert codes(*fit(d, noisy(SHARP.load(d), 0.04, seed), BOLTED)) == [], seed


def test_one_long_step_to_the_fracture_of_a_table_asks_for_a_look():
    d, load = readings(count=15)
    [result] = fit(np.append(d, 4.2), np.append(load, 10), BOLTED)
    assert "row 16" in flag_warnings([result])[0].cause
    assert (codes(result), result.counts) == (["gap"], True)


@pytest.mark.parametrize("noise", [0.002, 0.00005])
def test_a_load_cell_out_of_range_leaves_a_test_out(noise):
    [result] = fit(D, np.minimum(noisy(LOAD, noise), 22), BOLTED)
    assert (codes(result), result.counts) == (["clipped"], False)


@pytest.mark.parametrize(
    "load",
    [np.minimum(800 * D, 20), np.minimum(LOAD, 22), noisy(np.minimum(LOAD, 22), 0.0005).round(1)],
    ids=["bilinear", "computed", "rounded"],
)
def test_a_true_plateau_is_not_clipped(load):
    assert fit(D, load)[0].counts


def test_a_yield_rule_that_lacks_the_diameter_says_so():
    task = FitTask(Specimen("S"), Readings(*readings(), Kind.FORCE), yield_rule="ASTM D5764")
    [result] = fit_specimen(task)
    assert (result.evidence.features.yield_load, codes(result)) == (None, ["no_diameter"])
