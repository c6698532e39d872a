import math
from dataclasses import replace

import numpy as np
import pytest

from pipeline.core.specimen import Specimen
from pipeline.measure.thinning import thin
from pipeline.mechanics.hysteretic import Trilinear
from tests.cyclic_records import (
    AMPLITUDES,
    DEGRADING,
    ENVELOPE,
    PINCHED,
    WEAK_SIDE,
    history,
    record,
    reversed_tips,
    with_noise,
)
from tests.measure.records import whole
from tests.support import codes, fit

BOTH = ("positive", "negative")
TIPS = reversed_tips()
FAT = replace(PINCHED, pinch_x=1, pinch_y=1, beta=0)


def measure_cycles(d, load):
    return whole(d, load, sign=False, zero=False, toe=False, directions="each").cyclic


def directions(d, load):
    """The signs of load in which a test was cycled."""
    test = whole(d, load, directions="each")
    if not test.cyclic:
        return ()
    return BOTH if len(test.sides) == 2 else (BOTH[test.record.axes.load_sign < 0],)


def turning_points(d, load):
    test = whole(d, load)
    return np.flatnonzero(test.record.used)[test.path.tips]


def on_backbone(d, load):
    return whole(d, load, directions="each").sides["positive"].record.used


def shared_origin(d, load):
    return whole(d, load).record.axes.deformation_origin


def back_steps():
    d = history(TIPS, 60)
    d[40::60] = d[39::60] - 0.15 * (d[39::60] - d[38::60])
    return d, PINCHED.response(d)


def drifting():
    d, load = record()
    return d + np.linspace(0, 1, len(d)), load + np.linspace(0, 5, len(d))


def unevenly_digitised():
    d, load = record(steps=200)
    is_picked = np.random.default_rng(3).random(len(d)) < 0.12
    is_picked[::200] = True
    return d[is_picked], load[is_picked]


def sparse_small_cycles():
    d = np.append(history(TIPS[:8], 2)[:-1], history(TIPS[8:], 80)[1:])
    return d, PINCHED.response(d)


RECORDS = {
    "clean": record,
    "noisy": lambda: with_noise(*record(steps=200)),
    "filtered noise": lambda: (
        np.convolve(x, np.ones(4) / 4, "valid") for x in with_noise(*record(steps=400), 0.1, 1.0)
    ),
    "five readings an excursion": lambda: record(steps=5),
    "tips only": lambda: record(FAT, steps=1),
    "coarse between rests": lambda: with_noise(
        *np.pad(record(steps=4), ((0, 0), (300, 300)), "edge")
    ),
    "rounded": lambda: np.round(np.array(record()) * 4) / 4,
    "unevenly digitised": unevenly_digitised,
    "sparse small cycles": sparse_small_cycles,
    "back-steps": back_steps,
    "drifting zeros": drifting,
    "a tenth as strong": lambda: record(WEAK_SIDE),
}


@pytest.mark.parametrize("name", RECORDS)
def test_every_tip_is_found_and_no_other(name):
    d, load = RECORDS[name]()
    assert directions(d, load) == BOTH
    test = measure_cycles(d, load)
    np.testing.assert_allclose(test.deformation[test.tips], TIPS, atol=1.0)
    assert len(test.cycles) == len(TIPS) // 2
    assert test.dissipated_energy == pytest.approx(np.trapezoid(load, d))
    assert not test.flags


def test_a_gauge_whose_noise_spans_the_first_cycles_loses_none():
    tips = reversed_tips((0.6, 1, 3, 10))
    d, load = with_noise(*record(tips=tips, steps=200), gauge=0.2, cell=0.1)
    assert len(turning_points(d, load)) == len(tips)


def test_a_gauge_that_counts_backwards_from_anywhere_is_read():
    d, load = record()
    assert directions(150 - d, load) == BOTH
    assert shared_origin(150 - d, load) == pytest.approx(150)


def test_the_origin_leads_back_from_a_preload_but_not_from_a_first_step():
    d, load = (values[20:] for values in record())
    assert shared_origin(d - d[0], load) == pytest.approx(-d[0])
    assert shared_origin(d, load) == 0


@pytest.mark.parametrize("sign", [1, -1])
def test_one_sided_cycles_have_one_direction_and_end_unloaded(sign):
    tips = [x for a in np.repeat([5, 10, 20], 2) for x in (a, a - ENVELOPE.load(a) / 20)]
    d, load = sign * np.array(record(FAT, tips))[:, :-60]
    assert directions(d, load) == (BOTH[sign < 0],)
    cycles = measure_cycles(d, load).cycles
    assert [cycle.positive.deformation for cycle in cycles] == pytest.approx(tips[::2])
    # The first cycle dissipates the area under the envelope, less what springs back.
    assert cycles[0].energy == pytest.approx(90 + 126.67 - 66.67**2 / 40, rel=0.002)


@pytest.mark.parametrize("tips", [[30], [2, 0.5, 30], [1, 0, 1, 0, 1, 0, 1, -1, 30]])
def test_bedding_in_and_a_final_return_make_no_cyclic_test(tips):
    assert directions(*with_noise(*record(FAT, tips))) == ()


def test_stick_and_slip_makes_no_cycles():
    d = np.linspace(0, 30, 900)
    tooth = d % 2 / 2 * (d > 4)
    assert not len(turning_points(d + 0.5 * tooth, FAT.response(d) * (0.7 + 0.3 * tooth)))


@pytest.mark.parametrize("steps", [6, 100])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_backbone_joins_first_excursions_past_the_peak(steps, sign):
    d, load = sign * np.array(record(DEGRADING, reversed_tips(repeats=3), steps))
    chosen = on_backbone(d, load)
    firsts = [
        np.argmax(np.isclose(d, amplitude) & (np.roll(d, -1) < d)) for amplitude in AMPLITUDES
    ]
    assert chosen[firsts].all()
    assert np.all(np.diff(d[chosen]) > 0)
    # Between two tips it does not dip into a reloading.
    between = np.searchsorted(d[firsts], d[chosen] - 1e-9)
    lesser_tip = np.minimum(np.append(0, load[firsts][:-1]), load[firsts])
    assert (load[chosen] >= lesser_tip[between] - 1e-9).all()


def test_trailing_cycles_and_a_wandering_repeat_stay_off_the_backbone():
    d, load = record(DEGRADING, reversed_tips([5, 10, 7.5, 20, 21, 15, 40], repeats=1))
    chosen = on_backbone(d, load)
    on_it = [tip for tip in turning_points(d, load) if chosen[tip]]
    assert d[on_it].tolist() == [5, 10, 20, 40]


def test_a_gauge_that_creeps_on_while_unloading_does_not_move_the_tip():
    d, load = record(steps=8)
    tips = turning_points(d, load)
    d[tips + 1], load[tips + 1] = 1.005 * d[tips], 0.85 * load[tips]
    assert turning_points(d, load).tolist() == tips.tolist()
    assert not on_backbone(d, load)[tips + 1].any()


def test_the_backbone_runs_through_a_fracture():
    d, load = record(tips=reversed_tips([5, 10, 15, 22], repeats=1), steps=200)
    load[np.argmax(d > 20) :] *= 0.02
    chosen = on_backbone(d, load)
    assert d[chosen][load[chosen] > 50].max() == pytest.approx(20, abs=0.2)
    assert d[chosen][-1] == 22


def test_a_rigid_plastic_loop_has_a_damping_of_two_over_pi():
    d = history(reversed_tips([4], repeats=3), 400)
    load = 10 * np.sign(np.diff(d, prepend=0))
    _, cycle, last = measure_cycles(d, load).cycles
    assert cycle.energy == pytest.approx(4 * 10 * 4, rel=0.003)
    assert cycle.damping == pytest.approx(2 / math.pi, rel=0.003)
    assert (cycle.stiffness, last.is_closed) == (2.5, True)


def test_a_repeat_gives_its_loss_of_strength_and_a_part_cycle_no_damping():
    d, load = record(tips=[10, -10, 10, -10, 15, -15, 22])
    load[150:270] *= 0.9
    cycles = measure_cycles(d[:421], load[:421]).cycles
    assert [c.positive.strength_loss for c in cycles] == [None, pytest.approx(0.1), None, None]
    assert cycles[1].negative.strength_loss == pytest.approx(0.1)
    last = cycles[-1]
    assert (last.positive.deformation, last.negative, last.damping) == (22, None, None)


def test_channels_that_are_out_of_step_are_warned_of():
    d, load = record(replace(PINCHED, pinch_x=0.99, pinch_y=0.01), steps=100)
    [flag] = measure_cycles(d[8:], load[:-8]).flags
    assert flag.code == "out_of_step"
    assert flag.remedy


@pytest.mark.parametrize("repeats", [2, 40])
def test_thinning_keeps_every_tip_and_the_energy(repeats):
    d = history(reversed_tips(repeats=repeats), 10_000 // repeats)
    load = d + 2 * np.sign(np.diff(d, prepend=0))  # square corners are the hardest case
    thin_d, thin_load, index = thin(d, load, 20_000)
    assert len(index) < 0.1 * len(d) or repeats == 40
    assert np.all(np.diff(index) > 0)
    tips = turning_points(thin_d, thin_load)
    assert thin_d[tips].tolist() == reversed_tips(repeats=repeats)
    assert np.trapezoid(thin_load, thin_d) == pytest.approx(np.trapezoid(load, d), rel=0.005)


def test_a_broken_specimen_that_is_moved_on_keeps_its_last_cycle():
    d, load = record(tips=[*reversed_tips([5, 10, 20, 18], repeats=1), 16, -14])
    load[np.argmax(d == -20) :] = 0
    assert d[turning_points(d, load)[:6]] == pytest.approx([5, -5, 10, -10, 20, -20], abs=0.7)


def test_the_second_direction_is_not_made_stiff_by_the_residual_of_the_first():
    d, load = -np.array(record(FAT, reversed_tips([10, 20])))
    chosen = on_backbone(d, load)
    assert (load[chosen] / d[chosen]).max() < 20  # the slope of the virgin curve


def measured(results, name):
    return [getattr(result.evidence.features, name) for result in results]


@pytest.mark.parametrize("name", ["clean", "noisy", "five readings an excursion", "back-steps"])
def test_both_directions_are_measured_to_the_fall_to_80_percent(name):
    results = fit(*RECORDS[name]())
    assert [result.direction for result in results] == list(BOTH)
    assert measured(results, "peak_load") == pytest.approx([100, 100], rel=0.015)
    allowed = 3 * 0.5 / 1.6 if name == "noisy" else 1e-6  # three deviations, on a slope of -1.6
    assert measured(results, "ultimate_deformation") == pytest.approx([27.5, 27.5], abs=allowed)
    # The area to 27.5 is 2,175, so ASTM E2126 yields at 27.5 - sqrt(27.5^2 - 2 * 2175 / 20).
    assert measured(results, "ductility") == pytest.approx([6.41, 6.41], rel=0.07)


def test_a_column_that_p_delta_pulls_over_keeps_its_signs_and_its_strength():
    steel = Trilinear((3, 60), (15, 66), (40, 70))
    d, load = record(replace(FAT, positive=steel, negative=steel))
    results = fit(d, load - 2 * d)
    assert results[0].evidence.axes.deformation_sign == 1
    assert measured(results, "peak_load") == pytest.approx([54, 54], rel=0.04)
    np.testing.assert_allclose(d[results[0].cyclic.tips], TIPS)
    assert "out_of_step" not in codes(results[0])


def test_a_held_gravity_load_is_no_offset_but_a_rest_before_and_after_shows_one():
    d, load = record()
    held = fit(*with_noise(*np.pad([d[45:] - d[45], load[45:]], ((0, 0), (80, 0)), "edge"), 0, 0.1))
    assert held[0].evidence.axes.load_origin == 0
    assert held[0].evidence.axes.deformation_origin == pytest.approx(-1.5, abs=0.05)
    shifted = fit(*with_noise(np.pad(d, 80), np.pad(load, 80) + 20, 0, 0.1))
    assert shifted[0].evidence.axes.load_origin == pytest.approx(20, abs=0.1)
    assert measured(held + shifted, "peak_load") == pytest.approx([100] * 4, rel=0.005)


def test_a_record_that_starts_in_the_slack_of_a_loop_keeps_the_files_zero():
    d, load = record()
    assert shared_origin(np.append(-0.5, d), np.append(0, load)) == 0


def test_a_brace_that_carries_tension_only_has_one_backbone():
    d, load = record()
    [result] = fit(d, np.maximum(load, 0))
    assert measured([result], "ultimate_deformation") == pytest.approx([27.5])
    assert result.cyclic.dissipated_energy == pytest.approx(np.trapezoid(np.maximum(load, 0), d))


@pytest.mark.parametrize("wrong", [(-9999, -9999), (0, 0), (500, None), (None, 900)])
def test_a_wild_reading_is_no_tip(wrong):
    d, load = with_noise(*record(), 0.01, 0.2)
    work = np.trapezoid(load, d)
    for channel, value in zip((d, load), wrong, strict=True):
        channel[1012] = channel[1012] if value is None else value
    results = fit(d, load)
    assert len(results[0].cyclic.cycles) == len(TIPS) // 2
    assert results[0].cyclic.dissipated_energy == pytest.approx(work, rel=0.002)
    assert measured(results, "peak_load") == pytest.approx([100, 100], rel=0.01)


def test_the_lone_tip_of_a_digitised_loop_is_no_spike():
    d, load = record(tips=reversed_tips([2, 5, 10, 15], repeats=1))
    is_kept = np.abs(np.arange(len(d)) - 420) > 15
    is_kept[420] = True
    assert measured(fit(d[is_kept], load[is_kept]), "peak_load") == pytest.approx([100, 100])


def test_a_gauge_that_is_reset_in_cycles_is_warned_of():
    d, load = record()
    assert "gauge_reset" not in codes(fit(d, load)[0])
    d[990:] -= 15
    [flag] = [flag for flag in fit(d, load)[0].flags if flag.code == "gauge_reset"]
    assert "991" in flag.location


def test_the_small_cycles_of_a_coarse_record_are_no_rest():
    d, load = record(WEAK_SIDE, reversed_tips(np.geomspace(0.5, 30, 8), repeats=3), steps=3)
    assert measured(fit(d, load), "peak_load") == pytest.approx([load.max(), -load.min()])


def test_a_direction_with_too_few_readings_costs_no_other_result():
    d, load = record(FAT, [1, 2, 3, 6, 10, -10, 10, -10], steps=1)
    [result] = fit(d, load, Specimen("S", max_deformation=8))
    assert (result.direction, len(result.cyclic.cycles)) == ("positive", 2)
    assert "short_backbone" in codes(result)


def test_a_cycle_whose_unloading_was_not_logged_says_so_and_has_no_damping():
    d, load = np.delete(record(), slice(841, 864), axis=1)  # from the tip of -15 to the origin
    test = measure_cycles(d, load)
    assert [n for n, cycle in enumerate(test.cycles, 1) if cycle.damping is None] == [7]
    [flag] = test.flags
    assert "cycle 7." in flag.text


def test_a_twitch_of_the_gauge_makes_no_cycle():
    d, load = record(steps=200)
    d[1900:1906] -= [4, 8, 12, 12, 8, 4]  # beyond the next tip, of -10
    assert d[turning_points(d, load)].tolist() == TIPS


def test_a_specimen_that_breaks_in_steps_is_not_cyclic():
    corners = [(0, 0), (9, 100), (8.8, 55), (9.5, 60), (9.3, 30), (10, 34), (9.8, 9), (12, 13)]
    steps = np.arange(141) / 20
    assert directions(*(np.interp(steps, range(8), x) for x in zip(*corners, strict=True))) == ()
