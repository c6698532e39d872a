"""A specimen's sheet, drawn with no HTML: in full on a page of its own, or compact."""

from collections.abc import Sequence

from pipeline.core.units import Units
from pipeline.report.graphics.charts import chart_picture
from pipeline.report.graphics.fonts import shortened, text_width
from pipeline.report.graphics.marks import (
    Mark,
    Photo,
    Picture,
    Text,
    box,
    paragraph,
    segments,
    side_by_side,
    stacked,
)
from pipeline.report.graphics.tables import set_table
from pipeline.report.photos import aspect_ratio
from pipeline.report.sheet import Sheet
from pipeline.report.style import GREY, NAVY, ORANGE, PALE_ORANGE, PAPERS, WIDTH, text_height

# In points.
_GAP = 7.0
_LEAST_CHART, _MOST_CHART = 260.0, 380.0  # its height on a full sheet
_COMPACT_CHART = (226.0, 138.0)  # its width and height, which put four sheets on a page
_TALLEST_COMPACT_CHART, _COMPACT_SIZE = 145.0, 7.5  # and the size of the type beside it
_PHOTO_HEIGHT, _PHOTOS_IN_ROW = 140.0, 3


def heading_picture(title: str, size: float) -> Picture:
    """A title over a rule, as report.css sets a chapter's."""
    words = paragraph(title, WIDTH, size, "bold", NAVY)
    rule = Picture(WIDTH, 3, [segments([(0, 2, WIDTH, 2)], NAVY, 1.0)])
    return stacked([words, rule])


def full_sheet(sheet: Sheet, units: Units) -> Picture:
    """The whole sheet. Its chart takes the room that the rest leaves on the shorter paper."""
    above = [
        heading_picture(f"Specimen {sheet.name}", 14),
        paragraph(sheet.description, WIDTH, 9.5),
    ]
    if sheet.flags:
        above.append(_flag_box(sheet.flags))
    below = [set_table(table).picture() for table in (sheet.parameters, *sheet.tables)]
    below.append(paragraph(sheet.note, WIDTH, 8, colour=GREY))
    below.append(stacked([_labelled(*pair, WIDTH, 9.3) for pair in sheet.paragraphs], 3))
    below += _photo_rows(sheet.photos)
    room = min(map(text_height, PAPERS)) - sum(part.height + _GAP for part in (*above, *below))
    chart = chart_picture(sheet.chart, units, min(max(room - 1, _LEAST_CHART), _MOST_CHART))
    return stacked([*above, chart, *below], _GAP)


def compact_sheet(sheet: Sheet, units: Units) -> Picture:
    """A small plot beside the parameters and the same sentences, under one line of title."""
    name = shortened(f"Specimen {sheet.name}", 0.6 * WIDTH, 10, "bold")
    beside = shortened(sheet.description, WIDTH - text_width(name, 10, "bold") - 12, 8)
    head: list[Mark] = [
        Text(name, 0, 9, 10, "bold", NAVY),
        Text(beside, WIDTH, 9, 8, colour=GREY, align=1),
        segments([(0, 12.5, WIDTH, 12.5)], NAVY, 0.6),
    ]
    wide, tall = _COMPACT_CHART
    rest = WIDTH - wide - _GAP
    tables = [set_table(table, rest, _COMPACT_SIZE) for table in (sheet.parameters, *sheet.tables)]
    facts = stacked([table.picture() for table in tables], 3)
    paragraphs = [(label, text, NAVY) for label, text in sheet.paragraphs]
    if sheet.flags:
        paragraphs.insert(0, ("Warning", " ".join(sheet.flags), ORANGE))
    below: list[Picture] = []  # the paragraphs for which there is no room beside the chart
    for label, text, colour in paragraphs:
        words = _labelled(label, text, rest, _COMPACT_SIZE, colour)
        if below or facts.height + words.height > _TALLEST_COMPACT_CHART:
            below.append(_labelled(label, text, WIDTH, _COMPACT_SIZE, colour))
        else:
            facts = stacked([facts, words], 1)
    chart = chart_picture(sheet.chart, units, max(facts.height, tall), wide)
    return stacked([Picture(WIDTH, 16, head), side_by_side([chart, facts], _GAP), *below], 1)


def _labelled(label: str, text: str, width: float, size: float, colour: str = NAVY) -> Picture:
    """A paragraph beside its label."""
    indent = 6.0 * size
    words = paragraph(text, width - indent, size)
    name = paragraph(label, indent, size, "bold", colour)
    return side_by_side([name, words])


def _flag_box(flags: Sequence[str]) -> Picture:
    words = paragraph(" ".join(flags), WIDTH - 18, 9.3)
    height = words.height + 9
    behind = [box(0, 0, WIDTH, height, PALE_ORANGE), box(0, 0, 3, height, ORANGE)]
    return Picture(WIDTH, height, [*behind, words.at(10, 4)])


def _photo_rows(photos: Sequence[bytes]) -> list[Picture]:
    """Photos of one row are equally high, and as high as lets the row fit."""
    rows = []
    for start in range(0, len(photos), _PHOTOS_IN_ROW):
        own = photos[start : start + _PHOTOS_IN_ROW]
        shapes = [aspect_ratio(photo) for photo in own]
        tall = min((WIDTH - _GAP * (len(own) - 1)) / sum(shapes), _PHOTO_HEIGHT)
        pairs = zip(own, shapes, strict=True)
        each = [
            Picture(tall * shape, tall, [Photo(one, tall * shape, tall)]) for one, shape in pairs
        ]
        rows.append(side_by_side(each, _GAP))
    return rows


def chart_with_photos(sheet: Sheet, units: Units) -> Picture:
    """The one figure for which a lab's own sheets.html leaves room."""
    chart = chart_picture(sheet.chart, units, _LEAST_CHART if sheet.photos else None)
    return stacked([chart, *_photo_rows(sheet.photos)], _GAP)
