"""The sources' design aids: Blewitt's lines, LeBouton's Table 16 and Wu's Table 6.2."""

import statistics

from benchmarks.validation.checks import Pairs, check, markdown_table, published, rows
from benchmarks.validation.connections import WELDS, design_cases
from benchmarks.validation.curves import BLEWITT
from pipeline.core.notation import fixed, inches
from pipeline.mechanics import common_angles, welds
from pipeline.mechanics.published_rules import tension_curve
from pipeline.studies.beam_line.design_aid import coefficient


@check(BLEWITT, "Kp and N of the rule in tension (Table 3)", 1e-9, "", "They are copied")
def _rule_in_tension() -> Pairs:
    for row in published("tension-recommended"):
        curve = tension_curve(row["angle_thickness_in"], row["gage_in"])
        assert curve
        yield from ((row["Kp_kip_per_in"], curve.Kp), (row["N"], curve.N))


@check(WELDS, "C at the ratios of Table 16", 0.02, "", "That graph")
def _coefficients() -> Pairs:
    return [(C, coefficient(ratio)) for ratio, C in welds.DESIGN_AID.values()]


@check(
    WELDS,
    "The size that Weld B needs, from Table 12",
    1.5,
    "%",
    "That of its strength by the instantaneous centre",
)
def _required() -> Pairs:
    for theirs, ours in zip(published("design-cases"), design_cases(), strict=True):
        needed = theirs["weld_B_size_in"] * theirs["shear_kip"] / theirs["weld_B_ultimate_kip"]
        yield needed, ours["weld_B_required"]


def gage_lines_table() -> str:
    """For the page: his seven lines beside ours, and R0 at a gage that nobody tested."""
    design = {
        row["angle_thickness"]: row for row in rows("bolted-angles", "design") if row["gage"] == 2
    }
    ours = {
        row["angle_thickness"]: _line(row["intercept"], row["slope"])
        for row in rows("bolted-angles", "regressions")
        if row["parameter"] == "R0"
    }
    body = []
    for row in published("R0-vs-gage"):
        t, intercept, slope = list(row.values())[:3]
        at_2 = (fixed(R0, 1) for R0 in (intercept + 2 * slope, design[t]["R0"]))
        body.append([inches(t), _line(intercept, slope), ours.get(t, ""), *at_2])
    return markdown_table(["Thickness (in)", "Blewitt", "Ours", "His at 2 in", "Our table"], body)


def _line(intercept: float, slope: float) -> str:
    return f"{fixed(intercept, 1)} − {fixed(-slope, 1)}g"


def weld_aid_table() -> str:
    """For the page: his Table 16 beside the same from our fits, and how far the aid errs."""
    pairs, body = list(zip(published("design-cases"), design_cases(), strict=True)), []
    for t, (ratio, C) in welds.DESIGN_AID.items():
        angle = f"L4x3x{inches(t)}"
        cases = [row for row in rows("welded-angles", "beam-line") if row["angle"] == angle]
        ours = statistics.fmean(row["flexibility_ratio"] for row in cases)
        over = [
            own["weld_B_design_aid"] / theirs["weld_B_ultimate_kip"]
            for theirs, own in pairs
            if own["angle"] == angle
        ]
        numbers = (fixed(value, 3) for value in (ratio, ours, C, coefficient(ours), max(over)))
        body.append([angle, *numbers])
    header = ["Angles", "(a + e) / d", "Ours", "C", "Ours", "Aid / Table 12, at most"]
    return markdown_table(header, body)


def efficiencies_table() -> str:
    """For the page: Wu's Table 6.2 beside our survey, for both steels together."""

    def cell(own: common_angles.Spread) -> str:
        return f"{fixed(own.mean, 2)} ({fixed(own.least, 2)} to {fixed(own.greatest, 2)})"

    body = [
        [name, cell(common_angles.WU_TABLE_6_2[key]), cell(common_angles.efficiencies(*key))]
        for name, is_long in (("Four or more", True), ("Fewer", False))
        for key in [(common_angles.ALL_STEELS, is_long)]
    ]
    return markdown_table(["Bolts in a line", "Wu", "Ours"], body)
