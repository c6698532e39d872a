"""What a report says, without the cost of making its PDF."""

from pipeline.core.document import Bullets, Chart, Exhibit, Heading, Listing
from pipeline.core.tables import Table
from pipeline.report.cells import grid
from pipeline.report.chapters import chapters, findings_chapter
from pipeline.report.cover import Cover
from pipeline.workspace.lookup import Series


def results_of(lab, series="s"):
    return Series.open(lab.root, series).analyst.results(series)


def findings(results):
    """The first page's paragraphs by their labels."""
    paragraphs = findings_chapter(results).blocks[0]
    return dict(zip(paragraphs.labels, paragraphs.items, strict=True))


def blocks_of(results):
    whole = chapters(results, Cover("", ""))
    return [block for chapter in whole for block in (Heading(chapter.title), *chapter.blocks)]


def exhibit(results, caption):
    exhibits = (block for block in blocks_of(results) if isinstance(block, Exhibit))
    return next(own for own in exhibits if own.caption.startswith(caption))


def columns(results, caption):
    """The printed cells of a table, by their headings."""
    cells = grid(exhibit(results, caption).content, results.units)
    printed = {}
    for i, head in enumerate(cells.head):
        printed.setdefault(head.text, [row[i].text for row in cells.rows])
    return printed


def words_of(results):
    words = []
    for block in blocks_of(results):
        match block:
            case str(text) | Heading(text=text):
                words.append(text)
            case Bullets(items=lines) | Listing(lines=lines):
                words += lines
            case Exhibit(content=content):
                words += [block.lead, block.caption, block.note]
                if isinstance(content, Table):
                    cells = grid(content, results.units)
                    rows = (cells.head, *cells.rows)
                    words += [f"{cell.text} {cell.detail}" for row in rows for cell in row]
                elif isinstance(content, Chart):
                    words += [f"{p.title} {p.x.label} {p.y.label}" for p in content.panels]
    return " ".join(words)


def prose_of(results):
    """The sentences of the main volume, without its tables and listings."""
    sentences = []
    for block in blocks_of(results):
        match block:
            case str(text) | Heading(text=text):
                sentences.append(text)
            case Bullets(items=lines):
                sentences += lines
            case Exhibit():
                sentences += [block.lead, block.caption, block.note]
    return " ".join(sentences)
