"""Each test stands on both sides of one rule's limit."""

from dataclasses import replace

import numpy as np
import pytest

from pipeline.measure.checks import rises_above
from tests.cyclic_records import DEGRADING, PINCHED, history, record, reversed_tips
from tests.measure.records import LOAD, SHARP, D, left_out, measured, noisy, prepared, whole
from tests.support import fit

EVEN = np.linspace(0, 10, 501)


def through(*corners):
    return EVEN, np.interp(EVEN, *zip((0, 0), *corners, strict=True))


def test_a_stiffness_needs_a_movement_that_a_gauge_resolves():
    def stiffness(knee):
        d = np.append(np.linspace(0, knee, 10), EVEN[5:])
        return measured(prepared(d, np.minimum(d / knee, 1))).stiffness

    assert (stiffness(0.025), stiffness(0.005)) == (pytest.approx(40), None)


def test_a_reading_is_wrong_from_a_few_percent_off():
    def is_wrong(share):
        d, load = through((2, 1), (10, 1.01))
        d, load = d[::20], load[::20]
        load[15] -= share
        return left_out(prepared(d, load)) == [15]

    assert (is_wrong(0.06), is_wrong(0.02)) == (True, False)


def test_a_spike_is_short_and_a_longer_dip_is_the_specimens():
    def dropped(count):
        load = noisy(LOAD)
        load[900 : 900 + count] /= 2
        return len(left_out(prepared(D, load)))

    assert (dropped(4), dropped(12)) == (4, 0)


def test_a_tooth_among_teeth_is_no_typing_error():
    load = [0, 7, 11, 9, 8.5, 13.5, 9.5, 8, 8.5, 12, 11.5, 9]
    assert left_out(prepared(np.arange(12), load)) == []


def test_the_rests_before_and_after_must_agree_closely():
    def offset(after):
        d, load = np.pad(D, 50, mode="edge"), np.pad(LOAD + 3, 50, constant_values=(3, after))
        return prepared(d, noisy(load)).axes.load_origin

    assert (offset(3.15), offset(3.8)) == (pytest.approx(3.1, abs=0.05), 0)


def test_a_protocol_of_small_steps_keeps_each_amplitude_on_its_backbone():
    amplitudes = np.arange(1, 31)
    d, load = record(DEGRADING, reversed_tips(amplitudes, repeats=1))
    on_it = whole(d, load).sides["positive"].envelope.deformation
    assert np.isin(amplitudes, on_it).all()
    assert on_it[-1] == 30


def test_elastic_loops_under_noise_are_not_out_of_step_but_backward_ones_are():
    d = history(reversed_tips([5, 6, 7, 8]), 100)
    for lag, expected in ((1, []), (8, ["out_of_step"])):
        flags = whole(d[lag:], d[:-lag], sign=False).cyclic.flags
        assert [flag.code for flag in flags] == expected


def test_a_slip_is_flat_and_comes_well_before_the_peak():
    def slips(level, gain):
        corners = (0.5, level), (3, level + gain), (4, 0.99), (4.2, 1), (10, 0.9)
        return measured(prepared(*through(*corners))).slip_load is not None

    assert (slips(0.3, 0.15), slips(0.3, 0.33), slips(0.85, 0)) == (True, False, False)


def test_a_small_fall_is_fitted_and_a_larger_one_ends_the_window():
    def end(fall):
        return prepared(
            *through((1, 0.7), (6, 1), (6.1, 1 - fall), (10, 1 - fall))
        ).sample.deformation.max()

    assert (end(0.02), end(0.08)) == (10, pytest.approx(6))


def test_a_peak_just_above_a_long_plateau_does_not_end_the_window():
    d, load = through((0.9, 20.5), (1, 19), (9.9, 19), (10, 14))
    [result] = fit(d, load)
    assert result.evidence.window[1] == pytest.approx(9.9)
    assert pytest.approx(19, rel=0.03) == result.fit.curve.R0


def test_a_fall_that_one_curve_follows_is_fitted_under_noise():
    falling = noisy(replace(SHARP, Kp=-20).load(D), 0.01)
    assert prepared(D, falling).sample.deformation.max() == D[-1]


def test_a_curve_may_pass_the_peak_by_a_little_and_no_more():
    assert [rises_above(np.sqrt, 1, peak) for peak in (0.95, 0.9)] == [False, True]


def test_a_deep_dip_in_the_later_cycles_is_the_specimens_own():
    d, load = record(PINCHED, reversed_tips([0.5, 1, 2, 6, 10, 15, 40], repeats=1))
    load[(np.arange(len(d)) > 360) & (np.arange(len(d)) <= 480)] *= 0.3
    envelope = whole(d, load).sides["positive"].envelope
    assert np.interp(6, envelope.deformation, envelope.load) < 25
