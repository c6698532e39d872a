"""A saved choice of columns in a file of several tests, which is for one of them or for all."""

from collections.abc import Sequence
from dataclasses import replace

from pipeline.channels.curve import RawCurve
from pipeline.core.problems import Problem, Refusal, warning
from pipeline.ingest.register.specimens import COLUMNS_FOR, READING_COLUMNS
from pipeline.series.corrections import Corrections
from pipeline.series.reading import ReadResult

THIS_TEST = "this test"  # the value of COLUMNS_FOR


def own_choice(corrections: Corrections, specimen: str, file: str) -> dict[str, str]:
    """The columns and units that were chosen for this specimen alone. Empty if there are none."""
    for name in (f"{specimen} ({file})", specimen):  # the first is its name beside a namesake
        own = corrections.of(name)
        if COLUMNS_FOR in own and own[COLUMNS_FOR].file in ("", file):
            return {column: own[column].value for column in READING_COLUMNS if column in own}
    return {}


def as_chosen(result: ReadResult, index: int, again: ReadResult) -> ReadResult:
    """A file's `result`, with one curve as it was read `again`. May raise Refusal."""
    curves, summaries = list(result.found.curves), list(result.summaries)
    old = curves[index]
    position = _counterpart(old, curves, again)
    # Its name and the sizes that stand above it show only beside its neighbours.
    curves[index] = replace(
        again.found.curves[position],
        label=old.label,
        numbered=old.numbered,
        stated=old.stated,
        doubtful=old.doubtful,
    )
    summaries[index] = again.summaries[position]
    found = replace(result.found, curves=tuple(curves))
    return replace(result, found=found, summaries=tuple(summaries))


def _counterpart(old: RawCurve, curves: Sequence[RawCurve], again: ReadResult) -> int:
    """The position in `again` of the test that `old` is among `curves`. Raises Refusal for none."""
    before = [curve.label for curve in curves if curve.sheet == old.sheet]
    after = [i for i, curve in enumerate(again.found.curves) if curve.sheet == old.sheet]
    if len(after) == len(before):
        return after[before.index(old.label)]
    if len(after) == 1:
        return after[0]
    if named := [i for i in after if again.found.curves[i].label == old.label]:
        return named[0]
    if not after and again.found.problems:
        raise Refusal.of(again.found.problems[0])
    cause = f'The columns that were chosen for "{old.label}" do not give one curve.'
    raise Refusal(cause, "Choose both its load and its deformation, or undo that choice.")


def lost_tests(plain: ReadResult, chosen: ReadResult, file: str) -> list[Problem]:
    """A warning if a choice for a whole file leaves fewer tests than the file has without it."""
    had, left = len(plain.found.curves), len(chosen.found.curves)
    if not 0 < left < had:
        return []
    cause = f"The columns that were chosen for this file leave {left} of its {had} tests."
    return [
        warning(cause, "Undo that choice, and make it for the one test that needs it.", "", file)
    ]
