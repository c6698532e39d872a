"""A workbook that holds one test twice: as it was logged, and as the lab corrected it."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pipeline.channels.curve import RawCurve
from pipeline.core.problems import warning
from pipeline.ingest.options import ReadOptions
from pipeline.ingest.vocabulary import mentions, without

_SAME_RANGE = 0.1  # of the loads' range: what a new zero and some trimming may change
_SAME_LOAD = 1e-3  # of that range: what rounding leaves between the loads of two versions


def one_version_each(curves: Sequence[RawCurve], options: ReadOptions) -> list[RawCurve]:
    """The curves, less raw versions of corrected ones. A sheet that the register names stays."""
    named = {name.casefold() for name in options.named_sheets}
    excluded = {name.casefold() for name in options.excluded_sheets}
    kept = dict(enumerate(curves))
    marked = [i for i, curve in kept.items() if _stage(curve)]
    for i in marked:
        for j in list(kept):
            if i in kept and j in kept and _are_versions(kept[i], kept[j]):
                sheets = {k: kept[k].sheet.strip().casefold() for k in (i, j)}
                is_named = {k: sheet in named for k, sheet in sheets.items()}
                if not all(is_named.values()) and excluded.isdisjoint(sheets.values()):
                    worse, better = sorted((i, j), key=lambda k: (is_named[k], _stage(kept[k])))
                    kept[better] = _in_place_of(kept[better], kept.pop(worse), is_named[better])
    return list(kept.values())


def _stage(curve: RawCurve) -> int:
    """-1 for a sheet that is called raw, 1 for one that is called corrected, and else 0."""
    return -1 if mentions(curve.sheet, "raw") else int(mentions(curve.sheet, "corrected"))


def _subject(curve: RawCurve) -> str:
    """What is left of a sheet's name without the words for its version."""
    return without(without(without(curve.sheet, "raw"), "corrected"), "readings")


def _are_versions(one: RawCurve, other: RawCurve) -> bool:
    """Whether sheets of different stages have the same loads, or the same name and range."""
    if _stage(one) == _stage(other) or one.kind.load is not other.kind.load:
        return False
    ours, theirs = one.load * one.load_unit.factor, other.load * other.load_unit.factor
    span = np.ptp(ours)
    if (_subject(one), one.numbered) == (_subject(other), other.numbered):
        return bool(abs(np.ptp(theirs) - span) <= _SAME_RANGE * span)
    marks = {_marks(one), _marks(other)} - {()}
    if len(marks) > 1 or len(ours) != len(theirs):
        return False
    return bool(min(np.ptp(ours - theirs), np.ptp(ours + theirs)) <= _SAME_LOAD * span)


def _marks(curve: RawCurve) -> tuple[str, ...]:
    """The numbers and single letters in a sheet's name, which tell specimens apart."""
    if re.fullmatch(r"(?i)(sheet|tabelle|feuil|hoja) ?\d*", curve.sheet):
        return ()
    return tuple(word for word in _subject(curve).split() if word.isdigit() or len(word) == 1)


def _in_place_of(kept: RawCurve, left: RawCurve, is_chosen: bool) -> RawCurve:
    """The version that counts. It takes over what only the other's header says."""
    sheets = f'The sheets "{left.sheet}" and "{kept.sheet}" hold one test'
    said = f'{sheets}, and only "{kept.sheet}" counts.'
    remedy = "Confirm that, or choose the other, by naming it under sheet in the register."
    recording = replace(
        kept.recording,
        remarks=(*kept.recording.remarks, said),
        facts=kept.recording.facts or left.recording.facts,
    )
    problems = kept.problems if is_chosen else (*kept.problems, warning(said, remedy))
    stated = {**left.stated, **kept.stated}
    return replace(kept, recording=recording, problems=problems, stated=stated)
