"""Which curves of a series hold the same readings, though trimmed, zeroed or slightly edited.

Comparing every pair would be too slow. Each curve keeps a few landmarks, chosen by a hash of the
readings round them, so that a copy has many of its original's. Only curves that share landmarks
are compared reading by reading. docs/dropping-files.md states the rule.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipeline.core.arrays import Floats, Indices
from pipeline.series.thinning import possible_thinnings, shifts_onto

_LANDMARKS = 64  # of each sort. A copy cut to a tenth still shares about six
_RUN = 5  # steps of load in a row. Fewer recur by chance among thousands of tests
_STEP_BIN = 0.05  # steps within 5% hash alike, so that rounding a copy changes few landmarks
_MOST_SHARING = 20  # curves. A landmark that more of them have tells nothing
_MOST_PARTNERS = 4  # that a curve is compared with. Its copies share the most landmarks with it
_LEAST_VOTES, _RUN_VOTES = 4, 4  # one run in common earns a comparison, as do four readings

_SHARE = 0.85  # of the shorter curve's readings, which must be among the other's
_QUARTER_SHARE = 0.5  # in each quarter of its load range: replicates may agree up to the knee
_SHARE_OF_LANDMARKS = 0.5  # for long logs. One edit alters several landmarks
_LEAST_READINGS = 7  # that agree. Fewer could by chance
_FINE_STEPS = 200  # of the last digit, in a channel's range. Coarser replicates can agree
# The most that rounding may be blamed for, as shares of a channel's range.
_SAME_DIGITS, _OTHER_DIGITS, _FLOAT_ERROR = 2e-4, 1e-3, 1e-6
_SAMPLE, _MOST_DIGITS, _WHOLE = 500, 9, 1e-4  # for telling what values were rounded to

_TINY = 1e-12  # far below any reading, and above the rounding error of a zero step

Hashes = NDArray[np.uint64]


@dataclass(frozen=True)
class Signature:
    """What tells a curve's readings from all others. Pairs of columns are deformation and load.

    Each landmark has a hash, the `point` where it starts and its `rise` over a run of readings,
    which is zero for a landmark of one reading. `last_digit` is 0 for unrounded values. If it
    `is_fine`, what was measured has digits enough that a replicate cannot repeat it.
    """

    count: int
    span: Floats
    last_digit: Floats
    hashes: Hashes
    points: Floats
    rises: Floats
    is_fine: bool


class Compared(NamedTuple):
    """A curve's signature, with all its readings unless it is a long log."""

    signature: Signature
    readings: Floats | None


class Likeness(NamedTuple):
    """Two curves by their positions. They may yet be replicates unless it `is_certain`."""

    first: int
    second: int
    is_certain: bool


def signature_of(deformation: Floats, load: Floats, factors: tuple[float, float]) -> Signature:
    """The signature of readings in a file's units, which `factors` turn into internal ones."""
    points = np.column_stack([deformation, load]) * factors
    digits = np.array([_last_digit(deformation), _last_digit(load)]) * factors
    steps = np.abs(np.diff(points[:, 1]))
    bins = _binned(steps, _STEP_BIN)
    runs = _hashed([bins[i : max(len(bins) - _RUN + 1 + i, 0)] for i in range(_RUN)])
    singles = _hashed([_binned(np.abs(channel[1:]), _FLOAT_ERROR * 100) for channel in points.T])
    run_at, single_at = _least_unique(runs), _least_unique(singles)
    single_at = single_at[steps[single_at] > 0]  # a rest is alike in every test
    span = np.array([np.ptp(deformation), np.ptp(load)]) * factors
    measured = 0 if _is_stepped(steps) else 1
    return Signature(
        count=len(points),
        span=span,
        is_fine=bool(span[measured] >= _FINE_STEPS * digits[measured]),
        last_digit=digits,
        hashes=np.concatenate([runs[run_at], singles[single_at]]),
        points=points[np.concatenate([run_at, single_at + 1])],
        rises=np.vstack([points[run_at + _RUN] - points[run_at], np.zeros((len(single_at), 2))]),
    )


def _is_stepped(steps: Floats) -> bool:
    """Whether a load mostly rose by equal steps, as it will in every replicate."""
    sample = steps[:_SAMPLE]
    usual = np.median(sample)
    is_usual = np.abs(sample - usual) <= _FLOAT_ERROR * usual
    return bool(usual > 0 and 2 * np.count_nonzero(is_usual) > len(steps))


def _last_digit(values: Floats) -> float:
    """What the largest values were rounded to, or 0. Files fix the decimals or the digits."""
    sample = np.abs(values[:: len(values) // _SAMPLE + 1])
    sample = sample[sample > _TINY]
    if not len(sample):
        return 0.0
    leading = 10.0 ** np.floor(np.log10(sample))  # the place of each value's first digit
    for share in 10.0 ** -np.arange(_MOST_DIGITS):
        counts = sample / (share * leading)
        if np.abs(counts - np.rint(counts)).max() < _WHOLE:
            return float(share * leading.max())
    return 0.0


def _binned(sizes: Floats, width: float) -> Hashes:
    """Which bin each size is in, the bins being `width` wide in its logarithm."""

    return (np.log(sizes / _TINY + 1) / width).astype(np.uint64)


def _hashed(columns: Sequence[Hashes]) -> Hashes:
    """A well-mixed number for each row of the columns."""
    mixed = np.full(len(columns[0]), len(columns), np.uint64)
    for column in columns:
        mixed += column
        mixed *= np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio
        mixed ^= mixed >> np.uint64(29)
    return mixed


def _least_unique(hashes: Hashes) -> Indices:
    """Where the smallest hashes are, of those that occur once."""
    most = 8 * _LANDMARKS
    least = np.argpartition(hashes, most)[:most] if len(hashes) > most else np.arange(len(hashes))
    _, first, counts = np.unique(hashes[least], return_index=True, return_counts=True)
    chosen: Indices = least[first[counts == 1][:_LANDMARKS]]
    return chosen


def find_alike(curves: Sequence[Compared]) -> Iterator[Likeness]:
    """Each pair of curves of which one holds nearly all the readings of the other."""
    signatures = [curve.signature for curve in curves]
    trials = [
        (pair, _moves(signatures[pair[0]], signatures[pair[1]], shared))
        for pair, shared in _shared_landmarks(signatures).items()
    ]
    counts, spans = np.array([s.count for s in signatures]), np.array([s.span for s in signatures])
    for full, thin in possible_thinnings(counts, spans):
        trials.append(((full, thin), _thinning_moves(curves[full], curves[thin])))
    for (first, second), moves in trials:
        a, b = curves[first], curves[second]
        if any(_is_copy(a, b, move) for move in moves):
            is_certain = a.signature.is_fine and b.signature.is_fine
            yield Likeness(min(first, second), max(first, second), is_certain)


def _tolerance(span: Floats, digit: Floats, other_digit: Floats) -> Floats:
    """How far rounding may have moved a value."""
    most = np.where(digit == other_digit, _SAME_DIGITS, _OTHER_DIGITS) * span
    return np.minimum(digit + other_digit, most) + _FLOAT_ERROR * span


def _shared_landmarks(curves: Sequence[Signature]) -> dict[tuple[int, int], Indices]:
    """For each pair of curves worth comparing, the positions of their common landmarks."""
    if not curves:
        return {}
    owner = np.concatenate([np.full(len(c.hashes), i) for i, c in enumerate(curves)])
    position = np.concatenate([np.arange(len(c.hashes)) for c in curves])
    hashes = np.concatenate([c.hashes for c in curves])
    rises = np.abs(np.concatenate([c.rises for c in curves]))
    spans, digits = np.array([c.span for c in curves]), np.array([c.last_digit for c in curves])
    order = np.argsort(hashes, kind="stable")
    matches = []
    for lag in range(1, _MOST_SHARING):
        is_same = hashes[order[:-lag]] == hashes[order[lag:]]
        a, b = order[:-lag][is_same], order[lag:][is_same]
        span = np.maximum(spans[owner[a]], spans[owner[b]])
        room = 2 * _tolerance(span, digits[owner[a]], digits[owner[b]])
        agrees = (np.abs(rises[a] - rises[b]) <= room).all(axis=1) & (owner[a] != owner[b])
        matches.append(np.column_stack([a, b])[agrees])
    landmarks = np.concatenate(matches)
    pair_of = np.ravel_multi_index(tuple(owner[landmarks].T), (len(curves), len(curves)))
    by_pair = np.argsort(pair_of, kind="stable")
    landmarks = landmarks[by_pair]
    _, starts = np.unique(pair_of[by_pair], return_index=True)
    if not len(starts):
        return {}
    votes = np.add.reduceat(np.where(rises[landmarks[:, 0]].any(axis=1), _RUN_VOTES, 1), starts)
    pairs, ends = owner[landmarks[starts]].tolist(), [*starts[1:], len(landmarks)]
    return {
        (pairs[i][0], pairs[i][1]): position[landmarks[starts[i] : ends[i]]]
        for i in _likeliest(pairs, votes)
    }


def _likeliest(pairs: Sequence[Sequence[int]], votes: Indices) -> Iterator[int]:
    """Those pairs with enough votes that are among the best few of either curve."""
    seen: Counter[int] = Counter()
    for i in np.argsort(-votes)[: np.count_nonzero(votes >= _LEAST_VOTES)].tolist():
        first, second = pairs[i]
        if min(seen[first], seen[second]) < _MOST_PARTNERS:
            seen.update(pairs[i])
            yield i


class _Move(NamedTuple):
    """`b * signs + shift` lays one curve on another, and so brings `landmarks` together."""

    signs: Floats
    shift: Floats
    landmarks: int


def _moves(a: Signature, b: Signature, shared: Indices) -> Iterator[_Move]:
    """The changes of sign and of zero that the common landmarks suggest."""
    ours, theirs = a.points[shared[:, 0]], b.points[shared[:, 1]]
    rises = a.rises[shared[:, 0]] * b.rises[shared[:, 1]]
    signs = np.where(np.sign(rises if rises.any() else ours * theirs).sum(axis=0) < 0, -1.0, 1.0)
    shifts = ours - theirs * signs
    room = 2 * _tolerance(np.maximum(a.span, b.span), a.last_digit, b.last_digit)
    together = np.abs((shifts[:, None] - shifts) / room).max(axis=2) <= 1
    best = together[together.sum(axis=1).argmax()]
    for shift in (np.zeros(2), np.median(shifts[best], axis=0)):
        yield _Move(signs, shift, int((np.abs(shifts - shift) <= room).all(axis=1).sum()))


def _thinning_moves(full: Compared, thin: Compared) -> Iterator[_Move]:
    """The changes of zero that would make one curve a thinned copy of the other."""
    if full.readings is not None and thin.readings is not None:
        ours, theirs = full.signature, thin.signature
        room = 2 * _tolerance(ours.span, ours.last_digit, theirs.last_digit)
        for shift in shifts_onto(full.readings, thin.readings, room):
            yield _Move(np.ones(2), shift, landmarks=0)


def _is_copy(a: Compared, b: Compared, move: _Move) -> bool:
    """Whether nearly all of the shorter curve lies on the other, once it is moved."""
    ours, theirs = a.signature, b.signature
    if a.readings is None or b.readings is None:
        # Of the shorter's landmarks, only those with the smallest hashes are the longer's too.
        fewer, more = sorted([ours.count, theirs.count])
        comparable = min(len(ours.hashes), len(theirs.hashes)) / 2 * fewer / more
        return move.landmarks >= max(_SHARE_OF_LANDMARKS * comparable, _LEAST_READINGS)
    from scipy.spatial import KDTree

    room = _tolerance(np.maximum(ours.span, theirs.span), ours.last_digit, theirs.last_digit)
    shorter, longer = sorted([a.readings, b.readings * move.signs + move.shift], key=len)
    distance, _ = KDTree(longer / room).query(shorter / room, p=np.inf, distance_upper_bound=1)
    agrees, load = np.isfinite(distance), shorter[:, 1]
    quarter = np.digitize(load, np.linspace(load.min(), load.max(), 5)[1:-1])
    hits, counts = np.bincount(quarter, agrees), np.bincount(quarter)
    # A mistyped load may be the only reading of its quarter, so one miss is always allowed.
    is_even = (hits >= _QUARTER_SHARE * (counts - 1)).all()
    return bool(agrees.sum() >= max(_SHARE * len(agrees), _LEAST_READINGS) and is_even)
