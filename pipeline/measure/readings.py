"""The readings of one test, as preparation takes them."""

from dataclasses import dataclass, field

import numpy as np

from pipeline.channels.curve import RawCurve
from pipeline.core.arrays import Floats, Indices
from pipeline.core.units import Kind
from pipeline.ingest.cells import CellNames
from pipeline.measure.thinning import thin

_MOST_READINGS = 20_000  # more add time and memory, and nothing to a curve of a few parameters


@dataclass(frozen=True)
class Readings:
    """In internal units and the file's own sign. `cells` names the cells of a row.

    `logged` is the number of readings in the file, if they were so many that they were thinned.
    `time` is in seconds. `later_load` holds the loads that were logged after the gauge had ended.
    `load_extremes` are the least and the greatest of all the file's loads.
    """

    deformation: Floats
    load: Floats
    kind: Kind
    file_rows: Indices | None = None
    cells: CellNames = field(default_factory=CellNames)
    logged: int | None = None
    time: Floats | None = None
    later_load: Floats = field(default_factory=lambda: np.empty(0))
    load_extremes: tuple[float, float] | None = None
    is_crosshead: bool = False

    @classmethod
    def of(cls, curve: RawCurve) -> "Readings":
        """The readings of a file's curve: the one conversion of units on the way in."""
        d, load, index = thin(curve.deformation, curve.load, _MOST_READINGS)
        factor, extremes = curve.load_unit.factor, curve.load_extremes
        return cls(
            deformation=d * curve.deformation_unit.factor,
            load=load * factor,
            kind=curve.kind,
            file_rows=curve.rows[index],
            cells=curve.cells,
            logged=len(curve.load) if len(load) < len(curve.load) else None,
            time=None if curve.time is None else curve.time[index],
            later_load=_sample(curve.later_load) * factor,
            load_extremes=extremes and (extremes[0] * factor, extremes[1] * factor),
            is_crosshead=curve.is_crosshead,
        )

    @property
    def rows(self) -> Indices:
        """Each reading's row in its file. Readings that come from no file count from 1."""
        return np.arange(1, len(self.load) + 1) if self.file_rows is None else self.file_rows


def _sample(loads: Floats) -> Floats:
    """Evenly spaced loads of a long log, with its least, its greatest and its last."""
    if len(loads) <= _MOST_READINGS:
        return loads
    even = np.linspace(0, len(loads) - 1, _MOST_READINGS - 2).astype(int)
    return loads[np.union1d(even, [loads.argmin(), loads.argmax()])]
