"""The first page: what was tested, what to design with, how sure that is, and what to beware of."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from statistics import median

from pipeline.aggregate.group_intervals import ENOUGH_FOR_SCATTER
from pipeline.aggregate.recommend import Group
from pipeline.core.document import Bullets, Chapter, Chart, Exhibit
from pipeline.core.notation import percent, significant, spanning
from pipeline.report.chapters.cautions import cautions
from pipeline.report.chapters.comparisons import comparisons_findings
from pipeline.report.chapters.design_values import design_values_findings
from pipeline.report.chapters.equations import equations_findings
from pipeline.report.chapters.once import once_per_series
from pipeline.report.chapters.order import is_included
from pipeline.report.chapters.overview import overview_tables
from pipeline.report.chapters.predictions import predictions_findings
from pipeline.report.chapters.procedure import procedure_findings
from pipeline.report.chapters.recommendation import recommendation_blocks
from pipeline.report.chapters.tested import what_was_tested
from pipeline.report.chapters.trends import trends_findings
from pipeline.report.graphics.charts import chart_rows
from pipeline.report.page_plan import fits_one_page
from pipeline.report.pruning import pruned
from pipeline.series.results import SeriesResults

TITLE = "Findings"

# Characters of findings that leave room for a plot and a short table, or for neither.
_ROOM_BESIDE_CURVES, _ROOM_ALONE = 1350, 2600
_MOST_ROWS = 24  # of a table of groups. A longer one cannot fit on the page
_MOST_WITHOUT_MEDIAN = 4  # groups, whose scatter is given as a range


@once_per_series
def findings_chapter(results: SeriesResults) -> Chapter:
    """A few sentences, with as many of the chief exhibits as fit with them on one page."""
    paragraphs = _paragraphs(results)
    for exhibits in _choices_of_exhibits(results):
        chapter = Chapter(TITLE, [paragraphs, *exhibits])
        if fits_one_page(pruned(chapter, results.units), results.units):
            return chapter
    return Chapter(TITLE, [paragraphs])


def captions_among_findings(results: SeriesResults) -> set[str]:
    """The captions of the exhibits on the first page, which no later chapter needs to repeat."""
    blocks = findings_chapter(results).blocks if is_included(results, "findings") else ()
    return {block.caption for block in blocks if isinstance(block, Exhibit)}


def _choices_of_exhibits(results: SeriesResults) -> Iterator[list[Exhibit]]:
    """What might stand below the sentences, from the most wanted to the least.

    A series with no curves shows its first study's chief exhibit, and its first chart of one row.
    """
    if groups := results.summary.groups:
        figure, *tables = (replace(own, lead="") for own in recommendation_blocks(results))
        if len(groups) <= _MOST_ROWS:
            yield [figure, *tables]
        yield [figure, *overview_tables(results)]
        yield [figure]
    elif study := next((study for study in results.studies if study.headline), None):
        assert study.headline
        charts = [
            block
            for block in (study.chapter.blocks if study.chapter else ())
            if isinstance(block, Exhibit) and isinstance(block.content, Chart)
            if len(chart_rows(block.content)) == 1 and block.caption != study.headline.caption
        ]
        yield [*charts[:1], study.headline]
        yield [study.headline]
        yield charts[:1]


def _paragraphs(results: SeriesResults) -> Bullets:
    groups = results.summary.groups
    opening = {
        "Tested": what_was_tested(results),
        "Standard": procedure_findings(results),
        "Design with": _design_with(results),
        "How sure": _how_sure(groups),
    }
    beware = " ".join(cautions(results))
    others = [equations_findings(results), trends_findings(results)]
    others.append(comparisons_findings(results) if is_included(results, "comparisons") else [])
    others.append(predictions_findings(results))
    others += [list(outcome.findings) for outcome in results.studies]
    room = _ROOM_BESIDE_CURVES if groups else _ROOM_ALONE
    further = _most_important(others, room - sum(map(len, [*opening.values(), beware])))
    paragraphs = [*opening.items()]
    # Beside curves, each chapter has one paragraph. Alone, each finding has room for its own.
    found = [" ".join(own) for own in further] if groups else [*chain.from_iterable(further)]
    for i, text in enumerate(found):
        paragraphs.append(("" if i else "Also found" if groups else "Results", text))
    paragraphs = [(label, text) for label, text in (*paragraphs, ("Beware", beware)) if text]
    labels, texts = zip(*paragraphs or [("Results", "This series has none yet.")], strict=True)
    return Bullets(texts, labels=labels)


def _most_important(chapters: Sequence[Sequence[str]], room: int) -> list[list[str]]:
    """Each chapter's first finding, and further ones for as long as there is room."""
    kept: list[list[str]] = [[] for _ in chapters]
    for rank in range(max(map(len, chapters))):
        for own, findings in zip(kept, chapters, strict=True):
            if len(own) == rank < len(findings) and (rank == 0 or len(findings[rank]) <= room):
                own.append(findings[rank])
                room -= len(findings[rank])
    return [own for own in kept if own]


def _design_with(results: SeriesResults) -> str:
    groups, units = results.summary.groups, results.units
    if not groups:
        has_curves = bool(results.summary.fits)
        return "No curve can be recommended, since every specimen was left out." * has_curves
    curves = "curve below. It has" if len(groups) == 1 else "curves below. They have"
    text = f"For analysis, use the {curves} no safety factor."
    kind = groups[0].kind
    peaks = [
        group.statistics["peak_load"].mean
        for group in groups
        if group.kind is kind and "peak_load" in group.statistics
    ]
    if peaks:
        values = spanning(peaks, lambda peak: significant(units.out(peak, kind.load)))
        mean = "mean " * any(len(group.members) > 1 for group in groups)
        verb = "runs from" if " to " in values else "is"
        text += f" The {mean}peak {kind.axes[1].lower()} {verb} {values} {units.label(kind.load)}."
    return " ".join([text, *design_values_findings(results)])


def _how_sure(groups: Sequence[Group]) -> str:
    return " ".join(filter(None, [_scatter(groups), _too_few(groups)]))


def _scatter(groups: Sequence[Group]) -> str:
    peaks = [
        peak
        for group in groups
        if (peak := group.statistics.get("peak_load")) and peak.specimens >= ENOUGH_FOR_SCATTER
    ]
    if not peaks:
        return ""
    scatters = [peak.cov or 0 for peak in peaks]
    if len(peaks) > _MOST_WITHOUT_MEDIAN:
        usual, worst = percent(median(scatters)), percent(max(scatters))
        scatter = f"{usual} in a typical group, and by {worst} in the worst"
    else:
        scatter = spanning(scatters, percent)
    margin = percent(median((peak.high or 0) / peak.mean - 1 for peak in peaks))
    whose = "the true mean strength" if len(peaks) == 1 else "a typical group's true mean strength"
    return (
        f"When a test is repeated, its strength varies by about {scatter}. With 95% confidence, "
        f"{whose} is within {margin} of the mean of its tests."
    )


def _too_few(groups: Sequence[Group]) -> str:
    few = [group for group in groups if group.tests < ENOUGH_FOR_SCATTER]
    if not few:
        return ""
    count = "a single test" if all(group.tests == 1 for group in few) else "only one or two tests"
    which = f"Of the {len(groups):,} curves, {len(few):,} {'rest' if few[1:] else 'rests'}"
    if len(few) == len(groups):
        which = "Each curve rests" if groups[1:] else "The curve rests"
    return f"{which} on {count}, so it is not known how much a further test would differ."
