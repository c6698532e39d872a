"""Where the pages break, under the built-in templates.

Neither renderer can move a figure, so both leave half a page empty before one that does not fit.
Here a chart shrinks a little or floats to the next page, and a long table or a tall chart is cut
between rows. Tables are drawn, which is also many times faster than setting them as HTML.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from pipeline.core.document import (
    Bullets,
    Chart,
    Drawing,
    Equation,
    Exhibit,
    Listing,
    Sketch,
)
from pipeline.core.tables import Table
from pipeline.report import heights, style
from pipeline.report.drawing import SlowDrawing, laid_out
from pipeline.report.graphics.charts import chart_height, chart_rows, part_of
from pipeline.report.graphics.marks import Picture
from pipeline.report.graphics.sketches import SKETCH_HEIGHT
from pipeline.report.items import Bookmark, Item
from pipeline.report.layout import Entry, Layout, exhibit_item, list_item

_SLACK = 8.0  # points left free on each page, since the renderers round differently
_LEAST_SQUEEZE = 0.75  # the share of its height that a figure may shrink to
_MOST_STRETCH = 1.5  # the multiple of its height that a figure on the first page may grow to
_LEAST_ROW = 0.8  # the share of its height that a row of a cut chart may shrink to
_BELOW_HEADING = 70.0  # points that must be free below a heading and its first sentence
_FEWEST_ROWS = 3  # of a table, on either side of a page break
_SHORT_TABLE = 0.33  # of a page. A table that takes less is never cut
_SMALL_GAP = 0.22  # the share of a page that may stay empty to keep a figure in its chapter


class Pages:
    """Fills pages of one size of paper with the items of one chapter after another.

    Figures after the first page take `scale` times their usual height, where there is room. A
    trial only finds where the pages would break, and leaves its charts blank.
    """

    def __init__(
        self, layout: Layout, paper: str, scale: float = 1.0, is_trial: bool = False
    ) -> None:
        self._scale, self._is_trial = scale, is_trial
        self._layout, self._height = layout, style.text_height(paper) - _SLACK
        self._room, self._items = self._height, list[Item]()
        self._waiting_figure: Entry | None = None
        self.count, self.largest_gap = 1, 0.0

    @property
    def _is_blank(self) -> bool:
        return self._room == self._height

    @property
    def free_share(self) -> float:
        """How much of the present page is still empty."""
        return self._room / self._height

    def chapter(self, entries: Sequence[Entry], keeps_figures: bool = False) -> list[Item]:
        """The chapter's items. Its last figure may float into the next, unless `keeps_figures`."""
        self._items = []
        for i, entry in enumerate(entries):
            match entry.block:
                case Exhibit(content=Table()):
                    self._add_table(entry)
                case Exhibit():
                    self._add_figure(entry, entries[i + 1 :])
                case Bullets() | Listing():
                    self._add_lines(entry, entry.block)
                case str(text) if room := self._room_after_paragraph(text, entries[i + 1 : i + 2]):
                    self._add_plain(entry, room)
                    continue  # a waiting figure must not come between the two
                case _:
                    self._add_plain(entry)
            self._place_waiting_figure()
        if self._waiting_figure and (keeps_figures or self.free_share <= _SMALL_GAP):
            self.new_page()
        return self._items

    def reserve(self, height: float) -> bool:
        """Take room for what a template sets by itself. Gives whether that starts a page."""
        self._make_room(height)
        starts_page = self._is_blank
        self._room -= height
        return starts_page

    def new_page(self) -> None:
        """Start a new page, with the figure that was waiting for one."""
        self.largest_gap = max(self.largest_gap, self.free_share)
        self._room, self.count = self._height, self.count + 1
        self._place_waiting_figure()

    def _place_waiting_figure(self) -> None:
        if self._waiting_figure and self._try_figure(self._waiting_figure):
            self._waiting_figure = None

    def _make_room(self, height: float, headings: Sequence[Bookmark] = ()) -> None:
        while not self._is_blank and self._headings_height(headings) + height > self._room:
            self.new_page()

    def _headings_height(self, headings: Sequence[Bookmark]) -> float:
        return heights.headings_height(headings, self._is_blank)

    def _put(self, item: Item, height: float, headings: Sequence[Bookmark] = ()) -> None:
        self._items.append(replace(item, starts_page=self._is_blank, headings=headings))
        self._room -= self._headings_height(headings) + height

    def _room_after_paragraph(self, text: str, following: Sequence[Entry]) -> float:
        """The room for the start of the list or equation that a paragraph leads to, or 0."""
        match following:
            case [Entry(block=Equation() as equation, headings=[])]:
                return laid_out(equation, self._layout.units).height + style.BODY.below
            case [Entry(block=Bullets() | Listing() as block)] if text.endswith(":"):
                return sum(heights.line_heights(block)[:2]) + style.BODY.below
        return 0.0

    def _add_plain(self, entry: Entry, followed_by: float = 0.0) -> None:
        item = self._layout.plain_item(entry)
        if isinstance(entry.block, str):
            height = heights.paragraph_height(entry.block)
        else:
            height = self._layout.figures[-1].height + style.BODY.below
        self._make_room(height + followed_by, entry.headings)
        self._put(item, height, entry.headings)

    def _add_lines(self, entry: Entry, block: Bullets | Listing) -> None:
        lines = block.items if isinstance(block, Bullets) else block.lines
        each, start, headings = heights.line_heights(block), 0, entry.headings
        fewest = len(each) if isinstance(block, Bullets) and block.is_kept_whole else 2
        while start < len(lines):
            self._make_room(sum(each[start : start + fewest]) + style.BODY.below, headings)
            room = self._room - self._headings_height(headings) - style.BODY.below
            stop = start + max(_fitting(each[start:], room), 1)
            if isinstance(block, Bullets):
                item = list_item(block, slice(start, stop))
            else:
                item = Item("listing", lines=lines[start:stop])
            self._put(item, sum(each[start:stop]) + style.BODY.below, headings)
            start, headings = stop, ()

    def _add_lead(self, entry: Entry, followed_by: float) -> Entry:
        """Set the sentence that refers to an exhibit. Gives the entry without its headings."""
        if not entry.introduction:
            self._make_room(followed_by, entry.headings)
            return entry
        self._add_plain(Entry(entry.introduction, entry.headings), followed_by)
        return replace(entry, headings=())

    def _caption_height(self, entry: Entry) -> float:
        assert isinstance(entry.block, Exhibit)
        return heights.caption_height(entry.label, entry.block.caption, entry.block.note)

    def _add_table(self, entry: Entry) -> None:
        exhibit = entry.block
        assert isinstance(exhibit, Exhibit)
        table, note = self._layout.drawn_table(exhibit)
        each = [row.height for row in table.rows]
        frame = heights.caption_height(entry.label, exhibit.caption, note) + table.head.height + 1
        if self._waiting_figure and self._tables_height([entry]) > self._room:
            self.new_page()  # or the figure would have to wait for the table's end
        is_short = len(each) < 2 * _FEWEST_ROWS or frame + sum(each) < _SHORT_TABLE * self._height
        least = frame + sum(each if is_short else each[:_FEWEST_ROWS])
        entry = self._add_lead(entry, least)
        self._make_room(least, entry.headings)
        start = 0
        while True:
            fitting = _fitting(
                each[start:], self._room - self._headings_height(entry.headings) - frame
            )
            stop = start + fitting
            if stop < len(each):
                stop = max(min(stop, len(each) - _FEWEST_ROWS), start + 1)
            item = replace(exhibit_item(entry, start > 0), kind="drawn table", lead="", note=note)
            item = self._layout.with_figure(item, table.picture(start, stop))
            self._put(item, frame + sum(each[start:stop]), entry.headings)
            if stop == len(each):
                return
            start, entry = stop, replace(entry, headings=())
            self.new_page()

    def _add_figure(self, entry: Entry, following: Sequence[Entry]) -> None:
        if self._waiting_figure:
            self.new_page()
        chart = _drawing_of(entry)
        if isinstance(chart, Chart) and self._must_be_cut(entry, chart):
            self._add_tall_chart(entry, chart)
            return
        # A heading does not stand over one sentence at the foot of a page, nor float away.
        below_lead = _BELOW_HEADING if entry.headings else 0.0
        if following and _is_figure(following[0]):  # no text could fill the gap that it would leave
            below_lead = self._least_height(entry) + self._caption_height(entry)
        entry = self._add_lead(entry, below_lead)
        if not self._try_figure(entry, self._tables_height(following)):
            self._waiting_figure = entry
            if entry.headings:
                self.new_page()

    def _least_height(self, entry: Entry) -> float:
        drawing = _drawing_of(entry)
        if best := _best_height(drawing):
            return _LEAST_SQUEEZE * best
        return laid_out(drawing, self._layout.units).height

    def _must_be_cut(self, entry: Entry, chart: Chart) -> bool:
        """A chart of two rows is cut only if keeping it whole would leave a large gap."""
        rows = len(chart_rows(chart))
        caption = heights.paragraph_height(entry.introduction) + self._caption_height(entry)
        room = self._room - self._headings_height(entry.headings) - caption
        least = _LEAST_SQUEEZE * chart_height(chart)
        return rows > 2 or (rows == 2 and _LEAST_ROW * chart_height(chart) / 2 <= room < least)

    def _tables_height(self, entries: Sequence[Entry]) -> float:
        """The room that the tables at the start of these entries take, if none is cut."""
        total = 0.0
        for entry in entries:
            exhibit = entry.block
            if not (isinstance(exhibit, Exhibit) and isinstance(exhibit.content, Table)):
                break
            table, note = self._layout.drawn_table(exhibit)
            total += self._headings_height(entry.headings) + table.picture().height + 1
            total += heights.paragraph_height(entry.introduction)
            total += heights.caption_height(entry.label, exhibit.caption, note)
        return total

    def _try_figure(self, entry: Entry, followed_by: float = 0.0) -> bool:
        """Set the figure if it fits. It shrinks if that keeps what follows on this page."""
        drawing, height = _drawing_of(entry), None
        room = self._room - self._headings_height(entry.headings) - self._caption_height(entry)
        if best := _best_height(drawing):
            least = _LEAST_SQUEEZE * best
            if self.count > 1:
                best *= self._scale
            elif 0 < followed_by < room - best:
                best *= _MOST_STRETCH
            spare = room - followed_by if room - followed_by >= least else room
            if room < least and not self._is_blank:
                return False
            height = max(min(best, spare - 0.1), least)
        figure = self._drawn(drawing, height)
        if figure.height > room and not self._is_blank:
            return False
        item = self._layout.with_figure(replace(exhibit_item(entry), lead=""), figure)
        self._put(item, figure.height + self._caption_height(entry), entry.headings)
        return True

    def _drawn(self, drawing: Drawing, height: float | None) -> Picture | SlowDrawing:
        if self._is_trial and height and isinstance(drawing, Chart):
            return Picture(style.WIDTH, height, ())
        return laid_out(drawing, self._layout.units, height)

    def _add_tall_chart(self, entry: Entry, chart: Chart) -> None:
        rows, caption = len(chart_rows(chart)), self._caption_height(entry)
        one_row = chart_height(part_of(chart, 0, 1))
        further_row = (chart_height(chart) - one_row) / (rows - 1)
        least = _LEAST_ROW * one_row
        entry, start = self._add_lead(entry, least + caption), 0
        while start < rows:
            self._make_room(least + caption, entry.headings)
            room = self._room - self._headings_height(entry.headings) - caption
            count = 1 + max(int((room - least) / (_LEAST_ROW * further_row)), 0)
            part = part_of(chart, start, start + count)
            figure = self._drawn(part, min(max(self._scale, _LEAST_ROW) * chart_height(part), room))
            item = replace(exhibit_item(entry, start > 0), lead="")
            self._put(
                self._layout.with_figure(item, figure), figure.height + caption, entry.headings
            )
            start, entry = start + count, replace(entry, headings=())


def _is_figure(entry: Entry) -> bool:
    return isinstance(entry.block, Exhibit) and not isinstance(entry.block.content, Table)


def _drawing_of(entry: Entry) -> Drawing:
    assert isinstance(entry.block, Exhibit)
    assert not isinstance(entry.block.content, Table)
    return entry.block.content


def _best_height(drawing: Drawing) -> float | None:
    """None for a drawing whose height cannot be chosen."""
    if isinstance(drawing, Chart):
        return chart_height(drawing)
    return SKETCH_HEIGHT if isinstance(drawing, Sketch) else None


def _fitting(each: Sequence[float], room: float) -> int:
    """How many of these heights, from the first, fit in the room."""
    return next((i for i, total in enumerate(accumulate(each)) if total > room), len(each))
