"""The size of the angles that a study's row asks for."""

from dataclasses import dataclass

from pipeline.connections.angles import Angles
from pipeline.core.register_column import SAME_SIZE, same
from pipeline.core.units import Dimension, Units
from pipeline.ingest.register.entries import Entry
from pipeline.studies.shared.agreement import agreed, angle_legs, angle_thickness

SIZE_COLUMNS = ("angle", "angle_thickness", "connection", "leg", "k", "gage", "plate_thickness")
LENGTH = Dimension.LENGTH


@dataclass(frozen=True)
class Size:
    """The angles of a row, as far as it states them. The gage of welded angles is leg less k."""

    thickness: float | None = None
    connection: str | None = None
    leg: float | None = None
    gage: float | None = None
    plate: float | None = None

    @classmethod
    def of(cls, entry: Entry) -> "Size":
        """Unless the row says otherwise, k means welded angles and a gage bolted ones."""
        leg, k = angle_legs(entry, "leg", "web_leg")[0], entry.number("k", LENGTH)
        implied = "welded" if k else "bolted" if "gage" in entry else None
        connection = entry.choice("connection", ("bolted", "welded")) or implied
        if leg and k and k >= leg:
            raise entry.refuse("k", "k is not less than the leg.", "Correct one of them.")
        span = leg - k if leg and k and connection == "welded" else None
        return cls(
            thickness=angle_thickness(entry, "angle_thickness"),
            connection=connection,
            leg=leg,
            gage=agreed(entry, "gage", LENGTH, span, "k", SAME_SIZE),
            plate=entry.number("plate_thickness", LENGTH),
        )

    def is_of_type(self, angles: Angles) -> bool:
        """Whether tested angles may be fastened as these are."""
        types = (self.connection, angles.connection)
        return None in types or self.connection == angles.connection

    def has_span_of(self, angles: Angles) -> bool | None:
        """Whether tested angles have this gage or leg. None if either does not say."""
        by_leg = angles.connection == "welded" and not (self.gage and angles.gage)
        stated, tested = (self.leg, angles.leg) if by_leg else (self.gage, angles.gage)
        return same(stated, tested) if stated and tested else None

    def gage_beside(self, angles: Angles) -> float | None:
        """The gage of these angles. Welded ones with only a leg take the tested angles' k."""
        if self.gage or angles.connection != "welded":
            return self.gage
        return self.leg - angles.k if self.leg and angles.k else None

    def described(self, units: Units) -> str:
        """Such as "angles 3/8 in thick with a gage of 2 in"."""
        words = f"angles {units.show_size(self.thickness)} thick" if self.thickness else "this row"
        if self.thickness and (span := self.gage or self.leg):
            words += f" with a {'gage' if self.gage else 'leg'} of {units.show_size(span)}"
        return words
