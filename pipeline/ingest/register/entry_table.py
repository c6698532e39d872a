"""Tables of named columns: the register and the studies."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from pipeline.core.notation import listed
from pipeline.core.problems import Problem, Refusal, warning
from pipeline.core.units import Units
from pipeline.ingest.cells import Cells, Sheet, Unsaved, as_text, is_error_value, unreadable
from pipeline.ingest.fields import match_name
from pipeline.ingest.formats import open_sheets
from pipeline.ingest.options import ReadOptions
from pipeline.ingest.register.column_names import TEXT_COLUMNS, has_dimension
from pipeline.ingest.register.entries import Entry
from pipeline.ingest.register.table_rows import TableRows

_SUMMARIES = ("total", "totals", "sum", "mean", "average")
_MAX_ROWS, _HEADER_WITHIN = 100_000, 50


@dataclass(frozen=True)
class EntryTable:
    """A table's rows. `bare_numbers` are its columns whose meaning depends on the series' units."""

    entries: tuple[Entry, ...]
    problems: tuple[Problem, ...]
    bare_numbers: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Candidate:
    """A sheet's rows, with the index of the one that names the most known columns, and how many."""

    sheet: Sheet
    rows: list[Cells]
    start: int
    score: int


def read_entries(
    content: bytes,
    file: str,
    names: Sequence[str],
    units: Units,
    options: ReadOptions,
    *,
    keeps_own_columns: bool = True,
) -> EntryTable:
    """The rows under the header that names most of `names`. Raises Refusal if there is none.

    Other columns keep their labels. They are warned of unless the table `keeps_own_columns`.
    """
    found = [_candidate(sheet, names) for sheet in open_sheets(content, options)]
    found = [candidate for candidate in found if candidate.score]
    if not found:
        raise Refusal(
            "No row names the columns.", f"Add a header with names such as {listed(names[:4])}."
        )
    best = _best(found)
    reader = TableRows(best.sheet, best.rows, best.start, names, options.decimal)
    entries = tuple(reader.entries(file, units))
    problems = [
        *_about_sheets(best, found),
        *reader.unknown_columns(keeps_own_columns),
        *reader.unsettled_columns(),
        *_lost_texts(entries, names),
        *_summary_rows(entries),
    ]
    placed = tuple(problem.within(file=file) for problem in problems)
    return EntryTable(entries, placed, bare_numbers(entries, names))


def find_table(
    content: bytes, names: Sequence[str], options: ReadOptions
) -> tuple[Sheet, list[Cells], int]:
    """The sheet that `read_entries` reads, its rows, and the index of the header among them.

    If no row names a column, it is the first sheet and its first row. Raises Refusal.
    """
    best = _best([_candidate(sheet, names) for sheet in open_sheets(content, options)])
    return best.sheet, best.rows, best.start


def _best(found: Sequence[_Candidate]) -> _Candidate:
    if not found:
        raise Refusal("The file has no cells.", "Save it again as .xlsx or CSV.")
    best = max(found, key=lambda c: (c.score > 1 and not c.sheet.is_hidden, c.score))
    if len(best.rows) > _MAX_ROWS:
        raise Refusal(f"The table has more than {_MAX_ROWS:,} rows.", "Split the series.")
    return best


def bare_numbers(entries: Sequence[Entry], names: Sequence[str]) -> tuple[str, ...]:
    """Those of `names` that hold a size, a load or a stiffness with no unit in cell or header."""
    bare = {
        name
        for entry in entries
        for name, given in entry.fields.items()
        if not given.unit_text
        and re.fullmatch(r"[-+\d.,;/ ]*[1-9][-\d.,;/ ]*", as_text(given.cell))
    }
    return tuple(name for name in dict.fromkeys(names) if name in bare and has_dimension(name))


def _candidate(sheet: Sheet, names: Sequence[str]) -> _Candidate:
    sheet.keeps_last_line = True
    rows, known = list(islice(sheet, _MAX_ROWS + 1)), tuple(names)
    scores = [
        sum(match_name(as_text(cell), known) is not None for cell in cells[:200])
        for cells in rows[:_HEADER_WITHIN]
    ]
    score = max(scores, default=0)
    return _Candidate(sheet, rows, scores.index(score) if scores else 0, score)


def _about_sheets(best: _Candidate, found: Sequence[_Candidate]) -> Iterator[Problem]:
    """Only one sheet is read, so another that looks like the same table is warned of."""
    sheet = best.sheet
    yield from sheet.notices
    if sheet.guessed_encoding:
        yield sheet.guessed_encoding
    if sheet.is_hidden:
        yield warning("The table was read from a hidden sheet.", "Unhide it.", sheet.place())
    for other in found:
        if other is not best and 2 * other.score > best.score > 1 and other.rows[other.start + 1 :]:
            kind = "hidden sheet" if other.sheet.is_hidden else "sheet"
            cause = f'This {kind} has the table\'s columns too, but only "{sheet.name}" was read.'
            yield warning(cause, "Move its rows there, or delete it.", other.sheet.place())


def _summary_rows(entries: Sequence[Entry]) -> Iterator[Problem]:
    """A row of totals under a register would count as one more fitted specimen."""
    for entry in entries:
        name = entry.text("specimen")
        if name.casefold().rstrip(":") in _SUMMARIES and not (
            "file" in entry or "exclude" in entry
        ):
            cause = f'The row "{name}" was taken as a specimen.'
            yield warning(cause, "Remove it if it is a summary, or else rename it.", entry.location)


def _lost_texts(entries: Sequence[Entry], names: Sequence[str]) -> Iterator[Problem]:
    """A failed formula where any text would do, once for each column. Elsewhere it is refused."""
    first: dict[str, Problem] = {}
    for entry in entries:
        for name, given in entry.fields.items():
            cell = given.cell
            is_lost = isinstance(cell, Unsaved) or is_error_value(cell)
            if is_lost and (name not in names or name in TEXT_COLUMNS):
                problem = unreadable(
                    cell if isinstance(cell, Unsaved) else str(cell), given.location
                )
                first.setdefault(name, warning(problem.cause, problem.remedy, problem.location))
    return iter(first.values())
