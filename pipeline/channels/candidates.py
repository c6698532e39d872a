"""Which columns of a table could be its load, and which its deformation."""

from collections.abc import Sequence

from pipeline.channels.clocks import time_columns
from pipeline.channels.gauges import is_live, is_machine_travel
from pipeline.channels.hints import hinted_columns, is_hinted
from pipeline.channels.names import MOST_NAMED, columns_used, name_of
from pipeline.core.notation import listed
from pipeline.core.problems import Refusal
from pipeline.ingest.labels import DIMENSIONS, coupon_role, dimensions_of
from pipeline.ingest.options import ReadOptions, how_to_hint
from pipeline.ingest.readings.headings import Heading
from pipeline.ingest.readings.shapes import Row
from pipeline.ingest.readings.table import FoundTable
from pipeline.ingest.vocabulary import mentions

# Taken only where no column has a word or a unit that tells its role.
_SYMBOLS = {
    "load": ("F", "P", "M"),
    "deformation": ("d", "D", "u", "U", "delta", "Delta", "δ", "Δ", "θ"),
}


def wanted_columns(headings: Sequence[Heading], first: Row, options: ReadOptions) -> list[Heading]:
    """The columns that could be chosen and their clocks, which are all that need be read."""
    wanted = {heading for heading in headings if heading.column in first.measured}
    for role in DIMENSIONS:
        if used := columns_used(headings, options, role):
            wanted |= {*used}
            continue
        wanted |= {heading for heading in headings if is_hinted(heading, options.column(role))}
        wanted |= {*_recognised(headings, role, options)}
        wanted |= {heading for heading in headings if _is_symbol(heading, role)}
    if options.deformation_formula and options.checks_gauges:
        wanted |= {*filter(is_machine_travel, headings)}  # it shows whether a gauge has stuck
    is_whole = len(wanted) > 1  # or else the rest of the test may be on another sheet
    wanted |= {
        *time_columns(headings, first, with_times_of_day=bool(options.second_file) or not is_whole)
    }
    return sorted(wanted, key=lambda heading: heading.column)


def _recognised(headings: Sequence[Heading], role: str, options: ReadOptions) -> list[Heading]:
    """The columns whose headers suit a role. Stress and strain count only if none does."""
    found = [heading for heading in headings if _could_be(heading, role, options)]
    is_in_doubt = any(_is_symbol(h, role) or _is_signal_of(h, role, options) for h in headings)
    if options.is_coupon or not (found or is_in_doubt):
        return [h for h in headings if h in found or coupon_role(h.name, h.unit_text) == role]
    return found


def _is_signal_of(heading: Heading, role: str, options: ReadOptions) -> bool:
    return heading.is_signal and options.vocabulary.role(heading.name) == role


def _could_be(heading: Heading, role: str, options: ReadOptions) -> bool:
    named = options.vocabulary.role(heading.name)
    if heading.measures(DIMENSIONS[role]):
        return named != "other" and not is_north(heading, options)
    is_other = heading.unit_text or heading.is_time or mentions(heading.name, "strain")
    return named == role and not is_other


def is_north(heading: Heading, options: ReadOptions) -> bool:
    """Whether a unit is really a side: "Actuator (N)" is a load, but "LVDT N" is to the north."""
    is_gauge = options.vocabulary.role(heading.name) == "deformation"
    return heading.unit_text == "N" and is_gauge and not mentions(heading.name, "crosshead")


def _is_symbol(heading: Heading, role: str) -> bool:
    return heading.name in _SYMBOLS[role] and not heading.unit_text


def usable(
    table: FoundTable, found: list[Heading], role: str, options: ReadOptions
) -> list[Heading]:
    """Those of a role's candidates that hold numbers that change. Raises Refusal for none."""
    live = [heading for heading in found if is_live(table.channels[heading.column].values)]
    for heading in found:
        for problem in table.channels[heading.column].problems:
            if heading not in live and (problem.is_error or not live):
                raise Refusal.of(problem)
    if not live:
        raise Refusal(
            f'The {role} column "{found[0].title}" holds no numbers that change.',
            f"Check the channel, or {how_to_hint(f'{role}_column')}.",
        )
    # A column that is named for the role but has no unit outranks one that only has a unit.
    named = [h for h in live if options.vocabulary.role(h.name) == role]
    stated = [h for h in live if h.measures(dimensions_of(role))]
    if options.unit(role):
        return live
    if stated and (not named or set(named) & set(stated)):
        return stated
    return named or live


def candidates(table: FoundTable, role: str, options: ReadOptions) -> list[Heading]:
    """The columns that a role's formula or hint names, or else those whose headers suit it.

    Raises Refusal if there are none. A formula's faults are reported later, when it is checked.
    """
    if options.formula(role):
        return columns_used(table.headings, options, role)
    read = table.read
    if hinted := [h for h in hinted_columns(table.headings, role, options) if h in read]:
        return hinted
    other = options.column("deformation" if role == "load" else "load")
    if found := [h for h in _recognised(read, role, options) if not is_hinted(h, other)]:
        return found
    if symbols := [heading for heading in read if _is_symbol(heading, role)]:
        return symbols
    for heading in table.headings:
        if _is_signal_of(heading, role, options):
            raise uncalibrated(heading, role)
    names = listed((f'"{h.name}"' for h in table.headings if h.name), most=MOST_NAMED)
    remedy = (
        f"Name it in the header with its unit, or {how_to_hint(f'{role}_column', f'{role}_unit')}."
    )
    signals = [heading for heading in table.headings if heading.is_signal]
    if signals:
        remedy = _calibration(signals[0], role, table.headings)
    if not options.second_file:
        remedy += " If it was logged in another file, name that under second_file in the register."
    raise Refusal(
        f"No column is recognisable as {role}" + (f", among {names}." if names else "."), remedy
    )


def uncalibrated(heading: Heading, role: str) -> Refusal:
    """The refusal of a channel in volts, which needs a calibration and not just a unit."""
    cause = f'"{heading.title}" is a signal in {heading.unit_text}, and not yet a {role}.'
    return Refusal(cause, _calibration(heading, role, [heading]))


def _calibration(heading: Heading, role: str, headings: Sequence[Heading]) -> str:
    example = f"{name_of(heading, headings)} * {'12.5 kN' if role == 'load' else '2.5 mm'}"
    return (
        f'Say what 1 {heading.unit_text} stands for, as in {role}_formula = "{example}", in the '
        "series' settings.toml or in the register."
    )
