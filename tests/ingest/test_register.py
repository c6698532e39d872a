import datetime
import io

import pytest
import xlwt

from pipeline.channels.description import describe_test
from pipeline.core.problems import Refusal
from pipeline.core.units import Dimension, Kind, Units
from pipeline.ingest.dimensions import Angle, find_angle
from pipeline.ingest.options import ReadOptions
from pipeline.ingest.register import specimens as register
from pipeline.ingest.register.entries import Entry
from pipeline.ingest.register.entry_table import read_entries
from tests.support import as_csv, as_xlsx, read, table


def entries(content, units=Units.US):
    content = content.encode() if isinstance(content, str) else content
    return read_entries(content, "specimens", register.COLUMNS, units, ReadOptions())


def specimen(content, units=Units.US):
    return register.describe(entries(content, units).entries[0], "S", "", Kind.FORCE)


def stated(above, **row):
    [record] = read(as_csv([*above, [], *table()])).curves
    return describe_test(Entry.of(row), record, "S", "S.csv")


@pytest.mark.parametrize(
    ("text", "inches"),
    [
        *[("3/8", 0.375), ("2-1/4", 2.25), ('1 3/4"', 1.75), ("0.375", 0.375), ("0,375", 0.375)],
        *[("9.525 mm", 0.375), ("2¼ in", 2.25), ("20 ft", 240)],
    ],
)
def test_dimensions_as_engineers_write_them(text, inches):
    assert Entry.of({"gage": text}).number("gage", Dimension.LENGTH) == pytest.approx(inches)


@pytest.mark.parametrize("text", ["3/0", "2-5/4", "1,234", "3 kip", "-2", "abc", "8-Mar", "1e999"])
def test_a_doubtful_dimension_is_refused(text):
    with pytest.raises(Refusal):
        Entry.of({"gage": text}).number("gage", Dimension.LENGTH)


def test_angle_designations():
    assert find_angle("welded 2-L4 x 3-1/2 x 1/4 x 3")[1] == Angle(4, 3.5, 0.25, 2, 3)
    assert find_angle("L102x89x6.35")[1].thickness == pytest.approx(0.25)
    assert find_angle("PL 4x3x1/2") is None


@pytest.mark.parametrize(
    ("content", "units"),
    [
        ("specimen,gage,angle_thickness\nT1,2-1/4,3/8", Units.US),
        ("Specimen ; GAGE (mm) ; Angle Thickness [mm]\r\nT1;57,15;9,5250\r\n", Units.US),
        ("Register\n\nspecimen\tgage\tangle_thickness\n\tmm\tin\nT1\t57.15\t0.375\n", Units.US),
        ("specimen,gage,angle_thickness\nT1,57.15,9.525", Units.SI),
        ("specimen,gage,angle,notes\nT1,2.25,L4x4x3/8,bent; then tore\n", Units.US),
        ("specimen,gage,angle_thickness\nT1,2.25,0.375".encode("utf-16"), Units.US),
        (
            as_xlsx(A=[["Notes"]], B=[[], ["specimen", "gage", "angle"], ["T1", 2.25, "L4x4x3/8"]]),
            Units.US,
        ),
    ],
    ids=range(7),
)
def test_a_register_in_any_form(content, units):
    geometry = specimen(content, units).geometry
    assert (geometry.sizes["gage"], geometry.sizes["angle_thickness"]) == pytest.approx(
        (2.25, 0.375)
    )


def test_a_fraction_that_excel_made_a_date_is_refused_by_its_cell():
    rows = [["specimen", "angle_thickness"], ["T1", datetime.date(2026, 3, 8)]]
    with pytest.raises(Refusal, match=r"cell B2: This is a date .* Format the cell as Text"):
        specimen(as_xlsx(Register=rows))


def test_the_fillet_k_and_the_stiffness_K_are_two_columns():
    found = specimen("specimen,angle,k,K\nW1,L4x3x1/4,11/16,19")
    assert (found.geometry.sizes["k"], found.constraints.fixed) == (11 / 16, {"K": 19})


def test_own_columns_are_carried_and_codes_stay_text():
    extra = specimen("specimen,heat,torque,site\nT1,007,120,NA").extra
    assert extra == {"heat": "007", "torque": 120, "site": "NA"}


def test_one_stray_byte_does_not_garble_utf8():
    content = "specimen,notes\nA,Zoë Müller-Gößl\nB,".encode() + b"\xff\n"
    assert specimen(content).notes == "Zoë Müller-Gößl"


def test_a_misspelt_column_is_warned_of():
    assert '"max_deformation"' in entries("specimen,max_def\nT1,1/4").problems[0].remedy


def test_millimetres_typed_as_inches_are_refused():
    with pytest.raises(Refusal, match="A bare number is in kip-in"):
        specimen("specimen,angle_thickness,gage\nT1,9.5,57")


@pytest.mark.parametrize(
    "above",
    [
        [["Gage", "2-1/4", "in"], ["Angle thickness (mm)", 9.525]],
        [["Gage: 2-1/4 in"], ["angle_thickness = 3/8"]],
        [["gage", "angle thickness"], ["2-1/4", "3/8"]],
        [["Bolted 2-L4 x 4 x 3/8 x 3, gage 2-1/4 in"]],
    ],
)
def test_geometry_above_the_readings(above):
    found, problems = stated(above)
    assert (found.geometry.sizes["gage"], found.geometry.sizes["angle_thickness"]) == pytest.approx(
        (2.25, 0.375)
    )
    assert not problems


def test_the_register_outranks_the_file_and_the_difference_is_told():
    found, [problem] = stated([["Gage: 3 in"]], gage="2-1/4")
    assert found.geometry.sizes["gage"] == 2.25
    assert "3 in here" in problem.cause


def test_a_gauge_length_is_no_gage():
    assert stated([["Gauge length", "50", "mm"]])[0].geometry.sizes.get("gage") is None


def test_a_whole_number_with_a_unit_is_no_date():
    assert Entry.of({"Fy": "36 ksi"}).number("Fy", Dimension.STRESS) == 36


def test_lower_case_n_and_e_alone_are_the_labs_own_columns():
    found = specimen("specimen,n,e (in)\nT1,4,1.5")
    assert (found.constraints.fixed, found.extra) == ({}, {"n": 4, "e (in)": 1.5})
    assert specimen("specimen,kp,r0,n\nT1,20,19,4").constraints.fixed["N"] == 4


def test_other_usual_spellings():
    found = specimen(
        "specimen,angle,Angle length,Number of angles,bolt_diameter,compliance "
        "(mm/kN)\nT,L4x4x1/2,1'-6\",1,M20,0.01"
    )
    assert (found.geometry.sizes["length"], found.geometry.sizes["angles"]) == (18, 1)
    assert (found.geometry.sizes["bolt_diameter"], found.compliance) == pytest.approx(
        (20 / 25.4, 0.00175127)
    )


def test_titles_in_plain_words():
    title = [["Compression test"], ["Single angle L4x4x3/8, gage 2½ in, LVDT gage 8 in"]]
    found, problems = stated(title)
    assert (
        found.geometry.loading,
        found.geometry.sizes["angles"],
        found.geometry.sizes["gage"],
    ) == (
        "compression",
        1,
        2.5,
    )
    assert not problems


@pytest.mark.parametrize(
    "content",
    [
        "specimen;R0;N\nA;1.200;1,5\nB;980;1,2",
        'specimen,R0,N\nA,"1,200",1.5\nB,980,1.2',
        "specimen;R0;N\nA;1 200,0;1,5",
        "specimen\tR0\nA\t1'200",
    ],
)
def test_thousands_separators_as_in_a_test_file(content):
    assert specimen(content).constraints.fixed["R0"] == 1200


def test_a_number_that_reads_two_ways_is_refused_or_in_an_own_column_warned_of():
    with pytest.raises(Refusal, match="thousands separator"):
        specimen("specimen;R0;N\nA;1.200;1,5")
    assert "kept as text" in entries("specimen;t (mm)\nA;1,250").problems[0].cause


@pytest.mark.parametrize(
    ("notes", "encoding"),
    [("Śruba pękła", "cp1250"), ("Образец разрушен", "cp1251"), ("Soudure cassée", "cp1252")],
)
def test_notes_in_a_code_page(notes, encoding):
    assert specimen(f"specimen,notes\nA,{notes}\n".encode(encoding)).notes == notes


def test_an_accent_is_one_letter_however_it_was_stored():
    assert specimen("specimen,group\nA,se\u0301rie").group == "série"


def test_k_is_the_stiffness_in_a_header_that_is_all_in_lower_case():
    assert specimen("specimen,k,kp,r0,n\nT1,850,20,19,1").constraints.fixed["K"] == 850


def test_a_row_of_totals_is_warned_of():
    [problem] = entries("specimen,R0\nT1,19\nTotal,19").problems
    assert problem.location == "line 3"


def test_a_studys_columns_that_nothing_uses_are_named_once():
    content = b"specimen,failure load (kN),colour,site,comments\nA,1,red,north,fine"
    names = ("specimen", "ultimate_load")
    found = read_entries(content, "", names, Units.US, ReadOptions(), keeps_own_columns=False)
    assert found.entries[0].fields["ultimate_load"].unit_text == "kN"
    assert [problem.cause for problem in found.problems] == [
        'This study has no use for the column "colour" and "site".'
    ]


def test_bare_numbers_are_those_that_a_change_of_units_would_turn():
    content = "specimen,gage,leg (in),length,angles,N,zero,R0\nA,2-1/4,4,3 in,2,1.5,1,19"
    assert entries(content).bare_numbers == ("gage", "R0")


@pytest.mark.parametrize(
    ("above", "row"),
    [
        ("Loading: tension", {"loading": "compression"}),
        ("Angles: 1", {"angles": 2}),
        ("Connection: nailed", {"connection": "screwed"}),
        ("L4x4x1/2", {"angle_thickness": "3/8"}),
    ],
)
def test_each_conflict_with_the_file_is_one_warning(above, row):
    _, [problem] = stated([[above]], **row)
    assert problem.cause.startswith(next(iter(row)))


def test_a_machines_own_length_is_not_the_angles():
    above = [["Length", 50, "mm"], ["Thickness", 3, "mm"], ["Connection", "USB"]]
    found, [problem] = stated(above, angle_thickness="3/8", gage="2-1/4")
    assert (found.geometry.connection, found.geometry.sizes["length"]) == ("bolted", 3)
    assert '"Angle length"' in problem.remedy
    found, problems = stated([["Angle length", 6, "in"], *above[1:]], angle_thickness="3/8")
    assert (found.geometry.sizes["length"], problems) == (6, [])


def test_an_error_cell_in_an_xls_register_is_refused_and_no_default_is_used():
    book, target = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Register")
    for column, (name, value) in enumerate([("specimen", "T1"), ("angle", "L4x4x3/8")]):
        sheet.write(0, column, name)
        sheet.write(1, column, value)
    sheet.write(0, 2, "length")
    sheet.row(1).set_cell_error(2, "#REF!")
    book.save(target)
    with pytest.raises(Refusal, match="cell C2: This cell holds the error #REF!"):
        specimen(target.getvalue())
