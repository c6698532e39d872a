"""The named styles of the Word report, with the look of the PDF. A lab's own take their place."""

from dataclasses import dataclass

from pipeline.report import style
from pipeline.report.style import GREY, INK, NAVY, ORANGE, PALE_ORANGE, RULE, SHADE
from pipeline.report.word.markup import KEEP_WITH_NEXT, TWIPS

FONT = "Calibri"  # which every reader of a Word file has, unlike the PDF's typeface
TABLE_STYLE, TABLE_SIZE = "Report Table", 8.5
STATUS, DRAFT, FOOT = "Report Status", "Draft Mark", "Report Footer"


def _rule(side: str, colour: str, width: float, space: int = 0) -> str:
    look = f'w:sz="{round(8 * width)}" w:space="{space}" w:color="{colour[1:]}"'
    return f'<w:{side} w:val="single" {look}/>'


def _shade(colour: str) -> str:
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{colour[1:]}"/>'


@dataclass(frozen=True)
class Look:
    """A paragraph style. Lengths are in points, and what is not given is as in the style Normal.

    `first` and `last` are the properties that the schema puts before and after the spacing.
    """

    size: float = 0.0
    above: float = 0.0
    below: float = 0.0
    colour: str = ""
    is_bold: bool = False
    first: str = ""
    last: str = ""

    @property
    def xml(self) -> str:
        """Its properties, for paragraphs and for their text."""
        room = f'w:before="{round(self.above * TWIPS)}" w:after="{round(self.below * TWIPS)}"'
        text = "<w:b/>" * self.is_bold
        text += f'<w:color w:val="{self.colour[1:]}"/>' if self.colour else ""
        text += f'<w:sz w:val="{round(2 * self.size)}"/>' if self.size else ""
        return f"<w:pPr>{self.first}<w:spacing {room}/>{self.last}</w:pPr><w:rPr>{text}</w:rPr>"


def _heading(look: style.TextStyle, level: int | None, rule: str = "") -> Look:
    outline = "" if level is None else f'<w:outlineLvl w:val="{level}"/>'
    return Look(look.size, look.above, look.below, NAVY, True, KEEP_WITH_NEXT + rule, outline)


def _indent(left: float, hanging: float = 0.0) -> str:
    return f'<w:ind w:left="{round(left * TWIPS)}" w:hanging="{round(hanging * TWIPS)}"/>'


_UNDERLINED = f"<w:pBdr>{_rule('bottom', NAVY, 1, 2)}</w:pBdr>"
_BANDED = f"<w:pBdr>{_rule('top', NAVY, 10, 14)}</w:pBdr>"
_FLAGGED = f"<w:pBdr>{_rule('left', ORANGE, 3, 6)}</w:pBdr>{_shade(PALE_ORANGE)}"
_CENTRED, _RIGHT = '<w:jc w:val="center"/>', '<w:jc w:val="right"/>'
_LABEL = style.LABEL_INDENT + 8

# Those in lower case, and Title, Subtitle, Body Text and the lists, are Word's own names.
PARAGRAPH_STYLES = {
    "Normal": Look(style.BODY.size, colour=INK),
    "Body Text": Look(below=style.BODY.below),
    "Title": Look(28, 110, 16, NAVY, True),
    "Subtitle": Look(12.5, 0, 60, GREY),
    "Laboratory": Look(14, 0, 6, NAVY, True, _BANDED),
    "Cover Entry": Look(0, 0, 8, last=_indent(100, 100)),
    "heading 1": _heading(style.CHAPTER, 0, _UNDERLINED),
    "heading 2": _heading(style.SECTION, 1),
    "heading 3": _heading(style.TextStyle(11, 14, above=8, below=3), 2),
    "TOC Heading": _heading(style.CHAPTER, None, _UNDERLINED),
    "toc 1": Look(0, 3, 1, NAVY, True),
    "toc 2": Look(0, 0, 1, last=_indent(22)),
    "List Bullet": Look(below=style.BODY.below),
    "List Number": Look(below=style.BODY.below),
    "Labelled": Look(below=style.LABELLED_ITEM.below, last=_indent(_LABEL, _LABEL)),
    "Listing": Look(style.LISTING.size, below=style.BODY.below),
    "Figure": Look(above=4, below=3, last=_CENTRED),
    "caption": Look(style.CAPTION.size, 4, 8, NAVY),
    "Note": Look(style.NOTE.size, 3, 8, GREY),
    "Table Text": Look(TABLE_SIZE),
    "Table Heading": Look(TABLE_SIZE, colour=NAVY, is_bold=True),
    "Sheet Text": Look(9, 0, 2, last=_indent(_LABEL, _LABEL)),
    "Sheet Warning": Look(9, 2, 4, first=_FLAGGED),
    STATUS: Look(8, colour=GREY, last=_RIGHT),
    DRAFT: Look(13, colour=ORANGE, is_bold=True, last=_CENTRED),
    FOOT: Look(8, colour=GREY),
}

_MARGINS = "".join(
    f'<w:{side} w:w="{twips}" w:type="dxa"/>'
    for side, twips in {"top": 20, "left": 60, "bottom": 20, "right": 60}.items()
)
TABLE_LOOK = (
    f"<w:tblPr><w:tblBorders>{_rule('top', NAVY, 0.75)}{_rule('bottom', NAVY, 0.75)}"
    f"{_rule('insideH', RULE, 0.25)}</w:tblBorders>"
    f"<w:tblCellMar>{_MARGINS}</w:tblCellMar></w:tblPr>"
    f'<w:tblStylePr w:type="firstRow"><w:tcPr>{_shade(SHADE)}</w:tcPr></w:tblStylePr>'
)
