"""The net-section and gusset studies."""

import pytest

from pipeline.core.units import Units
from pipeline.ingest.register.entries import Entry
from pipeline.studies import study_named
from pipeline.studies.shared.study import Context
from tests.support import CURVE, as_csv, table

ANGLE = {"specimen": "A", "angle": "L4x4x1/2", "bolt_diameter": "3/4", "Fy": 36, "Fu": 58}
BOLTED = ANGLE | {"bolts_per_line": 4, "pitch": 3}
PLATE = {"specimen": "G", "thickness": 0.5, "Fy": 36, "Fu": 58, "bolt_diameter": "3/4"}
PLATE |= {"rows": 3, "pitch": 3, "gage": 4}
SHAPED = PLATE | {"outline": "0 -4; 14 -4; 14 4; 0 4", "first_bolt": "6 0", "brace_angle": 0}


def run_study(study, row):
    outcome = study_named(study).run([Entry.of(row)], Context())
    return outcome.tables[0].records(Units.US)[0] if outcome.tables else None, outcome.problems


def test_a_member_with_no_test_gets_design_strengths():
    row, problems = run_study("net-section", BOLTED)
    An, U = 3.75 - 0.5 * 7 / 8, 1 - 1.1833 / 9
    assert (row["efficiency"], problems) == (None, [])
    assert row["aisc_360_lrfd"] == pytest.approx(0.75 * U * An * 58, rel=1e-4)


def test_staggered_holes_follow_s_squared_over_4g():
    row, _ = run_study("net-section", BOLTED | {"stagger": 1.5, "line_gage": 2})
    assert row["net_area"] == pytest.approx(3.75 - 0.5 * (2 * 7 / 8 - 1.5**2 / 8))


def test_a_rule_whose_input_is_missing_is_skipped_with_the_reason():
    row, [problem] = run_study("net-section", ANGLE | {"bolts_per_line": 4})
    assert (row["munse_chesson"], row["nelson"] > 0) == (None, True)
    assert "pitch is not given" in problem.cause


def test_the_ultimate_load_can_come_from_the_test_file(lab):
    lab.drop("s/A.csv", as_csv(table(CURVE.scaled(6))))
    lab.drop("s/studies/net-section.csv", as_csv([BOLTED, BOLTED.values()]))
    assert lab.run().exit_code == 0
    assert float(*lab.column("s/net-section", "ultimate_load")) == pytest.approx(
        6 * CURVE.load(0.4)
    )


def test_block_shear_by_aisc_360():
    row, _ = run_study("gusset", PLATE | {"end_distance": 2})
    assert row["block_shear_aisc"] == pytest.approx(0.6 * 36 * 8 + 58 * 0.5 * (4 - 7 / 8))


def test_the_edges_of_the_plate_cut_the_whitmore_section():
    assert run_study("gusset", SHAPED)[0]["whitmore"] == pytest.approx(8 * 0.5 * 36)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ({"first_bolt": "10 0"}, "outside the plate"),
        ({"outline": "0 -4; 14 4; 14 -4; 0 4"}, "crosses"),
        ({"outline": "0 -4; 14"}, "not a point"),
    ],
)
def test_an_impossible_plate_is_refused_by_row(fault, cause):
    row, [problem] = run_study("gusset", SHAPED | fault)
    assert row is None
    assert cause in problem.cause


def test_an_overload_is_stated_and_an_unchanged_plate_is_not_solved_again(lab, monkeypatch):
    springs = {
        f"{r}_{p}": v for r in ("bolt", "weld") for p, v in CURVE.scaled(9).parameters().items()
    }
    row = SHAPED | springs | {"weld_edges": 4, "load": 900}
    lab.drop("s/studies/gusset.csv", as_csv([row, row.values()]))
    assert "cannot carry 900 kip" in " ".join(problem.cause for problem in lab.run().problems)
    [reached] = lab.column("s/gusset", "load_reached")
    assert 8 * 0.5 * 36 < float(reached) < 8 * 0.5 * 58

    monkeypatch.setattr("pipeline.mechanics.plate.analysis.analyse", None)
    lab.drop("s/settings.toml", 'title = "New"')
    assert lab.run().exit_code == 0
    assert lab.column("s/gusset", "load_reached") == [reached]


def test_a_connection_shorter_than_its_eccentricity_gets_no_zero_strength():
    row, _ = run_study("net-section", ANGLE | {"bolts_per_line": 2, "pitch": 1})
    assert (row["munse_chesson"], row["aisc_360"] > 0) == (None, True)


@pytest.mark.parametrize(
    ("column", "cause"), [("exclude", "left out of its series"), ("failed", "before failure")]
)
def test_a_test_that_is_left_out_or_did_not_fail_is_no_strength(lab, column, cause):
    lab.drop("s/A.csv", as_csv(table(CURVE.scaled(6))))
    cell = "yes" if column == "exclude" else "no"
    lab.drop("s/specimens.csv", as_csv([["specimen", "file", column], ["A", "A.csv", cell]]))
    lab.drop("s/studies/net-section.csv", as_csv([BOLTED, BOLTED.values()]))
    assert any(cause in problem.cause for problem in lab.run().problems)
    assert lab.column("s/net-section", "ultimate_load") == [""]
