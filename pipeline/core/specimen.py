"""What is known about a specimen before its curve is fitted. Values are in kip and inch."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pipeline.core.overrides import Overrides
from pipeline.core.recording import Recording
from pipeline.core.register_column import Level, Measurement

PARAMETERS = ("K", "Kp", "R0", "N")


def is_tests_column(key: str) -> bool:
    """Whether a register column says how many tests an already-fitted row stands for."""
    return key.casefold() == "tests"


@dataclass(frozen=True, init=False)
class Geometry:
    """The tested connection: its type, how it was loaded, and the sizes that its type declares.

    Only the type, in `pipeline.connections`, knows what the sizes mean.
    """

    connection: str | None
    loading: str
    sizes: Mapping[str, float]

    def __init__(
        self,
        connection: str | None = None,
        loading: str = "",
        sizes: Mapping[str, float | None] | None = None,
        **named: float | None,
    ) -> None:
        """Sizes may be given as a mapping or by name. One that is None is not known."""
        given = {**(sizes or {}), **named}
        known = {name: size for name, size in given.items() if size is not None}
        object.__setattr__(self, "connection", connection)
        object.__setattr__(self, "loading", loading)
        object.__setattr__(self, "sizes", known)


@dataclass(frozen=True)
class Constraints:
    """Parameters that the user holds at a value, or between two."""

    fixed: Mapping[str, float] = field(default_factory=dict)
    bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)


@dataclass(frozen=True)
class FormulaStiffness:
    """K by a formula, in kip, inch and radian, or else the columns that the formula lacks.

    `source` names the formula in a sentence, as in "the beam formula".
    """

    value: float | None = None
    missing: tuple[str, ...] = ()
    source: str = ""


@dataclass(frozen=True)
class Specimen:
    """One row of the register, with what its test file states.

    `extra` holds the lab's own columns as they were typed, and `measurements` those of them that
    have a unit. `equation_K` is what the series' own equation for K gives, if it has one.
    """

    name: str
    file: str = ""
    geometry: Geometry = field(default_factory=Geometry)
    constraints: Constraints = field(default_factory=Constraints)
    free_K: bool = False
    published: Mapping[str, float] = field(default_factory=dict)
    max_deformation: float | None = None
    compliance: float = 0.0
    exclude: bool = False
    keep: bool = False
    group: str = ""
    notes: str = ""
    extra: Mapping[str, float | str] = field(default_factory=dict)
    overrides: Overrides = field(default_factory=Overrides)
    measurements: Mapping[str, Measurement] = field(default_factory=dict)
    equation_K: FormulaStiffness | None = None
    recording: Recording = field(default_factory=Recording)

    @property
    def tests(self) -> int | None:
        """How many tests its row says that it stands for. None unless that is a whole number."""
        stated = next((cell for key, cell in self.extra.items() if is_tests_column(key)), 1.0)
        return None if isinstance(stated, str) or stated < 1 or stated % 1 else int(stated)

    def value(self, column: str) -> Level:
        """The entry in any register column, standard or the lab's own, in internal units."""
        if column == "connection":
            return self.geometry.connection
        if column == "loading":
            return self.geometry.loading or None
        if column in self.geometry.sizes:
            return self.geometry.sizes[column]
        if column in self.measurements:
            return self.measurements[column].value
        return self.extra.get(column)
