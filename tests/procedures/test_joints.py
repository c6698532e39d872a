"""EN 26891, EN 12512, ASTM E2126 and AISC 341, on curves whose values are known."""

import math

import numpy as np
import pytest

from pipeline.core.overrides import Overrides
from pipeline.core.specimen import Specimen
from pipeline.core.units import Kind
from tests.procedures.evaluating import (
    EXAMPLE,
    evaluate,
    picked,
    plastic_cycles,
    through,
    timber_joint,
)

ESTIMATE = {"F_est": 10}
UNBROKEN = Specimen("T", overrides=Overrides(failed=False))


def test_the_example_of_en_26891():
    v = np.linspace(0, 15, 3001)
    found = evaluate("EN 26891", v, 10.5 * (1 - np.exp(-v / 1.2)), given=ESTIMATE)
    assert picked(found, "k_i", "k_s", "F_max") == pytest.approx([6.951, 6.588, 10.5], abs=5e-4)
    assert found.sentences[-1] == "The joint was not unloaded on the way to its peak."


@pytest.mark.parametrize("given", [ESTIMATE, {}])
@pytest.mark.parametrize("noise", [0, 0.005])
def test_creep_in_the_hold_does_not_count_and_the_hold_gives_the_estimate(given, noise):
    v, F = timber_joint(creep=0.1)
    F = F + np.random.default_rng(1).normal(0, noise, len(F))
    found = evaluate("EN 26891", v, F, given=given, time=np.arange(len(F)) * 1.0)
    assert picked(found, "k_i", "k_s", "F_est") == pytest.approx([6.951, 6.588, 10], rel=0.01)
    assert [condition.is_met for condition in found.conditions] == [True, True]


def test_initial_slip_lowers_only_the_initial_modulus():
    found = evaluate("EN 26891", *timber_joint(slack=0.3), given=ESTIMATE)
    assert picked(found, "k_i", "k_s") == pytest.approx([4 / (4 / 6.951 + 0.3), 6.588], rel=0.003)


def test_short_holds_and_a_first_loading_that_stops_short_are_told():
    v, F = timber_joint(hold=3)
    found = evaluate("EN 26891", v, F, given=ESTIMATE, time=np.arange(len(F)) / 10)
    assert found.values["k_s"] is None
    for words in ("stops short", "turned at 0.30", "held for only 3 s"):
        assert words in " ".join(found.sentences)


@pytest.mark.parametrize(
    ("end", "F_max", "bounds"), [(40, 12.9, ()), (10, 11.9, ("F_max", "v_max"))]
)
def test_the_maximum_load_is_a_bound_only_if_an_unbroken_test_ends_before_15_mm(end, F_max, bounds):
    found = evaluate("EN 26891", *timber_joint(end=end, hardening=0.2), specimen=UNBROKEN)
    assert (found.values["F_max"], found.bounds) == (pytest.approx(F_max, rel=0.001), bounds)


def test_the_example_of_en_12512():
    found = evaluate("EN 12512", *through(EXAMPLE))
    assert picked(found, "F_y", "V_y", "V_u", "D") == pytest.approx([14, 1.75, 22, 12.57], abs=5e-3)
    assert found.bounds == ()


@pytest.mark.parametrize(("end", "V_u", "bounds"), [(60, 30, ()), (25, 25, ("V_u", "D"))])
def test_the_ultimate_slip_ends_at_30_mm_and_later_loads_do_not_move_yield(end, V_u, bounds):
    d, load = through(np.column_stack([EXAMPLE[:, :6], (30, 20), (60, 40)]))
    found = evaluate("EN 12512", d[d <= end + 1e-9], load[d <= end + 1e-9])
    assert picked(found, "V_u", "V_y") == pytest.approx([V_u, 1.75], rel=0.01)
    assert found.bounds == bounds


def test_impairment_and_damping_of_plastic_loops():
    amplitudes = [0.5, 1.5, *[4] * 3, *[8] * 3]
    losses = [0, 0, 0, 0.5, 1, 0, 1, 2]
    found = evaluate("EN 12512", *plastic_cycles(amplitudes, 10, lambda n, _: 20 - losses[n], 200))
    steps = [step for step in found.steps if step["direction"] == "negative"]
    assert [step["cycles"] for step in steps] == [1, 1, 3, 3]
    assert [step["impairment"] for step in steps[2:]] == pytest.approx([1, 2])
    # Half a loop of an elastic-plastic joint has the area 2 F (v - F / K).
    exact = 2 * 18 * (8 - 1.8) / (math.pi * 18 * 8)
    assert [steps[1]["damping"], steps[3]["damping"]] == pytest.approx([0, exact], abs=0.002)
    assert found.values["impairment"] == pytest.approx(2)


def test_the_less_ductile_direction_gives_the_values():
    def strength(cycle, sign):
        return 10 if (cycle, sign) == (4, -1) else 20

    found = evaluate("EN 12512", *plastic_cycles([1, 2, 4, 8, 12], 10, strength, 200))
    assert 8 <= found.values["V_u"] < 10
    assert "negative direction" in " ".join(found.remarks)


def test_a_direction_that_breaks_before_it_yields_is_the_less_ductile():
    d, load = plastic_cycles([1, 2, 4, 8, 12], 10, lambda *_: 20, 200)
    farthest = np.maximum.accumulate(-d)
    stiffening = np.interp(-d, [0, 5, 6], [0, 6, 15]) * np.where(farthest > 6, 0.1, 1)
    found = evaluate("EN 12512", d, np.where(load < 0, -stiffening, load))
    assert picked(found, "D", "V_u") == [None, pytest.approx(6, abs=0.2)]
    assert "no yield point" in found.remarks[0]


def test_the_example_of_astm_e2126():
    found = evaluate("ASTM E2126", *through(EXAMPLE))
    assert picked(found, "P_yield", "D", "K_e") == pytest.approx([18.418, 9.556, 8], abs=5e-4)
    assert "Only one direction" in found.sentences[0]


def test_the_values_are_those_of_the_average_envelope():
    d, load = plastic_cycles([1, 2, 4, 8, 12], 10, lambda _, sign: 20 if sign > 0 else 16, 200)
    found = evaluate("ASTM E2126", d, load)
    assert picked(found, "P_peak", "K_e", "D") == pytest.approx([18, 10, 12 / 1.8], rel=0.02)
    assert found.bounds == ("delta_u", "D")
    assert list(found.steps[-1].values()) == pytest.approx([12, 20, 16, 18])


PROTOCOL = [*[0.00375] * 6, *[0.005] * 6, *[0.0075] * 6, *[0.01] * 4]
PROTOCOL += np.repeat([0.015, 0.02, 0.03, 0.04, 0.05], 2).tolist()


def beam(drifts=PROTOCOL, fails_at=1.0, way=(1, -1), given=None):
    """It holds 520 kN-m, and 350 in some directions from a drift on. Mp is 500."""

    def strength(n, sign):
        return 350e3 if drifts[n] >= fails_at and sign in way else 520e3

    readings = plastic_cycles(drifts, 6e7, strength, 20)
    return evaluate(
        "AISC 341", *readings, Kind.MOMENT, {"M_p": "500 kN-m"} if given is None else given
    )


@pytest.mark.parametrize(
    ("options", "verdict"),
    [
        ({"fails_at": 0.05}, "special"),
        ({"fails_at": 0.04}, "intermediate"),
        ({"fails_at": 0.04, "way": (-1,)}, "intermediate"),
        ({"fails_at": 0.02}, "no"),
        ({"drifts": PROTOCOL[:-3]}, "special"),
        ({"drifts": PROTOCOL[:-4]}, "intermediate"),
    ],
)
def test_a_connection_qualifies_by_one_whole_cycle(options, verdict):
    assert picked(beam(**options), "qualifies", "followed_protocol") == [verdict, "yes"]


def test_departures_from_the_protocol_are_placed():
    found = beam([*PROTOCOL[:6], *PROTOCOL[8:26], 0.025, 0.04, 0.03, 0.03])
    assert picked(found, "qualifies", "followed_protocol") == ["special", "no"]
    for words in (
        "4 instead of 6 at 0.005 rad",
        "at no drift of the protocol: 0.025 rad",
        "rising order",
    ):
        assert words in found.sentences[0]


def test_a_missing_input_is_named_with_where_to_type_it():
    found = beam(given={})
    assert found.values["qualifies"] is None
    assert 'a column "M_p (kN-mm)"' in found.flags[0].remedy


def test_a_plastic_moment_in_the_wrong_unit_gives_no_verdict():
    found = beam(fails_at=0.02, given={"M_p": 500})
    assert found.values["qualifies"] is None
    assert "No beam with an M_p of 500 kN-mm" in found.flags[0].text


def test_a_curve_of_another_kind_gets_no_values():
    found = evaluate("AISC 341", *through(EXAMPLE), given={"M_p": 10})
    assert set(found.values.values()) == {None}
    assert "is for moment-rotation curves" in found.flags[0].text
