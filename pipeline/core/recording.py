"""How a test's curve was made from its file, and what that file says of the test."""

from dataclasses import dataclass

from pipeline.core.units import Dimension

# The register's columns that say how a curve is made from the rig's channels.
FORMULAS = ("load_formula", "deformation_formula")
RIG_COLUMNS = ("second_file", "time_offset", "gauge_check")


@dataclass(frozen=True)
class Fact:
    """A labelled value, from a file's header or from the register, with its `text` as written.

    `topic` is date, operator, machine, rate or the name of a size. A number has a `value`, which
    is in kip, inch and radian if it has a `dimension`.
    """

    label: str
    text: str
    topic: str = ""
    value: float | None = None
    dimension: Dimension | None = None


@dataclass(frozen=True)
class GaugeFailure:
    """Why a curve ends before its test did: the `code` of its flag, and a sentence."""

    code: str
    text: str


@dataclass(frozen=True)
class Recording:
    """The two formulas are rcfit's own choice of channels unless `is_stated`.

    `definitions` are the steps and the numbers that they use, such as "arm = 1.5 m".
    `gauge_disagreement` is the most by which averaged gauges differ, as a share of their travel.
    """

    load_formula: str = ""
    deformation_formula: str = ""
    is_stated: bool = False
    definitions: tuple[str, ...] = ()
    second_file: str = ""
    gauge_disagreement: float | None = None
    gauge_failure: GaugeFailure | None = None
    remarks: tuple[str, ...] = ()
    facts: tuple[Fact, ...] = ()

    @property
    def is_notable(self) -> bool:
        """Whether there is more to it than one column for each of load and deformation."""
        return self.is_stated or bool(self.remarks)

    def size(self, name: str) -> float | None:
        """The width, thickness, diameter, area or gauge_length in the header, if it has a unit."""
        return next((f.value for f in self.facts if f.topic == name and f.dimension), None)
