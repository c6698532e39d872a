"""Which columns are taken, and what is refused in place of a guess."""

import numpy as np
import pytest

from pipeline.channels.reader import read_curves
from pipeline.ingest.options import ReadOptions
from tests.support import HEADER, as_csv, as_xlsx, read, readings, table

D, LOAD = readings()


def file_of(columns):
    return as_csv([list(columns), *np.column_stack(list(columns.values())).tolist()])


def one(columns, **hints):
    [record] = read(file_of(columns), **hints).curves
    return record


def test_time_set_points_stress_and_strain_are_never_taken():
    decoys = ["Time (s)", "Force command (kN)", "Stress (MPa)", "Strain (mm/mm)", "Setpoint (mm)"]
    record = one(dict.fromkeys(decoys, 3 * D) | {"Load (kN)": LOAD, "Extension (mm)": D})
    assert (record.load_column, record.deformation_column) == ("Load", "Extension")


@pytest.mark.parametrize(
    ("load", "strain", "kind", "factor"),
    [
        ("Stress (MPa)", "Strain (%)", "stress-strain", 0.01),
        ("Stress (N/mm²)", "Strain (mm/mm)", "stress-strain", 1),
        ("Load (kN)", "SG1 (µε)", "force-strain", 1e-6),
        ("Load (kN)", "Extensometer (%)", "force-strain", 0.01),
    ],
)
def test_a_strain_is_taken_for_want_of_a_deformation(load, strain, kind, factor):
    record = one({load: LOAD, strain: D})
    assert (record.kind, record.problems) == (kind, ())
    assert record.deformation_unit.factor == pytest.approx(factor)


def test_a_strain_that_is_hinted_in_percent_is_no_rotation():
    columns = {"Load (kN)": LOAD, "Strain (%)": D}
    assert one(columns, deformation_column="2", deformation_unit="%").kind == "force-strain"


def test_a_coupon_takes_its_extensometer_and_keeps_the_loads_after_it():
    strain = np.where(np.arange(len(D)) < 20, D, np.nan)
    columns = {"Time (min)": D, "Crosshead (mm)": 9 * D, "Load (kN)": LOAD, "Strain (%)": strain}
    [record] = read_curves(file_of(columns), ReadOptions(is_coupon=True)).curves
    assert (record.kind, record.is_crosshead, record.problems) == ("force-strain", False, ())
    np.testing.assert_allclose(record.later_load, LOAD[20:])
    np.testing.assert_allclose(record.time, 60 * D[:20])
    assert record.load_extremes == (0, LOAD[-1])
    assert one(columns).is_crosshead


def test_a_sheet_of_stress_and_strain_is_no_second_test():
    derived = [["Stress (MPa)", "Strain (%)"], *table()[1:]]
    reading = read(as_xlsx(Readings=table(), Chart=derived))
    assert [record.kind for record in reading.curves] == ["force-displacement"]
    assert [(p.location, p.is_error) for p in reading.problems] == [('sheet "Chart", row 1', False)]


def test_like_gauges_are_averaged_in_one_unit():
    record = one({"Load (kip)": LOAD, "LVDT 1 (in)": 0.8 * D, "LVDT 2 (mm)": 1.2 * 25.4 * D})
    np.testing.assert_allclose(record.deformation, D)


def test_an_extensometer_is_taken_over_the_crosshead_and_the_choice_is_told():
    record = one({"Load (kN)": LOAD, "Crosshead (mm)": 2 * D, "Extensometer (mm)": D})
    np.testing.assert_allclose(record.deformation, D)
    assert 'not from "Crosshead"' in record.problems[0].cause


@pytest.mark.parametrize("other", [0 * D, -D], ids=["dead", "reversed"])
def test_a_faulty_twin_does_not_enter_the_mean(other):
    record = one({"Load (kip)": LOAD, "LVDT 1 (in)": D, "LVDT 2 (in)": other})
    np.testing.assert_allclose(record.deformation, D)


@pytest.mark.parametrize("hint", ["2", "crosshead", "Crosshead (mm)"])
def test_a_hint_chooses_by_number_or_name(hint):
    columns = {"Load (kN)": LOAD, "Crosshead (mm)": 2 * D, "Extensometer (mm)": D}
    assert one(columns, deformation_column=hint).deformation_column == "Crosshead"


def test_moment_and_rotation_are_taken_over_an_applied_load():
    record = one({"Applied load (kip)": LOAD / 9, "Rotation (rad)": D, "Moment (kip-in)": LOAD})
    assert (record.load_column, record.kind) == ("Moment", "moment-rotation")


THOUSANDS = [["Load (N)", "Extension (mm)"], *([f"{i},{i}34", str(i)] for i in range(1, 9))]
NUMBERED = {"load_column": "1", "deformation_column": "2"}
IN_UNITS = {"load_unit": "kip", "deformation_unit": "in"}


@pytest.mark.parametrize(
    ("rows", "cause", "hints"),
    [
        (table()[1:], "no header", NUMBERED | IN_UNITS),
        ([["Load", "Displacement"], *table()[1:]], "no unit", IN_UNITS),
        (THOUSANDS, "thousands separator", {"decimal": "."}),
    ],
)
def test_a_refusal_names_the_setting_that_resolves_it(rows, cause, hints):
    [problem] = read(as_csv(rows)).problems
    assert cause in problem.cause
    assert next(iter(hints)) in problem.remedy
    assert read(as_csv(rows), **hints).curves


def test_unquoted_decimal_commas_in_a_comma_file_are_refused():
    lines = [f"{load:.3f},{d:.3f}".replace(".", ",") for load, d in table()[1:]]
    assert not read("\n".join([",".join(HEADER), *lines])).curves


def test_a_stray_non_number_is_skipped_and_its_cell_named():
    rows = table()
    rows[13][1] = "0.O45"
    [record] = read(as_csv(rows)).curves
    assert len(record.load) == 29
    assert str(record.problems[0]).startswith('cell B14: "0.O45" is not a number')


def test_a_cut_off_last_line_is_skipped():
    lines = [f"{load:.4f},{d:.4f}" for load, d in table()[1:]]
    [record] = read("\n".join([",".join(HEADER), *lines])[:-3]).curves
    assert len(record.load) == 29
    assert "cut off" in record.problems[0].cause


def test_a_round_last_number_with_no_line_end_is_whole():
    [record] = read(as_csv(table()).rstrip()).curves
    assert (len(record.load), record.problems) == (30, ())


def test_a_unit_that_overrules_the_header_is_told():
    record = one({"Load (kip)": LOAD, "Displacement (in)": D}, load_unit="kN")
    assert record.load_unit.symbol == "kN"
    assert "says kip" in record.problems[0].cause


@pytest.mark.parametrize(("unit", "inches"), [("0.001 in", 1e-3), ("x0.01 mm", 0.01 / 25.4)])
def test_a_dials_unit_is_applied(unit, inches):
    record = one({"P (k)": LOAD, f"Dial ({unit})": D})
    assert record.deformation_unit.factor == pytest.approx(inches)


@pytest.mark.parametrize("name", ["Deflection x 1000 (in)", "Deflection (in) x10-3"])
def test_a_factor_that_could_multiply_or_divide_is_refused_until_the_unit_is_given(name):
    columns = {"Load (kip)": LOAD, name: 1000 * D}
    assert "has a factor" in read(file_of(columns)).problems[0].cause
    assert one(columns, deformation_unit="0.001 in").deformation_unit.factor == 1e-3


def test_specimens_that_share_one_load_column_are_not_averaged():
    columns = {"Load (kip)": LOAD} | {f"Test {i} deflection (in)": i * D for i in (1, 2)}
    assert [record.label for record in read(file_of(columns)).curves] == ["Test 1", "Test 2"]


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        (0.4 * D, "differ by up to"),
        (np.where(abs(D - 0.2) > 0.05, D + 0.3, np.nan), "jumps by"),
        (np.where(D < 0.2, D + 0.3, np.nan), "the curve ends there"),
        (0.03 * D, 'not from "LVDT 2"'),
    ],
)
def test_gauges_that_disagree_are_warned_of(other, cause):
    assert (
        cause in one({"Load (kip)": LOAD, "LVDT 1 (in)": D, "LVDT 2 (in)": other}).problems[0].cause
    )


@pytest.mark.parametrize(
    ("first", "values"),
    [("Predicted load", LOAD), ("Load north", LOAD / 2), ("Axial load", 50 + D)],
)
def test_the_measured_whole_load_is_taken_wherever_it_stands(first, values):
    columns = {f"{first} (kip)": values, "Total load (kip)": LOAD, "Deflection (in)": D}
    assert one(columns).load_column == "Total load"


def test_a_reading_labelled_with_its_stage_is_kept_and_a_summary_is_not():
    rows = [
        [stage, *row] for stage, row in zip(["Stage", *range(29), "Failure"], table(), strict=True)
    ]
    rows[12][0] = "Yield"
    [record] = read(as_csv([*rows, ["Mean", 15, 0.1]])).curves
    assert (len(record.load), record.problems) == (30, ())


def test_numbers_under_a_note_below_the_table_are_no_readings():
    [record] = read(as_csv([*table(), [], ["Max", "Min"], [26.6, 0]])).curves
    assert len(record.load) == 30


def test_a_lateral_load_goes_with_the_lateral_displacement():
    loads = {"Axial load (kip)": 50 + D, "Lateral load (kip)": LOAD}
    gauges = {"Axial displacement (in)": D / 9, "Horizontal displacement (in)": D}
    assert one(loads | gauges).deformation_column == "Horizontal displacement"


def test_failed_formulas_at_either_end_are_warned_of_and_refuse_nothing():
    failed = ["#DIV/0!", "#DIV/0!"]
    [record] = read(as_csv([HEADER, failed, *table()[1:], *[failed] * 40])).curves
    assert len(record.load) == 30
    assert [problem.location for problem in record.problems] == ["cell A2", "cell B2"]


def test_a_gauge_whose_formulas_all_failed_is_not_dropped_in_silence():
    rows = [[*HEADER, "LVDT (in)"], *([*row, "#REF!"] for row in table()[1:])]
    assert [problem.location for problem in read(as_csv(rows)).problems] == ["cell C2"]
