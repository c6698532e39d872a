"""The standards' side conditions, EN 1990's Annex D8, and the limits of an equation."""

import pytest

from pipeline.aggregate.design_values import DesignBasis, en_1990
from tests.connections.programme import drop_tests, equation, messages

AISI = DesignBasis("AISI S100")
R_T, R_E = [10, 12, 15, 18, 20, 24], [11.2, 12.5, 17.1, 19.0, 23.1, 25.4]


def of_equation(basis, tested, predicted):
    return basis.resistance([e / t for e, t in zip(tested, predicted, strict=True)], predicted)


@pytest.mark.parametrize(
    ("peaks", "asked"),
    [
        ([8.1, 10, 11.9], "3 more tests"),
        ([8.1, 10, 10, 10, 11.9], "1 more test "),
        ([8.1, 10, 10, 10, 10, 11.9], ""),
        ([8.5, 10, 11.5], ""),
    ],
)
def test_a_test_over_15_percent_from_the_mean_calls_for_three_more(peaks, asked):
    found = AISI.resistance(peaks)
    assert found.phi > 0
    assert ["15%" in remark and asked in remark for remark in found.remarks] == [True] * bool(asked)


def test_an_equation_that_runs_against_its_tests_gets_no_factors():
    found = of_equation(AISI, [10.4, 10.2, 9.8, 9.6], [9.6, 9.8, 10.2, 10.4])
    assert (found.phi, found.omega, found.design, found.allowable) == (None,) * 4
    assert "correlation with the tests is −1.00" in found.remarks[0]
    assert of_equation(AISI, R_E, R_T).remarks == []


def test_the_correlation_is_not_checked_where_the_predictions_do_not_vary():
    found = of_equation(AISI, [10.4, 10.2, 9.8, 9.6], [10, 10.01, 10.02, 10.03])
    assert found.phi == pytest.approx(AISI.resistance([10.4, 10.2, 9.8, 9.6]).phi, rel=0.002)
    assert ("not checked" in found.not_checked[0], found.remarks) == (True, [])


def test_the_example_of_a_resistance_model(monkeypatch):
    """The example takes kn and kd from the standard's table, whose rounding moves rd by 0.02%."""
    monkeypatch.setattr(en_1990, "fractile_factor", lambda _, share: 2.18 if share < 0.99 else 6.36)
    model = of_equation(DesignBasis("EN 1990", {"V_rt": 0.07}), R_E, R_T).model
    found = (model.b, model.characteristic, model.design)
    assert found == pytest.approx((1.0922, 0.9376, 0.7808), abs=1e-4)  # one in the last digit
    assert model.V_delta == pytest.approx(0.04468, abs=5e-6)
    assert model.gamma_M == pytest.approx(1.201, abs=5e-4)


def test_a_resistance_model_adds_columns_and_moves_no_other(lab):
    rows, found = list(zip(R_T, R_E, strict=True)), []
    for constant in ("", "V_rt = 0.07"):
        settings = f'[design_values]\nstandard = "EN 1990"\n{constant}\n{equation("rule")}'
        drop_tests(lab, ["rule (kN)"], rows, settings)
        lab.run()
        found += lab.rows("s/equations")
    without, given = found
    assert (without["b"], without["design"]) == ("", given["design"])
    assert float(given["gamma_M"]) == pytest.approx(1.201, abs=5e-4)
    assert float(given["correlation"]) == pytest.approx(0.989, abs=1e-3)


PLIES = [[1, 0.9, "tilting", 5], [1, 1.1, "Tilting", 6], [1, 2.5, "shear", 9], [1, 3, "", 9.5]]
HEADER = ["t1 (mm)", "t2 (mm)", "failure_mode"]


@pytest.mark.parametrize(
    ("limits", "within", "warned"),
    [
        ("t2 / t1 <= 1.1", ["T1", "T2"], ""),
        ("1 mm < t2 ≤ 0.25 cm", ["T2", "T3"], ""),
        ('failure_mode = "tilting"', ["T1", "T2"], "T4, for lack of failure_mode"),
        ('t2 < 3 mm and failure_mode != "tilting"', ["T3"], ""),
    ],
)
def test_an_equation_is_compared_only_within_its_limits(lab, limits, within, warned):
    drop_tests(lab, HEADER, PLIES, equation("t2 * 5 kN/mm") + f"applies_to = '{limits}'")
    told = [message for message in messages(lab.run()) if "group_by" not in message]
    assert lab.column("s/equation-tests", "specimen") == within
    assert [warned in message for message in told] == [True] * bool(warned)
    assert lab.column("s/equations", "outside") == [str(4 - len(within) - bool(warned))]


@pytest.mark.parametrize(
    ("limits", "named"),
    [
        ("t2", "compares nothing"),
        ("t2 < 2", "a length with a plain number"),
        ("t3 < 2 mm", '"t3" is not a column'),
        ("failure_mode = tilting", "in quotes"),
        ('mode = "tilting"', '"mode" is not a column'),
        ("t2 > 9 mm", "No test lies within its limits"),
    ],
)
def test_wrong_limits_are_named(lab, limits, named):
    drop_tests(lab, HEADER, PLIES, equation("t2 * 5 kN/mm") + f"applies_to = '{limits}'")
    assert any(named in message for message in messages(lab.run()))


def test_the_report_lists_the_conditions_and_marks_unconfirmed_constants(lab):
    settings = f'[design_values]\nstandard = "AISI S100"\n{equation("10 kN")}'
    drop_tests(lab, ["group"], [["A", peak] for peak in (8.1, 10, 11.9)], settings)
    lab.run(reports=True)
    text = " ".join(lab.pages("s"))
    for words in ("Not met by 1 group", "Not checked for 1 equation", "Default †", "more tests"):
        assert words in text
