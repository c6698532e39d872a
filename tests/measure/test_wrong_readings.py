"""One wrong reading, or a gauge that was reset, must not decide a result."""

import numpy as np
import pytest

from benchmarks import typing_errors
from pipeline import fit_file, read_file
from tests.measure.records import (
    LOAD,
    SHAPES,
    SHARP,
    D,
    left_out,
    measured,
    noisy,
    prepared,
    shaped,
)
from tests.support import ROOT, as_csv, codes, readings, table


@pytest.mark.parametrize("count", [16, 70])
@pytest.mark.parametrize(
    ("channel", "where", "factor"),
    [
        ("load", 0.7, 1.25),
        ("load", 0.5, 0.1),
        ("load", 0.6, -1),
        ("load", 1, 1.3),
        ("deformation", 0.7, 3),
        ("deformation", 0.8, 0.1),
        ("deformation", 1, 10),
        ("deformation", 1, 0.1),
    ],
)
def test_a_typing_error_is_left_out_and_named(count, channel, where, factor):
    d, load = readings(count=count, noise=0.003)
    position = round(where * (count - 1))
    {"load": load, "deformation": d}[channel][position] *= factor
    curve = prepared(d, load)
    assert (left_out(curve), codes(curve)) == ([position], ["wrong_reading"])
    assert f"{channel} {position + 1}." in curve.flags[0].text
    assert "wrong_reading" not in codes(prepared(d, load, spikes=False))


def test_two_typing_errors_make_one_flag():
    d, load = readings(noise=0.003)
    load[20] *= 10
    d[12] *= 10
    curve = prepared(d, load)
    assert (left_out(curve), codes(curve)) == ([12, 20], ["wrong_reading"])


def test_the_warning_names_the_cell(lab):
    rows = table(noise=0.003)
    rows[20][0] += 9
    lab.drop("s/T1.csv", as_csv(rows))
    lab.run()
    [problem] = lab.rows("problems")
    assert (problem["file"], problem["severity"]) == ("T1.csv", "warning")
    assert "cell A21" in problem["location"] + problem["message"]


def test_a_spike_in_a_long_log_asks_for_nothing_unless_it_would_be_the_peak():
    for value, expected in ((0, []), (40, ["wrong_reading"])):
        load = noisy(LOAD)
        load[900] = value
        curve = prepared(D, load)
        assert (left_out(curve), codes(curve)) == ([900], expected)


@pytest.mark.parametrize("name", SHAPES)
def test_a_sound_table_keeps_every_reading(name):
    for count in range(10, 90, 4):
        d, load = shaped(name, count)
        curve = prepared(d, noisy(load, 0.005, count))
        assert (left_out(curve), codes(curve)) == ([], []), count


@pytest.mark.parametrize(
    "load",
    [
        [0, 5, 9, 11, 12, 12.5, 13, 16, 14.6, 13, 11.5, 9],
        [0, 7, 11, 9, 8.5, 13.5, 9.5, 8, 8.5, 12, 11.5, 9],
        [0, 5, 9, 11, 12, 12.5, 13, 13.4, 13.8, 14.1, 14.4, 2],
    ],
    ids=["late peak", "jagged", "fracture"],
)
def test_a_real_feature_is_no_typing_error(load):
    assert left_out(prepared(np.arange(12), load)) == []


def test_a_broken_specimen_may_move_back():
    d, load = readings(count=15)
    assert codes(prepared([*d, 0.41, 0.2, 0], [*load, 0, 0, 0])) == []


@pytest.mark.parametrize("name", ["W1", "W2", "W3", "W4", "W5"])
def test_every_row_of_the_oklahoma_tables_is_used(name):
    path = ROOT / "raw_data" / "welded-angles" / f"{name}.xlsx"
    [curve], [result] = read_file(path), fit_file(path)
    assert result.row["points_used"] == len(curve.load)
    assert (result.row["deformation_origin"], result.row["load_origin"]) == (0, 0)


def test_most_typing_errors_are_caught_with_few_false_alarms():
    caught, _, false_alarms = typing_errors.rates(60)
    assert caught >= 0.9
    assert false_alarms < 0.05


@pytest.mark.parametrize(("count", "moving"), [(20, 0), (80, 0), (1000, 0), (1000, 8)])
def test_a_gauge_that_was_reset_is_rejoined_and_named(count, moving):
    d = np.linspace(0, 0.4, count)
    first = count // 2
    read = d - 0.15 * np.clip((np.arange(count) - first + 1) / (moving + 1), 0, 1)
    curve = prepared(read, noisy(SHARP.load(d)))
    assert curve.loading_curve()[0] == pytest.approx(d[curve.envelope])
    [flag] = curve.flags
    assert (flag.code, flag.location) == ("gauge_reset", f"deformation {first + moving + 1}")


def test_the_filtered_noise_of_a_gauge_is_no_reset():
    for seed in range(5):
        wavering = np.interp(D, D[::5], np.random.default_rng(seed).normal(0, 0.004, 400))
        assert "gauge_reset" not in codes(prepared(D + wavering, noisy(LOAD), cyclic=False))


def test_a_gauge_thrown_back_by_fracture_was_not_reset():
    d, load = np.append(D, np.linspace(0.3, 0.35, 100)), np.append(LOAD, np.full(100, 8))
    curve = prepared(d, noisy(load))
    assert codes(curve) == []
    assert measured(curve).ultimate_deformation == pytest.approx(0.4, rel=0.01)
