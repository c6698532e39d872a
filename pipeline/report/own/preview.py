"""A chapter that is being written, as a tree from which the review page builds its elements.

A node is a text, or [tag, {attributes}, *children]. The lab's words are only ever the texts.
"""

from dataclasses import replace
from typing import Any, TypeAlias

from pipeline.core.document import Block, Bullets, Exhibit, Heading, Illustration, Listing
from pipeline.core.problems import Refusal
from pipeline.core.styled import spans_of
from pipeline.core.tables import Table
from pipeline.core.tasks import run_here
from pipeline.report.chapters import chapters
from pipeline.report.cover import Cover
from pipeline.report.own.assembly import lookups_of, may_refer
from pipeline.report.own.reader import read_chapters
from pipeline.report.templating import data_url
from pipeline.series.results import SeriesResults

Node: TypeAlias = str | list[Any]


def preview(results: SeriesResults, file: str, content: bytes) -> list[Node]:
    """The nodes of a chapter's file, as if it held `content`. Raises Refusal for a fault in it."""
    own = read_chapters(content, file, lookups_of(results, run_here))
    if may_refer(content):
        _check_references(results, file, content)
    blocks = [block for chapter in own for block in (Heading(chapter.title, 0), *chapter.blocks)]
    return [node for block in blocks for node in _nodes(block)]


def _check_references(results: SeriesResults, file: str, content: bytes) -> None:
    """Only the whole report knows its captions. A fault elsewhere in it is not this chapter's."""
    drafts = {**results.manuscript.chapters, file: content}
    with_draft = replace(results, manuscript=replace(results.manuscript, chapters=drafts))
    try:
        chapters(with_draft, Cover("", ""))
    except Refusal as refusal:
        if refusal.problem.file == file:
            raise


def _text(tag: str, text: str) -> list[Any]:
    """An element that holds a text, with its emphasis."""
    element: list[Any] = [tag, {}]
    for span in spans_of(text):
        node: Node = span.text
        for emphasis in span.emphasis:
            node = [emphasis, {}, node]
        element.append(node)
    return element


def _nodes(block: Block) -> list[Node]:
    match block:
        case Heading(text=text, level=level):
            return [_text(f"h{level + 2}", text)]
        case Bullets():
            return [_list_item(*item) for item in block.outline]
        case Listing(lines=lines):
            return [_text("pre", "\n".join(lines))]
        case Exhibit(content=Table() as table, caption=caption):
            head = [_text("th", column.label) for column in table.columns]
            body = [[_text("td", c) for c in r.values() if isinstance(c, str)] for r in table.rows]
            rows = (["tr", {}, *cells] for cells in (head, *body))
            return [["table", {}, _text("caption", caption), *rows]]
        case Exhibit(content=Illustration() as picture, caption=caption):
            source = data_url(f"picture.{picture.suffix}", picture.content)
            return [
                ["figure", {}, ["img", {"src": source, "alt": ""}], _text("figcaption", caption)]
            ]
    assert isinstance(block, str)
    return [_text("p", block)]


def _list_item(text: str, number: int | None, depth: int) -> Node:
    """Each item is a list of its own, nested to its depth, and so keeps its number or bullet."""
    item = _text("li", text)
    node: Node = ["ul", {}, item] if number is None else ["ol", {"start": number}, item]
    for _ in range(depth):
        node = ["ul", {}, node]
    return node
