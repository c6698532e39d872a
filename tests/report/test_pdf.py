import http.server
import io
import re
import threading

import openpyxl
import pytest
from PIL import Image

from pipeline.report import renderers, typesetting
from tests.support import as_csv, bolted_test, table

NAMES = ["=1+1", "<img src=x onerror=alert(1)>", "{{ 7*7 }}", "$x_1$ $\\bad{", "../x", "Ø-ü"]


@pytest.fixture(params=["weasyprint", "without Pango"])
def is_fallback(request, monkeypatch):
    if request.param == "without Pango":
        pytest.importorskip("plutoprint")
        monkeypatch.setattr(renderers, "_weasyprint", lambda: None)
    elif renderers._weasyprint() is None:
        pytest.skip("Pango is not installed")
    return request.param == "without Pango"


def test_both_renderers_give_contents_bookmarks_figures_and_attachments(
    lab, is_fallback, monkeypatch
):
    monkeypatch.setattr(typesetting, "_FEWEST_FOR_CONTENTS", 1)
    lab.drop("s/T1.csv", bolted_test())
    lab.drop("s/settings.toml", 'paper = "a4"\nsponsor = "Steel Fund"')
    assert lab.run(reports=True).used_fallback_renderer == is_fallback
    pdf, pages = lab.pdf("s"), lab.pages("s")
    assert round(pdf.pages[0].mediabox.width) in (595, 596)
    assert "Steel Fund" in pages[0]
    assert "1 Findings Tested The series has one specimen" in pages[1]
    [contents] = [page for page in pages if "Contents" in page]
    text = " ".join(pages)
    assert lab.root.parent.name not in text
    after_findings = " ".join(pages[2:])  # the findings call their own exhibits "below"
    for label in set(re.findall(r"(?:Figure|Table) \d+(?= [A-Z])", after_findings)):
        assert re.search(rf"{label}(\.|,? [a-z])", text), f"{label} is never referred to"
    for mark in (mark for mark in pdf.outline if not isinstance(mark, list)):
        number = pdf.get_destination_page_number(mark)
        assert mark.title.replace(" ", "") in pages[number].replace(" ", "")
        assert re.search(rf"\b{number + 1}\b", contents)
    assert "Residual (kip)" in pages[-1]
    assert not any(page.images for page in pdf.pages)
    assert pdf.attachments["parameters.csv"] == [lab.outputs()["fitted/s/parameters.csv"]]


def test_rendering_fetches_nothing(lab, is_fallback):
    requests = []

    class Recorder(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_error(404)

    with http.server.HTTPServer(("127.0.0.1", 0), Recorder) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        Image.new("RGB", (9, 9)).save(lab.root / "private.png")
        sources = (f"http://127.0.0.1:{server.server_port}/a", (lab.root / "private.png").as_uri())
        lab.write("templates/cover.html", "".join(f'<img src="{src}">' for src in sources))
        lab.drop("s/T1.csv", bolted_test())
        [problem] = lab.run(reports=True).problems
        server.shutdown()
    assert (requests, len(lab.pdf("s").pages[0].images)) == ([], 0)
    assert "fetches nothing" in problem.cause


def test_a_logo_and_a_template_of_the_labs_own(lab):
    Image.new("RGB", (90, 30), "red").save(lab.root / "logo.png")
    lab.drop("s/settings.toml", 'logo = "logo.png"')
    lab.drop("s/T1.csv", bolted_test())
    lab.write("templates/cover.html", '<img src="{{ cover.logo }}">Our own cover of {{ series }}')
    assert lab.run(reports=True).problems == []
    assert "Our own cover of s" in lab.pages("s")[0]
    assert len(lab.pdf("s").pages[0].images) == 1


def test_a_series_whose_files_were_all_refused_says_so_and_has_no_empty_chapter(lab):
    lab.drop("s/T1.csv", as_csv(table()[1:]))
    lab.run(reports=True)
    assert "could not be used" in lab.pages("s")[1]
    titles = [mark.title for mark in lab.pdf("s").outline]
    assert titles == ["1 Findings", "2 What was left out", "3 Sources and settings"]


def test_users_text_stays_text_in_every_output(lab):
    for seed in range(len(NAMES)):
        lab.drop(f"s/{seed}.csv", bolted_test(seed=seed))
    rows = [[name, f"{seed}.csv", name] for seed, name in enumerate(NAMES)]
    lab.drop("s/specimens.csv", as_csv([["specimen", "file", "notes"], *rows]))
    lab.drop("s/settings.toml", "title = '\"; } </style>{{ 7*7 }}'")
    assert lab.run(reports=True).problems == []
    outputs = lab.outputs()

    assert lab.column("s/parameters", "specimen") == ["'=1+1", *NAMES[1:]]
    stored = lab.json("fitted/s/results.json")["tables"]["parameters"]
    assert [row["notes"] for row in stored] == NAMES
    book = openpyxl.load_workbook(io.BytesIO(outputs["fitted/s/tables.xlsx"]))
    assert [cell.value for cell in book["Parameters"]["A"][1:]] == NAMES
    formulas = [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert {(cell.parent.title, cell.column_letter) for cell in formulas} == {
        *(("Summary", "B"), ("Summary", "C"))
    }
    assert b"<img" not in outputs["reports/index.html"]
    assert b"{{ 7*7 }}" in outputs["reports/index.html"]
    pages = lab.pages("s")
    assert "</style>{{ 7*7 }}" in pages[1]
    assert all(f"Specimen {name}" in " ".join(pages) for name in NAMES)
    assert {path.name for path in lab.root.iterdir()} == {
        *("raw_data", "fitted", "reports", ".rcfit", "settings.toml")
    }
