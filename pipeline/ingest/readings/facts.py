"""The facts in a file's header: date, operator, machine, rate and dimensions."""

import re
from collections.abc import Iterator
from contextlib import suppress

from pipeline.core.recording import Fact
from pipeline.core.units import Dimension, parse_unit
from pipeline.ingest.cells import as_text
from pipeline.ingest.dimensions import split_quantity
from pipeline.ingest.labels import BRACKETED, is_unit, split_unit
from pipeline.ingest.numbers import is_missing
from pipeline.ingest.readings.shapes import NumberedRows
from pipeline.ingest.readings.unit_lines import unit_of_sizes
from pipeline.ingest.vocabulary import fold, mentions, without

_TOPICS = ("date", "operator", "rate", "machine")
_SIZES = ("width", "thickness", "diameter", "area")
_GAUGE_LENGTH = re.compile(r"(extensometer )?(gau?ge ?length|messlange)|l ?[0o]( .*)?")
_SPEED = re.compile(r"\w+/(min|s|sec)")
_LONGEST_LABEL, _LONGEST_TEXT, _MOST_CELLS = 60, 80, 100  # anything longer is prose


def read_facts(rows: NumberedRows) -> tuple[Fact, ...]:
    """The facts in the rows above a test's readings. Of two with one label, the first is kept."""
    texts = [[as_text(cell)[:500] for cell in cells[:_MOST_CELLS]] for _, cells in rows]
    facts: dict[str, Fact] = {}
    for i, cells in enumerate(texts):
        for label, text in list(_beneath(cells, texts[i + 1 : i + 4])) or _beside(cells):
            if len(label) <= _LONGEST_LABEL and (fact := _fact(label, text, rows)):
                facts.setdefault(fact.label, fact)
    return tuple(facts.values())


def _is_label(text: str) -> bool:
    return any(mentions(text, topic) for topic in (*_TOPICS, *_SIZES, "length"))


def _has_no_values(cells: list[str]) -> bool:
    return not any(":" in text or text[:1].isdigit() for text in cells)


def _beneath(labels: list[str], below: list[list[str]]) -> Iterator[tuple[str, str]]:
    """A row of labels has one row of values under it, perhaps after a row of units."""
    if sum(map(_is_label, labels)) < 2 or not _has_no_values(labels):
        return
    units = [""] * len(labels)
    if below and any(map(_is_unit_cell, below[0])) and _has_no_values(below[0]):
        units, below = [text.strip("()[]") for text in below[0]] + units, below[1:]
    is_of_several = below[1:] and sum(text[:1].isdigit() for text in below[1]) > 1
    is_values = below and not _has_no_values(below[0]) and not any(map(_is_label, below[0][:1]))
    if is_values and not is_of_several:
        for label, value, unit in zip(labels, below[0], units, strict=False):
            yield label, f"{value} {unit if is_unit(unit) else ''}"


def _is_unit_cell(text: str) -> bool:
    return is_unit(text.strip("()[]"))


def _beside(cells: list[str]) -> Iterator[tuple[str, str]]:
    """Labels with their values: in the same cell, or in the next, with a unit before or after."""
    taken = None  # the column of the last value
    for column, text in enumerate(cells):
        if not text or text[0].isdigit() or column == taken:
            continue
        value, unit = [*cells[column + 1 : column + 3], "", ""][:2]
        if _is_unit_cell(value) and unit[:1].isdigit():
            value, unit = unit, value
        label = text.rpartition(" : ")[2].strip("#:= ")  # as in "Dimension : Width"
        if value and not re.search("[:=]|^\\d", label):
            taken = column + 1 if _is_label(label) else None
            yield label, f"{value} {unit.strip('()[]') if _is_unit_cell(unit) else ''}"
            continue
        for clause in re.split(r"[;,]\s+(?=[^\W\d][^:=;,]*[:=])", text.lstrip("# ")):
            if pair := re.fullmatch(r"([^:=]+?)\s*[:=]\s*(.+)", clause):
                yield pair[1], pair[2]


def _fact(written: str, text: str, rows: NumberedRows) -> Fact | None:
    label, unit_text = split_unit(written)
    text = text.strip().removesuffix(" 00:00:00")
    if not label or is_missing(text) or len(text) > _LONGEST_TEXT or mentions(label, "summary"):
        return None
    value, own_unit = None, ""
    with suppress(ValueError):
        value, own_unit = split_quantity(text)
    size = _size_named(label)
    is_size = size != "size" or mentions(label, "length")
    if value is not None and not own_unit:
        own_unit = unit_text or (unit_of_sizes(rows) if is_size else "")
        own_unit += "²" if own_unit and not unit_text and mentions(label, "area") else ""
        text = f"{text} {own_unit}".strip()
    unit = parse_unit(own_unit)
    if value is not None and unit and unit.measures(Dimension.LENGTH, Dimension.AREA):
        return Fact(label, text, size, value * unit.factor, Dimension.of(unit.powers))
    if value is not None and is_size and not own_unit:
        return Fact(label, text, size, value)
    topics = (topic for topic in _TOPICS if mentions(label, topic))
    topic = "rate" if _SPEED.fullmatch(own_unit) else next(topics, "")
    return Fact(label, text, topic) if topic else None


def _size_named(label: str) -> str:
    """The usual name of a size. "Specimen width" is the width, and "Grip width" is only a size."""
    words = without(without(BRACKETED.sub("", label), "specimen"), "original")
    if _GAUGE_LENGTH.fullmatch(fold(words)):
        return "gauge_length"
    return next((size for size in _SIZES if words and not without(words, size)), "size")
