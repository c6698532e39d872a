"""One connection: its balanced states up to a rotation, and the Richard curve through them."""

from dataclasses import dataclass

import numpy as np

from pipeline.core.problems import Problem
from pipeline.core.specimen import Constraints
from pipeline.core.units import Dimension
from pipeline.fit.estimate import best_curve
from pipeline.fit.solve.sample import Points
from pipeline.ingest.register.entries import Entry
from pipeline.mechanics.mrcurve import MomentRotation, solve_1987
from pipeline.mechanics.segments import Stack
from pipeline.studies.shared.connection import CONNECTION_COLUMNS, METHODS, Connection, angle_name
from pipeline.studies.shared.study import Context

COLUMNS = (*CONNECTION_COLUMNS, "max_rotation", "notes")
_USUAL_ROTATION = 0.05  # rad, as in LeBouton's sample deck
_GREATEST_ROTATION = 0.5  # rad. A larger one is in degrees
# Fractions of the largest rotation: doubling up to 1/16, then in even steps.
_STEPS = np.concatenate([2.0 ** np.arange(-10, -4), np.arange(2, 9) / 32, np.arange(3, 9) / 8])


@dataclass(frozen=True)
class Case:
    """One connection and its moment-rotation curve, in kip, inch and radian.

    `halved` has, at each of the result's rotations, the share of the moment that is left if
    the published compression spring is halved. It is None where that rule is not used.
    """

    name: str
    angle: str
    connection: Connection
    method: str
    result: MomentRotation
    halved: list[float] | None
    warnings: list[Problem]

    @property
    def max_rotation(self) -> float:
        """The rotation at which the curve ends."""
        return float(self.result.theta[-1])

    @property
    def max_moment(self) -> float:
        """The moment there."""
        return float(self.result.moment[-1])

    @property
    def fit_error(self) -> float:
        """The most by which the Richard curve misses a computed moment."""
        return float(np.abs(self.result.curve.load(self.result.theta) - self.result.moment).max())


def solve(entry: Entry, context: Context) -> Case:
    """The row's connection by the row's method. Raises Refusal, or ValueError if it has none."""
    method = entry.choice("method", (*METHODS, "1987")) or METHODS[0]
    connection = Connection.of(entry, context, method)
    rotation = entry.number("max_rotation", Dimension.ROTATION) or _USUAL_ROTATION
    if rotation > _GREATEST_ROTATION:
        cause = f"A rotation of {entry.text('max_rotation')} is beyond any connection."
        raise entry.refuse("max_rotation", cause, "Give it in radians, or write its unit.")
    stack, weaker = connection.stack(), connection.with_half_compression()
    result = solve_1987(stack, rotation) if method == "1987" else solve_converged(stack, rotation)
    halved = [weaker.moment(at) / stack.moment(at) for at in result.theta] if weaker else None
    angle = angle_name(entry)
    name = entry.text("case") or f"{angle}, {context.units.show_size(connection.length)}"
    warnings = connection.warnings(rotation, entry, context.units)
    return Case(name, angle, connection, method, result, halved, warnings)


def solve_converged(stack: Stack, max_rotation: float) -> MomentRotation:
    """The curve through the balanced states, with K fixed at the stack's true initial slope."""
    theta = max_rotation * _STEPS
    x = np.array([stack.rotation_point(rotation) for rotation in theta])
    moment = np.array([stack.moment_about(*at) for at in zip(theta, x, strict=True)])
    if moment.min() <= 0:
        raise ValueError("the springs lose all their strength within this rotation")
    tiny = max_rotation * 1e-12  # so small that the secant there is the initial slope
    held = Constraints({"K": stack.moment(tiny) / tiny})
    return MomentRotation(theta, moment, x, best_curve(Points.equal(theta, moment), held))
