import os
import subprocess
import sys
import tomllib

import pytest
from PIL import Image

from pipeline.core.notation import significant
from pipeline.fit.models import MODELS
from pipeline.workspace.creating import create_workspace
from pipeline.workspace.launcher import launcher_name, launcher_script
from tests.support import ROOT, as_csv, as_xlsx, bolted_test, table

HINTS = {
    "load_column": "1",
    "deformation_column": "2",
    "load_unit": "kip",
    "deformation_unit": "in",
}


def texts(values):
    return {value["label"]: value["text"] for value in values}


def printed(row):
    return {name: significant(float(row[name])) for name in ("K", "Kp", "R0", "N")}


def test_the_preview_is_what_the_run_then_publishes(page, lab):
    lab.run()
    before = lab.outputs(), printed(lab.rows("angles/recommended")[0])
    values = {"deformation_origin": "0.002", "max_deformation": "0.2", "omit": "rows 12-13"}
    [curve] = page.preview("A1.csv", **values)["curves"]
    [group] = page.group("A1.csv", **values)["curves"][0]["groups"]
    assert lab.outputs() == before[0]
    assert not (lab.root / "corrections").exists()
    readings = curve["readings"]
    used = {row for row, is_used in zip(readings["rows"], readings["used"], strict=True) if is_used}
    assert len(readings["rows"]) == 30
    assert {11, 12, 13, 14, 34} & used == {11, 14}

    assert page.correct("A1.csv", values).status_code == 200
    lab.run()
    after = printed(lab.rows("angles/recommended")[0])
    assert texts(curve["parameters"]) == printed(lab.rows("angles/parameters")[0])
    assert before[1].items() <= texts(group["before"]).items()
    assert after.items() <= texts(group["after"]).items()
    assert after != before[1]


def test_new_geometry_shows_both_groups(page):
    joined, left = page.group("A1.csv", gage="3")["curves"][0]["groups"]
    assert (joined["before"], texts(joined["after"])["Specimens"]) == ([], "1")
    assert (texts(left["before"])["Specimens"], texts(left["after"])["Specimens"]) == ("3", "2")


def test_a_bare_number_is_saved_with_its_unit(page, lab):
    page.correct("A1.csv", {"gage": "2-1/4", "K": "free", "max_deformation": "5 mm", "notes": "7"})
    saved = {row["column"]: row["value"] for row in page.view("report")["corrections"]}
    assert saved == {"gage": "2-1/4 in", "K": "free", "max_deformation": "5 mm", "notes": "7"}


@pytest.mark.parametrize(
    "values", [{"gage": "wide"}, {"omit": "some"}, {"max_deformation": "1e-6"}]
)
def test_a_value_that_will_not_do_is_explained_and_not_saved(page, lab, values):
    fault = page.preview("A1.csv", **values)["fault"]
    assert page.correct("A1.csv", values).json()["problem"]["cause"] == fault["cause"]
    assert not (lab.root / "corrections").exists()


def test_a_correction_needs_a_name_and_a_reason(page, lab):
    for blank in ("by", "reason"):
        assert page.correct("A1.csv", {"exclude": "yes"}, **{blank: " "}).status_code == 400
    assert not (lab.root / "corrections").exists()


def test_a_file_that_changed_is_not_corrected_unseen_and_needs_a_look(page, lab):
    seen = page.preview("A2.csv")["sha256"]
    assert page.correct("A2.csv", {"notes": "Checked"}, sha256=seen).status_code == 200
    lab.drop("angles/A2.csv", bolted_test(seed=9))
    assert page.correct("A2.csv", {"keep": "yes"}, sha256=seen).status_code == 400
    assert [row["is_stale"] for row in page.preview("A2.csv")["record"]] == [True]
    assert [one["name"] for one in page.view("series")["specimens"]] == ["A2", "A1", "A3"]
    assert page.group("A3.csv")["steps"]["next_to_check"] == {"file": "A2.csv", "specimen": "A2"}
    [problem] = page.view("series")["problems"]
    assert (problem["file"], problem["location"]) == ("A2", "")


def test_of_two_specimens_with_one_name_the_right_one_is_corrected(page, lab):
    lab.drop("angles/specimens.csv", "specimen,file\nS,A1.csv\nS,A2.csv\n")
    assert page.correct("A2.csv", {"exclude": "yes"}).status_code == 200
    states = {one["file"]: one["state"] for one in page.view("series")["specimens"]}
    assert (states["A1.csv"], states["A2.csv"]) == ("counts", "excluded")


def test_a_copy_is_not_shown_as_counting(page, lab):
    lab.drop("angles/A4.csv", (lab.root / "raw_data/angles/A1.csv").read_bytes())
    context = page.group("A4.csv")
    assert context["is_passed_over"]
    assert "same readings" in context["problems"][0]["cause"]


def test_a_specimen_that_the_register_spoils_can_be_mended(page, lab):
    lab.drop("angles/specimens.csv", "specimen,angle_thickness,gage\nA1,0.375,57\n")
    spoilt = page.preview("A1.csv")
    assert (spoilt["is_read"], spoilt["curves"]) == (True, [])
    assert "gage 57" in spoilt["problems"][0]["cause"]
    assert page.correct("A1.csv", {"gage": "57 mm"}).status_code == 200
    assert page.preview("A1.csv")["curves"]


def test_a_correction_is_undone_even_if_its_specimen_has_gone(page, lab):
    page.correct("A1.csv", {"exclude": "yes"})
    (lab.root / "raw_data/angles/A1.csv").unlink()
    assert [problem["target"] for problem in page.view("series")["problems"]] == [
        {"page": "report"}
    ]
    assert page.correct("A1.csv", {"exclude": ""}, specimen="A1").status_code == 200
    assert page.view("series")["problems"] == []


def test_a_file_that_cannot_be_read_is_set_aside_without_its_namesake(page, lab):
    lab.drop("angles/A1.xlsx", b"PK\x03\x04 cut short")
    assert [problem["file"] for problem in page.view("series")["problems"]] == ["A1.xlsx"]
    assert page.correct("A1.xlsx", {"exclude": "yes"}, specimen="A1.xlsx").status_code == 200
    assert lab.run().problems == []
    assert lab.column("angles/recommended", "specimens") == ["3"]
    assert [one["use"] for one in page.view("series")["other_files"]] == ["Set aside"]
    page.correct("A1.xlsx", {"exclude": ""}, specimen="A1.xlsx")
    assert lab.run().refused == ["angles/A1.xlsx"]


def test_the_page_and_the_run_agree_that_keep_answers_a_flag(page, lab):
    rows = table(noise=0.003, count=20)
    rows[15][0] *= 1.5
    lab.drop("angles/B1.csv", as_csv(rows))
    [flag] = page.preview("B1.csv")["verdict"]["flags"]
    assert [problem.cause for problem in lab.run().problems] == [flag["cause"]]
    assert all(
        page.preview("B1.csv", **flag["answer"]["values"])["curves"][0]["readings"]["used"][:15]
    )
    page.correct("B1.csv", {"keep": "yes"})
    kept = page.preview("B1.csv")
    assert (kept["verdict"]["state"], lab.run().problems) == ("counts", [])
    assert flag["cause"] in kept["curves"][0]["remarks"]


@pytest.mark.parametrize("model", ["exponential", "backbone"])
def test_another_model_is_drawn_for_both_directions_of_a_cyclic_test(page, lab, model):
    lab.drop("angles/C1.csv", (ROOT / "raw_data/synthetic-splices/C1.csv").read_bytes())
    assert page.ask("settings", values={"model": model}).status_code == 200
    curves, standings = page.preview("C1.csv")["curves"], page.group("C1.csv")["curves"]
    assert [curve["direction"] for curve in curves] == ["positive", "negative"]
    assert curves[0]["x"]["sign"] == -curves[1]["x"]["sign"]
    names = [parameter.name for parameter in MODELS[model].parameters]
    for curve, standing in zip(curves, standings, strict=True):
        assert list(texts(curve["parameters"])) == names
        assert set(names) <= set(texts(standing["groups"][0]["after"]))
        peak = float(curve["measured"][0]["text"])
        assert max(curve["fit"]["y"]) == pytest.approx(peak, rel=0.15)


def test_a_column_of_the_labs_own_is_added_and_groups_the_series(page, lab):
    for number, thickness in enumerate(("1.2", "1.2", "2"), 1):
        assert page.correct(f"A{number}.csv", {"t1 (mm)": thickness}).status_code == 200
    fields = {field["column"]: field for field in page.preview("A1.csv")["fields"]}
    assert [fields["t1 (mm)"][key] for key in ("label", "unit", "corrected")] == ["t1", "mm", "1.2"]
    assert "t1" in page.view("settings")["columns"]
    page.ask("settings", values={"group_by": ["t1"]})
    counts = [texts(group["values"])["Specimens"] for group in page.view("series")["groups"]]
    assert counts == ["2", "1"]


def test_a_fault_of_the_whole_series_is_shown_beside_the_fit(page, lab):
    lab.drop("angles/settings.toml", 'group_by = ["gaeg"]\n')
    lab.drop("angles/specimens.csv", "specimen,gage\nA1,2.25\n")
    assert page.preview("A1.csv")["curves"]
    assert "gaeg" in page.group("A1.csv")["problems"][0]["cause"]


def test_a_refused_file_is_not_blamed_for_the_rows_of_another_files_sheets(page, lab):
    lab.drop("angles/book.xlsx", as_xlsx(S1=table(), S2=table(noise=0.01)))
    lab.drop("angles/specimens.csv", "specimen,notes\nS1,first\nS2,second\n")
    lab.drop("angles/B1.csv", as_csv(table()[1:]))
    assert [one["file"] for one in page.view("cells", file="B1.csv")["problems"]] == ["B1.csv"]
    second = page.ask("preview", file="book.xlsx", specimen="S2").json()
    assert {one["column"]: one["in_register"] for one in second["fields"]}["notes"] == "second"


def test_a_second_register_is_not_taken(page, lab):
    assert page.upload("specimens.csv", b"specimen,notes\nA1,first\n").status_code == 200
    for name in ("specimens.csv", "Specimens.xlsx"):
        refused = page.upload(name, b"specimen,notes\nA1,second\n").json()
        assert "already has the register" in refused["problem"]["cause"]
        assert "free_name" not in refused


def test_photos_go_to_the_specimen_of_their_name(page, lab):
    for name in ("A1 after.jpg", "A10.jpg"):
        Image.new("RGB", (8, 8)).save(lab.root / "raw_data/angles" / name)
    assert page.preview("A1.csv")["photos"] == ["A1 after.jpg"]


@pytest.mark.parametrize("has_hard_links", [True, False])
def test_an_upload_never_overwrites(page, lab, monkeypatch, has_hard_links):
    def refuse(*paths):
        raise OSError

    if not has_hard_links:
        monkeypatch.setattr(os, "link", refuse)
    folder = lab.root / "raw_data/angles"
    original = (folder / "A1.csv").read_bytes()
    assert page.upload("A1.csv", original).json()["is_new"] is False
    refused = page.upload("a1.CSV", b"other", series="ANGLES")
    assert (refused.status_code, refused.json()["free_name"]) == (409, "a1 (2).CSV")
    assert page.upload("a1 (2).CSV", b"other").json()["is_new"]
    assert {path.name: path.read_bytes() for path in folder.glob("*1*")} == {
        "A1.csv": original,
        "a1 (2).CSV": b"other",
    }


def test_the_peak_is_also_given_in_the_unit_that_was_chosen(page, lab):
    rows = [["ch1", "ch2"], *table()[1:]]
    lab.drop("angles/B1.csv", as_csv(rows))
    assert page.preview("B1.csv", **HINTS)["peak_as_read"] == ""
    in_kN = page.preview("B1.csv", **HINTS | {"load_unit": "kN"})
    assert in_kN["peak_as_read"] == f"{rows[-1][0]:.1f} kN"


def test_the_form_keeps_comments_and_other_settings(page, lab):
    lines = [
        "# Agreed with the sponsor",
        'title = "Old"  # as in the contract',
        'load_unit = "kN"  # the small frame',
        "",
        "[prepare]  # by eye",
        "toe = false",
    ]
    path = lab.drop("angles/settings.toml", "\n".join(lines) + "\n")
    values = {"title": 'New "one"\n[x]', "units": "kN-mm", "group_by": ["gage"], "approval": True}
    changed = values | {"standard": "EN 1990", "load_unit": ""}
    assert page.ask("settings", values=changed).status_code == 200
    text = path.read_text(encoding="utf-8")
    for comment in ("Agreed with the sponsor", "as in the contract", "the small frame", "by eye"):
        assert comment in text
    tables = {"prepare": {"toe": False}, "design_values": {"standard": "EN 1990"}}
    assert tomllib.loads(text) == values | tables
    assert changed.items() <= page.view("settings")["values"].items()


def test_the_form_knows_which_numbers_a_change_of_units_would_misread(page, lab):
    lab.drop("angles/specimens.csv", "specimen,gage,angle_thickness (in)\nA1,2.25,0.375\n")
    assert page.view("settings")["bare_numbers"] == "gage"


@pytest.mark.parametrize("values", [{"units": "stone"}, {"loss": "huber"}, {"standard": "mine"}])
def test_a_wrong_setting_changes_nothing(page, lab, values):
    assert page.ask("settings", values=values).status_code == 400
    assert not (lab.root / "raw_data/angles/settings.toml").exists()


def test_the_overview_has_the_worst_series_first(page, lab):
    lab.drop("broken/B1.csv", "1,2\n2,3\n3,4\n4,5\n5,6\n")
    lab.run()
    first, second = page.get("/api/overview").json()["series"]
    assert (first["name"], first["state"], second["name"]) == ("broken", "error", "angles")
    [problem] = first["problems"]
    assert problem["target"] == {"page": "specimen", "file": "B1.csv", "specimen": ""}
    assert problem["remedy"].endswith("or point at the columns and choose the units.")


@pytest.mark.skipif(os.name == "nt", reason="it runs a shell script")
def test_the_launcher_serves_the_folder_that_it_lies_in(tmp_path):
    create_workspace(tmp_path / "lab", example=False)
    name = launcher_name(sys.platform)
    assert sys.executable in (tmp_path / "lab" / name).read_text()
    root = (tmp_path / "lab").rename(tmp_path / "moved $lab")
    python = tmp_path / "it's python"
    python.write_text('#!/bin/sh\nprintf "%s\\n" "$@"\n')
    python.chmod(0o755)
    (root / name).write_text(launcher_script(sys.platform, str(python)))
    said = subprocess.check_output([root / name], text=True, env={"PATH": os.defpath})
    assert said.splitlines() == ["-P", "-m", "pipeline", "serve", str(root)]


def test_the_launcher_for_windows_quotes_its_paths():
    lines = launcher_script("win32", r"C:\100% mine\python.exe").split("\r\n")
    assert r'set "python=C:\100%% mine\python.exe"' in lines
    assert '%command% serve "%~dp0." %*' in lines
