"""From the rows above a table to a name and a unit for each of its columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.ingest.cells import Cells, as_text, at, is_error_value
from pipeline.ingest.labels import BRACKETED, FACTOR, is_division, is_unit, name_a_curve, split_unit
from pipeline.ingest.numbers import is_missing, is_number, tidy
from pipeline.ingest.readings.headings import Heading
from pipeline.ingest.vocabulary import Vocabulary, fold, mentions, without

_HEADER_ROWS = 60  # HBM catman puts some thirty lines between the names and the readings
_SYMBOLS = ("M", "d", "D", "u", "U")  # at the top of a column these are names, and no units


@dataclass(frozen=True)
class Header:
    """`width` is the number of cells in its widest row; `row` is the number of its main row."""

    headings: tuple[Heading, ...]
    row: int
    width: int
    recognised: bool

    def same_as(self, other: "Header") -> bool:
        """Whether the other header only repeats this one."""

        def columns(header: Header) -> set[tuple[int, str, str]]:
            return {(h.column, fold(h.name), h.unit_text) for h in header.headings if h.unit_text}

        names = [[fold(h.name) for h in header.headings if h.name] for header in (self, other)]
        return columns(self) == columns(other) and (bool(columns(self)) or names[0] == names[1])


def _texts(cells: Cells) -> dict[int, str]:
    return {
        column: cell.strip()
        for column, cell in enumerate(cells)
        if isinstance(cell, str) and not is_missing(cell) and not is_number(tidy(cell))
        if not is_error_value(cell)
    }


def names_channels(cells: Cells, vocabulary: Vocabulary) -> bool:
    """Whether a row names both a load and a deformation, by word or by unit."""
    return name_a_curve(_texts(cells).values(), vocabulary)


def _is_unit_row(cells: Cells) -> bool:
    texts = _texts(cells).values()
    units = sum(not split_unit(text)[0] or bool(BRACKETED.fullmatch(text)) for text in texts)
    return units > 0 and 2 * units >= len(texts) and not _is_statement(cells)


def _is_statement(cells: Cells) -> bool:
    """A label with a value, such as "Gage, 2-1/4, in", is no part of a header."""
    texts = [tidy(as_text(cell)) for cell in cells if as_text(cell)]
    if texts and texts[0] in texts[1:]:  # once for each of several exports side by side
        texts = texts[: texts.index(texts[0], 1)]
    has_value = (
        len(texts) in (2, 3) and re.match(r"[-+.]?\d", texts[1]) and not texts[0][0].isdigit()
    )
    is_units = len(texts) > 1 and is_unit(texts[0]) and is_division(texts[1])  # "lb, 0.001 in"
    return bool(has_value and not is_units) or (len(texts) > 1 and texts[0].endswith(":"))


def spread(line: str, width: int, vocabulary: Vocabulary) -> list[str]:
    """A line of names that are separated by spaces and may hold spaces, as `width` cells."""
    line = line.lstrip("#% ")
    words = re.findall(r'"[^"]*"|\S+', line)
    with_units: list[str] = []
    for word in words:
        if with_units and BRACKETED.fullmatch(word):
            with_units[-1] += f" {word}"
        else:
            with_units.append(word)
    by_role, complete = [""], False
    for word in with_units:
        suffix = word.isdigit() or is_unit(word)
        if complete and not suffix:
            by_role.append("")
        by_role[-1] += f" {word}"
        complete = (complete and suffix) or bool(BRACKETED.search(word) or vocabulary.role(word))
    by_bracket = re.findall(r"[^)\]]+[)\]]|[^)\]]+$", line)
    for cells in (re.split(r"\s{2,}|\t", line), with_units, words, by_bracket, by_role):
        if len(cells) == width:
            return [cell.strip(' "') for cell in cells]
    return [line]


def find_header(
    above: Sequence[tuple[int, Cells]], numeric: set[int], vocabulary: Vocabulary, least: int = 2
) -> Header | None:
    """The header among the numbered rows above a table whose numbers are in `numeric` columns.

    A row with names that are not recognised must have `least` of them.
    """
    rows = [(number, cells) for number, cells in above if _texts(cells)][-_HEADER_ROWS:]
    covering = [
        i for i, (_, cells) in enumerate(rows) if len(numeric & _texts(cells).keys()) >= least
    ]
    known = [i for i, (_, cells) in enumerate(rows) if names_channels(cells, vocabulary)]
    known = [i for i in known if not _is_statement(rows[i][1])]
    if known and covering and _is_unit_row(rows[covering[-1]][1]):
        known.append(covering[-1])
    if not known and not (covering and covering[-1] >= len(rows) - 2):
        return None
    main = max(known or covering)
    # Of many lines that describe each channel, only the first are its name and its unit.
    for i in range(main, 0, -1):
        if i not in covering or rows[main][0] - rows[i][0] != main - i:
            break
        if i in known and _is_unit_row(rows[i][1]):
            main = i
            break
    last = main
    while last + 1 < len(rows) and _continues(rows[last + 1][1], len(rows) - main <= 3):
        last += 1
    first = main
    while first > 0 and last - first < 3 and _tops(rows[first - 1], rows[first], vocabulary):
        first -= 1
    stack = [cells for _, cells in rows[first : last + 1]]
    width = max(len(cells) for cells in stack)
    parts = _parts(stack, max(width, max(numeric) + 1))
    headings = tuple(_heading(column, own, vocabulary) for column, own in enumerate(parts))
    return Header(headings, rows[main][0], width, bool(known))


def _continues(cells: Cells, just_above_readings: bool) -> bool:
    """Whether the row under the names is their units, or the lower half of a merged header."""
    if _is_unit_row(cells) or all(map(FACTOR.match, _texts(cells).values())):
        return True
    return just_above_readings and len(_texts(cells)) >= 2 and not _is_statement(cells)


def _tops(row: tuple[int, Cells], below: tuple[int, Cells], vocabulary: Vocabulary) -> bool:
    """Whether a row is the upper part of the header beneath it, and not a title or a note."""
    texts = _texts(row[1])
    needs_names = _is_unit_row(below[1])
    if _is_statement(row[1]) or below[0] - row[0] > (2 if needs_names else 1):
        return False
    is_whole = not needs_names and names_channels(below[1], vocabulary)
    if len(texts) > 1:
        is_apart = is_whole and _has_other_units(texts, below[1], vocabulary)
        return not (is_apart or any(map(_is_remark, texts.values())))
    [(column, text)] = texts.items()
    if FACTOR.match(text):
        return True
    name, unit = split_unit(text)
    is_channel = bool(unit) and len(name.split()) <= 2 and vocabulary.role(name) is not None
    if is_whole and column <= min(_texts(below[1])):
        return False  # a line such as "Load in kN", over a header that lacks no name
    return is_channel or (column > min(_texts(below[1])) and not re.search(r"\d|:", text))


def _has_other_units(texts: dict[int, str], names: Cells, vocabulary: Vocabulary) -> bool:
    """Whether the units in a row are not those of the `names` that they stand over.

    So it is with titles such as "Dowel 8 mm", and with a line that its commas cut up, such as
    "Slip in mm, load in kN" or "Units, kN, mm".
    """
    for column, text in texts.items():
        (subject, unit), name = split_unit(text), as_text(at(names, column))
        roles = {vocabulary.role(subject.removesuffix("s")), vocabulary.role(name)}
        if unit and len(roles - {None}) > 1 and not mentions(name, "crosshead"):
            return True
        is_size = subject[-1:].isdigit() and vocabulary.role(subject) is None
        if unit and is_size and not split_unit(name)[1]:
            return True
    first = texts[min(texts)]
    return mentions(first, "unit") and not without(first, "unit")


def _is_remark(text: str) -> bool:
    """Whether a text is a label that waits for its value, or states units for all below."""
    label, colon, value = text.partition(":")
    return bool(colon) and (not value or mentions(label, "unit"))


def _parts(stack: list[Cells], width: int) -> list[list[str]]:
    """Each column's texts from the top down. A merged cell is spread over the columns under it."""
    parts: list[list[str]] = [[] for _ in range(width)]
    for level, cells in enumerate(stack):
        texts, carried = _texts(cells), ""
        for column in range(width):
            lower = [_texts([at(row, column)]).get(0, "") for row in stack[level + 1 :]]
            if column in texts:
                carried = texts[column]
                parts[column].append(carried)
            elif carried and any(split_unit(text)[0] for text in lower):
                parts[column].append(carried)
            else:
                carried = ""
    return parts


def _heading(column: int, parts: list[str], vocabulary: Vocabulary) -> Heading:
    pairs = [(part, "") if part in _SYMBOLS else split_unit(part) for part in parts[:1]]
    pairs += map(split_unit, parts[1:])
    if parts and (bracket := BRACKETED.fullmatch(parts[-1])) and not pairs[-1][1]:
        pairs[-1] = ("", bracket[1]) if not mentions(bracket[1], "position") else pairs[-1]
    names = [name for name, _ in pairs if name]
    unit = next((unit for _, unit in reversed(pairs) if unit), "")
    if len(pairs) > 1 and not pairs[-1][0] and pairs[-2][1] and pairs[-2][1] != unit:
        names[-1:] = [parts[-2]]  # "LVDT N" over "mm": the N is a part of the name
    roles = [i for i, name in enumerate(names) if vocabulary.role(name)]
    start = roles[-1] if roles else max(len(names) - 1, 0)
    return Heading(column, " ".join(names[start:]), unit, " ".join(names[:start]))
