"""The beam-line table. Allowable, nominal and factored strengths each have their own column."""

from collections.abc import Sequence
from dataclasses import replace

from pipeline.core.notation import listed
from pipeline.core.tables import Column, Table, Value
from pipeline.core.units import Dimension, Units
from pipeline.mechanics import welds
from pipeline.studies.beam_line.case import Case
from pipeline.studies.beam_line.weld_checks import WeldCheck
from pipeline.studies.shared.connection import (
    ANGLE_COLUMN,
    BASIS_COLUMN,
    CASE_COLUMN,
    LENGTH_COLUMN,
)
from pipeline.studies.shared.study import REMARKS, WARNING, causes

FORCE, LENGTH, MOMENT = Dimension.FORCE, Dimension.LENGTH, Dimension.MOMENT
NUMBER, ROTATION, LINE_LOAD = Dimension.NUMBER, Dimension.ROTATION, Dimension.FORCE_PER_LENGTH

# Each weld's columns: the end of the key, the label, the dimension, and the meaning.
_OF_WELD = (
    ("manual", "1980 Manual, allowable", FORCE, "its allowable shear in the 1980 Manual"),
    ("elastic", "Elastic, allowable", FORCE, "its allowable shear by the elastic method"),
    ("ultimate", "IC method, allowable", FORCE, "the same by the 1980 instantaneous centre, at M"),
    ("utilisation", "Utilisation, 1980", NUMBER, "the shear over the lesser of that and _manual"),
    ("elastic_utilisation", "Utilisation, elastic", NUMBER, "the shear over the elastic load"),
    ("aisc_nominal", "AISC, nominal", FORCE, "the least nominal strength of weld and base metal"),
    ("aisc_lrfd", "AISC, factored", FORCE, "the least design strength by AISC 360"),
    ("aisc_asd", "AISC, allowable", FORCE, "the least allowable strength by AISC 360"),
)
_OF_LIMIT_STATES = (
    ("governs", "AISC, governed by", NUMBER, "the limit state with the least design strength"),
    ("unchecked", "Not checked", NUMBER, "the parts that it joins whose thickness is not given"),
)
_OF_WELD_B = (
    ("required", "Size needed", LENGTH, "the fillet whose weld metal allows V, in 1980 and today"),
    ("design_aid", "Design aid, allowable", FORCE, "its allowable shear by LeBouton's C D d"),
    ("design_aid_required", "Size by design aid", LENGTH, "the fillet that V needs by that aid"),
)


def _weld_columns(weld: str, specs: Sequence[tuple[str, str, Dimension, str]]) -> list[Column]:
    return [
        Column(f"weld_{weld}_{key}", label, dimension, meaning=f"Of Weld {weld}, {meaning}.")
        for key, label, dimension, meaning in specs
    ]


_COLUMNS = [
    CASE_COLUMN,
    ANGLE_COLUMN,
    LENGTH_COLUMN,
    Column("beam", "Beam", meaning="The beam's name."),
    Column("span", "Span", LENGTH, "exact", meaning="The beam's span L."),
    Column("w", "w", LINE_LOAD, meaning="The uniform load."),
    BASIS_COLUMN,
    Column("V", "V", FORCE, meaning="The end shear, wL/2."),
    Column("theta", "θ", ROTATION, "interval", meaning="The end rotation on the beam line."),
    Column("M", "M", MOMENT, "interval", meaning="The end moment on the beam line."),
    Column("theta_simple", "θ, simple beam", ROTATION, meaning="The rotation of a pinned end."),
    Column("M_fixed", "Fixed-end moment", MOMENT, meaning="The moment at a fixed end, wL²/12."),
    Column("M_over_M_fixed_percent", "Of fixed end (%)", meaning="M over that moment."),
    Column("e", "e", LENGTH, meaning="The eccentricity M/V."),
    Column("a", "a", LENGTH, meaning="The distance from the support to the centroid of Weld A."),
    Column("flexibility_ratio", "(a + e) / length", meaning="Weld B's arm over its length."),
    Column("span_over_depth", "L/d", meaning="The beam's span over its depth."),
    Column("theta_shortcut", "θ by shortcut", ROTATION, meaning="A pinned end's, at 2/3 of Fy."),
    Column(
        "M_shortcut", "M by shortcut", MOMENT, meaning="The connection's moment at that rotation."
    ),
    Column(
        "weld_A_force",
        "Peak force",
        LINE_LOAD,
        meaning="Weld A's elastic force on both sides, at the greater of e and a.",
    ),
    Column("weld_A_required", "Size needed", LENGTH, meaning="The fillet that this force needs."),
    Column("minimum_web", "Least web", LENGTH, meaning="The web that matched Weld A in 1980."),
    Column("weld_A_size", "Size", LENGTH, "size", meaning="The fillet on the beam's web."),
    *_weld_columns("A", _OF_WELD),
    Column("weld_B_size", "Size", LENGTH, "size", meaning="The fillet on the support."),
    *_weld_columns("B", _OF_WELD),
    WARNING,
    Column(
        "M_half_compression",
        "M, half compression",
        MOMENT,
        meaning="The end moment if the published compression spring is halved.",
    ),
    *_weld_columns("A", _OF_LIMIT_STATES),
    *_weld_columns("B", _OF_LIMIT_STATES),
    *_weld_columns("B", _OF_WELD_B),
    Column("secant_stiffness_ratio", "Secant / (EI/L)", meaning="M/θ over the beam's EI/L."),
    Column("initial_stiffness_ratio", "Initial / (EI/L)", meaning="The initial slope, likewise."),
    Column("strength_ratio", "M / Mp", meaning="The moment at 0.02 rad over the beam's Fy Z."),
    Column("class_aisc", "AISC 360", meaning="The joint's class by its secant stiffness."),
    Column("class_en", "EN 1993-1-8", meaning="Its class by its initial stiffness."),
    Column("strength_class_aisc", "AISC, by strength", meaning="Its class by that share of Mp."),
    Column("strength_class_en", "EN, by strength", meaning="The same by EN 1993-1-8."),
    REMARKS,
]


def _weld_cells(weld: str, check: WeldCheck, V: float) -> dict[str, Value]:
    cells: dict[str, Value] = {
        "size": check.D / 16,
        "manual": check.manual,
        "elastic": check.elastic,
        "ultimate": check.ultimate,
        "utilisation": V / check.allowable_1980,
        "elastic_utilisation": V / check.elastic,
        "aisc_nominal": min(strength.nominal for strength in check.aisc),
        "aisc_lrfd": check.governing.factored,
        "aisc_asd": check.governing.allowable,
        "governs": check.governing.name,
        "unchecked": listed(check.unchecked),
    }
    return {f"weld_{weld}_{key}": value for key, value in cells.items()}


def _row(case: Case, units: Units) -> dict[str, Value]:
    row: dict[str, Value] = {
        "case": case.name,
        "angle": case.angle,
        "length": case.length,
        "beam": case.beam.name,
        "span": case.beam.span,
        "w": case.w,
        "basis": case.basis,
        "V": case.V,
        "theta": case.theta,
        "M": case.M,
        "theta_simple": case.theta_simple,
        "M_fixed": case.M_fixed,
        "M_over_M_fixed_percent": 100 * case.M.value / case.M_fixed,
        "M_half_compression": case.M_halved,
        "e": case.e,
        "warning": causes(case.warnings),
        "remarks": " ".join([*case.remarks, *case.sizing_remarks(units), *case.joint.remarks]),
        "weld_B_required": case.weld_B_required,
        "secant_stiffness_ratio": case.joint.secant,
        "initial_stiffness_ratio": case.joint.initial,
        "strength_ratio": case.joint.strength,
        **case.joint.classes,
    }
    if ratio := case.span_over_depth:
        theta = case.shortcut_rotation(ratio)
        row |= {
            "span_over_depth": ratio,
            "theta_shortcut": theta,
            "M_shortcut": case.moment_at(theta),
        }
    if case.legs:
        row |= {"a": case.legs.arm(case.length), "flexibility_ratio": case.flexibility_ratio}
    if case.design_aid:
        per_sixteenth = case.design_aid.C * case.length
        row["weld_B_design_aid_required"] = case.V / per_sixteenth / 16
        row["weld_B_design_aid"] = per_sixteenth * case.weld_B.D if case.weld_B else None
    if case.legs and case.weld_A:
        moment = case.V * case.legs.eccentricity_of_A(case.length, case.e)
        force = welds.weld_A_force(case.V, moment, case.legs.b, case.length)
        row |= {"weld_A_force": force, "weld_A_required": welds.weld_A_required(force) / 16}
        row["minimum_web"] = welds.minimum_web(case.weld_A.D, case.beam.Fy)
    for weld, check in case.welds.items():
        row |= _weld_cells(weld, check, case.V)
    return row


def results_table(cases: Sequence[Case], units: Units) -> Table:
    """A row for each beam."""
    return Table("beam-line", "Beam line", _COLUMNS, [_row(case, units) for case in cases])


def for_reading(table: Table) -> Table:
    """The results alone, with labels that say which weld they are of."""

    def labelled(column: Column) -> Column:
        first, _, rest = column.key.partition("_")
        return (
            replace(column, label=f"Weld {rest[0]}: {column.label}") if first == "weld" else column
        )

    inputs = ("case", "angle", "length", "beam", "span", "w", "warning", "remarks", "units")
    results = [column.key for column in table.columns if column.key not in inputs]
    return replace(table, columns=list(map(labelled, table.columns))).pick(*results)
