"""The beam under a gusset's weld, from a row, and what it does to the forces along that weld."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.core.units import Dimension
from pipeline.ingest.register.entries import Entry
from pipeline.mechanics.plate.layout import Beam, FramingAngles, Gusset, Outline, Weld
from pipeline.mechanics.plate.result import ConnectorForce, PlateResult
from pipeline.studies.shared.beams import read_section

BEAM_COLUMNS = ("beam", "I", "depth", "web", "beam_Fy", "beam_bolts")


def with_beam(entry: Entry, gusset: Gusset | None) -> Gusset | None:
    """The same model on the row's beam, or None if the row gives no beam. Raises Refusal.

    The beam is framed to the column by the same angles as the plate. Its free end carries
    nothing, so it is cut off one depth beyond the plate.
    """
    if not any(name in entry for name in BEAM_COLUMNS):
        return None
    joints = gusset.edges if gusset else ()
    welds = [joint for joint in joints if isinstance(joint, Weld)]
    framing = [joint for joint in joints if isinstance(joint, FramingAngles)]
    if not (gusset and len(welds) == len(framing) == 1):
        cause = "The model with a beam needs an outline, one welded edge and one edge with angles."
        remedy = "Give outline, weld_edges and angle_edges, or leave the beam's columns empty."
        raise entry.refuse("beam", cause, remedy)
    section = read_section(entry)
    depth = section.depth or entry.require("depth", Dimension.LENGTH)
    web = section.web or entry.require("web", Dimension.LENGTH)
    flange_area = 2 * (section.I - web * depth**3 / 12) / depth**2  # so that the model has its I
    if flange_area <= 0:
        cause = "I is less than that of the beam's web alone."
        raise entry.refuse("I", cause, "Check I, depth, web and their units.")
    entry.require("beam_bolts")
    [angles], bolts = framing, entry.count("beam_bolts", most=40) or 0
    start = (depth - (bolts - 1) * angles.pitch) / 2
    if start < angles.pitch / 2:
        cause = "The angles' bolts do not fit on the beam's web."
        raise entry.refuse("beam_bolts", cause, "Check beam_bolts and angle_pitch.")
    outline = _outline(gusset.outline, welds[0], angles, depth)
    beam = Beam(outline, web, flange_area, replace(angles, edge=1, bolts=bolts, start=start))
    return replace(gusset, beam=beam)


def _outline(plate: Outline, weld: Weld, angles: FramingAngles, depth: float) -> Outline:
    """The web, which begins at the end of the weld that is nearer to the plate's angles."""
    start, length, (inward, along) = plate.edge(weld.edge)
    if (angles.positions(plate).mean(axis=0) - start) @ along > length / 2:
        start, along = start + length * along, -along
    down, far = -depth * inward, (length + depth) * along
    corners = [start + down, start, start + far, start + far + down]
    return Outline(tuple((float(x), float(y)) for x, y in corners))


@dataclass(frozen=True)
class WeldForces:
    """The forces per length on the pieces of a weld, by their `position` from the column.

    `normal` is positive in tension. `shear` is positive where the plate pulls away from the column.
    """

    position: Floats
    normal: Floats
    shear: Floats

    @classmethod
    def of(cls, result: PlateResult, beam: Beam) -> "WeldForces":
        """Those of a solved plate, whose weld lies on this beam or on a rigid one in its place."""
        start, _, (_, along) = beam.outline.edge(2)
        pieces: Sequence[ConnectorForce] = sorted(
            (connector for connector in result.connectors if connector.kind == "weld"),
            key=lambda piece: float(piece.position @ along),
        )
        length = math.dist(pieces[0].position, pieces[1].position)
        return cls(
            position=np.array([(piece.position - start) @ along for piece in pieces]),
            normal=np.array([piece.normal for piece in pieces]) / length,
            shear=np.array([-piece.force @ along for piece in pieces]) / length,
        )

    @property
    def peak(self) -> float:
        """The greatest resultant force per length."""
        return float(np.hypot(self.normal, self.shear).max())
