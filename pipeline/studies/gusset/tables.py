"""The gusset study's tables: the plates, their connectors and their load paths."""

import math
from collections.abc import Sequence

import numpy as np

from pipeline.core.tables import Column, Row, Table, Value
from pipeline.core.units import Dimension
from pipeline.mechanics.aisc_360 import RUPTURE
from pipeline.mechanics.plate.result import PlateResult
from pipeline.studies.gusset.measures import measures
from pipeline.studies.gusset.solving import Solved
from pipeline.studies.shared.study import REMARKS, WARNING, causes

LINE_LOAD = Dimension.FORCE_PER_LENGTH
FORCE, LENGTH, STRESS = Dimension.FORCE, Dimension.LENGTH, Dimension.STRESS
RULES = {
    "whitmore": "Whitmore yield",
    "block_shear_gross": "Block shear, gross",
    "block_shear_ricles_yura": "Ricles and Yura",
    "block_shear_aisc": "AISC 360, nominal",
}
_SPECIMEN = Column("specimen", "Specimen", meaning="The plate's name.")
_PLATES = [
    _SPECIMEN,
    Column("thickness", "Plate", LENGTH, "size", meaning="The plate's thickness."),
    Column("brace_angle", "Brace (deg)", style="exact", meaning="Its degrees from the x axis."),
    Column("ultimate_load", "Test", FORCE, meaning="The greatest load of the test."),
    Column("test_result", "Test ended in", meaning="Whether the plate failed at that load."),
    Column("whitmore_width", "Whitmore width", LENGTH, meaning="As far as it lies in the plate."),
    *(Column(key, label, FORCE, meaning=f"Strength: {label}.") for key, label in RULES.items()),
    Column(
        "block_shear_1978", "AISC 1978, allowable", FORCE, meaning="In block shear, as in 1978."
    ),
    Column("block_shear_aisc_lrfd", "AISC 360, factored", FORCE, meaning="In block shear, LRFD."),
    Column("block_shear_aisc_asd", "AISC 360, allowable", FORCE, meaning="In block shear, ASD."),
    *(
        Column(f"{key}_over_test", f"{label} / test", meaning=f"{label}, over the failure load.")
        for key, label in RULES.items()
    ),
    Column("load", "Load to carry", FORCE, meaning="The load that the model was asked to carry."),
    Column("load_reached", "Load carried", FORCE, meaning="The last load that it carried."),
    Column("displacement", "Brace movement", LENGTH, meaning="The brace's movement at that load."),
    Column("peak_stress", "Peak stress", STRESS, meaning="The greatest von Mises stress."),
    Column("peak_x", "Peak at x", LENGTH, meaning="The x of that peak."),
    Column("peak_y", "Peak at y", LENGTH, meaning="The y of that peak."),
    Column(
        "peak_from_inner_row",
        "Distance of peak from inner bolts",
        LENGTH,
        meaning="The peak's distance from the inner row of bolts.",
    ),
    Column(
        "plastic_strain",
        "Plastic strain",
        meaning="The greatest mean of the plastic strain within one bolt pitch of a point.",
    ),
    Column(
        "middle_over_end_bolts",
        "Middle / end bolts",
        meaning="The force on the middle row of bolts, over the mean of the two end rows.",
    ),
    Column(
        "weld_normal_share",
        "Weld: normal / resultant",
        meaning="The net force normal to the welded edges, over the sum of the forces on them.",
    ),
    Column("angle_normal_share", "Angles: normal / resultant", meaning="The same for the angles."),
    Column(
        "edge_deviation",
        "Edge force off brace (deg)",
        meaning="The most degrees between the brace and the resultant on the weld or the angles.",
    ),
    Column("assumed", "Assumed", meaning="The inputs that were not measured."),
    Column("block_shear_path", "Block tears", meaning="The weakest block by AISC 360."),
    Column("whitmore_rupture", "Whitmore rupture", FORCE, meaning="Fu times its net section."),
    Column(
        "whitmore_rupture_over_test", "Whitmore rupture / test", meaning="Over the failure load."
    ),
    Column("aisc_lrfd", "Factored", FORCE, meaning="The least design strength by AISC 360."),
    Column("aisc_asd", "Allowable", FORCE, meaning="The least allowable strength by AISC 360."),
    Column("governs", "Governed by", meaning="Whitmore yield, Whitmore rupture or block shear."),
    Column(
        "weld_peak", "Weld, rigid beam", LINE_LOAD, meaning="The greatest force along the weld."
    ),
    Column("weld_peak_with_beam", "Weld, with beam", LINE_LOAD, meaning="The same with the beam."),
    Column("displacement_with_beam", "Movement, with beam", LENGTH, meaning="The brace's."),
    Column("peak_stress_with_beam", "Peak stress, with beam", STRESS, meaning="The plate's."),
    Column("beam_stress", "Stress in the beam", STRESS, meaning="The greatest in its web."),
    WARNING,
    REMARKS,
]
_CONNECTORS = [
    _SPECIMEN,
    Column("connector", "Connector", meaning="A brace bolt, a piece of weld or an angle's bolt."),
    Column("number", "No.", meaning="Its number, from the inner row or along its edge."),
    Column("x", "x", LENGTH, meaning="The x of its centre."),
    Column("y", "y", LENGTH, meaning="The y of its centre."),
    Column("force", "Force", FORCE, meaning="Its resultant force at the last load."),
    Column("normal", "Normal", FORCE, meaning="The part along the brace, or normal to its edge."),
    Column("shear", "Shear", FORCE, meaning="The part across the brace, or along its edge."),
    Column("force_x", "In x", FORCE, meaning="Its force on the plate, along x."),
    Column("force_y", "In y", FORCE, meaning="Its force on the plate, along y."),
    Column("deformation", "Deformation", LENGTH, meaning="Its spring's resultant deformation."),
]
_WELD = [
    _SPECIMEN,
    Column("position", "From the column", LENGTH, meaning="The middle of a piece of the weld."),
    Column("normal", "Normal", LINE_LOAD, meaning="Its tension, on a rigid beam."),
    Column("shear", "Shear", LINE_LOAD, meaning="Its force along the beam, on a rigid beam."),
    Column(
        "normal_with_beam", "Normal, with beam", LINE_LOAD, meaning="Its tension with the beam."
    ),
    Column("shear_with_beam", "Shear, with beam", LINE_LOAD, meaning="Its shear with the beam."),
]
_CURVES = [
    _SPECIMEN,
    Column("load", "Load", FORCE, meaning="The tension in the brace."),
    Column("displacement", "Displacement", LENGTH, meaning="The brace's movement along itself."),
]


def _plate_row(one: Solved) -> Row:
    case, result = one.case, one.result
    row: dict[str, Value] = {
        "specimen": case.name,
        "thickness": case.splice.t,
        "brace_angle": math.degrees(case.brace.angle) if case.brace else None,
        "ultimate_load": case.tested,
        "test_result": case.tested and ("failure" if case.failed else "no failure: a lower bound"),
        "whitmore_width": case.whitmore_width,
        **case.strengths,
        "block_shear_path": case.path,
        "assumed": case.entry.text("assumed"),
        "warning": causes([*case.warnings, *one.problems]),
        "remarks": " ".join(spring.remark for spring in case.springs.values() if spring.remark),
    }
    if least := case.governing:
        row |= {"aisc_lrfd": least.factored, "aisc_asd": least.allowable, "governs": least.name}
    if one.with_beam and (forces := one.weld_forces):
        row |= {
            "weld_peak": forces[0].peak,
            "weld_peak_with_beam": forces[1].peak,
            "displacement_with_beam": float(one.with_beam.displacements[-1]),
            "peak_stress_with_beam": one.with_beam.peak_stress,
            "beam_stress": one.with_beam.beam_stress,
        }
    if nominal := case.strengths.get("block_shear_aisc"):
        row["block_shear_aisc_lrfd"] = RUPTURE.phi * nominal
        row["block_shear_aisc_asd"] = nominal / RUPTURE.omega
    if case.tested and case.failed:
        row |= {f"{key}_over_test": value / case.tested for key, value in case.strengths.items()}
    if result and case.model:
        row |= measures(case.model.brace, result) | {
            "load": case.model.load,
            "load_reached": float(result.loads[-1]),
            "displacement": float(result.displacements[-1]),
            "peak_stress": result.peak_stress,
            "peak_x": float(result.peak_at[0]),
            "peak_y": float(result.peak_at[1]),
            "plastic_strain": result.plastic_strain,
        }
    return row


def _connector_rows(name: str, result: PlateResult) -> list[Row]:
    kinds = [c.kind for c in result.connectors]
    return [
        {
            "specimen": name,
            "connector": c.kind,
            "number": kinds[: i + 1].count(c.kind),
            **dict(zip(("x", "y"), c.position.tolist(), strict=True)),
            "force": math.hypot(*c.force),
            "normal": c.normal,
            "shear": c.shear,
            **dict(zip(("force_x", "force_y"), c.force.tolist(), strict=True)),
            "deformation": math.hypot(*c.deformation),
        }
        for i, c in enumerate(result.connectors)
    ]


def _weld_rows(one: Solved) -> list[Row]:
    if not (forces := one.weld_forces):
        return []
    rigid, flexible = forces
    values = [rigid.position, rigid.normal, rigid.shear, flexible.normal, flexible.shear]
    keys = [column.key for column in _WELD]
    return [
        dict(zip(keys, [one.case.name, *row], strict=True))
        for row in np.column_stack(values).tolist()
    ]


def result_tables(solved: Sequence[Solved]) -> list[Table]:
    """The plates, and then, if any was modelled, the connectors, load paths and welds."""
    plates = Table("gusset", "Gusset plates", _PLATES, [_plate_row(one) for one in solved])
    results = [(one.case.name, one.result) for one in solved if one.result]
    connectors = [row for pair in results for row in _connector_rows(*pair)]
    curves: list[Row] = [
        {"specimen": name, "load": load, "displacement": movement}
        for name, result in results
        for load, movement in zip(result.loads.tolist(), result.displacements.tolist(), strict=True)
    ]
    further = [
        Table("gusset-connectors", "Gusset connectors", _CONNECTORS, connectors),
        Table("gusset-curves", "Gusset curves", _CURVES, curves),
        Table("gusset-weld", "Gusset weld", _WELD, [r for one in solved for r in _weld_rows(one)]),
    ]
    return [plates, *(table for table in further if table.rows)]
