"""A whole connection as a stack of segment springs on a rigid bar (LeBouton, Appendix B).

Kip, inch and radian. The shear on the connection is taken not to change the springs.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from scipy.optimize import brentq

from pipeline.core.arrays import Floats
from pipeline.mechanics.published_rules import SEGMENT_LENGTH

Spring: TypeAlias = Callable[[Floats], Floats]  # load at deformations of zero or more
_STRIPS = 200  # twice as many move no moment by 0.1%


@dataclass(frozen=True)
class Stack:
    """Angles of this length, on springs that are given per 3 in of it.

    The angles are divided into thin strips, as they are continuous. `in_segments` divides them
    as LeBouton did, into equal parts of about 3 in. That understates the moment of short angles,
    and makes it jump wherever the number of parts changes.
    """

    length: float
    tension: Spring
    compression: Spring
    in_segments: bool = False

    @cached_property
    def heights(self) -> Floats:
        """Each spring's height above the bottom of the angles."""
        count = max(round(self.length / SEGMENT_LENGTH), 2) if self.in_segments else _STRIPS
        return (np.arange(count, dtype=float) + 0.5) * self.length / count

    def forces(self, theta: float, x: float) -> Floats:
        """Each spring's force at a rotation theta about height x, tension positive."""
        stretch = (self.heights - x) * theta
        share = self.length / len(self.heights) / SEGMENT_LENGTH
        size = np.abs(stretch)
        return share * np.where(stretch >= 0, self.tension(size), -self.compression(size))

    def rotation_point(self, theta: float) -> float:
        """The height at which the forces sum to zero. Raises ValueError if there is none."""
        if self.forces(theta, 0).sum() < 0 or self.forces(theta, self.length).sum() > 0:
            raise ValueError(
                "a negative Kp takes all strength from the springs within this rotation"
            )
        return float(brentq(lambda x: self.forces(theta, x).sum(), 0, self.length, xtol=1e-11))

    def moment_about(self, theta: float, x: float) -> float:
        """The sum of force times height, at a rotation theta about height x."""
        return float(self.forces(theta, x) @ self.heights)

    def moment(self, theta: float) -> float:
        """The moment at a rotation, with the forces in balance."""
        return self.moment_about(theta, self.rotation_point(theta)) if theta else 0.0

    def end_deformations(self, theta: float) -> tuple[float, float]:
        """How far the top spring stretches and the bottom one shortens, at a rotation."""
        x = self.rotation_point(theta)
        return float(self.heights[-1] - x) * theta, float(x - self.heights[0]) * theta
