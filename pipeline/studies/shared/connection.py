"""A whole double-angle connection, built from the springs that a study's row leads to."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from pipeline.core.arrays import Floats
from pipeline.core.problems import Problem
from pipeline.core.register_column import SAME_SIZE, same
from pipeline.core.tables import Column, Table
from pipeline.core.units import Dimension, Units
from pipeline.ingest.register.entries import Entry
from pipeline.mechanics.published_rules import SEGMENT_LENGTH
from pipeline.mechanics.segments import Stack
from pipeline.studies.shared.agreement import agreed
from pipeline.studies.shared.curves import curve_columns, find_spring
from pipeline.studies.shared.rules import PUBLISHED_RULE
from pipeline.studies.shared.size import SIZE_COLUMNS, Size
from pipeline.studies.shared.spring import Spring
from pipeline.studies.shared.study import Context, caution

CONNECTION_COLUMNS = (
    *("case", *SIZE_COLUMNS, "length", "method"),
    *curve_columns("tension", "compression"),
)
METHODS = ("converged", "segments")  # with thin strips, and with LeBouton's springs of 3 in
_LONGEST = 120.0  # in, beyond the deepest rolled beam, so such a value is in millimetres
_SHORTEST_IN_SEGMENTS = 18.0  # in: the shortest angles that LeBouton cut into springs of 3 in
CASE_COLUMN = Column("case", "Case", meaning="The case's name, as given or made from its sizes.")
ANGLE_COLUMN = Column("angle", "Angles", meaning="The size of the angles.")
LENGTH_COLUMN = Column("length", "Length", Dimension.LENGTH, "size", meaning="The angles' length.")
BASIS_COLUMN = Column(
    "basis",
    "Basis",
    meaning="Whether the curves are tested, interpolated, extrapolated, given or a published rule.",
)


def angle_length(entry: Entry) -> float:
    """The row's `length`, else that in its `angle`. Raises Refusal if it is implausible."""
    angle = entry.angle()
    designated = angle.length if angle else None
    length = agreed(entry, "length", Dimension.LENGTH, designated, "angle", SAME_SIZE)
    length = length or entry.require("length", Dimension.LENGTH)
    if not SEGMENT_LENGTH <= length <= _LONGEST:
        cause = f"No connection has angles {entry.units.show_size(length)} long."
        raise entry.refuse("length", cause, "Correct the length, or write its unit beside it.")
    return length


def angle_name(entry: Entry) -> str:
    """What to call a row's angles, whatever their length."""
    size, show = Size.of(entry), entry.units.show_size
    stated = entry.text("angle") or (f"t {show(size.thickness)}" if size.thickness else "")
    name = stated or entry.text("tension_curve") or "given curve"
    return f"{name}, gage {show(size.gage)}" if size.gage else name


def case_columns(table: Table, *keys: str) -> Sequence[str]:
    """What labels a table's rows: these columns, unless the user named cases or they look alike."""
    is_named = any(not str(row["case"]).startswith(str(row["angle"])) for row in table.rows)
    labels = {tuple(row[key] for key in keys) for row in table.rows}
    if len({row["case"] for row in table.rows}) < len(table.rows):
        return ["case", *keys] if is_named else keys
    return ["case"] if is_named or len(labels) < len(table.rows) else keys


@dataclass(frozen=True)
class Connection:
    """Angles of this length, on springs that are each for 3 in of two angles."""

    length: float
    tension: Spring
    compression: Spring
    in_segments: bool

    @classmethod
    def of(cls, entry: Entry, context: Context, method: str) -> "Connection":
        """The row's connection, divided as the method says. Raises Refusal if it has no curve."""
        size = Size.of(entry)
        tension = find_spring(entry, "tension", context, size, "tension")
        size = replace(size, plate=size.plate or tension.plate)
        compression = find_spring(entry, "compression", context, size, "compression")
        return cls(angle_length(entry), tension, compression, method != "converged")

    @property
    def basis(self) -> str:
        """What the curves rest on. The tension spring decides that, as it decides the moment."""
        is_between = self.tension.basis == "tested" and self.compression.basis == "interpolated"
        return "interpolated" if is_between else self.tension.basis

    @property
    def remarks(self) -> list[str]:
        """The limits of the published rules that its springs follow."""
        return [spring.remark for spring in (self.tension, self.compression) if spring.remark]

    def stack(self, side: int = 0) -> Stack:
        """With `side` -1 or 1, of the lower or upper edges of the springs' bands."""
        tension, compression = (
            partial(spring.load, side=side) for spring in (self.tension, self.compression)
        )
        return Stack(self.length, tension, compression, self.in_segments)

    def with_half_compression(self) -> Stack | None:
        """The stack with its compression spring halved, if that is the published rule."""

        def halved(deformation: Floats) -> Floats:
            return self.compression.load(deformation) / 2

        is_by_rule = self.compression.basis == PUBLISHED_RULE
        return replace(self.stack(), compression=halved) if is_by_rule else None

    def is_overstretched(self, theta: float) -> bool:
        """Whether a spring goes further at this rotation than its tests did."""
        top, bottom = self.stack().end_deformations(theta)
        return top > self.tension.reach or bottom > self.compression.reach

    def warnings(self, theta: float, entry: Entry, units: Units) -> list[Problem]:
        """Why the springs are in doubt at this rotation, if they are."""
        top, bottom = self.stack().end_deformations(theta)
        found = self.tension.warnings(entry, "tension", top, units)
        found += self.compression.warnings(entry, "compression", bottom, units)
        is_short = self.length < _SHORTEST_IN_SEGMENTS
        if self.in_segments and is_short and not same(self.length, _SHORTEST_IN_SEGMENTS):
            cause = (
                f"Springs of {units.show_size(SEGMENT_LENGTH)} understate the moment of angles "
                f"shorter than {units.show_size(_SHORTEST_IN_SEGMENTS)}."
            )
            found.append(caution(entry, cause, "Leave method empty, to divide the angles finely."))
        return found
