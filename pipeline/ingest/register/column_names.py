"""What a column's name tells, in the register and in the table of any study."""

import re
from collections.abc import Sequence

from pipeline.core.overrides import SWITCHES
from pipeline.core.problems import nearest
from pipeline.ingest.fields import plain_name
from pipeline.ingest.labels import split_unit
from pipeline.ingest.vocabulary import fold

TEXT_COLUMNS = ("specimen", "case", "file", "sheet", "group", "notes", "failure_mode", "assumed")
# Columns whose numbers mean the same in either system of units: counts, ratios, angles, choices.
_UNITLESS = re.compile(
    r"(.*_)?(N|N_min|N_max|angles|bolts|rows|lines|steps|edges|column|unit|curve|angle|rotation)"
    r"|.*_formula|second_file|time_offset|gauge_check"
    r"|bolts_per_line|strain_.*|method|punched|failed|exclude|keep|beam|connection|loading|kind"
)
# Lengths that are plainly not that of the angles.
_OTHER_LENGTHS = ("gage", "gauge", "bolt", "weld", "leg", "grip", "plate")
_REMARKS = ("comment", "comments", "remark", "remarks", "source", "reference", "description")
# Words of the trades, which are one letter from a known column or nearly as close.
_NO_SLIPS = re.compile(
    r"nail(s|ed)?|rail|[pt]ile|fi(ll|lm|re)|grout|wind|nodes|connectors?|species"
)
_ALIKE = 0.8  # difflib's ratio, for a long name with a few letters wrong
_SHORTEST_MISSPELT = 4  # letters. Shorter names are one slip away from many others


def has_dimension(name: str) -> bool:
    """Whether a bare number in a known column is in the series' units."""
    return name not in (*TEXT_COLUMNS, *SWITCHES) and not _UNITLESS.fullmatch(name)


def is_remark(label: str) -> bool:
    """Whether a column is plainly for people, so that nobody expects it to be used."""
    return plain_name(label) in _REMARKS


def meant_by(label: str, absent: Sequence[str]) -> str | None:
    """The known column that a header may stand for, of those that its table lacks."""
    name = split_unit(label)[0] or label
    plain = plain_name(name)
    if _NO_SLIPS.fullmatch(plain):
        return None
    for known in absent:
        is_zero_for_o = plain.replace("o", "0") == plain_name(known) != plain
        if is_zero_for_o or _is_one_slip(plain, plain_name(known)) or _shortens(name, known):
            return known
    first, _, last = fold(name).rpartition(" ")
    if last in ("length", "angles") and last in absent and first not in _OTHER_LENGTHS:
        return last
    return nearest(name, absent, cutoff=_ALIKE) if len(plain) >= _SHORTEST_MISSPELT else None


def _shortens(typed: str, known: str) -> bool:
    """Whether each of several words starts as the known name's does, as in "bolt dia"."""
    ours, theirs = fold(typed).split(), fold(known).split()
    is_long = len(ours) == len(theirs) > 1 and min(map(len, ours)) >= _SHORTEST_MISSPELT - 1
    return is_long and all(map(str.startswith, theirs, ours))


def _is_one_slip(typed: str, known: str) -> bool:
    """Whether one letter is wrong, missing or extra, or two neighbours are swapped."""
    if max(len(typed), len(known)) < _SHORTEST_MISSPELT or typed == known:
        return False
    same = next((i for i, (a, b) in enumerate(zip(typed, known, strict=False)) if a != b), None)
    same = min(len(typed), len(known)) if same is None else same
    ours, theirs = typed[same:], known[same:]
    is_swap = ours[:2] == theirs[:2][::-1] and ours[2:] == theirs[2:]
    return is_swap or theirs in (ours[1:], theirs[:1] + ours[1:], theirs[:1] + ours)
