"""A column's label, as a name and a unit."""

import re
from collections.abc import Iterable
from functools import lru_cache

from pipeline.core.units import Dimension, Unit, parse_scaled_unit, parse_unit
from pipeline.ingest.numbers import tidy
from pipeline.ingest.vocabulary import Vocabulary, mentions

DIMENSIONS = {
    "load": (Dimension.FORCE, Dimension.MOMENT),
    "deformation": (Dimension.LENGTH, Dimension.ROTATION),
}
_OF_COUPONS = {"load": Dimension.STRESS, "deformation": Dimension.STRAIN}
PERCENT_STRAIN = "% strain"  # for a column whose name does not say of what it is a percentage
PERCENT = ("%", "percent", "pct")
BRACKETED = re.compile(r"[(\[{<【]\s*([^()\[\]{}<>【】]*?)\s*[)\]}>】]")
# "x 1000" or "×10-3" beside a name. Labs use it both to multiply and to divide.
FACTOR = re.compile(r"(?i)(?<![^\W\d])[x×*]\s*(10|0?[.,]0)|\b10\^|\b1/10|\b1000 l|\de-\d")
# Words by which the numbers count something other than the unit that follows.
MULTIPLE = re.compile(r"(?i)thousand|hundred|million|\btenths|\b(kilo|mega|milli|div\w*|counts?)\b")
# Units that are recognised as such, and never converted.
_FOREIGN_UNIT = re.compile(
    r"s|secs?|seconds?|ms|min|h|d|hz|m?v|volts?|mv/v|%|°\s?[cf]|[µμu][εe]?|ue|microstrain|[km]?j|pa"
    r"|\w+/(min|s|sec)|-|percent|pct",
    re.IGNORECASE,
)
_MICROSTRAIN = re.compile(r"(?i)[µμu][εe]|[µμ]|microstrain")
_TESTED_THINGS = ("wall", "beam", "joint", "connection", "panel", "series")
_LARGEST_DIVISION = 0.011  # of a dial, in its unit. A larger number may be the channel's range


def dimensions_of(role: str) -> tuple[Dimension, ...]:
    """All that a load or a deformation may be, with a coupon's stress and strain."""
    return *DIMENSIONS[role], _OF_COUPONS[role]


def is_unit(text: str) -> bool:
    """Whether a text is a unit, even one that is never converted, such as V or °C."""
    return parse_unit(text) is not None or _FOREIGN_UNIT.fullmatch(text) is not None


def is_division(text: str) -> bool:
    """Whether a text is the size of a dial's division, such as "0.001 in" or "1/100 mm"."""
    scaled = parse_scaled_unit(text)
    return bool(scaled and scaled.scale < _LARGEST_DIVISION)


@lru_cache(maxsize=8192)
def split_unit(text: str) -> tuple[str, str]:
    """The name and the unit of "Load (kN)", "Load_kN", "Kraft in kN", "Dial 0.001 in" or "kN"."""
    text = " ".join(tidy(text[:200]).lstrip("#").split())
    for match in reversed(list(BRACKETED.finditer(text))):
        inner = match[1] if is_unit(match[1]) else re.sub(r"^(in|en) (?=\S)", "", match[1])
        if is_unit(inner) or is_division(inner):
            return " ".join((text[: match.start()] + " " + text[match.end() :]).split()), inner
    if is_unit(text) or is_division(text):
        return "", text
    for cut in re.finditer(r"[\s_,/:]+|\s-\s", text):
        name, unit = text[: cut.start()], text[cut.end() :]
        is_dial = " " in cut[0] and is_division(unit) and not re.search(r"(?i)\b[x×]$|[×*]$", name)
        # "Kraft in kN" is no moment, and "Load cell 100 kN" gives a capacity, not a unit.
        if name and (is_dial or (is_unit(unit) and not re.match(r"(?i)in\s", unit))):
            is_lettered = len(unit) == 1 and unit.isupper() and _is_a_specimen(name)
            is_ratio = cut[0] == "/" and unit.lower() in ("d", "h")  # e/d is not e in days
            if is_lettered or is_ratio or (not is_dial and re.search(r"(?<![^\s_])\d{2,}$", name)):
                break
            return re.sub(r"(?i)\s(in|en|-)$", "", name), unit
    return text, ""


def _is_a_specimen(word: str) -> bool:
    """Whether a letter after it is a name: "Specimen D" is not in days, nor "Wall M" in metres."""
    is_known = mentions(word, "specimen") or mentions(word, "test")
    return word.isalpha() and (is_known or word.lower() in _TESTED_THINGS)


def own_label(label: str) -> tuple[str, str]:
    """The name and the unit in the header of a lab's own column: "t1 (mm)" or "t1_mm".

    A last letter, as in "Bolt N", and a word such as "min" are a part of the name.
    """
    name, unit = split_unit(label)
    is_certain = tidy(label).endswith((")", "]")) or (len(unit) > 1 and parse_unit(unit))
    return (name, unit) if name and is_certain else (label, "")


def unit_of(name: str, unit_text: str) -> Unit | None:
    """A channel's unit. Only its name tells whether a percentage or a ratio is angle or strain."""
    is_drift = mentions(name, "drift")
    if not is_drift and (factor := _strain_factor(name, unit_text)):
        return Unit(unit_text.removesuffix(" strain"), factor, Dimension.STRAIN.powers)
    if unit_text.lower() in PERCENT:
        return parse_unit("% rad") if is_drift or mentions(name, "rotation") else None
    unit = parse_scaled_unit(unit_text)
    if is_drift and unit and unit.measures(Dimension.NUMBER):
        return Unit("rad" if unit.factor == 1 else "mrad", unit.factor, Dimension.ROTATION.powers)
    return parse_unit("rad") if is_drift and unit_text == "-" else unit


def _strain_factor(name: str, unit_text: str) -> float | None:
    if _MICROSTRAIN.fullmatch(unit_text):
        return 1e-6
    if unit_text == PERCENT_STRAIN or (unit_text.lower() in PERCENT and names_strain(name)):
        return 0.01
    return 1.0 if unit_text == "-" and mentions(name, "strain") else None


def names_strain(name: str) -> bool:
    """Whether a ratio or a percentage under this name is a strain."""
    return mentions(name, "strain") or mentions(name, "elongation")


def coupon_role(name: str, unit_text: str) -> str | None:
    """ "load" for a channel of stress, "deformation" for one of strain, and None for any other."""
    unit = unit_of(name, unit_text)
    if mentions(name, "extreme"):
        return None
    if mentions(name, "stress") and (unit.measures(Dimension.STRESS) if unit else not unit_text):
        return "load"
    if unit and unit.measures(Dimension.STRAIN):
        return "deformation" if names_strain(name) or _MICROSTRAIN.fullmatch(unit_text) else None
    return "deformation" if mentions(name, "strain") and not unit_text else None


def role_of(label: str, vocabulary: Vocabulary) -> str | None:
    """Whether a label is that of a "load", a "deformation" or an "other" channel, if it shows."""
    name, unit_text = split_unit(label)
    unit = unit_of(name, unit_text)
    for role, dimensions in DIMENSIONS.items():
        if unit and unit.measures(*dimensions):
            return role
    return vocabulary.role(name)


def name_a_curve(labels: Iterable[str], vocabulary: Vocabulary) -> bool:
    """Whether labels name both a load and a deformation, or else a stress and a strain."""
    labels = list(labels)
    if DIMENSIONS.keys() <= {role_of(label, vocabulary) for label in labels}:
        return True
    return DIMENSIONS.keys() <= {coupon_role(*split_unit(label)) for label in labels}
