"""The register's columns that overrule preparation for one specimen."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from pipeline.core.overrides import DIRECTIONS, FIRST_LOADS, SWITCHES, WORD_COLUMNS, Overrides
from pipeline.core.problems import Problem, Refusal
from pipeline.core.units import Dimension, Kind
from pipeline.ingest.register.entries import Entry

# Each column with its help, for the blank register and the command line.
HELP = {
    "deformation_origin": "Subtracted from every deformation, in the file's own sign.",
    "load_origin": "Subtracted from every load, in the file's own sign.",
    "min_deformation": "Readings before this are not fitted.",
    "omit": 'Readings to leave out, such as "1.2 to 1.5 mm; rows 14-20; row 33".',
    "spikes": "no keeps readings that contradict their neighbours.",
    "cyclic": "no takes the test as monotonic.",
    "sign": "no keeps the signs of the file.",
    "loops": "no keeps unloading and reloading.",
    "zero": "no keeps the zeros of the file.",
    "toe": "no keeps slack and toe.",
    "tail": "no fits beyond the peak.",
    "reduce": "no fits every reading of a long log, with equal weights.",
    "first_load": "What a load at the first reading is: auto, preload or offset.",
    "directions": "What a cyclic test gives: each direction, the main one, or their average.",
    "failed": "no if the test was stopped first: its peak is then a lower bound.",
    "failure_mode": "How the specimen failed, in your own words.",
}
COLUMNS = tuple(HELP)

_ROW_RANGE = r"(\d+)(?:\s*(?:-|–|to|\.\.)\s*(\d+))?"
_ROWS = re.compile(rf"(?i)rows?\s*{_ROW_RANGE}(?:\s*(?:,|and)\s*(?:rows?\s*)?{_ROW_RANGE})*")
_RANGE = re.compile(r"(?i)(.+?)(?:\s+to\s+|\s*\.\.\s*)(.+)")
# A dash may join two deformations, but "14-20" could as well be rows, and "2-1/4" is one number.
_DASHED_RANGE = re.compile(r"(?i)(?=.*[.a-z])([\d.]+\s*[a-z]*)\s*[-–]\s*([\d.]+\s*[a-z]*)")
_UNIT_AT_END = re.compile(r"[^\d\s.,]+\.?$")
_OMIT_REMEDY = 'Write it like "1.2 to 1.5 mm; rows 14-20; row 33".'

_Value = TypeVar("_Value")


def read_overrides(entry: Entry, kind: Kind) -> Overrides:
    """The overrides in a row, for a test of this kind.

    A register may have used one of these names for something else, so a cell in a file that
    cannot be read goes into `unread`. An option or argument that cannot be read raises Refusal.
    """
    unread: dict[str, Problem] = {}

    def attempt(column: str, read: Callable[[str], _Value]) -> _Value | None:
        if column not in entry:
            return None
        try:
            return read(column)
        except Refusal as refusal:
            if not refusal.problem.file:
                raise
            unread[column] = refusal.problem
            return None

    def deformation(column: str) -> float | None:
        return entry.number(column, kind.deformation, positive=False)

    def load(column: str) -> float | None:
        return entry.number(column, kind.load, positive=False)

    switches: dict[str, bool | str | None] = {
        name: attempt(name, lambda column: _switch(entry, column)) for name in SWITCHES
    }
    switches["first_load"] = attempt("first_load", lambda column: entry.choice(column, FIRST_LOADS))
    switches["directions"] = attempt("directions", lambda column: entry.choice(column, DIRECTIONS))
    omitted = attempt("omit", lambda _: _omitted(entry, kind.deformation)) or Overrides()
    return Overrides(
        deformation_origin=attempt("deformation_origin", deformation),
        load_origin=attempt("load_origin", load),
        min_deformation=attempt("min_deformation", deformation),
        omit_deformations=omitted.omit_deformations,
        omit_rows=omitted.omit_rows,
        switches={name: value for name, value in switches.items() if value is not None},
        failed=attempt("failed", entry.flag) is not False,
        failure_mode=entry.text("failure_mode"),
        unread=unread,
    )


def is_carried(column: str, overrides: Overrides) -> bool:
    """Whether one of `COLUMNS` also goes into the tables, like a column of the lab's own.

    Those that hold a word do, so that specimens can be grouped on them. So does any that could
    not be read, so that nothing is lost.
    """
    return column in WORD_COLUMNS or column in overrides.unread


def _switch(entry: Entry, column: str) -> bool:
    """Yes or no, but never 1 or 0, which under "loops" or "toe" is a count or a size."""
    if entry.text(column).isdigit():
        raise entry.refuse(
            column, f'{column} cannot be "{entry.text(column)}".', "Write yes or no."
        )
    return entry.flag(column)


def _omitted(entry: Entry, dimension: Dimension) -> Overrides:
    """The ranges of rows and of deformation in the omit column, each with its lesser end first."""
    rows, deformations = [], []
    for part in filter(None, map(str.strip, entry.text("omit").split(";"))):
        if _ROWS.fullmatch(part):
            for start, end in re.findall(_ROW_RANGE, part.lower()):
                first, last = sorted([int(start), int(end or start)])
                rows.append((first, last))
        elif match := _RANGE.fullmatch(part) or _DASHED_RANGE.fullmatch(part):
            low, high = sorted(_range_ends(entry, match[1], match[2], dimension))
            deformations.append((low, high))
        else:
            raise entry.refuse("omit", f'omit cannot be "{part}".', _OMIT_REMEDY)
    return Overrides(omit_deformations=tuple(deformations), omit_rows=tuple(rows))


def _range_ends(entry: Entry, start: str, end: str, dimension: Dimension) -> list[float]:
    """Both ends in internal units. A unit after the second serves the first too."""
    if (unit := _UNIT_AT_END.search(end)) and not _UNIT_AT_END.search(start):
        start = f"{start} {unit[0]}"
    cells = [replace(entry.fields["omit"], cell=text) for text in (start, end)]
    return [
        replace(entry, fields={"omit": cell}).require("omit", dimension, positive=False)
        for cell in cells
    ]
