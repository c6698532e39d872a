"""Separately rendered parts to one PDF.

A template leaves room for what it cannot know with a link to "rcfit:<kind>/<key>". Both renderers
turn that into an annotation, whose rectangle is filled in here:

    figure/<n>    the nth drawing of that part
    anchor/<id>   a place that the contents and the bookmarks lead to
    page/<id>     that place's page number
    label/<word>  the word with the number of this sheet, as in "Figure A.3"

Stamping drawings on is several times faster than passing them through the HTML renderer, and lets
unchanged parts come from the cache.
"""

import io
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from urllib.parse import unquote

import pikepdf
from pikepdf import Array, Dictionary, Name, OutlineItem, Page, Pdf, Rectangle

_DIGIT = 0.556  # the width of a digit of Helvetica, in font sizes
_INK = "0.12 0.23 0.37 rg"


@dataclass(frozen=True)
class Bookmark:
    anchor: str
    title: str
    level: int


@dataclass(frozen=True)
class _Slot:
    page: int
    kind: str
    key: str
    box: Rectangle


def _take_slots(page: Page, number: int, kinds: Sequence[str]) -> list[_Slot]:
    slots, others = [], []
    for annotation in page.obj.get("/Annots", Array()).as_list():
        address = str(annotation.get("/A", Dictionary()).get("/URI", ""))
        kind, _, key = address.removeprefix("rcfit:").partition("/")
        if address.startswith("rcfit:") and kind in kinds:
            left, y1, right, y2 = map(float, annotation.Rect.as_list())
            slots.append(
                _Slot(number, kind, unquote(key), Rectangle(left, min(y1, y2), right, max(y1, y2)))
            )
        else:
            others.append(annotation)
    page.obj.Annots = Array(others)
    return slots


def _append(pdf: Pdf, page: Page, operators: str) -> None:
    """Draw over a page, clear of whatever state its own content leaves behind."""
    page.contents_add(pdf.make_stream(b"q\n"), prepend=True)
    page.contents_add(pdf.make_stream(f"\nQ\n{operators}".encode("latin-1", "replace")))


def _saved(pdf: Pdf) -> bytes:
    target = io.BytesIO()
    pdf.save(target, deterministic_id=True, stream_decode_level=pikepdf.StreamDecodeLevel.none)
    return target.getvalue()


def stamp_figures(part: bytes, drawings: Sequence[bytes]) -> bytes:
    """`drawings` are PDFs whose pages, taken in order, are the part's figures."""
    with ExitStack() as stack:
        pdf = stack.enter_context(Pdf.open(io.BytesIO(part)))
        sources = [stack.enter_context(Pdf.open(io.BytesIO(content))) for content in drawings]
        figures = [page for source in sources for page in source.pages]
        for number, page in enumerate(pdf.pages):
            operators = []
            for slot in _take_slots(page, number, ["figure"]):
                form = pdf.copy_foreign(figures[int(slot.key)].as_form_xobject())
                name = page.add_resource(form, Name.XObject, Name(f"/Figure{slot.key}"))
                operators.append(page.calc_form_xobject_placement(form, name, slot.box).decode())
            if operators:
                _append(pdf, page, "\n".join(operators))
        return _saved(pdf)


def _text(text: str, x: float, y: float, size: float, font: str = "Plain") -> str:
    glyphs = text.encode("cp1252", "replace").hex()
    return f"BT {_INK} /{font} {size} Tf {x:.2f} {y:.2f} Td <{glyphs}> Tj ET"


def bind(
    parts: Sequence[bytes],
    bookmarks: Sequence[Bookmark],
    attachments: Mapping[str, bytes],
    title: str,
) -> bytes:
    with ExitStack() as stack:
        pdf = stack.enter_context(Pdf.new())
        for part in parts:
            pdf.pages.extend(stack.enter_context(Pdf.open(io.BytesIO(part))).pages)
        pages = list(pdf.pages)
        kinds = ("anchor", "page", "label")
        slots = [slot for i, page in enumerate(pages) for slot in _take_slots(page, i, kinds)]
        anchors = {slot.key: slot for slot in reversed(slots) if slot.kind == "anchor"}
        places = {
            key: Array([pages[a.page].obj, Name.XYZ, 0, a.box.ury + 30, 0])
            for key, a in anchors.items()
        }
        _fill_in(pdf, pages, slots, anchors, places)
        with pdf.open_outline() as outline:
            for mark in (mark for mark in bookmarks if mark.anchor in places):
                siblings = (
                    outline.root[-1].children if mark.level and outline.root else outline.root
                )
                siblings.append(OutlineItem(mark.title, places[mark.anchor]))
        for name, content in attachments.items():
            pdf.attachments[name] = pikepdf.AttachedFileSpec(
                pdf, content, filename=name, mime_type="text/csv"
            )
        pdf.docinfo["/Title"], pdf.docinfo["/Creator"] = title, "rcfit"
        return _saved(pdf)


def _fill_in(
    pdf: Pdf,
    pages: Sequence[Page],
    slots: Sequence[_Slot],
    anchors: Mapping[str, _Slot],
    places: Mapping[str, Array],
) -> None:
    texts: list[list[str]] = [[] for _ in pages]
    counts: Counter[str] = Counter()
    for slot in slots:
        box = slot.box
        if slot.kind == "label":
            counts[slot.key] += 1
            texts[slot.page].append(
                _text(f"{slot.key} A.{counts[slot.key]}", box.llx, box.lly + 2.9, 8.5, "Bold")
            )
        elif slot.kind == "page" and slot.key in anchors:
            digits = str(anchors[slot.key].page + 1)
            texts[slot.page].append(
                _text(digits, box.urx - 10 * _DIGIT * len(digits), box.lly + 3.5, 10)
            )
            row = Array([60, box.lly, box.urx, box.ury])
            link = Dictionary(
                Type=Name.Annot,
                Subtype=Name.Link,
                Rect=row,
                Border=[0, 0, 0],
                Dest=places[slot.key],
            )
            pages[slot.page].obj.Annots.append(pdf.make_indirect(link))
    fonts = {
        name: pdf.make_indirect(
            Dictionary(
                Type=Name.Font,
                Subtype=Name.Type1,
                BaseFont=Name(base),
                Encoding=Name.WinAnsiEncoding,
            )
        )
        for name, base in (("/Plain", "/Helvetica"), ("/Bold", "/Helvetica-Bold"))
    }
    for number, (page, own) in enumerate(zip(pages[1:], texts[1:], strict=True), 2):
        folio = f"{number} / {len(pages)}"
        right = float(page.mediabox[2]) / 2 + 245
        own.append(_text(folio, right - 8 * _DIGIT * (len(folio) - 1.5), 30, 8))
        for name, font in fonts.items():
            page.add_resource(font, Name.Font, Name(name))
        _append(pdf, page, "\n".join(own))
