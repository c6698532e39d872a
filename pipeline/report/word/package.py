"""The Word file round the report's text: its styles, lists, pictures and properties."""

import datetime
import io
import zipfile
from typing import Any

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.oxml.shape import CT_Inline
from docx.parts.numbering import NumberingPart
from docx.shared import Pt

from pipeline.core.document import Illustration
from pipeline.report import style
from pipeline.report.cover import Cover
from pipeline.report.word.markup import TWIPS, numbered, writable
from pipeline.report.word.reference import open_reference
from pipeline.report.word.styles import FONT, PARAGRAPH_STYLES, TABLE_LOOK, TABLE_STYLE

# The archive's comment, with which the file ends. Any program that saves the file drops it.
SIGNATURE = b"Written by rcfit"

_LIST_INDENT = 18 * TWIPS
_NO_DATE = datetime.datetime(2000, 1, 1)  # so that the same content gives the same bytes
_LONGEST_PROPERTY = 255  # characters
# In a file's settings, updateFields must stand before the first of these.
_AFTER_UPDATE = ("hdrShapeDefaults", "footnotePr", "endnotePr", "compat", "docVars", "rsids")
_SETTINGS = (
    '<w:compat><w:compatSetting w:name="compatibilityMode" w:val="15" '
    'w:uri="http://schemas.microsoft.com/office/word"/></w:compat>'
)


def parsed(xml: str) -> list[Any]:
    """The elements of some WordprocessingML."""
    return list(parse_xml(f"<w:body {nsdecls('w')}>{xml}</w:body>"))


class WordFile:
    """An empty document. `styles` gives the id of each style that the report uses, by its name."""

    def __init__(self, reference: bytes | None, paper: str) -> None:
        self.document = _blank(paper) if reference is None else open_reference(reference)
        self.section = self.document.sections[-1]
        self._numbering, self._pictures = _numbering_of(self.document), 0
        self.styles: dict[str, str] = {}
        for name, look in PARAGRAPH_STYLES.items():
            self.styles[name] = self._style(name, look.xml)
        self.styles[TABLE_STYLE] = self._style(TABLE_STYLE, TABLE_LOOK, "table")
        self.bullets = self._add_list("bullet", ["•", "–", "•"])
        self._number_chapters()

    @property
    def text_width(self) -> float:
        """The width between the margins, in points."""
        lengths = self.section.page_width, self.section.left_margin, self.section.right_margin
        page, left, right = (length.pt if length else 0.0 for length in lengths)
        return page - left - right if page else style.WIDTH

    def _style(self, name: str, look: str, kind: str = "paragraph") -> str:
        """The id of the style of this name. It gets `look` only if the file lacks that style."""
        styles = self.document.styles.element
        for own in styles.style_lst:
            if (own.name_val or "").casefold() == name.casefold():
                return str(own.styleId)
        key = name.title().replace(" ", "")
        while styles.get_by_id(key) is not None:
            key += "X"
        normal = styles.default_for(WD_STYLE_TYPE.PARAGRAPH)
        base = f'<w:basedOn w:val="{normal.styleId}"/>' if normal is not None else ""
        if name.startswith("heading"):  # so that Enter after a heading starts a paragraph of text
            base += f'<w:next w:val="{self.styles["Body Text"]}"/>'
        default = ' w:default="1"' * (name == "Normal")
        head = f'<w:name w:val="{name}"/>{base * (kind == "paragraph")}<w:qFormat/>'
        opening = f'<w:style w:type="{kind}"{default} w:styleId="{key}">'
        styles.extend(parsed(f"{opening}{head}{look}</w:style>"))
        return key

    def _number_chapters(self) -> None:
        """Word numbers the chapters itself, so that one can be added by hand."""
        key = self.styles["heading 1"]
        properties = self.document.styles.element.get_by_id(key).get_or_add_pPr()
        if properties.numPr is None:
            [own] = parsed(numbered(self._add_list("decimal", ["%1"], linked_style=key)))
            properties.get_or_add_numPr().extend(list(own))

    def numbered_list(self, start: int) -> int:
        """The id of a new list that counts from `start`."""
        return self._add_list("decimal", ["%1.", "%2.", "%3."], start)

    def _add_list(self, form: str, marks: list[str], start: int = 1, linked_style: str = "") -> int:
        link = f'<w:pStyle w:val="{linked_style}"/><w:suff w:val="space"/>' if linked_style else ""
        levels = []
        for depth, mark in enumerate(marks):
            indent = f'<w:ind w:left="{_LIST_INDENT * (depth + 1)}" w:hanging="{_LIST_INDENT}"/>'
            levels.append(
                f'<w:lvl w:ilvl="{depth}"><w:start w:val="{start}"/><w:numFmt w:val="{form}"/>'
                f'{link}<w:lvlText w:val="{mark}"/><w:pPr>{indent * (not link)}</w:pPr></w:lvl>'
            )
        others = self._numbering.findall(qn("w:abstractNum"))
        key = 1 + max((int(other.get(qn("w:abstractNumId"))) for other in others), default=0)
        [kind] = parsed(f'<w:abstractNum w:abstractNumId="{key}">{"".join(levels)}</w:abstractNum>')
        self._numbering.insert(self._numbering.index(others[-1]) + 1 if others else 0, kind)
        return int(self._numbering.add_num(key).numId)

    def picture(self, image: Illustration, size: tuple[float, float], description: str) -> str:
        """The run that shows an image at a size in points, or smaller if the page is narrower."""
        self._pictures += 1
        name, main = f"figure{self._pictures}.{image.suffix}", self.document.part
        kind = CONTENT_TYPE.PNG if image.suffix == "png" else CONTENT_TYPE.JPEG
        part = Part(PackURI(f"/word/media/{name}"), kind, image.content, main.package)
        width, height = (Pt(length * min(self.text_width / size[0], 1)) for length in size)
        link = main.relate_to(part, RELATIONSHIP_TYPE.IMAGE)
        # A header's pictures have ids too, which are small numbers.
        inline: Any = CT_Inline.new_pic_inline(1000 + self._pictures, link, name, width, height)
        inline.docPr.set("descr", writable(description))
        for side in "TBLR":  # LibreOffice would otherwise leave room round it
            inline.set(f"dist{side}", "0")
        return f"<w:r><w:drawing>{inline.xml}</w:drawing></w:r>"

    def save(self, body: str, cover: Cover) -> bytes:
        """The bytes of the file, with this body."""
        self.document.element.body[:0] = parsed(body)
        _update_fields_on_opening(self.document.settings.element)
        about = self.document.core_properties
        about.title, about.author = (
            writable(t)[:_LONGEST_PROPERTY] for t in (cover.title, cover.lab)
        )
        about.last_modified_by, about.revision = "rcfit", max(cover.revision, 1)
        about.created = about.modified = _NO_DATE
        dated, target = io.BytesIO(), io.BytesIO()
        self.document.save(dated)
        with zipfile.ZipFile(dated) as old, zipfile.ZipFile(target, "w") as new:
            new.comment = SIGNATURE
            for name in old.namelist():
                method = zipfile.ZIP_STORED if "/media/" in name else zipfile.ZIP_DEFLATED
                new.writestr(zipfile.ZipInfo(name), old.read(name), method)
        return target.getvalue()


def _blank(paper: str) -> Document:
    """python-docx's own empty file, less its styles and lists, on this paper."""
    source = io.BytesIO()
    docx.Document().save(source)
    document = open_reference(source.getvalue())
    styles, section = document.styles.element, document.sections[0]
    fonts = f'<w:rFonts w:ascii="{FONT}" w:hAnsi="{FONT}" w:cs="{FONT}"/>'
    defaults = (
        f"<w:docDefaults><w:rPrDefault><w:rPr>{fonts}</w:rPr></w:rPrDefault>"
        "<w:pPrDefault><w:pPr><w:widowControl/></w:pPr></w:pPrDefault></w:docDefaults>"
    )
    styles[:] = [*parsed(defaults), *styles.findall(qn("w:latentStyles"))]
    _numbering_of(document)[:] = []
    document.settings.element[:] = parsed(_SETTINGS)
    section.page_width, section.page_height = map(Pt, style.PAPERS[paper])
    section.left_margin = section.right_margin = Pt(style.side_margin(paper))
    section.top_margin, section.bottom_margin = Pt(style.TOP_MARGIN), Pt(style.BOTTOM_MARGIN)
    section.header_distance = section.footer_distance = Pt(24)
    return document


def _numbering_of(document: Document) -> Any:
    """The definitions of a document's lists. One that never had a list has no part for them."""
    main = document.part
    if not any(link.reltype == RELATIONSHIP_TYPE.NUMBERING for link in main.rels.values()):
        name, empty = PackURI("/word/numbering.xml"), parse_xml(f"<w:numbering {nsdecls('w')}/>")
        part = NumberingPart(name, CONTENT_TYPE.WML_NUMBERING, empty, main.package)
        main.relate_to(part, RELATIONSHIP_TYPE.NUMBERING)
    return main.numbering_part.element


def _update_fields_on_opening(settings: Any) -> None:
    """Only a word processor knows on which page a heading falls."""
    if settings.find(qn("w:updateFields")) is None:
        [update] = parsed('<w:updateFields w:val="true"/>')
        settings.insert_element_before(update, *(f"w:{name}" for name in _AFTER_UPDATE))
