"""A lab's reference.docx, emptied of all but its house style.

It may well be an earlier report for another sponsor, so nothing of its content may stay in it.
"""

import io
import zipfile
from typing import Any

import docx
from docx.document import Document
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml.ns import qn

from pipeline.core.problems import Refusal

REFERENCE = "reference.docx"

_MOST_UNPACKED = 200_000_000  # bytes
_STYLE_PARTS = ("styles", "numbering", "settings", "theme", "fontTable")
# Settings that refer to the parts that are dropped, or that hold content of their own.
_CONTENT_SETTINGS = ("footnotePr", "endnotePr", "docVars", "mailMerge", "attachedTemplate")
_MARGINS = "./w:headerReference | ./w:footerReference"


def open_reference(content: bytes) -> Document:
    """A document with this file's styles, page set-up, headers and footers. Raises Refusal."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED:
                raise ValueError("too large")
        document = docx.Document(io.BytesIO(content))
        _empty(document)
    except Exception:  # a user's file can be damaged in any way
        raise Refusal(
            f"This cannot be read as a Word document of under {_MOST_UNPACKED // 10**6} MB.",
            "Save it again from Word as a .docx, or delete it to get the built-in style back.",
            file=f"templates/{REFERENCE}",
        ) from None
    return document


def _empty(document: Document) -> None:
    body, main = document.element.body, document.part
    last = body.get_or_add_sectPr()
    for earlier in reversed(body.xpath("./w:p/w:pPr/w:sectPr")):
        _inherit_margins(last, earlier)
    body[:] = [last]
    in_use = set(last.xpath(".//@r:id"))  # its headers and footers, and any printer's settings
    for key, link in list(main.rels.items()):
        if key not in in_use and link.reltype.rpartition("/")[2] not in _STYLE_PARTS:
            del main.rels[key]
    for key, link in list(main.package.rels.items()):  # its properties and its thumbnail
        if link.is_external or link.target_part is not main:
            del main.package.rels[key]
    settings = document.settings
    main.part_related_by(RELATIONSHIP_TYPE.SETTINGS).rels.clear()
    for name in _CONTENT_SETTINGS:
        for setting in settings.element.findall(qn(f"w:{name}")):
            settings.element.remove(setting)
    for background in document.element.findall(qn("w:background")):
        document.element.remove(background)


def _inherit_margins(section: Any, earlier: Any) -> None:
    """A section that has no header or footer of some type shows that of the section before it."""
    own = {(margin.tag, margin.get(qn("w:type"))) for margin in section.xpath(_MARGINS)}
    for margin in earlier.xpath(_MARGINS):
        if (margin.tag, margin.get(qn("w:type"))) not in own:
            section.insert(0, margin)
