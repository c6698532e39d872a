"""A series' report as a Word file, set from the same chapters and sheets as the PDF.

python-docx keeps the package, its styles and its headers. The body is written as WordprocessingML
(ECMA-376 part 1), since python-docx has no fields, bookmarks or list numbering of its own.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from pipeline.core.tasks import Runner
from pipeline.report.appendix import plan_appendix
from pipeline.report.chapters import chapters
from pipeline.report.chapters.order import SHEETS, is_included
from pipeline.report.cover import Cover
from pipeline.report.layout import Layout
from pipeline.report.page_plan import figure_heights
from pipeline.report.word.body import Body
from pipeline.report.word.front import add_margins, contents, title_page
from pipeline.report.word.package import SIGNATURE, WordFile
from pipeline.report.word.reference import REFERENCE
from pipeline.report.word.sheets import add_appendix
from pipeline.series.results import SeriesResults

__all__ = ["REFERENCE", "SIGNATURE", "WordReport", "build_word"]


@dataclass(frozen=True)
class WordReport:
    """The Word file, and the files of its figures by their names."""

    docx: bytes
    figures: Mapping[str, bytes]


def build_word(
    results: SeriesResults, cover: Cover, reference: bytes | None, run: Runner
) -> WordReport:
    """The report in the house style of `reference`, if there is one. Raises Refusal."""
    file, layout = WordFile(reference, cover.paper), Layout(results.units)
    first, *others = (layout.entries(chapter) for chapter in chapters(results, cover, run))
    body = Body(file, results.units, figure_heights(first, results.units))
    body.add_entries(first)
    after_first = len(body.parts)
    for entries in others:
        body.add_entries(entries)
    if is_included(results, SHEETS):
        add_appendix(body, plan_appendix(results, run))
    body.parts.insert(after_first, contents(file, body.headings))
    text, figures = body.finish(run)
    add_margins(file, cover)
    return WordReport(file.save(title_page(file, cover, results.name, run) + text, cover), figures)
