"""Gauges that fail, and gauges that only seem to."""

import numpy as np
import pytest

from tests.channels.rigs import FORCE, SLIP, assert_curve, curve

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
