"""A chapter that is being written, as HTML for the review page. All its text is escaped."""

from collections.abc import Iterator
from dataclasses import replace

from markupsafe import Markup

from pipeline.core.document import Block, Bullets, Exhibit, Heading, Illustration, Listing
from pipeline.core.problems import Refusal
from pipeline.core.tables import Table
from pipeline.core.tasks import run_here
from pipeline.report.chapters import chapters
from pipeline.report.cover import Cover
from pipeline.report.own.assembly import lookups_of, may_refer
from pipeline.report.own.reader import read_chapters
from pipeline.report.templating import data_url
from pipeline.series.results import SeriesResults


def preview(results: SeriesResults, file: str, content: bytes) -> str:
    """The HTML of a chapter's file, as if it held `content`. Raises Refusal for a fault in it."""
    own = read_chapters(content, file, lookups_of(results, run_here))
    if may_refer(content):
        _check_references(results, file, content)
    blocks = [block for chapter in own for block in (Heading(chapter.title, 0), *chapter.blocks)]
    return str(Markup("\n").join(map(_html, blocks)))


def _check_references(results: SeriesResults, file: str, content: bytes) -> None:
    """Only the whole report knows its captions. A fault elsewhere in it is not this chapter's."""
    drafts = {**results.manuscript.chapters, file: content}
    with_draft = replace(results, manuscript=replace(results.manuscript, chapters=drafts))
    try:
        chapters(with_draft, Cover("", ""))
    except Refusal as refusal:
        if refusal.problem.file == file:
            raise


def _tag(name: str, *children: str) -> Markup:
    return Markup("<{0}>{1}</{0}>").format(name, Markup().join(children))


def _html(block: Block) -> Markup:
    match block:
        case Heading(text=text, level=level):
            return _tag(f"h{level + 2}", text)
        case Bullets():
            return Markup().join(_list(block))
        case Listing(lines=lines):
            return _tag("pre", "\n".join(lines))
        case Exhibit(content=Table() as table, caption=caption):
            rows = [_tag("tr", *(_tag("th", column.label) for column in table.columns))]
            for row in table.rows:
                rows.append(
                    _tag("tr", *(_tag("td", c) for c in row.values() if isinstance(c, str)))
                )
            return _tag("table", _tag("caption", caption), *rows)
        case Exhibit(content=Illustration() as picture, caption=caption):
            source = data_url(f"picture.{picture.suffix}", picture.content)
            image = Markup('<img src="{}" alt="">').format(source)
            return _tag("figure", image, _tag("figcaption", caption))
    assert isinstance(block, str)
    return _tag("p", block)


def _list(block: Bullets) -> Iterator[Markup]:
    """Each item is a list of its own, nested to its depth, and so keeps its number or bullet."""
    for text, number, depth in block.outline:
        item = _tag("ul", _tag("li", text))
        if number is not None:
            item = Markup('<ol start="{}">{}</ol>').format(number, _tag("li", text))
        yield Markup("<ul>") * depth + item + Markup("</ul>") * depth
