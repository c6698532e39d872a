import io
import zipfile

import numpy as np
import openpyxl
import pytest
import xlwt
from odf import opendocument
from odf import table as odf
from odf.text import P

from pipeline.channels.reader import read_curves
from pipeline.core import limits
from pipeline.ingest.options import ReadOptions
from tests.ingest.files import as_tdms, only_curve, refusal
from tests.support import as_csv, as_xlsx, read, table

ROWS = table()
LOAD, D = np.array(ROWS[1:]).T


def saved(book):
    target = io.BytesIO()
    book.save(target)
    return target.getvalue()


def xls(error_row=None):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for r, row in enumerate(ROWS, 2):
        for c, cell in enumerate(row, 1):
            if (r + 1, c) == (error_row, 1):
                sheet.row(r).set_cell_error(c, "#REF!")
            else:
                sheet.write(r, c, cell)
    return saved(book)


def ods(error_row=None):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), odf.Table(name="Data")
    for number, cells in enumerate(ROWS, 1):
        sheet.addElement(row := odf.TableRow())
        if number == error_row:
            row.addElement(error := odf.TableCell(formula="of:=#REF!"))
            error.addElement(P(text="#REF!"))
        for cell in cells[number == error_row :]:
            kind = {"valuetype": "string", "stringvalue": cell}
            row.addElement(
                odf.TableCell(**kind if cells is ROWS[0] else {"valuetype": "float", "value": cell})
            )
    book.spreadsheet.addElement(sheet)
    return saved(book)


def tdms():
    channels = [("Force", LOAD, "kip"), ("LVDT", D, "in"), ("Time", np.arange(30.0), "s")]
    objects = [("Test", name, values, {"unit_string": unit}) for name, values, unit in channels]
    return as_tdms(*objects, Gage="2-1/4 in")


def lvm():
    head = "LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t,\n***End_of_Header***\n\n"
    block = (
        "Channels\t2\t\nSamples\t30\t30\nY_Unit_Label\tkip\tin\nX0\t0,0\t0,0\nDelta_X\t0,1\t0,1\n"
    )
    names = "***End_of_Header***\nX_Value\tLoad\tDisplacement\tComment\n"
    body = "".join(f"\t{load:.7f}\t{d:.7f}\n" for load, d in ROWS[1:]).replace(".", ",")
    return (head + block + names + body).encode()


def archive(**parts):
    target = io.BytesIO()
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as file:
        for name, content in parts.items():
            file.writestr(name, content)
    return target.getvalue()


@pytest.mark.parametrize("make", [xls, ods, tdms, lvm])
def test_each_format_is_told_by_its_content(make):
    [record] = read(make()).curves
    np.testing.assert_allclose([record.load, record.deformation], [LOAD, D])
    assert (record.load_unit.symbol, record.deformation_unit.symbol) == ("kip", "in")


def test_a_tdms_property_states_geometry():
    assert read(tdms()).curves[0].stated["gage"].cell == "2-1/4 in"


@pytest.mark.parametrize("content", [xls(), ods(), tdms(), as_xlsx(Data=ROWS)], ids=range(4))
def test_half_a_binary_file_is_refused_as_corrupt(content):
    assert "corrupt" in refusal(content[: len(content) // 2]).cause


def test_a_password_is_named():
    locked = b"\xd0\xcf\x11\xe0" + bytes(500) + "EncryptedPackage".encode("utf-16-le")
    assert "password" in refusal(locked).cause


def test_a_formula_with_no_saved_value_is_named_by_its_cell():
    problem = refusal(as_xlsx(Data=[ROWS[0], *([f"={load}", d] for load, d in ROWS[1:])]))
    assert (problem.cause, problem.location) == (
        "This formula has no saved value.",
        'sheet "Data", cell A2',
    )


@pytest.mark.parametrize(
    ("content", "cell"),
    [
        (as_xlsx(Data=[*ROWS[:9], ["#DIV/0!", 0.03], *ROWS[10:]]), "A10"),
        (xls(error_row=10), "B10"),
        (ods(error_row=10), "A10"),
    ],
    ids=["xlsx", "xls", "ods"],
)
def test_an_error_value_is_skipped_with_a_warning(content, cell):
    curve = only_curve(content)
    assert (len(curve.load), curve.problems[0].location) == (29, f'sheet "Data", cell {cell}')


def test_a_hidden_sheet_is_passed_over_with_a_warning_unless_the_register_names_it():
    book = openpyxl.load_workbook(io.BytesIO(as_xlsx(Data=ROWS, Old=table(noise=0.01))))
    book["Old"].sheet_state = "hidden"
    found = read(saved(book))
    assert [curve.sheet for curve in found.curves] == ["Data"]
    assert '"Old"' in found.problems[0].cause
    assert len(read_curves(saved(book), ReadOptions(named_sheets=("Old",))).curves) == 2


def scaled_tdms(scale):
    properties = {"unit_string": "kip", "NI_Number_Of_Scales": 1}
    properties |= {f"NI_Scale[0]_{name}": value for name, value in scale.items()}
    return as_tdms(("T", "Force", LOAD / 2, properties), ("T", "LVDT", D, {"unit_string": "in"}))


def test_a_tdms_scale_is_applied_or_else_refused():
    linear = {"Scale_Type": "Linear", "Linear_Slope": 2.0, "Linear_Y_Intercept": 0.0}
    np.testing.assert_allclose(only_curve(scaled_tdms(linear)).load, LOAD)
    assert "scale that cannot be applied (Map)" in refusal(scaled_tdms({"Scale_Type": "Map"})).cause


def test_an_empty_cell_far_away_does_no_harm():
    book = openpyxl.load_workbook(io.BytesIO(as_xlsx(Data=ROWS)))
    book.active["XFD1000000"].number_format = "0.00"
    assert len(only_curve(saved(book)).load) == 30


@pytest.mark.parametrize(
    "content",
    [b"%PDF-1.7", b"\xff\xd8\xff\xe0", archive(**{"word/document.xml": ""})],
    ids=range(3),
)
def test_photos_and_documents_are_no_tests(content):
    assert not read(content).has_numbers


@pytest.mark.parametrize(
    ("module", "limit", "content"),
    [
        (limits, "MAX_FILE_BYTES", as_csv(ROWS)),
        (limits, "MAX_READINGS", as_csv(table(count=2000))),
        (limits, "MAX_UNPACKED_BYTES", as_xlsx(Data=ROWS)),
    ],
    ids=["bytes", "readings", "unpacked"],
)
def test_each_limit_refuses(monkeypatch, module, limit, content):
    monkeypatch.setattr(module, limit, 100)
    assert "too large" in refusal(content).cause


def test_one_stray_cell_far_away_is_refused_before_it_takes_all_memory():
    book = openpyxl.load_workbook(io.BytesIO(as_xlsx(Data=ROWS)))
    book.active["XFD1000000"] = 1
    assert "too large" in refusal(saved(book)).cause
