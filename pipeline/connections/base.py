"""What a type of connection gives. As it stands, it describes one by the lab's own columns."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from pipeline.core.document import Sketch
from pipeline.core.register_column import RegisterColumn
from pipeline.core.specimen import Geometry
from pipeline.core.units import Dimension, Kind, Units


def size(key: str, label: str, hint: str = "", short: str = "") -> RegisterColumn:
    """A register column that holds a length."""
    return RegisterColumn(key, key, Dimension.LENGTH, short=short, label=label, hint=hint)


LENGTH = size("length", "Length")
PLATE = size("plate_thickness", "Plate", short="plate")
BOLT = size("bolt_diameter", "Bolt", "Of the bolts.", "bolt")


@dataclass(frozen=True)
class Formula:
    """A formula for K, in kip and inch.

    `terms` gives the arguments of `equation` in order, by their symbols. `mathtext` is the formula
    with each symbol in angle brackets. A term is a length unless `dimensions` says otherwise.
    `source` names the formula in a sentence, `case` says where it holds, and `legend` explains it.
    """

    source: str
    case: str
    needs: tuple[str, ...]
    terms: Callable[[Geometry], Mapping[str, float]]
    equation: Callable[..., float]
    mathtext: str
    legend: str
    dimensions: Mapping[str, Dimension] = field(default_factory=dict, compare=False)

    def dimension_of(self, symbol: str) -> Dimension:
        """The dimension of one of its terms."""
        return self.dimensions.get(symbol, Dimension.LENGTH)

    def missing(self, geometry: Geometry) -> tuple[str, ...]:
        """The columns that it needs and the geometry lacks."""
        return tuple(name for name in self.needs if name not in geometry.sizes)

    def stiffness(self, geometry: Geometry) -> float:
        """K in kip/in, for a geometry that lacks nothing."""
        return self.equation(*self.terms(geometry).values())


@dataclass(frozen=True)
class Predictors:
    """How a type predicts sizes that were not tested, with no setting.

    `variables` gives, from a geometry with all of `needs`, the values of `symbols`. Each of `laws`
    is a list of terms, and a term gives the powers of the variables that share one exponent. Each
    of `ranges` is such a term too, whose tested range a prediction should keep within. `usual`
    holds, for each system of units, the values of `needs` that a design table lists.
    """

    loading: str
    needs: tuple[str, ...]
    symbols: tuple[str, ...]
    legend: str
    variables: Callable[[Geometry], tuple[float, ...]]
    laws: Mapping[str, Sequence[tuple[int, ...]]]
    ranges: Mapping[str, tuple[int, ...]]
    usual: Mapping[Units, tuple[Sequence[float], ...]] = field(default_factory=dict)


class Connection:
    """A type of connection. A subclass overrides what it knows more about.

    `name` is its word in the register's connection column, and `title` its name in a report.
    `columns` are its sizes, and `defaults` their values where the register is silent. With no
    `loadings`, any word may describe the loading; else the first is the default. A specimen's
    loads are in proportion to the product of its `scaled_by` columns. The sizes in each of
    `linked_sizes` follow from one another, so none of them confounds a trend in another.
    """

    name = ""
    title = ""
    columns: tuple[RegisterColumn, ...] = (LENGTH, PLATE, BOLT)
    defaults: Mapping[str, float] = {}
    loadings: tuple[str, ...] = ()
    scaled_by: tuple[str, ...] = ()
    linked_sizes: tuple[tuple[str, ...], ...] = ()
    predictors: Predictors | None = None
    published_note = ""  # on how far `published_R0` can be trusted

    def is_implied_by(self, cells: Mapping[str, str]) -> bool:
        """Whether a row that names no connection is of this type. `cells` hold its texts."""
        return False

    def faults(self, geometry: Geometry) -> Iterator[tuple[str, str]]:
        """Each size that cannot exist, with the end of a sentence that says why."""
        yield from ()

    def derived_sizes(self, geometry: Geometry) -> Mapping[str, float]:
        """The sizes that follow from the others. One that the register states overrules these."""
        return {}

    def formula(self, geometry: Geometry) -> Formula | None:
        """The formula for K of a force-displacement curve, or None if K is to be fitted."""
        return None

    def replicate_columns(self, geometry: Geometry, kind: Kind) -> tuple[str, ...] | None:
        """The columns that make specimens alike, or None if too little is known to say."""
        return None

    def governing_columns(self, geometry: Geometry) -> tuple[str, ...]:
        """The columns that so change the curve that specimens which differ in one never compare."""
        return ()

    def order(self, geometry: Geometry) -> tuple[float, ...]:
        """What its groups are sorted by. Groups that tie stay in the order of the register."""
        return ()

    def amount(self, geometry: Geometry) -> float | None:
        """How much of the connection there is, if its loads are in proportion to that."""
        return None

    def extent(self, geometry: Geometry) -> float:
        """The size, in inches, by which it cannot deform. A test that does has wrong units."""
        return math.inf

    def segment(self, tested: Sequence[Geometry], length: float) -> Mapping[str, float]:
        """The values of `scaled_by` to which these specimens are all brought."""
        return {}

    def segment_note(self, segment: Geometry, units: Units) -> str:
        """A sentence that says what a scaled group's forces are for."""
        return ""

    def reversed(self, geometry: Geometry) -> Geometry:
        """The geometry as it works in the negative direction of a cyclic test."""
        return geometry

    def published_R0(self, geometry: Geometry) -> float | None:
        """R0 in kip by a published rule, to set beside a prediction."""
        return None

    def heading(self, geometry: Geometry, kind: Kind) -> str:
        """The words that open a group's name."""
        how = "moment" if kind is Kind.MOMENT else geometry.loading
        return " ".join(filter(None, [geometry.connection, how]))

    def phrase(self, geometry: Geometry) -> str:
        """What was tested, without its sizes."""
        return ", ".join(filter(None, [geometry.connection, geometry.loading]))

    def shown_columns(self, geometry: Geometry) -> list[RegisterColumn]:
        """The sizes that follow `phrase` on a specimen's sheet."""
        return [c for c in self.columns if c.key in geometry.sizes and c.key not in self.defaults]

    def sketch(self, geometry: Geometry) -> Sketch | None:
        """A drawing that shows what each size is. It is not to the specimen's scale."""
        return None
