"""The part of the beam-line chapter that is about the welds."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

from pipeline.core.document import Axis, Block, Chart, Exhibit, Heading, Panel, Trace
from pipeline.core.notation import listed, percent
from pipeline.core.tables import Column, Row, Table
from pipeline.core.units import Dimension, Units
from pipeline.mechanics import welds
from pipeline.studies.beam_line.case import Case
from pipeline.studies.beam_line.design_aid import coefficient
from pipeline.studies.beam_line.findings import METHOD_ERROR
from pipeline.studies.shared.connection import case_columns
from pipeline.studies.shared.study import table_note

FORCE = Dimension.FORCE
_METHODS = (
    "The E70 welds are checked as in 1980, by the elastic method and the instantaneous centre. "
    "Those loads are for the weld metal alone. The AISC strength is by AISC 360 today: the least "
    "of the weld metal, the steel along the weld, and the angles and an uncoped web in shear. "
    "The workbook also has its nominal and factored values."
)
_LEADS = {
    "A": (
        "checks Weld A, the C shapes on the beam's web. The IC method takes the shear at the "
        "eccentricity e, and the Manual at a. The other columns take whichever is worse."
    ),
    "B": "checks Weld B, the two lines on the support, at a + e.",
}
_TWIST = (
    "The outstanding leg also twists Weld B, which is what the Manual's formula allows for. The "
    "AISC strength takes the lesser of that and the bending at a + e, and does not combine them."
)


def weld_section(cases: Sequence[Case], table: Table, units: Units) -> list[Block]:
    """Nothing if no case has a weld, or angles to size one for."""
    blocks: list[Block] = []
    for weld in _LEADS:
        if any(weld in case.welds for case in cases):
            blocks += _weld_blocks(weld, cases, table)
    sizing = _sizing(cases, table, units)
    if not blocks:
        return sizing
    margin = (
        "A weld counts as overloaded where the shear V is above the allowable load by the 1980 "
        "Manual, the instantaneous centre (IC) or AISC 360. An excess of up to "
        f"{percent(METHOD_ERROR)} is within the error of the method."
    )
    return [Heading("Welds"), _METHODS, margin, *blocks, *_against_manual(cases), *sizing]


def _weld_blocks(weld: str, cases: Sequence[Case], table: Table) -> list[Block]:
    checks = [case.welds[weld] for case in cases if weld in case.welds]
    keys = ["required", "size", "manual", "elastic", "ultimate", "utilisation", "aisc_asd"]
    if weld == "B":
        keys.remove("required")
    notes = []
    if len(governing := {check.governing.name for check in checks}) > 1:
        keys.append("governs")
    else:
        notes.append(f"The AISC strength is governed by {governing.pop()}.")
    notes.append(
        table_note(
            (case.name, [problem.cause for problem in case.welds[weld].warnings])
            for case in cases
            if weld in case.welds
        )
    )
    if unchecked := dict.fromkeys(part for check in checks for part in check.unchecked):
        notes.append(f"Not checked where no thickness is given: the {listed(unchecked)}.")
    shown = table.pick(
        *case_columns(table, "angle", "length"), "V", *(f"weld_{weld}_{key}" for key in keys)
    )
    note = " ".join(filter(None, notes))
    exhibit = Exhibit(shown, f"Strength of Weld {weld}, as a shear", _LEADS[weld], note)
    return [exhibit, _TWIST] if weld == "B" else [exhibit]


def _against_manual(cases: Sequence[Case]) -> list[Block]:
    checks = [case.weld_B for case in cases if case.weld_B and case.weld_B.manual]
    if not checks:
        return []
    manual = [check.manual or 0.0 for check in checks]
    traces = [
        Trace([0, max(manual)], [0, max(manual)], "guide", "Equal to the Manual"),
        Trace(manual, [check.ultimate for check in checks], "filled", "Instantaneous centre"),
        Trace(manual, [check.elastic for check in checks], "points", "Elastic", 1),
    ]
    across = Axis("Allowable shear in the 1980 Manual", FORCE)
    chart = Chart([Panel(across, Axis("Allowable shear with the end moment", FORCE), traces)])
    lead = "compares Weld B with the Manual, which overstates every point below the line."
    return [Exhibit(chart, "Weld B with and without the end moment", lead)]


def _sizing(cases: Sequence[Case], table: Table, units: Units) -> list[Block]:
    """The size that each reaction needs, and the design aid beside the same from these cases."""
    if not any(case.weld_B_required for case in cases):
        return []
    keys = ("size", "required", "design_aid_required", "design_aid")
    shown = table.pick(
        *case_columns(table, "angle", "length"), "V", *(f"weld_B_{key}" for key in keys)
    )
    lead = (
        "gives the fillet that each reaction V needs, unrounded. It meets the methods of 1980 and "
        "AISC 360 for the weld metal. Check the steel along it once a size is chosen."
    )
    note = table_note((case.name, case.sizing_remarks(units)) for case in cases)
    shortest, longest = map(units.show_size, welds.DESIGN_AID_LENGTHS)
    return [
        Heading("Sizing Weld B"),
        "LeBouton and Richard found that the ratio (a + e) / length is nearly constant for one "
        "size of angle. Their design aid therefore needs no beam line: Weld B may carry a shear "
        "of C × D × d kip, for a fillet of D sixteenths of an inch on angles d inches long. "
        f"They give the coefficient C for three sizes of angle, {shortest} to {longest} long, on "
        "short and heavily loaded beams.",
        Exhibit(
            _aid_table(cases),
            "Design aid for Weld B",
            "corresponds to their Table 16. It gives C at the mean ratio of this report's cases.",
            "If the least C is far below C at the mean ratio, one C is unsafe for some beams.",
        ),
        Exhibit(shown, "Size of Weld B for each reaction", lead, note),
    ]


def _aid_table(cases: Sequence[Case]) -> Table:
    by_angle: dict[str, list[Case]] = defaultdict(list)
    for case in cases:
        if case.weld_B_required:
            by_angle[case.angle].append(case)
    rows: list[Row] = []
    for angle, own in by_angle.items():
        ratios, aid = [case.flexibility_ratio or 0.0 for case in own], own[0].design_aid
        ours = {"ratio": fmean(ratios), "C": coefficient(fmean(ratios))}
        published: Row = {"their ratio": aid.flexibility_ratio, "their C": aid.C} if aid else {}
        rows.append({"angle": angle, **ours, "least": coefficient(max(ratios)), **published})
    columns = [
        Column("angle", "Angles"),
        Column("ratio", "Mean (a + e) / length"),
        Column("C", "C"),
        Column("least", "Least C of any case"),
        Column("their ratio", "Published ratio", style="exact"),
        Column("their C", "Published C", style="exact"),
    ]
    return Table("", "", columns, rows).pick(*(column.key for column in columns))
