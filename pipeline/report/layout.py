"""Numbers the chapters and their exhibits, and turns them into the items that templates set."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from string import ascii_lowercase

from pipeline.core.document import Bullets, Chapter, Chart, Equation, Exhibit, Heading, Listing
from pipeline.core.styled import Span, Styled, spans_of
from pipeline.core.tables import Table
from pipeline.core.units import Kind, Units
from pipeline.report.cells import Grid, grid, marks_note
from pipeline.report.drawing import SlowDrawing, laid_out
from pipeline.report.graphics.charts import chart_rows, part_of
from pipeline.report.graphics.marks import Picture
from pipeline.report.graphics.tables import DrawnTable, set_table
from pipeline.report.items import Bookmark, Item
from pipeline.report.pruning import kinds_in, pruned_table

_MOST_ROWS = 3  # of panels in one figure, so that it fits on any page
_LONGEST_PREFACE = 400  # characters of a paragraph that must stay on a page with its exhibit
_AFTER_NUMBER = "\N{NO-BREAK SPACE}" * 3  # with a digit and its dot, as wide as a list's indent


@dataclass(frozen=True)
class Entry:
    """A block under the headings that stand above it.

    An exhibit has a `label`, as "Table 2". Its `preface` is the paragraph that its lead ends.
    """

    block: str | Bullets | Listing | Equation | Exhibit
    headings: Sequence[Bookmark] = ()
    label: str = ""
    preface: str = ""

    @property
    def introduction(self) -> str:
        """The paragraph that refers to an exhibit, or nothing."""
        if isinstance(self.block, Exhibit) and self.block.lead:
            return f"{self.preface} {self.label} {self.block.lead}".strip()
        return ""


@dataclass
class Layout:
    """Numbers the chapters that pass through it, and collects their figures and bookmarks."""

    units: Units
    figures: list[Picture | SlowDrawing] = field(default_factory=list)
    bookmarks: list[Bookmark] = field(default_factory=list)
    _counts: Counter[str] = field(default_factory=Counter)
    _tables: dict[int, tuple[DrawnTable, str]] = field(default_factory=dict)

    def entries(self, chapter: Chapter, is_numbered: bool = True) -> list[Entry]:
        """The chapter's blocks, with their headings and labels."""
        title = f"{self._next('chapter')} {chapter.title}" if is_numbered else chapter.title
        entries, headings = list[Entry](), [self._bookmark(title, 0)]
        for block in chapter.blocks:
            if isinstance(block, Heading):
                headings.append(self._bookmark(block.text, block.level))
                continue
            if isinstance(block, Exhibit):
                self._add_exhibit(entries, block, headings)
            else:
                entries.append(Entry(block, headings))
            headings = []
        return entries

    def _add_exhibit(
        self, entries: list[Entry], exhibit: Exhibit, headings: Sequence[Bookmark]
    ) -> None:
        word = "Table" if isinstance(exhibit.content, Table) else "Figure"
        label, preface = f"{word} {self._next(word)}", ""
        before = entries[-1].block if entries and exhibit.lead and not headings else None
        if isinstance(before, str) and before.endswith(".") and len(before) < _LONGEST_PREFACE:
            preface, headings = before, entries.pop().headings
        parts = _split_by_kind(exhibit, self.units)
        for letter, part in zip(ascii_lowercase if parts[1:] else [""], parts, strict=False):
            entries.append(Entry(part, headings, label + letter, preface))
            headings, preface = (), ""

    def _next(self, word: str) -> int:
        self._counts[word] += 1
        return self._counts[word]

    def _bookmark(self, title: str, level: int) -> Bookmark:
        if level > 1:  # the contents list only chapters and their sections
            return Bookmark("", title, level)
        self.bookmarks.append(Bookmark(f"h{len(self.bookmarks)}", title, level))
        return self.bookmarks[-1]

    def with_figure(self, item: Item, figure: Picture | SlowDrawing) -> Item:
        """The item with room for this figure, which is kept to be stamped in later."""
        self.figures.append(figure)
        return replace(item, figure=len(self.figures) - 1, height=round(figure.height / 72, 3))

    def drawn_table(self, exhibit: Exhibit) -> tuple[DrawnTable, str]:
        """An entry's table and its note. It is drawn once, however often the pages are planned."""
        assert isinstance(exhibit.content, Table)
        if id(exhibit) not in self._tables:
            cells = grid(exhibit.content, self.units)
            self._tables[id(exhibit)] = set_table(cells), table_note(exhibit, cells)
        return self._tables[id(exhibit)]

    def flowing(self, entries: Sequence[Entry]) -> list[Item]:
        """Items in their order, with tables as cells: for templates that break their own pages."""
        return [item for entry in entries for item in self._flowing(entry)]

    def _flowing(self, entry: Entry) -> list[Item]:
        exhibit = entry.block
        if not isinstance(exhibit, Exhibit):
            return [self.plain_item(entry)]
        if entry.preface:
            preface = self.plain_item(Entry(entry.preface, entry.headings))
            return [preface, *self._flowing(Entry(exhibit, label=entry.label))]
        if not exhibit.lead:  # a lab's template may print the label of a lead that is empty
            lead = f"shows {exhibit.caption[:1].lower()}{exhibit.caption[1:]}."
            return self._flowing(replace(entry, block=replace(exhibit, lead=lead)))
        if isinstance(exhibit.content, Table):
            cells = grid(exhibit.content, self.units)
            note = table_note(exhibit, cells)
            return [replace(exhibit_item(entry), kind="table", grid=cells, note=note)]
        parts = [exhibit.content]
        if isinstance(exhibit.content, Chart):
            rows = chart_rows(exhibit.content)
            starts = range(0, len(rows), _MOST_ROWS)
            parts = [part_of(exhibit.content, i, i + _MOST_ROWS) for i in starts]
        return [
            self.with_figure(exhibit_item(entry, is_continued=i > 0), laid_out(part, self.units))
            for i, part in enumerate(parts)
        ]

    def plain_item(self, entry: Entry) -> Item:
        """The item of anything but an exhibit."""
        match entry.block:
            case Bullets() as block:
                return replace(list_item(block, slice(None)), headings=entry.headings)
            case Listing(lines=lines):
                return Item("listing", entry.headings, lines=lines)
            case Equation() as equation:
                item = Item("equation", entry.headings)
                return self.with_figure(item, laid_out(equation, self.units))
            case text:
                assert isinstance(text, str)
                return Item("text", entry.headings, text=text)


def list_item(block: Bullets, part: slice) -> Item:
    """A part of a list. Numbers are in the lines, for a template that knows only of bullets."""
    outline = block.outline[part]
    lines = [
        text if number is None else Styled.of([Span(f"{number}.{_AFTER_NUMBER}"), *spans_of(text)])
        for text, number, _ in outline
    ]
    item = Item("bullets", lines=lines, small=block.small, labels=block.labels[part])
    return replace(item, numbers=[own[1] for own in outline], depths=[own[2] for own in outline])


def exhibit_item(entry: Entry, is_continued: bool = False) -> Item:
    """The words of an exhibit, or of a further part of it."""
    exhibit = entry.block
    assert isinstance(exhibit, Exhibit)
    if is_continued:
        caption = f"{exhibit.caption} (continued)"
        return Item("figure", label=entry.label, caption=caption, lead="", note=exhibit.note)
    item = Item("figure", entry.headings, label=entry.label, caption=exhibit.caption)
    return replace(item, lead=exhibit.lead, note=exhibit.note)


def table_note(exhibit: Exhibit, cells: Grid) -> str:
    """The note below a table, which also explains any marks on its values."""
    return f"{exhibit.note} {marks_note(cells.cells)}".strip()


def _split_by_kind(exhibit: Exhibit, units: Units) -> list[Exhibit]:
    """A table of forces and moments as one part for each, so that every column has one unit."""
    table = exhibit.content
    if not isinstance(table, Table) or len(kinds := kinds_in(table)) < 2:
        return [exhibit]
    parts = []
    for kind in kinds:
        own = replace(table, rows=[row for row in table.rows if Kind(str(row["kind"])) is kind])
        across, up = (name.lower() for name in kind.axes)
        parts.append(
            Exhibit(
                own,
                f"{exhibit.caption}, for {up} against {across}",
                exhibit.lead if kind is kinds[0] else "",
                exhibit.note if kind is kinds[-1] else "",
            )
        )
    return [pruned_table(part, units) for part in parts]
