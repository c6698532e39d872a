import io
import re
import shutil
import subprocess
import zipfile

import docx
import pypdf
import pytest
from docx.shared import Mm, Pt
from PIL import Image

from pipeline.core.tasks import run_here
from pipeline.report.cover import Cover
from pipeline.report.word import build_word
from tests.report.reading import results_of
from tests.support import as_csv, bolted_test

MARKUP = '<w:br/> &amp; {{ 7 * 7 }} { PAGE } ="x"'
CHAPTER = f"""# Set-up
Some **bold** words: {MARKUP.replace("&", "&amp;")}. See {{@The rig}}.

3. Third
4. Fourth

![The rig](rig.png)
"""


@pytest.fixture
def series(lab):
    lab.drop("s/T1.csv", bolted_test())
    lab.drop("s/specimens.csv", as_csv([["specimen", "notes"], ["T1", f"Note\x0b{MARKUP}"]]))
    lab.drop("s/settings.toml", 'formats = ["pdf", "docx"]\napproval = true')
    lab.drop("s/chapters/set-up.md", CHAPTER)
    Image.new("RGB", (400, 200), "teal").save(lab.root / "raw_data/s/chapters/rig.png")
    return lab


def word_of(lab, reference=None, **cover):
    return build_word(results_of(lab), Cover("Title", "Today", **cover), reference, run_here)


def texts(content, style):
    paragraphs = docx.Document(io.BytesIO(content)).paragraphs
    return [paragraph.text for paragraph in paragraphs if paragraph.style.name == style]


def parts(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def saved(document):
    target = io.BytesIO()
    document.save(target)
    return target.getvalue()


def test_word_has_the_chapters_and_numbers_of_the_pdf_and_every_figure_as_a_file(series):
    assert series.run(reports=True).problems == []
    content, pdf = series.outputs()["reports/s.docx"], " ".join(series.pages("s"))
    *titles, appendix = texts(content, "Heading 1")
    assert "Set-up" in titles
    assert all(f"{number} {title}" in pdf for number, title in enumerate(titles, 1))
    assert appendix in pdf
    captions = texts(content, "Caption")
    assert all(caption.replace(". ", " ", 1) in pdf for caption in captions)
    figures = [int(n) for n in re.findall(r"(?m)^Figure (\d+)", "\n".join(captions))]
    images = {path.name for path in (series.root / "reports/s-figures").glob("*.png")}
    assert images == {"specimen-T1.png", *(f"figure-{number:02}.png" for number in figures)}
    assert (
        "Load"
        in pypdf.PdfReader(series.root / "reports/s-figures/figure-01.pdf").pages[0].extract_text()
    )
    assert series.outputs()["fitted/s/history/r001/s.docx"] == content


def test_word_has_real_tables_lists_and_fields_and_users_text_stays_text(series):
    content = word_of(series).docx
    document = docx.Document(io.BytesIO(content))
    assert {table.style.name for table in document.tables} == {"Report Table"}
    assert texts(content, "List Number") == ["Third", "Fourth"]
    [words] = [p for p in document.paragraphs if p.text.startswith("Some bold")]
    assert words.text == f"Some bold words: {MARKUP}. See Figure\xa02."
    assert [run.text for run in words.runs if run.bold] == ["bold"]
    assert any(MARKUP in text for text in texts(content, "Sheet Text"))
    fields = [code.split() for code in document.element.xpath("//w:instrText/text()")]
    assert {code[0] for code in fields} == {"TOC", "PAGEREF", "SEQ", "REF"}
    marks = document.element.xpath("//w:bookmarkStart/@w:name")
    assert {code[1] for code in fields if code[0].endswith("REF")} <= set(marks)
    assert word_of(series).docx == content


def test_a_reference_gives_its_style_and_none_of_its_content(series):
    house = docx.Document()
    house.styles["Heading 1"].font.size = Pt(21)
    house.sections[0].left_margin = house.sections[0].right_margin = Mm(50)
    house.sections[0].header.paragraphs[0].text = "Our letterhead"
    house.core_properties.subject = "Secret subject"
    house.add_comment(house.add_paragraph("Secret result").runs, "Secret comment")
    house.add_picture(str(series.root / "raw_data/s/chapters/rig.png"))
    house.add_section()
    content = word_of(series, saved(house), is_draft=True).docx
    document = docx.Document(io.BytesIO(content))
    [section] = document.sections
    assert document.styles["Heading 1"].font.size == Pt(21)
    assert [p.text for p in section.header.paragraphs][:2] == [
        "Our letterhead",
        "DRAFT: revision 1 has not been issued",
    ]
    width = section.page_width - section.left_margin - section.right_margin
    assert max(shape.width for shape in document.inline_shapes) <= width
    assert not any(b"Secret" in part or "media/image" in n for n, part in parts(content).items())


def test_an_earlier_draft_as_the_reference_leaves_no_mark_of_its_own(series):
    draft = word_of(series, is_draft=True).docx
    content = word_of(series, draft, revision=2, issued="Issued by Ann", report_number="7").docx
    section = docx.Document(io.BytesIO(content)).sections[0]
    assert [p.text for p in section.header.paragraphs] == ["Report 7, revision 2. Issued by Ann"]
    assert len(section.footer.paragraphs) == 1
    assert sorted(parts(content)) == sorted(parts(draft))


def test_a_damaged_reference_is_an_error_and_the_pdf_is_still_made(series):
    series.write("templates/reference.docx", "Not a Word file")
    [problem] = series.run(reports=True).problems
    assert (problem.file, problem.is_error) == ("templates/reference.docx", True)
    assert "reports/s.pdf" in series.outputs()


def test_an_edited_word_file_is_kept_and_stale_files_go(series, rcfit):
    series.run(reports=True)
    report, figures = series.root / "reports/s.docx", series.root / "reports/s-figures"
    edited = docx.Document(report)
    edited.add_paragraph("An afternoon's work")
    edited.save(report)
    (figures / "mine.png").write_bytes(b"")
    [problem] = series.run(reports=True).problems
    [copy] = series.root.glob("reports/s (edited *).docx")
    assert copy.name in problem.cause
    assert docx.Document(copy).paragraphs[-1].text == "An afternoon's work"
    assert rcfit("issue", series.root, "--by", "Ann").code == 0
    assert "Issued by Ann" in docx.Document(report).sections[0].header.paragraphs[0].text
    series.drop("s/settings.toml", "")
    series.run(reports=True)
    assert not report.exists()
    assert [path.name for path in figures.iterdir()] == ["mine.png"]


def test_the_report_number_and_the_page_count_are_on_every_page_of_the_pdf(series):
    series.drop("s/settings.toml", '[test_record]\nreport_number = "TR-17"')
    series.run(reports=True)
    pages = series.pages("s")
    for number, page in enumerate(pages, 1):
        assert "Report TR-17, revision 1" in page
        assert f"Page {number} of {len(pages)}" in page


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_numbers_the_pages_chapters_and_lists(series, tmp_path):
    (tmp_path / "s.docx").write_bytes(word_of(series, is_draft=True).docx)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "s.docx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    pages = [" ".join(p.extract_text().split()) for p in pypdf.PdfReader(tmp_path / "s.pdf").pages]
    for number, page in enumerate(pages, 1):
        assert "DRAFT" in page
        assert f"Page {number} of {len(pages)}" in page
    page = next(number for number, text in enumerate(pages, 1) if "2 Set-up Some" in text)
    assert re.search(rf"2 Set-up ?\.+ ?{page} ", " ".join(pages))  # in the contents
    assert re.search(r"2 Set-up Some bold .* 3\. ?Third 4\. ?Fourth", " ".join(pages))
