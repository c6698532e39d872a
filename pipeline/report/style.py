"""The report's margins, type sizes and colours. Lengths are in points.

This is their one source: report.css gets this module as `style`, and the pages are planned from it.
"""

from dataclasses import dataclass

PAPERS = {"letter": (612.0, 792.0), "a4": (595.28, 841.89)}  # width and height
WIDTH = 6.8 * 72  # of the text, which is centred on either paper
TOP_MARGIN, BOTTOM_MARGIN = 61.2, 57.6

INK, GREY, RULE, SHADE = "#1C232B", "#505A66", "#CFD5DC", "#E9EEF4"
NAVY, ORANGE, PALE_ORANGE, WHITE = "#1F3A5F", "#C8551B", "#FBF1EA", "#FFFFFF"


@dataclass(frozen=True)
class TextStyle:
    """A size of type, the height of its lines, and the room above and below a paragraph of it."""

    size: float
    line: float
    above: float = 0.0
    below: float = 0.0

    @property
    def css(self) -> str:
        """The declarations for its size and its lines."""
        return f"font-size: {self.size:g}pt; line-height: {self.line:g}pt"


BODY = TextStyle(10, 14, below=6)
CHAPTER = TextStyle(15, 19, above=16, below=8)
SECTION = TextStyle(11.5, 15, above=8, below=3)
SUBSECTION = TextStyle(10, 14, above=4, below=2)
LIST_ITEM = TextStyle(10, 14, below=3)
SMALL_LIST_ITEM = TextStyle(9, 12, below=3)
LABELLED_ITEM = TextStyle(10, 14, below=4)
LISTING = TextStyle(8, 11)
CAPTION = TextStyle(9, 12, above=3, below=3)
NOTE = TextStyle(8, 10.5, above=3)
CONTENTS_LINE = TextStyle(10, 14, above=2, below=1)
FOOTER = TextStyle(8, 11, above=19)
TABLE_SIZE, LONG_TABLE_SIZE = 8.8, 8.0

CHAPTER_RULE, ABOVE_CHAPTER_RULE = 1.0, 3.0  # the line under a chapter's title
LIST_INDENT, LABEL_INDENT = 14.0, 64.0
BELOW_EXHIBIT = 10.0


def side_margin(paper: str) -> float:
    """The left margin, which is also the right one."""
    return round((PAPERS[paper][0] - WIDTH) / 2, 2)


def text_height(paper: str) -> float:
    """The height between the top and bottom margins."""
    return PAPERS[paper][1] - TOP_MARGIN - BOTTOM_MARGIN
