"""Every channel of a file, for someone who is about to write a formula."""

from dataclasses import dataclass

from pipeline.channels.channel_units import as_formulas_see
from pipeline.channels.clocks import times_of
from pipeline.channels.names import name_of
from pipeline.channels.tables import every_column, tables_of, with_second_file
from pipeline.core.arrays import Floats
from pipeline.ingest.options import ReadOptions
from pipeline.ingest.readings.table import FoundTable


@dataclass(frozen=True)
class NamedChannel:
    """One column, as the file has it. `name` is what a formula calls it.

    `time` is in seconds, or None where the channel has no clock. Missing readings are NaN.
    """

    name: str
    title: str
    unit: str
    values: Floats
    time: Floats | None
    sheet: str = ""


def list_channels(content: bytes, options: ReadOptions, second: bytes = b"") -> list[NamedChannel]:
    """The channels of a file and its second file, but for their clocks. It need give no curve.

    Raises Refusal if the file cannot be opened, or the two cannot be paired.
    """
    if options.second_file:
        tables = [with_second_file(content, second, options, every_column)]
    else:
        tables = tables_of(content, options, every_column)
    return [channel for table in tables for channel in _channels(table, options)]


def _channels(table: FoundTable, options: ReadOptions) -> list[NamedChannel]:
    headings = as_formulas_see(table, table.parts[0].above, options)
    return [
        NamedChannel(
            name=name_of(headings[heading.column], headings),
            title=heading.title,
            unit=headings[heading.column].unit_text or heading.unit_text,
            values=table.channels[heading.column].values,
            time=times_of(table, range(len(headings)), heading),
            sheet=table.sheet.name,
        )
        for heading in table.read
        if not heading.is_time
    ]
