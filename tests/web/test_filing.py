"""Moving, withdrawing and restoring files and series, and answering warnings."""

import os
import threading
from pathlib import Path

import pytest
from PIL import Image

from pipeline.core.problems import Refusal
from pipeline.workspace.creating import create_workspace
from pipeline.workspace.folders import Workspace
from pipeline.workspace.review.session import Review
from pipeline.workspace.run import RunOptions
from pipeline.workspace.store import moving
from pipeline.workspace.store.locks import holding
from tests.support import Lab, as_csv, as_xlsx, bolted_test, table
from tests.web.filing import REGISTER, SIGNED, do, raw_files, refusal, results


@pytest.fixture
def furnished(page, lab):
    """A2 has a row in the register, a photo and two corrections."""
    lab.drop("angles/specimens.csv", REGISTER)
    Image.new("RGB", (8, 8)).save(lab.root / "raw_data/angles/A2 after.jpg")
    page.review.folders()
    page.correct("A2.csv", {"exclude": "yes", "notes": "It slipped"}).raise_for_status()
    return page


@pytest.mark.parametrize(
    ("route", "values", "series", "name"),
    [
        ("moves", {"to_file": "day 2/B7.csv"}, "angles", "B7"),
        ("moves", {"to_file": "a2.csv"}, "angles", "a2"),
        ("moves", {"to_series": "welds"}, "welds", "A2"),
        ("withdrawals", {}, None, None),
    ],
)
def test_a_test_takes_all_that_is_its_own_and_brings_it_back(
    furnished, lab, route, values, series, name
):
    lab.run()
    before = raw_files(lab), lab.rows("angles/parameters"), lab.rows("angles/recommended")
    number = do(furnished, route, file="A2.csv", **values)
    assert [row[0] for row in results(lab) if row[0] != name] == ["A1", "A3"]
    if series:
        assert (name, "H2", "It slipped") in results(lab, series, "heat", "notes")
        states = {
            one["name"]: one["state"]
            for one in furnished.view("series", series=series)["specimens"]
        }
        assert states[name] == "excluded"
        assert f"{series}/{name} after.jpg" in raw_files(lab)

    do(furnished, "take-backs", number=number)
    assert lab.run().problems == []
    own = {file: content for file, content in raw_files(lab).items() if file.startswith("angles/")}
    assert (own, lab.rows("angles/parameters"), lab.rows("angles/recommended")) == before
    changes = furnished.view("files")["changes"]
    assert [(one["by"], one["reason"], one["is_undone"]) for one in changes] == [
        (*SIGNED.values(), False),
        (*SIGNED.values(), True),
    ]
    assert "taken back" in refusal(furnished, "take-backs", number=number)


def test_a_row_that_waits_for_the_file_holds_and_the_old_row_stays(furnished, lab):
    lab.drop("welds/specimens.csv", "specimen,file,heat\nW1,A2.csv,H9\n")
    number = do(furnished, "moves", file="A2.csv", to_series="welds")
    assert [problem.cause for problem in lab.run().problems] == ['The file of "A2" is missing.']
    assert [(r["specimen"], r["heat"], r["notes"]) for r in lab.rows("welds/parameters")] == [
        ("W1", "H9", "It slipped")
    ]
    do(furnished, "take-backs", number=number)
    assert raw_files(lab)["welds/specimens.csv"] == b"specimen,file,heat\nW1,A2.csv,H9\n"
    lab.run()
    assert lab.column("angles/parameters", "notes") == ["", "It slipped", ""]


def test_a_moved_row_keeps_its_meaning_or_is_refused(page, lab):
    lab.drop("angles/A1.csv", as_csv(table()))
    lab.drop("angles/specimens.csv", "specimen;gage (mm);length\nA1;57,15;\nA2;;6\n")
    lab.drop("metric/settings.toml", 'units = "kN-mm"\n')
    lab.drop("metric/specimens.csv", "specimen,gage (in)\n")
    do(page, "moves", file="A1.csv", to_series="metric")
    lab.run()
    assert float(lab.column("metric/parameters", "gage")[0]) == pytest.approx(57.15)
    before = raw_files(lab)
    assert "length has no unit" in refusal(page, "moves", file="A2.csv", to_series="metric")
    assert raw_files(lab) == before


def test_the_sheets_of_a_workbook_keep_their_rows_and_corrections(page, lab):
    lab.drop("angles/book.xlsx", as_xlsx(S1=table(), S2=table(noise=0.01)))
    lab.drop("angles/specimens.csv", "specimen,heat\nS1,H1\n")
    page.correct("book.xlsx", {"notes": "Second"}, specimen="book S2").raise_for_status()
    do(page, "moves", file="book.xlsx", to_series="other", to_file="tests.xlsx")
    assert results(lab, "other", "heat", "notes") == [("S1", "H1", ""), ("tests S2", "", "Second")]


def test_a_second_file_is_renamed_in_its_row_and_goes_with_its_test(page, lab):
    for name, column in {"P1": 0, "gauge": 1}.items():
        lab.drop(f"paired/{name}.csv", as_csv([[row[column]] for row in table()]))
    lab.drop("paired/specimens.csv", "specimen,second_file\nP1,gauge.csv\n")
    do(page, "moves", series="paired", file="gauge.csv", to_file="slip.csv")
    assert results(lab, "paired") == [("P1",)]
    do(page, "moves", series="paired", file="P1.csv", to_series="other")
    assert results(lab, "other") == [("P1",)]
    assert "other/slip.csv" in raw_files(lab)


def test_the_workspaces_own_files_are_withdrawn_but_no_sound_record(furnished, lab):
    for name in ("corrections/angles.xlsx", "corrections/gone.csv", "templates/old.html"):
        lab.write(name, (lab.root / "corrections/angles.csv").read_bytes())
        do(furnished, "withdrawals", series="", file=name)
    assert refusal(furnished, "withdrawals", series="", file="corrections/angles.csv")
    assert lab.run().problems == []
    do(furnished, "take-backs", number=3)
    assert (lab.root / "templates/old.html").is_file()


def test_results_whose_files_are_gone_are_withdrawn(page, lab):
    path = lab.drop("gone/G1.csv", bolted_test(seed=7))
    lab.run()
    path.unlink()
    assert len(lab.run().problems) == 1
    do(page, "withdrawals", series="gone")
    assert lab.run().problems == []


def test_nothing_is_moved_over_a_file_or_a_namesake_or_out_of_the_workspace(page, lab):
    before = raw_files(lab)
    for to_file in (
        "a3.CSV",
        "A3.txt",
        "../A9.csv",
        "/A9.csv",
        ".hidden",
        "A1.csv",
        "settings.toml",
    ):
        assert refusal(page, "moves", file="A1.csv", to_file=to_file)
    for to_series in ("..", "a/b", "studies"):
        assert refusal(page, "moves", file="A1.csv", to_series=to_series)
        assert refusal(page, "moves", to_series=to_series)
    for place in ({"file": "../../settings.toml"}, {"series": ""}, {"series": "fitted/angles"}):
        assert refusal(page, "withdrawals", **place)
        assert page.get("/files/source", params={"series": "angles"} | place).status_code == 404
    assert "name and a reason" in refusal(page, "withdrawals", file="A1.csv", reason=" ")
    assert raw_files(lab) == before
    assert not list(lab.root.glob("file-history/*"))


def test_the_last_test_leaves_empty_tables_and_not_its_old_results(page, lab):
    lab.run()
    for number in (1, 2, 3):
        do(page, "withdrawals", file=f"A{number}.csv")
    assert lab.run().problems == []
    assert not any("A3" in path.read_text() for path in lab.root.glob("fitted/angles/*.csv"))


def test_a_series_keeps_its_record_under_a_new_name_and_when_restored(furnished, lab):
    lab.run()
    withdrawn = do(furnished, "withdrawals", file="A3.csv")
    expected = results(lab, "angles", "notes")
    do(furnished, "moves", to_series="Double angles")
    assert results(lab, "Double angles", "notes") == expected
    assert (lab.root / "fitted/Double angles/history/r001").is_dir()
    gone = do(furnished, "withdrawals", series="Double angles")
    assert (lab.run().problems, raw_files(lab), list(lab.root.glob("fitted/*/"))) == ([], {}, [])
    assert "withdrawn since" in refusal(furnished, "take-backs", number=withdrawn)
    do(furnished, "take-backs", number=gone)
    do(furnished, "take-backs", number=withdrawn)
    assert results(lab, "Double angles", "notes") == [*expected, ("A3", "")]
    assert (
        len(furnished.get("/api/files", params={"series": "Double angles"}).json()["changes"]) == 5
    )


def test_loose_files_are_made_a_series(page, lab):
    lab.drop("L1.csv", bolted_test())
    page.correct("L1.csv", {"notes": "Loose"}, series="unsorted").raise_for_status()
    do(page, "moves", series="unsorted", to_series="sorted")
    assert results(lab, "sorted", "notes") == [("L1", "Loose")]


def test_a_series_is_not_moved_under_a_run(page, lab):
    with holding(page.review.workspace):
        renaming = threading.Thread(target=do, args=(page, "moves"), kwargs={"to_series": "new"})
        renaming.start()
        renaming.join(0.5)
        assert (lab.root / "raw_data/angles").is_dir()
    renaming.join()
    assert (lab.root / "raw_data/new/A1.csv").is_file()


def fail_at_move(monkeypatch, count, error):
    real, calls = moving._move, []

    def move(*arguments):
        calls.append(arguments)
        if len(calls) == count:
            raise error
        real(*arguments)

    monkeypatch.setattr(moving, "_move", move)


def test_a_file_that_is_held_open_leaves_everything_as_it_was(furnished, lab, monkeypatch):
    before = raw_files(lab)
    fail_at_move(monkeypatch, 4, PermissionError(13, "In use", "specimens.csv"))
    assert "In use" in refusal(furnished, "moves", file="A2.csv", to_series="welds")
    assert raw_files(lab) == before
    assert not list(lab.root.glob("file-history/*"))


def test_a_change_that_a_crash_cut_short_stops_runs_until_it_is_finished(
    furnished, lab, monkeypatch
):
    fail_at_move(monkeypatch, 2, RuntimeError("The process ends here"))
    furnished.ask("moves", file="A2.csv", to_series="welds", **SIGNED)
    with pytest.raises(Refusal, match="cut short"):
        lab.run()
    moving.finish_unfinished(furnished.review.workspace)
    assert results(lab, "welds", "heat", "notes") == [("A2", "H2", "It slipped")]


def test_files_and_series_move_between_two_disks(page, lab, monkeypatch):
    real, before = Path.rename, raw_files(lab)

    def rename(source, target):
        if ("raw_data" in source.parts[-3:]) and ("file-history" in source.parts) != (
            "file-history" in target.parts
        ):
            raise OSError(18, os.strerror(18))
        return real(source, target)

    monkeypatch.setattr(Path, "rename", rename)
    for number in [do(page, "withdrawals", file="A1.csv"), do(page, "withdrawals")][::-1]:
        do(page, "take-backs", number=number)
    assert raw_files(lab) == before


def test_an_accepted_warning_asks_no_more_but_stays_in_the_results(page, lab):
    lab.drop("angles/specimens.csv", "specimen,lenght (mm)\nA1,76\n")
    [problem] = page.view("series")["problems"]
    assert problem["can_accept"]
    number = do(page, "acceptances", file=problem["own_file"], warning=problem["cause"])
    assert (page.view("series")["problems"], len(lab.run().problems)) == ([], 1)
    do(page, "take-backs", number=number)
    assert page.view("series")["problems"] == [problem]


def test_lost_corrections_are_put_back(furnished, lab):
    lab.run()
    assert furnished.view("series")["problems"] == []
    (lab.root / "corrections/angles.csv").unlink()
    [problem] = furnished.view("series")["problems"]
    assert problem["can_restore"]
    furnished.ask("lost-corrections").raise_for_status()
    assert furnished.view("series")["problems"] == []


@pytest.mark.parametrize(
    ("name", "header", "register", "home"),
    [
        ("W9", None, "", "welds"),
        ("A9", ["Force (kN)", "Slip (mm)"], "", None),
        ("X9", ["Force (kN)", "Slip (mm)"], "", "welds"),
        ("X9", None, "welds", "welds"),
        ("W9", None, "angles", None),
        ("X9", None, "", None),
    ],
)
def test_a_test_of_another_series_is_pointed_out(page, lab, name, header, register, home):
    for seed in (1, 2):
        rows = table(noise=0.003, seed=seed)
        lab.drop(f"welds/W{seed}.csv", as_csv([header or rows[0], *rows[1:]]))
    lab.drop(f"angles/{name}.csv", as_csv([header or table()[0], *table()[1:]]))
    if register:
        lab.drop(f"{register}/specimens.csv", f"specimen\n{name}\n")
    lab.run()
    strays = [
        (p["file"], p["belongs_to"]) for p in page.view("series")["problems"] if p["belongs_to"]
    ]
    assert strays == ([(f"{name}.csv", home)] if home else [])


def test_the_blank_forms_of_a_new_workspace_are_no_series_and_no_source(tmp_path):
    create_workspace(tmp_path, example=False)
    review, lab = Review(Workspace(tmp_path), RunOptions()), Lab(tmp_path)
    assert (review.folders(), lab.run(reports=True).problems) == ({}, [])
    assert not list(tmp_path.glob("reports/*.pdf"))
    lab.drop("first-series/T1.csv", bolted_test())
    lab.run()
    assert list(review.folders()) == ["first-series"]
    sources = lab.json("fitted/first-series/results.json")["sources"]
    assert [source["file"] for source in sources] == ["T1.csv"]
