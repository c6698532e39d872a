"""The angle model against Wu's tests, from the results that benchmarks/angle_model.py stores."""

import statistics
from collections.abc import Sequence
from functools import cache
from typing import Any

from benchmarks.validation.checks import COMPUTED, Pairs, check, markdown_table, published
from pipeline.core.notation import fixed, spanning
from pipeline.mechanics.net_section import LONG_CONNECTION

ANGLE_MODEL = "The angle model (Wu, Table 5.1)"
PLAIN_BAR = "plain bar"  # of one square inch, in the steel of S11
_SQUARE_INCH = 645.16  # mm²
# Wu modelled this size and did not test it (his section 5.1). Its gage is assumed.
UNTESTED = {
    **{"specimen": "HD1", "angles": 2, "bolts_per_line": 4, "bolt_gage_mm": 63.5},
    **{"thickness_mm": 7.9, "connected_leg_mm": 102, "outstanding_leg_mm": 152},
    **{"member_length_mm": 2000, "E_MPa": 200_000, "Fy_static_MPa": 300, "Fu_static_MPa": 450},
    "analysis_kN": 1218.0,
}

Row = dict[str, Any]


def results(fineness: float = 1) -> dict[str, Row]:
    """The stored results on one mesh, by specimen."""
    stored = published("angle-model", COMPUTED)
    return {row["specimen"]: row for row in stored if row["fineness"] == fineness}


@cache
def _specimens(is_in_table_5_1: bool) -> list[Row]:
    """Wu's rows with our results, and the `static` load of the test.

    Where he prints none, it is the printed load times static over dynamic Fu.
    """
    found = []
    for row in published("shear-lag"):
        if bool(row["static_load_kN"]) == is_in_table_5_1:
            inferred = row["ultimate_load_kN"] * row["Fu_static_MPa"] / row["Fu_dynamic_MPa"]
            found.append(
                row | results()[row["specimen"]] | {"static": row["static_load_kN"] or inferred}
            )
    return found


def _ratios(specimens: Sequence[Row]) -> list[float]:
    return [row["predicted_kN"] / row["static"] for row in specimens]


@check(
    ANGLE_MODEL,
    "Each of the five specimens, against its static test load",
    12,
    "%",
    "Twice the standard deviation of Wu's own model",
)
def _five() -> Pairs:
    return [(row["static"], row["predicted_kN"]) for row in _specimens(True)]


@check(ANGLE_MODEL, "Their mean of predicted over tested load", 6, "%", "That standard deviation")
def _mean() -> Pairs:
    yield 1, statistics.fmean(_ratios(_specimens(True)))


@check(
    ANGLE_MODEL,
    "Three specimens, against a mesh twice as fine",
    3,
    "%",
    "The scatter of Wu's like tests",
)
def _refined() -> Pairs:
    for name, fine in results(fineness=2).items():
        yield fine["predicted_kN"], results()[name]["predicted_kN"]


@check(
    ANGLE_MODEL,
    "A plain bar, against Fu times its area",
    0.24,
    "%",
    "Fu/E, as the true stress ignores the elastic change of volume",
)
def _plain_bar() -> Pairs:
    [S11] = (row for row in published("shear-lag") if row["specimen"] == "S11")
    yield S11["Fu_static_MPa"] * _SQUARE_INCH / 1000, results()[PLAIN_BAR]["predicted_kN"]


def all_ratios() -> list[float]:
    """Predicted over tested load, for all 24 specimens."""
    return _ratios([*_specimens(True), *_specimens(False)])


def _two_places(values: Sequence[float]) -> str:
    return spanning(values, lambda value: fixed(value, 2))


def strengths_table() -> str:
    """For the page: the five specimens and the untested size, beside Wu's model."""
    body = []
    for row in [*_specimens(True), UNTESTED | results()["HD1"]]:
        test = row.get("static")
        body.append(
            [
                row["specimen"],
                fixed(test, 1) if test else "None",
                fixed(row["analysis_kN"], 1),
                fixed(row["predicted_kN"], 1),
                fixed(row["predicted_kN"] / test, 2) if test else "",
            ]
        )
    return markdown_table(["Specimen", "Test (kN)", "Wu's model", "Ours", "Ours / test"], body)


def scatter_table() -> str:
    """For the page: predicted over tested load of the specimens that chose nothing."""
    others = _specimens(False)
    kinds = {
        "All the others": others,
        "Single angles": [row for row in others if row["angles"] == 1],
        "Double angles": [row for row in others if row["angles"] == 2],
    }
    body = []
    for name, specimens in kinds.items():
        ratios = _ratios(specimens)
        mean, deviation = fixed(statistics.fmean(ratios), 3), fixed(statistics.stdev(ratios), 3)
        body.append([name, str(len(ratios)), mean, deviation, _two_places(ratios)])
    return markdown_table(["Specimens", "Count", "Mean", "Standard deviation", "Range"], body)


def legs_table() -> str:
    """For the page: Wu's findings on the two legs, beside ours for all 24 specimens."""
    every = [*_specimens(True), *_specimens(False)]
    long = [row for row in every if row["bolts_per_line"] >= LONG_CONNECTION]
    short = [row for row in every if row["bolts_per_line"] < LONG_CONNECTION]
    untested = [results()["HD1"]]
    findings = (
        ("Connected leg, mean over Fu", "1, or a little more", every, "connected_over_Fu"),
        ("Other leg with four or six bolts, mean over Fy", "About 1", long, "outstanding_over_Fy"),
        ("Other leg with two bolts, mean over Fy", "Less than 1", short, "outstanding_over_Fy"),
        (
            "Its least stress with four or six bolts, over Fy",
            "Tension",
            long,
            "least_outstanding_over_Fy",
        ),
        (
            "Its least stress with two bolts, over Fy",
            "Compression",
            short,
            "least_outstanding_over_Fy",
        ),
        (
            "Other leg of HD1, with four bolts, mean over Fy",
            "About 1",
            untested,
            "outstanding_over_Fy",
        ),
    )
    body = [
        [what, theirs, _two_places([row[key] for row in specimens])]
        for what, theirs, specimens, key in findings
    ]
    return markdown_table(["At the critical section", "Wu", "Ours"], body)
