"""What the report says, chapter by chapter. The PDF and the Word file are both set from these."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

from pipeline.core.document import Bullets, Chapter, Exhibit
from pipeline.report.chapters.design_values import design_values_chapter
from pipeline.report.chapters.equations import equations_chapter
from pipeline.report.chapters.findings import findings_chapter, headlines
from pipeline.report.chapters.groups import groups_chapter
from pipeline.report.chapters.measured import measured_chapter
from pipeline.report.chapters.method import method_chapter
from pipeline.report.chapters.order import chapter_order
from pipeline.report.chapters.predictions import predictions_chapter
from pipeline.report.chapters.record import corrections_chapter, left_out_chapter, sources_chapter
from pipeline.report.chapters.specimens import published_chapter
from pipeline.report.chapters.tested import tested_chapter
from pipeline.report.chapters.trends import trends_chapter
from pipeline.report.cover import Cover
from pipeline.series.results import SeriesResults

__all__ = ["BUILT_IN", "chapters", "findings_chapter"]

Writer: TypeAlias = Callable[[SeriesResults, Cover], Sequence[Chapter | None]]


def _from_results(write: Callable[[SeriesResults], Chapter | None]) -> Writer:
    return lambda results, _: [write(results)]


def _changes(results: SeriesResults, cover: Cover) -> list[Chapter]:
    title = f"What changed since revision {cover.since}"
    return [Chapter(title, [Bullets(cover.changes)])] if cover.changes else []


def _studies(results: SeriesResults, cover: Cover) -> list[Chapter]:
    moved = headlines(results) if "findings" in chapter_order(results, BUILT_IN) else {}
    return [_without(study.chapter, moved) for study in results.studies if study.chapter]


def _without(chapter: Chapter, moved: Mapping[str, Exhibit]) -> Chapter:
    """The chapter with a pointer in place of each exhibit that stands among the findings."""
    pointers = {
        own.caption: f"The {label.split()[0].lower()} among the findings {own.lead}"
        for label, own in moved.items()
    }
    blocks = [pointers.get(b.caption, b) if isinstance(b, Exhibit) else b for b in chapter.blocks]
    return replace(chapter, blocks=blocks)


# The built-in chapters by their names in the setting `chapters`, in their usual order: the answer,
# the evidence, what follows from it, and last the record. docs/writing.md lists these names.
BUILT_IN: Mapping[str, Writer] = {
    "findings": _from_results(findings_chapter),
    "changes": _changes,
    "tested": _from_results(tested_chapter),
    "curves": _from_results(groups_chapter),
    "measured": _from_results(measured_chapter),
    "design-values": _from_results(design_values_chapter),
    "equations": _from_results(equations_chapter),
    "trends": _from_results(trends_chapter),
    "predictions": _from_results(predictions_chapter),
    "published": _from_results(published_chapter),
    "studies": _studies,
    "left-out": _from_results(left_out_chapter),
    "corrections": _from_results(corrections_chapter),
    "method": _from_results(method_chapter),
    "sources": lambda results, cover: [sources_chapter(results, cover.credit)],
}


def chapters(results: SeriesResults, cover: Cover) -> list[Chapter]:
    """The chapters of the main volume, in order. One with nothing to say is left out.

    Raises Refusal for a fault in the setting `chapters`.
    """
    names = chapter_order(results, BUILT_IN)
    found = [c for name in names if name in BUILT_IN for c in BUILT_IN[name](results, cover)]
    return [chapter for chapter in found if chapter and chapter.blocks]
