"""Formulas and second files in a series: its settings, its register and its corrections."""

import re
import shutil

import pytest

import pipeline
from tests.channels.rigs import FORCE, SLIP, TIME, logged, messages
from tests.ingest.files import columns
from tests.support import ROOT, as_csv, as_xlsx

UNITS = 'units = "kN-mm"\n'
MOMENT = f'{UNITS}load_formula = "Load * arm"\ndeformation_formula = "LVDT / spacing"\n'
PEAK = FORCE[-1]


def rig(share=1.0):
    return {"Load (kN)": share * FORCE, "LVDT (mm)": SLIP, "Stroke (mm)": 2 * SLIP}


def numbers(lab, column):
    rows = lab.rows("s/parameters")
    return {row["specimen"]: pytest.approx(float(row[column]), rel=2e-3) for row in rows}


def test_each_specimen_brings_its_own_numbers_and_a_bad_one_stops_no_other(lab):
    for name, share in (("A", 1), ("B", 1.1), ("C", 0.9), ("D", 0.8)):
        lab.drop(f"s/{name}.csv", logged(rig(share)))
    lab.drop("s/settings.toml", MOMENT)
    register = "specimen,arm (m),spacing (mm)\nA,1.5,300\nB,2000 mm,300\nC,n/a,300\nD,,300\n"
    lab.drop("s/specimens.csv", register)
    lab.run()
    assert numbers(lab, "peak_load") == {"A": 1500 * PEAK, "B": 2200 * PEAK}
    errors = [row for row in lab.rows("problems") if row["severity"] == "error"]
    assert [(row["file"], row["message"][:17]) for row in errors] == [
        ("C.csv", 'arm is "n/a", whi'),
        ("D.csv", '"arm" is not a co'),
    ]
    assert lab.column("s/channels", "definitions")[0] == "arm = 1.5 m; spacing = 300 mm"


def test_sheets_that_the_register_names_get_their_own_numbers(lab):
    def sheet(share):
        return [["Load (kN)", "LVDT (mm)"], *columns(share * FORCE, SLIP)]

    lab.drop("s/book.xlsx", as_xlsx(A=sheet(1), B=sheet(1.1), C=sheet(0.9)))
    lab.drop("s/settings.toml", MOMENT)
    lab.drop("s/specimens.csv", "specimen,arm (m),spacing (mm)\nA,1,300\nB,2,300\n")
    lab.run()
    assert numbers(lab, "peak_load") == {"A": 1000 * PEAK, "B": 2200 * PEAK}
    assert any('"arm" is not a column' in message for message in messages(lab))  # of C


def test_a_specimens_own_formula_or_column_outranks_the_series(lab):
    for name, share in (("A", 1), ("B", 1.1), ("C", 0.9), ("D", 0.8)):
        lab.drop(f"s/{name}.csv", logged(rig(share)))
    lab.drop("s/settings.toml", f'{UNITS}deformation_formula = "LVDT / 2"')
    register = "specimen,deformation_formula,deformation_column\nB,LVDT * 3,\nC,,Stroke\nD,LVDT,\n"
    lab.drop("s/specimens.csv", register)
    record = "time,by,specimen,column,value,reason\n2026-01-01T10:00:00Z,Me,D,deformation_formula,"
    lab.write("corrections/s.csv", f"{record}LVDT + Stroke + LVDT,A trial\n")
    lab.run()
    assert numbers(lab, "deformation_at_peak") == {"A": 6, "B": 36, "C": 24, "D": 48}


def test_two_files_are_one_test_that_follows_either(lab):
    lab.drop("s/machine.csv", logged({"Time (s)": TIME, "Load (kN)": FORCE}))
    lab.drop("s/settings.toml", UNITS)
    register = "specimen,file,second_file,time_offset (min)\nT1,machine.csv,gauges.csv,-0.5\n"
    lab.drop("s/specimens.csv", register)
    lab.run()
    assert any('"gauges.csv" is missing' in message for message in messages(lab))
    for share in (1, 2):
        lab.drop("s/gauges.csv", logged({"Time (s)": TIME + 30, "LVDT (mm)": share * SLIP}))
        lab.run()
        assert (numbers(lab, "deformation_at_peak"), messages(lab)) == ({"T1": 12 * share}, [])


@pytest.mark.parametrize(
    "cells",
    [
        {"second_file": "A-video.mp4", "gauge_check": "done in May"},
        {"second_file": "C:/videos/A.mp4", "time_offset": "after lunch"},
        {"second_file": "notes.txt"},
        {"second_file": "A"},
        {"load_formula": "the load of both cells (see the log)"},
        {"load_formula": "P = 2F"},
        {"load_formula": "F*L/4"},
        {"deformation_formula": "Johansen"},
    ],
    ids=lambda cells: next(iter(cells.values())),
)
def test_an_older_register_keeps_what_it_had_under_these_names(lab, cells):
    lab.drop("s/A.csv", logged({"Load (kN)": FORCE, "LVDT (mm)": SLIP}))
    lab.drop("s/notes.txt", "It rained.")
    lab.drop("s/specimens.csv", as_csv([["specimen", *cells], ["A", *cells.values()]]))
    lab.run()
    [row] = lab.rows("s/parameters")
    assert {column: row[column] for column in cells} == cells
    assert lab.column("problems", "severity") == ["warning"]


def test_a_note_leaves_the_series_formula_in_force_and_a_slip_refuses(lab):
    cells = ["as in the log", "n/a", "Stroke", "LVDT9", "LVDT 1 + Stroke", "Other * 2"]
    for i in range(len(cells)):
        lab.drop(f"s/{i}.csv", logged(rig(1 + i / 10)))
    lab.drop("s/settings.toml", f'{UNITS}deformation_formula = "LVDT / 2"')
    lab.drop("s/specimens.csv", as_csv([["specimen", "deformation_formula"], *enumerate(cells)]))
    lab.run()
    assert numbers(lab, "deformation_at_peak") == {"0": 6, "1": 6, "2": 24}
    refused = [row["file"] for row in lab.rows("problems") if row["severity"] == "error"]
    assert refused == ["3.csv", "4.csv", "5.csv"]


def test_letter_case_tells_a_channel_from_a_size_and_the_register_outranks_the_header(lab):
    lab.drop("s/A.csv", logged({"H (kN)": FORCE, "Top (mm)": SLIP}, [["Span: 9 m"], []]))
    formulas = 'load_formula = "H * h"\ndeformation_formula = "Top / Span"'
    lab.drop("s/settings.toml", UNITS + formulas)
    lab.drop("s/specimens.csv", "specimen,h (m),span (m)\nA,2,1.2\n")
    lab.run()
    assert numbers(lab, "peak_load") == {"A": 2000 * PEAK}
    assert numbers(lab, "deformation_at_peak") == {"A": 0.01}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ('[channels]\ntop = "LVDT"\ndeformation_formula = "top"', "stands in the wrong place"),
        ('[channels]\nload = "Load * 2"', "No formula uses the steps"),
    ],
)
def test_steps_that_would_do_nothing_are_told_of(lab, settings, message):
    lab.drop("s/A.csv", logged(rig()))
    lab.drop("s/settings.toml", settings)
    lab.run()
    assert any(message in text for text in messages(lab))


def test_one_file_takes_formulas_from_the_command_line_and_from_python(lab, rcfit):
    path = lab.write("A.csv", logged(rig()))
    formulas = ["--load-formula", "Load * arm", "--deformation-formula", "LVDT / (0.3 m)"]
    [said] = rcfit("inspect", path, "--json", *formulas, "--set", "arm=2 m").json["curves"]
    assert (said["load_unit"], said["peak_load"]) == ("kN-mm", pytest.approx(2000 * PEAK))
    lab.write("B.csv", logged({"Clip (mm)": SLIP / 2}))
    [read] = pipeline.read_file(path, second_file="B.csv", deformation_formula="Clip")
    assert read.deformation[-1] == pytest.approx(6)


def test_the_example_goes_from_volts_to_moment_and_rotation(lab):
    shutil.copytree(ROOT / "raw_data/synthetic-beam-column", lab.root / "raw_data/s")
    lab.run(reports=True)
    assert messages(lab) == []
    assert set(lab.column("s/parameters", "kind")) == {"moment-rotation"}
    # The assumed law starts at 85 kN-m in 6 mrad, and the replicates scatter by 4%.
    for stiffness in lab.column("s/parameters", "stiffness"):
        assert float(stiffness) == pytest.approx(85e3 / 0.006, rel=0.12)
    assert "Gauge spacing" in lab.column("s/header-facts", "label")
    text = " ".join(lab.pages("s"))
    assert "load = (north_cell + south_cell) * arm" in text
    assert "Rate: 0.2 mm/s" in text


def test_every_recipe_in_the_manual_gives_a_curve(lab):
    page = (ROOT / "docs/rigs.md").read_text("utf-8")
    recipes = re.findall(r"(?m)^\| [^|`]+ \| `(\w+_formula)` \| `([^`]+)` \|", page)
    assert len(recipes) >= 5
    gauges = ("Mid", "Left", "Right", "Top", "Bottom", "Base", "Front", "Back", "Stroke")
    channels = {f"{name} (mm)": SLIP * 0.7**i for i, name in enumerate(gauges)}
    channels["Back (mm)"] = -channels["Front (mm)"]
    path = lab.write("A.csv", logged({"Cell 1 (kN)": FORCE, "Cell 2 (kN)": FORCE, **channels}))
    for name, formula in recipes:
        sizes = {size: "2 m" for size in ("arm", "height", "spacing") if size in formula}
        other = {"deformation_formula": "Top / (1 m)", "load_formula": "Cell_1"}
        assert pipeline.read_file(path, **other | {name: formula}, **sizes)


def test_a_formula_is_not_ignored_beside_two_arrays():
    with pytest.raises(pipeline.Refusal, match="no channels for load_formula"):
        pipeline.fit_curve(SLIP, FORCE, load_formula="2 * load")
