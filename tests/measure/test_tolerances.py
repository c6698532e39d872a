"""Each tolerance is held by a test, which fails when it is four times too large or too small."""

import pytest

from pipeline.measure import tolerances
from tests.fit import test_stage as stage
from tests.measure import test_checks as checks
from tests.measure import test_cycles as cycles
from tests.measure import test_directions as directions
from tests.measure import test_limits as limits
from tests.measure import test_monotonic as monotonic
from tests.measure import test_overrides as overrides
from tests.measure import test_textbook as textbook
from tests.measure import test_values as values
from tests.measure import test_wrong_readings as wrong_readings

# A far-off value of each tolerance, and a test that it must break, with that test's arguments.
HELD_BY = {
    "NOISE_BAND": (20.0, values.test_a_slip_has_its_load_and_length, 1001, 30),
    "MOST_NOISE": (0.02, values.test_noise_is_neither_slip_nor_drop, "brittle", 100, 0.02),
    "RARE_ZIGZAG": (0.04, wrong_readings.test_every_row_of_the_oklahoma_tables_is_used, "W4"),
    "FINE_STEP": (0.08, values.test_a_partial_fracture_is_a_drop),
    "SHORT": (0.2, limits.test_a_deep_dip_in_the_later_cycles_is_the_specimens_own),
    "FINEST": (0.002, limits.test_a_stiffness_needs_a_movement_that_a_gauge_resolves),
    "SMOOTHED": (
        2,
        textbook.test_units_and_the_sign_of_both_channels_change_nothing,
        "softening",
        "reversed",
    ),
    "UNLOADED": (0.08, monotonic.test_a_first_load_above_zero_is_a_preload),
    "SEATING": (0.4, overrides.test_the_stated_origins_given_back_change_nothing),
    "LOADED": (1.2, monotonic.test_a_dial_that_is_set_back_by_a_few_steps_is_rejoined),
    "WRONG": (0.12, limits.test_a_reading_is_wrong_from_a_few_percent_off),
    "IN_LINE": (
        6.0,
        wrong_readings.test_a_typing_error_is_left_out_and_named,
        16,
        "deformation",
        0.8,
        0.1,
    ),
    "STANDS_OUT": (0.5, stage.test_a_load_cell_out_of_range_leaves_a_test_out, 0.002),
    "LONGEST_SPIKE": (20, limits.test_a_spike_is_short_and_a_longer_dip_is_the_specimens),
    "SOON": (1, limits.test_a_tooth_among_teeth_is_no_typing_error),
    "MOST_WRONG": (0.03125, wrong_readings.test_two_typing_errors_make_one_flag),
    "WEIGHTY": (
        0.04,
        wrong_readings.test_a_typing_error_is_left_out_and_named,
        70,
        "load",
        0.5,
        0.1,
    ),
    "REST": (1, monotonic.test_a_first_load_below_zero_is_real),
    "SAME_LEVEL": (0.4, limits.test_the_rests_before_and_after_must_agree_closely),
    "SOFTENING": (1.0, cycles.test_the_origin_leads_back_from_a_preload_but_not_from_a_first_step),
    "STIFFENING": (
        0.3125,
        monotonic.test_a_gauge_that_may_count_down_from_a_preload_is_not_turned_round_unwarned,
    ),
    "UNLOADING": (1.6, monotonic.test_reloading_below_the_old_load_stays_off_the_curve),
    "FAR_BACK": (1.0, cycles.test_a_broken_specimen_that_is_moved_on_keeps_its_last_cycle),
    "STEEP_FALL": (12.0, cycles.test_a_twitch_of_the_gauge_makes_no_cycle),
    "FEWEST_UNLOADINGS": (
        12,
        checks.test_the_brief_tips_of_the_first_cycles_are_no_spikes_and_leave_no_dips,
    ),
    "HALF": (2.0, cycles.test_the_second_direction_is_not_made_stiff_by_the_residual_of_the_first),
    "ONE_SIDED": (2.0, directions.test_a_joint_that_is_weak_one_way_keeps_both_directions),
    "NEW_STEP": (1.6, limits.test_a_protocol_of_small_steps_keeps_each_amplitude_on_its_backbone),
    "NEW_AMPLITUDE": (
        0.0375,
        cycles.test_trailing_cycles_and_a_wandering_repeat_stay_off_the_backbone,
    ),
    "RELOADING": (0.4, cycles.test_the_backbone_joins_first_excursions_past_the_peak, 6, 1),
    "IMPOSSIBLE_DAMPING": (
        0.2,
        limits.test_elastic_loops_under_noise_are_not_out_of_step_but_backward_ones_are,
    ),
    "GAP": (40.0, cycles.test_a_cycle_whose_unloading_was_not_logged_says_so_and_has_no_damping),
    "BREAK": (0.16, values.test_a_partial_fracture_is_a_drop),
    "FLAT": (1.0, limits.test_a_slip_is_flat_and_comes_well_before_the_peak),
    "LATE_SLIP": (3.2, limits.test_a_slip_is_flat_and_comes_well_before_the_peak),
    "LONE_STEP": (
        0.2,
        wrong_readings.test_a_typing_error_is_left_out_and_named,
        16,
        "deformation",
        0.8,
        0.1,
    ),
    "FEWEST_TO_JUDGE": (
        28,
        wrong_readings.test_a_typing_error_is_left_out_and_named,
        16,
        "load",
        1,
        1.3,
    ),
    "OVERSHOOT": (0.32, limits.test_a_curve_may_pass_the_peak_by_a_little_and_no_more),
    "TAIL": (0.12, limits.test_a_small_fall_is_fitted_and_a_larger_one_ends_the_window),
    "EARLY_PEAK": (12.0, limits.test_a_peak_just_above_a_long_plateau_does_not_end_the_window),
    "FOLLOWS": (0.325, limits.test_a_fall_that_one_curve_follows_is_fitted_under_noise),
}


def test_every_tolerance_is_held():
    assert set(HELD_BY) == set(filter(str.isupper, vars(tolerances)))


@pytest.mark.parametrize("name", HELD_BY)
def test_a_far_off_tolerance_fails_its_test(name, monkeypatch):
    far_off, test, *arguments = HELD_BY[name]
    test(*arguments)
    monkeypatch.setattr(tolerances, name, far_off)
    with pytest.raises((AssertionError, pytest.fail.Exception)):
        test(*arguments)
