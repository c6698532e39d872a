"""Which file, and which curve in it, a register row describes."""

import posixpath
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Protocol

from pipeline.core.notation import listed
from pipeline.core.problems import Refusal, nearest
from pipeline.ingest.register.entries import Entry
from pipeline.ingest.vocabulary import fold


class Labelled(Protocol):
    """A curve, as far as the register can name it."""

    @property
    def sheet(self) -> str:
        """The name of its sheet."""

    @property
    def label(self) -> str:
        """What tells it from the other curves of its file."""

    @property
    def numbered(self) -> str:
        """The label that it would have if no name stood above it."""

    def name(self, stem: str) -> str:
        """The specimen's name where no register gives one."""


class MissingFile(Refusal):
    """A row names a file that the series does not hold."""


def folded(name: str) -> str:
    """A name as it is compared, whatever its letter case and form of accents."""
    return unicodedata.normalize("NFC", name).strip().casefold()


def stem(file: str) -> str:
    """The name without its folders and its extension. "T 0.5" has no extension."""
    return re.sub(r"(?<=.)\.[^\W\d]\w{0,4}$", "", posixpath.basename(file))


class FileIndex:
    """A series' files. A row can name these and nothing else, so it can never lead outside."""

    def __init__(self, files: Iterable[str]) -> None:
        self._files = list(files)
        self._by: list[dict[str, list[str]]] = [defaultdict(list) for _ in range(4)]
        for file in self._files:
            keys = (file, folded(file), folded(posixpath.basename(file)), folded(stem(file)))
            for index, key in zip(self._by, keys, strict=True):
                index[key].append(file)

    def file_of(self, row: Entry) -> str | None:
        """By the row's `file`, else by its `specimen` as a stem. Raises Refusal if in doubt."""
        if "file" not in row:
            return self._one(row, "specimen", self._by[3].get(folded(row.text("specimen"))))
        return self.named(row, "file")

    def named(self, row: Entry, column: str) -> str:
        """The file that a row names in a column. Raises Refusal if there is not exactly one."""
        name = posixpath.normpath(row.text(column).replace("\\", "/"))
        if re.match(r"/|\.\./|[A-Za-z]:", name):
            cause = f'"{row.text(column)}" is not within this series\' folder.'
            raise row.refuse(column, cause, "Copy the file there, and give its name alone.")
        keys = (name, *[folded(name)] * 3)
        matches = (index.get(key) for index, key in zip(self._by, keys, strict=True))
        if file := self._one(row, column, next(filter(None, matches), None)):
            return file
        near = nearest(name, self._files, cutoff=0.6)
        remedy = "Drop it into the series' folder, or correct the name."
        remedy += f' The nearest is "{near}".' if near else ""
        cell = row.fields[column]
        raise MissingFile(f'The file "{name}" is missing.', remedy, cell.location, cell.file)

    @staticmethod
    def _one(row: Entry, column: str, files: list[str] | None) -> str | None:
        if files and len(files) > 1:
            cause = f'"{row.text(column)}" could be {listed(files, "or")}.'
            where = "file" if column == "specimen" else column
            raise row.refuse(column, cause, f"Give the one that is meant in the {where} column.")
        return files[0] if files else None


def renamed_from(name: str, files: Iterable[str]) -> list[str]:
    """The files whose names hold this one, as "T3-loose.csv" holds "T3" and "T31.csv" does not."""
    return [file for file in files if f" {fold(name)} " in f" {fold(stem(file))} "]


def is_called(name: str, curve: Labelled, file: str) -> bool:
    """Whether a name in the register means this curve: by its label, its sheet or its number."""
    labels = [label for label in (curve.label, curve.sheet, curve.numbered) if label]
    names = [*labels, *(f"{stem(file)} {label}" for label in labels), curve.name(stem(file))]
    return bool(name) and folded(name) in map(folded, names)


def specimen_name(row: Entry | None, curve: Labelled, file: str, is_one_of_several: bool) -> str:
    """The row's name, or else the file's. Curves that would share it add their labels."""
    given = row.text("specimen") if row else ""
    return given if given and not is_one_of_several else curve.name(given or stem(file))


def curves_of(row: Entry, curves: Sequence[Labelled], file: str, is_alone: bool) -> list[int]:
    """The row's curves among its file's. A file's only row applies to all its curves."""
    wanted = row.text("sheet") or row.text("specimen")
    named = [i for i, curve in enumerate(curves) if is_called(wanted, curve, file)]
    if named or not curves:
        return named
    if "sheet" not in row and (is_alone or len(curves) == 1):
        return list(range(len(curves)))
    if len(curves) == 1 and not curves[0].sheet:
        return [0]  # a text file has no sheets to choose from
    choices = listed((f'"{curve.label or curve.sheet}"' for curve in curves), "or")
    cause = f'{file} has no curve called "{wanted}".'
    raise row.refuse("sheet", cause, f"In the sheet column, give {choices}.")
