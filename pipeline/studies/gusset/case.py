"""One gusset plate: its strength by the hand rules, and the model of it, not yet solved."""

from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.connections.angles import LOADINGS
from pipeline.core.notation import listed
from pipeline.core.problems import Problem
from pipeline.core.units import Dimension
from pipeline.ingest.register.entries import Entry
from pipeline.mechanics import gusset as rules
from pipeline.mechanics.aisc_360 import TENSILE_YIELDING, Strength
from pipeline.mechanics.gusset import FEWEST_ROWS_FOR_GROSS, Block, Side, Splice
from pipeline.mechanics.plate.layout import Brace, Gusset
from pipeline.studies.gusset.beam import BEAM_COLUMNS, with_beam
from pipeline.studies.gusset.geometry import (
    check_end_distance,
    held_edges,
    read_brace,
    read_outline,
    read_splice,
)
from pipeline.studies.gusset.model import read_model, read_springs
from pipeline.studies.shared.curves import curve_columns
from pipeline.studies.shared.holes import HOLE_COLUMNS
from pipeline.studies.shared.spring import Spring
from pipeline.studies.shared.strengths import A36_FY, STRENGTH_COLUMNS, read_stress
from pipeline.studies.shared.study import Context, caution
from pipeline.studies.shared.tested import read_test

COLUMNS = (
    *STRENGTH_COLUMNS,
    *("failed", "thickness", "rows", "lines", "pitch", "gage", "end_distance", *HOLE_COLUMNS),
    *("outline", "first_bolt", "brace_angle", "load", "mesh_size", "E", "steel_Kp", "steel_N"),
    *("splice_thickness", "splice_width", "weld_edges", "weld_length", "angle_edges"),
    *("angle_thickness", "angle_gage", "angle_bolts", "angle_pitch", "angle_start", "angle_inset"),
    *curve_columns("bolt", "weld", *LOADINGS),
    *BEAM_COLUMNS,
    *("assumed", "notes"),
)
_FOR_THE_MODEL = ("load", "weld_edges", "angle_edges")
_RULES_TO_THE_EDGE = {
    "block_shear_1978": rules.block_shear_1978,
    "block_shear_ricles_yura": rules.block_shear_ricles_yura,
    "block_shear_aisc": rules.block_shear_aisc,
}


@dataclass(frozen=True)
class Case:
    """`strengths` holds the hand rules, and `path` says which block is the weakest by AISC 360.

    `springs` says where each connector's curve came from. `model` is on a rigid beam, and
    `model_with_beam` on the row's own. `warnings` are those of the hand rules.
    """

    name: str
    entry: Entry
    splice: Splice
    brace: Brace | None
    tested: float | None
    failed: bool
    whitmore_width: float
    strengths: dict[str, float]
    path: str
    model: Gusset | None
    model_with_beam: Gusset | None
    beam_Fy: float
    springs: dict[str, Spring]
    warnings: list[Problem]

    @property
    def governing(self) -> Strength | None:
        """The limit state of AISC 360 with the least design strength. It needs block shear."""
        if "block_shear_aisc" not in self.strengths:
            return None
        limit_states = (
            Strength(
                "yielding of the Whitmore section", self.strengths["whitmore"], TENSILE_YIELDING
            ),
            Strength("rupture of the Whitmore section", self.strengths["whitmore_rupture"]),
            Strength("block shear", self.strengths["block_shear_aisc"]),
        )
        return min(limit_states, key=lambda strength: strength.factored)


def solve(entry: Entry, context: Context) -> Case:
    """The hand rules, and a model if the row has an outline with a held edge. Raises Refusal."""
    splice, tested = read_splice(entry), read_test(entry, context)
    end = entry.number("end_distance", Dimension.LENGTH)
    if end and end <= splice.hole / 2:
        cause = "The last holes break the end of the plate."
        raise entry.refuse("end_distance", cause, "Check end_distance and its unit.")
    outline, brace, held = None, None, []
    width, sides = rules.whitmore_width(splice), (Side(end or 0.0), Side(end or 0.0))
    if "outline" in entry:
        outline = read_outline(entry)
        brace = read_brace(entry, splice, outline)
        held = held_edges(entry, outline)
        width, sides = outline.whitmore_width(brace), outline.sides(brace, held)
        if end:
            check_end_distance(entry, end, sides)
    blocks, has_end = rules.blocks(splice, sides), bool(end or outline)
    strengths = {
        "whitmore": width * splice.t * splice.Fy,
        "whitmore_rupture": rules.whitmore_rupture(splice, width),
        **_block_shear(splice, blocks, has_end),
    }
    weakest = min(blocks, key=lambda block: rules.block_shear_aisc(splice, block))
    model, springs = None, {}
    if outline and brace and held:
        usual_load = tested.load or strengths["block_shear_gross"]
        load = entry.number("load", Dimension.FORCE) or usual_load
        springs = read_springs(entry, splice, context)
        model = read_model(entry, outline, brace, springs, load)
    warnings = list(tested.warnings)
    if splice.rows < FEWEST_ROWS_FOR_GROSS:
        cause = (
            "Rabern's block shear on the gross section is from tests with nine rows of bolts, and "
            f"he does not offer it for {FEWEST_ROWS_FOR_GROSS - 1} or fewer."
        )
        warnings.append(caution(entry, cause, "Design with the strength by AISC 360."))
    if not model and (unused := [name for name in _FOR_THE_MODEL if name in entry]):
        cause = f"The plate is not modelled, so nothing uses its {listed(unused, 'or')}."
        remedy = "For the model, give outline, and weld_edges or angle_edges."
        warnings.append(caution(entry, cause, remedy))
    if not has_end:
        cause = "Three block shear rules were skipped, as they run to the plate's edge."
        warnings.append(caution(entry, cause, "Give end_distance or outline."))
    return Case(
        name=entry.text("specimen") or entry.location,
        entry=entry,
        splice=splice,
        brace=brace,
        tested=tested.load,
        failed=entry.flag("failed", default=tested.failed),
        whitmore_width=width,
        strengths=strengths,
        path=weakest.path if has_end else "",
        model=model,
        model_with_beam=with_beam(entry, model),
        beam_Fy=read_stress(entry, "beam_Fy") or A36_FY,
        springs=springs,
        warnings=warnings,
    )


def _block_shear(splice: Splice, blocks: Sequence[Block], has_end: bool) -> dict[str, float]:
    """Each rule's strength on its own weakest block."""
    usable = {"block_shear_gross": rules.block_shear_gross}
    if has_end:
        usable |= _RULES_TO_THE_EDGE
    return {key: min(rule(splice, block) for block in blocks) for key, rule in usable.items()}
