"""Gauges that fail, and gauges that only seem to."""

import numpy as np
import pytest

import pipeline
from tests.channels.rigs import FORCE, SLIP, assert_curve, curve
from tests.support import ROOT

AT = 20  # the reading at which a gauge fails, with 44% of the peak on it
LATER = np.arange(len(SLIP)) >= AT
NOISE = np.random.default_rng(0).normal(0, 1e-3, len(SLIP))
CYCLES = np.sin(np.linspace(0, 8 * np.pi, 400)) * np.linspace(1, 10, 400)


def of_gauge(gauge, load=FORCE, **options):
    return curve({"Load (kN)": load, "LVDT (mm)": gauge}, **options)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("later", "event"),
    [
        (SLIP[AT], "sticks"),
        (SLIP[AT] + NOISE, "sticks"),
        (NOISE, "is taken off"),
        (SLIP[AT] * np.clip(1 - (np.arange(len(SLIP)) - AT) / 4, 0, 1), "is taken off"),
        (99.99, "runs out"),
        (np.nan, "ends"),
    ],
    ids=["frozen", "noisy", "off", "slowly off", "overrange", "blank"],
)
def test_a_gauge_that_fails_ends_the_curve_and_the_loads_are_kept(later, event, sign):
    found = of_gauge(sign * np.where(LATER, later, SLIP), sign * FORCE)
    count = len(found.load)
    assert AT - 1 <= count <= AT + 1
    assert_curve(found, sign * SLIP[:count], sign * FORCE[:count], atol=0.005)
    np.testing.assert_allclose(found.later_load, sign * FORCE[count:])
    assert max(map(abs, found.load_extremes)) == pytest.approx(FORCE[-1])
    [problem] = found.problems
    assert event in problem.cause
    assert "before the highest load" in problem.cause
    assert problem.location == f"line {count + 1}"


def test_a_gauge_that_sticks_and_comes_free_ends_the_curve_too():
    stuck = np.where(LATER & (SLIP < 4), SLIP[AT], SLIP)
    assert len(of_gauge(stuck).load) == AT


def test_a_gauge_that_runs_out_in_the_last_cycles():
    found = of_gauge(np.minimum(CYCLES, 5), 3 * CYCLES)
    assert len(found.load) == np.argmax(CYCLES > 5)
    assert "runs out of travel" in found.problems[0].cause


def test_one_gauge_of_a_formula_ends_the_curve():
    channels = {"Load (kN)": FORCE, "a (mm)": SLIP, "b (mm)": np.minimum(SLIP, SLIP[AT])}
    found = curve(channels, deformation_formula="mean(a, b)")
    assert (len(found.load), found.problems[0].cause[:3]) == (AT, '"b"')


def test_the_lab_can_say_that_the_readings_are_right():
    found = of_gauge(np.minimum(SLIP, SLIP[AT]), checks_gauges=False)
    assert (len(found.load), found.problems) == (len(SLIP), ())


PAUSE = np.arange(60)
SOUND = {
    "relaxing in a pause": (np.r_[SLIP, [12] * 60], np.r_[FORCE, 61 - 6 * np.tanh(PAUSE / 20)]),
    "broken, with the machine stopped": (np.r_[SLIP, [12] * 60], np.r_[FORCE, 60 * 0.6**PAUSE]),
    "thrown off by the fracture": (np.r_[SLIP, [0] * 60], np.r_[FORCE, 0 * PAUSE]),
    "coarse": (SLIP.round(0), FORCE),
    "logged slowly": (SLIP[np.arange(len(SLIP)) // 6 * 6], FORCE),
    "held by friction at first": (np.maximum(SLIP - 1, 0), FORCE),
    "coarse in cycles": (CYCLES.round(0), 3 * CYCLES),
}


@pytest.mark.parametrize("case", SOUND)
def test_a_sound_gauge_keeps_all_its_readings(case):
    gauge, load = SOUND[case]
    found = of_gauge(gauge, load)
    assert (len(found.load), found.problems) == (len(load), ())


def test_a_support_that_settles_and_then_stands_has_not_failed():
    support = 0.5 * (1 - np.exp(-FORCE / 6)) + NOISE
    channels = {"Load (kN)": FORCE, "Middle (mm)": SLIP + support, "Support (mm)": support}
    assert_curve(curve(channels, deformation_formula="Middle - Support"))


@pytest.mark.parametrize("formula", [None, "mean(LVDT_1, LVDT_2)", "(LVDT_1 + LVDT_2) / 2"])
@pytest.mark.parametrize(("twist", "warnings"), [(0.1, 0), (0.3, 1)])
def test_how_far_paired_gauges_disagree_is_shown(formula, twist, warnings):
    gauges = {"LVDT 1 (mm)": SLIP * (1 + twist), "LVDT 2 (mm)": SLIP * (1 - twist)}
    found = curve({"Load (kN)": FORCE, **gauges}, deformation_formula=formula)
    assert found.recording.gauge_disagreement == pytest.approx(2 * twist)
    assert f"{200 * twist:.0f}%" in found.recording.remarks[0]
    assert len(found.problems) == warnings


def test_a_gauge_that_writes_over_when_it_runs_out_ends_the_curve():
    found = of_gauge([*SLIP[:AT], *["OVER"] * (len(SLIP) - AT)])
    assert (len(found.load), len(found.later_load)) == (AT, len(SLIP) - AT)


def test_a_mean_that_jumps_where_a_gauge_starts_late_is_warned_of():
    channels = {"Load (kN)": FORCE, "a (mm)": SLIP, "b (mm)": np.where(LATER, SLIP + 3, np.nan)}
    assert "jumps by" in curve(channels, deformation_formula="mean(a, b)").problems[0].cause


@pytest.mark.parametrize(
    ("formula", "share"),
    [(None, 1), ("mean(LVDT_1, LVDT_2)", 1), ("Stroke - mean(LVDT_1, LVDT_2)", 2)],
)
def test_a_gauge_that_goes_blank_within_a_mean_ends_the_curve(formula, share):
    gauges = {"LVDT 1 (mm)": 1.04 * SLIP, "LVDT 2 (mm)": np.where(SLIP > 4, np.nan, 0.96 * SLIP)}
    stroke = {"Stroke (mm)": 3 * SLIP} if formula else {}
    found = curve({"Load (kN)": FORCE, **gauges, **stroke}, deformation_formula=formula)
    assert_curve(found, share * SLIP[SLIP <= 4], FORCE[SLIP <= 4])
    [problem] = found.problems
    assert problem.cause.startswith('"LVDT 2" ends under load')
    assert found.load_extremes[1] == pytest.approx(FORCE[-1])


@pytest.mark.parametrize("softening", [0, 0.08])
def test_its_twin_shows_that_a_gauge_sticks_where_the_load_does_not_rise(softening):
    load = 50 * np.tanh(SLIP) * (1 - softening * np.maximum(SLIP - 5, 0))
    channels = {"Load (kN)": load, "a (mm)": SLIP - NOISE, "b (mm)": np.minimum(SLIP, 8) + NOISE}
    found = curve(channels, deformation_formula="mean(a, b)")
    assert len(found.load) == pytest.approx(np.argmax(SLIP > 8), abs=1)
    assert found.problems[0].cause.startswith('"b" sticks')


@pytest.mark.parametrize("formula", ["a + b", "2 * mean(a, b)"])
def test_one_of_two_load_cells_that_goes_blank_ends_the_curve(formula):
    cells = {"a (kN)": 0.6 * FORCE, "b (kN)": np.where(SLIP < 8, 0.4 * FORCE, np.nan)}
    found = curve({**cells, "LVDT (mm)": SLIP}, load_formula=formula)
    assert_curve(found, SLIP[SLIP < 8], FORCE[SLIP < 8])
    assert found.problems[0].cause.startswith('"b" ends under load')


@pytest.mark.parametrize(("later", "code"), [(SLIP[60], "gauge_stuck"), (np.nan, "gauge_ended")])
def test_the_gauge_of_two_arrays_is_checked_too(later, code):
    gauge = np.where(np.arange(len(SLIP)) > 60, later, SLIP)
    with pytest.warns(UserWarning, match="curve ends there|Skipped") as told:
        result = pipeline.fit_curve(gauge, FORCE, units="kN-mm")
    assert "the curve ends there" in str(told[-1].message)
    assert code in result.flags
    assert (result.curve.K, result.curve.R0) == pytest.approx((40, 50), rel=0.01)
    assert result.row["peak_as_read"] == pytest.approx(FORCE[-1])


def test_a_program_can_say_that_its_gauge_is_right():
    result = pipeline.fit_curve(np.minimum(SLIP, SLIP[60]), FORCE, gauge_check=False)
    assert "gauge_stuck" not in result.flags


@pytest.mark.filterwarnings("error")
def test_the_other_gauge_fills_a_gap_in_a_published_table():
    [found] = pipeline.read_file(ROOT / "raw_data/welded-angles/W4.xlsx")
    assert (len(found.load), found.deformation[-2]) == (25, 0.514)


@pytest.mark.parametrize("formula", [None, "LVDT"])
@pytest.mark.parametrize(
    ("stroke", "count"),
    [(1.1 * SLIP, np.argmax(SLIP > 8)), (1.1 * np.minimum(SLIP, 8), 121), (NOISE, 121)],
    ids=["moves on", "is held", "is dead"],
)
def test_the_crosshead_shows_that_a_gauge_runs_out_on_a_plateau(formula, stroke, count):
    channels = {"LVDT (mm)": np.minimum(SLIP, 8), "Stroke (mm)": stroke}
    found = curve(
        {"Load (kN)": 50 * np.tanh(SLIP) - SLIP / 5, **channels}, deformation_formula=formula
    )
    assert len(found.load) == pytest.approx(count, abs=1)
