"""What a formula calls a table's columns."""

import keyword
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress

from pipeline.core.arithmetic import BadFormula, parse
from pipeline.ingest.options import ReadOptions
from pipeline.ingest.readings.headings import Heading
from pipeline.ingest.vocabulary import mentions

# A calibration, as in "20 kN/V". Volts are a plain number, so that the formula is read without it.
PER_SIGNAL = re.compile(r"(?<=\d)( *[^\W\d]+)/(m?V)\b")


def symbol(name: str) -> str:
    """A name as a formula spells it, with _ for each space or sign."""
    return re.sub(r"\W+", "_", unicodedata.normalize("NFKC", name)).strip("_")


def names_size(name: str) -> bool:
    """Whether a name is that of a size, such as an arm or a width, and so of no channel."""
    return any(mentions(name, topic) for topic in ("size", "length", "distance"))


def _spellings(heading: Heading) -> list[str]:
    """Its name, alone, after the label above it, or before its unit, and then its number."""
    name = heading.name
    texts = [name, f"{heading.label} {name}", f"{name} {heading.unit_text}"]
    return [*filter(None, map(symbol, texts)), f"column({heading.column + 1})"]


def called(name: str, headings: Sequence[Heading]) -> list[Heading]:
    """The columns of this name. Letter case counts only where it tells some apart."""
    exact = [heading for heading in headings if name in _spellings(heading)]
    return exact or [h for h in headings if name.casefold() in map(str.casefold, _spellings(h))]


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
    steps = {symbol(name).casefold(): text for name, text in options.steps}
    texts, names = [formula], []
    while texts:
        with suppress(BadFormula):
            for name in parse(PER_SIGNAL.sub(r"\1", texts.pop()), of_channels=True).names:
                names.append(name)
                if name.casefold() in steps:
                    texts.append(steps.pop(name.casefold()))
    return list(dict.fromkeys(names))


def columns_used(headings: Sequence[Heading], options: ReadOptions, role: str) -> list[Heading]:
    """The columns that a role's formula could mean, from left to right."""
    used = {heading for name in names_used(options, role) for heading in called(name, headings)}
    return [heading for heading in headings if heading in used]
