"""Beam lines, welds and the spring model."""

from functools import cache, partial
from typing import Any

import numpy as np

from benchmarks.validation import separate
from benchmarks.validation.checks import (
    HALF_A_STEP,
    SAME_EQUATIONS,
    Pairs,
    check,
    example,
    example_workspace,
    published,
    rows,
)
from benchmarks.validation.moment_rotation import table_13
from pipeline import read_file
from pipeline.core.specimen import PARAMETERS
from pipeline.core.units import Units
from pipeline.ingest.register.entries import Entry
from pipeline.mechanics import beam_line, spring_beam, welds
from pipeline.mechanics.richard import RichardCurve
from pipeline.studies.beam_line import STUDY
from pipeline.studies.shared.study import Context

BEAM_LINE = "Beam line (LeBouton, Tables 9 to 15)"
WELDS = "Welds (LeBouton, Tables 9 to 12)"
SPRING_BEAM = "Equivalent spring model (spring chapter)"


def design_entries() -> list[Entry]:
    """The 24 design cases, each on its published moment-rotation curve."""
    return [
        Entry.of(
            {"angle": row["angle"], "length": row["length_in"], "beam": row["beam"], "span": 240}
            | {"w": row["w_kip_per_ft"] / 12}
            | {"weld_A": row["weld_A_size_in"], "weld_B": row["weld_B_size_in"]}
            | table_13()[row["angle"], row["length_in"]].parameters()
        )
        for row in published("design-cases")
    ]


@cache
def design_cases() -> list[dict[str, Any]]:
    """Their results."""
    return STUDY.run(design_entries(), Context()).tables[0].records(Units.US)


def _column(theirs: str, ours: str) -> Pairs:
    return [
        (a[theirs], b[ours]) for a, b in zip(published("design-cases"), design_cases(), strict=True)
    ]


def _check_column(
    topic: str, title: str, theirs: str, ours: str, tolerance: float, unit: str, reason: str
) -> None:
    check(topic, title, tolerance, unit, reason)(partial(_column, theirs, ours))


_check_column(
    BEAM_LINE,
    "End moment, from Table 13's curves",
    "M_kip_in",
    "M",
    1,
    "%",
    "Half a step is 0.6% of the least moment, and 0.5% of the least load",
)
_check_column(
    BEAM_LINE,
    "End rotation, likewise",
    "theta_rad",
    "theta",
    0.2,
    "%",
    "The moment's tolerance moves it by 0.12%",
)
_check_column(BEAM_LINE, "Eccentricity", "e_in", "e", 1, "%", "That of the moment")
_check_column(
    BEAM_LINE,
    "Flexibility ratio",
    "flexibility_ratio",
    "flexibility_ratio",
    1,
    "%",
    "That of the moment",
)
_check_column(
    WELDS,
    "Weld B, elastic",
    "weld_B_elastic_kip",
    "weld_B_elastic",
    1,
    "kip",
    "One printed step, as a and e are rounded too",
)
_check_column(
    WELDS,
    "Weld B, 1980 Manual",
    "weld_B_manual_kip",
    "weld_B_manual",
    1.5,
    "kip",
    "Half a step, and 1% for the working that it omits",
)
_check_column(
    WELDS,
    "Weld B, instantaneous centre",
    "weld_B_ultimate_kip",
    "weld_B_ultimate",
    1.5,
    "%",
    "C, about 1.4, is read from a graph to 0.02",
)
_check_column(
    WELDS,
    "Weld A, instantaneous centre",
    "weld_A_ultimate_kip",
    "weld_A_ultimate",
    4.5,
    "%",
    "A quarter of the 18% between rows of the table that it interpolates",
)
_check_column(
    WELDS,
    "Weld A, 1980 Manual",
    "weld_A_manual_kip",
    "weld_A_manual",
    1,
    "%",
    "One printed step of the least load",
)


@check(
    BEAM_LINE,
    "End moment, from our own fits on 3 in springs",
    7,
    "%",
    "5% between the segment curves, and 2% for his averaging N",
)
def _from_tests() -> Pairs:
    given = ("angle", "length", "beam", "span", "w")
    entries = [
        Entry.of({key: row[key] for key in given} | {"method": "segments"})
        for row in rows("welded-angles", "beam-line")
    ]
    outcome = STUDY.run(entries, Context(groups=example("welded-angles").summary.groups))
    pairs = zip(published("design-cases"), outcome.tables[0].records(Units.US), strict=True)
    return [(theirs["M_kip_in"], ours["M"]) for theirs, ours in pairs]


@check(BEAM_LINE, "The same on thin strips, as a study does", 7, "%", "Likewise")
def _on_strips() -> Pairs:
    pairs = zip(published("design-cases"), rows("welded-angles", "beam-line"), strict=True)
    return [(theirs["M_kip_in"], ours["M"]) for theirs, ours in pairs]


@check(
    BEAM_LINE,
    "The L/d shortcut, at the printed L/d",
    0.5,
    "%",
    "Half a printed step of a moment of 100 kip·in",
)
def _shortcut() -> Pairs:
    for row in published("design-cases"):
        theta = beam_line.shortcut_rotation(row["span_over_depth"], 30_000, 36)
        curve = table_13()[row["angle"], row["length_in"]]
        yield row["M_by_span_over_depth_kip_in"], curve.load(theta)


@check(
    WELDS,
    "Weld A, first case: force and least web",
    0.005,
    "",
    HALF_A_STEP,
)
def _weld_A_elastic() -> Pairs:
    yield 9.47, welds.weld_A_force(277, 1199, 2.5, 32)
    yield 0.64, design_cases()[0]["minimum_web"]


@check(WELDS, "Coefficient C of two lines, 1980 law†", *SAME_EQUATIONS)
def _coefficients_1980() -> Pairs:
    for ratio in (0.170, 0.173, 0.22, 0.226):
        C = separate.two_lines(separate.forces_1980, ratio)
        yield C, welds.instantaneous_centre(welds.law_1980, 1, 1, ratio)


@check(WELDS, "Coefficient C of two lines, current AISC law†", *SAME_EQUATIONS)
def _coefficients_aisc() -> Pairs:
    for ratio in (0.1, 0.2, 0.3, 0.5, 1.0):
        C = separate.two_lines(separate.forces_aisc, ratio)
        yield C, welds.instantaneous_centre(welds.law_aisc, 1, 1, ratio)


@check(
    SPRING_BEAM,
    "Rotation and moment in every row up to 56 kip",
    2,
    "%",
    "That of the springs",
)
def _spring_beam() -> Pairs:
    for row in published("spring-parameters")[3:]:
        path = example_workspace() / "raw_data/spring-model" / row["file"]
        [curve] = read_file(path, load_column="Moment")
        spring = RichardCurve(*(row[name] for name in PARAMETERS))
        totals = np.loadtxt(path, delimiter=",", skiprows=1, usecols=1)
        for total, theta, M in zip(totals, curve.deformation, curve.load, strict=True):
            if 0 < total <= 56:
                ours = spring_beam.solve(spring.load, total / 240, 0, 240, 29_000 * 271)
                yield from ((theta, ours), (M, spring.load(ours)))
