import io

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from pipeline.export.forms import blank_register, blank_test_sheet
from pipeline.workspace.creating import create_workspace
from tests.support import CURVE, as_csv, bolted_test, table


def test_the_workbook_has_units_frozen_headers_readings_and_curves(lab):
    lab.drop("s/T1.csv", bolted_test())
    lab.run()
    book = openpyxl.load_workbook(lab.root / "fitted/s/tables.xlsx")
    assert {"Parameters", "Recommended", "Readings", "Curves"} <= set(book.sheetnames)
    assert all(sheet.freeze_panes == "B2" for sheet in book.worksheets[1:])
    row = dict(zip(*book["Parameters"].values, strict=True))
    assert row["R0 (kip)"] == pytest.approx(float(*lab.column("s/parameters", "R0")))
    assert book["Readings"].max_row == 31


def test_the_blank_forms_keep_fractions_as_text_and_offer_choices():
    register, sheet = (
        openpyxl.load_workbook(io.BytesIO(form())).active
        for form in (blank_register, blank_test_sheet)
    )
    assert register.column_dimensions["A"].number_format == sheet["B6"].number_format == "@"
    for form in (register, sheet):
        assert '"bolted,welded,lap"' in [v.formula1 for v in form.data_validations.dataValidation]


def test_filling_in_the_test_sheet_is_all_that_a_technician_does(lab):
    (lab.root / "settings.toml").unlink()
    create_workspace(lab.root, example=False)
    assert lab.run().problems == []
    book = openpyxl.load_workbook(lab.root / "blank-test-sheet.xlsx")
    typed = {"connection": "bolted", "angle_thickness": "3/8", "gage": "2-1/4", "notes": "k = 3 mm"}
    for label, entry, *_ in book.active.rows:
        entry.value = typed.get(label.value, entry.value)
    for reading in table()[1:]:
        book.active.append(reading)
    book.save(lab.root / "raw_data/first-series/T1.xlsx")
    assert lab.run().problems == []
    [row] = lab.rows("first-series/parameters")
    assert (row["K_source"], row["k"], row["notes"]) == ("formula", "", "k = 3 mm")
    assert float(row["R0"]) == pytest.approx(CURVE.R0, rel=1e-4)


def test_filling_in_the_register_gives_a_bare_file_its_geometry(lab):
    book = openpyxl.load_workbook(io.BytesIO(blank_register()))
    book.active.append(["First", "T1.csv", "bolted", None, "3/8", "2-1/4"])
    book.save(lab.drop("s/T1.csv", as_csv(table())).with_name("specimens.xlsx"))
    assert lab.run().problems == []
    assert lab.column("s/parameters", "K_source") == ["formula"]


def test_the_workbook_prints_with_its_headers_and_hides_columns_that_say_nothing(lab):
    lab.drop("s/T1.csv", as_csv(table()))
    lab.drop("s/specimens.csv", as_csv([["specimen", "notes"], ["T1", " <a> & _x0041_ b"]]))
    lab.drop("s/settings.toml", 'title = "R&D"\npaper = "a4"')
    lab.run()
    sheet = openpyxl.load_workbook(lab.root / "fitted/s/tables.xlsx")["Parameters"]
    assert (sheet.print_title_rows, sheet.print_title_cols) == ("$1:$1", "$A:$A")
    assert (sheet.page_setup.orientation, sheet.page_setup.paperSize) == ("landscape", 9)
    assert sheet.oddHeader.left.text == "R&&D"
    cells = {head.value.split()[0]: cell for head, cell in zip(*sheet.rows, strict=True)}
    hidden = [range(c.min, c.max + 1) for c in sheet.column_dimensions.values() if c.hidden]
    assert any(cells["gage"].column in columns for columns in hidden)
    assert not any(cells["R0"].column in columns for columns in hidden)
    assert cells["R0"].number_format == "#,##0.00"
    [row] = (
        CalamineWorkbook.from_path(lab.root / "fitted/s/tables.xlsx")
        .get_sheet_by_name("Parameters")
        .to_python()[1:]
    )
    assert "<a> & _x0041_ b" in row


def test_long_text_gets_a_tall_row_and_only_a_sample_of_the_readings_is_printed(lab):
    lab.drop("s/T1.csv", as_csv(table(count=45)))
    register = [["specimen", "t (mm)", "notes"], ["T1", 2, "The grip slid. " * 10]]
    lab.drop("s/specimens.csv", as_csv(register))
    lab.drop("s/settings.toml", 'units = "kN-mm"')
    lab.run()
    book = openpyxl.load_workbook(lab.root / "fitted/s/tables.xlsx")
    assert book["Parameters"].row_dimensions[2].height == 45
    assert not any("(mm) (mm)" in cell.value for cell in book["Parameters"][1])
    assert book["Readings"].max_row == 46
    assert book["Readings"].print_area.endswith("$E$41")
    assert book["Readings"].oddFooter.left.text == "The first 40 of 45 rows"
