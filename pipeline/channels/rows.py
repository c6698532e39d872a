"""The rows of one test, with its load and deformation worked out."""

from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.channels.blocks import Block
from pipeline.channels.choice import Choice
from pipeline.channels.clocks import times_of
from pipeline.channels.gauges import is_machine_travel
from pipeline.channels.recipe import Values
from pipeline.core.arrays import Floats, Indices
from pipeline.ingest.readings.headings import Heading
from pipeline.ingest.readings.table import FoundTable


@dataclass(frozen=True)
class TestRows:
    """The rows of one test, or of a whole block. Each array has NaN where it has no reading.

    A column that specimens share is as long as the longest of them, so `shared` ones run on.
    `crossheads` are the machine's travels, where the same rows have them and they are not used.
    """

    table: FoundTable
    choice: Choice
    values: Values
    load: Floats
    deformation: Floats
    time: Floats | None
    rows: Indices
    shared: frozenset[int]
    crossheads: list[Floats]

    @classmethod
    def of(
        cls, table: FoundTable, choice: Choice, blocks: Sequence[Block], span: slice = slice(None)
    ) -> "TestRows":
        """Work out a choice's recipes over a `span` of its table's readings."""
        values, load = {c: own[span] for c, own in choice.values.items()}, choice.load.channels[0]
        time = times_of(table, choice.block.columns, load)
        others = (h for b in blocks if b is not choice.block for h in (*b.loads, *b.gauges))
        unused = [
            h for h in table.read if h.column in choice.block.columns and h.column not in values
        ]
        is_one_clock = not (table.joined or choice.is_interpolated)
        crossheads = list(filter(is_machine_travel, unused)) if is_one_clock else []
        return cls(
            table=table,
            choice=choice,
            values=values,
            load=choice.load.readings(values),
            deformation=choice.deformation.readings(values),
            time=None if time is None else time[span],
            rows=table.home_of(load.column)[0].row_numbers[span],
            shared=frozenset(heading.column for heading in others),
            crossheads=[table.channels[heading.column].values[span] for heading in crossheads],
        )

    def place(self, reading: int) -> str:
        """Where a reading stands in the file of the load."""
        home = self.table.home_of(self.choice.load.channels[0].column)[0]
        return home.sheet.place(int(self.rows[reading]))

    def is_shared(self, channels: Sequence[Heading]) -> bool:
        """Whether another specimen uses any of these channels too."""
        return any(heading.column in self.shared for heading in channels)
