"""What every standard has, for testing or for design: constants, and conditions to be met."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from pipeline.core.notation import brief
from pipeline.core.units import Dimension, Units

Constants: TypeAlias = Mapping[str, float]


@dataclass(frozen=True)
class Constant:
    """A number that a standard sets, and that the setting `key` changes.

    With no `default`, the user must give it. `is_checked` is False unless a public statement of
    the standard confirmed the default. A value must lie within `limits`. The default and the
    limits of a constant with a `dimension` are in kN, mm and radians.
    """

    key: str
    symbol: str
    default: float | None
    meaning: str
    limits: tuple[float, float]
    is_checked: bool = False
    dimension: Dimension = field(default=Dimension.NUMBER, kw_only=True)

    def internal(self, value: float) -> float:
        """Its default or one of its limits, in internal units."""
        return value * Units.SI.factor(self.dimension)

    def show(self, value: float, units: Units) -> str:
        """One of its values, with the unit."""
        return f"{brief(units.out(value, self.dimension))} {units.label(self.dimension)}".strip()


def with_defaults(constants: Iterable[Constant], changed: Constants) -> Constants:
    """Every constant that has a value, in internal units."""
    defaults = {c.key: c.internal(c.default) for c in constants if c.default is not None}
    return {**defaults, **changed}


@dataclass(frozen=True)
class Condition:
    """One of a standard's conditions, worded by `rule`, as it stands for a test or a group.

    `is_met` is None where it could not be checked. `remark` says why not, or how it was missed.
    """

    rule: str
    is_met: bool | None
    remark: str = ""
