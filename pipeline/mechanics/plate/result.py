"""What the plate model gives."""

from dataclasses import dataclass

from pipeline.core.arrays import Floats, Indices

# Of the mean plastic strain: the limit that EN 1993-1-5 C.8 recommends for plates in tension.
STRAIN_LIMIT = 0.05


@dataclass(frozen=True)
class ConnectorForce:
    """`force` acts on the plate. `normal` is along the brace for its bolts, else tension.

    `deformation` is its spring's, in the same two directions.
    """

    kind: str
    position: Floats
    force: Floats
    normal: float
    shear: float
    deformation: Floats


@dataclass(frozen=True)
class PlateResult:
    """The load path, and the state at its last load. Nodal values are at the corner nodes.

    `plastic_strain` is the greatest mean of the equivalent plastic strain within one bolt pitch
    of a point. `beam_stress` is the greatest effective stress in the beam's web, if it is modelled.
    """

    loads: Floats
    displacements: Floats
    carried: bool
    nodes: Floats
    triangles: Indices
    movement: Floats
    stress: Floats
    peak_stress: float
    peak_at: Floats
    plastic_strain: float
    connectors: tuple[ConnectorForce, ...]
    beam_stress: float | None
