"""A quantity that is measured on a test, declared once with its name, unit and meaning.

Tables, statistics, sheets, the review page and the dictionary of columns all follow from it.
"""

from dataclasses import KW_ONLY, dataclass, field, fields
from typing import Any, Literal

from pipeline.core.tables import Column, OfKind
from pipeline.core.units import Dimension, Kind


@dataclass(frozen=True)
class Quantity:
    """`key` names its column in the tables, and `label` heads it for a reader.

    `dimension` is fixed, or is that of the curve's load, deformation, stiffness or energy. A
    quantity that `needs_failure` is only a lower bound in a test that did not fail. One that
    `is_summed_up` has statistics, and one that `is_main` is shown even where room is short.
    """

    key: str
    label: str
    dimension: Dimension | OfKind
    meaning: str
    _: KW_ONLY
    short_label: str = ""
    needs_failure: bool = False
    is_summed_up: bool = True
    is_main: bool = True
    style: Literal["plain", "exact"] = "plain"  # as for a Column

    @property
    def words(self) -> str:
        """The label within a sentence, where a symbol after a comma needs none."""
        first, _, symbol = self.label.partition(", ")
        return f"{first[0].lower()}{first[1:]} {symbol}".strip()

    def dimension_in(self, kind: Kind) -> Dimension:
        """Its dimension on this kind of curve."""
        return self.column.dimension_in({"kind": kind})

    @property
    def grows_with_size(self) -> bool:
        """Whether it is in proportion to the load, and so is scaled with the specimen."""
        return self.dimension in ("load", "stiffness", "energy")

    @property
    def column(self) -> Column:
        """Its column, in a table whose rows name their `kind`."""
        return Column(self.key, self.label, self.dimension, self.style, meaning=self.meaning)


def quantity(label: str, dimension: Dimension | OfKind, meaning: str, **more: Any) -> Any:
    """Declares a field of a dataclass to be a quantity, whose key is the field's name."""
    declared = {"label": label, "dimension": dimension, "meaning": meaning, **more}
    return field(default=None, metadata=declared)


def quantities_of(declaring: type) -> dict[str, Quantity]:
    """The quantities that a dataclass declares, by key and in its order."""
    return {
        own.name: Quantity(own.name, **own.metadata) for own in fields(declaring) if own.metadata
    }
