from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from pipeline.aggregate.prediction.design_table import design_table, next_test
from pipeline.aggregate.regression import Regression
from pipeline.aggregate.summary import AggregateOptions, summarise
from pipeline.core.specimen import Constraints, Geometry, Specimen
from pipeline.core.units import Kind, Units
from pipeline.fit.stage import already_fitted
from tests.support import CURVE, fit, readings


def bolted(loading="tension", **sizes):
    return Geometry("bolted", loading, {"angle_thickness": 3 / 8, "gage": 2.25, **sizes})


def measured(name, curve=CURVE, count=60, **geometry):
    d = np.linspace(0, 0.4, count)
    return fit(d, curve.load(d), Specimen(name, geometry=bolted(**geometry)))[0]


def given(name, R0, extra=None, **geometry):
    held = Constraints({"Kp": 20, "R0": R0, "N": 1.5})
    specimen = Specimen(name, "", bolted(**geometry), held, extra=extra or {})
    return already_fitted(specimen, Kind.FORCE)


def summary(*fits, **options):
    return summarise(fits, AggregateOptions(**options), Units.US)


def test_specimens_are_scaled_to_one_segment_length():
    [group] = summary(measured("A"), measured("B", CURVE.scaled(2), length=6)).groups
    assert group.method == "joint fit"
    assert group.fit.curve.parameters() == pytest.approx(CURVE.parameters(), rel=0.005)


def test_each_specimen_weighs_the_same_however_many_readings_it_has():
    few, many = measured("A", replace(CURVE, R0=17), 20), measured("B", replace(CURVE, R0=21), 5000)
    midway = (few.fit.curve.load(0.2) + many.fit.curve.load(0.2)) / 2
    assert summary(few, many).groups[0].fit.curve.load(0.2) == pytest.approx(midway, rel=0.003)


def test_the_same_size_in_millimetres_joins_the_group_and_another_loading_does_not():
    others = given("B", 19, angle_thickness=9.5 / 25.4), given("C", 90, loading="shear")
    assert [len(group.members) for group in summary(given("A", 19), *others).groups] == [2, 1]


def test_specimens_without_geometry_are_never_pooled():
    fits = [fit(*readings(), Specimen(name))[0] for name in "AB"]
    assert [group.name for group in summary(*fits).groups] == ["A", "B"]


def test_a_regression_agrees_with_scipy():
    gages, R0s = [1.75, 2, 2.5, 3], [28, 23, 17, 10]
    line = summary(*(given(str(g), R0, gage=g) for g, R0 in zip(gages, R0s, strict=True))).lines[0]
    expected = stats.linregress(gages, R0s)
    assert line.fit.coefficients == pytest.approx([expected.intercept, expected.slope])
    assert line.fit.standard_errors == pytest.approx([expected.intercept_stderr, expected.stderr])
    assert line.r_squared == pytest.approx(expected.rvalue**2)


def test_a_line_through_two_points_claims_no_r_squared():
    assert summary(given("A", 28, gage=2), given("B", 10, gage=3)).lines[0].r_squared is None


def test_grouping_and_regression_take_any_register_column():
    fits = [given(f"T{heat}", 20 - heat / 100, {"heat": heat}) for heat in (100, 200, 400)]
    found = summary(*fits, group_by=("heat",), regressions=(Regression(("R0",), "heat", ""),))
    assert len(found.groups) == 3
    assert found.lines[0].fit.coefficients == pytest.approx([20, -0.01])


@pytest.mark.parametrize(("effect", "matters"), [(0, False), (8, True)])
def test_a_pooled_column_is_tested_for_an_effect(effect, matters):
    fits = [
        given(f"{plate} {noise}", 18 + effect * plate + noise, plate_thickness=plate)
        for plate in (0.25, 0.375, 0.5)
        for noise in (-0.2, 0.2)
    ]
    test = summary(*fits).pooling[0]
    assert (test.column, test.parameter, test.matters) == ("plate_thickness", "R0", matters)


def power_law(sizes):
    fits = [given(f"{t} {g}", 500 * t**2 / g**1.5, angle_thickness=t, gage=g) for t, g in sizes]
    return summary(*fits).predictors


def test_prediction_finds_the_law_behind_the_tests_and_warns_beyond_them():
    [predictor] = power_law([(t, g) for t in (0.25, 0.375, 0.5) for g in (1.75, 3)])
    inside = predictor.at_size({"angle_thickness": 5 / 16, "gage": 2})
    assert predictor.laws["R0"].powers(2) == pytest.approx((2, -1.5))
    assert not inside.caution
    assert "thickness" in predictor.at_size({"angle_thickness": 0.75, "gage": 2}).caution
    assert next_test(predictor, design_table(predictor, Units.US)).tested is None


def test_tests_at_one_gage_give_a_law_and_a_table_in_thickness_alone():
    [predictor] = power_law([(t, 2) for t in (0.25, 0.375, 0.5)])
    assert predictor.laws["R0"].powers(2) == pytest.approx((2, 0))
    assert {entry.geometry.sizes["gage"] for entry in design_table(predictor, Units.US)} == {2}


def test_two_sizes_are_too_few_to_predict_from():
    assert not power_law([(0.25, 2), (0.5, 2)])
