import io
from itertools import pairwise

import pypdf
import pytest

from pipeline.core.document import (
    Axis,
    Bullets,
    Chapter,
    Chart,
    Equation,
    Exhibit,
    Heading,
    Panel,
    Trace,
)
from pipeline.core.tables import Column, Table
from pipeline.core.units import Kind, Units
from pipeline.report import renderers
from pipeline.report.cover import Cover
from pipeline.report.layout import Layout
from pipeline.report.page_plan import plan_pages
from pipeline.report.paging import Pages
from pipeline.report.templating import Templates
from tests.support import ROOT

PANEL = Panel(Axis("x"), Axis("y"), [Trace([0, 1], [0, 1])])
SENTENCE = "The angle yields at its heel, and then at the line of bolts. "


def table(rows):
    content = Table("", "", [Column("n", "N")], [{"n": f"row {i}"} for i in range(rows)])
    return Exhibit(content, "Rows", "has rows.", "A note.")


def figure(panels):
    return Exhibit(Chart([PANEL] * panels), "Lines", "has lines.")


def paged(blocks, paper="letter"):
    layout = Layout(Units.US)
    pages = Pages(layout, paper)
    return pages.chapter(layout.entries(Chapter("C", blocks)), keeps_figures=True), layout, pages


def test_no_part_of_a_table_has_fewer_than_three_rows_and_none_is_lost():
    for lines in range(14, 33):
        _, layout, _ = paged([*[SENTENCE] * lines, table(14)])
        parts = [[text for text in part.texts() if "row" in text] for part in layout.figures]
        assert min(map(len, parts)) >= 3
        assert [row for part in parts for row in part] == [f"row {i}" for i in range(14)]


def test_text_fills_the_page_before_a_figure_that_does_not_fit():
    items, _, _ = paged([*[SENTENCE] * 23, figure(1), *[SENTENCE] * 20])
    kinds = [item.kind for item in items]
    assert items[kinds.index("figure")].starts_page
    assert kinds.index("figure") > 28


def test_no_figure_comes_between_a_paragraph_and_its_equation():
    for lines in range(22, 31):
        items, _, _ = paged([*[SENTENCE] * lines, figure(1), *["So:", Equation(["a = b"])] * 4])
        for before, item in pairwise(items):
            assert item.kind != "equation" or (before.text, item.starts_page) == (
                "So:",
                False,
            )


def test_figures_shrink_or_grow_so_that_the_last_page_is_not_half_empty():
    gaps = []
    for lines in range(0, 33, 3):
        blocks = [*[SENTENCE] * 30, *[figure(1), SENTENCE, SENTENCE] * 8, *[SENTENCE] * lines]
        _, _, plain = paged(blocks)
        layout = Layout(Units.US)
        plan = plan_pages(layout, [layout.entries(Chapter("C", blocks))], (), "letter")
        assert plan.pages <= plain.count
        assert all(list(picture.texts()) for picture in layout.figures)
        gaps.append((plain.free_share, plan.largest_gap))
    before, after = map(max, zip(*gaps, strict=True))
    assert after < 0.5 < before


def test_forces_and_moments_never_share_a_column():
    rows = [{"kind": kind.value, "R": 1.0} for kind in (Kind.FORCE, Kind.MOMENT, Kind.FORCE)]
    mixed = Table("", "", [Column("R", "R", "load")], rows)
    items, layout, _ = paged([Exhibit(mixed, "Loads", "")])
    assert [item.label for item in items] == ["Table 1a", "Table 1b"]
    assert [list(part.texts()) for part in layout.figures] == [
        ["R", "kip", "1.00", "1.00"],
        ["R", "kip-in", "1.00"],
    ]


def test_a_tall_chart_is_cut_between_its_rows():
    items, layout, _ = paged([figure(18)])
    assert [item.caption for item in items[1:3]] == ["Lines", "Lines (continued)"]
    assert sum(text == "x" for part in layout.figures for text in part.texts()) == 18


@pytest.mark.parametrize(("renderer", "paper"), [("weasyprint", "letter"), ("plutoprint", "a4")])
def test_the_renderers_break_the_pages_where_they_were_planned(renderer, paper, monkeypatch):
    if renderer == "plutoprint":
        pytest.importorskip("plutoprint")
        monkeypatch.setattr(renderers, "_weasyprint", lambda: None)
    section = [Heading("H"), SENTENCE * 7, figure(2), Bullets([SENTENCE * 3] * 9), table(17)]
    section.append(Bullets([SENTENCE * 4] * 3, labels=["Design with"] * 3))
    items, _, pages = paged(section * 3, paper)
    templates = Templates({path.name: path.read_bytes() for path in ROOT.glob("templates/*")})
    values = {"series": "s", "title": "T", "paper": paper, "cover": Cover("T", "today")}
    html = templates.render(
        "report.html",
        findings=[item.as_mapping() for item in items],
        chapters=[],
        has_contents=False,
        **values,
    )
    pdf, _ = renderers.html_to_pdf(html)
    assert len(pypdf.PdfReader(io.BytesIO(pdf)).pages) == 1 + pages.count
