"""One test in two files."""

import numpy as np
import pytest

from pipeline.channels.reader import read_curves
from pipeline.ingest.options import ReadOptions, SecondFile
from tests.channels.rigs import FORCE, SLIP, TIME, assert_curve, logged, refusal

MACHINE = {"Time (s)": TIME, "Load (kN)": FORCE}


def paired(first, second, offset=None, **options):
    options = ReadOptions(second_file=SecondFile("gauges.csv", offset), **options)
    return read_curves(logged(first), options, logged(second))


def only(found):
    assert (len(found.curves), found.problems) == (1, ())
    return found.curves[0]


@pytest.mark.parametrize("is_swapped", [False, True])
def test_a_slower_logger_is_paired_by_time_at_the_loads(is_swapped):
    gauges = {"Time (ms)": 1000 * (TIME[::3] + 7), "LVDT (mm)": SLIP[::3]}
    found = only(paired(gauges, MACHINE, 7) if is_swapped else paired(MACHINE, gauges, -7))
    assert_curve(found, atol=0.01)
    assert found.problems == ()
    assert "overlap for 100% of the loads" in found.recording.remarks[0]
    assert ("gauges.csv" in found.cells.load_cell(5)) == is_swapped


def test_times_of_day_are_clocks_too():
    def stamps(times):
        return [f"14:{int(t // 60):02}:{t % 60:04.1f}" for t in times]

    first = {"Time": stamps(TIME), "Load (kN)": FORCE}
    assert_curve(
        only(paired(first, {"Time": stamps(TIME[::2]), "LVDT (mm)": SLIP[::2]})), atol=0.01
    )


def test_a_formula_reaches_both_files_and_tells_like_names_apart():
    first = MACHINE | {"CH1 (mm)": SLIP}
    second = {"Time (s)": TIME, "CH1 (mm)": 3 * SLIP, "AI0 (V)": SLIP}
    formula = "second_CH1 - CH1 - AI0 * 1 mm"
    assert_curve(only(paired(first, second, deformation_formula=formula)))


def test_files_with_no_clocks_are_paired_by_row():
    found = only(paired({"Load (kN)": FORCE}, {"Slip (mm)": SLIP}))
    assert_curve(found)
    assert (found.problems, "row by row" in found.recording.remarks[0]) == ((), True)
    [problem] = paired({"Load (kN)": FORCE}, {"Slip (mm)": SLIP[::2]}).problems
    assert "121 readings and gauges.csv has 61" in problem.cause


@pytest.mark.parametrize(("offset", "advice"), [(None, "to -7 s"), (7, "to -7 s"), (-3, "to -7 s")])
def test_a_clock_that_lags_gets_its_offset_advised(offset, advice):
    [problem] = only(paired(MACHINE, {"Time (s)": TIME + 7, "LVDT (mm)": SLIP}, offset)).problems
    assert f"time_offset {advice}" in problem.remedy
    assert "overlap for" in problem.cause


def test_a_logger_that_was_started_earlier_is_noticed_through_its_noise():
    rng, times = np.random.default_rng(1), np.arange(0, 80, 0.1)
    first = {"Time (s)": times, "Load (kN)": np.interp(times - 5, TIME, FORCE)}
    second = {"Time (s)": times, "LVDT (mm)": np.interp(times - 11, TIME, SLIP)}
    first["Load (kN)"] += rng.normal(0, 0.02, len(times))
    second["LVDT (mm)"] += rng.normal(0, 0.002, len(times))
    [problem] = only(paired(first, second)).problems
    assert float(problem.remedy.split(" to ")[1].split()[0]) == pytest.approx(-6, abs=0.4)
    assert only(paired(first, second, -6)).problems == ()


def test_clocks_with_no_time_in_common_are_refused_with_an_offset():
    [problem] = paired(MACHINE, {"Time (s)": TIME + 3600, "LVDT (mm)": SLIP}).problems
    assert "to -3600 s" in problem.remedy


def test_a_second_file_that_stops_early_says_how_much_overlaps():
    found = only(paired(MACHINE, {"Time (s)": TIME[:61], "LVDT (mm)": SLIP[:61]}))
    assert "50% of the loads" in found.problems[0].cause
    assert found.load_extremes[1] == pytest.approx(FORCE[-1])


def test_a_bad_cell_of_the_second_file_is_placed_in_that_file():
    gauge = [*SLIP[:9], "0.O45", *SLIP[10:]]
    [problem] = only(paired(MACHINE, {"Time (s)": TIME, "LVDT (mm)": gauge})).problems
    assert (problem.file, problem.location) == ("gauges.csv", "cell B11")


def test_a_second_file_that_is_not_used_is_warned_of():
    first = MACHINE | {"LVDT (mm)": SLIP}
    [problem] = only(paired(first, {"Time (s)": TIME, "AI0 (V)": SLIP})).problems
    assert "No channel of gauges.csv" in problem.cause


@pytest.mark.parametrize("channels", [MACHINE, {"Load (kN)": FORCE}, {"Slip (mm)": SLIP}])
def test_a_file_with_one_channel_is_pointed_to_second_file(channels):
    assert "second_file" in refusal(channels).remedy


def test_a_single_column_with_decimal_commas():
    first = "\n".join(["Load (kN)", *(f"{load:.7f}".replace(".", ",") for load in FORCE), ""])
    options = ReadOptions(second_file=SecondFile("gauges.csv"), decimal=",")
    second = logged({"Slip (mm)": SLIP.round(7)}).replace(b".", b",")
    assert_curve(only(read_curves(first.encode(), options, second)))


@pytest.mark.parametrize("clock", ["Elapsed", "Seconds", "Uhrzeit"])
def test_a_clock_under_another_name_pairs_files_of_equal_length(clock):
    gauges = {clock: 2 * TIME, "LVDT (mm)": 2 * TIME}
    assert_curve(only(paired(MACHINE, gauges)), TIME)


def test_readings_that_share_a_time_stamp_are_spread_over_it():
    times = np.arange(3, 600) / 10
    first = {"Time (s)": np.floor(times), "Load (kN)": 2 * times}
    found = only(paired(first, {"Time (s)": np.floor(TIME), "LVDT (mm)": TIME}))
    assert_curve(found, times, 2 * times)


def test_a_gap_in_the_gauges_log_is_warned_of():
    is_logged = (TIME < 3) | (TIME > 30)
    found = only(paired(MACHINE, {"Time (s)": TIME[is_logged], "LVDT (mm)": SLIP[is_logged]}))
    assert "no readings from 2.5 to 30.5 s" in found.problems[0].cause
