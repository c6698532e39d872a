"""The elements of WordprocessingML that the report uses. All text passes through `run`."""

import re
from collections.abc import Iterable
from xml.sax.saxutils import escape

from pipeline.core.styled import Emphasis, spans_of

TWIPS = 20  # to the point
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")  # in any XML
# In the order that the schema asks for.
_LOOKS: dict[Emphasis, str] = {
    "code": '<w:rFonts w:ascii="Consolas" w:hAnsi="Consolas"/>',
    "strong": "<w:b/>",
    "em": "<w:i/>",
    "sub": '<w:vertAlign w:val="subscript"/>',
    "sup": '<w:vertAlign w:val="superscript"/>',
}
TAB, LINE_BREAK = "<w:r><w:tab/></w:r>", "<w:r><w:br/></w:r>"
KEEP_WITH_NEXT, NEW_PAGE = "<w:keepNext/>", "<w:pageBreakBefore/>"
END_OF_FIELD = '<w:r><w:fldChar w:fldCharType="end"/></w:r>'
_COMPATIBILITY = (
    'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" '
    'xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml"'
)


def writable(text: str) -> str:
    """The text with a space for each character that XML cannot hold."""
    return _UNWRITABLE.sub(" ", text)


def run(text: str, properties: str = "") -> str:
    """Text of one look. It is escaped, so it can never become markup or a field."""
    content = f'<w:t xml:space="preserve">{escape(writable(text))}</w:t>'
    return f"<w:r><w:rPr>{properties}</w:rPr>{content}</w:r>" if text else ""


def runs(text: str) -> str:
    """Text with its emphasis. The label of an exhibit is a reference, which follows its number."""
    parts = []
    for span in spans_of(text):
        look = "".join(xml for name, xml in _LOOKS.items() if name in span.emphasis)
        words = run(span.text, look)
        parts.append(field(rf"REF {mark_of(span.text)} \h", words) if span.is_label else words)
    return "".join(parts)


def mark_of(label: str) -> str:
    """The name of the bookmark on a caption's label."""
    return "_Ref" + "".join(label.split())


def start_of_field(instruction: str) -> str:
    """What stands before a field's present value."""
    return (
        '<w:r><w:fldChar w:fldCharType="begin"/></w:r>'
        f'<w:r><w:instrText xml:space="preserve"> {instruction} </w:instrText></w:r>'
        '<w:r><w:fldChar w:fldCharType="separate"/></w:r>'
    )


def field(instruction: str, shown: str = "") -> str:
    """A value that Word keeps up to date. It shows the runs `shown` until then."""
    return start_of_field(instruction) + shown + END_OF_FIELD


def only_in_word(content: str) -> str:
    """Runs that Word 2013 and later read, and that other programs skip (ECMA-376 part 3)."""
    choice = f'<mc:Choice Requires="w15">{content}</mc:Choice><mc:Fallback/>'
    return f"<mc:AlternateContent {_COMPATIBILITY}>{choice}</mc:AlternateContent>"


def bookmark(number: int, name: str, content: str) -> str:
    """Runs that a field can refer to. Each bookmark of a file has its own `number`."""
    start = f'<w:bookmarkStart w:id="{number}" w:name="{name}"/>'
    return f'{start}{content}<w:bookmarkEnd w:id="{number}"/>'


def paragraph(style: str, content: str, properties: str = "") -> str:
    """Runs as a paragraph of the style with this id."""
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{properties}</w:pPr>{content}</w:p>'


def numbered(list_id: int, depth: int = 0) -> str:
    """The property that makes a paragraph an item of a list. List 0 takes a style's number away."""
    return f'<w:numPr><w:ilvl w:val="{depth}"/><w:numId w:val="{list_id}"/></w:numPr>'


def tab_stop(position: float, align: str, leader: str = "none") -> str:
    """The property for one tab stop, at a position in points."""
    stop = f'<w:tab w:val="{align}" w:leader="{leader}" w:pos="{round(position * TWIPS)}"/>'
    return f"<w:tabs>{stop}</w:tabs>"


def element(name: str, children: Iterable[str]) -> str:
    """An element round these."""
    return f"<w:{name}>{''.join(children)}</w:{name}>"
