"""The labels that tell the curves of one table, and of one file, apart."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pipeline.channels.blocks import Block
from pipeline.channels.curve import RawCurve
from pipeline.ingest.cells import as_text
from pipeline.ingest.readings.headings import specimen_in
from pipeline.ingest.readings.shapes import NumberedRows
from pipeline.ingest.vocabulary import without

_TITLE = re.compile(r"\d+|(?=.*[^\W\d])[^:=]{1,40}")  # a whole number, or a few words


def block_labels(blocks: Sequence[Block]) -> list[str]:
    """What tells the blocks apart in their headers, with numbers where nothing does."""
    if len(blocks) == 1:
        return [""]
    labels = [_block_label(block, blocks) for block in blocks]
    if _tell_apart(labels):
        return labels
    return [f"{label} {number}".strip() for number, label in enumerate(labels, 1)]


def _tell_apart(labels: Sequence[str]) -> bool:
    return all(labels) and len(set(labels)) == len(labels)


def _block_label(block: Block, blocks: Sequence[Block]) -> str:
    """What stands above the specimen's columns, or else the words that set their names apart."""
    load, loads = block.loads[0], [other.loads[0] for other in blocks]
    if len(set(loads)) == 1:
        return specimen_in(block.gauges[0])
    if len({other.label for other in loads}) > 1:
        return load.label
    names = [re.split(r"[\s_]+", other.name) for other in loads]
    own = re.split(r"[\s_]+", load.name)
    return " ".join(word for word in own if not all(word in name for name in names))


def stated_label(of_block: str, in_column: str, above: str) -> str:
    """A name above the readings is the label. One in a column follows what the heading says."""
    if not in_column:
        return above
    is_mere_number = not of_block or of_block.split()[-1].isdigit()
    return in_column if is_mere_number else f"{of_block} {in_column}"


def title_in(above: NumberedRows) -> str:
    """A curve's "Name" or "Test ID", or else the last text that stands alone over it, or ""."""
    title = ""
    for _, cells in above:
        texts = [text for cell in cells for text in re.split(r":\s*", as_text(cell)) if text]
        if len(texts) == 2 and without(texts[0], "test") in ("", "name", "id", "label", "no"):
            return texts[1]
        if len(texts) == 1 and _TITLE.fullmatch("".join(map(as_text, cells))):
            title = texts[0]
    return title


def within_table(curves: list[RawCurve], titles: Sequence[str]) -> list[RawCurve]:
    """Curves go by their stated names, else by their `titles`, else by their headers.

    A name or a title that several share stands over them all, and tells none apart.
    """
    stated = [curve.label or curve.numbered for curve in curves]
    adds_nothing = all(title in label for title, label in zip(titles, stated, strict=True))
    if not any(curve.label for curve in curves) and _tell_apart(titles) and not adds_nothing:
        stated = list(titles)
    elif not _tell_apart(stated) and len({curve.numbered for curve in curves}) == len(curves) > 1:
        stated = [curve.numbered for curve in curves]
    return [replace(curve, label=label) for curve, label in zip(curves, stated, strict=True)]


def within_file(curves: list[RawCurve]) -> Iterator[RawCurve]:
    """The curves with labels that tell them apart, and no more than that."""
    if len(curves) == 1:
        yield replace(curves[0], label="", numbered="")
        return
    in_sheet = Counter(curve.sheet for curve in curves)

    def with_sheet(curve: RawCurve, label: str) -> str:
        return f"{curve.sheet} {label}".strip() if len(in_sheet) > 1 else label

    # A curve that has a sheet to itself goes by that name, and not by one above its readings.
    labels = _distinct(
        [with_sheet(c, c.label if in_sheet[c.sheet] > 1 else c.numbered) for c in curves]
    )
    numbers = _distinct([with_sheet(curve, curve.numbered) for curve in curves])
    for curve, label, numbered in zip(curves, labels, numbers, strict=True):
        yield replace(curve, label=label, numbered=numbered)


def _distinct(labels: list[str]) -> list[str]:
    """Labels that are empty or repeated are numbered."""
    counts, seen = Counter(labels), Counter[str]()
    unique = []
    for label in labels:
        seen[label] += 1
        unique.append(label if label and counts[label] == 1 else f"{label} {seen[label]}".strip())
    return unique
