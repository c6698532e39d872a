"""Each fault of a real log is added to a known curve, which must come back within 1% of peak."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from pipeline import RichardCurve
from pipeline.core.overrides import Overrides
from pipeline.core.problems import Refusal
from pipeline.core.specimen import Specimen
from tests.measure.records import (
    LOAD,
    PEAK,
    SHAPES,
    SHARP,
    D,
    left_out,
    measured,
    noisy,
    prepared,
    shaped,
)
from tests.support import CURVE, codes, fit


def miss(result, curve=SHARP, reach=0.4):
    d = np.linspace(0, reach, 400)
    return np.abs(result.fit.curve.load(d) - curve.load(d)).max() / curve.load(reach)


def with_slack():
    return np.append(np.linspace(0, 0.05, 250), D + 0.05), np.append(np.zeros(250), LOAD)


def with_toe():
    return D + 0.01 * (1 - np.maximum(1 - LOAD / 3, 0) ** 2), LOAD


def with_loop():
    down = LOAD[1000] * np.abs(np.linspace(-1, 1, 300))
    return np.insert(D, 1001, D[1000] - (LOAD[1000] - down) / SHARP.K), np.insert(LOAD, 1001, down)


def with_fracture():
    return np.append(D, np.linspace(0.4, 0.5, 300)), np.append(LOAD, np.linspace(PEAK, 0, 300))


def with_spikes():
    load = LOAD.copy()
    load[[400, 900, 1500, 1501, 1502]] = 5 * PEAK, 0, -PEAK, -PEAK, -PEAK
    return D, load


def with_offset():
    return np.pad(D, 100, mode="edge"), np.pad(LOAD, 100) + 3


@pytest.mark.parametrize(
    ("fault", "switch", "told"),
    [
        (lambda: (D + 5, LOAD), "zero", "Deformation is measured from 5.00 in"),
        (with_offset, "zero", "zero offset of 3.00 kip"),
        (with_slack, "toe", "slack and toe"),
        (with_toe, "toe", "slack and toe"),
        (with_loop, "loops", "unloading and reloading"),
        (with_fracture, "tail", "after the peak"),
        (with_spikes, "spikes", "5 readings at odds"),
        (lambda: (D, LOAD), "reduce", "2,000 readings became"),
    ],
)
def test_a_step_mends_its_fault_is_recorded_and_can_be_switched_off(fault, switch, told):
    d, load = fault()
    [result] = fit(d, noisy(load))
    assert miss(result) < 0.01
    assert told in " ".join(result.evidence.steps)
    assert told not in " ".join(prepared(d, noisy(load), **{switch: False}).steps)


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize("count", [20, 500])
def test_signs_and_the_order_of_the_rows_change_nothing(name, count):
    d, load = shaped(name, count)
    load = noisy(load, 0.003)
    expected = measured(prepared(d, load))
    for d_sign, load_sign, order in product((1, -1), repeat=3):
        assert measured(prepared(d_sign * d[::order], load_sign * load[::order])) == expected


def test_a_gauge_that_counts_down_towards_zero_is_not_listed_backwards():
    d, load = shaped("brittle", 200)
    curve = prepared(1.1 - d, load)
    assert (curve.axes.deformation_origin, curve.axes.deformation_sign) == (1.1, -1)


def test_a_record_that_could_run_either_way_is_flagged_and_can_be_overruled():
    d, load = shaped("brittle", 200)
    assert codes(prepared(1 - d, load)) == ["backwards"]
    forwards = prepared(1 - d, load, Overrides(deformation_origin=1))
    assert (codes(forwards), measured(forwards).stiffness) == ([], pytest.approx(1.25))


def test_a_row_of_zeros_under_the_readings_changes_nothing():
    d, load = shaped("brittle", 500)
    d = noisy(d, 0.003) + 5
    with_zeros = prepared(np.append(d, 0), np.append(load, 0))
    assert measured(with_zeros).stiffness == pytest.approx(measured(prepared(d, load)).stiffness)


def test_a_rest_before_the_test_alone_is_a_warning_and_moves_nothing():
    d, load = np.pad(D, (30, 0)), noisy(np.pad(LOAD, (30, 0))) + 3
    curve = prepared(d, load)
    assert (curve.axes.load_origin, codes(curve)) == (0, ["doubtful_offset"])
    assert codes(prepared(d, load, first_load="preload")) == []
    zeroed = measured(prepared(d, load, first_load="offset"))
    assert (zeroed.peak_load, zeroed.peak_as_read) == pytest.approx((PEAK, PEAK + 3), rel=0.005)


def test_the_friction_of_a_return_stroke_is_no_rest():
    back = np.linspace(0.39, 0, 100)
    d, load = np.append(np.pad(D, (30, 0)), back), np.append(np.pad(LOAD, (30, 0)), 0 * back)
    for idle in (0, 50):
        rests = np.pad([d, noisy(load) - 2], ((0, 0), (0, idle)), mode="edge")
        assert prepared(*rests).axes.load_origin == 0


def test_the_first_step_of_a_coarse_gauge_is_no_rest():
    d, load = shaped("brittle", 100)
    for seed in range(10):
        assert prepared(d // 0.1 * 0.1, noisy(load, 0.01, seed)).axes.load_origin == 0


def test_with_sign_off_a_load_against_its_deformation_is_refused():
    assert miss(*fit(-D, noisy(-LOAD), sign=False)) < 0.01
    with pytest.raises(Refusal, match="sign"):
        prepared(D, noisy(-LOAD), sign=False)


def test_a_clean_curve_loses_no_reading():
    assert fit(D, noisy(LOAD))[0].evidence.used.all()


def test_noise_on_a_straight_start_is_no_toe():
    d = np.linspace(0, 0.15, 200)
    for seed in range(40):
        load = replace(CURVE, N=8).load(d) + np.random.default_rng(seed).normal(0, 0.2, 200)
        assert "toe" not in " ".join(prepared(d, load).steps)


def test_a_negative_Kp_is_no_tail():
    falling = replace(SHARP, Kp=-8)
    assert fit(D, noisy(falling.load(D)))[0].fit.curve.Kp == pytest.approx(-8, rel=0.02)


def test_machine_compliance_is_subtracted():
    assert miss(*fit(D + 0.002 * LOAD, LOAD, Specimen("S", compliance=0.002))) < 0.01


def test_max_deformation_ends_the_window():
    [result] = fit(D, LOAD, Specimen("S", max_deformation=0.2))
    assert result.evidence.window[1] == pytest.approx(0.2, abs=1e-3)
    assert result.evidence.features.peak_load == pytest.approx(PEAK)


def test_a_window_with_no_readings_is_refused():
    with pytest.raises(Refusal, match="max_deformation"):
        fit(D, LOAD, Specimen("S", max_deformation=1e-5))


@pytest.mark.parametrize(
    "d",
    [
        np.linspace(0, 0.4, 200),
        np.linspace(0, 0.4, 100_000),
        np.append(np.linspace(0, 0.05, 5000), np.linspace(0.05, 0.4, 200)),
        np.sort(np.append(D, np.full(20_000, 0.1))),
    ],
    ids=["slow", "fast", "two rates", "pause"],
)
def test_the_sampling_does_not_move_the_fit_of_a_curve_that_is_no_richard_curve(d):
    def shape(d):
        return SHARP.load(d) + 1.2 * np.sin(25 * d)

    reference = fit(D, shape(D), tail=False)[0].fit.curve
    assert miss(*fit(d, noisy(shape(d)), tail=False), reference) < 0.01


def cyclic(steps):
    d, load = [], []
    for amplitude in (0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4):
        for sign, curve in ((1, SHARP), (-1, SHARP.scaled(1.5))):
            out, top = np.linspace(0, amplitude, steps), curve.load(amplitude)
            d += [sign * out, sign * out[-2::-1]]
            load += [sign * curve.load(out), sign * top * np.linspace(1, 0, steps)[1:] ** 4]
    return np.concatenate(d), np.concatenate(load)


@pytest.mark.parametrize(
    ("steps", "fault"),
    [
        (150, lambda d, load: (d, load)),
        (15, lambda d, load: (d, load)),
        (150, lambda d, load: (np.pad(d, 300), np.pad(load, 300))),
        (150, lambda d, load: (d[25:] - d[25], load[25:])),
    ],
    ids=["clean", "coarse", "idle", "preload"],
)
def test_a_cyclic_test_gives_a_backbone_in_each_direction(steps, fault):
    positive, negative = fit(*fault(*cyclic(steps)))
    assert (positive.name, negative.name) == ("S (positive)", "S (negative)")
    assert max(miss(positive), miss(negative, SHARP.scaled(1.5))) < 0.01


def test_a_preload_that_is_held_is_no_zero_offset():
    d, load = (np.pad(values[12:], (100, 0), mode="edge") for values in (D, LOAD))
    assert miss(*fit(d, noisy(load))) < 0.01
    assert miss(*fit(d - d[0], noisy(load), first_load="preload")) < 0.01


def test_a_first_load_below_zero_is_real():
    clamped = np.linspace(-0.006, 0, 30, endpoint=False)
    curve = prepared(np.append(clamped, D) + 0.006, noisy(np.append(SHARP.K * clamped, LOAD)))
    assert (curve.axes.load_origin, codes(curve)) == (0, [])
    assert curve.axes.deformation_origin == pytest.approx(0.006, rel=0.02)


def test_a_first_load_above_zero_is_a_preload():
    curve = prepared(D[20:] - D[20], noisy(LOAD[20:]))
    assert curve.axes.load_origin == 0
    assert curve.axes.deformation_origin == pytest.approx(-D[20], rel=0.1)


@pytest.mark.parametrize(("final", "offset"), [(2, 2), (0, 0)])
@pytest.mark.parametrize("resting", [0, 100])
def test_the_level_after_fracture_confirms_or_refutes_an_offset(resting, final, offset):
    d = np.concatenate([np.zeros(resting), D, np.linspace(0.401, 0.45, 100)])
    load = np.concatenate([np.full(resting, 2), LOAD + 2, np.full(100, final)])
    curve = prepared(d, noisy(load))
    assert curve.axes.load_origin == pytest.approx(offset, abs=0.02)
    assert codes(curve) == (["peak_moved"] if offset else [])


def test_slack_under_a_negative_offset_is_no_second_direction():
    d, load = with_slack()
    curve = prepared(d, noisy(load) - 4)
    assert measured(curve).peak_load == pytest.approx(PEAK - 4, rel=0.005)
    assert codes(curve) == ["doubtful_offset"]


def test_load_carried_by_friction_is_never_slack():
    d = np.linspace(0, 10, 1000)
    curve = prepared(d, noisy(np.interp(d, [0, 1, 3, 4, 10], [0, 20, 21, 90, 100])))
    assert (curve.axes.deformation_origin, left_out(curve)) == (0, [])


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize(("count", "in_loop"), [(30, 3), (600, 400)])
def test_the_early_unloading_of_a_timber_test_leaves_no_trace(name, count, in_loop):
    d, load = shaped(name, count)
    top = np.argmax(load >= 0.4)
    shed = 0.3 * (1 - np.abs(np.linspace(-1, 1, 2 * in_loop + 1)[1:-1]))
    looped_d = np.insert(d, top + 1, d[top] - shed * d[top] / load[top])
    curve = prepared(looped_d, np.insert(load, top + 1, load[top] - shed))
    assert curve.loading_curve()[1] == pytest.approx(load)


def test_reloading_below_the_old_load_stays_off_the_curve():
    d = [0, 1, 2, 3, 4, 3.5, 3, 3.6, 4.1, 4.3, 5, 6, 7]
    load = [0, 60, 90, 100, 105, 50, 0, 45, 85, 100, 109, 113, 116]
    assert left_out(prepared(d, load)) == [5, 6, 7, 8, 9]


def test_a_coarse_brittle_table_is_fitted_on_no_more_of_its_fall_than_it_needs():
    curve = prepared(np.arange(9), [0, 6, 9, 10, 9, 5, 2, 1, 1])
    assert curve.sample.load.tolist() == [0, 6, 9, 10, 9]
    assert measured(curve).ultimate_deformation == pytest.approx(4.25)


def test_slack_is_removed_before_a_rise_too_steep_for_the_gauge():
    load = np.concatenate([np.zeros(50), np.linspace(0, 0.5, 60), np.linspace(0.5, 1, 400)])
    d = np.concatenate([np.linspace(0, 2, 50), np.linspace(2, 1.99, 60), np.linspace(2, 5, 400)])
    curve = prepared(noisy(d, 0.001), noisy(load, seed=2))
    assert curve.axes.deformation_origin == pytest.approx(2, abs=0.05)


def test_later_teeth_do_not_hide_a_preload():
    d = np.linspace(0.05, 5, 800)
    load = np.minimum(d, 1) * (1 - 0.2 * (d > 1) * (2 * d % 1))
    assert measured(prepared(d - d[0], noisy(load))).stiffness == pytest.approx(1, rel=0.02)


def test_the_window_ends_at_a_peak_that_is_sharper_than_the_smoothing():
    d = np.linspace(0, 10, 1001)
    load = np.interp(d, [0, 0.2, 0.22, 7, 10], [0, 1, 0.6, 0.9, 0.4])
    assert prepared(d, noisy(load)).sample.deformation.max() == pytest.approx(0.2)


def test_a_gauge_that_may_count_down_from_a_preload_is_not_turned_round_unwarned():
    d = np.linspace(0, 5, 200)
    curve = prepared(5.2 - d, np.interp(d, [0, 1, 4, 4.5, 5], [0.2, 0.8, 1, 0, 0]))
    assert "backwards" in [flag.code for flag in curve.flags]


def test_a_rounded_plateau_after_a_sharp_knee_is_not_clipped():
    d = np.linspace(0, 10, 100)
    assert "clipped" not in codes(fit(d, RichardCurve(50, 0, 20, 6).load(d).round(1))[0])


def test_a_dial_that_is_set_back_by_a_few_steps_is_rejoined():
    d = np.linspace(0, 10, 25)
    curve = prepared(d - (d > 5), RichardCurve(50, 1, 20, 2).load(d))
    assert [flag.code for flag in curve.flags] == ["gauge_reset"]
    assert measured(curve).ultimate_deformation == pytest.approx(10)
