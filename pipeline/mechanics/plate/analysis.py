"""A gusset plate's response to tension in its brace.

The column is rigid, and so is the beam unless it is given. The splice plates are an elastic bar
that is free to slide sideways but not to turn. Bolt holes are not modelled, and neither is
buckling. Kip and inch.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from scipy import sparse

from pipeline.core.arrays import Floats
from pipeline.mechanics.plate.beam import ElasticBeam
from pipeline.mechanics.plate.layout import TOUCHING, Attachment, Gusset, attachment
from pipeline.mechanics.plate.mesh import Mesh
from pipeline.mechanics.plate.result import ConnectorForce, PlateResult
from pipeline.mechanics.plate.solver import Model, SpringSet, load_path
from pipeline.mechanics.plate.steel import effective_stress

_GAUGES_PER_PITCH = 3  # so that their circles overlap well, and no peak falls between them


def analyse(gusset: Gusset) -> PlateResult:
    """The plate up to its load, or as far as it holds. Raises ValueError if it cannot be meshed."""
    mesh = Mesh.over(np.array(gusset.outline.corners), gusset.mesh_size)
    beam = ElasticBeam(gusset.beam, gusset.steel) if gusset.beam else None
    attachments, model = _model(gusset, mesh, beam)
    path = load_path(model)
    last, corners = path[-1], int(mesh.triangles.max()) + 1
    connectors = []
    for own, springs, forces in zip(attachments, model.springs, last.spring_forces, strict=True):
        sign = -1 if own.kind == "bolt" else 1
        deformations = sign * (springs.deformation @ last.displacement).reshape(-1, 2)
        for centre, force, deformation in zip(own.centres, forces, deformations, strict=True):
            normal, shear = (sign * force).tolist()
            on_plate = -force @ own.axes
            connectors.append(
                ConnectorForce(own.kind, centre, on_plate, normal, shear, deformation)
            )
    stress = effective_stress(last.stress)
    of_beam = last.displacement[-2 * len(beam.mesh.nodes) :] if beam else np.empty(0)
    return PlateResult(
        loads=np.array([state.factor * gusset.load for state in path]),
        displacements=np.array([state.displacement @ model.load / gusset.load for state in path]),
        carried=last.factor == 1,
        nodes=mesh.nodes[:corners],
        triangles=mesh.triangles,
        movement=last.displacement[: 2 * len(mesh.nodes)].reshape(2, -1).T[:corners],
        stress=mesh.at_corners(stress),
        peak_stress=float(stress.max()),
        peak_at=mesh.stations[stress.argmax()],
        plastic_strain=model.plastic_strain(last),
        connectors=tuple(connectors),
        beam_stress=beam.peak_stress(of_beam) if beam else None,
    )


def _model(gusset: Gusset, mesh: Mesh, beam: ElasticBeam | None) -> tuple[list[Attachment], Model]:
    """The model, and the attachment that each of its sets of springs stands for.

    The unknowns are the plate's, then the splice's (one along it for each row, and one across),
    and last the beam's.
    """
    splice, plate = gusset.brace.splice, 2 * len(mesh.nodes)
    along = splice.rows if gusset.splice_area else 1
    of_beam = beam.stiffness if beam else sparse.csr_array((0, 0))
    first_of_beam = plate + along + 1
    count = first_of_beam + of_beam.shape[0]

    def placed(operator: sparse.csr_array, first: int) -> sparse.csr_array:
        """An operator on the unknowns of one part, as one on all the unknowns."""
        return sparse.csr_array(operator @ sparse.eye_array(operator.shape[1], count, k=first))

    attachments, springs = list(gusset.attachments), []
    for own in attachments:
        deformation = placed(_movements(mesh, own.axes, own.areas), 0)
        if own.kind == "bolt":
            bolt, of_splice = np.arange(len(own.areas)), np.zeros((2 * len(own.areas), along + 1))
            of_splice[2 * bolt, bolt // splice.lines % along] = of_splice[2 * bolt + 1, along] = 1
            deformation -= placed(sparse.csr_array(of_splice), plate)
        elif own.kind == "weld" and beam:
            on_flange = [area - 2 * TOUCHING * own.axes[0] for area in own.areas]
            deformation -= placed(_movements(beam.mesh, own.axes, on_flange), first_of_beam)
        springs.append(SpringSet(own.connector, deformation))
    if beam:
        own = replace(attachment(beam.beam.outline, beam.beam.angles), kind="beam angle")
        deformation = placed(_movements(beam.mesh, own.axes, own.areas), first_of_beam)
        attachments.append(own)
        springs.append(SpringSet(own.connector, deformation))
    stretch = np.diff(np.eye(along, along + 1), axis=0)
    bar = stretch.T @ stretch * gusset.steel.curve.K * (gusset.splice_area or 0) / splice.pitch
    parts = [sparse.csr_array((plate, plate)), sparse.csr_array(bar), of_beam]
    elastic, load = sparse.csr_array(sparse.block_diag(parts)), np.zeros(count)
    load[plate + along - 1] = gusset.load
    gauges = _gauges(gusset, mesh)
    return attachments, Model(mesh, splice.t, gusset.steel, springs, elastic, load, gauges)


def _movements(mesh: Mesh, axes: Floats, areas: Sequence[Floats]) -> sparse.csr_array:
    """From a mesh's displacements to the mean movement of each area along the two axes."""
    turn = sparse.csr_array(axes)
    return sparse.csr_array(sparse.vstack([turn @ mesh.mean_over(area) for area in areas]))


def _gauges(gusset: Gusset, mesh: Mesh) -> sparse.csr_array:
    """Means within one bolt pitch of the points of a grid that does not depend on the mesh.

    The model has no holes and spreads each bolt, so it says nothing of a smaller area.
    """
    polygon, radius = gusset.outline.polygon, gusset.brace.splice.pitch
    left, bottom, right, top = polygon.bounds
    step = radius / _GAUGES_PER_PITCH
    x, y = np.meshgrid(np.arange(left, right + step, step), np.arange(bottom, top + step, step))
    is_on_plate = shapely.intersects_xy(polygon, x, y)
    return mesh.means_around(np.column_stack([x[is_on_plate], y[is_on_plate]]), radius)
