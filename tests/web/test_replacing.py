"""Replacing a test, the register or the settings, by a dropped file or on the page."""

import io

import openpyxl
import pytest

from tests.support import as_csv, as_xlsx, bolted_test, table
from tests.web.filing import REGISTER, SIGNED, do, raw_files, refusal, results, send


@pytest.mark.parametrize("name", ["A2.csv", "A2.xlsx"])
def test_a_corrected_file_replaces_its_namesake_and_is_taken_back(page, lab, name):
    lab.drop("angles/specimens.csv", "specimen,file\nSecond,A2.csv\n")
    page.correct("A2.csv", {"notes": "Checked"}).raise_for_status()
    before, rows = raw_files(lab), [[2 * load, d] for load, d in table()[1:]]
    content = (as_csv if name == "A2.csv" else lambda rows: as_xlsx(Data=rows))([table()[0], *rows])
    offer = send(page, name, content, check=True).json()["offer"]
    old, new = (max(version["curves"][0]["y"]) for version in offer["versions"])
    assert (offer["file"], new) == ("A2.csv", pytest.approx(2 * old, rel=0.02))
    assert offer["free_name"] == {"A2.csv": "A2 (2).csv", "A2.xlsx": "A2.xlsx"}[name]
    assert raw_files(lab) == before

    assert send(page, name, content, replaces="A2.csv", sha256="stale", **SIGNED).status_code == 400
    send(
        page, name, content, replaces="A2.csv", sha256=offer["sha256"], **SIGNED
    ).raise_for_status()
    [problem] = lab.run().problems
    assert "has changed since it was corrected" in problem.cause
    first, *others = lab.rows("angles/parameters")
    assert (first["specimen"], first["notes"], len(others)) == ("Second", "Checked", 2)
    assert float(first["peak_load"]) == pytest.approx(new, rel=0.02)
    do(page, "take-backs", number=1)
    assert (raw_files(lab), lab.run().problems) == (before, [])


@pytest.mark.parametrize(
    ("old", "new", "faulty", "sound"),
    [
        ("specimens.csv", "Specimens.tsv", b"specimen\tgage\tgage\n", b"specimen\theat\nA1\tH7\n"),
        ("settings.toml", "settings.toml", b'units = "stone"\n', b'title = "H7"\n'),
    ],
)
def test_a_dropped_register_or_settings_is_checked_and_then_offered(
    page, lab, old, new, faulty, sound
):
    assert send(page, new, faulty, check=True).status_code == 400
    lab.drop(f"angles/{old}", REGISTER if old == "specimens.csv" else "# Nothing yet\n")
    assert send(page, new, faulty, replaces=old, **SIGNED).status_code == 400
    offer = send(page, new, sound, check=True).json()["offer"]
    assert (offer["file"], offer["free_name"]) == (old, "")
    assert "H7" in offer["lines"][-1]
    send(page, new, sound, replaces=old, **SIGNED).raise_for_status()
    assert {name: own for name, own in raw_files(lab).items() if "/A" not in name} == {
        f"angles/{new}": sound
    }


def test_an_upload_keeps_its_subfolders(page, lab):
    for folder, seed in (("Day 1/rig", 7), ("day 1/RIG", 8), ("Day 2", 9)):
        send(
            page, f"T{seed % 2}.csv", bolted_test(seed=seed), folder=folder, check=True
        ).raise_for_status()
    assert {"angles/Day 1/rig/T0.csv", "angles/Day 1/rig/T1.csv", "angles/Day 2/T1.csv"} < set(
        raw_files(lab)
    )
    for folder in ("..", "a/../..", "/a", "a//b", ".hidden"):
        assert send(page, "T.csv", b"1", folder=folder).status_code == 400


def save_grid(page, edit):
    view = page.view("table")
    edit(view["rows"])
    return do(page, "table", rows=view["rows"], sha256=view["sha256"])


def test_a_misspelt_header_is_mended_in_the_grid_and_the_workbook_keeps_the_rest(page, lab):
    rows = [["Series 7"], ["specimen", "lenght (mm)", "heat"], ["A1", 76.125, "003"]]
    path = lab.drop("angles/specimens.xlsx", as_xlsx(Notes=[["Keep me"]], List=rows))
    [problem] = page.view("series")["problems"]
    assert ("lenght" in problem["cause"], problem["target"]) == (True, {"page": "register"})

    def edit(rows):
        rows[1][1] = "length (mm)"
        rows.append(["A2", "76.125", "=1.10"])

    save_grid(page, edit)
    book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), data_only=True)
    assert book["Notes"]["A1"].value == "Keep me"
    assert list(book["List"].values)[2:] == [("A1", 76.125, "003"), ("A2", 76.125, "=1.10")]
    assert [float(length) for _, length in results(lab, "angles", "length")[:2]] == pytest.approx(
        [76.125 / 25.4] * 2
    )
    assert "Someone else" in refusal(page, "table", rows=[["specimen"]], sha256="")


def test_formulas_in_a_register_are_never_lost_unseen(page, lab):
    lab.drop("angles/specimens.xlsx", as_xlsx(List=[["specimen", "notes"], ["A1", "=1+1"]]))
    assert "formulas" in page.view("table")["loss"]
    assert "formulas" in refusal(page, "withdrawals", file="A1.csv")
    do(page, "withdrawals", file="A1.csv", with_rows=False)


def test_corrections_follow_tests_that_the_grid_names_anew(page, lab):
    page.correct("A1.csv", {"notes": "First"}).raise_for_status()
    page.correct("A2.csv", {"notes": "Second"}).raise_for_status()
    before = results(lab, "angles", "notes")

    def swap(rows):
        rows[:] = [["specimen", "file"], ["A2", "A1.csv"], ["A1", "A2.csv"]]

    number = save_grid(page, swap)
    assert results(lab, "angles", "notes") == [("A2", "First"), ("A1", "Second"), ("A3", "")]
    do(page, "take-backs", number=number)
    assert results(lab, "angles", "notes") == before


@pytest.mark.parametrize("series", ["angles", ""])
def test_settings_that_stop_a_series_are_mended_as_text(page, lab, series):
    path = lab.write(f"{series and 'raw_data/angles/'}settings.toml", "units = kN\n")
    view = page.get("/api/text", params={"series": series}).json()
    saved = {"series": series, "sha256": view["sha256"]}
    assert "stone" in refusal(page, "text", text='units = "stone"\n', **saved)
    number = do(page, "text", text='paper = "a4"\nsettle_seconds = 0\n', **saved)
    assert len(results(lab)) == 3
    do(page, "take-backs", number=number)
    assert path.read_text() == view["text"] == "units = kN\n"
