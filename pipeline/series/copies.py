"""One test that was dropped twice: which is the original, and what becomes of the copy."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from itertools import combinations

import numpy as np

from pipeline.core.problems import Problem, warning
from pipeline.ingest.register.matching import stem
from pipeline.measure.flags import Flag
from pipeline.series.likeness import Compared, Likeness, find_alike
from pipeline.series.roster import Test

_CONVERSION = 1e-3  # of the largest value: what a rounded factor, such as 4.45 kN a kip, may move
_HALF = 0.56  # of the coarser last digit: its own half, and half of one ten times finer
_SAME_SPAN = 0.007  # what both may do to the range of the loads
_COPY_WORDS = re.compile(
    r"(?i)cop(y|ie|ia)|cópia|kop(ie|ia|ya)|コピー|副本|backup|\(\d+\)|trim|zeroed|edit|process"
    r"|clean|correct"
)


@dataclass
class Copies:
    """By their positions, the tests that are `dropped` as exact copies and those with `flags`."""

    dropped: set[int] = field(default_factory=set)
    flags: dict[int, Flag] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)


def find_copies(tests: Sequence[Test], is_excluded: Callable[[Test], bool]) -> Copies:
    """Let each set of readings count once. Excluding a copy never loses its original."""
    copies = Copies()
    excluded = {i for i, test in enumerate(tests) if is_excluded(test)}
    same_readings: dict[str, list[int]] = defaultdict(list)
    for i in sorted(range(len(tests)), key=lambda i: _originality(tests[i], i in excluded)):
        same_readings[tests[i].summary.fingerprint].append(i)
    for first, *others in same_readings.values():
        for other in others:
            if other not in excluded or tests[other].is_same_curve(tests[first]):
                copies.dropped.add(other)
                copies.problems.append(_exact_copy(tests[other], tests[first], first in excluded))
    distinct = [first for first, *_ in same_readings.values()]
    for one, other, is_certain in sorted(set(_alike([tests[i] for i in distinct]))):
        original, copy = distinct[one], distinct[other]
        if copy in excluded or copy in copies.flags:
            continue
        if original not in excluded and is_certain:
            copies.flags[copy] = _near_copy(tests[copy], tests[original])
        elif original not in excluded or not tests[copy].row:
            copies.problems.append(_doubtful(tests[copy], tests[original], original in excluded))
    return copies


def _originality(test: Test, is_excluded: bool) -> tuple[int, ...]:
    """A sort key that puts the likely original first: registered, complete and plainly named."""
    is_named_copy = bool(_COPY_WORDS.search(f"{stem(test.file)} {test.curve.label}"))
    standing = 0 if test.row else 2
    if is_excluded:  # its exclusion also holds for a copy with no row, unless it is named a copy
        standing = 3 if is_named_copy else 1
    readings = test.summary.readings
    is_zeroed = not (readings.load[0] or readings.deformation[0])
    return standing, -test.summary.signature.count, is_named_copy, is_zeroed, len(test.file)


def _alike(tests: Sequence[Test]) -> Iterator[Likeness]:
    """Pairs that hold the same readings, the earlier first."""
    converted = {*_rewritten(tests), *_relabelled(tests)}
    yield from (Likeness(*pair, is_certain=True) for pair in converted)
    compared = []
    for test in tests:
        readings = test.summary.readings
        is_whole = len(readings.load) == test.summary.signature.count
        points = np.column_stack([readings.deformation, readings.load]) if is_whole else None
        compared.append(Compared(test.summary.signature, points))
    yield from (pair for pair in find_alike(compared) if pair[:2] not in converted)


def _rewritten(tests: Sequence[Test]) -> Iterator[tuple[int, int]]:
    """Pairs that agree row by row in other units or other digits, and so share no landmarks."""
    by_count: dict[int, dict[object, list[int]]] = defaultdict(lambda: defaultdict(list))
    for i, test in enumerate(tests):
        signature = test.summary.signature
        if signature.is_fine:
            by_count[signature.count][_units(test), *signature.last_digit].append(i)
    spans = np.array([test.summary.signature.span[1] for test in tests])
    for by_form in by_count.values():
        for ours, theirs in combinations(by_form.values(), 2):
            is_close = np.isclose(spans[ours, None], spans[theirs], rtol=_SAME_SPAN, atol=0)
            for row, column in np.argwhere(is_close):
                one, other = sorted([ours[row], theirs[column]])
                if _agree(tests[one], tests[other]):
                    yield one, other


def _relabelled(tests: Sequence[Test]) -> Iterator[tuple[int, int]]:
    """Pairs with the very same numbers under different units, as when a header was corrected."""
    first_with: dict[bytes, int] = {}
    for i, test in enumerate(tests):
        readings, (per_deformation, per_load) = test.summary.readings, _units(test)
        numbers = np.concatenate([readings.deformation / per_deformation, readings.load / per_load])
        first = first_with.setdefault(sha256(numbers.astype(np.float32).tobytes()).digest(), i)
        if first != i:
            yield first, i


def _units(test: Test) -> tuple[float, float]:
    return test.curve.deformation_unit.factor, test.curve.load_unit.factor


def _agree(one: Test, other: Test) -> bool:
    """Whether no reading differs by more than rounding, and a rounded factor, can explain."""
    a, b = one.summary.readings, other.summary.readings
    rounding = np.maximum(one.summary.signature.last_digit, other.summary.signature.last_digit)
    share = _CONVERSION if _units(one) != _units(other) else 0.0
    channels = ((a.deformation, b.deformation), (a.load, b.load))
    return all(
        x.shape == y.shape and np.abs(x - y).max() <= _HALF * digit + share * np.abs(x).max()
        for (x, y), digit in zip(channels, rounding, strict=True)
    )


def _how_to_remove(copy: Test) -> str:
    """The remedy for a copy. A file that has other curves in it must not be removed."""
    if len(copy.result.summaries) == 1:
        return "Remove the copy"
    return f'Remove "{copy.curve.label}" from this file'


def _exact_copy(copy: Test, original: Test, is_excluded: bool) -> Problem:
    if copy.is_same_curve(original) and copy.row and original.row:
        cause = (
            f"This row and {original.row.location} both describe the one test in {copy.file}. "
            f"It counts once, as {original.row.location} describes it."
        )
        remedy = "Remove one of the two rows, or correct its specimen or file."
        return warning(cause, remedy, copy.row.location, copy.row.file)
    cause = f"{copy.name} has the same readings as {original.name} ({original.file})"
    if is_excluded:
        remedy = f"To count this one, give it a row in the register. Else: {_how_to_remove(copy)}."
        return warning(f"{cause}, which is excluded, so neither counts.", remedy, file=copy.file)
    return warning(f"{cause}.", f"They count once. {_how_to_remove(copy)}.", file=copy.file)


def _near_copy(copy: Test, original: Test) -> Flag:
    ours, theirs = copy.summary.signature.count, original.summary.signature.count
    if _units(copy) != _units(original):
        change = "in other units"
    else:
        change = "trimmed or thinned" if ours < theirs else "shifted, rounded or slightly edited"
    text = f"Its readings are those of {original.name}, {change}, so only {original.name} counts."
    instead = f"{'' if copy.row else 'give it a row in the register and '}exclude {original.name}"
    remedy = f"{_how_to_remove(copy)}. If it is the better version, {instead}."
    return Flag("duplicate", text, remedy, is_unsound=True)


def _doubtful(copy: Test, original: Test, is_excluded: bool) -> Problem:
    cause = f"Nearly all the readings of {copy.name} are those of {original.name}"
    if is_excluded:
        cause += ", which is excluded. This one counts."
        remedy = "Give it a row in the register, with exclude if it should not count either."
    else:
        cause += ". They are too coarse to prove a copy, so both count."
        remedy = "If they are one test, exclude one in the register."
    return warning(cause, remedy, file=copy.file)
