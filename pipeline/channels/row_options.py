"""What a specimen's register row adds to the reading of its file."""

from contextlib import suppress
from dataclasses import replace

from pipeline.channels.clocks import seconds_per
from pipeline.channels.names import names_used
from pipeline.connections import STANDARD_COLUMNS
from pipeline.core.arithmetic import symbol
from pipeline.core.problems import Refusal
from pipeline.core.recording import Fact
from pipeline.core.units import Dimension
from pipeline.ingest.dimensions import split_quantity
from pipeline.ingest.labels import DIMENSIONS, own_label
from pipeline.ingest.options import ReadOptions
from pipeline.ingest.register.entries import Entry


def with_row(options: ReadOptions, row: Entry) -> ReadOptions:
    """The options with the row's gauge_check, and with those of its numbers that formulas use."""
    names = names_wanted(options)
    constants = [
        _constant(row, key, name)
        for key, given in (row.fields.items() if names else ())
        for name in dict.fromkeys([own_label(key)[0], given.synonym])
        if symbol(name).casefold() in names and row.text(key)
    ]
    checks = options.checks_gauges
    with suppress(Refusal):  # an older register may hold something else under this name
        checks = row.flag("gauge_check", checks)
    return replace(options, constants=tuple(constants), checks_gauges=checks)


def names_wanted(options: ReadOptions) -> set[str]:
    """The names that a row could supply, in lower case. A coupon's area decides on its load."""
    names = {name.casefold() for role in DIMENSIONS for name in names_used(options, role)}
    return names | {"area"} if options.is_coupon else names


def _constant(row: Entry, key: str, name: str) -> Fact:
    """A cell as a number. One that is none has no value, and is refused where it is used."""
    text, unit_text = row.text(key), row.fields[key].unit_text or own_label(key)[1]
    is_bare = text[-1].isdigit()
    if key in STANDARD_COLUMNS:
        dimension = STANDARD_COLUMNS[key].dimension or Dimension.NUMBER
        with suppress(Refusal):
            shown = f"{text} {unit_text or row.units.label(dimension)}" if is_bare else text
            return Fact(
                name, shown.strip(), "", row.number(key, dimension, positive=False), dimension
            )
    elif quantity := row.quantity(key):
        shown = f"{text} {unit_text}".strip() if is_bare else text
        return Fact(name, shown, "", quantity.value, quantity.dimension)
    return Fact(name, text)


def time_offset(row: Entry) -> float | None:
    """The seconds to add to the second file's clock, if given. Raises Refusal if it is no time."""
    if "time_offset" not in row:
        return None
    given, text = row.fields["time_offset"], row.text("time_offset")
    with suppress(ValueError):
        value, unit_text = split_quantity(text, given.mark)
        if factor := seconds_per(unit_text or given.unit_text or "s"):
            return value * factor
    raise row.refuse("time_offset", f'time_offset cannot be "{text}".', 'Write it like "-7.5 s".')
