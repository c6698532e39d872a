"""Readings that are not whole at the top of a table, and sizes that are not numbers."""

import pytest

from tests.ingest.files import LOAD, D, assert_readings, columns, only_curve
from tests.support import HEADER, as_csv, table


@pytest.mark.parametrize("empty", ["", "NaN"])
@pytest.mark.parametrize("idle", [1, 130, 1000])
def test_a_gauge_may_start_late(idle, empty):
    curve = only_curve(as_csv([HEADER, *[[0.001, empty]] * idle, *columns(LOAD, D)]))
    assert_readings(curve)
    assert (curve.rows[0], curve.problems) == (idle + 2, ())


def test_a_late_gauge_under_names_that_need_hints():
    content = as_csv([["A (kip)", "B"], *[[0.001, ""]] * 130, *columns(LOAD, D)])
    assert_readings(only_curve(content, deformation_column="B", deformation_unit="in"))


@pytest.mark.parametrize(
    ("row", "cell"), [(["0.O", 0], "A2"), ([0, "0.O"], "B2"), (["OVER", 0], "A2")]
)
def test_a_word_in_the_first_row_is_named(row, cell):
    [problem] = only_curve(as_csv([HEADER, row, *columns(LOAD, D)])).problems
    assert "is not a number" in problem.cause
    assert problem.location == f"cell {cell}"


def test_a_size_under_the_header_is_no_reading():
    assert only_curve(as_csv([HEADER, ["Width", 2], *columns(LOAD, D)])).problems == ()


def test_a_drift_that_only_repeats_the_displacement_draws_no_warning():
    curve = only_curve(as_csv([[*HEADER, "Drift (%)"], *columns(LOAD, D, (D * 2).round(3))]))
    assert (curve.deformation_column, curve.problems) == ("Displacement", ())


@pytest.mark.parametrize("header", ["t1 (mm)", "t1"])
@pytest.mark.parametrize("size", ["n/a", "unknown", "1.2O"])
def test_a_size_that_is_no_number_is_named(lab, header, size):
    for seed in range(3):
        lab.drop(f"s/T{seed}.csv", as_csv(table(noise=0.01, seed=seed)))
    lab.drop("s/settings.toml", 'group_by = ["t1"]')
    lab.drop("s/specimens.csv", f"specimen,{header}\nT0,1.2\nT1,1.2\nT2,{size}\n")
    lab.run()
    assert any(
        f'"{size}" for T2 is not a number' in " ".join(r.values()) for r in lab.rows("problems")
    )


def test_a_late_gauge_beside_times_of_day():
    rows = [*[[0.001, ""]] * 500, *columns(LOAD, D)]
    stamped = [[f"10:{i // 60:02}:{i % 60:02}", *row] for i, row in enumerate(rows)]
    assert_readings(only_curve(as_csv([["Time", *HEADER], *stamped])))
