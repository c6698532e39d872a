"""The gusset chapter of the report."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from pipeline.core.document import (
    Axis,
    Block,
    Bullets,
    Chapter,
    Chart,
    Exhibit,
    Heading,
    Panel,
    StressMap,
    Trace,
)
from pipeline.core.notation import listed
from pipeline.core.specimen import PARAMETERS
from pipeline.core.tables import Column, Row, Table, Value, parameter_columns
from pipeline.core.units import Dimension, Kind, Units
from pipeline.mechanics.plate.result import PlateResult
from pipeline.studies.gusset.beam_section import beam_section
from pipeline.studies.gusset.case import Case
from pipeline.studies.gusset.solving import Solved
from pipeline.studies.shared.study import table_note

FORCE, LENGTH = Dimension.FORCE, Dimension.LENGTH
_FORMULAS = (
    "Whitmore yield: Fy t (w + 2 l tan 30°).",
    "Whitmore rupture: Fu t times the same width, less the holes of one row.",
    "Block shear on the gross section, by Rabern: 0.6 Fy Avg + Fu Atg.",
    "Ricles and Yura: 0.6 Fy Avg + 0.5 Fu Atn.",
    "AISC 360: the lesser of 0.6 Fu Avn and 0.6 Fy Avg, plus Fu Atn.",
    "AISC 1978, allowable: 0.3 Fu Avn + 0.5 Fu Atn.",
)
_CONNECTORS = {"bolt": "Brace bolt", "weld": "Weld piece", "angle": "Angle bolt"}


def rules_exhibit(cases: Sequence[Case], plates: Table) -> Exhibit:
    """Each plate's strength by the hand rules, beside its test."""
    shown = plates.pick(
        *("specimen", "thickness", "ultimate_load", "test_result", "whitmore", "whitmore_rupture"),
        *("block_shear_gross", "block_shear_ricles_yura", "block_shear_aisc", "block_shear_1978"),
    )
    lead = "gives each plate's strength by the hand rules."
    note = table_note((case.name, [problem.cause for problem in case.warnings]) for case in cases)
    return Exhibit(shown, "Strength by the hand rules", lead, note)


def chapter(solved: Sequence[Solved], plates: Table, units: Units) -> Chapter:
    """The hand rules, what was assumed, and the plate model if any was solved."""
    cases = [one.case for one in solved]
    blocks: list[Block] = [
        "The Whitmore section spreads at 30° from the first row of bolts to the last, unless the "
        "plate's edges cut it. Block shear tears out the bolt pattern, in shear along its sides "
        "(area Av) and in tension across its end (At); g marks a gross area and n a net one. "
        "Rabern's gross rule takes the sides from the first bolt to the last. The others take "
        "them to the edge of the plate.",
        Bullets(_FORMULAS, small=True),
        "Here t is the plate's thickness, and w and l are the width and length of the bolt "
        "pattern. Where the outline is given, each rule takes the weakest of the block between "
        "the bolt lines and the blocks that tear out to a free edge.",
        rules_exhibit(cases, plates),
        *_paths(cases),
    ]
    if any(case.governing for case in cases):
        shown = plates.pick("specimen", "aisc_lrfd", "aisc_asd", "governs")
        lead = "gives the least design strength. Bolts, welds and buckling are not checked."
        blocks.append(Exhibit(shown, "Design strength by AISC 360", lead))
    assumed = dict.fromkeys(case.entry.text("assumed") for case in cases)
    blocks += [f"Assumed, and not measured: {text}" for text in assumed if text]
    if modelled := [one for one in solved if one.result]:
        blocks += [*_model_blocks(modelled, plates, units), *beam_section(modelled, plates)]
    return Chapter("Gusset plates", blocks)


def _paths(cases: Sequence[Case]) -> list[Block]:
    names: dict[str, list[str]] = defaultdict(list)
    for case in cases:
        if case.path:
            names[case.path].append(case.name)
    if len(names) == 1:
        return [f"By AISC 360, the weakest block tears {next(iter(names))}."]
    return [f"By AISC 360, {listed(own)} would tear {path}." for path, own in names.items()]


def _model_blocks(solved: Sequence[Solved], plates: Table, units: Units) -> list[Block]:
    results = [(one.case, one.result) for one in solved if one.result]
    traces = [
        Trace(r.displacements, r.loads, "linked", c.name, i) for i, (c, r) in enumerate(results)
    ]
    keys = ["specimen", "load_reached", "displacement", "peak_stress", "peak_from_inner_row"]
    keys += ["middle_over_end_bolts", "weld_normal_share", "angle_normal_share", "edge_deviation"]
    limits = dict.fromkeys(s.remark for case, _ in results for s in case.springs.values())
    doubts = table_note((one.case.name, [p.cause for p in one.problems]) for one in solved)
    blocks: list[Block] = [
        Heading("The plate model"),
        "The plate is in plane stress, with von Mises yield and a Richard curve for the steel, "
        "capped at Fu. Each connector is a Richard spring, spread over its own area. The beam and "
        "column are rigid. Bolt holes, tearing and buckling are not modelled.",
        Exhibit(
            _springs_table(results),
            "Connector curves",
            "gives the springs and where they come from.",
            " ".join(filter(None, limits)),
        ),
        Exhibit(
            Chart([Panel(Axis("Movement of the brace", LENGTH), Axis("Load", FORCE), traces)]),
            "Load against displacement",
            "follows each plate up to its load.",
        ),
        Exhibit(
            plates.pick(*keys), "The plate model at its last load", "sums up the results.", doubts
        ),
        Exhibit(
            _forces_table(results),
            "Forces on the connectors",
            "gives the range of the connectors' forces at that load.",
            "The workbook has the force on each connector.",
        ),
    ]
    lead = "shows the stress and the forces" + (
        ", as does one figure for each further plate." if len(results) > 1 else "."
    )
    for case, result in results:
        load = units.show(result.loads[-1], FORCE)
        caption = (
            f"{case.name} at {load}: effective stress on the deformed plate, and the connectors' "
            "forces on it"
        )
        blocks.append(Exhibit(_stress_map(case, result), caption, lead))
        lead = ""
    return blocks


def _springs_table(results: Sequence[tuple[Case, PlateResult]]) -> Table:
    words = {"bolt": "Brace bolt", "weld": "Weld, per length given"}
    rows: dict[tuple[object, ...], dict[str, Value]] = {}
    for case, _ in results:
        for role, spring in case.springs.items():
            row: dict[str, Value] = {
                "spring": words.get(role, f"Angles in {role}, per 3 in"),
                "plate": case.splice.t,
                **spring.curve.parameters(),
                "source": spring.source,
            }
            rows.setdefault(tuple(row.values()), row)
    columns = [Column("spring", "Spring"), Column("plate", "Plate", LENGTH, "size")]
    columns += [*parameter_columns("plain", Kind.FORCE), Column("source", "Source")]
    return Table("", "", columns, list(rows.values())).pick(
        "spring", "plate", *PARAMETERS, "source"
    )


def _forces_table(results: Sequence[tuple[Case, PlateResult]]) -> Table:
    rows: list[Row] = []
    for case, result in results:
        row: dict[str, Value] = {"specimen": case.name}
        for kind in _CONNECTORS:
            forces = [math.hypot(*c.force) for c in result.connectors if c.kind == kind]
            row[f"{kind}_least"] = min(forces, default=None)
            row[f"{kind}_greatest"] = max(forces, default=None)
        rows.append(row)
    columns = [
        Column(f"{kind}_{end}", f"{name}, {end}", FORCE)
        for kind, name in _CONNECTORS.items()
        for end in ("least", "greatest")
    ]
    table = Table("", "", [Column("specimen", "Specimen"), *columns], rows)
    return table.pick(*(column.key for column in table.columns))


def _stress_map(case: Case, result: PlateResult) -> StressMap:
    assert case.model
    positions = np.array([c.position for c in result.connectors])
    forces = np.array([c.force for c in result.connectors])
    outline = np.array(case.model.outline.corners)
    return StressMap(
        outline, result.nodes, result.movement, result.triangles, result.stress, positions, forces
    )
