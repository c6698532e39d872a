"""When the modelled angle fails, and its stresses at that moment. Kip and inch, for one angle."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.core.arrays import Floats, Indices, Mask
from pipeline.mechanics.angle_model.calculix import State
from pipeline.mechanics.angle_model.member import BoltedAngle
from pipeline.mechanics.angle_model.mesh import Mesh

# Wu's angles necked between the last hole and the toe, and then tore there (section 4.2.1). The
# limit is the true strain at which his coupons began to neck, 18% in engineering terms (4.1).
# It was adopted with the results for the five specimens of his Table 5.1 in view.
STRAIN_LIMIT = math.log(1.18)
_PAST_PEAK = 0.99  # a load this far below the greatest is a true fall, and not solver noise
_FAR_FROM_NECKING = 0.5  # of that limit. All of Wu's specimens reach the whole of it
_CRUSHED = 0.25  # of a brick's area in plan. No sound solution squeezes one further

# A brick's six faces, as its corners in order around each.
BRICK_FACES = np.array(
    [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]]
)
_POINT_BY_CORNER = np.array([0, 1, 3, 2, 4, 5, 7, 6])  # the integration point nearest to each
_ON_X = [0, 3, 4]  # the stresses xx, xy and xz, which give a force along the member


class Crushed(Exception):
    """The steel in front of a bolt is crushed beyond what the mesh can follow."""


@dataclass(frozen=True)
class LegStress:
    """Across one leg at the critical section, strip by strip.

    `position` is each strip's distance from the heel, `area` its area before loading, and
    `stress` its force along the member over that area, to compare with a coupon's Fy and Fu.
    """

    position: Floats
    area: Floats
    stress: Floats

    @property
    def mean(self) -> float:
        """The leg's force over its net area."""
        return float(np.average(self.stress, weights=self.area))


@dataclass(frozen=True)
class Failure:
    """The loading up to failure, and the state then.

    `elongation` is that of the whole member, between its gussets. `strain` is the strain at the
    hole. `corners` are those of the connection's bricks as deformed, and `stress` their true
    stress along the member.
    """

    elongation: Floats
    load: Floats
    strain: float
    is_at_peak: bool
    connected: LegStress
    outstanding: LegStress
    corners: Floats
    stress: Floats

    @property
    def is_elsewhere(self) -> bool:
        """Whether the load peaked while the critical section was still far from necking."""
        return self.strain < _FAR_FROM_NECKING * STRAIN_LIMIT


class CriticalSection:
    """The cut through the innermost hole, as faces of the bricks on its loaded side."""

    def __init__(self, angle: BoltedAngle, mesh: Mesh) -> None:
        self._mesh = mesh
        bricks = mesh.bricks[mesh.watched]
        beyond = mesh.nodes[:, 0] - angle.hole_positions[-1]
        is_on_cut = np.abs(beyond) < 1e-6 * angle.hole
        is_loaded_side = beyond[bricks].mean(axis=1) > 0
        is_face = is_on_cut[bricks[:, BRICK_FACES]].all(axis=2) & is_loaded_side[:, None]
        self._bricks, sides = np.nonzero(is_face)
        self._points = _POINT_BY_CORNER[BRICK_FACES[sides]]
        self._faces: Indices = bricks[self._bricks[:, None], BRICK_FACES[sides]]
        _, self._y, self._z = mesh.nodes[self._faces].mean(axis=1).T
        self._area = self._areas(np.zeros_like(mesh.nodes))[:, 0]
        self._is_outstanding = self._z > angle.thickness
        self._is_ligament = self._y > angle.gage

    def strain(self, state: State) -> float:
        """The mean true strain between the hole and the toe: ln(area before / area now).

        Steel keeps its volume as it flows, so this is the strain that is read from a coupon's
        neck. It is a mean over a fixed piece of steel, and so converges as the mesh is refined.
        """
        now = np.linalg.norm(self._areas(state.movement), axis=1)
        return math.log(self._area[self._is_ligament].sum() / now[self._is_ligament].sum())

    def stresses(self, state: State) -> tuple[LegStress, LegStress]:
        """In the connected leg, which includes the heel, and in the outstanding leg."""
        at_face = state.stress[self._bricks[:, None], self._points].mean(axis=1)
        force = (at_face[:, _ON_X] * self._areas(state.movement)).sum(axis=1)

        stress = force / self._area

        def in_order(is_wanted: Mask, position: Floats) -> Indices:
            return np.flatnonzero(is_wanted)[np.argsort(position[is_wanted])]

        at_heel = in_order(~self._is_outstanding & ~self._is_ligament, self._y)
        at_toe = in_order(self._is_ligament, self._y)
        for strips in (at_heel, at_toe):
            stress[strips] = _smoothed(stress[strips], self._area[strips])
        connected = np.concatenate([at_heel, at_toe])
        other = in_order(self._is_outstanding, self._z)
        return (
            LegStress(self._y[connected], self._area[connected], stress[connected]),
            LegStress(self._z[other], self._area[other], stress[other]),
        )

    def _areas(self, movement: Floats) -> Floats:
        """Each face's area as a vector toward mid-length: half its diagonals' cross product."""
        corners = (self._mesh.nodes + movement)[self._faces]
        return -np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]) / 2


def _smoothed(stress: Floats, area: Floats) -> Floats:
    """Neighbouring strips' stresses, averaged at the edges between them. The force is kept.

    Where steel flows, the pressure in eight-node bricks swings from each one to the next.
    """
    force = stress * area
    between = (force[:-1] + force[1:]) / (area[:-1] + area[1:])
    edges = np.concatenate([stress[:1], between, stress[-1:]])
    return (edges[:-1] + edges[1:]) / 2


def _smoothed_at_nodes(stress: Floats, bricks: Indices) -> Floats:
    """The same for the bricks of a solid: each gets the mean of the averages at its nodes."""
    nodes = bricks.ravel()
    totals = np.bincount(nodes, np.repeat(stress, bricks.shape[1]))
    smoothed: Floats = (totals[bricks] / np.bincount(nodes)[bricks]).mean(axis=1)
    return smoothed


def greatest_pull(angle: BoltedAngle) -> float:
    """A movement of mid-length that no member survives: all of it necks, and a hole doubles."""
    return angle.steel.strain_at_ultimate * angle.free_length + angle.hole


def find_failure(angle: BoltedAngle, mesh: Mesh, states: Sequence[State]) -> Failure | None:
    """The peak load or the limit of strain, whichever comes first. None if neither has yet.

    Raises Crushed if the load falls only because a bolt has crushed a brick.
    """
    section = CriticalSection(angle, mesh)
    path: list[State] = []
    for state in states:
        is_at_limit = bool(path) and section.strain(state) >= STRAIN_LIMIT
        if is_at_limit:
            before, after = section.strain(path[-1]), section.strain(state)
            path.append(_between(path[-1], state, (STRAIN_LIMIT - before) / (after - before)))
        else:
            path.append(state)
        peak = int(np.argmax([step.load for step in path]))
        if is_at_limit or path[-1].load < _PAST_PEAK * path[peak].load:
            is_at_peak = peak < len(path) - 1
            if is_at_peak and _is_crushed(mesh, path[-1]):
                raise Crushed
            return _failure(mesh, section, path[: peak + 1], is_at_peak)
    return None


def _is_crushed(mesh: Mesh, state: State) -> bool:
    """Whether some brick has been squeezed flat or turned inside out."""

    def plan_areas(nodes: Floats) -> Floats:
        corners = nodes[mesh.bricks[:, :4]]
        areas: Floats = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
        return areas

    before, now = plan_areas(mesh.nodes), plan_areas(mesh.nodes + state.movement)
    return bool(((before * now).sum(axis=1) < _CRUSHED * (before**2).sum(axis=1)).any())


def _between(first: State, second: State, share: float) -> State:
    return State(
        first.load + share * (second.load - first.load),
        first.movement + share * (second.movement - first.movement),
        first.stress + share * (second.stress - first.stress),
    )


def _failure(
    mesh: Mesh, section: CriticalSection, path: Sequence[State], is_at_peak: bool
) -> Failure:
    last, bricks = path[-1], mesh.bricks[mesh.watched]
    return Failure(
        np.array([0.0, *(2 * state.movement[mesh.pulled[0], 0] for state in path)]),
        np.array([0.0, *(state.load for state in path)]),
        section.strain(last),
        is_at_peak,
        *section.stresses(last),
        corners=(mesh.nodes + last.movement)[bricks],
        stress=_smoothed_at_nodes(last.stress[:, :, 0].mean(axis=1), bricks),
    )
