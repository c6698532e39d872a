import numpy as np
import pandas as pd
import pytest
from scipy.integrate import trapezoid

import pipeline
from tests.support import CURVE, KN, MM, ROOT, as_csv, readings, table

D, LOAD = readings()


def test_a_file_is_read_and_fitted(lab):
    path = lab.drop("T1.csv", as_csv(table()))
    [curve], [result] = pipeline.read_file(path), pipeline.fit_file(path, K=CURVE.K)
    assert (curve.name, curve.load_unit, len(curve.load)) == ("T1", "kip", 30)
    assert result.intervals["R0"] == pytest.approx((19, 19), rel=1e-4)


def test_arrays_and_data_frames_give_the_same_fit():
    frame = pd.DataFrame({"Force (kN)": LOAD * KN, "Extension (mm)": D * MM})
    for result in (pipeline.fit_curve(D, LOAD), pipeline.fit_curve(frame)):
        assert result.curve.parameters() == pytest.approx(CURVE.parameters())


def test_missing_readings_are_warned_of():
    with pytest.warns(UserWarning, match="1 missing reading"):
        pipeline.fit_curve(D, np.where(np.arange(30) == 9, np.nan, LOAD))


def test_true_and_false_are_yes_and_no():
    assert "not_failed" in pipeline.fit_curve(D, LOAD, failed=False).flags
    assert "not_failed" not in pipeline.fit_curve(D, LOAD, failed=True, toe=False).flags


def test_every_model_is_in_the_units_of_the_result():
    d = np.linspace(0, 10, 30)
    load = (40 + 2 * d) * (1 - np.exp(-60 * d / 40))
    result = pipeline.fit_curve(d, load, units="kN-mm", model="exponential")
    curve = result.models["exponential"]
    assert curve.parameters() == pytest.approx({"K": 60, "Kp": 2, "R0": 40}, rel=1e-3)
    assert curve.load(d) == pytest.approx(load, rel=1e-3)
    assert result.tables["backbones"][-1]["deformation"] == pytest.approx(10)


def test_the_yield_rule_is_a_keyword():
    """The worked example of docs/preparation.md."""
    curve = [0, 1, 2, 4, 8, 14, 20, 24], [0, 8, 13, 17, 19.5, 20, 18, 14]
    result = pipeline.fit_curve(*curve, units="kN-mm", yield_rule="EN 12512")
    assert result.row["yield_load"] == pytest.approx(14.0)


def test_cyclic_arrays_need_a_direction():
    [test] = pipeline.read_file(ROOT / "raw_data/synthetic-splices/C1.csv")
    with pytest.raises(pipeline.Refusal, match="direction="):
        pipeline.fit_curve(test.deformation, test.load, units="kN-mm")
    result = pipeline.fit_curve(test.deformation, test.load, units="kN-mm", direction="negative")
    assert result.row["peak_load"] == pytest.approx(-test.load.min(), rel=0.01)
    work = sum(cycle["energy"] for cycle in result.tables["cycles"])
    assert work == pytest.approx(trapezoid(test.load, test.deformation), rel=0.01)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((D, LOAD[1:]), {}, "shapes"),
        ((D, LOAD), {"gauge": 2}, '"gage"'),
        ((D, LOAD), {"units": "SI"}, "kN-mm"),
        ((D,), {}, "No loads"),
        ((["none"] * 30, LOAD), {}, "not all numbers"),
        ((D, LOAD), {"model": "Ritchard"}, "richard-slip"),
        ((D, LOAD), {"yield_rule": "E2126"}, "EN 12512"),
        ((D, LOAD), {"direction": "negative"}, "Leave direction out"),
    ],
)
def test_bad_input_is_refused(arguments, options, message):
    with pytest.raises(pipeline.Refusal, match=message):
        pipeline.fit_curve(*arguments, **options)
