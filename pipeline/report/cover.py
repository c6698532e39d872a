"""What a report says of itself: on its cover, and in the margins of every page."""

from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.report.graphics.fonts import shortened
from pipeline.report.graphics.marks import Mark, Text
from pipeline.report.style import FOOTER, GREY, ORANGE, WIDTH

_SIZE = FOOTER.size
_DRAFT, _HEAD, _FOOT = 30.0, 43.0, 30.0  # points from the paper's edge to the baselines
_ROOM_FOR_NUMBER = 70.0


@dataclass(frozen=True)
class Cover:
    """`logo` is a data: URL. `changes` says how this revision differs from revision `since`.

    `issued` says who issued the report and when. One that awaits that `is_draft`.
    """

    title: str
    date: str
    lab: str = ""
    sponsor: str = ""
    description: str = ""
    credit: str = ""
    logo: str = ""
    paper: str = "letter"
    revision: int = 1
    since: int = 0
    changes: Sequence[str] = ()
    is_draft: bool = False
    issued: str = ""
    report_number: str = ""

    @property
    def heading(self) -> str:
        """What the head of every page says: the report's number, and who issued it."""
        number = f"Report {self.report_number}, revision" if self.report_number else "Revision"
        has_either = self.report_number or self.issued
        return f"{number} {self.revision}. {self.issued}".removesuffix(". ") if has_either else ""

    @property
    def draft_mark(self) -> str:
        """The mark on every page of a draft, or nothing."""
        return f"DRAFT: revision {self.revision} has not been issued" if self.is_draft else ""


@dataclass(frozen=True)
class PagePlace:
    """A page of the whole: its `number` from 1, the `count` of pages, and its size in points.

    A page that `is_bare` was made without a template, and so has no footer yet.
    """

    number: int
    count: int
    width: float
    height: float
    is_bare: bool


def margin_marks(cover: Cover, page: PagePlace) -> list[Mark]:
    """The page's and the report's numbers, and its status. No template can omit these."""
    left, right = (page.width - WIDTH) / 2, (page.width + WIDTH) / 2
    marks: list[Mark] = []
    if cover.draft_mark:
        marks.append(Text(cover.draft_mark, page.width / 2, _DRAFT, 13, "bold", ORANGE, align=0.5))
    if cover.heading:
        heading = shortened(cover.heading, WIDTH, _SIZE)
        marks.append(Text(heading, right, _HEAD, _SIZE, colour=GREY, align=1))
    foot = page.height - _FOOT
    if page.is_bare:  # on the other pages, page.html prints the title
        title = shortened(cover.title, WIDTH - _ROOM_FOR_NUMBER, _SIZE)
        marks.append(Text(title, left, foot, _SIZE, colour=GREY))
    if page.number > 1 or cover.report_number:  # an accredited report numbers its cover too
        number = f"Page {page.number} of {page.count}"
        marks.append(Text(number, right, foot, _SIZE, colour=GREY, align=1))
    return marks
