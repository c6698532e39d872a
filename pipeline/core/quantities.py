"""A quantity that is measured on a test, declared once with its name, unit and meaning.

Tables, statistics, sheets, the review page and the dictionary of columns all follow from it.
"""

from dataclasses import dataclass, field

from pipeline.core.tables import Column, OfKind
from pipeline.core.units import Dimension, Kind


@dataclass(frozen=True)
class Quantity:
    """`key` names its column in the tables, and `label` heads it for a reader.

    `dimension` is fixed, or is that of the curve's load, deformation, stiffness or energy. A
    quantity that `needs_failure` is only a lower bound in a test that did not fail.
    """

    key: str
    label: str
    dimension: Dimension | OfKind
    meaning: str
    needs_failure: bool = field(default=False, kw_only=True)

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
        return Column(self.key, self.label, self.dimension, meaning=self.meaning)
