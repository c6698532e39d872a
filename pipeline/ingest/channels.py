"""Which columns of a table are load and deformation, and which belong to one specimen.

docs/dropping-files.md states these rules for users.
"""

import re
from dataclasses import dataclass, replace

import numpy as np

from pipeline.arrays import Floats
from pipeline.ingest.finder import FoundTable
from pipeline.ingest.headings import DEFORMATIONS, LOADS, Heading
from pipeline.ingest.options import ReadOptions, how_to_hint
from pipeline.ingest.vocabulary import fold, mentions, without
from pipeline.notation import listed
from pipeline.problems import Problem, Refusal, warning
from pipeline.units import Dimension, parse_unit

_DIMENSIONS = {"load": LOADS, "deformation": DEFORMATIONS}


@dataclass(frozen=True)
class Choice:
    """One specimen's load column, and the gauges whose mean is its deformation."""

    load: Heading
    gauges: tuple[Heading, ...]
    label: str = ""
    problems: tuple[Problem, ...] = ()


def is_wanted(heading: Heading, options: ReadOptions) -> bool:
    """Whether a column could be chosen, and so has to be read."""
    return any(
        _is_hinted(heading, options.column(role)) or _could_be(heading, role, options)
        for role in _DIMENSIONS
    )


def _is_hinted(heading: Heading, hint: str | None) -> bool:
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
    if heading.measures(_DIMENSIONS[role]):
        # "Actuator (kN)" is a load, but the N of "LVDT N" is north.
        north = role == "load" and named == "deformation" and heading.unit_text == "N"
        return named != "other" and not (north and not mentions(heading.name, "crosshead"))
    return named == role and not heading.unit_text and not mentions(heading.name, "strain")


def _is_live(values: Floats) -> bool:
    return bool(np.fmin.reduce(values) < np.fmax.reduce(values))


def _candidates(table: FoundTable, role: str, options: ReadOptions) -> list[Heading]:
    hint, unit_hint = options.column(role), options.unit(role)
    found = [heading for heading in table.headings if _is_hinted(heading, hint)]
    if not found and hint and f"{role}_column" in options.firm:
        titles = listed((f'"{h.title}"' for h in table.headings if h.name), most=20)
        raise Refusal(
            f'There is no {role} column "{hint}".',
            f"Set {role}_column to a number from 1 to {len(table.headings)}"
            + (f", or to one of {titles}." if titles else "."),
        )
    if not found:
        other = options.column("deformation" if role == "load" else "load")
        found = [h for h in table.headings if _could_be(h, role, options)]
        found = [h for h in found if not _is_hinted(h, other)]
    if not found:
        raise Refusal(
            f"No column is recognisable as {role}.",
            "Name it in the header with its unit, or "
            f"{how_to_hint(f'{role}_column', f'{role}_unit')}.",
        )
    live = [heading for heading in found if _is_live(table.channels[heading.column].values)]
    for heading in found:
        for problem in table.channels[heading.column].problems:
            if problem.is_error and heading not in live:
                raise Refusal(problem.cause, problem.remedy, problem.location)
    if not live:
        raise Refusal(
            f'The {role} column "{found[0].title}" holds no numbers that change.',
            f"Check the channel, or {how_to_hint(f'{role}_column')}.",
        )
    # Where the name says load and the unit is absent, a stranger with a unit must not stand in.
    named = [h for h in live if options.vocabulary.role(h.name) == role]
    stated = [h for h in live if h.measures(_DIMENSIONS[role])]
    if stated and not unit_hint and (not named or set(named) & set(stated)):
        live = stated
    return live if stated == live or unit_hint else named or live


def _with_unit(heading: Heading, role: str, options: ReadOptions) -> tuple[Heading, list[Problem]]:
    hint, dimensions = options.unit(role), _DIMENSIONS[role]
    example = "kN, kip or kip-in" if role == "load" else "mm, in or rad"
    if hint and (not heading.unit_text or f"{role}_unit" in options.firm):
        unit = parse_unit(hint)
        if unit is None or not unit.measures(*dimensions):
            raise Refusal(
                f'"{hint}" is no unit of {role}.', f"Set {role}_unit to one like {example}."
            )
        cause = f'"{heading.title}" says {heading.unit_text}, but {role}_unit says {hint}.'
        overruled = heading.unit_text and heading.unit != unit
        notes = [warning(cause, f"{hint} was used.")] if overruled else []
        return replace(heading, unit_text=hint), notes
    if not heading.measures(dimensions):
        has = (
            f'"{heading.unit_text}" is no unit of {role}'
            if heading.unit_text
            else "no unit is given"
        )
        raise Refusal(
            f'For the {role} column "{heading.title}", {has}.',
            f"Put a unit such as {example} in the header, or {how_to_hint(f'{role}_unit')}.",
        )
    return heading, []


def choose(table: FoundTable, options: ReadOptions) -> list[Choice]:
    """One choice for each specimen in the table."""
    loads = _candidates(table, "load", options)
    gauges = [h for h in _candidates(table, "deformation", options) if h not in loads]
    if not gauges:
        raise Refusal("Load and deformation are one column.", "Choose two different columns.")
    groups = _side_by_side(loads, gauges)
    choices = [_choose_one(table, *group, options) for group in groups]
    if len(choices) == 1:
        return choices
    labels = [_label(choice, choices) for choice in choices]
    distinct = all(labels) and len(set(labels)) == len(labels)
    return [
        replace(choice, label=label if distinct else f"{label} {i}".strip())
        for i, (choice, label) in enumerate(zip(choices, labels, strict=True), 1)
    ]


def _label(choice: Choice, choices: list[Choice]) -> str:
    """What stands above the specimen's columns, or else the words that set their names apart."""
    if len({other.load.label for other in choices}) > 1:
        return choice.load.label
    words = [re.split(r"[\s_]+", other.load.name) for other in choices]
    own = re.split(r"[\s_]+", choice.load.name)
    return " ".join(word for word in own if not all(word in others for others in words))


def _side_by_side(
    loads: list[Heading], gauges: list[Heading]
) -> list[tuple[list[Heading], list[Heading]]]:
    """Split where the pattern of load and deformation columns starts again."""
    ordered = sorted(loads + gauges, key=lambda heading: heading.column)
    first = ordered[0]
    groups: list[tuple[list[Heading], list[Heading]]] = [([], [])]
    for heading in ordered:
        again = (heading in loads) == (first in loads) and _powers(heading) == _powers(first)
        if again and all(groups[-1]):
            groups.append(([], []))
        groups[-1][heading not in loads].append(heading)
    if len(groups) > 1 and all(all(group) for group in groups):
        return groups
    if len(loads) > 1 and len({_powers(load) for load in loads}) == 1:
        if len(gauges) == 1 and len({load.label for load in loads}) == len(loads):
            return [([load], gauges) for load in loads]
        marks = [[(h.label, re.findall(r"\d+", h.name)) for h in side] for side in (loads, gauges)]
        if marks[0] == marks[1] and marks[0][0] != marks[0][1]:
            return [([load], [gauge]) for load, gauge in zip(loads, gauges, strict=True)]
    return [(loads, gauges)]


def _powers(heading: Heading) -> object:
    return heading.unit.powers if heading.unit else None


def _choose_one(
    table: FoundTable, loads: list[Heading], gauges: list[Heading], options: ReadOptions
) -> Choice:
    load_pairs = [_with_unit(heading, "load", options) for heading in loads]
    gauge_pairs = [_with_unit(heading, "deformation", options) for heading in gauges]
    loads, gauges = _of_one_kind([h for h, _ in load_pairs], [h for h, _ in gauge_pairs])
    load = min(
        loads, key=lambda h: (not options.vocabulary.own_role(h.name), not mentions(h.name, "load"))
    )
    chosen = _choose_gauges(table, load, gauges, options)
    problems = [p for h, notes in load_pairs + gauge_pairs if h in (load, *chosen) for p in notes]
    for role, used, pairs in (("load", [load], load_pairs), ("deformation", chosen, gauge_pairs)):
        if others := [f'"{h.title}"' for h, _ in pairs if h not in used]:
            names = listed(f'"{heading.title}"' for heading in used)
            cause = f"The {role} was taken from {names}, and not from {listed(others, 'or')}."
            problems.append(warning(cause, f"To choose, {how_to_hint(f'{role}_column')}."))
    return Choice(load, tuple(chosen), problems=tuple(problems))


def _of_one_kind(
    loads: list[Heading], gauges: list[Heading]
) -> tuple[list[Heading], list[Heading]]:
    """Moment with rotation if the table has both, unless it is a machine's torque channel."""
    moments = [h for h in loads if h.measures([Dimension.MOMENT])]
    rotations = [h for h in gauges if h.measures([Dimension.ROTATION])]
    forces = [h for h in loads if h not in moments]
    lengths = [h for h in gauges if h not in rotations]
    torque = all(mentions(heading.name, "torque") for heading in moments)
    if moments and rotations and not (torque and forces and lengths):
        return moments, rotations
    if forces and lengths:
        return forces, lengths
    raise Refusal(
        f'"{loads[0].title}" in {loads[0].unit_text} does not go with "{gauges[0].title}" in '
        f"{gauges[0].unit_text}.",
        "Give a force with a displacement, or a moment with a rotation.",
    )


def _choose_gauges(
    table: FoundTable, load: Heading, gauges: list[Heading], options: ReadOptions
) -> list[Heading]:
    hint = options.deformation_column
    if len(gauges) == 1 or (hint and "+" in hint and all(_is_hinted(h, hint) for h in gauges)):
        return gauges
    peak = int(np.nanargmax(np.abs(table.channels[load.column].values)))
    values = {heading: table.channels[heading.column].values for heading in gauges}
    best = min(gauges, key=lambda h: (not _lasts(values[h], peak), _rank(h, options), h.column))
    stem = _stem(best, options)
    like = [h for h in gauges if stem is not None and _stem(h, options) == stem]
    return [h for h in like if h is best or _agree(values[h], values[best])] or [best]


def _rank(heading: Heading, options: ReadOptions) -> int:
    """A gauge on the specimen first, since the crosshead also measures the machine."""
    name = heading.name
    if options.vocabulary.own_role(name):
        return 0
    if mentions(name, "crosshead"):
        return 4
    if mentions(name, "mean"):
        return 1
    if mentions(name, "gauge") or mentions(name, "position"):
        return 2
    if mentions(name, "deformation"):
        # "Deform 1" beside "Displacement" is a machine's name for a short extensometer.
        return 3 if not re.search(r"\bdeform \d", fold(name)) else 5
    return 6


def _lasts(values: Floats, peak: int) -> bool:
    """Whether a gauge still moves when the load peaks. Extensometers are often taken off."""
    before = values[: peak + 1]
    if len(before) < 20 or not _is_live(before):
        return len(before) < 20
    late = before[-max(len(before) // 10, 4) :]
    span = np.nanmax(before) - np.nanmin(before)
    return _is_live(late) and bool(np.nanmax(late) - np.nanmin(late) > 0.005 * span)


def _stem(heading: Heading, options: ReadOptions) -> tuple[str, bool] | None:
    """A name without its number or position, or None if it has neither."""
    words = without(heading.name, "position").split()
    stem = [word for word in words if not re.fullmatch(r"\d+|[a-dlrnsew]", word)]
    placed = mentions(heading.name, "position")
    if not placed and (stem == words or not options.vocabulary.role(heading.name)):
        return None
    plain = re.sub("[上下左右]", "", fold(heading.name))
    return (" ".join(stem) if stem or plain.isascii() else plain), placed


def _agree(first: Floats, second: Floats) -> bool:
    """Like gauges move together. One wired the other way round would cancel its partner."""
    both = np.isfinite(first) & np.isfinite(second)
    a, b = first[both], second[both]
    return len(a) > 2 and bool(a.std() > 0 and b.std() > 0 and np.corrcoef(a, b)[0, 1] > 0.8)
