"""What the file of one standard declares, and the test that its rule is given."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from pipeline.core.arrays import Floats
from pipeline.core.quantities import Quantity
from pipeline.core.specimen import Specimen
from pipeline.core.standards import Condition, Constant, Constants
from pipeline.core.tables import Column
from pipeline.core.units import Dimension, Kind
from pipeline.measure.envelope import Envelope
from pipeline.measure.evaluation import Evaluation
from pipeline.measure.flags import Flag
from pipeline.measure.stage import MeasuredTest


@dataclass(frozen=True)
class Input:
    """A value that the lab gives, in the register or the settings. `words` name it in prose."""

    key: str
    dimension: Dimension
    words: str


@dataclass(frozen=True)
class Test:
    """One measured test, with those of the procedure's `inputs` that are given for it.

    `measured.path` has all its sound readings in order, from the origin, and their turning points.
    A cyclic test has its cycles in `measured.cyclic`. All values are in kip, inch and radian.
    """

    __test__ = False  # it is no test of pytest's

    measured: MeasuredTest
    specimen: Specimen
    inputs: Mapping[str, float]

    @property
    def kind(self) -> Kind:
        """What its curve relates."""
        return self.measured.record.readings.kind

    @property
    def time(self) -> Floats | None:
        """The time in seconds of each reading of `measured.record`, if the file has a clock."""
        record = self.measured.record
        clock = record.readings.time
        return None if clock is None else clock[record.index]

    @property
    def envelopes(self) -> dict[str, Envelope]:
        """The envelope of each direction that counts, "positive" first, in positive numbers."""
        sides = list(self.measured.sides.items())
        counted = sides[:1] if self.measured.directions == "main" else sides
        return {name: side.envelope for name, side in counted if side.envelope.peak_load > 0}

    @property
    def envelope(self) -> Envelope:
        """The loading curve of a monotonic test, or the first of `envelopes`."""
        return next(iter(self.envelopes.values()))

    def show(self, value: float, dimension: Dimension) -> str:
        """A value with its unit, for a sentence."""
        return self.measured.record.units.show(value, dimension)

    def lacks(self, needed: Input, what: str) -> Flag:
        """The warning that an input is missing, with where to type it. `what` is left empty."""
        unit = self.measured.record.units.label(needed.dimension)
        cause = f"Without {needed.words}, there is no {what}."
        remedy = (
            f'Type it in the register, in a column "{needed.key} ({unit})", or for all tests as '
            f"{needed.key} under [procedure] in settings.toml. For a single file, set {needed.key}."
        )
        return Flag("missing_input", cause, remedy, shared_cause=cause)


def _no_conditions(_tests: Sequence[Evaluation], _constants: Constants) -> list[Condition]:
    return []


@dataclass(frozen=True)
class Procedure:
    """A standard's way of evaluating a test. `method` describes it for a report.

    `evaluate` is its rule for curves of these `kinds`, and `group_conditions` that for replicates.
    The first of `quantities` is its headline. `strength` is the key of the one that design values
    take in place of the peak load. `steps` are the columns of its further table, if it has one.
    `unchecked` words the conditions that readings cannot show to be met. The curve of a procedure
    that `is_for_coupons` is read as a strain, from the extensometer.
    """

    name: str
    method: str
    kinds: tuple[Kind, ...]
    quantities: tuple[Quantity, ...]
    evaluate: Callable[[Test, Constants], Evaluation]
    inputs: tuple[Input, ...] = ()
    constants: tuple[Constant, ...] = ()
    group_conditions: Callable[[Sequence[Evaluation], Constants], list[Condition]] = _no_conditions
    unchecked: tuple[str, ...] = ()
    strength: str = ""
    steps: tuple[Column, ...] = ()
    is_for_coupons: bool = False
