"""A Markdown file as chapters. Its text only ever becomes text: nothing in it is run or fetched."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from urllib.parse import unquote

from markdown_it.tree import SyntaxTreeNode as Node

from pipeline.core.document import Block, Bullets, Chapter, Exhibit, Heading, Illustration, Listing
from pipeline.core.problems import Refusal
from pipeline.core.styled import Emphasis, Span, Styled
from pipeline.core.tables import Column, Table
from pipeline.report.own.syntax import parse
from pipeline.series.manuscript import MOST_CHAPTER_BYTES, chapter_name
from pipeline.series.settings import decoded_settings

_TABLE_CAPTION = re.compile(r"(?i)table:\s+")
_DEEPEST_LIST = 2  # an item that is nested deeper is indented no further


@dataclass(frozen=True)
class Lookups:
    """What a chapter may draw on. Each function raises Refusal for a name that it does not know."""

    quote: Callable[[str], str]
    reference: Callable[[str], str]
    picture: Callable[[str], Illustration]


@dataclass(frozen=True)
class _ListItem:
    text: str
    number: int | None
    depth: int


def chapter_text(content: bytes, file: str) -> str:
    """The text of a chapter's file. Raises Refusal if it is too long, or not in UTF-8 or UTF-16."""
    if len(content) > MOST_CHAPTER_BYTES:
        cause = f"The chapter is longer than {MOST_CHAPTER_BYTES // 1000} kB."
        raise Refusal(cause, "Split it, and keep its pictures in files of their own.", file=file)
    return decoded_settings(content, file)  # a chapter is saved by the same editors


def read_chapters(content: bytes, file: str, lookups: Lookups) -> list[Chapter]:
    """A chapter for each "# Title" of the file. Raises Refusal, with the line, for a fault."""
    text = chapter_text(content, file)
    reader = _Reader(re.split(r"\r\n?|\n", text), lookups)
    name = re.sub("[-_]+", " ", chapter_name(file))
    try:
        return reader.chapters(Node(parse(text)), name[:1].upper() + name[1:])
    except Refusal as refusal:
        problem = refusal.problem
        raise Refusal(problem.cause, problem.remedy, f"line {reader.line}", file) from None


class _Reader:
    """Turns the tree of one file into blocks. `line` follows its place, for the sake of errors."""

    def __init__(self, lines: Sequence[str], lookups: Lookups) -> None:
        self._lines, self._lookups, self.line = lines, lookups, 1
        self._heading = ""  # the last one, which names a table that has no caption

    def chapters(self, root: Node, title: str) -> list[Chapter]:
        self._heading = title
        parts: list[tuple[str, list[Block]]] = [(title, [])]
        for block in self._with_lists(self._blocks(root.children, depth=-1)):
            if isinstance(block, Heading) and block.level == 0:
                parts.append((block.text, []))
            else:
                parts[-1][1].append(block)
        for _, blocks in parts:
            if blocks and isinstance(blocks[-1], Heading):
                blocks.append("")  # a heading is set with the block below it
        return [Chapter(title, blocks) for title, blocks in parts if blocks]

    @staticmethod
    def _with_lists(blocks: Iterator[Block | _ListItem]) -> Iterator[Block]:
        for _, run in groupby(blocks, lambda block: isinstance(block, _ListItem)):
            neighbours = list(run)
            yield from (block for block in neighbours if not isinstance(block, _ListItem))
            if items := [block for block in neighbours if isinstance(block, _ListItem)]:
                numbers, depths = [i.number for i in items], [i.depth for i in items]
                yield Bullets([item.text for item in items], numbers=numbers, depths=depths)

    def _blocks(self, nodes: Sequence[Node], depth: int) -> Iterator[Block | _ListItem]:
        captions = _table_captions(nodes)
        for node in nodes:
            self.line = node.map[0] + 1 if node.map else self.line
            match node.type:
                case "heading":
                    self._heading = str(self._text(node))
                    yield Heading(self._heading, min(int(node.tag[1]) - 1, 2))
                case "paragraph" if node not in captions.values():
                    yield from self._paragraph(node)
                case "bullet_list" | "ordered_list":
                    yield from self._list(node, min(depth + 1, _DEEPEST_LIST))
                case "table":
                    yield self._table(node, captions.get(node))
                case "fence" | "code_block" if node.content.strip():
                    yield Listing(node.content.rstrip("\n").expandtabs(4).split("\n"))
                case "blockquote":
                    yield from self._blocks(node.children, depth)

    def _list(self, node: Node, depth: int) -> Iterator[Block | _ListItem]:
        for number, item in enumerate(node.children, int(node.attrs.get("start", 1))):
            blocks, words = list(self._blocks(item.children, depth)), list[Span]()
            while blocks and isinstance(text := blocks[0], Styled):
                words += [Span(" " if words else ""), *text.spans]
                del blocks[0]
            yield _ListItem(Styled.of(words), number if node.tag == "ol" else None, depth)
            yield from blocks

    def _paragraph(self, node: Node) -> Iterator[Block]:
        """A picture or a forced line break ends the paragraph, and another starts after it."""
        for is_text, run in groupby(self._inline(node), lambda piece: isinstance(piece, Span)):
            pieces = list(run)
            text = Styled.of(piece for piece in pieces if isinstance(piece, Span))
            if is_text and text.strip():
                yield text
            yield from (piece for piece in pieces if isinstance(piece, Exhibit))

    def _text(self, node: Node) -> Styled:
        """All the text within a heading, a caption or a cell."""
        pieces = [Span(" ") if piece is None else piece for piece in self._inline(node)]
        if any(isinstance(piece, Exhibit) for piece in pieces):
            cause = "A picture cannot stand in a heading, a caption or a table."
            raise Refusal(cause, "Give it a line of its own.")
        return Styled.of(piece for piece in pieces if isinstance(piece, Span))

    def _inline(
        self, parent: Node, look: tuple[Emphasis, ...] = ()
    ) -> Iterator[Span | Exhibit | None]:
        """The spans and pictures within a node, with None for a forced line break."""
        for node in parent.children:
            match kind := node.type:
                case "inline":
                    self.line = node.map[0] + 1 if node.map else self.line
                    yield from self._inline(node, look)
                case "strong" | "em":
                    yield from self._inline(node, (*look, kind))
                case "code_inline":
                    yield Span(node.content, (*look, "code"))
                case "sub" | "sup":
                    yield Span(node.content, (*look, kind))
                case "softbreak" | "hardbreak":
                    self.line += 1
                    yield Span(" ", look) if kind == "softbreak" else None
                case "quote" | "reference":
                    find = self._lookups.quote if kind == "quote" else self._lookups.reference
                    yield Span(find(" ".join(node.content.split())), look, kind == "reference")
                    self.line += node.content.count("\n")
                case "unclosed":
                    cause = f'"{node.content}" has no closing brace.'
                    raise Refusal(cause, "Add }, or write \\{ for a brace that is only text.")
                case "image":
                    picture = self._lookups.picture(unquote(str(node.attrs["src"])))
                    caption = self._text(node) or str(node.attrs.get("title") or self._heading)
                    yield Exhibit(picture, caption, "")
                case "link":  # on paper, an address is only of use if it is printed
                    yield from self._inline(node, look)
                    if node.markup != "autolink":
                        yield Span(f" ({unquote(str(node.attrs['href']))})", look)
                case _:
                    yield Span(node.content, look)

    def _table(self, node: Node, caption: Node | None) -> Exhibit:
        head, *body = (self._row(row) for part in node.children for row in part.children)
        columns = [Column(str(i), label) for i, label in enumerate(head)]
        rows = [{str(i): cell for i, cell in enumerate(row)} for row in body]
        title = self._heading
        if caption:
            first, *others = self._text(caption).spans
            title = Styled.of([replace(first, text=first.text.partition(":")[2].lstrip()), *others])
        return Exhibit(Table("", "", columns, rows), title, "")

    def _row(self, row: Node) -> list[Styled]:
        """Markdown would drop the cells beyond the last heading without a word."""
        self.line = row.map[0] + 1 if row.map else self.line
        written = re.split(r"(?<!\\)\|", self._lines[self.line - 1].strip(" \t>").removeprefix("|"))
        if any(cell.strip() for cell in written[len(row.children) :]):
            cause = "This row has more cells than the table has headings."
            raise Refusal(cause, "Add a heading, or write \\| for a bar that is only text.")
        return [self._text(cell) for cell in row.children]


def _table_captions(nodes: Sequence[Node]) -> dict[Node, Node]:
    """For each table that has one, the paragraph "Table: ..." just above it, or else below it."""
    captions: dict[Node, Node] = {}
    for table in (node for node in nodes if node.type == "table"):
        for beside in (table.previous_sibling, table.next_sibling):
            is_free = beside and beside.type == "paragraph" and beside not in captions.values()
            if beside and is_free and _TABLE_CAPTION.match(beside.children[0].content):
                captions.setdefault(table, beside)
    return captions
