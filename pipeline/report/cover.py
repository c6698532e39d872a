"""What a report says of itself: on its cover, and in the margins of every page."""

from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.report.graphics.fonts import shortened
from pipeline.report.graphics.marks import Mark, Text
from pipeline.report.style import FOOTER, GREY, ORANGE, WIDTH

_SIZE = FOOTER.size
_HEAD, _FOOT = 36.0, 30.0  # points from the paper's edge to the baselines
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


@dataclass(frozen=True)
class PagePlace:
    """A page of the whole: its `number` from 1, the `count` of pages, and its size in points.

    One that `is_bare` comes from no template.
    """

    number: int
    count: int
    width: float
    height: float
    is_bare: bool


def margin_marks(cover: Cover, page: PagePlace) -> list[Mark]:
    """The page number, and the draft mark or who issued the report. No template can omit these."""
    left, right = (page.width - WIDTH) / 2, (page.width + WIDTH) / 2
    marks: list[Mark] = []
    if cover.is_draft:
        draft = f"DRAFT: revision {cover.revision} has not been issued"
        marks.append(Text(draft, page.width / 2, _HEAD, 13, "bold", ORANGE, align=0.5))
    elif cover.issued:
        issued = shortened(f"Revision {cover.revision}. {cover.issued}", WIDTH, _SIZE)
        marks.append(Text(issued, right, _HEAD, _SIZE, colour=GREY, align=1))
    foot = page.height - _FOOT
    if page.is_bare:  # on the other pages, page.html prints the title
        title = shortened(cover.title, WIDTH - _ROOM_FOR_NUMBER, _SIZE)
        marks.append(Text(title, left, foot, _SIZE, colour=GREY))
    if page.number > 1:
        number = f"Page {page.number} of {page.count}"
        marks.append(Text(number, right, foot, _SIZE, colour=GREY, align=1))
    return marks
