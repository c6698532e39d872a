"""What a user can tell the reader about a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from pipeline.core.recording import FORMULAS, Fact
from pipeline.ingest.vocabulary import Vocabulary

HINTS = ("load_column", "deformation_column", "load_unit", "deformation_unit")

Layout: TypeAlias = tuple[str, ...] | int  # a table's names, or else the number of its columns


@dataclass(frozen=True)
class SecondFile:
    """Another file of the same test, and the seconds to add to its clock, if they are stated."""

    name: str
    offset: float | None = None


@dataclass(frozen=True)
class ReadOptions:
    """A series' hints fill in what a file does not say. A specimen's `firm` ones overrule it."""

    load_column: str | None = None
    deformation_column: str | None = None
    load_unit: str | None = None
    deformation_unit: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    vocabulary: Vocabulary = field(default_factory=Vocabulary)
    firm: tuple[str, ...] = ()
    named_sheets: tuple[str, ...] = ()  # by the register. These are read even if hidden
    layouts: tuple[tuple[Layout, tuple[tuple[str, str], ...]], ...] = ()  # each with its own hints
    is_coupon: bool = False  # the extensometer is then the gauge, and a ratio of lengths a strain
    load_formula: str | None = None
    deformation_formula: str | None = None
    steps: tuple[tuple[str, str], ...] = ()  # the names and formulas under [channels]
    constants: tuple[Fact, ...] = ()  # those of the register's numbers that the formulas use
    second_file: SecondFile | None = None
    checks_gauges: bool = True
    excluded_sheets: tuple[str, ...] = ()  # those named sheets whose tests do not count

    def with_hints(self, hints: Mapping[str, str | None]) -> "ReadOptions":
        """These options under a specimen's own hints. An empty hint is none.

        A column that is chosen for the specimen takes the place of an earlier formula.
        """
        given = {name: hint for name, hint in hints.items() if hint}
        dropped = {name: None for name in FORMULAS if name.replace("formula", "column") in given}
        firm = tuple(sorted({*self.firm, *given}))
        return replace(self, firm=firm, **(dropped | given))  # type: ignore[arg-type]

    def formula(self, role: str) -> str | None:
        """The formula of a role, "load" or "deformation". It outranks the hint at its column."""
        return self.load_formula if role == "load" else self.deformation_formula

    def column(self, role: str) -> str | None:
        """The hint at the column of a role."""
        return self.load_column if role == "load" else self.deformation_column

    def unit(self, role: str) -> str | None:
        """The hint at the unit of a role."""
        return self.load_unit if role == "load" else self.deformation_unit


def how_to_hint(*names: str) -> str:
    """The end of a remedy: where these hints can be given."""
    flags = ", ".join("--" + name.replace("_", "-") for name in names)
    return f"set {', '.join(names)} in the register or the series' settings.toml (options: {flags})"
