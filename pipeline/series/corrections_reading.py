"""Reading the record of corrections so that no decision in it is lost.

The file is compared with the copy that the last revision kept. A row that has gone, or that Excel
has spoilt, applies as it was, with a warning. A row that a person has edited applies as edited.
"""

import re
from collections import defaultdict, deque
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from operator import attrgetter

from pipeline.core import excel
from pipeline.core.notation import counted, listed
from pipeline.core.problems import Problem, warning
from pipeline.ingest.register.column_names import TEXT_COLUMNS
from pipeline.series.corrections import Correction, Corrections
from pipeline.series.corrections_file import Line, as_csv, moment_of, oldest_first, read_lines

_RESTORE = 'Put the file right with "rcfit restore", or on the review page.'
_DIRECTION = re.compile(r" \((positive|negative)\)$")  # after the name of a cyclic test
# The keys that match a row to its kept copy: unchanged, or with another value, specimen or time.
_SAME_ROW = (
    attrgetter("time", "specimen", "column", "value"),
    attrgetter("time", "specimen", "column"),
    attrgetter("time", "by", "column", "reason", "file"),
    attrgetter("by", "specimen", "column", "value", "reason"),
)


def read_corrections(
    content: bytes, file: str, kept: bytes = b"", names: Mapping[str, Collection[str]] | None = None
) -> Corrections:
    """The record in `content`. Raises Refusal if it cannot be read.

    `kept` is the history's copy, and `names` has the specimens that are expected in each test file.
    """
    lines = read_lines(_without_cut_row(content, kept), file)
    earlier = read_lines(kept, f"the history's copy of {file}") if kept != content else []
    lines, lost, spoilt = _compared(lines, earlier)
    damage = [*_lost_warning(lost, file), *_spoilt_warning(spoilt, file)]
    known = {name for own in (names or {}).values() for name in own}
    named = [_named(line.row, names or {}, known) for line in lines]
    record = Corrections(oldest_first(named), file)
    deciding = set(record.latest.values())
    doubts = [
        warning(*doubt, row.place, file)
        for line, row in zip(lines, named, strict=True)
        if row in deciding and (doubt := _doubt(line, row, record))
    ]
    whole = as_csv(lines, content) if damage else content
    return replace(record, damage=tuple(damage), doubts=tuple(doubts), content=whole)


def _without_cut_row(content: bytes, kept: bytes) -> bytes:
    """A file that stops within a row of the kept copy, as far as its last whole row."""
    if not kept.startswith(content):
        return content
    end = len(content)
    # A row ends at a line end, unless that is within a quoted cell.
    while 0 < end < len(kept) and (kept[end] not in b"\r\n" or kept.count(b'"', 0, end) % 2):
        end -= 1
    return content[:end]


def _compared(
    lines: Sequence[Line], earlier: Sequence[Line]
) -> tuple[list[Line], list[Correction], list[tuple[str, str]]]:
    """The restored lines, the rows that were lost, and each spoilt text after its original."""
    now_at = _paired(lines, earlier)
    mended, spoilt, lost = list(lines), [], []
    following: dict[int, list[Line]] = defaultdict(list)  # lost lines, by the line above them
    above = -1
    for i, old in enumerate(earlier):
        if i in now_at and (lines[now_at[i]].is_whole or not old.is_whole):
            above = now_at[i]
            cells = _spoilt_cells(old.row, lines[above].row)
            spoilt += [(was, getattr(lines[above].row, name)) for name, was in cells.items()]
            mended[above] = replace(lines[above], row=replace(lines[above].row, **cells))  # type: ignore[arg-type]
            continue
        lost.append(old.row)
        if i in now_at:
            above = now_at[i]
            mended[above] = replace(old, row=replace(old.row, line=lines[above].row.line))
        else:
            following[above].append(replace(old, row=replace(old.row, line=0)))
    merged = [own for i, line in enumerate(mended) for own in (line, *following[i])]
    return [*following[-1], *merged], lost, spoilt


def _paired(lines: Sequence[Line], earlier: Sequence[Line]) -> dict[int, int]:
    """For each earlier line that is still there, its place among `lines`."""
    now_at: dict[int, int] = {}
    for key in _SAME_ROW:
        free, taken = defaultdict[object, deque[int]](deque), set(now_at.values())
        for place, line in enumerate(lines):
            if place not in taken:
                free[key(line.row)].append(place)
        for i, old in enumerate(earlier):
            if i not in now_at and free[key(old.row)]:
                now_at[i] = free[key(old.row)].popleft()
    return now_at


def _spoilt_cells(old: Correction, new: Correction) -> dict[str, str]:
    """The cells of a row that Excel has changed, as they were."""
    # In a column of numbers, 1.1 for 1.10 does no harm.
    became = excel.could_become if old.register_column in TEXT_COLUMNS else excel.became_a_date
    is_spoilt = {
        "specimen": old.file == new.file and excel.could_become(old.specimen, new.specimen),
        "value": became(old.value, new.value) or excel.lost_its_point(old.value, new.value),
        "time": moment_of(old.time) and not moment_of(new.time),
    }
    return {name: getattr(old, name) for name in is_spoilt if is_spoilt[name]}


def _lost_warning(lost: Sequence[Correction], file: str) -> Iterator[Problem]:
    if lost:
        rows = listed((f"{r.specimen}: {r.column} = {r.value or '(undone)'}" for r in lost), most=4)
        cause = (
            f"The file has lost {counted(len(lost), 'correction')} ({rows}). "
            "The copy in the history is used in its place."
        )
        remedy = f"{_RESTORE} To end a correction, undo it: deleting its row does not."
        yield warning(cause, remedy, file=file)


def _spoilt_warning(spoilt: Sequence[tuple[str, str]], file: str) -> Iterator[Problem]:
    if spoilt:
        changes = listed((f'"{was}" into "{now}"' for was, now in dict.fromkeys(spoilt)), most=4)
        cause = f"Excel has turned {changes}. The copy in the history is used in its place."
        yield warning(cause, _RESTORE, file=file)


def _named(row: Correction, names: Mapping[str, Collection[str]], known: set[str]) -> Correction:
    """The row under the name that was meant. Its test file decides, where it gives one."""
    expected = names.get(row.file, known)
    if row.specimen in expected:
        return row
    whole_test = _DIRECTION.sub("", row.specimen)
    meant = whole_test if whole_test in expected else excel.name_meant(row.specimen, expected)
    return replace(row, specimen=meant) if meant else row


def _doubt(line: Line, row: Correction, record: Corrections) -> tuple[str, str] | None:
    """Why a row in force may not say what was meant, and the remedy."""
    if excel.could_become(row.specimen, line.row.specimen):
        cause = f'Excel seems to have turned "{row.specimen}" into "{line.row.specimen}".'
        return f"{cause} The row is taken for {row.specimen}.", f"Correct it. {excel.REMEDY}"
    if not line.is_whole:
        effect = f"sets {row.column} to {row.value}" if row.value else f"undoes {row.column}"
        cause = f"This row ends before its reason, and may be cut off. It {effect}"
        return f"{cause} for {row.specimen}.", "Complete the row, or save the correction again."
    rivals = (r for r in record.rows if (r.specimen, r.column) == (row.specimen, row.column))
    if row.time and not moment_of(row.time) and any(r.value != row.value for r in rivals):
        cause = f'The time "{row.time}" cannot be read, so the lowest row for {row.specimen} holds.'
        return cause, "Write times like 2026-03-05T10:11, which Excel leaves alone."
    return None
