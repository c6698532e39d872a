"""The moment-rotation, beam-line and spring-beam studies."""

import re
import shutil
from dataclasses import replace

import pytest

from benchmarks.validation.checks import example, rows
from pipeline.core.units import Units
from pipeline.ingest.register.entries import Entry
from pipeline.mechanics.published_rules import bearing_curve
from pipeline.studies import study_named
from pipeline.studies.beam_line.findings import METHOD_ERROR
from pipeline.studies.moment_rotation.deck import solve_deck
from pipeline.studies.shared.study import Context
from tests.support import KN, MM, ROOT, bolted_test

pytestmark = pytest.mark.xdist_group("published")  # which has worked out the example already

CASE = {"angle": "L4x3x3/8", "length": 24, "beam": "W36X135", "span": "20 ft", "w": "17.4 kip/ft"}
WELDED = CASE | {"weld_A": "1/4", "weld_B": "5/16"}


def run_study(study, *cases, units=Units.US):
    context = Context(units, example("welded-angles").summary.groups)
    outcome = study_named(study).run([Entry.of(row, units) for row in cases], context)
    return outcome.tables[0].records(units) if outcome.tables else [], outcome.problems


def test_a_thickness_between_two_tested_ones_is_interpolated_and_marked():
    sizes = (
        {"angle": f"L4x3x{t}", "length": 24, "max_rotation": 0.01} for t in ("1/4", "5/16", "3/8")
    )
    (thin, between, thick), problems = run_study("moment-rotation", *sizes)
    assert [row["basis"] for row in (thin, between, thick)] == ["tested", "interpolated", "tested"]
    assert thin["max_moment"] < between["max_moment"] < thick["max_moment"]
    assert (thin["compression"], problems) == ("published rule", [])


def test_stretching_the_top_segment_beyond_the_tests_is_warned_of():
    _, [problem] = run_study("moment-rotation", {"angle": "L4x3x1/2", "length": 30})
    assert "beyond the 0.514 in that was tested" in problem.cause


def test_the_moment_carries_an_interval_from_the_fits():
    [row], _ = run_study("beam-line", WELDED)
    assert row["M_low"] < row["M"] < row["M_high"]
    assert row["weld_B_aisc_lrfd"] == pytest.approx(1.5 * row["weld_B_aisc_asd"])


def test_a_case_in_SI_gives_the_same_answer():
    metric = WELDED | {"length": 24 * MM, "weld_A": MM / 4, "weld_B": "5/16 in"}
    [us], [si] = (
        run_study("beam-line", WELDED)[0],
        run_study("beam-line", metric, units=Units.SI)[0],
    )
    assert si["M"] == pytest.approx(us["M"] * KN * MM)
    assert si["weld_B_ultimate"] == pytest.approx(us["weld_B_ultimate"] * KN)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ({"beam": "W36X136"}, 'not a known W shape. The nearest valid name is "W36X135"'),
        ({"length": 40}, "do not fit on this beam"),
        ({"angle": "L4x3x3/4"}, "never extrapolated"),
        ({"span": 20}, "less than twice"),
        ({"K": 100, "Kp": -1e9, "R0": 1, "N": 1}, "a negative Kp takes all strength"),
    ],
)
def test_a_bad_row_is_a_problem_and_the_others_go_on(fault, cause):
    found, [problem] = run_study("beam-line", CASE | fault, CASE)
    assert len(found) == 1
    assert problem.is_error
    assert cause in problem.message


def test_the_spring_beam_warns_past_first_yield():
    springs = {"rotation_K": 2e4, "rotation_Kp": 66, "rotation_R0": 105, "rotation_N": 3.6}
    springs |= {"axial_K": 550, "axial_Kp": 9, "axial_R0": 20, "axial_N": 4}
    row = springs | {"beam": "W14X30", "span": 240, "total_load": 70, "tension": 10}
    found, [problem] = run_study("spring-beam", row)
    assert (found[1]["yielded"], found[-1]["yielded"]) == ("no", "yes")
    assert found[-1]["axial_displacement"] - found[-1]["spring_displacement"] == pytest.approx(
        10 * 240 / (30_000 * 8.85)
    )
    assert "first yield" in problem.cause


def test_a_deck_holds_several_connections_and_a_bad_one_loses_only_itself():
    springs = b"73,6,5,3.4\n1771,207,213,1.2\n"
    deck = b"10,0.05\n" + springs + b"1,0.05\n" + springs + b"6,.05\n" + springs + b"0,0\n"
    solved, [problem] = solve_deck(deck, "segments")
    assert (list(solved), problem.location) == ([1, 3], "line 4")
    assert solved[1].moment[-1] == pytest.approx(1396.06, rel=0.005)


def test_the_findings_name_an_overloaded_weld_A_and_the_tables_name_the_cases():
    context = Context(groups=example("welded-angles").summary.groups)
    row = Entry.of(WELDED | {"weld_A": "1/8", "weld_B": "1/2", "case": "Girder 7"})
    outcome = study_named("beam-line").run([row], context)
    assert re.search(
        r"today, the shear overloads Weld A, .* in 1 of 1 case, by up", outcome.findings[1]
    )
    assert outcome.headline.content.columns[0].key == "case"


def test_an_excess_within_the_methods_error_is_no_finding():
    outcome = example("welded-angles").studies[1]
    assert 1 < max(row["weld_A_utilisation"] for row in outcome.tables[0].rows) < 1 + METHOD_ERROR
    assert not any("Weld A" in finding for finding in outcome.findings)
    assert any("overloads Weld B" in finding for finding in outcome.findings)


def test_halving_the_published_compression_spring_is_as_if_half_of_it_were_given():
    row = {"angle": "L4x3x3/8", "length": 24, "max_rotation": 0.01}
    half = bearing_curve("compression", 3 / 8, 3 / 4).scaled(0.5).parameters()
    given = row | {f"compression_{name}": value for name, value in half.items()}
    (by_rule, halved), _ = run_study("moment-rotation", row, given)
    assert by_rule["max_moment_half_compression"] == pytest.approx(halved["max_moment"])
    assert by_rule["max_moment"] > halved["max_moment"]
    assert halved["max_moment_half_compression"] is None


def test_a_spring_whose_richard_curve_misses_its_tests_is_warned_of():
    groups = [replace(group, misfit=0.2) for group in example("welded-angles").summary.groups]
    outcome = study_named("beam-line").run([Entry.of(CASE)] * 2, Context(groups=groups))
    [problem] = outcome.problems
    assert "follows its tests badly" in problem.cause


def test_a_bolted_test_dropped_among_welded_ones_changes_no_study(lab):
    shutil.copytree(ROOT / "raw_data/welded-angles", lab.root / "raw_data/w")
    lab.drop("w/B1.csv", bolted_test())
    for path in lab.root.glob("raw_data/w/studies/*.csv"):
        path.write_text("\n".join(path.read_text().splitlines()[:8]))  # three thicknesses will do
    problems = lab.run().problems
    assert len(problems) <= 1
    assert not any("studies" in problem.file for problem in problems)
    for name, key in (("beam-line", "M"), ("moment-rotation", "max_moment")):
        expected = [row[key] for row in rows("welded-angles", name)[:7]]
        assert list(map(float, lab.column(f"w/{name}", key))) == pytest.approx(expected)
