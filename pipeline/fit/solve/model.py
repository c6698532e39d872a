"""What a curve model must give. Fitting, intervals, groups, plots and exports follow from it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from pipeline.core.arrays import Floats, Mask
from pipeline.fit.solve.sample import Points

USUAL_EXPONENT = (0.2, 10.0)  # of a knee. Beyond, it lies nowhere or between two readings
_STEP = 1e-6  # of a difference quotient: small beside a parameter, and large beside rounding


@dataclass(frozen=True)
class Parameter:
    """One number of a model.

    `limits` are where it is sought, on a test scaled to a peak load and a last deformation of 1.
    `sensible` is where it is kept when the readings leave it open: likewise, but a stiffness is
    in multiples of the test's secant stiffness at 40% of the peak.
    """

    name: str
    dimension: Literal["load", "deformation", "stiffness", "number"]
    meaning: str
    limits: tuple[float, float]
    sensible: tuple[float, float] | None = None

    @property
    def is_positive(self) -> bool:
        """Whether it is always above zero. Its coordinate is then its logarithm."""
        return self.limits[0] > 0

    @property
    def is_constant(self) -> bool:
        """Whether its limits leave it one value."""
        return self.limits[0] == self.limits[1]

    def scale(self, load: float, deformation: float = 1.0) -> float:
        """Its factor when a curve's loads and deformations are multiplied by these."""
        factors = {"load": load, "deformation": deformation, "stiffness": load / deformation}
        return factors.get(self.dimension, 1.0)


@dataclass(frozen=True)
class Model:
    """A family of curves through the origin.

    `load(d, *values)` is the curve at deformations of either sign. It must broadcast: a column
    of each parameter gives a row of loads for each set of values.
    `starts(points, low, high)` gives rows of values to search from, for points scaled to 1.
    `slopes(d, *values)` may give the derivatives by each coordinate, which saves time.
    `in_order` names the deformations of its corners, if it has any, which must rise in that order.
    `to_ultimate` fits the falling branch too, and not only the window.
    `as_richard`, for a model that extends Richard's, holds the scaled values of its further
    parameters at which they have no effect.
    `description` tells a report's reader how to work out the load.
    `formula(d, *values)` is `load` for a spreadsheet, from the addresses of the cells.
    """

    name: str
    title: str
    parameters: tuple[Parameter, ...]
    load: Callable[..., Floats]
    starts: Callable[[Points, Floats, Floats], Floats]
    slopes: Callable[..., Floats] | None = None
    in_order: tuple[str, ...] = ()
    to_ultimate: bool = False
    as_richard: Mapping[str, float] | None = None
    description: str = ""
    formula: Callable[..., str] | None = None

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The parameters' names."""
        return tuple(parameter.name for parameter in self.parameters)

    @cached_property
    def is_log(self) -> Mask:
        """Which coordinates are logarithms."""
        return np.array([parameter.is_positive for parameter in self.parameters])

    @cached_property
    def is_exponent(self) -> Mask:
        """Which parameters are positive numbers without a unit, such as the sharpness of a knee."""
        return self.is_log & [parameter.dimension == "number" for parameter in self.parameters]

    def scales(self, load: float, deformation: float = 1.0) -> Floats:
        """Each parameter's factor when a curve's loads and deformations are multiplied by these."""
        return np.array([parameter.scale(load, deformation) for parameter in self.parameters])

    def coordinates(self, values: Floats) -> Floats:
        """The parameters as they are sought: the logarithm of each positive one."""
        return np.where(self.is_log, np.log(np.maximum(values, 1e-300)), values)

    def values(self, coordinates: Floats) -> Floats:
        """The inverse of `coordinates`."""
        values: Floats = np.exp(coordinates, out=coordinates.copy(), where=self.is_log)
        return values

    def loads(self, d: Floats, rows: Floats) -> Floats:
        """A row of loads at the deformations `d` for each row of parameter values."""
        return self.load(d, *rows.T[:, :, None])

    def sensitivities(self, d: Floats, values: Floats) -> Floats:
        """The derivative of the load at each of `d` by each coordinate, one column each."""
        if self.slopes:
            return self.slopes(d, *values.tolist())
        steps = _STEP * np.where(self.is_log, values, np.abs(values) + 1e-3)
        loads = self.loads(d, values + np.eye(len(values) + 1, len(values), -1) * steps)
        slopes: Floats = (loads[1:] - loads[0]).T / np.where(self.is_log, _STEP, steps)
        return slopes
