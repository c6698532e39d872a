"""Corrections: what people changed about a specimen, laid over the register.

The record is a list to which rows are only ever added. The latest row for a specimen and column
overrules the register, and an empty value undoes it. corrections_file.py reads and writes it.
"""

import itertools
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from pipeline.core.notation import listed
from pipeline.core.problems import Problem, nearest, warning
from pipeline.ingest.fields import Field, match_name
from pipeline.ingest.register import specimens as register
from pipeline.ingest.register.entries import Entry
from pipeline.ingest.register.matching import folded, stem

REQUIRED_COLUMNS = ("time", "by", "specimen", "column", "value", "reason")
COLUMNS = (*REQUIRED_COLUMNS, "file", "sha256")
# These identify the specimen, so they cannot be corrected.
IDENTITY_COLUMNS = ("specimen", "file", "sheet")
_LIST_COLUMNS = ("omit",)  # whose value is a list, with semicolons between its parts


@dataclass(frozen=True)
class Correction:
    """One row of the record. `file` and `sha256` name the test file as it was at the time."""

    time: str
    by: str
    specimen: str
    column: str
    value: str
    reason: str
    file: str = ""
    sha256: str = ""
    line: int = 0

    @property
    def place(self) -> str:
        """Where it stands in the file, or else its column."""
        return f"line {self.line}" if self.line else self.column

    @property
    def register_column(self) -> str:
        """Its column as the register names it: "gage" for "Gage (mm)"."""
        return _column_and_unit(self.column)[0]


def merged(column: str, seen: str, mine: str, now: str) -> str:
    """The value to save when a person changed `seen` to `mine`, and it has since become `now`.

    In a list, the parts that someone else added or removed meanwhile stay added or removed.
    """
    if column not in _LIST_COLUMNS or seen == now:
        return mine
    before, after, present = (
        [part.strip() for part in text.split(";") if part.strip()] for text in (seen, mine, now)
    )
    kept = [part for part in present if part in after or part not in before]
    return "; ".join(dict.fromkeys([*kept, *(part for part in after if part not in before)]))


@dataclass(frozen=True)
class Corrections:
    """A series' whole record, oldest first. `file` is its name, for problems.

    `damage` warns of rows that the file has lost or spoilt, and that were taken from the history.
    `doubts` warns of rows that may not say what was meant. `content` is the file as it should be.
    """

    rows: tuple[Correction, ...] = ()
    file: str = ""
    damage: tuple[Problem, ...] = ()
    doubts: tuple[Problem, ...] = ()
    content: bytes = b""

    @cached_property
    def latest(self) -> dict[tuple[str, str], Correction]:
        """The last row for each specimen and column, whether it corrects or undoes."""
        return {(folded(row.specimen), row.register_column): row for row in self.rows}

    @cached_property
    def _by_specimen(self) -> dict[str, dict[str, Correction]]:
        found: dict[str, dict[str, Correction]] = defaultdict(dict)
        for (specimen, column), row in self.latest.items():
            if row.value:
                found[specimen][column] = row
        return dict(found)

    @property
    def in_force(self) -> list[Correction]:
        """The rows that no later row has replaced or undone."""
        return [row for own in self._by_specimen.values() for row in own.values()]

    def of(self, specimen: str) -> Mapping[str, Correction]:
        """A specimen's corrections in force, by register column."""
        return self._by_specimen.get(folded(specimen), {})

    def over(self, row: Entry, specimen: str) -> Entry:
        """The specimen's register row, with its corrections in place of the register's cells."""
        corrected = {
            column: Field(own.value, _column_and_unit(own.column)[1], own.place, self.file)
            for column, own in self.of(specimen).items()
            if column not in IDENTITY_COLUMNS
        }
        return row.with_cells(corrected) if corrected else row

    def followed_by(self, rows: Iterable[Correction]) -> "Corrections":
        """The record as it would be with these rows saved."""
        return replace(self, rows=(*self.rows, *rows))

    @property
    def saves(self) -> list[tuple[Correction, ...]]:
        """The rows of each save, oldest first."""
        runs = itertools.groupby(self.rows, lambda r: (r.time, r.by, r.specimen, r.reason))
        return [tuple(rows) for _, rows in runs]

    @cached_property
    def _value_before(self) -> dict[Correction, str]:
        """For each row that has not been taken back, the value that it replaced."""
        stacks: dict[tuple[str, str], list[Correction]] = defaultdict(list)
        for row in self.rows:
            stack = stacks[folded(row.specimen), row.register_column]
            previous, present = ["", "", *(earlier.value for earlier in stack)][-2:]
            if stack and row.value in (previous, present):
                stack.pop()
            if row.value != previous or (row.value and not stack):
                stack.append(row)
        return {
            row: stack[i - 1].value if i else ""
            for stack in stacks.values()
            for i, row in enumerate(stack)
        }

    def undoing(
        self, save: Sequence[Correction], register_row: Entry | None = None
    ) -> dict[str, str]:
        """The values that take a save back. Nothing, if it was undone or is an undo itself.

        A value that was corrected again since is left alone, and so are others' parts of a list.
        """
        present, values = self.of(save[0].specimen), {}
        for row in (row for row in save if row in self._value_before):
            column, before = row.register_column, self._value_before[row]
            now = present[column].value if column in present else ""
            if now == row.value:
                values[row.column] = before
            elif column in _LIST_COLUMNS and now:
                before = before or (register_row or Entry()).text(column)
                if (value := merged(column, row.value, before, now)) != now:
                    values[row.column] = value
        # A choice of columns that stays would spread to the whole file without its scope.
        if any(values.get(name, name in present) for name in register.READING_COLUMNS):
            values.pop(register.COLUMNS_FOR, None)
        return values

    def hints(self, file: str, names: Iterable[str]) -> dict[str, str]:
        """The corrected columns and units for reading `file`, whose specimens have `names`."""
        wanted = set(map(folded, names))
        return {
            column: correction.value
            for specimen, own in self._reading_hints.items()
            for column, correction in own.items()
            if correction.file == file or (not correction.file and specimen in wanted)
        }

    @cached_property
    def _reading_hints(self) -> dict[str, dict[str, Correction]]:
        hints = {
            specimen: {name: own[name] for name in register.READING_COLUMNS if name in own}
            for specimen, own in self._by_specimen.items()
            if register.COLUMNS_FOR not in own
        }
        return {specimen: own for specimen, own in hints.items() if own}

    def warnings(
        self,
        files: Mapping[str, str],
        digests: Mapping[str, str],
        own_columns: Collection[str],
        unfitted: Mapping[str, str] | None = None,
    ) -> Iterator[Problem]:
        """Those of the file, and of corrections that have no effect or may no longer be right.

        `files` gives each fitted specimen's file, `digests` each file's SHA-256, `own_columns`
        the lab's own columns in the register, and `unfitted` why a specimen has no result.
        """
        yield from (*self.damage, *self.doubts)
        file_of = {folded(specimen): file for specimen, file in files.items()}
        unused = digests.keys() - files.values()
        absent = {folded(stem(file)): "was refused" for file in unused}
        absent |= {folded(name): reason for name, reason in (unfitted or {}).items()}
        for specimen, own in self._by_specimen.items():
            rows = list(own.values())
            name, first = rows[0].specimen, rows[0]
            digest = digests.get(file_of.get(specimen) or first.file)
            is_for_file = digest and own.keys() <= set(register.READING_COLUMNS)
            if specimen in file_of or is_for_file:
                yield from self._stale(rows, digest)
            elif specimen not in absent and first.file not in unused and name not in digests:
                cause = f'No specimen is called "{name}", so its corrections have no effect.'
                remedy = "If it was renamed, correct it again under its new name. Then undo these."
                yield warning(cause, remedy, first.place, self.file)
            elif own.keys() != {"exclude"}:  # a test that has no result is excluded as it is
                cause = f"{name} {absent.get(specimen, 'was refused')}, so its corrections wait."
                remedy = "They will apply once it gives a result. Undo them if it never will."
                yield warning(cause, remedy, first.place, self.file)
            yield from self._misnamed(own, own_columns)

    def _stale(self, rows: Sequence[Correction], digest: str | None) -> Iterator[Problem]:
        if stale := [row for row in rows if row.sha256 not in ("", digest)]:
            cause = (
                f"The test file of {stale[0].specimen} has changed since it was corrected "
                f"({listed(row.column for row in stale)}). The correction still applies."
            )
            remedy = "Look at the fit, and save the correction again or undo it."
            yield warning(cause, remedy, stale[0].place, self.file)

    def _misnamed(
        self, own: Mapping[str, Correction], own_columns: Collection[str]
    ) -> Iterator[Problem]:
        known = [*register.COLUMNS, *own_columns]
        for column, row in own.items():
            if column in IDENTITY_COLUMNS:
                cause = f"A correction cannot change {column}, so this one has no effect."
                remedy = "Change it in the register, and undo this."
                yield warning(cause, remedy, row.place, self.file)
            elif column not in known and (near := nearest(column, known, cutoff=0.75)):
                cause = f'"{column}" is not a column of the register.'
                yield warning(cause, f'Was "{near}" meant?', row.place, self.file)


def _column_and_unit(label: str) -> tuple[str, str]:
    """ "Gage (mm)" as ("gage", "mm"), as in the register's header."""
    return match_name(label, register.COLUMNS) or (label, "")
