"""What a standard's procedure makes of one measured test. The procedures are in a layer above."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from pipeline.core.document import Panel
from pipeline.core.quantities import Quantity
from pipeline.core.specimen import Specimen
from pipeline.core.standards import Condition
from pipeline.core.tables import Plain, Row
from pipeline.measure.flags import Flag
from pipeline.measure.stage import MeasuredTest


@dataclass(frozen=True)
class Evaluation:
    """`values` are by the keys of the procedure's quantities, in internal units.

    A value that the readings cannot give is left out or None, and `remarks` say why. `bounds` are
    the keys of those that are only lower bounds. `figure` has the construction that a checker
    would draw, its main panel first. `steps` are rows of the procedure's own further table.
    `flags` ask the lab for an action. A procedure leaves `standard` and `quantities` to its caller.
    """

    values: Mapping[str, Plain] = field(default_factory=dict)
    figure: Sequence[Panel] = ()
    remarks: Sequence[str] = ()
    conditions: Sequence[Condition] = ()
    bounds: Sequence[str] = ()
    steps: Sequence[Row] = ()
    flags: Sequence[Flag] = ()
    standard: str = ""
    quantities: Sequence[Quantity] = ()

    def number(self, key: str) -> float | None:
        """One of the values, if it is given and is a number."""
        value = self.values.get(key)
        return None if isinstance(value, str) else value

    @property
    def sentences(self) -> list[str]:
        """All that a reader should know: what is missing, the remarks, and unmet conditions."""
        unmet = (condition.remark for condition in self.conditions if not condition.is_met)
        return list(filter(None, [*(flag.text for flag in self.flags), *self.remarks, *unmet]))


class Evaluator(Protocol):
    """A procedure, with the constants that a series gives it."""

    def evaluate(self, measured: MeasuredTest, specimen: Specimen) -> Evaluation:
        """The evaluation of one test."""
