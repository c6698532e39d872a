"""Channels with their own clocks are paired by time."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.ingest.files import as_json, as_tdms, columns, only_curve, refusal
from tests.support import as_csv, as_xlsx

STIFFNESS = 100  # kN/mm. The gauge moves 1 mm a second, so any slip in time shows in the slope


def in_columns(load_times, gauge_times, names=("Time", "Time")):
    header = [f"{names[0]} (s)", "Load (kN)", f"{names[1]} (s)", "LVDT (mm)"]
    return as_csv([header, *columns(load_times, STIFFNESS * load_times, gauge_times, gauge_times)])


def in_named_columns(load_times, gauge_times):
    return in_columns(load_times, gauge_times, ("Time frame", "Time logger"))


def after_both_times(load_times, gauge_times):
    rows = columns(load_times, gauge_times, STIFFNESS * load_times, gauge_times)
    return as_csv([["Time 1 (s)", "Time 2 (s)", "Load (kN)", "LVDT (mm)"], *rows])


def on_two_sheets(load_times, gauge_times):
    frame = [["Time (s)", "Load (kN)"], *columns(load_times, STIFFNESS * load_times)]
    logger = [["Logger 2"], ["Time (ms)", "LVDT (mm)"], *columns(1000 * gauge_times, gauge_times)]
    return as_xlsx(Logger=logger, Frame=frame)


def in_tdms(load_times, gauge_times):
    def clock(times, unit):
        return {"unit_string": unit, "wf_start_offset": times[0], "wf_increment": np.diff(times)[0]}

    load = ("Fast", "Force", STIFFNESS * load_times, clock(load_times, "kN"))
    return as_tdms(load, ("Slow", "LVDT", gauge_times, clock(gauge_times, "mm")))


def in_json(load_times, gauge_times):
    load = {"unit": "kN", "time": load_times, "values": STIFFNESS * load_times}
    gauge = {"unit": "mm", "time": gauge_times}
    return as_json({"force": load, "displacement": gauge | {"values": gauge_times}})


def in_lvm(load_times, gauge_times):
    rows = [
        ["LabVIEW Measurement", ""],
        ["Y_Unit_Label", "kN", "mm"],
        ["X0", load_times[0], gauge_times[0]],
        ["Delta_X", np.diff(load_times)[0], np.diff(gauge_times)[0]],
        ["X_Value", "Load", "Displacement"],
        *columns([""], STIFFNESS * load_times, gauge_times),
    ]
    return as_csv(rows, delimiter="\t")


@settings(max_examples=60)
@given(
    write=st.sampled_from(
        [in_columns, in_named_columns, after_both_times, on_two_sheets, in_tdms, in_json, in_lvm]
    ),
    steps=st.permutations([0.125, 0.25, 0.5, 1.0]),
    delay=st.sampled_from([0.0, 0.375]),
)
def test_channels_at_different_rates_keep_their_slope(write, steps, delay):
    load_times, gauge_times = np.arange(0, 20, steps[0]), np.arange(delay, 20, steps[1])
    curve = only_curve(write(load_times, gauge_times))
    np.testing.assert_allclose(curve.load, STIFFNESS * curve.deformation)
    assert len(curve.load) >= 0.9 * len(load_times)


@pytest.mark.parametrize("form", ["{}", "10:00:{:02}", "2025-03-02 10:00:{:02}"])
def test_clocks_that_fill_the_same_rows_at_different_rates(form):
    seconds = range(12)
    fast, slow = ([form.format(rate * second) for second in seconds] for rate in (1, 2))
    rows = columns(fast, STIFFNESS * np.array(seconds), slow, 2 * np.array(seconds))
    curve = only_curve(as_csv([["Time frame", "Load (kN)", "Time logger", "LVDT (mm)"], *rows]))
    np.testing.assert_allclose(curve.load, STIFFNESS * curve.deformation)


def test_total_time_and_step_time_are_one_instant():
    seconds = np.arange(12.0)
    header = ["Total time (s)", "Load (kN)", "Step time (s)", "LVDT (mm)"]
    curve = only_curve(as_csv([header, *columns(seconds, seconds, seconds % 6, seconds)]))
    np.testing.assert_array_equal(curve.deformation, seconds)


def test_channels_that_take_turns_in_the_rows():
    rows = [row for t in range(12) for row in ([t, STIFFNESS * t, ""], [t + 0.5, "", t + 0.5])]
    curve = only_curve(as_csv([["Time (s)", "Load (kN)", "LVDT (mm)"], *rows]))
    np.testing.assert_allclose(curve.deformation, range(1, 12))


def test_clocks_that_overlap_little_are_warned_of_and_those_that_do_not_are_refused():
    times = np.arange(20.0)
    assert "50% of the loads" in only_curve(in_tdms(times, times + 10)).problems[0].cause
    assert "no time in common" in refusal(in_tdms(times, times + 100)).cause


def test_arrays_of_different_lengths_with_no_clocks_are_refused():
    content = as_json({"force_kN": np.arange(40), "displacement_mm": np.arange(20)})
    assert "no clocks" in refusal(content).cause


def test_a_time_that_names_its_channel_is_that_channels_wherever_it_stands():
    t = np.arange(12.0)
    tree = {"t_slip": 2 * t, "t_force": t, "force_kN": STIFFNESS * t, "slip_mm": 2 * t}
    np.testing.assert_allclose(only_curve(as_json(tree)).deformation, t)


def test_records_with_their_own_sampling_rates():
    t = np.arange(12.0)
    tree = {"frame": {"fs": 2, "force_kN": STIFFNESS * t}, "logger": {"fs": 1, "slip_mm": 2 * t}}
    np.testing.assert_allclose(only_curve(as_json(tree)).deformation, t)


def test_separate_sheets_are_not_joined_without_times_or_among_several():
    t = np.arange(12.0)
    load, gauge = ([["Time (s)", name], *columns(t, t)] for name in ("Load (kN)", "LVDT (mm)"))
    untimed = [["Reading", "LVDT (mm)"], *columns(t, t)]
    assert "column of time" in refusal(as_xlsx(Frame=load, Logger=untimed)).cause
    assert "which belong" in refusal(as_xlsx(A=load, B=load, Logger=gauge)).cause


@pytest.mark.parametrize(("loads", "values", "has_peak"), [(20, 80, False), (24, 20, True)])
def test_a_channel_that_runs_on_alone_is_warned_of(loads, values, has_peak):
    rows = columns(np.arange(loads), np.arange(values))
    (problem,) = only_curve(as_csv([["Load (kN)", "LVDT (mm)"], *rows])).problems
    assert problem.location == "line 21"
    assert ("highest load" in problem.cause) == has_peak


@pytest.mark.parametrize(("later", "warnings"), [([15, 10, 8, 5, 1], 1), ([2, 1, 1, 0, 0], 0)])
def test_a_gauge_that_ends_is_warned_of_only_under_load(later, warnings):
    rows = columns([*range(20), *later], np.arange(20))
    assert len(only_curve(as_csv([["Load (kN)", "LVDT (mm)"], *rows])).problems) == warnings


def test_clocks_that_run_past_midnight():
    minutes = np.arange(12)
    fast, slow = (
        [f"{(23 + m // 60) % 24}:{m % 60:02}:00" for m in 55 + rate * minutes] for rate in (1, 2)
    )
    rows = columns(fast, minutes, slow, 2 * minutes)
    curve = only_curve(as_csv([["Time frame", "Load (kN)", "Time logger", "LVDT (mm)"], *rows]))
    np.testing.assert_allclose(curve.deformation, minutes)


@pytest.mark.parametrize(
    ("unit", "seconds"), [("msec", 1e-3), ("µs", 1e-6), ("minutes", 60), ("Std", 3600)]
)
def test_clocks_in_different_units(unit, seconds):
    t, fast = np.arange(12.0), np.arange(0, 12, 0.25)
    header = ["Time (s)", "Load (kN)", f"Time ({unit})", "LVDT (mm)"]
    curve = only_curve(as_csv([header, *columns(t, t, fast / seconds, fast)]))
    np.testing.assert_allclose(curve.deformation, t)


def test_a_clock_in_an_unknown_unit_is_warned_of():
    t = np.arange(12.0)
    header = ["Time (s)", "Load (kN)", "Time (ticks)", "LVDT (mm)"]
    curve = only_curve(as_csv([header, *columns(t, t, 50 * t, t)]))
    assert "units of both clocks" in curve.problems[0].remedy


def test_numbered_clocks_that_fill_the_same_rows_go_with_the_channels_in_order():
    t = np.arange(12.0)
    header = ["Time 1 (s)", "Time 2 (s)", "Load (kN)", "LVDT (mm)"]
    curve = only_curve(as_csv([header, *columns(t, 2 * t, t, 2 * t)]))
    np.testing.assert_allclose(curve.deformation, t)


@pytest.mark.parametrize("slow", [{"sample_rate_hz": 0.5}, {"dt_ms": 2000}, {"frequency": 0.5}])
def test_a_channels_step_or_rate_under_its_usual_names(slow):
    t = np.arange(12.0)
    tree = {"force_kN": {"values": t, "dt": 1}, "slip_mm": {"values": 2 * t, **slow}}
    np.testing.assert_allclose(only_curve(as_json(tree)).deformation, t)
    tree = {"force_kN": t, "dt_force": 1, "slip_mm": 2 * t, "dt_slip": 2}
    np.testing.assert_allclose(only_curve(as_json(tree)).deformation, t)
