"""A lab's load_formula or deformation_formula, checked against one test's channels.

A name is a step of [channels], else a column of the file, else a column of the register, else a
size in the file's header. Where "H" is a channel and "h" is in the register, letter case decides.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from pipeline.channels.names import (
    MOST_NAMED,
    called,
    called_exactly,
    name_of,
    names_size,
    parse_formula,
    signals_in,
    step_called,
)
from pipeline.channels.recipe import Recipe, Term
from pipeline.core.arithmetic import BadFormula, noun, symbol
from pipeline.core.notation import listed
from pipeline.core.problems import Problem, Refusal, nearest, warning
from pipeline.core.recording import Fact
from pipeline.core.units import Dimension, Unit, Units, parse_scaled_unit, parse_unit
from pipeline.ingest.labels import dimensions_of
from pipeline.ingest.options import ReadOptions
from pipeline.ingest.readings.headings import Heading

_PURE, _ANGLE = Dimension.NUMBER.powers, Dimension.ROTATION.powers
_DEEPEST_STEP = 20  # steps within steps
_US_FACTORS = (1.0, 1e-3, 12.0)  # kip and inch, pound and mil, foot
_EXAMPLES = {"load": "AI0 * 20 kN", "deformation": "AI1 * 2.5 mm"}


def stated_recipe(
    role: str, headings: Sequence[Heading], facts: Sequence[Fact], options: ReadOptions
) -> Recipe:
    """A role's formula over these channels. Raises Refusal with its place, cause and remedy."""
    setting, text = f"{role}_formula", " ".join((options.formula(role) or "").split())
    place = setting if setting in options.firm else f"{setting} in settings.toml"
    scope = _Scope(headings, facts, options)
    term = scope.term(text, place, ())
    if not term.channels:
        raise Refusal(f'"{text}" uses no channel of this file.', scope.choice_of_names, place)
    dimension = _dimension(term, options.is_coupon)
    hinted = _hinted_unit(role, term, options)
    if hinted and dimension is Dimension.NUMBER:
        definitions = (*scope.definitions, f"{role}_unit = {options.unit(role)}")
        return Recipe(text, text, hinted, term, 1.0, True, definitions, tuple(scope.warnings))
    if dimension not in dimensions_of(role):
        allowed = listed((f"a {own.noun}" for own in dimensions_of(role)), "or")
        gives = "a strain" if dimension is Dimension.STRAIN else noun(term.powers)
        remedy = f'Give each number its unit, as in "{_EXAMPLES[role]}". {scope.units_of(term)}'
        raise Refusal(f'"{text}" gives {gives}, and a {role} is {allowed}.', remedy, place)
    assert dimension
    unit = _unit_for(dimension, term.units)
    if hinted and f"{role}_unit" in options.firm and not math.isclose(hinted.factor, unit.factor):
        cause = f'{role}_unit was not used, since "{text}" has the units of its channels.'
        remedy = f"Remove {role}_unit. If a header's unit is wrong, scale that channel instead."
        scope.warnings.append(warning(cause, remedy))
    return Recipe(
        text,
        text,
        unit,
        term,
        1 / unit.factor,
        True,
        tuple(scope.definitions),
        tuple(scope.warnings),
    )


def _hinted_unit(role: str, term: Term, options: ReadOptions) -> Unit | None:
    """The role's unit by a hint. A series' hint is for channels with no unit, and not for volts."""
    unit = parse_scaled_unit(options.unit(role) or "")
    if f"{role}_unit" not in options.firm and any(h.is_signal for h in term.channels):
        return None
    return unit if unit and unit.measures(*dimensions_of(role)) else None


def _dimension(term: Term, is_coupon: bool) -> Dimension | None:
    """A length over a length is a rotation, or a coupon's strain. Volts stay a plain number."""
    if term.powers != _PURE:
        return next((known for known in Dimension if known.powers == term.powers), None)
    if any(unit.measures(Dimension.LENGTH) for unit in term.units):
        return Dimension.STRAIN if is_coupon else Dimension.ROTATION
    is_strain = any(unit.measures(Dimension.STRAIN) for unit in term.units)
    return Dimension.STRAIN if is_strain else Dimension.NUMBER


def _unit_for(dimension: Dimension, units: Sequence[Unit]) -> Unit:
    """The formula's first unit of this dimension, or else the usual one in its system."""
    if own := [unit for unit in units if unit.measures(dimension) and unit.scale == 1]:
        return own[0]
    sizes = [unit for unit in units if unit.measures(Dimension.FORCE, Dimension.LENGTH)]
    is_us = any(math.isclose(unit.factor, us) for unit in sizes[:1] for us in _US_FACTORS)
    usual = parse_unit((Units.US if is_us else Units.SI).label(dimension))
    assert usual
    return usual


@dataclass
class _Scope:
    """All that a formula can name. `definitions` collects the steps and numbers that it used."""

    headings: Sequence[Heading]
    facts: Sequence[Fact]
    options: ReadOptions
    definitions: dict[str, None] = field(default_factory=dict)
    warnings: list[Problem] = field(default_factory=list)
    _steps: dict[str, Term] = field(default_factory=dict)

    def term(self, text: str, place: str, within: tuple[str, ...]) -> Term:
        """A formula, or the step of [channels] that ends the chain `within`."""
        try:
            arithmetic = parse_formula(text)
        except BadFormula as fault:
            remedy = f"Use names, numbers, brackets and + - * / ^. {self.choice_of_names}"
            raise Refusal(str(fault), remedy, place) from None
        try:
            parts = {name: self._named(name, within) for name in arithmetic.names}
        except Refusal as refusal:
            raise Refusal.of(refusal.problem.within(location=place)) from None
        channels = tuple(dict.fromkeys(h for part in parts.values() for h in part.channels))
        units = (*(unit for part in parts.values() for unit in part.units), *arithmetic.units)
        try:
            powers = arithmetic.powers({name: part.powers for name, part in parts.items()})
        except BadFormula as fault:
            remedy = f'Give each number its unit, as in "2.5 mm". {self.units_of(*parts.values())}'
            raise Refusal(f"The dimensions do not agree: {fault}", remedy, place) from None
        _check_calibrations(text, channels, place)
        return Term(powers, 1.0, channels, tuple(dict.fromkeys(units)), arithmetic, parts)

    def _named(self, name: str, within: tuple[str, ...]) -> Term:
        step = step_called(name, self.options)
        if step and within[-1:] == (symbol(step[0]),):
            step = None  # within the step Load = "Load * 2", the name means the file's column
        number = _fact_called(name, self.options.constants)
        is_spelt_so = called_exactly(name, self.headings) or (step and symbol(step[0]) == name)
        if number and number.value is not None and symbol(number.label) == name and not is_spelt_so:
            return self._number(name, number)
        if step:
            return self._step(*step, within)
        if columns := called(name, self.headings):
            return self._channel(name, columns)
        if number := number or _fact_called(name, self.facts):
            return self._number(name, number)
        raise Refusal.of(self._unknown(name))

    def _step(self, name: str, text: str, within: tuple[str, ...]) -> Term:
        key = symbol(name)
        if key in within:
            cause = f"The steps {listed(within[within.index(key) :])} depend on each other."
            raise Refusal(cause, "Write one of them without the others.")
        if len(within) == _DEEPEST_STEP:
            raise Refusal(f"The steps are more than {_DEEPEST_STEP} deep.", "Join some of them.")
        if key not in self._steps:
            term = self.term(text, f"{name} under [channels] in settings.toml", (*within, key))
            dimension = _dimension(term, self.options.is_coupon)
            if not term.channels:  # a ratio of two sizes is only a factor
                term = replace(term, units=term.units if any(term.powers) else ())
            elif dimension is Dimension.ROTATION:
                term = replace(term, powers=_ANGLE)
            self._steps[key] = term
            self.definitions[f"{name} = {text}"] = None
        return self._steps[key]

    def _channel(self, name: str, columns: Sequence[Heading]) -> Term:
        heading, *others = columns
        if others:
            choices = listed((name_of(own, self.headings) for own in columns), "or")
            raise Refusal(f'{len(columns)} columns are called "{name}".', f"Write {choices}.")
        if unit := heading.unit:
            return Term(unit.powers, unit.factor, (heading,), (unit,))
        return Term(_PURE, 1.0, (heading,))

    def _number(self, name: str, fact: Fact) -> Term:
        if fact.value is None:
            remedy = 'Give it in the register, like 1.5 or "300 mm".'
            raise Refusal(f'{name} is "{fact.text}", which is not a number.', remedy)
        self.definitions[f"{name} = {fact.text}"] = None
        if not fact.dimension and names_size(fact.label):
            cause = f"{name} has no unit, so the formula takes it as a plain number."
            remedy = f'If it is a size, give it in the register with its unit, as in "{name} (mm)".'
            self.warnings.append(warning(cause, remedy))
        unit = parse_unit(Units.SI.label(fact.dimension)) if fact.dimension else None
        return Term(unit.powers if unit else _PURE, fact.value, (), (unit,) if unit else ())

    def _unknown(self, name: str) -> Problem:
        if name.startswith("column("):
            return Problem(f"There is no {name}.", self.choice_of_names)
        names = [*self._channel_names, *(symbol(key) for key, _ in self.options.steps)]
        names += [symbol(fact.label) for fact in self.facts if fact.value is not None]
        near = nearest(name, [other for other in names if other != name], cutoff=0.6)
        remedy = f'The nearest name is "{near}".' if near else "Give it in the register."
        cause = f'"{name}" is not a column of this file, nor a number in its register row.'
        return Problem(cause, f"{remedy} {self.choice_of_names}")

    @property
    def _channel_names(self) -> list[str]:
        named = [heading for heading in self.headings if not heading.is_blank] or self.headings
        return [name_of(heading, self.headings) for heading in named]

    @property
    def choice_of_names(self) -> str:
        """A sentence that lists the file's channels, as a formula spells them."""
        return f"The file has {listed(self._channel_names, most=MOST_NAMED)}."

    def units_of(self, *terms: Term) -> str:
        """A sentence on what the channels and numbers in use stand for."""
        channels = dict.fromkeys(heading for term in terms for heading in term.channels)
        said = [
            f"{name_of(h, self.headings)} is {f'in {h.unit_text}' if h.unit else 'a plain number'}"
            for h in channels
        ]
        return f"Here {listed([*said, *self.definitions], most=MOST_NAMED)}." if said else ""


def _fact_called(name: str, facts: Sequence[Fact]) -> Fact | None:
    """The first with this label, or with this usual name, such as "width" for "Breite"."""
    names = [(symbol(fact.label), fact.topic if fact.value else "") for fact in facts]
    for spelt in (str, str.casefold):
        for fact, own in zip(facts, names, strict=True):
            if spelt(name) in map(spelt, own):
                return fact
    return None


def _check_calibrations(text: str, channels: Sequence[Heading], place: str) -> None:
    """Raises Refusal for a factor in kN/V on a channel in mV, which would be out by 1,000."""
    signals = {heading.unit_text for heading in channels if heading.is_signal}
    for signal in signals_in(text):
        if others := sorted(own for own in signals if own.lower()[0] != signal.lower()[0]):
            cause = f'"{text}" has a factor for {signal} and a channel in {others[0]}.'
            raise Refusal(cause, f"Give what 1 {others[0]} stands for.", place)
