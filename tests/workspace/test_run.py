"""From dropped files to tables."""

import numpy as np
import pytest

from pipeline import Refusal
from tests.support import CURVE, KN, MM, Lab, as_csv, as_xlsx, bolted_test, table


def causes(summary):
    return " ".join(map(str, summary.problems))


def test_a_loose_file_with_no_settings_and_no_register_gets_a_fit_and_a_report(lab):
    lab.drop("T1.csv", as_csv(table()))
    assert lab.run(reports=True).problems == []
    [row] = lab.rows("unsorted/parameters")
    assert (row["specimen"], row["K_source"]) == ("T1", "fitted")
    assert row["remarks"] == row["loading"] == ""  # nothing says that it is an angle
    assert "Specimen T1" in lab.pages("unsorted")[-1]


@pytest.mark.parametrize("by_register", [False, True])
def test_a_new_file_changes_the_group_the_regression_and_the_report(lab, by_register):
    lab.drop("s/T1.csv", bolted_test())
    lab.drop("s/T2.csv", bolted_test(gage=3, R0=10))
    lab.run(reports=True)
    before = lab.rows("s/regressions")[0]
    lab.drop("s/T3.csv", as_csv(table(CURVE.scaled(1.1))) if by_register else bolted_test(R0=21))
    if by_register:
        lab.drop("s/specimens.csv", "specimen,gage,angle_thickness\nT3,2-1/4,3/8\n")
    assert "s/T3.csv" in lab.run(reports=True).new
    assert lab.column("s/recommended", "specimens") == ["2", "1"]
    assert float(lab.rows("s/regressions")[0]["slope"]) < float(before["slope"])
    assert "Specimens added: T3." in " ".join(lab.pages("s"))


def test_the_same_test_in_kN_and_mm_gives_the_same_parameters(lab):
    header, *body = table(noise=0.01)
    metric = [["Force (kN)", "Extension (mm)"], *(np.array(body) * [KN, MM]).tolist()]
    lab.drop("us/T.csv", as_csv([["Gage: 2-1/4, angle thickness: 3/8"], header, *body]))
    for series in ("mixed", "si"):
        lab.drop(
            f"{series}/T.csv", as_csv([["Gage: 57.15 mm; angle thickness: 9.525 mm"], *metric])
        )
    lab.drop("si/settings.toml", 'units = "kN-mm"')
    lab.run()
    [us], [mixed], [si] = (lab.rows(f"{name}/parameters") for name in ("us", "mixed", "si"))
    for name, factor in {"K": KN / MM, "Kp": KN / MM, "R0": KN, "N": 1, "R0_low": KN}.items():
        assert float(mixed[name]) == pytest.approx(float(us[name]), rel=1e-6)
        assert float(si[name]) == pytest.approx(float(us[name]) * factor, rel=1e-6)


def test_a_bad_file_is_listed_and_the_others_are_published(lab):
    lab.drop("s/good.csv", bolted_test())
    lab.drop("s/bad.csv", as_csv([["Load", "Displacement"], *table()[1:]]))
    assert lab.run().exit_code == 1
    [problem] = lab.rows("problems")
    assert list(problem.values())[:4] == ["s", "bad.csv", "line 1", "error"]
    assert "load_unit" in problem["message"]
    assert lab.column("s/parameters", "specimen") == ["good"]


def test_hints_work_for_a_series_and_for_one_specimen(lab):
    lab.drop("s/settings.toml", 'load_unit = "kip"\ndeformation_unit = "in"')
    lab.drop("s/A.csv", as_csv([["Load", "Displacement"], *table()[1:]]))
    lab.drop("s/B.csv", as_csv([[d, 2000 * load] for load, d in table()[1:]]))
    lab.drop("s/specimens.csv", "file,load_column,deformation_column,load_unit\nB.csv,2,1,lbf\n")
    assert lab.run().problems == []
    assert list(map(float, lab.column("s/parameters", "R0"))) == pytest.approx([38, 19], rel=1e-4)


def test_lock_files_hidden_files_photos_and_notes_are_passed_over(lab):
    for name in ("~$T1.xlsx", ".DS_Store", "Thumbs.db", "rig.JPG", "plan.pdf"):
        lab.drop(f"s/{name}", b"\x00\x01 junk")
    lab.drop("s/readme.txt", "The rig was rebuilt on Monday.")
    lab.drop("s/day 1/T1.csv", bolted_test())
    assert lab.run().problems == []
    assert lab.column("s/parameters", "file") == ["day 1/T1.csv"]


def test_the_same_readings_count_once_in_any_format(lab):
    lab.drop("s/T1.csv", as_csv(table()))
    lab.drop("s/T1 copy.xlsx", as_xlsx(Data=table()))
    assert "has the same readings" in causes(lab.run())
    assert len(lab.rows("s/parameters")) == 1


def test_two_tests_with_one_name_are_both_kept(lab):
    for seed, day in enumerate(("monday", "tuesday")):
        lab.drop(f"s/{day}/T1.csv", bolted_test(seed=seed))
    assert "Another specimen is called" in causes(lab.run())
    assert lab.column("s/parameters", "specimen") == ["T1", "T1 (tuesday/T1.csv)"]


def test_a_row_can_name_a_sheet_or_exclude_a_test(lab):
    lab.drop("s/all.xlsx", as_xlsx(One=table(), Two=table(noise=0.002)))
    lab.drop(
        "s/specimens.csv", "specimen,file,sheet,exclude\nA,all.xlsx,Two,yes\nB,all.xlsx,One,\n"
    )
    assert lab.run().problems == []
    assert lab.column("s/parameters", "flags") == ["excluded", ""]
    assert lab.column("s/recommended", "members") == ["B"]


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        ("T9.csv", 'The file "T9.csv" is missing'),
        ("../other/T1.csv", "not within this series"),
        ("../../settings.toml", "not within this series"),
        ("C:\\T1.csv", "not within this series"),
    ],
)
def test_a_row_can_only_name_a_file_of_its_own_series(lab, file, cause):
    lab.drop("other/T1.csv", bolted_test())
    lab.drop("s/specimens.csv", f"specimen,file\nX,{file}\n")
    assert cause in causes(lab.run())
    assert lab.rows("s/parameters") == []


def test_a_misspelt_setting_is_refused_with_the_nearest_name_and_nothing_changes(lab):
    lab.drop("s/T1.csv", bolted_test())
    lab.write("settings.toml", '# Ours\nsponser = "X"')
    with pytest.raises(Refusal, match=r'settings.toml, line 2: .* name is "sponsor"'):
        lab.run()
    assert lab.outputs() == {}


def test_a_misspelt_study_is_refused_with_the_nearest_name(lab):
    lab.drop("s/studies/beamline.csv", "angle\nL4x3x1/2\n")
    assert '"beam-line"' in causes(lab.run())


def test_a_regression_that_names_no_column_is_warned_of_where_there_are_no_angles(lab):
    lab.drop("own/T1.csv", as_csv(table()))
    lab.drop("own/specimens.csv", "specimen,connection,t (mm)\nT1,screw,1")
    lab.drop("own/settings.toml", '[[regression]]\nparameters = ["peak_load"]')
    [problem] = [problem for problem in lab.run().problems if problem.series == "own"]
    assert "no test has a number for its gage" in problem.cause


def test_raw_data_is_never_written_to(lab):
    path = lab.drop("s/T1.csv", bolted_test())
    lab.run(reports=True)
    assert list((lab.root / "raw_data").rglob("*")) == [path.parent, path]
    assert path.read_bytes() == bolted_test()


def test_one_test_exported_in_two_units_counts_once(lab):
    header, *body = table(noise=0.01)
    lab.drop("s/A.csv", as_csv([header, *body]))
    metric = (np.array(body) * [KN, MM]).round(3).tolist()
    lab.drop("s/B.csv", as_csv([["Force (kN)", "Extension (mm)"], *metric]))
    assert "those of A, in other units" in causes(lab.run())
    assert lab.column("s/parameters", "in_recommended") == ["yes", "no"]


def test_a_series_folder_is_no_workspace(lab):
    series = lab.drop("s/settings.toml", "").parent
    with pytest.raises(Refusal, match="within a workspace"):
        Lab(series).run()
    assert len(list(series.iterdir())) == 1


@pytest.mark.parametrize(("cells", "lines"), [(("50", "60"), 1), (("low", "high"), 0)])
def test_a_regression_on_an_own_column_gives_a_line_or_says_why_not(lab, cells, lines):
    rows = "".join(f"T{Fy},800,20,{R0},1.5,{Fy}\n" for R0, Fy in enumerate(cells, 19))
    lab.drop("s/specimens.csv", f"specimen,K,Kp,R0,N,Fy (ksi)\n{rows}")
    lab.drop("s/settings.toml.txt", '[[regression]]\nparameters = ["R0"]\nagainst = "Fy"')
    assert len(lab.run().problems) == 1 - lines
    assert len(lab.rows("s/regressions")) == lines
