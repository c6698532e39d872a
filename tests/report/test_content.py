import io
import re

import pytest
from PIL import Image

from pipeline.report.graphics import fallback_fonts
from pipeline.report.photos import shrink_photo
from tests.support import CURVE, as_csv, bolted_test, table


def photo(size=(3000, 2000), **tags):
    exif, target = Image.Exif(), io.BytesIO()
    exif.update({0x010F: "Secret camera", 0x0112: tags.get("orientation", 1)})
    Image.new("RGB", size, "red").save(target, "JPEG", exif=exif, comment=b"Secret place")
    return target.getvalue()


def test_a_photo_is_scaled_down_turned_upright_and_loses_its_metadata():
    shrunk = shrink_photo(photo(orientation=6))
    assert Image.open(io.BytesIO(shrunk)).size == (600, 900)
    assert b"Secret" not in shrunk


def test_a_large_series_has_compact_sheets_after_those_with_a_photo_or_a_correction(lab):
    for i in range(13):
        lab.drop(f"s/S{i}.csv", as_csv(table(CURVE.scaled(1 + i / 50), noise=0.003, seed=i)))
    lab.drop("s/settings.toml", "approval = true")
    lab.drop("s/S7 after.jpg", photo((40, 30)))
    lab.drop("s/S8.png", b"no image")
    correction = "time,by,specimen,column,value,reason\n2026-01-02,Lab,S4,failed,no,Grip slid\n"
    lab.write("corrections/s.csv", correction)
    problems = lab.run(reports=True).problems
    assert [p.file for p in problems if "image is damaged" in p.cause] == ["S8.png"]

    pages = lab.pages("s")
    assert all("DRAFT" in page for page in pages)
    assert sum("Grip slid" in page for page in pages) == 2  # in the record, and on the sheet
    sheets = [re.findall(r"Specimen (S\d+)", page) for page in pages if "Specimen S" in page]
    assert sheets[:2] == [["S4"], ["S7"]]
    assert sorted(name for page in sheets for name in page) == sorted(f"S{i}" for i in range(13))
    assert max(map(len, sheets)) == 4
    assert [len(page.images) for page in lab.pdf("s").pages if page.images] == [1]


def test_one_specimen_has_a_drawing_one_typeface_and_no_contents(lab):
    lab.drop("s/T1.csv", bolted_test())
    lab.run(reports=True)
    text = " ".join(lab.pages("s"))
    assert "not to scale" in text
    assert "Contents" not in text
    content = lab.outputs()["reports/s.pdf"]
    assert set(re.findall(rb"/BaseFont\s*/(?:\w{6}\+)?([A-Za-z]{6})", content)) == {b"Source"}


@pytest.fixture
def no_fonts_added(monkeypatch):
    from_wheels = fallback_fonts.installed_fonts()[:1]
    monkeypatch.setattr(fallback_fonts, "installed_fonts", lambda: from_wheels)
    fallback_fonts._lender.cache_clear()
    yield
    fallback_fonts._lender.cache_clear()


def test_a_character_is_borrowed_or_else_warned_of_with_a_font_to_install(lab, no_fonts_added):
    lab.drop("s/験Ա.csv", bolted_test())
    [problem] = lab.run(reports=True).problems
    assert not problem.is_error
    assert "験 (U+9A13)" in problem.cause
    assert "Ա" not in problem.cause
    assert "Noto Sans CJK" in problem.remedy
    assert "Ա" in lab.pdf("s").pages[-1].extract_text()
    assert lab.column("s/parameters", "specimen") == ["験Ա"]
    assert "験Ա".encode() in lab.outputs()["reports/index.html"]
