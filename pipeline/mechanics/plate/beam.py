"""The beam under a gusset, as Rabern, Williams and Richard (1983) model it.

Its web is a plate and its flanges are bars. Its stresses are low, so both are elastic here.
Framing angles hold one end, and the far end is free. Kip and inch.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from pipeline.core.arrays import Floats
from pipeline.mechanics.plate.layout import TOUCHING, Beam
from pipeline.mechanics.plate.mesh import Mesh
from pipeline.mechanics.plate.steel import Steel, effective_stress

_ELEMENTS_IN_DEPTH = 6  # twice as many move no force on the weld by 2% of the largest
_FLANGES = (2, 4)  # the edges of the beam's outline that they lie on


@dataclass(frozen=True)
class ElasticBeam:
    """A beam with its mesh. Its displacements are ordered as all x, then all y."""

    beam: Beam
    steel: Steel

    @cached_property
    def mesh(self) -> Mesh:
        """That of the web."""
        depth = self.beam.outline.edge(1)[1]
        return Mesh.over(np.array(self.beam.outline.corners), depth / _ELEMENTS_IN_DEPTH)

    @property
    def stiffness(self) -> sparse.csr_array:
        """That of the web and both flanges, before anything holds them."""
        strain = self.mesh.strain
        moduli = np.outer(self.beam.web * self.mesh.areas, self.steel.elastic).ravel()
        total = strain.T @ sparse.diags_array(moduli) @ strain
        return sparse.csr_array(total + sum(map(self._flange, _FLANGES)))

    def _flange(self, edge: int) -> sparse.csr_array:
        """A bar from each node of the edge to the next."""
        start, _, axes = self.beam.outline.edge(edge)
        inward, along = ((self.mesh.nodes - start) @ axes.T).T
        nodes = np.flatnonzero(np.abs(inward) < TOUCHING)
        nodes = nodes[np.argsort(along[nodes])]
        of_node = sparse.eye_array(len(along), format="csr")
        stretch = sparse.kron(axes[[1]], of_node[nodes[1:]] - of_node[nodes[:-1]])
        springs = self.steel.curve.K * self.beam.flange_area / np.diff(along[nodes])
        return sparse.csr_array(stretch.T @ sparse.diags_array(springs) @ stretch)

    def peak_stress(self, displacement: Floats) -> float:
        """The greatest effective stress in the web."""
        strain = (self.mesh.strain @ displacement).reshape(-1, 3)
        return float(effective_stress(strain * self.steel.elastic).max())
