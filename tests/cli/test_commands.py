import os
import subprocess
import sys

import numpy as np
import pytest

from benchmarks.validation.checks import PUBLISHED, example_workspace
from pipeline.report import renderers
from tests.support import CURVE, KN, Lab, as_csv, bolted_test, table


@pytest.fixture
def file(lab):
    return lab.drop("s/T1.csv", as_csv(table()))


def test_inspect_gives_the_readings_as_they_are_in_the_file(lab, rcfit):
    rows = [["Weg [mm]", "Kraft [kN]"], [0, 0], [-1, -5], [-2, -7.5], [-3, -7.5], [-4, -6]]
    [curve] = rcfit("inspect", lab.drop("A.csv", as_csv(rows)), "--json").json["curves"]
    assert list(curve.values())[:8] == ["A", "Kraft", "kN", "Weg", "mm", 5, -7.5, -2]


@pytest.mark.parametrize("command", ["inspect", "fit"])
def test_a_refused_file_exits_1_with_its_problem(lab, rcfit, command):
    answer = rcfit(command, lab.root / "absent.csv", "--json")
    assert (answer.code, answer.json["curves"]) == (1, [])
    assert answer.json["problems"][0]["file"] == "absent.csv"


def test_fit_takes_register_columns_as_options(lab, rcfit, file):
    size = ("--gage", "2-1/4 in", "--angle-thickness", "3/8 in")
    answer = rcfit("fit", file, *size, "--units", "kN-mm", "--json", "--plot", lab.root / "a.png")
    [curve] = answer.json["curves"]
    assert (curve["K_source"], curve["R0"]) == ("formula", pytest.approx(CURVE.R0 * KN, rel=1e-4))
    assert (lab.root / "a.png").read_bytes().startswith(b"\x89PNG")
    assert "K is fixed from the beam formula." in rcfit("fit", file, *size).out


def test_fit_takes_any_override_after_set(rcfit, file):
    answer = rcfit("fit", file, "--set", "omit=row 9", "--set", "toe=no")
    assert "Not used: 1 reading in row 9" in answer.out


def test_a_wrong_option_exits_2_and_still_answers_in_json(rcfit, file):
    answer = rcfit("fit", file, "--gage", "wide", "--json")
    assert (answer.code, len(answer.json["problems"])) == (2, 1)


def test_run_ends_with_a_summary(lab, rcfit, file):
    lab.drop("s/bad.csv", "")
    answer = rcfit("run", lab.root, "--no-reports")
    assert answer.code == 1
    assert "New: 2 files" in answer.out
    assert "Refused: 1 file (s/bad.csv)." in answer.out
    assert "error: s/bad.csv: The file is empty." in answer.err


def test_run_says_in_one_line_that_pango_is_missing(lab, rcfit, monkeypatch):
    pytest.importorskip("plutoprint")
    monkeypatch.setattr(renderers, "_weasyprint", lambda: None)
    lab.drop("s/T1.csv", bolted_test())
    assert rcfit("run", lab.root, "--jobs", 1).out.count("Pango") == 1


def test_a_folder_that_is_no_workspace_exits_2_and_stays_as_it_is(tmp_path, rcfit):
    assert rcfit("run", tmp_path).code == 2
    assert not list(tmp_path.iterdir())


def test_init_overwrites_nothing(lab, rcfit):
    answer = rcfit("init", lab.root)
    assert (answer.code, "overwrite settings.toml" in answer.err) == (2, True)


def test_predict_gives_intervals_beside_the_published_rule_and_warns_beyond_the_tests(rcfit):
    command = ("predict", example_workspace(), "--series", "bolted-angles", "--gage", "2")
    found = rcfit(*command, "--angle-thickness", "5/16", "--json").json
    assert found["K"] == pytest.approx(180_000 * (5 / 32) ** 3)
    assert found["R0_low"] < found["published_R0"] == pytest.approx(15.2)
    assert (found["R0_high"] > 15.2, found["problems"]) == (True, [])
    assert "extrapolation" in rcfit(*command, "--angle-thickness", "3/4").err


@pytest.mark.parametrize(
    "choice",
    [
        ("--specimen", "W4"),
        ("--group", "welded tension, t 3/8 in, leg 4 in"),
        ("--case", "L4x3x1/4, 18 in"),
        ("--angle", "L4x3x5/16", "--k", "3/4"),
    ],
)
def test_export_writes_both_branches_of_any_curve(rcfit, choice):
    command = ("export", example_workspace(), "--series", "welded-angles", "--format", "points")
    points = np.loadtxt(rcfit(*command, *choice).out.splitlines()[1:], delimiter=",")
    assert (np.diff(points, axis=0) > 0).all()
    assert points[0, 0] == -points[-1, 0]


def test_moment_rotation_reads_an_old_deck(rcfit):
    answer = rcfit("moment-rotation", PUBLISHED / "FDINPUT.DAT", "--method", "1987", "--json")
    [connection] = answer.json["connections"]
    assert (connection["N"], len(connection["rotation_point"])) == (2.62, 11)


def test_beam_line_answers_one_case_from_options(rcfit):
    curve = ("--K", 475_000, "--Kp", 37_000, "--R0", 1650, "--N", 2.43, "--length", 32)
    beam = ("--beam", "W36X210", "--span", "20 ft", "--w", "27.7 kip/ft")
    assert rcfit("beam-line", *curve, *beam, "--json").json["M"] == pytest.approx(1199, rel=0.01)


@pytest.mark.skipif(os.name == "nt", reason="Windows has no ASCII locale")
def test_an_ascii_locale_keeps_accents_in_paths(tmp_path):
    lab = Lab(tmp_path / "Prüf labor")
    lab.drop("été/試験体.csv", as_csv(table()))
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    for arguments in (["run", "--no-reports"], ["schedule"]):
        command = [sys.executable, "-m", "pipeline", *arguments, lab.root]
        assert str(lab.root).encode() in subprocess.check_output(command, env=ascii_only)
    assert lab.column("été/parameters", "specimen") == ["試験体"]


def test_help_and_an_idle_run_import_no_numerical_library(lab, file):
    lab.run()
    for arguments in (["--help"], ["run", lab.root, "--no-reports"]):
        command = [sys.executable, "-X", "importtime", "-m", "pipeline", *arguments]
        assert (
            "numpy"
            not in subprocess.run(command, capture_output=True, text=True, check=True).stderr
        )


def test_export_takes_its_format_from_the_files_name(rcfit, tmp_path):
    choice = ("--series", "welded-angles", "--specimen", "W4")
    assert rcfit("export", example_workspace(), *choice, "-o", tmp_path / "W4.py").code == 0
    assert "import openseespy" in (tmp_path / "W4.py").read_text("utf-8")
