"""The blocks of the chapters, as Word paragraphs, lists, tables and figures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from string import ascii_lowercase

from pipeline.core.document import Bullets, Chart, Drawing, Equation, Exhibit, Listing
from pipeline.core.styled import Span, Styled, spans_of
from pipeline.core.tables import Table
from pipeline.core.tasks import Runner
from pipeline.core.units import Units
from pipeline.report.cells import Grid, grid
from pipeline.report.figures import FigureTask, draw_figure
from pipeline.report.graphics.charts import chart_height, chart_rows, part_of
from pipeline.report.items import Bookmark
from pipeline.report.layout import Entry, table_note
from pipeline.report.word import markup
from pipeline.report.word.markup import KEEP_WITH_NEXT, TAB, field, mark_of, numbered, run, runs
from pipeline.report.word.package import WordFile
from pipeline.report.word.tables import table

# Word leaves a gap before a picture that does not fit, so charts are set lower, and in parts.
_CHART_SHARE, _TALLEST_PART = 0.85, 260.0  # of a chart's best height, and in points


@dataclass(frozen=True)
class _Figure:
    """A place for a figure that is yet to be drawn."""

    task: FigureTask
    description: str
    properties: str


class Body:
    """Collects the `parts` of the text in order, and the `headings` for the contents.

    `heights` gives some figures, by their labels, the height in points that fills their page.
    """

    def __init__(self, file: WordFile, units: Units, heights: Mapping[str, float]) -> None:
        self.file, self.units, self._heights = file, units, heights
        self.parts: list[str | _Figure] = []
        self.headings: list[Bookmark] = []
        self._saved: dict[str, FigureTask] = {}
        self._marks, self._labels = count(1), set[str]()

    def add(self, style: str, content: str, properties: str = "") -> None:
        """Add runs as a paragraph of the style with this name."""
        self.parts.append(markup.paragraph(self.file.styles[style], content, properties))

    def add_entries(self, entries: Sequence[Entry]) -> None:
        """Add a chapter."""
        for entry in entries:
            for heading in entry.headings:
                # A chapter's title starts with its number, which Word's heading style supplies.
                title = heading.title if heading.level else heading.title.partition(" ")[2]
                self.add_heading(heading, title)
            match entry.block:
                case Exhibit() as exhibit:
                    self._add_exhibit(entry, exhibit)
                case Bullets() as items:
                    self._add_list(items)
                case Listing(lines=lines):
                    self.add("Listing", markup.LINE_BREAK.join(map(run, lines)))
                case Equation() as equation:
                    self.add_figure(equation, f"Equation: {'; '.join(equation.lines)}")
                case str(text):
                    self.add("Body Text", runs(text), KEEP_WITH_NEXT * text.endswith(":"))

    def add_heading(self, heading: Bookmark, title: str, properties: str = "") -> None:
        """Add a heading. One that has an anchor is listed in the contents."""
        content = runs(title)
        if heading.anchor:
            content = markup.bookmark(next(self._marks), f"_Toc{heading.anchor}", content)
            self.headings.append(heading)
        self.add(f"heading {heading.level + 1}", content, properties)

    def add_labelled(self, style: str, label: str, text: str) -> None:
        """Add a paragraph with a word or two beside it."""
        self.add(style, run(label, "<w:b/>") + TAB + runs(text))

    def add_table(self, cells: Grid, note: str = "") -> None:
        """Add a table and its note. An empty note still parts it from what follows."""
        self.parts.append(table(self.file, cells, has_note=bool(note)))
        gap = '<w:spacing w:before="0" w:after="0" w:line="140" w:lineRule="exact"/>'
        self.add("Note", runs(note), "" if note else gap)

    def add_figure(
        self,
        drawing: Drawing,
        description: str,
        height: float | None = None,
        properties: str = "",
    ) -> None:
        """Add a picture. `description` is for readers who cannot see it."""
        task = FigureTask(drawing, self.units, height)
        self.parts.append(_Figure(task, description, properties))

    def save_figure(self, drawing: Drawing, stem: str, height: float | None = None) -> None:
        """Have a drawing saved whole, as files whose names begin with `stem`."""
        self._saved[stem] = FigureTask(drawing, self.units, height)

    def _add_list(self, block: Bullets) -> None:
        if block.labels:
            for label, text in zip(block.labels, block.items, strict=True):
                self.add_labelled("Labelled", label, text)
            return
        counting: dict[int, tuple[int, int]] = {}  # by depth: a list's id and its next number
        for text, number, depth in block.outline:
            counting = {level: own for level, own in counting.items() if level <= depth}
            if number is None:
                self.add("List Bullet", runs(text), numbered(self.file.bullets, depth))
                continue
            list_id, expected = counting.get(depth, (0, None))
            list_id = list_id if number == expected else self.file.numbered_list(number)
            counting[depth] = list_id, number + 1
            self.add("List Number", runs(text), numbered(list_id, depth))

    def _add_exhibit(self, entry: Entry, exhibit: Exhibit) -> None:
        if exhibit.lead:
            name = entry.label.rstrip(ascii_lowercase)
            before = (*spans_of(entry.preface), Span(" " if entry.preface else ""))
            after = Span(f"{entry.label.removeprefix(name)} {exhibit.lead}")
            lead = Styled.of([*before, Span(name, is_label=True), after])
            self.add("Body Text", runs(lead), KEEP_WITH_NEXT)
        if isinstance(exhibit.content, Table):
            cells = grid(exhibit.content, self.units)
            self._add_caption(entry.label, exhibit.caption, is_kept=True)
            self.add_table(cells, table_note(exhibit, cells))
            return
        self.save_figure(exhibit.content, f"figure-{entry.label.split()[1]:0>2}")
        parts = _parts(exhibit.content)
        for part in parts:
            height = _height(part) if isinstance(part, Chart) else None
            if part is exhibit.content:
                height = self._heights.get(entry.label, height)
            self.add_figure(part, exhibit.caption, height, KEEP_WITH_NEXT * (part is parts[-1]))
        self._add_caption(entry.label, exhibit.caption, is_kept=bool(exhibit.note))
        if exhibit.note:
            self.add("Note", runs(exhibit.note))

    def _add_caption(self, label: str, caption: str, is_kept: bool) -> None:
        """Word counts the captions itself. The parts of one table, as 2a and 2b, share a number."""
        name = label.rstrip(ascii_lowercase)
        word, number = name.split()
        is_new = name not in self._labels
        self._labels.add(name)
        counter = rf"SEQ {word} \* ARABIC" if is_new else rf"SEQ {word} \c"
        content = run(f"{word} ") + field(counter, run(number))
        if is_new:
            content = markup.bookmark(next(self._marks), mark_of(name), content)
        content += run(f"{label.removeprefix(name)}. ") + runs(caption)
        self.add("caption", content, KEEP_WITH_NEXT * is_kept)

    def finish(self, runner: Runner) -> tuple[str, dict[str, bytes]]:
        """The whole text with its figures drawn, and the files of those by their names."""
        tasks = [part.task for part in self.parts if isinstance(part, _Figure)]
        # A runner does a task that comes twice only once.
        drawn = iter(runner(draw_figure, [*self._saved.values(), *tasks], "Drawing figures", 0.15))
        text, files = [], dict[str, bytes]()
        for stem in self._saved:
            files |= next(drawn).named(stem)
        for part in self.parts:
            if isinstance(part, str):
                text.append(part)
                continue
            figure = next(drawn)
            picture = self.file.picture(figure.image, figure.size, part.description)
            text.append(markup.paragraph(self.file.styles["Figure"], picture, part.properties))
        return "".join(text), files


def _height(chart: Chart) -> float:
    """In points. Small plots have no height to spare."""
    is_small = len(chart_rows(chart)[0]) > 2
    return chart_height(chart) * (1 if is_small else _CHART_SHARE)


def _parts(drawing: Drawing) -> Sequence[Drawing]:
    """A tall chart is cut between its rows, so that it can run on over a page break."""
    if not isinstance(drawing, Chart):
        return [drawing]
    rows = len(chart_rows(drawing))
    each = max(int(rows * _TALLEST_PART / _height(drawing)), 1)
    if each >= rows:
        return [drawing]
    return [part_of(drawing, start, start + each) for start in range(0, rows, each)]
