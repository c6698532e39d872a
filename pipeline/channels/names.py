"""What a formula calls a table's columns."""

import keyword
import re
from collections.abc import Sequence
from contextlib import suppress

from pipeline.core.arithmetic import Arithmetic, BadFormula, parse, symbol
from pipeline.ingest.options import ReadOptions
from pipeline.ingest.readings.headings import Heading
from pipeline.ingest.vocabulary import mentions

MOST_NAMED = 20  # columns in one message
# A calibration, as in "20 kN/V" or "100 kN / 10 V": a number, perhaps a unit, and the signal's.
_CALIBRATION = re.compile(
    r"(?<![\w.])([\d.]+(?:[eE][-+]?\d+)?)(?: *|( *[^\W\d]+(?:-[^\W\d]+)?) */ *)"
    r"(\(mV/V\)|mV/V\b|m?V\b)"
)
_UNKNOWN_UNIT = re.compile(r"\s*[(\[][^()\[\]]*[)\]]$")


def parse_formula(text: str) -> Arithmetic:
    """A formula of channels, in which volts are a plain number. Raises BadFormula."""
    return parse(_CALIBRATION.sub(r"\1\2", text), of_channels=True)


def signals_in(text: str) -> list[str]:
    """The units of signal, such as V or mV/V, that a formula's numbers refer to."""
    return [signal.strip("()") for _, _, signal in _CALIBRATION.findall(text)]


def step_called(name: str, options: ReadOptions) -> tuple[str, str] | None:
    """The name and formula of a step. Letter case counts only where it tells two apart."""
    steps = [step for step in options.steps if symbol(step[0]).casefold() == name.casefold()]
    return min(steps, key=lambda step: symbol(step[0]) != name, default=None)


def names_size(name: str) -> bool:
    """Whether a name is that of a size, such as an arm or a width, and so of no channel."""
    return any(mentions(name, topic) for topic in ("size", "length", "distance"))


def _spellings(heading: Heading) -> list[str]:
    """Its name, alone, after the label above it, or before its unit, and then its number."""
    name = heading.name
    texts = [name, f"{heading.label} {name}", f"{name} {heading.unit_text}"]
    return [*filter(None, map(symbol, texts)), f"column({heading.column + 1})"]


def called_exactly(name: str, headings: Sequence[Heading]) -> list[Heading]:
    """The columns of this name, in this letter case."""
    return [heading for heading in headings if name in _spellings(heading)]


def called(name: str, headings: Sequence[Heading]) -> list[Heading]:
    """The columns of this name. Letter case counts only where it tells some apart.

    Failing that, a last bracket is taken for a unit that is not known, as in "Pressure (bar)".
    """
    folded = name.casefold()
    return (
        called_exactly(name, headings)
        or [h for h in headings if folded in map(str.casefold, _spellings(h))]
        or [h for h in headings if folded == symbol(_UNKNOWN_UNIT.sub("", h.name)).casefold()]
    )


def name_of(heading: Heading, headings: Sequence[Heading]) -> str:
    """The plainest name that means this column and no other of `headings`."""
    *names, number = _spellings(heading)
    usable = (n for n in names if n.isidentifier() and not keyword.iskeyword(n) and n != "pi")
    unique = (n for n in usable if [h.column for h in called(n, headings)] == [heading.column])
    return next(unique, number) if heading.name else number


def names_used(options: ReadOptions, role: str) -> list[str]:
    """The names in a role's formula and in the steps that it uses. A bad formula has none."""
    if not (formula := options.formula(role)):
        return []
    texts, names = [formula], []
    for text in texts:  # which grows by the formula of each step that is met
        with suppress(BadFormula):
            for name in parse_formula(text).names:
                names.append(name)
                if (step := step_called(name, options)) and step[1] not in texts:
                    texts.append(step[1])
    return list(dict.fromkeys(names))


def columns_used(headings: Sequence[Heading], options: ReadOptions, role: str) -> list[Heading]:
    """The columns that a role's formula could mean, from left to right."""
    used = {heading for name in names_used(options, role) for heading in called(name, headings)}
    return [heading for heading in headings if heading in used]
