import re

import openpyxl
import pytest

from pipeline.connections import CONNECTIONS, stiffness_of
from pipeline.connections.base import Connection, Formula, size
from pipeline.core.specimen import Geometry, Specimen
from pipeline.core.units import Kind
from tests.connections.programme import drop_tests, equation, messages

ANGLES_WORDS = re.compile(r"(?i)\b(angles?|gage|legs?|fillet|segment.length|tension|beam)\b|angle_")


class Dowel(Connection):
    """All that a new type's file needs to hold."""

    name, title = "dowel", "Timber dowels"
    columns = (size("dowel_diameter", "Diameter", short="d"),)

    def replicate_columns(self, geometry, kind):
        return ("dowel_diameter",)

    def formula(self, geometry):
        return SLIP_MODULUS


SLIP_MODULUS = Formula(
    source="the slip modulus",
    case="a dowel in timber",
    needs=("dowel_diameter",),
    terms=lambda geometry: {"d": geometry.sizes["dowel_diameter"]},
    equation=lambda d: 50 * d,
    mathtext=r"50 \cdot <d>",
    legend="a diameter d",
)


def test_a_type_is_added_with_one_class_and_one_line(lab, monkeypatch):
    monkeypatch.setitem(CONNECTIONS, "dowel", Dowel())
    rows = [["dowel", 10, 3.3], ["Dowel", 10, 3.5], ["dowel", 16, 5.4]]
    drop_tests(lab, ["connection", "dowel_diameter (mm)"], rows)
    assert messages(lab.run(reports=True)) == []
    groups = [(row["group"], row["specimens"]) for row in lab.rows("s/recommended")]
    assert groups == [("dowel, d 10 mm", "2"), ("dowel, d 16 mm", "1")]
    first = lab.rows("s/parameters")[0]
    assert (first["K_source"], float(first["K"])) == ("formula", pytest.approx(3.44738))
    text = " ".join(lab.pages("s"))
    assert ("timber dowels" in text, "is for a dowel in timber" in text) == (True, True)


def test_another_connection_gets_every_chapter_and_no_word_or_scaling_of_angles(lab):
    scatter = (0.97, 1, 1.04)
    rows = [["screw", "shear", t, 150, 3 * t * f] for t in (1, 1.5, 2) for f in scatter]
    settings = (
        'group_by = "t"\npredictors = "t"\n[design_values]\nstandard = "AISI S100"\nVM = 0.08\n'
        '[[regression]]\nparameters = ["peak_load"]\nagainst = "t"\n'
    )
    header = ["connection", "loading", "t (mm)", "length"]
    drop_tests(lab, header, rows, settings + equation("3 kN/mm * t"))
    assert messages(lab.run(reports=True)) == []
    assert float(lab.column("s/design-values", "mean")[0]) == pytest.approx(3.01)
    text = " ".join(lab.pages("s"))
    for expected in (
        "The peak load rises with t: from 3.01 kN at 1 mm to 6.02 kN at 2 mm",
        "The tests reached 1.00 times the peak load",
        "have strengths of 2.910, 3.000 and 3.120 kN",
        "0.08",
        "Laws for prediction",
    ):
        assert expected in text
    assert not ANGLES_WORDS.findall(text)
    for path in (lab.root / "fitted/s").glob("*.csv"):
        filled = [pair for row in lab.rows(f"s/{path.stem}") for pair in row.items() if pair[1]]
        assert not ANGLES_WORDS.findall(str(filled))
    settings = lab.json("fitted/s/results.json")["settings"]
    assert not ANGLES_WORDS.findall(str([pair for pair in settings.items() if pair[1]]))
    for sheet in openpyxl.load_workbook(lab.root / "fitted/s/tables.xlsx"):
        for heading, *cells in sheet.iter_cols(values_only=True):
            assert not (any(cells) and ANGLES_WORDS.findall(str([heading, *cells])))


@pytest.mark.parametrize(
    ("geometry", "K"),
    [
        (Geometry("bolted", angle_thickness=0.375, gage=2.25), 180_000 * (0.375 / 2.25) ** 3),
        (Geometry("welded", angle_thickness=0.5, leg=4, k=1), 45_000 * (0.5 / 3) ** 3),
        (Geometry("bolted", "shear", angle_thickness=0.25), 180_000 * (0.25 / 1.75) ** 3),
        (Geometry("lap", angle_thickness=0.25, plate_thickness=0.5), 10_000),
        (Geometry("screw", angle_thickness=0.25, plate_thickness=0.5), None),
    ],
)
def test_each_type_has_its_own_formula_for_K(geometry, K):
    assert stiffness_of(Specimen("", geometry=geometry), Kind.FORCE).value == pytest.approx(K)


def test_screws_entered_as_a_lap_joint_are_flagged_and_still_count(lab):
    rows = [["lap", t, t, peak] for t, peak in ((0.5, 6), (0.9, 3), (2.5, 6.1))]
    drop_tests(lab, ["connection", "angle_thickness", "plate_thickness"], rows)
    assert messages(lab.run())
    for row in lab.rows("s/parameters"):
        assert ("stiffness_mismatch" in row["flags"], row["in_recommended"]) == (True, "yes")


@pytest.mark.parametrize(
    ("name", "symbols"),
    [
        ("bolted", {"t", "g", "k", "L"}),
        ("welded", {"t", "g", "k", "L", "leg"}),
        ("lap", {"t₁", "t₂"}),
    ],
)
def test_each_drawing_shows_the_sizes_of_its_formula(name, symbols):
    one, two = (CONNECTIONS[name].sketch(Geometry(name, angles=count)) for count in (1, 2))
    assert {line.text for view in two.views for line in view.dimensions} == symbols
    assert len(one.views[0].shapes) < len(two.views[0].shapes)
