"""What stands over one column: its name and its unit, and what they tell."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.core.units import Dimension, Unit
from pipeline.ingest.labels import unit_of
from pipeline.ingest.vocabulary import fold, mentions, without


@dataclass(frozen=True)
class Heading:
    """`label` is what stands above the name, such as a specimen's. `unit_text` is as written."""

    column: int
    name: str = ""
    unit_text: str = ""
    label: str = ""

    @property
    def unit(self) -> Unit | None:
        """Its unit, if that is one that can be converted."""
        return unit_of(self.name, self.unit_text)

    def measures(self, dimensions: Sequence[Dimension]) -> bool:
        """Whether its unit is of one of these dimensions."""
        return self.unit is not None and self.unit.measures(*dimensions)

    @property
    def is_signal(self) -> bool:
        """Whether it is a transducer's output, before calibration."""
        return self.unit_text.lower() in ("v", "mv", "mv/v", "volt", "volts")

    @property
    def is_time(self) -> bool:
        """Whether it is a clock, such as "Time", "t 2" or "t_force"."""
        is_named = mentions(self.name, "time") or re.fullmatch(r"[tT][ _]?\d*|t_\w+", self.name)
        is_in_seconds = re.fullmatch(r"m?s|(?i:secs?|seconds?)", self.unit_text)
        return self.unit is None and bool(is_named or is_in_seconds)

    @property
    def written(self) -> str:
        """Its name with its unit."""
        return f"{self.name} [{self.unit_text}]" if self.unit_text else self.name

    @property
    def is_blank(self) -> bool:
        """Whether nothing stands over the column."""
        return not (self.name or self.unit_text)

    @property
    def title(self) -> str:
        """What a message calls it."""
        return self.name or self.label or f"column {self.column + 1}"


def names_specimens(heading: Heading) -> bool:
    """Whether a column is "Specimen" or "Specimen ID". "Sample" alone counts the readings."""
    rest = without(heading.name, "specimen")
    counts = fold(heading.name).startswith("sample") and rest not in ("id", "name")
    return mentions(heading.name, "specimen") and rest in ("", "id", "name", "no") and not counts


def may_name_tests(heading: Heading) -> bool:
    """Whether a column is "Test", "Run", "ID" or "Name". These may also count stages."""
    is_plain = without(heading.name, "test").removeprefix("run").strip() in (
        "",
        "id",
        "name",
        "no",
        "number",
    )
    return is_plain and fold(heading.name) not in ("", "no", "number") and not heading.unit_text


def specimen_in(heading: Heading) -> str:
    """Such as "Specimen 2" or "Test B", if the column's header names one."""
    words_with_marks = r"(?=\b([^\W\d_]+)[\s_#]*(\d+|\b[A-Z])(?![^\W_]))"
    for word, mark in re.findall(words_with_marks, f"{heading.label} {heading.name}"):
        if mentions(word, "specimen") or mentions(word, "test"):
            return f"{word} {mark}"
    return ""
