"""LabVIEW measurement files, whose units stand in a block of settings above the names."""

from collections.abc import Iterator

from pipeline.ingest.cells import Cells, Sheet, as_text, at
from pipeline.ingest.formats.text import TextSheet
from pipeline.ingest.options import ReadOptions

_SETTINGS = {"Samples", "Date", "Time", "X_Dimension", "X_Unit_Label", "X0", "Delta_X"}


def matches(content: bytes) -> bool:
    return b"LabVIEW Measurement" in content[:32]


def sheets(content: bytes, options: ReadOptions) -> Iterator[Sheet]:
    yield _MeasurementSheet(content, options)


class _MeasurementSheet(TextSheet):
    def __iter__(self) -> Iterator[Cells]:
        units: Cells = []
        for cells in super().__iter__():
            label = as_text(at(cells, 0))
            if label == "Y_Unit_Label":
                units = ["", *cells[1:]]
            if label == "X_Value":
                yield [_named(as_text(name), as_text(at(units, i))) for i, name in enumerate(cells)]
            else:
                yield [] if label in {*_SETTINGS, "Y_Unit_Label"} else cells


def _named(name: str, unit: str) -> str:
    return f"{name} [{unit}]" if unit and name not in ("X_Value", "Comment") else name
