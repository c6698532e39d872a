"""Plans the main volume's pages so that none is half empty, not even the last."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pipeline.core.document import Chapter
from pipeline.core.units import Units
from pipeline.report import heights, style
from pipeline.report.drawing import ONE_AT_A_TIME
from pipeline.report.items import Bookmark, Item
from pipeline.report.layout import Entry, Layout
from pipeline.report.paging import Pages

_FULL_ENOUGH = 0.7  # the share of the first page beyond which nothing else starts on it
_LARGEST_GAP = 0.45  # the share of a page that may stay empty
_FIGURE_SCALES = (1.0, 0.9, 1.1, 0.8, 1.2, 0.75, 1.35, 1.5)  # of their heights, in order of choice


@dataclass(frozen=True)
class Plan:
    """The items of each chapter. `largest_gap` is the empty share of the emptiest page."""

    chapters: list[list[Item]]
    contents_starts_page: bool
    pages: int
    largest_gap: float


def plan_pages(
    layout: Layout, chapters: Sequence[Sequence[Entry]], contents: Sequence[Bookmark], paper: str
) -> Plan:
    """The plan whose figures are nearest to their usual height and that leaves no large gap.

    Taller figures must not cost a page. Trials draw no charts, and so take little time.
    """
    trials: dict[float, Plan] = {}
    for scale in _FIGURE_SCALES:
        pages = Pages(replace(layout, figures=[]), paper, scale, is_trial=True)
        trial = _filled(pages, chapters, contents)
        if trial.pages <= trials.get(1.0, trial).pages:
            trials[scale] = trial
            if trial.largest_gap <= _LARGEST_GAP:
                break
    best = min(trials, key=lambda scale: trials[scale].largest_gap)
    return _filled(Pages(layout, paper, best), chapters, contents)


def _filled(
    pages: Pages, chapters: Sequence[Sequence[Entry]], contents: Sequence[Bookmark]
) -> Plan:
    items = [pages.chapter(chapters[0], keeps_figures=True)]
    if pages.count == 1 and pages.free_share < 1 - _FULL_ENOUGH and (contents or chapters[1:]):
        pages.new_page()
    starts_page = bool(contents) and pages.reserve(heights.contents_height(contents))
    items += [pages.chapter(own, keeps_figures=own is chapters[-1]) for own in chapters[1:]]
    return Plan(items, starts_page, pages.count, max(pages.largest_gap, pages.free_share))


def fits_one_page(chapter: Chapter, units: Units) -> bool:
    """Whether the chapter takes no more than a page of the shorter paper."""
    return _set_alone(Layout(units).entries(chapter), units)[0] == 1


def figure_heights(entries: Sequence[Entry], units: Units) -> dict[str, float]:
    """By its label, each figure's height in points, if the chapter is first and takes one page."""
    count, items = _set_alone(entries, units)
    figures = (item for item in items if item.kind == "figure" and count == 1)
    return {item.label: 72 * item.height for item in figures if item.label and item.height}


def _set_alone(entries: Sequence[Entry], units: Units) -> tuple[int, list[Item]]:
    """The number of pages and the items of a chapter, on the shorter paper."""
    pages = Pages(Layout(units), min(style.PAPERS, key=style.text_height), is_trial=True)
    with ONE_AT_A_TIME:
        items = pages.chapter(entries, keeps_figures=True)
    return pages.count, items
