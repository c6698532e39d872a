"""A series' report, from its results to the bytes of its PDF.

The templates and an HTML renderer set the cover and the text. Figures, tables and specimen sheets
are drawn straight to PDF, which is many times faster, unless a lab's own template is to shape them.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from pipeline.core.document import Chapter, Exhibit
from pipeline.core.problems import Problem
from pipeline.core.tables import Table
from pipeline.core.tasks import Runner
from pipeline.report.appendix import (
    TITLE,
    Appendix,
    anchor_of,
    plan_appendix,
)
from pipeline.report.chapters import chapters
from pipeline.report.chapters.order import SHEETS, is_included
from pipeline.report.chapters.record import SOURCES_FILE, sources_csv
from pipeline.report.cover import Cover, margin_marks
from pipeline.report.drawing import ONE_AT_A_TIME
from pipeline.report.items import Bookmark
from pipeline.report.renderers import needs_shaping
from pipeline.report.templating import Templates
from pipeline.report.typesetting import APPENDIX, Typesetter
from pipeline.series.results import SeriesResults

_SHAPE_THE_TEXT = {"report.html", "page.html", "blocks.html", "report.css"}


@dataclass(frozen=True)
class Report:
    """A PDF, whether the fallback renderer set its text, and the warnings that it gave rise to."""

    pdf: bytes
    used_fallback: bool
    problems: Sequence[Problem]


def build_report(
    results: SeriesResults,
    cover: Cover,
    templates: Templates,
    attachments: Mapping[str, bytes],
    run: Runner,
    meanwhile: Callable[[], object] | None = None,
) -> Report:
    """The report, with these CSV files attached. Raises Refusal for a faulty template.

    `meanwhile` is the caller's own work, to be done while the renderer sets the text.
    """
    appendix = plan_appendix(results, run) if is_included(results, SHEETS) else Appendix((), ())
    typesetter = Typesetter(results, cover, templates, run)
    body = chapters(results, cover, run)
    must_shape = needs_shaping(_users_text(results, body))
    has_html_sheets = must_shape or "sheets.html" in templates.own
    if appendix.subjects and has_html_sheets:
        body.append(Chapter(TITLE, [Appendix(appendix.subjects, ()).introduction]))
    last = [APPENDIX] if appendix.subjects and not has_html_sheets else []

    def while_rendering() -> None:
        if meanwhile:
            meanwhile()
        if last:
            typesetter.draw_sheets(appendix)

    is_flowing = must_shape or bool(_SHAPE_THE_TEXT & templates.own)
    bookmarks = typesetter.set_text(body, last, is_flowing, while_rendering)
    if has_html_sheets:
        typesetter.set_sheets(appendix)
    elif appendix.subjects:
        typesetter.add_drawn_sheets()
    bookmarks += [Bookmark(anchor_of(subject), subject.name, 1) for subject in appendix.subjects]
    with ONE_AT_A_TIME:
        typesetter.binder.print_margins(partial(margin_marks, cover))
    attached = {**attachments, SOURCES_FILE: sources_csv(results)}
    pdf = typesetter.binder.finish(cover.title, bookmarks, attached)
    return Report(pdf, typesetter.used_fallback, [*appendix.problems, *typesetter.font_warnings()])


def _users_text(results: SeriesResults, body: Sequence[Chapter]) -> str:
    """The names, labels and notes that the tables and the sheets may hold."""
    shown = (b.content for chapter in body for b in chapter.blocks if isinstance(b, Exhibit))
    tables = [*results.tables, *(content for content in shown if isinstance(content, Table))]
    words = {column.label for table in tables for column in table.columns}
    for table in tables:
        words.update(cell for row in table.rows for cell in row.values() if isinstance(cell, str))
    words.update(row.by + row.reason for row in results.corrections.rows)
    return "".join(words)
