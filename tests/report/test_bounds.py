"""Bounds, values that could not be measured, and directions, as the report prints them."""

import numpy as np
import pytest

from pipeline.core.tasks import run_here
from pipeline.report.appendix import plan_appendix
from pipeline.report.chapters.overview import overview_tables
from pipeline.report.sheet import make_sheet
from tests.cyclic_records import record, write_record
from tests.report.reading import columns, findings, results_of, words_of
from tests.support import Lab

D = np.linspace(0, 12, 241)
# In mm and kN: 10 kN/mm to a plateau at 20 kN, which lasts to the end or falls through 80% at 9 mm.
LASTS = np.interp(D, [0, 2, 12], [0, 20, 20])
FALLS = np.interp(D, [0, 2, 8, 12], [0, 20, 20, 4])


def at_least(cell):
    sign, number = cell.split()
    assert sign == "≥"
    return float(number)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("bounds"))
    lab.write("settings.toml", 'settle_seconds = 0\nunits = "kN-mm"')
    coarse = np.array([0, 0.4, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12])
    tests = {
        "A1": (D, LASTS),
        "A2": (D, 1.02 * FALLS),
        "B1": (D, 2 * FALLS),
        "B2": (coarse, 2.04 * np.interp(coarse, D, FALLS)),
        "C1": ((D - 2).clip(0), 3 * FALLS),  # the gauge starts to move only at the plateau
    }
    for name, (d, load) in tests.items():
        write_record(lab.root / f"raw_data/s/{name}.csv", d, load)
    lab.drop("s/specimens.csv", "specimen,group\n" + "".join(f"{n},{n[0]}\n" for n in tests))
    return results_of(lab)


def test_a_test_whose_load_never_fell_gives_bounds_and_so_does_its_groups_mean(results):
    specimens = columns(results, "The specimens")
    assert at_least(specimens["Ultimate deformation"][0]) == 12
    assert at_least(specimens["Ductility"][0]) == pytest.approx(6, abs=0.01)
    assert float(specimens["Ultimate deformation"][1]) == 9
    means = columns(results, "Measured stiffness")["Ultimate deformation"]
    assert (at_least(means[0]), float(means[1])) == (10.5, 9)
    sheet = make_sheet(plan_appendix(results, run_here).full[0], results.units, is_full=True)
    assert sum(cell.text.startswith("≥") for cell in sheet.tables[0].cells) == 3


def test_of_the_groups_range_only_what_a_bound_could_change_is_a_bound(results):
    # Group A ends at 10.5 mm or more, B at 9 mm, and C, whose gauge started late, at 7 mm.
    [overview] = overview_tables(results)
    row = next(row for row in overview.content.rows if row["what"].startswith("Ultimate"))
    assert (float(row["lowest"]), float(row["median"]), at_least(row["highest"])) == (7, 9, 10.5)


def test_a_bound_is_not_compared(results):
    row = next(row for row in results.table("differences").rows if row["after"] == "B")
    assert row["peak_load_percent"].value == pytest.approx(100)
    assert "ductility_percent" not in row


def test_only_a_coarse_log_shows_the_range_of_its_stiffness(results):
    # 40% of B2's peak, 16.3 kN, is passed between the readings at 0.4 and 2 mm.
    assert columns(results, "The specimens")["Possible range"][:4] == ["–", "–", "–", "8.2 to 41"]


def test_the_report_says_why_a_value_is_empty(results):
    assert columns(results, "The specimens")["Stiffness"][4] == "–"
    assert "C1: No stiffness" in words_of(results)
    assert "For C1, some values could not be measured" in findings(results)["Beware"]


def test_a_curve_is_not_said_to_end_where_its_test_did(results):
    assert float(columns(results, "Recommended parameters")["Holds to"][1]) < D[-1]
    assert "Tested to" not in words_of(results)


@pytest.mark.parametrize(
    ("directions", "words"),
    [
        ("each", "each direction separately"),
        ("main", "went farther"),
        ("average", "mean of the two"),
    ],
)
def test_the_findings_state_the_directions(lab, directions, words):
    write_record(lab.root / "raw_data/s/C1.csv", *record(steps=15))
    lab.drop("s/settings.toml", f'directions = "{directions}"')
    assert words in findings(results_of(lab))["Tested"]
