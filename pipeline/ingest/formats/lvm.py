"""LabVIEW measurement files, whose units and clocks stand in a block above the names."""

from collections.abc import Iterator

from pipeline.ingest.cells import Cells, Clock, Sheet, as_text, at
from pipeline.ingest.formats.text import TextSheet
from pipeline.ingest.numbers import is_number
from pipeline.ingest.options import ReadOptions

# The lines of a segment's header that have a cell for each channel.
_SETTINGS = {
    *("Samples", "Time", "Y_Unit_Label", "Y_Dimension"),
    *("X_Dimension", "X_Unit_Label", "X0", "Delta_X"),
}


def matches(content: bytes) -> bool:
    """Whether the content starts with the format's title."""
    return b"LabVIEW Measurement" in content[:32]


def sheets(content: bytes, options: ReadOptions) -> Iterator[Sheet]:
    """The one sheet of the file."""
    yield _MeasurementSheet(content, options)


class _MeasurementSheet(TextSheet):
    def __iter__(self) -> Iterator[Cells]:
        settings: dict[str, Cells] = {}
        for cells in super().__iter__():
            label = as_text(at(cells, 0))
            if label in _SETTINGS or (label == "Date" and settings):  # the file's own date stays
                settings[label] = cells
                yield []
            elif label == "X_Value":
                self.clocks = self.clocks or _clocks(settings)
                units = settings.get("Y_Unit_Label", [])
                yield [_named(as_text(name), as_text(at(units, i))) for i, name in enumerate(cells)]
            else:
                yield cells

    def head(self) -> Iterator[Cells]:
        return iter(())  # the format has one table, whatever stands above it


def _named(name: str, unit: str) -> str:
    if name == "X_Value":
        return "Time"
    return f"{name} [{unit}]" if unit and name != "Comment" else name


def _clocks(settings: dict[str, Cells]) -> dict[int, Clock]:
    """Each channel's clock, which runs on from segment to segment."""

    def numbers(label: str) -> dict[int, float]:
        texts = enumerate(as_text(cell).replace(",", ".") for cell in settings.get(label, []))
        return {column: float(text) for column, text in texts if is_number(text)}

    starts = numbers("X0")
    return {
        column: Clock(starts.get(column, 0.0), step, skips_gaps=True)
        for column, step in numbers("Delta_X").items()
        if step > 0
    }
