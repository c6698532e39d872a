import numpy as np
import pytest

from pipeline.aggregate.design_values import STANDARDS, DesignBasis
from pipeline.aggregate.design_values.aisi_s100 import correction_factor
from pipeline.aggregate.design_values.en_1990 import fractile_factor
from pipeline.aggregate.design_values.en_14358 import tolerance_factor
from tests.connections.programme import drop_fitted, drop_tests, messages

PEAKS = [10.2, 11.5, 9.8, 10.9, 12.1]  # the example of docs/design-values.md
LAST_DIGIT = 0.0005  # of a value that is given to three decimals


def test_the_example_by_en_1990():
    found = DesignBasis("EN 1990").resistance(PEAKS)
    assert (found.characteristic, found.design) == pytest.approx((8.609, 4.963), abs=LAST_DIGIT)


def test_the_example_by_en_14358():
    found = DesignBasis("EN 14358").resistance(PEAKS)
    assert tolerance_factor(5) == pytest.approx(2.463, abs=LAST_DIGIT)
    assert (found.characteristic, found.design) == (pytest.approx(8.797, abs=LAST_DIGIT), None)
    with_kmod = DesignBasis("EN 14358", {"k_mod": 0.8}).resistance(PEAKS)
    assert with_kmod.design == pytest.approx(0.8 * found.characteristic / 1.3)


def test_the_example_by_aisi_s100():
    found = DesignBasis("AISI S100").resistance(PEAKS)
    assert found.phi == pytest.approx(0.6146, abs=LAST_DIGIT / 10)
    assert found.omega == pytest.approx(2.603, abs=LAST_DIGIT)
    assert (found.design, found.allowable) == pytest.approx((10.9 * found.phi, 10.9 / found.omega))
    assert [correction_factor(n) for n in (3, 4, 5)] == pytest.approx([5.7, 3.75, 2.4])


def test_the_factors_that_en_1990_prints():
    """Its tables were rounded from coarser ones of Student's t, and so differ by up to 0.03."""
    kn = [fractile_factor(n, 0.95) for n in (3, 4, 5, 10, 20)]
    kd = [fractile_factor(n, 0.999) for n in (4, 5, 10, 20)]
    assert kn == pytest.approx([3.37, 2.63, 2.33, 1.92, 1.76], abs=0.03)
    assert kd == pytest.approx([11.40, 7.85, 4.51, 3.64], abs=0.03)


def test_the_factors_that_en_14358_prints():
    assert [round(tolerance_factor(n), 2) for n in (3, 5, 10, 20)] == [3.15, 2.46, 2.10, 1.93]


def test_for_an_equation_aisi_takes_the_mean_ratio_as_its_professional_factor():
    basis = DesignBasis("AISI S100")
    ratios = [peak / 10 for peak in PEAKS]
    expected = 1.09 * basis.resistance(PEAKS).phi
    assert basis.resistance(ratios, [10] * 5).phi == pytest.approx(expected)


def test_equal_peaks_get_each_standards_least_scatter():
    found = {name: DesignBasis(name).resistance([10.0] * 5) for name in STANDARDS}
    assert found["EN 1990"].characteristic == pytest.approx(10 * np.exp(-2.335 * 0.09975), 1e-3)
    assert found["EN 14358"].characteristic == pytest.approx(10 * np.exp(-2.463 * 0.05), 1e-3)
    scatter = np.sqrt(0.01 + 0.01 + 2.4 * 0.065**2 + 0.21**2)
    assert found["AISI S100"].phi == pytest.approx(1.52 * 1.1 * np.exp(-3.5 * scatter))


@pytest.mark.parametrize("name", STANDARDS)
def test_too_few_tests_give_no_value_and_say_how_many_are_needed(name):
    found = DesignBasis(name).resistance(PEAKS[:2])
    assert (found.characteristic, found.design, found.phi) == (None, None, None)
    assert "needs 3 tests" in found.remark


def test_three_tests_give_en_1990_no_design_value():
    found = DesignBasis("EN 1990").resistance(PEAKS[:3])
    assert (found.characteristic > 0, found.design) == (True, None)
    assert "needs 4 tests" in found.remark


def test_a_group_counts_its_failed_tests_and_names_those_it_leaves_out(lab):
    modes = ["Tilting", "tilting", "shear", "", ""]
    rows = [["A", mode, "", "", peak] for mode, peak in zip(modes, PEAKS, strict=True)]
    rows += [["A", "", "no", "", 10.5], ["A", "", "", "yes", 5.45]]
    header = ["group", "failure_mode", "failed", "exclude"]
    drop_tests(lab, header, rows, '[design_values]\nstandard = "en1990"')
    lab.run()
    [row] = lab.rows("s/design-values")
    assert (row["standard"], row["specimens"], row["load_unit"]) == ("EN 1990", "5", "kN")
    found = [float(row[key]) for key in ("mean", "cov", "characteristic", "design")]
    assert found == pytest.approx([10.9, 0.08582, 8.609, 4.963], abs=LAST_DIGIT)
    for remark in ("1 test that did not fail", "T7, at 50% of the mean", "Tilting (2) and shear"):
        assert remark in row["remarks"]
    counts = {row["failure_mode"]: row["specimens"] for row in lab.rows("s/failure-modes")}
    assert counts == {"Tilting": "2", "shear": "1", "did not fail": "1"}


def test_fitted_parameters_give_no_design_value(lab):
    drop_fitted(lab, ["group"], [["A", R0] for R0 in PEAKS], '[design_values]\nstandard="EN 1990"')
    lab.run()
    [row] = lab.rows("s/design-values")
    assert (row["characteristic"], "no readings" in row["remarks"]) == ("", True)


@pytest.mark.parametrize(
    ("table", "named"),
    [
        ('standard = "EN 1999"', "EN 14358"),
        ('standard = "EN 1990"\nbeta_0 = 3', "not a constant of EN 1990"),
        ('standard = "AISI S100"\nVM = 8', "from 0 to 1"),
        ("VM = 0.08", "no standard"),
    ],
)
def test_a_wrong_standard_or_constant_is_refused(lab, table, named):
    drop_fitted(lab, [], [[1]], f"[design_values]\n{table}")
    [message] = messages(lab.run())
    assert named in message
