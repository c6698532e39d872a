"""Joins the pages, figures and sheets, which are made separately, into one PDF.

A template leaves room for what it cannot know with a link to "rcfit:<kind>/<key>". Both renderers
turn that into an annotation, whose rectangle is filled in here:

    figure/<n>    the nth figure of that part
    anchor/<id>   a place that the contents and the bookmarks lead to
    page/<id>     that place's page number
    label/<word>  the word with the number of this sheet, as in "Figure A.3"
"""

import io
import zlib
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from urllib.parse import unquote

import pikepdf
from pikepdf import Array, Dictionary, Name, Object, OutlineItem, Page, Pdf, Rectangle

from pipeline.report.cover import PagePlace
from pipeline.report.graphics.marks import Mark, Picture, Text
from pipeline.report.graphics.pdf_painter import paint_pdf
from pipeline.report.items import Bookmark
from pipeline.report.style import BOTTOM_MARGIN, NAVY, TOP_MARGIN, WIDTH

_BETWEEN_SHEETS = 8.0  # points
_LEAST_SCALE = 0.88  # the first sheet may shrink this far to stay below the appendix's heading


@dataclass
class _OpenPage:
    """A page, with what is still to be drawn on it. `slots` are a kind, a key and a rectangle."""

    page: Page
    is_bare: bool = False
    operators: list[str] = field(default_factory=list)
    slots: list[tuple[str, str, Rectangle]] = field(default_factory=list)


class Binder:
    """Takes the parts of a report in order."""

    def __init__(self) -> None:
        self._pdf = Pdf.new()
        self._sources: list[Pdf] = []  # they must stay open until the whole is saved
        self._open_pages: list[_OpenPage] = []
        self._anchors: dict[str, tuple[Page, int, float]] = {}

    def _pages(self, content: bytes) -> list[Page]:
        self._sources.append(Pdf.open(io.BytesIO(content)))
        return list(self._sources[-1].pages)

    def forms(self, content: bytes) -> list[Object]:
        """The pages of a PDF as form objects, which can be stamped on other pages."""
        forms = []
        for page in self._pages(content):
            form = page.Contents
            form.Type, form.Subtype = Name.XObject, Name.Form
            form.BBox, form.Resources = page.mediabox, page.Resources
            forms.append(self._pdf.copy_foreign(form))
        return forms

    def add_pages(self, content: bytes, figures: Sequence[Object]) -> None:
        """Add the pages that a renderer made, with the `forms` of their figures."""
        for page in self._pages(content):
            own = self._add_page(page)
            for kind, key, room in _take_slots(own.page):
                if kind == "figure":
                    _place(own, figures[int(key)], room)
                elif kind == "anchor":
                    self._anchor(key, room.ury)
                else:
                    own.slots.append((kind, key, room))

    def add_sheets(self, sheets: Sequence[tuple[str, Object]], letterhead: Object | None) -> None:
        """Add pages that hold as many as fit of these forms, each under its anchor.

        `letterhead` is a form that lies beneath them on every page.
        """
        paper = Rectangle(self._open_pages[-1].page.mediabox)
        left, top = (paper.width - WIDTH) / 2, 0.0
        for number, (anchor, form) in enumerate(sheets):
            height = float(form.BBox[3])
            if top - BOTTOM_MARGIN < height * (_LEAST_SCALE if number == 1 else 1):
                blank = Dictionary(Type=Name.Page, MediaBox=paper.as_array(), Resources={})
                own = self._add_page(Page(self._pdf.make_indirect(blank)))
                own.is_bare = letterhead is None
                if letterhead is not None:
                    _place(own, letterhead, paper)
                top = paper.height - TOP_MARGIN
            bottom = max(top - height, BOTTOM_MARGIN)
            _place(self._open_pages[-1], form, Rectangle(left, bottom, left + WIDTH, top))
            self._anchor(anchor, top)
            top = bottom - _BETWEEN_SHEETS

    def _add_page(self, page: Page) -> _OpenPage:
        self._pdf.pages.append(page)
        self._open_pages.append(_OpenPage(self._pdf.pages[-1]))
        return self._open_pages[-1]

    def _anchor(self, key: str, top: float) -> None:
        self._anchors.setdefault(key, (self._open_pages[-1].page, len(self._open_pages), top))

    def _destination(self, key: str) -> Array:
        page, _, top = self._anchors[key]
        return Array([page.obj, Name.XYZ, 0, top + 30, 0])

    def print_margins(self, marks_of: Callable[[PagePlace], Sequence[Mark]]) -> None:
        """Give every page its marks, and fill in the page numbers and labels that it left open."""
        pictures, counts = [], Counter[str]()
        for number, own in enumerate(self._open_pages, 1):
            paper = Rectangle(own.page.mediabox)
            place = PagePlace(number, len(self._open_pages), paper.width, paper.height, own.is_bare)
            marks = list(marks_of(place))
            for kind, key, room in own.slots:
                y = paper.height - room.lly
                if kind == "label":
                    counts[key] += 1
                    marks.append(Text(f"{key} A.{counts[key]}", room.llx, y - 3, 9, "bold", NAVY))
                elif kind == "page" and key in self._anchors:
                    marks.append(Text(str(self._anchors[key][1]), room.urx, y - 3.5, 10, align=1))
                    self._link(own.page, room, key)
            pictures.append(Picture(paper.width, paper.height, marks))
        for own, form in zip(self._open_pages, self.forms(paint_pdf(pictures)), strict=True):
            _place(own, form, Rectangle(own.page.mediabox))

    def _link(self, page: Page, room: Rectangle, key: str) -> None:
        row = Array([room.urx - WIDTH, room.lly, room.urx, room.ury])
        link = Dictionary(Type=Name.Annot, Subtype=Name.Link, Rect=row, Border=[0, 0, 0])
        link.Dest = self._destination(key)
        page.obj.Annots.append(self._pdf.make_indirect(link))

    def finish(
        self, title: str, bookmarks: Sequence[Bookmark], attachments: Mapping[str, bytes]
    ) -> bytes:
        """The bytes of the PDF. `attachments` are CSV files by their names."""
        pdf, target = self._pdf, io.BytesIO()
        for own in self._open_pages:
            # Between q and Q, the page's own content leaves no state behind.
            own.page.contents_add(pdf.make_stream(b"q\n"), prepend=True)
            own.page.contents_add(pdf.make_stream("\n".join(["", "Q", *own.operators]).encode()))
        with pdf.open_outline() as outline:
            for mark in (mark for mark in bookmarks if mark.anchor in self._anchors):
                is_nested = mark.level and outline.root
                siblings = outline.root[-1].children if is_nested else outline.root
                siblings.append(OutlineItem(mark.title, self._destination(mark.anchor)))
        for name, content in attachments.items():
            pdf.attachments[name] = _attachment(pdf, name, content)
        pdf.docinfo["/Title"], pdf.docinfo["/Creator"] = title, "rcfit"
        pdf.save(
            target,
            deterministic_id=True,
            compress_streams=False,
            stream_decode_level=pikepdf.StreamDecodeLevel.none,
        )
        for opened in (pdf, *self._sources):
            opened.close()
        return target.getvalue()


def _attachment(pdf: Pdf, name: str, content: bytes) -> pikepdf.AttachedFileSpec:
    """A CSV file. It is compressed here, since saving would do so ten times more slowly."""
    attached = pikepdf.AttachedFileSpec(
        pdf,
        content,
        description="",
        filename=name,
        mime_type="text/csv",
        creation_date="",
        mod_date="",
    )
    attached.get_file().obj.write(zlib.compress(content, level=2), filter=Name.FlateDecode)
    return attached


def _take_slots(page: Page) -> list[tuple[str, str, Rectangle]]:
    """Remove a page's links to rcfit:, and give the kind, key and rectangle of each."""
    slots, others = [], []
    for annotation in page.obj.get("/Annots", Array()).as_list():
        address = str(annotation.get("/A", Dictionary()).get("/URI", ""))
        if address.startswith("rcfit:"):
            kind, _, key = address.removeprefix("rcfit:").partition("/")
            left, y1, right, y2 = map(float, annotation.Rect.as_list())
            slots.append((kind, unquote(key), Rectangle(left, min(y1, y2), right, max(y1, y2))))
        else:
            others.append(annotation)
    page.obj.Annots = Array(others)
    return slots


def _place(own: _OpenPage, form: Object, room: Rectangle) -> None:
    """Draw a form at the top left of its room, scaled down if it is too large for that."""
    width, height = float(form.BBox[2]), float(form.BBox[3])
    scale = min(room.width / width, room.height / height, 1)
    # A renderer may give all its pages one table of resources, so the name is the form's own.
    name = f"/Part{form.objgen[0]}"
    resources = own.page.Resources
    if "/XObject" not in resources:
        resources.XObject = Dictionary()
    resources.XObject[name] = form
    matrix = f"{scale:.4f} 0 0 {scale:.4f} {room.llx:.2f} {room.ury - scale * height:.2f}"
    own.operators.append(f"q {matrix} cm {name} Do Q")
