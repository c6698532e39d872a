"""The parts of a report, each made by a renderer or drawn directly, and handed to the binder."""

from collections.abc import Callable, Sequence

from pikepdf import Object

from pipeline.core.document import Chapter
from pipeline.core.problems import Problem
from pipeline.core.tasks import Runner
from pipeline.report import style
from pipeline.report.appendix import (
    TITLE,
    Appendix,
    Batch,
    anchor_of,
    draw_sheets,
    in_batches,
)
from pipeline.report.binding import Binder
from pipeline.report.cover import Cover
from pipeline.report.drawing import ONE_AT_A_TIME, SlowDrawing, draw_slowly
from pipeline.report.graphics.fonts import foreign_characters
from pipeline.report.graphics.marks import Picture, paragraph, stacked
from pipeline.report.graphics.pdf_painter import paint_pdf
from pipeline.report.items import Bookmark, Item
from pipeline.report.layout import Layout
from pipeline.report.page_plan import plan_pages
from pipeline.report.renderers import html_to_pdf
from pipeline.report.sheet import make_sheet
from pipeline.report.sheet_pictures import chart_with_photos, heading_picture
from pipeline.report.style import WIDTH
from pipeline.report.templating import Templates
from pipeline.series.results import SeriesResults

APPENDIX = Bookmark("appendix", TITLE, 0)
_FEWEST_FOR_CONTENTS = 6  # chapters. With fewer, it is as quick to turn the pages
_MOST_WITHOUT_CONTENTS = 12  # curves


class Typesetter:
    """Makes the parts of one report in order, and hands them to its binder."""

    def __init__(
        self, results: SeriesResults, cover: Cover, templates: Templates, run: Runner
    ) -> None:
        self._units, self._cover, self._templates, self._run = results.units, cover, templates, run
        self._page = {"series": results.name, "title": cover.title, "paper": cover.paper}
        self._foreign = foreign_characters(cover.heading)
        self._is_long = len(results.summary.fits) > _MOST_WITHOUT_CONTENTS
        self._sheets: list[tuple[str, Object]] = []  # each drawn sheet, with its anchor
        self.binder, self.used_fallback = Binder(), False

    def set_text(
        self,
        body: Sequence[Chapter],
        last: Sequence[Bookmark],
        is_flowing: bool,
        meanwhile: Callable[[], object],
    ) -> list[Bookmark]:
        """Add the cover and the chapters. Gives the contents, which end with `last`.

        With `is_flowing` the templates set the tables and the renderer breaks the pages.
        `meanwhile` is called while the renderer is at work.
        """
        layout = Layout(self._units)
        entries = [layout.entries(chapter, chapter.title != TITLE) for chapter in body]
        contents = [*layout.bookmarks, *last]
        has_contents = len(body) >= _FEWEST_FOR_CONTENTS or self._is_long
        with ONE_AT_A_TIME:
            if is_flowing:
                items, starts_page = [layout.flowing(own) for own in entries], True
            else:
                listed = contents if has_contents else ()
                plan = plan_pages(layout, entries, listed, self._cover.paper)
                items, starts_page = plan.chapters, plan.contents_starts_page
        mappings = [[item.as_mapping() for item in chapter] for chapter in items]
        html = self._templates.render(
            "report.html",
            cover=self._cover,
            findings=mappings[0],
            chapters=mappings[1:],
            contents=contents,
            has_contents=has_contents,
            contents_starts_page=starts_page,
            **self._page,
        )
        self._add_html([html], [layout], meanwhile)
        return contents

    def set_sheets(self, appendix: Appendix) -> None:
        """Add a full sheet for every specimen, through sheets.html."""
        pages, layouts = [], []
        for batch in in_batches(appendix.subjects):
            layout, items = Layout(self._units), []
            for subject in batch:
                sheet = make_sheet(subject, self._units, is_full=True).with_tables_in_words()
                with ONE_AT_A_TIME:
                    room = layout.with_figure(Item("figure"), chart_with_photos(sheet, self._units))
                items.append({"sheet": sheet, "anchor": anchor_of(subject), **room.as_mapping()})
            pages.append(self._templates.render("sheets.html", sheets=items, **self._page))
            layouts.append(layout)
        self._add_html(pages, layouts)

    def draw_sheets(self, appendix: Appendix) -> None:
        """Draw the appendix's heading and its sheets, with no HTML, for `add_drawn_sheets`."""
        batches = [
            Batch(batch, self._units, is_full)
            for is_full, subjects in ((True, appendix.full), (False, appendix.compact))
            for batch in in_batches(subjects)
        ]
        drawn = self._run(draw_sheets, batches, "Drawing sheets", 0.15)
        words = paragraph(appendix.introduction, WIDTH, 9.5)
        [opening] = self._forms([stacked([heading_picture(TITLE, style.CHAPTER.size), words], 6)])
        forms = [form for pdf, _ in drawn for form in self.binder.forms(pdf)]
        sheets = zip(map(anchor_of, appendix.subjects), forms, strict=True)
        self._sheets = [(APPENDIX.anchor, opening), *sheets]
        self._foreign += "".join(foreign for _, foreign in drawn)

    def add_drawn_sheets(self) -> None:
        """Add them after the text."""
        self.binder.add_sheets(self._sheets, self._letterhead())

    def _letterhead(self) -> Object | None:
        """An empty page of the lab's own design, so that its footer or stamp is on every sheet."""
        if not {"page.html", "report.css"} & self._templates.own:
            return None
        html = self._templates.render("page.html", **self._page)
        [(pdf, _)] = self._run(html_to_pdf, [html], "Setting pages", 0.1)
        return self.binder.forms(pdf)[0]

    def _add_html(
        self,
        pages: Sequence[str],
        layouts: Sequence[Layout],
        meanwhile: Callable[[], object] | None = None,
    ) -> None:
        figures: list[list[Object]] = []

        def while_rendering() -> None:
            figures.extend(self._forms(layout.figures) for layout in layouts)
            if meanwhile:
                meanwhile()

        rendered = self._run(html_to_pdf, pages, "Setting pages", 0.8, meanwhile=while_rendering)
        for html, forms, (pdf, is_fallback) in zip(pages, figures, rendered, strict=True):
            self.binder.add_pages(pdf, forms)
            self._foreign += foreign_characters(html)
            self.used_fallback |= is_fallback

    def _forms(self, figures: Sequence[Picture | SlowDrawing]) -> list[Object]:
        pictures = [figure for figure in figures if isinstance(figure, Picture)]
        with ONE_AT_A_TIME:
            painted = iter(self.binder.forms(paint_pdf(pictures)) if pictures else ())
        self._foreign += foreign_characters("".join(t for p in pictures for t in p.texts()))
        slow = [figure for figure in figures if isinstance(figure, SlowDrawing)]
        drawn = iter(self._run(draw_slowly, slow, "Drawing equations and contours", 0.1))
        return [
            next(painted) if isinstance(figure, Picture) else self.binder.forms(next(drawn))[0]
            for figure in figures
        ]

    def font_warnings(self) -> list[Problem]:
        """A warning, if any part had a character that no font has."""
        if not self._foreign:
            return []
        from pipeline.report.graphics.fallback_fonts import font_warnings

        return font_warnings("".join(sorted(set(self._foreign))))
