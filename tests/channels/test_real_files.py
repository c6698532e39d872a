"""Runs stacked under one header, two versions of one test, an unclosed file, and header facts."""

import numpy as np
import pytest

from pipeline.channels.reader import read_curves
from pipeline.ingest.options import ReadOptions
from tests.channels.rigs import FORCE, SLIP, TIME, assert_curve, curve, reading
from tests.ingest.files import as_tdms, columns
from tests.support import MM, as_xlsx, read

STRENGTHS = (1, 0.9, 1.1)
RUNS = {"Load (kN)": np.outer(STRENGTHS, FORCE).ravel(), "LVDT (mm)": np.tile(SLIP, 3)}


@pytest.mark.parametrize(("clock", "warnings"), [({"Time (s)": np.tile(TIME, 3)}, 0), ({}, 1)])
def test_runs_under_one_header_are_several_tests(clock, warnings):
    found = reading(clock | RUNS).curves
    for strength, run in zip(STRENGTHS, found, strict=True):
        assert_curve(run, SLIP, strength * FORCE)
    assert [len(run.problems) for run in found] == [0, warnings, warnings]


def test_each_run_has_its_own_first_reading():
    zeros = np.repeat([1.0, 1.3, 0.8], len(SLIP))
    channels = {"Time (s)": np.tile(TIME, 3), **RUNS, "LVDT (mm)": RUNS["LVDT (mm)"] + zeros}
    found = reading(channels, deformation_formula="LVDT - first(LVDT)").curves
    assert [(run.deformation[0], run.deformation[-1].round(9)) for run in found] == [(0, 12)] * 3


CYCLES = 10 * np.sin(np.linspace(0, 6 * np.pi, 301))
ONE_TEST = {
    "a preload": np.r_[SLIP[:30], SLIP],
    "a lost reading": np.where(np.arange(len(SLIP)) == 100, 0, SLIP),
    "two directions": np.r_[SLIP, -SLIP],
    "a gap in a cyclic log": np.r_[CYCLES[:125], CYCLES[200:]],
}


@pytest.mark.parametrize("case", ONE_TEST)
def test_a_return_to_the_start_is_not_always_a_new_test(case):
    found = curve({"Load (kN)": 5 * ONE_TEST[case], "LVDT (mm)": ONE_TEST[case]})
    assert len(found.load) == len(ONE_TEST[case])


def test_a_clock_that_starts_again_with_each_step_parts_nothing():
    found = curve({"Step time (s)": TIME % 20, "Load (kN)": FORCE, "LVDT (mm)": SLIP})
    assert_curve(found)


def sheet(deformation, load=FORCE):
    return [["Load (kN)", "Displacement (mm)"], *columns(load, deformation)]


RAW, CORRECTED = sheet(SLIP + FORCE / 80, FORCE + 0.4), sheet(SLIP)


@pytest.mark.parametrize(
    "names",
    [
        ("As logged", "Corrected for the frame"),
        ("Raw", "Corrected"),
        ("T1 raw data", "T1"),
        ("Sheet1", "Processed"),
        ("T1", "T1_zeroed"),
    ],
)
def test_a_raw_and_a_corrected_sheet_count_once(names):
    [found] = read(as_xlsx(**dict(zip(names, (RAW, CORRECTED), strict=True)))).curves
    assert_curve(found)
    assert f'only "{names[1]}" counts' in found.problems[0].cause


def test_the_register_can_choose_the_raw_sheet():
    content = as_xlsx(Raw=RAW, Corrected=CORRECTED)
    [found] = read_curves(content, ReadOptions(named_sheets=("Raw",))).curves
    assert (found.sheet, found.problems) == ("Raw", ())


def test_versions_of_different_tests_stay_apart():
    other = sheet(SLIP, 1.02 * FORCE)
    sheets = {"T1 raw": RAW, "T1 corrected": CORRECTED, "T2 raw": other}
    assert [found.sheet for found in read(as_xlsx(**sheets)).curves] == ["T1 corrected", "T2 raw"]


def test_a_tdms_file_that_was_never_closed_is_read():
    content = as_tdms(
        ("g", "Load", FORCE, {"unit_string": "kN"}), ("g", "LVDT", SLIP, {"unit_string": "mm"})
    )
    found = read(content[:12] + b"\xff" * 8 + content[20:])
    assert_curve(*found.curves)
    assert "never closed" in found.problems[0].cause


@pytest.mark.parametrize(
    "above",
    [
        [["Date", "2024-03-19"], ["Operator", "AB"], ["Machine", "Test frame 2"],
         ["Speed", "2", "mm/min"], ["Width (mm)", "12.5"], ["Gauge length", "mm", "50"]],
        [["Date: 2024-03-19; Operator: AB"], ["Machine: Test frame 2"], ["v1 = 2 mm/min"],
         ["Specimen width: 12.5 mm, L0: 50 mm"]],
        [["General : Date", "2024-03-19"], ["Prüfer:", "AB", "Machine", "Test frame 2"],
         ["Rate", "2 mm/min"], [], ["Name", "Width", "Gauge_Length"], ["Unit", "mm", "mm"],
         ["A1", "12.5", "50"], []],
    ],
)  # fmt: skip
def test_facts_in_a_header(above):
    above = [*above, ["Maximum displacement", "12", "mm"], ["Material", "Oak"], []]
    recording = curve({"Load (kN)": FORCE, "LVDT (mm)": SLIP}, above).recording
    assert {fact.topic: fact.text for fact in recording.facts} == {
        "date": "2024-03-19",
        "operator": "AB",
        "machine": "Test frame 2",
        "rate": "2 mm/min",
        "width": "12.5 mm",
        "gauge_length": "50 mm",
    }
    assert recording.size("width") == pytest.approx(12.5 / MM)


@pytest.mark.parametrize(
    ("column", "warnings"), [("Remark", 2), ("Run", 0), ("Run no", 0), ("Test", 0)]
)
def test_a_brittle_run_among_ductile_ones_is_a_test_too(column, warnings):
    counts = [121, 55, 110]
    channels = {
        column: np.repeat([1, 2, 3], counts),
        "Load (kN)": np.concatenate([FORCE[:count] for count in counts]),
        "LVDT (mm)": np.concatenate([SLIP[:count] for count in counts]),
    }
    found = reading(channels).curves
    assert [len(run.load) for run in found] == counts
    assert sum(len(run.problems) for run in found) == warnings
