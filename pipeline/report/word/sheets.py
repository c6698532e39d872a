"""The appendix of specimen sheets, in Word."""

import re

from pipeline.report.appendix import TITLE, Appendix
from pipeline.report.items import Bookmark
from pipeline.report.photos import illustration
from pipeline.report.sheet import Sheet, make_sheet
from pipeline.report.word.body import Body
from pipeline.report.word.markup import KEEP_WITH_NEXT, NEW_PAGE, numbered, run, runs

_FULL_CHART, _COMPACT_CHART, _PHOTO = 290.0, 150.0, 140.0  # their heights in points
_LONGEST_STEM = 60  # characters of a specimen's name, in that of its figure's file


def add_appendix(body: Body, appendix: Appendix) -> None:
    """Add the sheets, if there are any. Each full one after the first starts a page."""
    if not appendix.subjects:
        return
    body.add_heading(Bookmark("appendix", TITLE, 0), TITLE, NEW_PAGE + numbered(0))
    body.add("Body Text", runs(appendix.introduction))
    stems: set[str] = set()
    for i, subject in enumerate(appendix.subjects):
        is_full = i < len(appendix.full)
        sheet = make_sheet(subject, body.units, is_full)
        title = f"Specimen {sheet.name}"
        body.add_heading(Bookmark("", title, 2), title, NEW_PAGE * (is_full and i > 0))
        _add_sheet(body, sheet, _free_stem(sheet.name, stems), is_full)


def _free_stem(name: str, taken: set[str]) -> str:
    """A file name that any system allows, and that no other sheet has in any letter case."""
    stem = "specimen-" + re.sub(r"[^\w.-]+", "-", name)[:_LONGEST_STEM].strip("-.")
    while stem.casefold() in taken:
        stem += "_"
    taken.add(stem.casefold())
    return stem


def _add_sheet(body: Body, sheet: Sheet, stem: str, is_full: bool) -> None:
    body.add("Body Text", run(sheet.description), KEEP_WITH_NEXT)
    if sheet.flags:
        body.add("Sheet Warning", run(" ".join(sheet.flags)), KEEP_WITH_NEXT)
    height = _FULL_CHART - _PHOTO / 2 * bool(sheet.photos) if is_full else _COMPACT_CHART
    body.add_figure(sheet.chart, f"The readings and the curve of {sheet.name}", height)
    body.save_figure(sheet.chart, stem, height)
    *tables, last = sheet.parameters, *sheet.tables
    for table in tables:
        body.add_table(table)
    body.add_table(last, sheet.note if is_full else "")
    for label, text in sheet.paragraphs:
        body.add_labelled("Sheet Text", label, text)
    photos = [
        body.file.picture(own, (_PHOTO * own.width / own.height, _PHOTO), f"Photo of {sheet.name}")
        for own in map(illustration, sheet.photos)
    ]
    if photos:
        body.add("Figure", run(" ").join(photos))
