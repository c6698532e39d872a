"""How a load or a deformation is worked out from channels, whoever chose them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from pipeline.channels.names import name_of
from pipeline.core.arithmetic import Arithmetic, Powers, parse
from pipeline.core.arrays import Floats
from pipeline.core.functions import Numbers
from pipeline.core.problems import Problem
from pipeline.core.units import Dimension, Unit, Units
from pipeline.ingest.readings.headings import Heading

Values: TypeAlias = Mapping[int, Floats]  # each channel's readings, by its column


@dataclass(frozen=True, eq=False)
class Term:
    """The `arithmetic` of some `parts`, or else one channel times `factor`, or else that number.

    `channels` and `units` are all those that it draws on.
    """

    powers: Powers
    factor: float = 1.0
    channels: tuple[Heading, ...] = ()
    units: tuple[Unit, ...] = ()
    arithmetic: Arithmetic | None = None
    parts: Mapping[str, "Term"] = field(default_factory=dict)

    def value(self, values: Values, known: dict["Term", Numbers]) -> Numbers:
        """Its readings. `known` keeps those of the parts, so that none is worked out twice."""
        if self not in known:
            if self.arithmetic:
                known[self] = self.arithmetic.over(self.inputs(values, known))
            elif self.channels:
                readings = values[self.channels[0].column]
                known[self] = readings if self.factor == 1 else readings * self.factor
            else:
                known[self] = self.factor
        return known[self]

    def inputs(self, values: Values, known: dict["Term", Numbers]) -> dict[str, Numbers]:
        """The readings of its parts, by name."""
        return {name: part.value(values, known) for name, part in self.parts.items()}


@dataclass(frozen=True)
class Mean:
    """Gauges that a formula averages. It `is_whole` if the formula has no other gauges."""

    names: tuple[str, ...]
    readings: Floats  # a row for each
    is_whole: bool


@dataclass(frozen=True)
class Recipe:
    """A role's `formula`, as the user stated it or could have. `factor` brings it to its `unit`."""

    formula: str
    title: str
    unit: Unit
    term: Term
    factor: float = 1.0
    is_stated: bool = False
    definitions: tuple[str, ...] = ()
    problems: tuple[Problem, ...] = ()

    @property
    def channels(self) -> tuple[Heading, ...]:
        """Those that it uses, in its own order."""
        return self.term.channels

    def readings(self, values: Values) -> Floats:
        """Its result at each row, in its unit."""
        result = np.asarray(self.term.value(values, {}))
        if not self.is_stated:
            return result
        return np.where(np.isfinite(result), result * self.factor, np.nan)

    def means(self, values: Values) -> Iterator[Mean]:
        """Each mean of two or more gauges that it takes."""
        known: dict[Term, Numbers] = {}
        for term, gauges, channels in self._averaged():
            readings = np.array([gauge.over(term.inputs(values, known)) for gauge in gauges])
            is_whole = set().union(*channels) == set(self.channels)
            yield Mean(tuple(gauge.text for gauge in gauges), readings, is_whole)

    def twins(self, gauge: Heading) -> set[Heading]:
        """The channels that one of its channels is averaged with."""
        return {
            twin
            for _, _, channels in self._averaged()
            if any(own == {gauge} for own in channels)
            for own in channels
            for twin in own - {gauge}
        }

    def _averaged(self) -> Iterator[tuple[Term, list[Arithmetic], list[set[Heading]]]]:
        """For each mean: the term that takes it, what it averages, and the channels of each."""
        terms = [self.term]
        for term in terms:
            terms += [part for part in term.parts.values() if part not in terms]
            for gauges in term.arithmetic.means() if term.arithmetic else ():
                own = [{h for n in gauge.names for h in term.parts[n].channels} for gauge in gauges]
                if all(own):
                    yield term, gauges, own


def chosen_recipe(chosen: Sequence[Heading], headings: Sequence[Heading]) -> Recipe:
    """The mean of the columns that a hint or rcfit chose, in the unit of the first.

    `headings` are the table's as a formula sees them, without the units that hints gave.
    """
    unit, by_column = chosen[0].unit, {heading.column: heading for heading in headings}
    assert unit
    parts, texts = {}, []
    for heading in chosen:
        own, plain = heading.unit or unit, by_column[heading.column]
        name = name_of(plain, headings)
        parts[name] = Term(own.powers, own.factor / unit.factor, (heading,))
        if plain.unit and (plain.unit.factor, plain.unit.powers) == (own.factor, own.powers):
            texts.append(name)
        else:
            texts.append(f"{name}{f' / ({_one(plain.unit)})' if plain.unit else ''} * {_one(own)}")
    title = " + ".join(heading.title for heading in chosen)
    if len(chosen) == 1:
        return Recipe(texts[0], title, unit, parts[name])
    mean = parse(f"mean({', '.join(parts)})", of_channels=True)
    term = Term(unit.powers, channels=tuple(chosen), arithmetic=mean, parts=parts)
    return Recipe(f"mean({', '.join(texts)})", title, unit, term)


def _one(unit: Unit) -> str:
    """What a reading of 1 stands for, as a formula writes it."""
    if re.fullmatch(r"[\d.]+ [a-zA-Z]+", unit.symbol):
        return unit.symbol
    dimension = Dimension.of(unit.powers) if any(unit.powers) else Dimension.STRAIN
    if dimension is None or (any(unit.powers) and re.fullmatch(r"[a-zA-Z-]+", unit.symbol)):
        return f"1 {unit.symbol}"
    return f"{Units.SI.out(unit.factor, dimension):.12g} {Units.SI.label(dimension)}"
