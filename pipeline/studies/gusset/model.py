"""The plate model of a row: its steel, its springs and its edges."""

import math
from collections.abc import Sequence

import numpy as np

from pipeline.connections.angles import LOADINGS
from pipeline.core.problems import Problem
from pipeline.core.units import Dimension, Units
from pipeline.ingest.register.entries import Entry
from pipeline.mechanics.gusset import Splice
from pipeline.mechanics.plate.layout import Brace, FramingAngles, Gusset, Outline, Weld
from pipeline.mechanics.plate.result import PlateResult
from pipeline.mechanics.plate.springs import Connector
from pipeline.mechanics.plate.steel import Steel
from pipeline.mechanics.published_rules import SEGMENT_LENGTH
from pipeline.mechanics.richard import RichardCurve
from pipeline.mechanics.stiffness import lap_stiffness
from pipeline.studies.gusset.geometry import edge_numbers
from pipeline.studies.shared.curves import find_spring
from pipeline.studies.shared.size import Size
from pipeline.studies.shared.spring import Spring
from pipeline.studies.shared.strengths import read_modulus
from pipeline.studies.shared.study import Context

LENGTH, STRESS = Dimension.LENGTH, Dimension.STRESS
_HARDENING, _STEEL_N = 1 / 200, 10  # Kp over E, and the knee, assumed for mild steel
_MOST_HARDENING, _MOST_YIELD_STRAIN = 0.5, 0.02  # beyond any metal, so in the wrong unit
_SIZE_OVER_PITCH = 2 / 3  # halving it moves no connector's force by 5% of the largest
_MOST_TRIANGLES = 6000  # keeps a solve within a minute or so
_TRIANGLE_AREA = 0.43  # of an equilateral one, over its side squared


def read_springs(entry: Entry, splice: Splice, context: Context) -> dict[str, Spring]:
    """The curve of each role that the row's connectors have. Raises Refusal."""
    t_splice = entry.number("splice_thickness", LENGTH)
    K = lap_stiffness(2, read_modulus(entry), splice.t, t_splice) if t_splice else None
    springs = {"bolt": find_spring(entry, "bolt", context, Size(), None, K=K)}
    if "weld_edges" in entry:
        springs["weld"] = find_spring(entry, "weld", context, Size(), None)
    if "angle_edges" in entry:
        thickness, gage = (
            entry.number("angle_thickness", LENGTH),
            entry.number("angle_gage", LENGTH),
        )
        size = Size(thickness, "bolted", gage=gage, plate=splice.t)
        springs |= {
            loading: find_spring(entry, loading, context, size, loading) for loading in LOADINGS
        }
    return springs


def _angles(entry: Entry, edge: int, outline: Outline, springs: dict[str, Spring]) -> FramingAngles:
    entry.require("angle_bolts")
    bolts = entry.count("angle_bolts", most=40) or 0
    pitch = entry.number("angle_pitch", LENGTH) or SEGMENT_LENGTH
    start = entry.number("angle_start", LENGTH) or (outline.edge(edge)[1] - (bolts - 1) * pitch) / 2
    connector = Connector(*(springs[loading].curve for loading in LOADINGS)).scaled(
        pitch / SEGMENT_LENGTH
    )
    angles = FramingAngles(
        edge, connector, bolts, pitch, start, entry.require("angle_inset", LENGTH)
    )
    if not outline.holds(angles.positions(outline)):
        cause = "Some of the angles' bolts lie outside the plate."
        raise entry.refuse(
            "angle_bolts", cause, "Check angle_bolts, angle_pitch, angle_start and angle_inset."
        )
    return angles


def read_model(
    entry: Entry, outline: Outline, brace: Brace, springs: dict[str, Spring], load: float
) -> Gusset:
    """The plate on its springs, under `load` in the brace. Raises Refusal."""
    splice, E = brace.splice, read_modulus(entry)
    curve = RichardCurve(
        E,
        entry.number("steel_Kp", STRESS) or E * _HARDENING,
        splice.Fy,
        entry.number("steel_N") or _STEEL_N,
    )
    if not (curve.Kp < _MOST_HARDENING * E and splice.Fy < _MOST_YIELD_STRAIN * E):
        raise entry.refuse(
            "E", "E is too small beside Fy or steel_Kp.", "Check them and their units."
        )
    per_inch = 1 / (entry.number("weld_length", LENGTH) or entry.units.factor(LENGTH))
    edges: list[Weld | FramingAngles] = [
        Weld(edge, Connector.isotropic(springs["weld"].curve.scaled(per_inch)))
        for edge in edge_numbers(entry, "weld_edges", outline)
    ]
    edges += [
        _angles(entry, edge, outline, springs)
        for edge in edge_numbers(entry, "angle_edges", outline)
    ]
    finest = float(np.sqrt(outline.polygon.area / (_TRIANGLE_AREA * _MOST_TRIANGLES)))
    size = entry.number("mesh_size", LENGTH) or max(_SIZE_OVER_PITCH * splice.pitch, finest)
    if size < finest:
        remedy = f"Give at least {entry.units.show(1.01 * finest, LENGTH)}."
        raise entry.refuse(
            "mesh_size", f"The mesh would have over {_MOST_TRIANGLES:,} elements.", remedy
        )
    width = entry.number("splice_width", LENGTH)
    area = 2 * width * entry.require("splice_thickness", LENGTH) if width else None
    bolt = Connector.isotropic(springs["bolt"].curve)
    return Gusset(outline, Steel(curve, splice.Fu), brace, bolt, area, tuple(edges), load, size)


def spring_warnings(
    entry: Entry, springs: dict[str, Spring], results: Sequence[PlateResult], units: Units
) -> list[Problem]:
    """Why the springs are in doubt, at the greatest deformation that each has in these results.

    Framing angles read their shear curve, and their tension or compression curve, at the
    resultant of their two deformations.
    """
    reached = dict.fromkeys(springs, 0.0)
    for connector in (connector for result in results for connector in result.connectors):
        roles: tuple[str, ...] = (connector.kind,)
        if connector.kind not in springs:
            roles = ("tension" if connector.deformation[0] >= 0 else "compression", "shear")
        for role in roles:
            reached[role] = max(reached[role], math.hypot(*connector.deformation))
    return [
        problem
        for role, spring in springs.items()
        for problem in spring.warnings(entry, role, reached[role], units)
    ]
