"""What the report says, chapter by chapter. The PDF and the Word file are both set from these."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

from pipeline.core.document import Block, Bullets, Chapter, Exhibit
from pipeline.core.problems import Refusal
from pipeline.core.tables import Table
from pipeline.core.tasks import Runner, run_here
from pipeline.report.chapters.comparisons import comparisons_chapter
from pipeline.report.chapters.design_values import design_values_chapter
from pipeline.report.chapters.equations import equations_chapter
from pipeline.report.chapters.findings import captions_among_findings, findings_chapter
from pipeline.report.chapters.gage import gage_chapter
from pipeline.report.chapters.groups import groups_chapter
from pipeline.report.chapters.lab_record import lab_record_chapter
from pipeline.report.chapters.measured import measured_chapter
from pipeline.report.chapters.method import method_chapter
from pipeline.report.chapters.order import chapter_order, own_files
from pipeline.report.chapters.predictions import predictions_chapter
from pipeline.report.chapters.procedure import coupons_chapter, procedure_chapter
from pipeline.report.chapters.record import corrections_chapter, left_out_chapter, sources_chapter
from pipeline.report.chapters.specimens import published_chapter
from pipeline.report.chapters.tested import tested_chapter
from pipeline.report.chapters.trends import trends_chapter
from pipeline.report.cover import Cover
from pipeline.report.pruning import pruned
from pipeline.series.inputs import SETTINGS
from pipeline.series.results import SeriesResults

__all__ = ["BUILT_IN", "chapters", "findings_chapter"]

Writer: TypeAlias = Callable[[SeriesResults, Cover], Sequence[Chapter | None]]


def _from_results(write: Callable[[SeriesResults], Chapter | None]) -> Writer:
    return lambda results, _: [write(results)]


def _changes(results: SeriesResults, cover: Cover) -> list[Chapter]:
    title = f"What changed since revision {cover.since}"
    lines = Bullets(cover.changes, small=True, is_kept_whole=True)
    return [Chapter(title, [lines])] if cover.changes else []


def _studies(results: SeriesResults, cover: Cover) -> list[Chapter]:
    written = [study.chapter for study in results.studies if study.chapter]
    moved = captions_among_findings(results) if written else set()
    return [replace(own, blocks=[_unless_moved(b, moved) for b in own.blocks]) for own in written]


def _unless_moved(block: Block, moved: Collection[str]) -> Block:
    """The block, or a sentence that points to it if it stands among the findings."""
    if isinstance(block, Exhibit) and block.caption in moved:
        word = "table" if isinstance(block.content, Table) else "figure"
        return f"The {word} among the findings {block.lead}"
    return block


# The built-in chapters by their names in the setting `chapters`, in their usual order: the answer,
# the evidence, what follows from it, and last the record. docs/writing.md lists these names.
BUILT_IN: Mapping[str, Writer] = {
    "findings": _from_results(findings_chapter),
    "changes": _changes,
    "test-record": lambda results, cover: [lab_record_chapter(results, cover)],
    "tested": _from_results(tested_chapter),
    "gage": _from_results(gage_chapter),
    "procedure": _from_results(procedure_chapter),
    "coupons": _from_results(coupons_chapter),
    "curves": _from_results(groups_chapter),
    "measured": _from_results(measured_chapter),
    "comparisons": _from_results(comparisons_chapter),
    "equations": _from_results(equations_chapter),
    "design-values": _from_results(design_values_chapter),
    "trends": _from_results(trends_chapter),
    "predictions": _from_results(predictions_chapter),
    "published": _from_results(published_chapter),
    "studies": _studies,
    "left-out": _from_results(left_out_chapter),
    "corrections": _from_results(corrections_chapter),
    "method": _from_results(method_chapter),
    "sources": lambda results, cover: [sources_chapter(results, cover.credit)],
}
_RECORDS = ("test-record", "corrections")  # in which every row must be complete by itself


def chapters(results: SeriesResults, cover: Cover, run: Runner = run_here) -> list[Chapter]:
    """The chapters of the main volume, in order. One with nothing to say is left out.

    A chapter of the lab's own that has the name of a built-in one stands just before that.
    Raises Refusal for a fault in the lab's chapters, or in the setting `chapters`.
    """
    parts: list[str | Chapter] = []  # the files of the lab's chapters, among the built-in ones
    for name in chapter_order(results, BUILT_IN):
        written = BUILT_IN[name](results, cover) if name in BUILT_IN else ()
        parts += own_files(results, name)
        for own in (own for own in written if own and own.blocks):
            parts.append(own if name in _RECORDS else pruned(own, results.units))
    if all(isinstance(part, Chapter) for part in parts):
        found = [part for part in parts if isinstance(part, Chapter)]
    else:
        from pipeline.report.own.assembly import with_own_chapters  # Markdown is slow to import

        found = with_own_chapters(parts, results, run)
    if not found:
        cause = "None of the chapters in the setting chapters has anything to say of this series."
        raise Refusal(cause, 'Add "findings" to them.', file=SETTINGS)
    return found
