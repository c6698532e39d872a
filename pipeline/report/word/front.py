"""What the Word report says of itself: its title page, contents, headers and footers."""

from collections.abc import Sequence
from html import escape
from typing import Any

from pipeline.core.tasks import Runner
from pipeline.report.cover import Cover
from pipeline.report.figures import FigureFiles, files_of_pdf
from pipeline.report.graphics.fonts import shortened
from pipeline.report.items import Bookmark
from pipeline.report.renderers import html_to_pdf
from pipeline.report.word import markup
from pipeline.report.word.markup import TAB, field, paragraph, run, tab_stop
from pipeline.report.word.package import WordFile, parsed
from pipeline.report.word.styles import DRAFT, FOOT, STATUS

_LOGO_PAGE = (
    "<style>@page {{ size: 2.4in 1.1in; margin: 0 }} body {{ margin: 0 }} "
    'img {{ display: block; max-width: 2.4in; max-height: 1.09in }}</style><img src="{}">'
)
_ROOM_FOR_NUMBER = 90.0  # points beside the title in a footer


def title_page(file: WordFile, cover: Cover, series: str, runner: Runner) -> str:
    """The same facts as on the PDF's cover, and then a page break."""
    styles = file.styles
    parts = [paragraph(styles["Laboratory"], run(cover.lab))]
    if cover.logo:
        [logo] = runner(_draw_logo, [cover.logo], "Drawing the logo", 0.5)
        parts.append(paragraph(styles["Body Text"], file.picture(logo.image, logo.size, "Logo")))
    parts.append(paragraph(styles["Title"], run(cover.title)))
    parts.append(paragraph(styles["Subtitle"], run(cover.description)))
    facts = {
        "Prepared for": cover.sponsor,
        "Prepared by": cover.lab,
        "Report number": cover.report_number,
        "Series": series,
        "Date": cover.date,
        "Revision": str(cover.revision),
        "Status": "Draft, not yet issued" if cover.is_draft else cover.issued,
    }
    lines = [run(label) + TAB + run(text) for label, text in facts.items() if text]
    lines[-1] += '<w:r><w:br w:type="page"/></w:r>'
    return "".join([*parts, *(paragraph(styles["Cover Entry"], line) for line in lines)])


def _draw_logo(url: str) -> FigureFiles:
    """Through the HTML renderer, since a logo may be an SVG file, which older Words cannot show."""
    return files_of_pdf(html_to_pdf(_LOGO_PAGE.format(escape(url)))[0])


def contents(file: WordFile, headings: Sequence[Bookmark]) -> str:
    """A contents field, filled in with the headings. The word processor adds their pages.

    Within such a field, LibreOffice leaves the page numbers blank until it is told to update them.
    So only Word is shown the field, and LibreOffice works out each line's number by itself.
    """
    stop, lines = tab_stop(file.text_width, "right", "dot"), []
    for heading in headings:
        mark = f"_Toc{heading.anchor}"
        words = run(heading.title) + TAB + field(rf"PAGEREF {mark} \h")
        lines.append(f'<w:hyperlink w:anchor="{mark}">{words}</w:hyperlink>')
    lines[0] = markup.only_in_word(markup.start_of_field(r'TOC \o "1-2" \h \z')) + lines[0]
    lines[-1] += markup.only_in_word(markup.END_OF_FIELD)
    # The contents stay together: below the findings if there is room, or else on the next page.
    properties = [*[markup.KEEP_WITH_NEXT + stop] * (len(lines) - 1), stop]
    entries = [
        paragraph(file.styles[f"toc {heading.level + 1}"], line, own)
        for heading, line, own in zip(headings, lines, properties, strict=True)
    ]
    return paragraph(file.styles["TOC Heading"], run("Contents")) + "".join(entries)


def add_margins(file: WordFile, cover: Cover) -> None:
    """Put the draft mark, the revision and "Page x of y" on every page, beside the lab's own."""
    section, styles = file.section, file.styles
    margins = [(section.header, section.footer)]
    if section.different_first_page_header_footer:
        margins.append((section.first_page_header, section.first_page_footer))
    if file.document.settings.odd_and_even_pages_header_footer:
        margins.append((section.even_page_header, section.even_page_footer))
    status = paragraph(styles[STATUS], run(cover.heading or f"Revision {cover.revision}"))
    draft = paragraph(styles[DRAFT], run(cover.draft_mark)) if cover.draft_mark else ""
    title = run(shortened(cover.title, file.text_width - _ROOM_FOR_NUMBER, 8))
    number = run("Page ") + field("PAGE", run("1")) + run(" of ") + field("NUMPAGES", run("1"))
    for pair in margins:
        header, footer = (_cleared(file, margin) for margin in pair)
        is_numbered = "NUMPAGES" in header.xml + footer.xml
        foot = title if is_numbered else title + TAB + number
        header.extend(parsed(draft + status))
        footer.extend(parsed(paragraph(styles[FOOT], foot, tab_stop(file.text_width, "right"))))


def _cleared(file: WordFile, margin: Any) -> Any:
    """A header's or footer's element, less what rcfit put there when the reference was a report."""
    is_new, element = margin.is_linked_to_previous, margin.part.element
    ours = {file.styles[name] for name in (DRAFT, STATUS, FOOT)}
    for own in element.p_lst:
        if is_new or own.style in ours:
            element.remove(own)
    return element
