"""What the forms of several solvers have in common."""

import json
from collections.abc import Sequence

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.core.problems import Refusal
from pipeline.core.units import Kind, Units
from pipeline.core.version import __version__
from pipeline.export.materials import Material

TABLE_TOLERANCE = 0.004  # of the load, so that a table is within 0.5% between its points too


def unit_labels(kind: Kind, units: Units) -> tuple[str, str]:
    """The units of deformation and of load."""
    return units.label(kind.deformation), units.label(kind.load)


def quoted(text: str) -> str:
    """A user's text, quoted and escaped, so that it cannot end the comment that holds it."""
    return json.dumps(text, ensure_ascii=False)


def opening(what: str, kind: Kind, units: Units) -> list[str]:
    """The first lines of a file's comment: `what` it holds, its source and its units."""
    deformation, load = unit_labels(kind, units)
    return [f"{what}, from rcfit {__version__}.", f"Units: {load} and {deformation}."]


def caution_lines(cautions: Sequence[str]) -> list[str]:
    """A line of comment for each caution."""
    return [f"Caution: {quoted(caution)}" for caution in cautions]


def description(material: Material, solver: str, units: Units) -> list[str]:
    """The lines of comment that open a curve's file for the named solver."""
    return [
        *opening(f"{material.model} for {solver}", material.kind, units),
        f"Curve: {quoted(material.name)}",
        f"Branches: {quoted(material.note)}",
        *caution_lines(material.cautions),
    ]


def falls(points: Floats) -> bool:
    """Whether the spring has a negative slope anywhere between these rows of points."""
    return bool((np.diff(points[:, 1]) < 0).any())


def require_spring(material: Material, solver: str) -> None:
    """Raises Refusal for a curve that no spring between two nodes can have."""
    if material.kind is Kind.DRIFT:
        raise Refusal(
            f'"{material.name}" is a force against a drift, and a spring in {solver} relates force '
            "to displacement or moment to rotation.",
            "Use --format points, and multiply the drifts by the specimen's height.",
        )
    if material.kind not in (Kind.FORCE, Kind.MOMENT):
        cause = f'"{material.name}" is a curve of strain, which no spring in {solver} can have.'
        raise Refusal(cause, "Use --format points.")
