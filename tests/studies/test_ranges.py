"""Every study, at both ends of each input's range, at seeded values between, and one step past.

Within the range a result must be finite, smooth and move the right way. One step past it, the
row must be refused or say that it is beyond its source.
"""

import math
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

from benchmarks.validation.checks import example
from pipeline.core.units import Units
from pipeline.ingest.register.entries import Entry
from pipeline.studies import STUDIES, study_named
from pipeline.studies.shared.study import Context

pytestmark = pytest.mark.xdist_group("published")  # which has worked out the example already

UP, DOWN = 1, -1
NUDGE = 0.004  # of an input
STEEPEST = 8  # a smooth result changes by no more than this many times the input's own share
ROUNDING = 1e-6


@dataclass(frozen=True)
class Range:
    """An input from `low` to `high`, the way that each result `moves`, and values just `past`."""

    low: float
    high: float
    moves: dict[str, int]
    past: tuple[float, ...] = ()
    is_whole: bool = False
    tested: tuple[float, ...] = ()


@dataclass(frozen=True)
class Sweep:
    """A sound row of a study, whose curves are those of the example's `series`."""

    study: str
    row: dict
    ranges: dict[str, Range] = field(repr=False)
    series: str = ""


def rising(*results):
    return dict.fromkeys(results, UP)


def falling(*results):
    return dict.fromkeys(results, DOWN)


MOMENT, WELD_A, WELD_B = ("max_moment", "K"), "weld_A_aisc_asd", "weld_B_aisc_asd"
ANGLES = {"angle_thickness": 0.375, "length": 15, "max_rotation": 0.01}
BEAM = {"I": 3000, "depth": 30, "web": 0.6, "span": 240, "Fy": 50, "Fu": 65, "w": 0.5}
WELDED = BEAM | {"angle_thickness": 0.4, "leg": 4, "web_leg": 3, "length": 20}
WELDED |= {"weld_A": 0.25, "weld_B": 0.25, "support_thickness": 0.5}
SPRINGS = {"rotation_K": 2e4, "rotation_Kp": 66, "rotation_R0": 105, "rotation_N": 3.6}
SPRINGS |= {"axial_K": 550, "axial_Kp": 9, "axial_R0": 20, "axial_N": 4, "steps": 1}
MEMBER = {"thickness": 0.375, "connected_leg": 4, "outstanding_leg": 3, "Fy": 36, "Fu": 58}
MEMBER |= {"hole_diameter": 0.8, "bolts_per_line": 4, "pitch": 3}
PLATE = {"thickness": 0.5, "Fy": 36, "Fu": 58, "rows": 6, "pitch": 3, "gage": 4}
PLATE |= {"hole_diameter": 0.8, "end_distance": 2}
MODELLED = PLATE | {"rows": 2, "end_distance": None, "outline": "0 -5; 12 -5; 12 5; 0 5"}
MODELLED |= {"first_bolt": "7 0", "brace_angle": 0, "weld_edges": 4, "mesh_size": 5, "load": 40}
MODELLED |= {"bolt_K": 9000, "bolt_Kp": 40, "bolt_R0": 60, "bolt_N": 1}
MODELLED |= {"weld_K": 3000, "weld_Kp": 10, "weld_R0": 15, "weld_N": 1.2}
NET = ("aisc_360", "wu_6_3", "wu_6_6", "nelson", "young")
GUSSET = ("whitmore", "whitmore_rupture", "block_shear_aisc", "block_shear_gross", "aisc_lrfd")

SWEEPS = {
    "welded angles": Sweep(
        "moment-rotation",
        ANGLES | {"leg": 4},
        {
            "length": Range(3, 120, rising(*MOMENT), (2.9, 121)),
            "angle_thickness": Range(0.25, 0.5, rising(*MOMENT), (0.24, 0.52), tested=(0.375,)),
            "max_rotation": Range(1e-4, 0.5, rising("max_moment"), (0, 0.51)),
            "plate_thickness": Range(0.125, 2, rising(*MOMENT), (0,)),
        },
        "welded-angles",
    ),
    "bolted angles": Sweep(
        "moment-rotation",
        ANGLES | {"gage": 2, "compression_curve": "published rule"},
        {
            "gage": Range(1.75, 3, falling(*MOMENT), (1.7, 3.1), tested=(2.25,)),
            "angle_thickness": Range(0.25, 0.5, rising(*MOMENT), (0.24, 0.52), tested=(0.375,)),
        },
        "bolted-angles",
    ),
    "published rule": Sweep(
        "moment-rotation",
        ANGLES | {"gage": 2, "tension_curve": "published rule"},
        {
            "gage": Range(1.75, 3, falling(*MOMENT), (1.7, 3.1)),
            "angle_thickness": Range(0.25, 0.625, rising(*MOMENT), (0.24, 0.64)),
        },
    ),
    "beam line": Sweep(
        "beam-line",
        WELDED,
        {
            "length": Range(3, 30, rising("M", WELD_A, WELD_B) | falling("theta"), (2.9, 31)),
            "w": Range(0.01, 1.3, rising("M", "theta", "weld_B_required"), (0, 1.5)),
            "span": Range(60, 380, rising("M", "theta", "M_shortcut"), (59, 420)),
            "I": Range(1400, 30_000, falling("M", "theta", "secant_stiffness_ratio"), (900,)),
            "E": Range(5000, 60_000, falling("M", "theta"), (4900, 61_000)),
            "Fy": Range(20, 65, rising("theta_shortcut", WELD_A), (15, 66)),
            "angle_thickness": Range(0.25, 0.5, rising("M"), (0.24, 0.52), tested=(0.375,)),
            "weld_A": Range(0.19, 0.32, rising(WELD_A, "weld_A_ultimate"), (0.12, 0.34, 1.6)),
            "weld_B": Range(0.19, 0.32, rising(WELD_B, "weld_B_ultimate"), (0.12, 0.34, 1.6)),
            "web_leg": Range(1, 8, falling(WELD_B) | rising("weld_B_required"), (0.5,)),
            "support_thickness": Range(0.1, 2, rising(WELD_B), (0,)),
        },
        "welded-angles",
    ),
    "spring beam": Sweep(
        "spring-beam",
        SPRINGS | {"I": 290, "depth": 14, "span": 240, "total_load": 20, "tension": 10},
        {
            "total_load": Range(0.1, 50, rising("theta", "M", "stress"), (-1, 60)),
            "tension": Range(0.1, 24, rising("axial_displacement") | falling("theta"), (-1, 25)),
            "span": Range(28, 480, rising("theta", "M"), (27, 700)),
            "rotation_R0": Range(1, 5000, rising("M") | falling("theta"), (0,)),
            "rotation_Kp": Range(1, 19_000, rising("M") | falling("theta"), (2e4,)),
        },
    ),
    "net section": Sweep(
        "net-section",
        MEMBER,
        {
            "thickness": Range(0.125, 1.5, rising(*NET), (0, 3)),
            "connected_leg": Range(2, 12, rising(*NET), (0.8,)),
            "outstanding_leg": Range(1, 12, rising("aisc_360", "wu_6_3", "wu_6_6"), (0.375,)),
            "hole_diameter": Range(0.4, 2, falling(*NET), (0, 3)),
            "bolts_per_line": Range(2, 20, rising(*NET), (0, 1), is_whole=True),
            "pitch": Range(1, 12, rising(*NET), (0.8,)),
            "Fu": Range(36, 90, rising(*NET), (35, 91, 201)),
            "Fy": Range(20, 58, rising(*NET), (0, 59)),
        },
    ),
    "gusset by hand": Sweep(
        "gusset",
        PLATE,
        {
            "thickness": Range(0.06, 3, rising(*GUSSET), (0,)),
            "rows": Range(6, 40, rising(*GUSSET), (1, 5, 41), is_whole=True),
            "lines": Range(1, 10, rising(*GUSSET), (0, 11), is_whole=True),
            "pitch": Range(1.2, 12, rising(*GUSSET), (0.85,)),
            "gage": Range(1.2, 12, rising(*GUSSET), (0.85,)),
            "end_distance": Range(0.5, 12, rising(*GUSSET), (0.4,)),
            "hole_diameter": Range(0.4, 2, falling(*GUSSET), (0, 3)),
            "Fy": Range(20, 58, rising(*GUSSET), (0, 59)),
            "Fu": Range(36, 200, rising(*GUSSET), (35, 201)),
        },
    ),
    "gusset model": Sweep(
        "gusset",
        MODELLED,
        {
            "load": Range(1, 120, rising("displacement", "peak_stress"), (0, 400)),
            "thickness": Range(0.25, 2, falling("displacement", "peak_stress"), (0, 0.05)),
        },
    ),
    # Its solver is optional and slow, so only the ends of its ranges are tried, with no solve.
    "angle model": Sweep(
        "angle-model",
        MEMBER | {"bolt_gage": 2.5, "member_length": 80},
        {
            "bolts_per_line": Range(2, 12, rising("aisc_360"), (1, 21), is_whole=True),
            "bolt_gage": Range(0.9, 3.5, {}, (0.8, 3.6)),
            "strain_at_ultimate": Range(0.12, 0.6, {}, (0.11, 0.61)),
            "pitch": Range(1, 11, rising("aisc_360"), (0.85, 12.1)),
        },
    ),
}
INPUTS = [(name, column) for name, sweep in SWEEPS.items() for column in sweep.ranges]


@cache
def run(name, column, value):
    """The last row of results, or None if it is refused, and all that is said of it."""
    sweep = SWEEPS[name]
    groups = example(sweep.series).summary.groups if sweep.series else ()
    entry = Entry.of(sweep.row | {column: value} if column else sweep.row)
    outcome = study_named(sweep.study).run([entry], Context(groups=groups))
    row = outcome.tables[0].records(Units.US)[-1] if outcome.tables else None
    return row, {*(problem.cause for problem in outcome.problems), row and row.get("remarks")}


def values_of(span, seed):
    """Both ends, two seeded values between, and each side of every tested size."""
    between = np.exp(np.random.default_rng(seed).uniform(*np.log([span.low, span.high]), 2))
    beside = [size * share for size in span.tested for share in (0.988, 1, 1.012)]
    values = [span.low, span.high, *between.tolist(), *beside]
    return sorted({round(value) if span.is_whole else value for value in values})


def test_every_study_is_swept():
    assert {sweep.study for sweep in SWEEPS.values()} == set(STUDIES)


@pytest.mark.parametrize(("name", "column"), INPUTS)
def test_within_its_range_a_result_is_smooth_and_moves_the_right_way(name, column):
    span = SWEEPS[name].ranges[column]
    values = values_of(span, seed=INPUTS.index((name, column)))
    found = {value: run(name, column, value)[0] for value in values}
    assert [value for value in values if found[value] is None] == []
    for row in found.values():
        assert all(math.isfinite(cell) for cell in row.values() if isinstance(cell, float))
    steps = [] if span.is_whole else [(x, x * (1 + NUDGE)) for x in values[:-1]]
    for result, way in span.moves.items():
        for low, high in pairwise(values):
            change = found[high][result] / found[low][result] - 1
            assert way * change >= -ROUNDING, (result, low, high)
            if low in span.tested or high in span.tested:
                assert abs(math.log1p(change)) <= STEEPEST * math.log(high / low), (
                    result,
                    low,
                    high,
                )
        for value, nudged in steps:
            change = run(name, column, nudged)[0][result] / found[value][result] - 1
            assert abs(change) <= STEEPEST * NUDGE, (result, value)


@pytest.mark.parametrize(("name", "column"), INPUTS)
def test_one_step_past_its_range_a_row_is_refused_or_says_so(name, column):
    usual = run(name, "", None)[1]
    for value in SWEEPS[name].ranges[column].past:
        row, said = run(name, column, value)
        assert row is None or said - usual - {""}, value
