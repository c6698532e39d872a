"""What the report says of any standard: its conditions, its constants, and remarks under it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from pipeline.core.document import Block, Bullets, Exhibit
from pipeline.core.notation import counted, listed
from pipeline.core.standards import Condition, Constant, Constants, with_defaults
from pipeline.core.tables import Column, Row, Table
from pipeline.core.units import Units

_MOST_NAMED = 3
_SOURCE_NOTE = "The rules follow public statements of the standard, and not its own text."
_DAGGER_NOTE = "† No public statement confirmed this. Check it against the edition that applies."
_UNCONFIRMED = "Default †"
_OUTCOMES = {True: "met by", False: "not met by", None: "not checked for"}


def remarks_on(
    remarks: Mapping[str, Sequence[str]], noun: str, most: int | None = None
) -> list[Block]:
    """Each remark once, after the names of the groups or tests that it is about.

    Of more than `most` remarks, the rest are left to the sheets.
    """
    names: dict[str, list[str]] = defaultdict(list)
    for name, own in remarks.items():
        for remark in own:
            names[remark].append(name)

    def whom(own: Sequence[str]) -> str:
        if len(own) == len(remarks) > 1:
            return f"Every {noun}"
        others = f" {noun}s" if len(own) > _MOST_NAMED else ""
        return listed(own, most=_MOST_NAMED) + others

    items = [f"{whom(own)}: {remark}" for remark, own in names.items()]
    if most and len(items) > most:
        items[most - 1 :] = [f"The sheets have {len(items) - most + 1} further remarks."]
    return [Bullets(items, small=True)] if items else []


def conditions_exhibit(
    standard: str, conditions: Iterable[tuple[str, Condition]], unchecked: Sequence[str]
) -> Exhibit:
    """How each condition stands. Each of `conditions` comes with what it is of, such as "test"."""
    tallies: dict[str, Counter[tuple[bool | None, str]]] = defaultdict(Counter)
    for noun, condition in conditions:
        tallies[condition.rule][condition.is_met, noun] += 1
    rows: list[Row] = [{"rule": rule, "outcome": _outcome(own)} for rule, own in tallies.items()]
    rows += [{"rule": rule, "outcome": "Not checked"} for rule in unchecked]
    return Exhibit(
        Table("", "", [Column("rule", "Condition"), Column("outcome", "Outcome")], rows),
        f"Conditions of {standard}",
        "says which of the standard's conditions were checked. It may have others.",
        " ".join([_SOURCE_NOTE, *[_DAGGER_NOTE] * any("†" in rule for rule in unchecked)]),
    )


def _outcome(tally: Counter[tuple[bool | None, str]]) -> str:
    parts = []
    for is_met, words in _OUTCOMES.items():
        if whom := [counted(n, noun) for (found, noun), n in tally.items() if found is is_met]:
            parts.append(f"{words} {listed(whom)}")
    return "; ".join(parts).capitalize()


def constants_exhibit(
    standard: str, constants: Sequence[Constant], changed: Constants, units: Units
) -> Exhibit:
    """Every constant that has a value, and where that value comes from."""
    values = with_defaults(constants, changed)
    rows: list[Row] = [
        {
            "meaning": constant.meaning,
            "symbol": constant.symbol,
            "value": constant.show(values[constant.key], units),
            "origin": "Set by the lab" if constant.key in changed else _default(constant),
        }
        for constant in constants
        if constant.key in values
    ]
    keys = ("meaning", "symbol", "value", "origin")
    return Exhibit(
        Table("", "", [Column(key, key.capitalize()) for key in keys], rows).pick(*keys),
        f"Constants used with {standard}",
        "lists the constants.",
        _DAGGER_NOTE * any(row["origin"] == _UNCONFIRMED for row in rows),
    )


def _default(constant: Constant) -> str:
    return "Default" if constant.is_checked else _UNCONFIRMED
