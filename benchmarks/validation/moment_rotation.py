"""The 1987 method against LeBouton's sample deck, and against all 160 values of his Table 13."""

import statistics
from collections import defaultdict
from functools import cache

from benchmarks.validation.checks import (
    HALF_A_STEP,
    PUBLISHED,
    Pairs,
    check,
    markdown_table,
    published,
)
from pipeline.core.notation import percent
from pipeline.mechanics.mrcurve import MomentRotation, solve_1987
from pipeline.mechanics.richard import RichardCurve
from pipeline.mechanics.segments import Stack
from pipeline.studies.moment_rotation.deck import solve_deck

MRCURVE = "Moment-rotation by the 1987 method (LeBouton, Appendix B and Table 13)"
_HALFWAY, _EITHER_SIDE = "L4x3x5/16", ("L4x3x1/4", "L4x3x3/8")
_PROGRAM_LENGTHS = range(18, 34, 3)  # whole segments, which is all that MRCURVE takes
_RUN = "K, Kp and R0 at 18, 24 and 30 in"
_BETWEEN = "The same for 5/16 in angles"  # the source took the mean of 1/4 and 3/8 in
_SHAPE = "N, at every length"  # the source took its mean over 18 to 33 in


def _sample() -> MomentRotation:
    return solve_deck((PUBLISHED / "FDINPUT.DAT").read_bytes(), "1987")[0][1]


@check(MRCURVE, "The sample deck: moments and rotation points", 0.005, "", HALF_A_STEP)
def _sample_points() -> Pairs:
    ours = _sample()
    for i, row in enumerate(published("mrcurve-sample-output")):
        yield row["moment_kip_in"], ours.moment[i]
        yield row["rotation_point_in"], ours.rotation_point[i]


@check(MRCURVE, "The sample deck: K, Kp, R0 and N", 0.001, "%", "Half a printed step of R0")
def _sample_curve() -> Pairs:
    ours = _sample().curve.parameters().values()
    return zip((143_704.4, 15_171.1, 637.51, 2.62), ours, strict=True)


@cache
def table_13() -> dict[tuple[str, float], RichardCurve]:
    """The published curves, by angle and length."""
    found = (list(row.values()) for row in published("moment-rotation-parameters"))
    return {(angle, length): RichardCurve(*values) for angle, length, *values in found}


@cache
def _by_1987(angle: str, length: float) -> dict[str, float]:
    """The parameters that the 1987 method gives from the published segment curves."""
    if angle == _HALFWAY:
        thin, thick = (_by_1987(other, length) for other in _EITHER_SIDE)
        return {name: (thin[name] + thick[name]) / 2 for name in thin}
    [row] = (
        r for r in published("segment-parameters") if r["angle"].replace("3-1/2", "3") == angle
    )
    values = list(row.values())
    tension, compression = RichardCurve(*values[6:10]), RichardCurve(*values[10:14])
    stack = Stack(length, tension.load, compression.load, in_segments=True)
    return solve_1987(stack, row["max_rotation_rad"]).curve.parameters()


@cache
def _pairs_by_origin() -> dict[str, list[tuple[float, float]]]:
    """Every value of Table 13 with ours, by its check. One read from a graph is under its name."""
    pairs = defaultdict(list)
    for (angle, length), curve in table_13().items():
        mean_N = statistics.fmean(_by_1987(angle, each)["N"] for each in _PROGRAM_LENGTHS)
        pairs[_SHAPE].append((curve.N, mean_N))
        for name in ("K", "Kp", "R0"):
            if length in _PROGRAM_LENGTHS:
                origin = _BETWEEN if angle == _HALFWAY else _RUN
            else:
                origin = name
            pairs[origin].append((curve.parameters()[name], _by_1987(angle, length)[name]))
    return pairs


@check(MRCURVE, _RUN, 0.6, "%", "Half a step of the least Kp is 0.8%")
def _lengths() -> Pairs:
    return _pairs_by_origin()[_RUN]


@check(MRCURVE, _BETWEEN, 0.6, "%", "Likewise")
def _halfway() -> Pairs:
    return _pairs_by_origin()[_BETWEEN]


@check(MRCURVE, _SHAPE, 0.005, "", HALF_A_STEP)
def _shapes() -> Pairs:
    return _pairs_by_origin()[_SHAPE]


def table_13_misses() -> str:
    """For the page: how far off the values of Table 13 are that the source read from graphs."""
    body = []
    for name in ("K", "Kp", "R0"):
        misses = [abs(ours / theirs - 1) for theirs, ours in _pairs_by_origin()[name]]
        body.append([name, percent(statistics.median(misses)), percent(max(misses))])
    return markdown_table(["Value", "Median miss", "Largest miss"], body)
