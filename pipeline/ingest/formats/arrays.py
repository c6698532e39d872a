"""Formats that store each channel as a named array, laid out as sheets with a column for each."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.core.limits import check_readings
from pipeline.core.problems import Refusal
from pipeline.ingest.cells import BulkRequest, Cell, CellNames, Cells, Clock, Sheet, as_text
from pipeline.ingest.labels import name_a_curve
from pipeline.ingest.vocabulary import Vocabulary, mentions

_ROWS_AT_ONCE, _NAMES_AT_ONCE = 200_000, 2000


@dataclass(frozen=True)
class NamedArray:
    """One channel. `values` can be sliced, and is a list only if some of its cells are text.

    `scale` names a scale that the file declares and that was not applied.
    """

    name: str
    values: Any
    unit: str = ""
    clock: Clock | None = None
    scale: str = ""

    @property
    def label(self) -> str:
        """Its name with its unit, as in a header."""
        return f"{self.name} [{self.unit}]" if self.unit else self.name


@dataclass(frozen=True)
class ArrayGroup:
    """Arrays that are stored together, with what the file says of them as lines of text."""

    name: str
    arrays: Sequence[NamedArray]
    properties: Sequence[str] = ()


def as_sheets(groups: Sequence[ArrayGroup], vocabulary: Vocabulary) -> Iterator[Sheet]:
    """A sheet for each group, or one for all where load and deformation are stored apart."""
    groups = [group for group in groups if group.arrays]
    check_readings(max((len(a.values) for group in groups for a in group.arrays), default=0))
    is_whole = (name_a_curve((a.label for a in group.arrays), vocabulary) for group in groups)
    if len(groups) > 1 and not any(is_whole):
        joined = _joined(groups, vocabulary)
        if name_a_curve((array.label for array in joined.arrays), vocabulary):
            groups = [joined]
    return map(ArraySheet, groups)


def _joined(groups: Sequence[ArrayGroup], vocabulary: Vocabulary) -> ArrayGroup:
    """Each group's time comes before its channels. A name that tells nothing takes its group's."""
    arrays = [
        array if vocabulary.role(array.name) else replace(array, name=f"{group.name} {array.name}")
        for group in groups
        for array in sorted(group.arrays, key=lambda array: not mentions(array.name, "time"))
    ]
    properties = dict.fromkeys(line for group in groups for line in group.properties)
    return ArrayGroup("", arrays, list(properties))


class ArraySheet(Sheet):
    """A group's properties, names and units, and then its values, whose rows count from 1."""

    def __init__(self, group: ArrayGroup) -> None:
        arrays = self._arrays = group.arrays
        names, units = [array.name for array in arrays], [array.unit for array in arrays]
        above: list[Cells] = [*([line] for line in group.properties), [], names, units]
        super().__init__(group.name, self._cells(above))
        self.row = -len(above)
        self.lengths = {column: len(array.values) for column, array in enumerate(arrays)}
        self.clocks = {column: array.clock for column, array in enumerate(arrays) if array.clock}
        self.scales = {column: array.scale for column, array in enumerate(arrays) if array.scale}
        self._count = max(self.lengths.values())

    def _cells(self, above: list[Cells]) -> Iterator[Cells]:
        yield from above
        while self.row < self._count:
            yield [_as_cell(self._slice(array, 1)) for array in self._arrays]

    def _slice(self, array: NamedArray, rows: int) -> Any:
        try:
            return array.values[self.row : self.row + rows]
        except MemoryError:
            raise
        except Exception as error:  # a library that reads on demand finds damage only now
            raise Refusal(f"The file is corrupt ({error}).", "Export or copy it again.") from error

    @property
    def offers_bulk(self) -> bool:
        """Whether any values are left."""
        return self.row < self._count

    def take_clean(self, wanted: BulkRequest) -> Floats | None:
        """The next values of arrays that hold nothing but numbers."""
        columns, rows = wanted.columns, min(_ROWS_AT_ONCE, self._count - self.row)
        if any(isinstance(self._arrays[column].values, list) for column in columns):
            return None
        for column, name in wanted.names.items():
            names = np.asarray(self._slice(self._arrays[column], min(rows, _NAMES_AT_ONCE)))
            is_same = (names == names[:1]) & (as_text(_as_cell(names)) == name)
            rows = len(names) if is_same.all() else int(is_same.argmin())
        if not rows:
            return None
        values = np.full((rows, len(columns)), np.nan)
        for i, column in enumerate(columns):
            with np.errstate(invalid="ignore"):
                piece = self._slice(self._arrays[column], len(values))
                values[: len(piece), i] = piece
        self.row += len(values)
        return values

    def cell_names(self, load: int, gauges: Sequence[int]) -> CellNames:
        """By the arrays' names, as they have no letters."""
        load_cell, *gauge_cells = (f'"{self._arrays[c].name}", row ' for c in (load, *gauges))
        return CellNames(self.place(), load_cell, tuple(gauge_cells), "row ")

    def place(self, row: int | None = None, column: int | None = None) -> str:
        """By group, array and row. A property has no place of its own."""
        parts = [f'group "{self.name}"'] if self.name else []
        is_property = row is not None and row < -1
        if column is not None and not is_property:
            parts.append(f'"{self._arrays[column].name}"')
        if row is not None and row > 0:
            parts.append(f"row {row}")
        return ", ".join(parts)


def _as_cell(piece: Any) -> Cell:
    """The one value of a slice, which is empty beyond the array's end."""
    if len(piece) and isinstance(piece[0], str):
        return str(piece[0])
    return float(piece[0]) if len(piece) and not math.isnan(piece[0]) else ""
