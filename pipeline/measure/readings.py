"""The readings of one test, as preparation takes them."""

from dataclasses import dataclass, field

import numpy as np

from pipeline.core.arrays import Floats, Indices
from pipeline.core.units import Kind
from pipeline.ingest.cells import CellNames
from pipeline.ingest.readings.curve import RawCurve

_MOST_READINGS = 20_000  # more add time and memory, and nothing to a curve of a few parameters


@dataclass(frozen=True)
class Readings:
    """In internal units and the file's own sign. `cells` names the cells of a row.

    `logged` is the number of readings in the file, if they were so many that they were thinned.
    """

    deformation: Floats
    load: Floats
    kind: Kind
    file_rows: Indices | None = None
    cells: CellNames = field(default_factory=CellNames)
    logged: int | None = None

    @classmethod
    def of(cls, curve: RawCurve) -> "Readings":
        """The readings of a file's curve: the one conversion of units on the way in."""
        from pipeline.fit.prepare.cyclic import thin

        d, load, index = thin(curve.deformation, curve.load, _MOST_READINGS)
        return cls(
            deformation=d * curve.deformation_unit.factor,
            load=load * curve.load_unit.factor,
            kind=curve.kind,
            file_rows=curve.rows[index],
            cells=curve.cells,
            logged=len(curve.load) if len(load) < len(curve.load) else None,
        )

    @property
    def rows(self) -> Indices:
        """Each reading's row in its file. Readings that come from no file count from 1."""
        return np.arange(1, len(self.load) + 1) if self.file_rows is None else self.file_rows
