"""The lab's own columns on the form: what kind of value each one holds."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, islice

from pipeline.core.problems import Problem
from pipeline.core.units import Dimension, Units
from pipeline.ingest.fields import plain_name
from pipeline.ingest.labels import own_label
from pipeline.ingest.register.entries import Entry, Quantity
from pipeline.procedures.procedure import Input
from pipeline.series.definition import Definition

_ENOUGH = 50  # specimens, to tell what a column holds. Every move of a drag asks


@dataclass(frozen=True)
class OwnColumn:
    """`like` is a value of the column if it holds numbers, and None if it holds any text."""

    key: str
    like: Quantity | None

    @classmethod
    def of(cls, key: str, definition: Definition, specimen: str) -> "OwnColumn":
        """It holds numbers if its header has a unit, or if the other specimens have numbers."""
        if own_label(key)[1]:
            return cls(key, Entry.of({key: "1"}).quantity(key))
        corrections = definition.corrections
        registered = (
            (row.text("specimen") or row.text("file"), row) for row in definition.register.entries
        )
        corrected = ((row.specimen, Entry()) for row in corrections.in_force if row.column == key)
        others = (
            corrections.over(row, name)
            for name, row in chain(registered, corrected)
            if name != specimen
        )
        values = list(islice((row.quantity(key) for row in others if key in row), _ENOUGH))
        kinds = {value.dimension if value else "text" for value in values}
        return cls(key, values[0] if len(kinds) == 1 else None)

    @classmethod
    def for_input(cls, needed: Input, keys: Iterable[str], units: Units) -> "OwnColumn":
        """The column for a value that the procedure needs: the lab's own spelling, or a new one."""
        same = (key for key in keys if plain_name(own_label(key)[0]) == plain_name(needed.key))
        return cls(
            next(same, needed.key), Quantity(1, needed.dimension, units.label(needed.dimension))
        )

    @property
    def dimension(self) -> Dimension | None:
        """That of its values, unless its header gives their unit."""
        return self.like.dimension if self.like and not own_label(self.key)[1] else None

    def fault(self, text: str) -> Problem | None:
        """Why this is no value for the column, if it is not."""
        entry, name = Entry.of({self.key: text}), own_label(self.key)[0]
        if self.like is None or self.key not in entry:
            return None
        value = entry.quantity(self.key)
        if value is None:
            return Problem(f'{name} "{text}" is not a number.', "This column holds numbers.")
        if value.unit_text and value.dimension is not self.like.dimension:
            unit = f"in {self.like.unit_text}" if self.like.unit_text else "with no unit"
            return Problem(f'"{value.unit_text}" is not a unit for {name}.', f"Give it {unit}.")
        return None
