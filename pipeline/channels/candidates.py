"""Which columns of a table could be its load, and which its deformation."""

from collections.abc import Sequence

from pipeline.channels.clocks import time_columns
from pipeline.channels.gauges import is_live
from pipeline.core.notation import listed
from pipeline.core.problems import Refusal
from pipeline.ingest.labels import DIMENSIONS, coupon_role, dimensions_of
from pipeline.ingest.options import ReadOptions, how_to_hint
from pipeline.ingest.readings.headings import Heading
from pipeline.ingest.readings.shapes import Row
from pipeline.ingest.readings.table import FoundTable
from pipeline.ingest.vocabulary import fold, mentions

_MOST_NAMED = 20  # columns in one message
# Taken only where no column has a word or a unit that tells its role.
_SYMBOLS = {
    "load": ("F", "P", "M"),
    "deformation": ("d", "D", "u", "U", "delta", "Delta", "δ", "Δ", "θ"),
}


def wanted_columns(headings: Sequence[Heading], first: Row, options: ReadOptions) -> list[Heading]:
    """The columns that could be chosen and their clocks, which are all that need be read."""
    wanted = {heading for heading in headings if heading.column in first.measured}
    for role in DIMENSIONS:
        wanted |= {heading for heading in headings if is_hinted(heading, options.column(role))}
        wanted |= {*_recognised(headings, role, options)}
        wanted |= {heading for heading in headings if _is_symbol(heading, role)}
    wanted |= {*time_columns(headings, first, with_times_of_day=False)}
    return sorted(wanted, key=lambda heading: heading.column)


def _recognised(headings: Sequence[Heading], role: str, options: ReadOptions) -> list[Heading]:
    """The columns whose headers suit a role. Stress and strain count for want of any other."""
    found = [heading for heading in headings if _could_be(heading, role, options)]
    is_in_doubt = any(_is_symbol(h, role) or _is_signal_of(h, role, options) for h in headings)
    if options.is_coupon or not (found or is_in_doubt):
        return [h for h in headings if h in found or coupon_role(h.name, h.unit_text) == role]
    return found


def _is_signal_of(heading: Heading, role: str, options: ReadOptions) -> bool:
    return heading.is_signal and options.vocabulary.role(heading.name) == role


def is_hinted(heading: Heading, hint: str | None) -> bool:
    """Whether a hint names this column, by name or by number, alone or in "A + B"."""
    if hint is None:
        return False
    names = (heading.name, f"{heading.name} {heading.unit_text}", f"{heading.label} {heading.name}")
    spellings = {fold(name) for name in (*names, f"{names[2]} {heading.unit_text}")} - {""}
    return any(
        int(part) == heading.column + 1 if part.strip().isdecimal() else fold(part) in spellings
        for part in (hint, *hint.split("+"))
    )


def _could_be(heading: Heading, role: str, options: ReadOptions) -> bool:
    named = options.vocabulary.role(heading.name)
    if heading.measures(DIMENSIONS[role]):
        # "Actuator (kN)" is a load, but the N of "LVDT N" is north.
        north = role == "load" and named == "deformation" and heading.unit_text == "N"
        return named != "other" and not (north and not mentions(heading.name, "crosshead"))
    is_other = heading.unit_text or heading.is_time or mentions(heading.name, "strain")
    return named == role and not is_other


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
                raise Refusal(problem.cause, problem.remedy, problem.location)
    if not live:
        raise Refusal(
            f'The {role} column "{found[0].title}" holds no numbers that change.',
            f"Check the channel, or {how_to_hint(f'{role}_column')}.",
        )
    # Where the name says load and the unit is absent, a stranger with a unit must not stand in.
    named = [h for h in live if options.vocabulary.role(h.name) == role]
    stated = [h for h in live if h.measures(dimensions_of(role))]
    if options.unit(role):
        return live
    if stated and (not named or set(named) & set(stated)):
        return stated
    return named or live


def candidates(table: FoundTable, role: str, options: ReadOptions) -> list[Heading]:
    """The columns that a hint names for a role, or else their headers. Raises Refusal for none."""
    hint = options.column(role)
    read = [heading for heading in table.headings if heading.column in table.channels]
    if hinted := [heading for heading in read if is_hinted(heading, hint)]:
        return hinted
    if hint and f"{role}_column" in options.firm:
        titles = listed((f'"{h.title}"' for h in table.headings if h.name), most=_MOST_NAMED)
        raise Refusal(
            f'There is no {role} column "{hint}".',
            f"Set {role}_column to a number from 1 to {len(table.headings)}"
            + (f", or to one of {titles}." if titles else "."),
        )
    other = options.column("deformation" if role == "load" else "load")
    if found := [h for h in _recognised(read, role, options) if not is_hinted(h, other)]:
        return found
    if symbols := [heading for heading in read if _is_symbol(heading, role)]:
        return symbols
    for heading in table.headings:
        if _is_signal_of(heading, role, options):
            raise uncalibrated(heading, role)
    names = listed((f'"{h.name}"' for h in table.headings if h.name), most=_MOST_NAMED)
    raise Refusal(
        f"No column is recognisable as {role}" + (f", among {names}." if names else "."),
        f"Name it in the header with its unit, or {how_to_hint(f'{role}_column', f'{role}_unit')}.",
    )


def uncalibrated(heading: Heading, role: str) -> Refusal:
    """For a channel in volts, where a plain unit would be a wrong remedy."""
    example = "12.5 kN" if role == "load" else "2.5 mm"
    return Refusal(
        f'"{heading.title}" is a signal in {heading.unit_text}, and not yet a {role}.',
        f"Export calibrated values. Or, in its register row, set {role}_column, and {role}_unit to "
        f'what 1 {heading.unit_text} stands for, such as "{example}".',
    )
