"""Corrections: what people changed about a specimen, laid over the register.

The record is a CSV file to which rows are only ever added. The last row for a specimen and column
overrules the register, and an empty value undoes it.
"""

import codecs
import csv
import io
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from pipeline.core.notation import listed
from pipeline.core.problems import Problem, Refusal, nearest, warning
from pipeline.ingest.fields import Field, match_name
from pipeline.ingest.register import specimens as register
from pipeline.ingest.register.entries import Entry
from pipeline.ingest.register.matching import folded

REQUIRED_COLUMNS = ("time", "by", "specimen", "column", "value", "reason")
COLUMNS = (*REQUIRED_COLUMNS, "file", "sha256")
# These say which specimen is meant, so a correction of one would lose its own subject.
IDENTITY_COLUMNS = ("specimen", "file", "sheet")
_LIKE_A_FORMULA = r"'*\s*[=+\-@]"
_SIGNED_NUMBER = re.compile(r"[+-]\d*\.?\d+([eE][+-]?\d+)?")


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


@dataclass(frozen=True)
class Corrections:
    """A series' whole record, oldest first. `file` is its name, for problems."""

    rows: tuple[Correction, ...] = ()
    file: str = ""

    @cached_property
    def _by_specimen(self) -> dict[str, dict[str, Correction]]:
        last: dict[str, dict[str, Correction]] = defaultdict(dict)
        for row in self.rows:
            last[folded(row.specimen)][_column_and_unit(row.column)[0]] = row
        return {
            specimen: {column: row for column, row in own.items() if row.value}
            for specimen, own in last.items()
        }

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
            column: self._as_field(correction)
            for column, correction in self.of(specimen).items()
            if column not in IDENTITY_COLUMNS
        }
        return row.with_cells(corrected) if corrected else row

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

    def _as_field(self, correction: Correction) -> Field:
        place = f"line {correction.line}" if correction.line else correction.column
        return Field(correction.value, _column_and_unit(correction.column)[1], place, self.file)

    def warnings(
        self, files: Mapping[str, str], digests: Mapping[str, str], own_columns: Collection[str]
    ) -> Iterator[Problem]:
        """One for each specimen whose corrections have no effect, or may no longer be right.

        `files` gives each specimen's file, `digests` each file's SHA-256, and `own_columns` the
        lab's own columns in the register.
        """
        file_of = {folded(specimen): file for specimen, file in files.items()}
        for specimen, own in self._by_specimen.items():
            rows = list(own.values())
            # A refused file is set aside by `exclude` under its whole name. It has no specimen.
            if not rows or (rows[0].specimen in digests and own.keys() == {"exclude"}):
                continue
            name, place = rows[0].specimen, f"line {rows[0].line}"
            digest = digests.get(file_of.get(specimen) or rows[0].file)
            is_for_file = digest and own.keys() <= set(register.READING_COLUMNS)
            if specimen not in file_of and not is_for_file:
                cause = f'No specimen is called "{name}", so its corrections have no effect.'
                remedy = "If it was renamed, correct it again under its new name. Then undo these."
                yield warning(cause, remedy, place, self.file)
            elif stale := [row for row in rows if row.sha256 not in ("", digest)]:
                cause = (
                    f"The test file of {name} has changed since it was corrected "
                    f"({listed(row.column for row in stale)}). The correction still applies."
                )
                remedy = "Look at the fit, and save the correction again or undo it."
                yield warning(cause, remedy, f"line {stale[0].line}", self.file)
            yield from self._misnamed(own, own_columns)

    def _misnamed(
        self, own: Mapping[str, Correction], own_columns: Collection[str]
    ) -> Iterator[Problem]:
        for column, row in own.items():
            place = f"line {row.line}"
            if column in IDENTITY_COLUMNS:
                cause = f"A correction cannot change {column}, so this one has no effect."
                yield warning(cause, "Change it in the register, and undo this.", place, self.file)
            elif column not in (known := [*register.COLUMNS, *own_columns]):
                near = nearest(column, known, cutoff=0.75)
                if near:
                    cause = f'"{column}" is not a column of the register.'
                    yield warning(cause, f'Was "{near}" meant?', place, self.file)


def _column_and_unit(label: str) -> tuple[str, str]:
    """ "Gage (mm)" as ("gage", "mm"), as in the register's header."""
    return match_name(label, register.COLUMNS) or (label, "")


def read_corrections(content: bytes, file: str) -> Corrections:
    """Raises Refusal for a record that cannot be read whole: half of it would mislead."""
    header, lines = _table(content, file)
    rows = []
    for line, cells in lines:
        values = dict(zip(header, cells, strict=False))
        row = Correction(line=line, **{name: _unescaped(values.get(name, "")) for name in COLUMNS})
        if any(cells[len(header) :]) or not (row.specimen and row.column):
            cause = "This row does not name one specimen, one column and one value."
            remedy = "Complete it, and put quotes round any text that holds a comma."
            raise Refusal(cause, remedy, f"line {line}", file)
        rows.append(row)
    return Corrections(tuple(rows), file)


def with_rows_added(content: bytes, rows: Sequence[Correction], file: str) -> bytes:
    """The record's new content. Every earlier cell stays, in columns that a lab added too."""
    header, lines = _table(content, file)
    header += [name for name in COLUMNS if name not in header]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerows([header, *(cells for _, cells in lines)])
    for row in rows:
        writer.writerow(_escaped(getattr(row, name)) if name in COLUMNS else "" for name in header)
    # Excel needs the byte-order mark to show UTF-8, and adds one when it saves.
    mark = codecs.BOM_UTF8 if content.startswith(codecs.BOM_UTF8) else b""
    return mark + text.getvalue().encode("utf-8", "replace")


def _table(content: bytes, file: str) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """The header, and each row that is not empty with the number of its line."""
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if is_wide else "utf-8-sig")
        delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True)
        lines = [(reader.line_num, cells) for cells in reader if any(map(str.strip, cells))]
    except UnicodeDecodeError:
        raise Refusal("The file is not in UTF-8.", 'Save it as "CSV UTF-8".', file=file) from None
    except csv.Error as error:
        place = f"line {reader.line_num}"
        raise Refusal(f"This is not valid CSV: {error}.", "Mend the row.", place, file) from None
    header = [name.strip().casefold() for name in lines[0][1]] if lines else list(COLUMNS)
    if missing := [name for name in REQUIRED_COLUMNS if name not in header]:
        remedy = f"The first row must name {listed(REQUIRED_COLUMNS)}."
        raise Refusal(f"The header lacks {listed(missing)}.", remedy, "line 1", file)
    return header, lines[1:]


def _escaped(text: str) -> str:
    """A spreadsheet would run text that starts like a formula. An apostrophe keeps it text."""
    is_formula = re.match(_LIKE_A_FORMULA, text) and not _SIGNED_NUMBER.fullmatch(text)
    return f"'{text}" if is_formula else text


def _unescaped(cell: str) -> str:
    return re.sub(f"^'(?={_LIKE_A_FORMULA})", "", cell).strip()
