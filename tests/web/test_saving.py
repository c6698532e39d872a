"""A save changes what the person changed, and a choice of columns applies where it was meant."""

import pytest
from PIL import Image

from tests.support import HEADER, as_csv, as_xlsx, bolted_test, side_by_side, table

GROUP = "bolted tension, t 3/8 in, gage 2-1/4 in"
HINTS = {
    "load_column": "1",
    "deformation_column": "2",
    "load_unit": "kip",
    "deformation_unit": "in",
}
SWAPPED = HINTS | {"load_column": "2", "deformation_column": "1"}


def peaks(page):
    return {one["name"]: one["peak"] for one in page.view("series")["specimens"]}


def corrected(page, file):
    fields = page.preview(file)["fields"]
    return {field["column"]: field["corrected"] for field in fields if field["corrected"]}


def undo(page, save):
    signed = {"by": "An engineer", "reason": "A mistake"}
    return page.ask("undo", specimen=save["specimen"], time=save["time"], **signed)


def undoable(page):
    return [save for save in page.view("report")["saves"] if save["undo"]]


def test_the_columns_of_one_test_in_a_file_of_three_are_its_own(page, lab):
    lab.drop("angles/T.csv", side_by_side())
    before = peaks(page)
    columns = {"load_column": "7", "deformation_column": "6"}
    assert "1 of the 3 tests" in page.correct("T.csv", columns).json()["problem"]["cause"]
    assert (
        "2 of the 3" in page.correct("T.csv", columns, specimen="T Ash").json()["problem"]["cause"]
    )
    assert page.correct("T.csv", columns, specimen="T Elm").status_code == 200
    assert page.correct("T.csv", {"load_unit": "2 kip"}, specimen="T Elm").status_code == 200
    assert {name for name, peak in peaks(page).items() if peak != before[name]} == {"T Elm"}
    assert page.ask("preview", file="T.csv", specimen="T Ash").json()["saves"] == []
    undo(page, undoable(page)[-1])
    assert {name for name, peak in peaks(page).items() if peak != before[name]} == {"T Elm"}
    undo(page, undoable(page)[-1])
    assert (peaks(page), undoable(page)) == (before, [])


def test_a_choice_for_one_sheet_leaves_the_choice_for_its_workbook(page, lab):
    lab.drop("angles/B.xlsx", as_xlsx(S1=table()[1:], S2=table(noise=0.01)[1:]))
    assert page.correct("B.xlsx", HINTS).status_code == 200
    before = peaks(page)
    assert page.correct("B.xlsx", {"load_unit": "2 kip"}, specimen="B S1").status_code == 200
    assert {name for name, peak in peaks(page).items() if peak != before[name]} == {"B S1"}
    assert page.view("series")["problems"] == []


def test_columns_for_the_series_reach_the_files_of_one_layout(page, lab):
    rows = [[row[::-1] for row in table(noise=0.01, seed=seed)[1:]] for seed in range(4)]
    lab.drop("angles/B1.csv", as_csv(rows[0]))
    lab.drop("angles/B2.csv", as_csv(rows[1]))
    before = peaks(page)
    reach = page.ask("reach", file="B1.csv", values=SWAPPED).json()
    assert reach == {"mend": ["B2.csv"], "change": []}
    assert page.correct("B1.csv", SWAPPED, for_series=True).status_code == 200
    lab.drop("angles/C1.csv", as_csv([[i, *row] for i, row in enumerate(rows[2])]))
    lab.drop("angles/D1.csv", as_csv([HEADER, *(row[::-1] for row in rows[3])]))
    assert before.items() <= peaks(page).items()
    assert peaks(page).keys() - before.keys() == {"B1", "B2", "D1"}
    problems = page.view("series")["problems"]
    assert [one["file"] for one in problems if one["severity"] == "error"] == ["C1.csv"]

    wider = HINTS | {"load_column": "3"}
    assert page.correct("C1.csv", wider, for_series=True).status_code == 200
    first, second = (layout["name"] for layout in page.view("settings")["layouts"])
    assert (first, second) == ("2 columns and no header", "3 columns and no header")
    assert page.ask("settings", values={"drop_layouts": [first]}).status_code == 200
    assert peaks(page).keys() - before.keys() == {"B1", "C1", "D1"}


def test_a_choice_that_changes_tests_which_are_read_needs_consent(page, lab):
    unit = {"load_unit": "kN"}
    assert "A2.csv" in page.correct("A1.csv", unit, for_series=True).json()["problem"]["cause"]
    assert not (lab.root / "corrections").exists()
    assert not (lab.root / "raw_data/angles/settings.toml").exists()
    assert page.ask("reach", file="A1.csv", values=unit).json()["change"] == ["A2.csv", "A3.csv"]


def test_a_test_joins_the_group_that_it_names(page, lab):
    lab.drop("angles/A0.csv", bolted_test(gage=2.5))
    assert GROUP in page.group("A0.csv")["group_names"]
    assert list(page.preview("A0.csv", group=GROUP, loading="shear")["faults"]) == ["group"]
    assert page.correct("A0.csv", {"group": GROUP}).status_code == 200
    [group] = page.view("series")["groups"]
    assert (group["name"], group["values"][0]["text"]) == (GROUP, "4")


def test_one_undo_takes_back_one_save(page):
    page.correct("A1.csv", {"notes": "First"})
    page.correct("A1.csv", {"notes": "Second", "gage": "2.5", "failure_mode": "Bearing"})
    assert undo(page, undoable(page)[0]).status_code == 200
    assert corrected(page, "A1.csv") == {"notes": "First"}
    [first] = undoable(page)
    undo(page, first)
    assert (corrected(page, "A1.csv"), undoable(page)) == ({}, [])
    assert undo(page, first).status_code == 400


@pytest.mark.parametrize("seen", [{"omit": ""}, {}])
def test_two_people_leave_out_a_stretch_each_and_both_hold(page, seen):
    page.correct("A1.csv", {"omit": "rows 12-13"}, by="One", seen=seen)
    page.correct("A1.csv", {"omit": "rows 20-21"}, by="Another", seen=seen)
    assert corrected(page, "A1.csv") == {"omit": "rows 12-13; rows 20-21"}
    undo(page, undoable(page)[-1])
    assert corrected(page, "A1.csv") == {"omit": "rows 20-21"}


def test_a_preview_shows_the_stretch_that_someone_else_has_left_out_meanwhile(page):
    page.correct("A1.csv", {"omit": "rows 12-13"})
    asked = {"file": "A1.csv", "values": {"omit": "row 20"}, "seen": {"omit": ""}}
    readings = page.ask("preview", **asked).json()["curves"][0]["readings"]
    used = dict(zip(readings["rows"], readings["used"], strict=True))
    assert [used[row] for row in (11, 12, 13, 20)] == [1, 0, 0, 0]


def test_the_form_has_the_angle_and_each_column_once(page, lab):
    assert (
        page.correct("A1.csv", {"angle": "L4x3-1/2x3/8", "Length (mm)": "100"}).status_code == 200
    )
    assert page.correct("A1.csv", {"t1 (mm)": "1.2"}).status_code == 200
    assert page.correct("A2.csv", {"T1 (in)": "0.05"}).status_code == 200
    labels = [field["label"].casefold() for field in page.preview("A2.csv")["fields"]]
    assert [labels.count(label) for label in ("angle", "length", "t1")] == [1, 1, 1]
    assert corrected(page, "A1.csv")["length"] == "100 mm"
    assert corrected(page, "A2.csv") == {"t1 (mm)": "0.05 in"}


def test_each_refusal_is_at_its_field(page, lab):
    lab.drop("angles/specimens.csv", "specimen,t1 (mm),bolts,batch\nA1,1,2,x\nA2,2,4,7\nA3,2,4,8\n")
    bad = {"gage": "wide", "angle": "big", "omit": "some", "t1 (mm)": "abc", "bolts": "two"}
    faults = page.preview("A2.csv", **bad, batch="y", notes="Fine")["faults"]
    assert faults.keys() == bad.keys()
    assert all(value in faults[column]["cause"] for column, value in bad.items())
    for value in ("abc", "5 kN"):
        assert page.correct("A2.csv", {"t1 (mm)": value}).status_code == 400
    assert not (lab.root / "corrections").exists()


@pytest.mark.parametrize("name", ["A1.after.jpg", "A2.jpg", "IMG_0001.jpg"])
def test_a_photo_that_is_added_to_a_test_shows_that_test(page, lab, name):
    path = lab.drop(f"angles/{page.preview('A1.csv')['photo_folder']}/{name}", b"")
    Image.new("RGB", (8, 8)).save(path)
    page.view("series")
    assert page.preview("A1.csv")["photos"] == [f"photos/A1/{name}"]
    assert page.preview("A2.csv")["photos"] == []


def test_a_dot_ends_a_name_in_a_photo_unless_it_is_a_decimal_point(page, lab):
    for name in ("A1.after.jpg", "A1.5.jpg"):
        Image.new("RGB", (8, 8)).save(lab.root / "raw_data/angles" / name)
    assert page.preview("A1.csv")["photos"] == ["A1.after.jpg"]


def test_an_undo_may_ask_for_the_series_as_in_release_1_1(page, lab):
    lab.drop("angles/B1.csv", as_csv(table(noise=0.01)[1:]))
    assert page.ask("reach", file="B1.csv").status_code == 400
    assert page.correct("B1.csv", HINTS).status_code == 200
    undone = dict.fromkeys(HINTS, "")
    assert page.correct("B1.csv", undone, specimen="B1", for_series=True).status_code == 200
    assert "B1" not in peaks(page)


def test_a_file_that_is_not_read_shows_no_errors_of_other_rows(page, lab):
    lab.drop("angles/B1.csv", as_csv(table(noise=0.01)[1:]))
    lab.drop("angles/specimens.csv", as_csv([["specimen", "gage"], ["B1", "wide"], ["B2", 2]]))
    assert [one["file"] for one in page.view("cells", file="B1.csv")["problems"]] == ["B1.csv"]
    [problem] = page.preview("B1.csv", **HINTS)["problems"]
    assert (problem["file"], problem["location"]) == ("specimens.csv", "cell B2")
