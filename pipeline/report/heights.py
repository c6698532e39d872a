"""The room in points that text takes under the built-in report.css."""

from collections.abc import Sequence

from pipeline.core.document import Bullets, Listing
from pipeline.core.styled import spans_of
from pipeline.report import style
from pipeline.report.graphics.fonts import Weight, wrapped
from pipeline.report.items import Bookmark
from pipeline.report.style import WIDTH, TextStyle

_ANCHOR = 1.0  # the height of the link that marks a heading's place
_CONTENTS_RULE, _PAGE_NUMBER_WIDTH = 0.5, 60.0


def _height(text: str, look: TextStyle, indent: float = 0.0, weight: Weight = "regular") -> float:
    """The height of a paragraph, with the room above and below it."""
    if any("strong" in span.emphasis for span in spans_of(text)):
        weight = "bold"  # which may leave a line too much, but never too little
    lines = wrapped(text, WIDTH - indent, look.size, weight)
    return look.above + look.line * len(lines) + look.below


def headings_height(headings: Sequence[Bookmark], starts_page: bool) -> float:
    """The height of headings that stand together. At the top of a page there is no room above."""
    total = 0.0
    for i, heading in enumerate(headings):
        look = (style.CHAPTER, style.SECTION, style.SUBSECTION)[heading.level]
        total += _height(heading.title, look, weight="bold") + _ANCHOR
        if look is style.CHAPTER:
            total += style.ABOVE_CHAPTER_RULE + style.CHAPTER_RULE
        if starts_page and i == 0:
            total -= look.above
    return total


def paragraph_height(text: str) -> float:
    """The height of a paragraph of the text. An empty one is not set, and takes none."""
    return _height(text, style.BODY) if text else 0.0


def line_heights(block: Bullets | Listing) -> list[float]:
    """The height of each item of a list, or of each line of a listing."""
    if isinstance(block, Listing):
        return [_height(line, style.LISTING) for line in block.lines]
    if block.labels:
        return [_height(item, style.LABELLED_ITEM, style.LABEL_INDENT) for item in block.items]
    look = style.SMALL_LIST_ITEM if block.small else style.LIST_ITEM
    return [
        _height(item, look, style.LIST_INDENT * (1 + depth)) for item, _, depth in block.outline
    ]


def caption_height(label: str, caption: str, note: str) -> float:
    """The height of an exhibit's caption and note, with the room below the exhibit."""
    below = _height(note, style.NOTE) if note else 0.0
    return _height(f"{label}    {caption}", style.CAPTION) + below + style.BELOW_EXHIBIT


def contents_height(contents: Sequence[Bookmark]) -> float:
    """The height of the table of contents, with its heading."""
    heading = headings_height([Bookmark("", "Contents", 0)], starts_page=False)
    lines = (_height(entry.title, style.CONTENTS_LINE, _PAGE_NUMBER_WIDTH) for entry in contents)
    return heading + sum(line + _CONTENTS_RULE for line in lines)
