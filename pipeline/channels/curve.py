"""What reading a test file gives: its curves, as they stand in it."""

import hashlib
from dataclasses import dataclass, field

import numpy as np

from pipeline.core.arrays import Floats, Indices
from pipeline.core.problems import Problem
from pipeline.core.recording import Recording
from pipeline.core.units import Kind, Unit
from pipeline.ingest.cells import CellNames
from pipeline.ingest.fields import Field
from pipeline.ingest.options import Layout


@dataclass(frozen=True)
class RawCurve:
    """One test's readings, in the file's own sign and units.

    `label` tells a file's curves apart. `stated` holds the register columns that stand above the
    readings. `rows` has each reading's row in the file, from 1, and `cells` names a row's cells.
    A curve that came from no file counts its readings from 1.
    """

    sheet: str
    label: str
    load: Floats
    deformation: Floats
    load_unit: Unit
    deformation_unit: Unit
    load_column: str
    deformation_column: str
    stated: dict[str, Field]
    problems: tuple[Problem, ...] = ()
    rows: Indices = field(default_factory=lambda: np.empty(0, np.intp))
    cells: CellNames = field(default_factory=CellNames)
    numbered: str = ""  # the label that it would have if no name stood above it
    doubtful: dict[str, Field] = field(default_factory=dict)  # stated, perhaps of something else
    layout: Layout = ()  # of its table
    time: Floats | None = None  # of each reading, in seconds
    later_load: Floats = field(default_factory=lambda: np.empty(0))  # after the gauge had ended
    load_extremes: tuple[float, float] | None = None  # of all its loads, with a deformation or not
    is_crosshead: bool = False  # whether the deformation is the machine's own travel
    recording: Recording = field(default_factory=Recording)

    def __post_init__(self) -> None:
        if len(self.load) and not len(self.rows):
            object.__setattr__(self, "rows", np.arange(1, len(self.load) + 1))

    @property
    def kind(self) -> Kind:
        """What the curve relates, as its units tell."""
        kind = Kind.of(self.load_unit, self.deformation_unit)
        assert kind
        return kind

    @property
    def fingerprint(self) -> str:
        """Equal for the same readings, whatever format they were saved in."""
        readings = np.concatenate([self.load, self.deformation]).astype(np.float32)
        readings += 0  # turns -0.0 into 0.0
        units = f"{self.load_unit.factor} {self.deformation_unit.factor}"
        return hashlib.sha256(readings.tobytes() + units.encode()).hexdigest()

    def name(self, stem: str) -> str:
        """The specimen's name where no register gives one: the file's `stem`, and the label."""
        return f"{stem} {self.label}".strip()


@dataclass(frozen=True)
class FileCurves:
    """A file's curves, and the problems that belong to none of them.

    `has_numbers` is False for a photo or a page of prose.
    """

    curves: tuple[RawCurve, ...]
    problems: tuple[Problem, ...]
    has_numbers: bool = True
