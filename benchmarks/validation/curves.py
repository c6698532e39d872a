"""Stiffness formulas, fits, recommended values and regressions."""

from functools import partial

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
from pipeline.connections import stiffness_of
from pipeline.core.specimen import PARAMETERS, Constraints, Geometry, Specimen
from pipeline.core.units import Kind
from pipeline.fit.estimate import best_curve
from pipeline.fit.solve.sample import Points
from pipeline.fit.stage import SpecimenFit
from pipeline.mechanics.published_rules import bearing_curve, tension_R0
from pipeline.mechanics.richard import RichardCurve

STIFFNESS = "Stiffness formulas"
OKLAHOMA = "Fits with K fixed (LeBouton, Tables 1 to 8)"
SPRINGS = "Fits with K free (spring chapter: computed curves, not tests)"
BLEWITT = "Recommended values and regressions (Blewitt)"


def _K(**geometry: float | str) -> float:
    return stiffness_of(Specimen("", geometry=Geometry(**geometry)), Kind.FORCE).value or 0.0


@check(
    STIFFNESS,
    "Bolted tension (Blewitt Table 3)",
    50,
    "kip/in",
    "One step: the source rounds either way",
)
def _bolted() -> Pairs:
    for row in published("tension-recommended"):
        yield (
            row["K_kip_per_in"],
            _K(angle_thickness=row["angle_thickness_in"], gage=row["gage_in"]),
        )


@check(STIFFNESS, "Welded tension (LeBouton Table 6)", 0.5, "kip/in", HALF_A_STEP)
def _welded() -> Pairs:
    for row in published("segment-parameters"):
        yield row["K_kip_per_in"], _fits(row["tests"])[0].fit.curve.K


@check(
    STIFFNESS,
    "Compression and shear (Blewitt Table 4)",
    25,
    "kip/in",
    HALF_A_STEP,
)
def _bearing() -> Pairs:
    yield 3550, _K(loading="compression", angle_thickness=3 / 8, length=6)
    yield 5900, _K(loading="shear", angle_thickness=3 / 8, length=5, angles=4)


@check(
    STIFFNESS,
    "One angle (spring chapter Eq. 4.6)",
    0.1,
    "kip/in",
    "One printed step, as its inputs are rounded too",
)
def _one_angle() -> Pairs:
    for row in published("spring-parameters")[:3]:
        size = {"angle_thickness": row["thickness_in"], "gage": row["span_in"]}
        yield row["K_beam_formula"], _K(**size, length=11.5, angles=1, E=29_000)


@check(STIFFNESS, "A bolt through lapped plates (Rabern Table 2)", 0.5, "kip/in", HALF_A_STEP)
def _lapped() -> Pairs:
    for K, planes, E, t1, t2 in (
        (7250, 1, 29_000, 1 / 4, 1 / 4),
        (8700, 1, 29_000, 1 / 4, 3 / 8),
        (18_125, 1, 29_000, 5 / 8, 5 / 8),
        (25_714, 2, 30_000, 3 / 8, 1 / 2),
    ):
        yield K, _K(connection="lap", angles=planes, E=E, angle_thickness=t1, plate_thickness=t2)


def _fits(names: str) -> list[SpecimenFit]:
    return [fit for fit in example("welded-angles").summary.fits if fit.name in names.split()]


def _oklahoma() -> list[tuple[RichardCurve, RichardCurve, Points]]:
    """The published curve, our recommended one, and every reading of its tests."""
    groups, found = example("welded-angles").summary.groups, []
    for row, group in zip(published("segment-parameters"), groups, strict=True):
        parts = [fit.evidence.points for fit in _fits(row["tests"]) if fit.evidence]
        readings = np.hstack([(part.deformation, part.load) for part in parts])
        theirs = RichardCurve(row["K_kip_per_in"], row["Kp_kip_per_in"], row["R0_kip"], row["N"])
        found.append((theirs, group.fit.curve, Points.equal(*readings)))
    return found


@check(
    OKLAHOMA,
    "Curves from 0 to 0.5 in, over the published load at 0.5 in",
    0.05,
    "",
    "Rounding Kp and R0 to whole numbers can move a curve by 0.04",
)
def _curves() -> Pairs:
    d = np.linspace(0, 0.5, 51)
    for theirs, ours, _ in _oklahoma():
        yield from zip(*(curve.load(d) / theirs.load(0.5) for curve in (theirs, ours)), strict=True)


@check(
    OKLAHOMA,
    "RMS error: ours may only be smaller",
    0,
    "kip",
    "Least squares cannot lose to a rounded set",
    is_ceiling=True,
)
def _errors() -> Pairs:
    for theirs, ours, points in _oklahoma():
        yield points.rms(theirs), points.rms(ours)


@check(OKLAHOMA, "Kp, R0 and N†", *SAME_EQUATIONS)
def _optimum() -> Pairs:
    for _, ours, points in _oklahoma():
        _, *expected = separate.richard_fit(points.deformation, points.load, ours.K)
        curve = best_curve(points, Constraints({"K": ours.K}))
        yield from zip(expected, (curve.Kp, curve.R0, curve.N), strict=True)


@check(
    SPRINGS,
    "All four parameters of five curves",
    2,
    "%",
    "Half a step of the least N is 1.7%",
)
def _free() -> Pairs:
    ours = {row["file"]: row for row in rows("spring-model", "parameters")}
    for row in published("spring-parameters"):
        if row["file"] != "tension-L5x3x1_2.csv":
            yield from ((row[name], ours[row["file"]][name]) for name in PARAMETERS)


@check(SPRINGS, "The sixth, with irregular first rows†", *SAME_EQUATIONS)
def _irregular() -> Pairs:
    row = next(r for r in rows("spring-model", "parameters") if r["specimen"] == "tension 1/2")
    path = example_workspace() / "raw_data/spring-model" / row["file"]
    deformation, load = np.loadtxt(path, delimiter=",", skiprows=1, usecols=(1, 2)).T
    return zip(
        separate.richard_fit(deformation, load), (row[name] for name in PARAMETERS), strict=True
    )


def _means(name: str, column: str) -> Pairs:
    ours = {(r["gage"], r["angle_thickness"]): r for r in rows("bolted-angles", "recommended")}
    for row in published("tension-recommended"):
        yield row[column], ours[row["gage_in"], row["angle_thickness_in"]][name]


check(
    BLEWITT,
    "Kp, mean over plate thickness (Table 3)",
    0.7,
    "kip/in",
    "The source rounds thirds either way",
)(partial(_means, "Kp", "Kp_kip_per_in"))
check(BLEWITT, "R0, likewise", 0.5, "kip", HALF_A_STEP)(partial(_means, "R0", "R0_kip"))
check(BLEWITT, "N, likewise", 0.05, "", HALF_A_STEP)(partial(_means, "N", "N"))


@check(
    BLEWITT,
    "R0 on gage, at the ends of each tested range (Eq. 5 to 11)",
    0.5,
    "kip",
    "The source fits values rounded to the kip",
)
def _lines() -> Pairs:
    theirs = {row["angle_thickness_in"]: row for row in published("R0-vs-gage")}
    for line in rows("bolted-angles", "regressions"):
        row = theirs[line["angle_thickness"]]
        for gage in (line["range_low"], line["range_high"]) * (line["parameter"] == "R0"):
            expected = row["intercept_kip"] + row["slope_kip_per_in"] * gage
            yield expected, line["intercept"] + line["slope"] * gage


@check(
    BLEWITT,
    "The seven published lines",
    1e-9,
    "kip",
    "They are copied",
)
def _rule() -> Pairs:
    for row in published("R0-vs-gage"):
        expected = row["intercept_kip"] + 2 * row["slope_kip_per_in"]
        yield expected, tension_R0(row["angle_thickness_in"], 2) or 0.0


@check(BLEWITT, "The power law of R0†", *SAME_EQUATIONS)
def _power_law() -> Pairs:
    law = example("bolted-angles").summary.predictors[0].laws["R0"]
    tests = [row for row in rows("bolted-angles", "parameters") if row["loading"] == "tension"]
    columns = ([row[key] for row in tests] for key in ("angle_thickness", "gage", "R0"))
    return zip(
        separate.power_law(*columns), (law.predict(np.zeros(2)).value, *law.powers(2)), strict=True
    )


@check(BLEWITT, "The compression rule (LeBouton Table 7)", 0.5, "", HALF_A_STEP)
def _compression() -> Pairs:
    for row in published("segment-parameters"):
        curve = bearing_curve("compression", row["thickness_in"], row["plate_thickness_in"])
        theirs = (row[key] for key in row if "_compression" in key)
        yield from zip(theirs, curve.parameters().values(), strict=True)
