"""A load and its gauges in separate tables, such as a frame's sheet and a logger's."""

from collections.abc import Sequence
from dataclasses import replace

from pipeline.channels.clocks import at_times, seconds_in
from pipeline.channels.curve import RawCurve
from pipeline.channels.extraction import curves_of
from pipeline.core.limits import MIN_READINGS
from pipeline.core.problems import Refusal
from pipeline.ingest.labels import DIMENSIONS, role_of
from pipeline.ingest.options import ReadOptions
from pipeline.ingest.readings.headings import Heading
from pipeline.ingest.readings.table import FoundTable

_APART = "The load and the deformation are in separate tables"
_PASTE = "Paste each test's channels side by side on one sheet, each with its time column."


def stored_apart(tables: Sequence[FoundTable], options: ReadOptions) -> list[FoundTable]:
    """The tables that have loads alone or deformations alone, if there are both and no others."""
    long = [table for table in tables if table.rows >= MIN_READINGS]
    roles = [[role for role in DIMENSIONS if _channels(table, role, options)] for table in long]
    if ["load"] in roles and ["deformation"] in roles and all(len(own) < 2 for own in roles):
        return [table for table, own in zip(long, roles, strict=True) if own]
    return []


def joined_curves(tables: Sequence[FoundTable], options: ReadOptions) -> list[RawCurve]:
    """The curve of one table of loads and one of gauges, paired by time.

    Raises Refusal unless it is plain which readings belong together.
    """
    if len(tables) > 2 or any(len(table.parts) > 1 for table in tables):
        raise Refusal(f"{_APART}, and nothing tells which belong together.", _PASTE)
    frame, logger = tables if _channels(tables[0], "load", options) else tables[::-1]
    times = [[h for h in t.headings if h.is_time and h.column in t.channels] for t in tables]
    if any(len(own) != 1 for own in times):
        raise Refusal(f"{_APART}, and not each has one column of time.", _PASTE)
    frame_time, logger_time = (own[0] for own in (times if frame is tables[0] else times[::-1]))
    clocks = seconds_in(frame, frame_time), seconds_in(logger, logger_time)
    load = _channels(frame, "load", options)[0]
    headings, channels = list(frame.headings), dict(frame.channels)
    for gauge in _channels(logger, "deformation", options):
        own = logger.channels[gauge.column]
        paired = at_times(clocks, channels[load.column].values, own.values, load, gauge)
        problems = (*own.problems, *paired.problems)
        channels[len(headings)] = replace(own, values=paired.values, problems=problems)
        headings.append(replace(gauge, column=len(headings)))
    problems_of_both = [*frame.problems, *logger.problems]
    joined = replace(frame, headings=tuple(headings), channels=channels, problems=problems_of_both)
    curves, unread = curves_of(joined, options)
    return [
        replace(curve, cells=curve.cells.interpolated(), problems=(*curve.problems, *unread))
        for curve in curves
    ]


def _channels(table: FoundTable, role: str, options: ReadOptions) -> list[Heading]:
    """The columns that were read, and whose header shows this role."""
    read = (heading for heading in table.headings if heading.column in table.channels)
    return [heading for heading in read if role_of(heading.written, options.vocabulary) == role]
