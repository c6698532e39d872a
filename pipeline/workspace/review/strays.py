"""Tests that plainly belong to another series. Nothing here reads a test file.

A test with no row in its own register is a stray if another register waits for it. So is one that
differs from most of its series, in the form of its name or in its columns, and is like most of one
other series.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache

from pipeline.core.problems import Refusal
from pipeline.core.units import Units
from pipeline.ingest.options import ReadOptions
from pipeline.ingest.register import specimens as register
from pipeline.ingest.register.entry_table import read_entries
from pipeline.ingest.register.matching import folded, stem
from pipeline.series.definition import role_of
from pipeline.workspace.discovery import Dropped, Folder
from pipeline.workspace.store.state import SeriesState

_TRAITS = ("Its name is", "Its columns are")


@dataclass(frozen=True)
class Stray:
    """A test `file`, the `series` that it seems to belong to, and why, as a sentence."""

    file: str
    series: str
    cause: str


@dataclass(frozen=True)
class Profile:
    """What a series' tests are like, as far as its last run has read them."""

    folder: Folder
    stored: SeriesState

    @cached_property
    def traits(self) -> dict[str, tuple[object, ...]]:
        """For each test file: its name with # for each number, and its columns."""
        cards = {name: self.stored.cards.get(name, {}) for name in self.folder.files}
        return {
            name: (re.sub(r"\d+", "#", folded(stem(name))), tuple(card["columns"]))
            for name, card in cards.items()
            if "columns" in card
        }

    @cached_property
    def usual(self) -> list[object]:
        """Each trait as more than half of the tests have it, and at least two. Else None."""
        counts = [Counter(own[i] for own in self.traits.values()) for i in range(len(_TRAITS))]
        least = max(len(self.traits) // 2 + 1, 2)
        return [next((trait for trait, n in own.items() if n >= least), None) for own in counts]

    @cached_property
    def awaited(self) -> frozenset[str]:
        """The stems of the test files that the register names and the series lacks."""
        files = self.folder.files
        curves = (name for card in self.stored.cards.values() for name in card.get("plots", ()))
        present = {*map(stem, files), *(re.sub(r" \(\w+tive\)$", "", name) for name in curves)}
        named = (_named_in(files[name]) for name in files if role_of(name) == "register")
        return next(named, frozenset[str]()) - set(map(folded, present))


@lru_cache(maxsize=64)
def _named_in(table: Dropped) -> frozenset[str]:
    with suppress(Refusal, OSError):
        content = table.path.read_bytes()
        rows = read_entries(content, "", register.COLUMNS, Units.US, ReadOptions()).entries
        tested = (row for row in rows if not register.is_fitted(row))
        return frozenset(folded(stem(row.text("file")) or row.text("specimen")) for row in tested)
    return frozenset()


def strays_in(series: str, profiles: Mapping[str, Profile]) -> Iterator[Stray]:
    """The tests of `series` for which just one other series is the better place."""
    own = profiles[series]
    others = {name: other for name, other in profiles.items() if name != series}
    rowless = [name for name, card in own.stored.cards.items() if card.get("has_row") is False]
    for file in rowless if others else ():
        if (traits := own.traits.get(file)) is None:  # it has gone since the last run
            continue
        causes = {
            name: f"The register of {name} is waiting for a test of this name."
            for name, other in others.items()
            if folded(stem(file)) in other.awaited and _fits_no_worse(traits, own, other)
        } or {
            name: f"{trait} like those of the tests in {name}, and unlike the others here."
            for name, other in others.items()
            if (trait := _telling_trait(traits, own, other)) and _fits_no_worse(traits, own, other)
        }
        if len(causes) == 1:
            yield Stray(file, *causes.popitem())


def _fits_no_worse(traits: Sequence[object], own: Profile, other: Profile) -> bool:
    """False if a trait is usual here, and another one is usual there."""
    compared = zip(traits, own.usual, other.usual, strict=True)
    return not any(trait == here and there not in (None, trait) for trait, here, there in compared)


def _telling_trait(traits: Sequence[object], own: Profile, other: Profile) -> str:
    """The trait that is usual there, while another one is usual here."""
    compared = zip(_TRAITS, traits, own.usual, other.usual, strict=True)
    telling = (name for name, it, here, there in compared if it == there and here not in (None, it))
    return next(telling, "")
