"""ISO 6892-1 and ASTM E8, on synthetic coupons whose strengths are known."""

import numpy as np
import pytest

from pipeline.core.units import Dimension, Kind
from tests.procedures.evaluating import MILD_STEEL, SI, evaluate, picked, rounded_steel, through

KEYS = ("E", "ReH", "ReL", "Rp02", "Rm")
MILD = [200e3, 400, 375, 379.7, 520]


def coupon(strain, stress, standard="ISO 6892-1", **options):
    return evaluate(standard, strain, stress, Kind.STRESS, **options)


@pytest.mark.parametrize(("count", "noise"), [(6, 0), (40, 0), (40, 0.4), (1000, 0.4)])
def test_a_mild_steel_at_any_rate_of_logging(count, noise):
    strain, stress = through(MILD_STEEL, count)
    stress = stress + np.random.default_rng(count).normal(0, noise, len(stress))
    found = coupon(strain, stress)
    assert picked(found, *KEYS) == pytest.approx(MILD, rel=0.012 if noise else 0.001)
    assert found.sentences == []


def test_the_two_standards_differ_in_the_yield_strength_that_stands():
    found = [coupon(*through(MILD_STEEL), name) for name in ("ISO 6892-1", "ASTM E8")]
    assert [own.values["yield_strength"] for own in found] == pytest.approx([400, 379.7], abs=0.1)


@pytest.mark.parametrize("noise", [0, 1.0])
@pytest.mark.parametrize(("E", "proof"), [(200e3, 350), (70e3, 240), (195e3, 1500)])
def test_a_metal_that_yields_gradually_has_no_upper_yield(E, proof, noise):
    strain, stress = rounded_steel(E, proof, 3000)
    stress = stress + np.random.default_rng(2).normal(0, noise, len(stress))
    found = coupon(strain + 0.001, stress)
    assert picked(found, "E", "Rp02", "Rm") == pytest.approx([E, proof, 1.3 * proof], rel=0.01)
    assert picked(found, "ReH", "ReL") == [None, None]


@pytest.mark.parametrize("at", [20, 250, 355, 420])
def test_a_slip_of_the_grips_or_a_pause_is_no_yield_point(at):
    strain, stress = rounded_steel()
    i = np.searchsorted(stress[:400], at)
    lost = 15 * np.sin(np.linspace(0, np.pi, 12))
    strain, stress = (
        np.insert(strain, i, strain[i] - lost / 200e3),
        np.insert(stress, i, stress[i] - lost),
    )
    assert picked(coupon(strain, stress), "ReH", "Rp02") == [None, pytest.approx(350, rel=0.003)]


def test_the_tensile_strength_comes_after_yielding_even_if_it_is_the_lower():
    corners = MILD_STEEL.copy()
    corners[1, 6:] = [385, 390, 395, 380, 330]
    assert picked(coupon(*through(corners)), "ReH", "Rm") == pytest.approx([400, 395])


def test_the_tensile_strength_may_come_after_the_extensometer_is_off():
    strain, stress = through(MILD_STEEL)
    on = strain < 0.03
    later = stress[~on] * SI.factor(Dimension.STRESS)
    found = coupon(strain[on], stress[on], later_load=later)
    assert picked(found, *KEYS) == pytest.approx(MILD, rel=0.001)
    assert coupon(strain[on], stress[on]).bounds == ("Rm",)


def pulled(given, **options):
    """The mild steel as force and extension: 100 mm² over 50 mm."""
    strain, stress = through(MILD_STEEL)
    return evaluate("ASTM E8", 50 * strain, stress / 10, given=given, **options)


@pytest.mark.parametrize(
    "sizes", [{"area": 100}, {"width": 20, "thickness": 5}, {"diameter": 11.284}]
)
def test_force_and_extension_take_the_coupons_sizes(sizes):
    found = pulled({**sizes, "gauge_length": "5 cm"})
    assert picked(found, *KEYS) == pytest.approx(MILD, rel=0.001)


@pytest.mark.parametrize(
    ("given", "options", "said"),
    [
        ({"area": 100}, {}, "gauge length"),
        ({"area": 100}, {"is_crosshead": True}, "machine's travel is no strain"),
        ({"area": 100, "gauge_length": 5}, {}, "unlike any metal"),
    ],
)
def test_without_a_true_strain_there_are_strengths_and_no_modulus(given, options, said):
    found = pulled(given, **options)
    assert picked(found, "E", "Rp02", "ReH", "Rm") == [None, None, 400, 520]
    assert said in found.sentences[0]


def test_without_an_area_nothing_is_guessed():
    found = pulled({"gauge_length": 50})
    assert set(found.values.values()) == {None}
    assert 'a column "area (mm²)"' in found.flags[0].remedy


def test_a_slip_of_the_grips_is_no_yield_point_without_a_strain_either():
    strain, stress = through(MILD_STEEL)
    stress[30:32] = stress[29] - 4, stress[29] - 1
    found = evaluate("ASTM E8", 500 * strain + 1 * (strain > 0), stress / 10, given={"area": 100})
    assert found.values["ReH"] == pytest.approx(400)


def test_the_yield_drop_of_a_short_table_is_not_taken_for_noise():
    percent = np.array([0, 0.05, 0.1, 0.15, 0.2, 0.4, 1, 2, 5, 10, 15, 20])
    stress = np.array([0, 100, 200, 300, 390, 370, 372, 375, 450, 500, 510, 480.0])
    found = coupon(percent / 100, stress)
    assert picked(found, *KEYS) == pytest.approx([200e3, 390, 372, 371, 510], rel=0.006)
