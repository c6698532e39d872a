"""One curve, written in many ways, reads back the same."""

import csv

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.channels.reader import read_curves
from pipeline.core.units import parse_unit
from pipeline.ingest.options import ReadOptions
from pipeline.ingest.vocabulary import Vocabulary
from tests.support import HEADER, as_csv, as_xlsx, read, readings, table

LANGUAGES = [
    ("Load", "Displacement", "Time", "cp1252"),
    ("Standardkraft", "Weg", "Prüfzeit", "cp1252"),
    ("Charge", "Déplacement", "Temps", "cp1252"),
    ("Fuerza", "Desplazamiento", "Tiempo", "cp1252"),
    ("Carico", "Spostamento", "Tempo", "cp1252"),
    ("Força", "Deslocamento", "Tempo", "cp1252"),
    ("Obciążenie", "Wydłużenie", "Czas", "cp1250"),
    ("Yük", "Yer değiştirme", "Süre", "cp1254"),
    ("荷重", "変位", "時間", "cp932"),
    ("载荷", "位移", "时间", "gb18030"),
]
UNITS = [("kN", "mm"), ("N", "cm"), ("lbf", "in"), ("kgf", "mil"), ("kN-m", "mrad"), ("Nm", "deg")]
HEADERS = {
    "brackets": lambda names, units: [[f"{n} ({u})" for n, u in zip(names, units, strict=True)]],
    "square": lambda names, units: [[f"{n} [{u}]" for n, u in zip(names, units, strict=True)]],
    "suffix": lambda names, units: [[f"{n}_{u}" for n, u in zip(names, units, strict=True)]],
    "own row": lambda names, units: [names, units],
    "padded": lambda names, units: [[f" {n.upper()} " for n in names], [f"({u})" for u in units]],
}
ABOVE = [[], [["Tension test"], []], [["Operator", "A"], ["Rate", "2", "mm/min"], []]]
BELOW = [[], [[], ["The specimen tore at the bolt line"]], [[], [], []]]
D, LOAD = readings()


def assert_same(record, d=D, load=LOAD):
    np.testing.assert_allclose(record.load * record.load_unit.factor, load, atol=1e-5)
    np.testing.assert_allclose(record.deformation * record.deformation_unit.factor, d, atol=1e-5)


@settings(max_examples=150)
@given(
    language=st.sampled_from(LANGUAGES),
    units=st.sampled_from(UNITS),
    header=st.sampled_from(list(HEADERS)),
    order=st.permutations(range(3)),
    marks=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", ",,", "|."]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", None]),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    above=st.sampled_from(ABOVE),
    below=st.sampled_from(BELOW),
    quoting=st.sampled_from([0, 1]),
    margins=st.tuples(st.integers(0, 2), st.integers(0, 2)),
    is_workbook=st.booleans(),
)
def test_any_layout_gives_the_same_readings(
    language,
    units,
    header,
    order,
    marks,
    encoding,
    end,
    above,
    below,
    quoting,
    margins,
    is_workbook,
):
    values = [LOAD / parse_unit(units[0]).factor, D / parse_unit(units[1]).factor, np.arange(30)]
    body = [[f"{value:.6f}".replace(".", marks[1]) for value in row] for row in np.array(values).T]
    rows = [*HEADERS[header](list(language[:3]), [*units, "s"]), *body]
    rows = [[""] * margins[0] + [row[i] for i in order] + [""] * margins[1] for row in rows]
    rows = [*above, *rows, *below]
    dialect = {"delimiter": marks[0], "lineterminator": end, "quoting": quoting}
    content = (
        as_xlsx(Data=rows) if is_workbook else as_csv(rows, encoding or language[3], **dialect)
    )
    [record] = read(content).curves
    assert_same(record)
    assert record.problems == ()


@settings(max_examples=200)
@given(
    content=st.sampled_from([as_csv(table()), as_xlsx(Data=table()), as_csv(table(), "utf-16")]),
    edits=st.lists(st.tuples(st.floats(0, 1), st.integers(0, 40), st.binary(max_size=8))),
    length=st.floats(0, 2),
)
def test_damaged_bytes_give_a_curve_or_a_problem(content, edits, length):
    for place, cut, insert in edits:
        at = int(place * len(content))
        content = content[:at] + insert + content[at + cut :]
    reading = read(content[: int(length * len(content))])
    assert reading.curves or reading.problems[0].is_error
    assert all(np.isfinite([r.load, r.deformation]).all() for r in reading.curves)


def test_spaces_separate_columns_whose_names_hold_spaces():
    lines = [f"  {i}   {load:.6f}  {d:.6f}" for i, (load, d) in enumerate(table()[1:])]
    text = "\n".join(["Running Time Axial Force Axial Displacement", "s kip in", *lines, ""])
    assert_same(*read(text).curves)


def test_thousands_separators_and_a_unicode_minus():
    rows = [[f"−{1000 * load:,.3f}", f"−{d:.6f}"] for load, d in table()[1:]]
    assert_same(*read(as_csv([["Load (lbf)", HEADER[1]], *rows])).curves, -D, -LOAD)


def test_a_header_repeated_through_the_file_joins_one_test():
    _, *body = table()
    rows = [
        r for i in range(0, 30, 6) for r in ([], ["Data Acquisition"], HEADER, *body[i : i + 6])
    ]
    assert_same(*read(as_csv(rows)).curves)


def test_a_header_repeated_where_the_deformation_starts_again_parts_two_tests():
    assert len(read(as_csv([*table(), [], *table(noise=0.01)])).curves) == 2


def test_summaries_before_the_curve_are_passed_over():
    summary = [["Specimen", "Maximum load (kip)", "Extension at break (in)"], [1, 26.6, 0.4], []]
    assert_same(*read(as_csv([*summary, *table()])).curves)
    assert_same(*read(as_xlsx(Results=summary, Data=table())).curves)


def test_a_merged_header_with_two_gauges_and_a_missing_reading():
    rows = [[load, 0.9 * d, 1.1 * d] for load, d in table()[1:]]
    rows[5][1:] = ["-----", D[5]]
    header = [["Load", "Displacement (in)", None], ["(kips)", "Top", "Bottom"]]
    assert_same(*read(as_xlsx(Data=[*header, *rows])).curves)


def test_specimens_side_by_side_with_ragged_ends():
    rows = [
        a + (b if i < 21 else []) for i, (a, b) in enumerate(zip(table(), table(), strict=True))
    ]
    first, second = read(as_csv([["A", "", "B", ""], *rows])).curves
    assert (first.label, second.label) == ("A", "B")
    assert_same(first)
    assert_same(second, D[:20], LOAD[:20])


def test_one_specimen_to_a_sheet():
    records = read(as_xlsx(T1=table(), T2=table(noise=0.01))).curves
    assert [record.name("tests") for record in records] == ["tests T1", "tests T2"]


def test_a_lab_can_add_its_own_names():
    content = as_csv([["Belasting", "Zakking"], *table()[1:]])
    options = {"load_unit": "kip", "deformation_unit": "in"}
    assert not read_curves(content, ReadOptions(**options)).curves
    own = Vocabulary(("belasting",), ("zakking",))
    assert_same(*read_curves(content, ReadOptions(**options, vocabulary=own)).curves)


@pytest.mark.parametrize("damaged", [False, True])
def test_a_long_log_read_in_bulk_keeps_every_reading_and_its_line_numbers(damaged):
    rows = table(count=20_000)
    expected = np.array(rows[1:])
    if damaged:
        rows[15_000][0], expected = "1O.5", np.delete(expected, 14_999, axis=0)
    [record] = read(as_csv(rows)).curves
    assert_same(record, expected[:, 1], expected[:, 0])
    assert [problem.location for problem in record.problems] == ["cell A15001"] * damaged


@pytest.mark.parametrize(
    ("signs", "delimiter"), [(",.", ","), (",.", "\t"), (".,", ";"), ("\u202f,", ";"), ("'.", ";")]
)
def test_thousands_separators_are_read_in_bulk_and_a_misplaced_one_is_not(signs, delimiter):
    d, load = readings(count=3000)
    rows = [[f"{1000 * a:,.2f}", f"{b:.6f}"] for a, b in zip(load, d, strict=True)]
    rows[2000][0] = "1,5.25"
    rows = [[cell.translate(str.maketrans(",.", signs)) for cell in row] for row in rows]
    [record] = read(as_csv([["Load (lbf)", HEADER[1]], *rows], delimiter=delimiter)).curves
    assert_same(record, np.delete(d, 2000), np.delete(load, 2000))
    assert [problem.location for problem in record.problems] == ["cell A2002"]


def test_a_comma_is_a_decimal_mark_where_the_other_columns_have_that():
    rows = [[f"{load},250", f"0,{load}"] for load in range(1, 9)]
    [record] = read(as_csv([HEADER, *rows], delimiter=";")).curves
    assert record.load[0] == 1.25


def test_a_quoted_preamble_does_not_hide_the_separator():
    above = '"Frame : North"\n""\n""\n"Remark : one ; two"\n'
    rows = [[*HEADER, "Mode"], *([*row, "slow"] for row in table()[1:])]
    assert_same(*read(above.encode() + as_csv(rows, quoting=csv.QUOTE_NONNUMERIC)).curves)
