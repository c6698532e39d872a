"""The register, or a study's table, as rows of text that can be edited and written again."""

import codecs
import csv
import io
import posixpath
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from pipeline.core.problems import Refusal
from pipeline.ingest.cells import Cell, Cells, Sheet, Unsaved, as_text
from pipeline.ingest.options import ReadOptions
from pipeline.ingest.register.entry_table import find_table

NEW_REGISTER = "specimens.xlsx"  # Excel would spoil names such as 1-3 in a CSV file
_EDITABLE_WORKBOOK = re.compile(r"(?i).*\.xlsx")


@dataclass(frozen=True)
class Grid:
    """The sheet of a file that holds the table. `header` is the index of the row that names it."""

    file: str
    content: bytes
    sheet: Sheet
    cells: list[Cells]
    header: int
    encoding: str | None = None

    @classmethod
    def read(cls, file: str, content: bytes, names: Sequence[str], options: ReadOptions) -> "Grid":
        """Raises Refusal if the file has no cells. `names` are the columns that are known."""
        return cls(file, content, *find_table(content, names, options), options.encoding)

    @classmethod
    def blank(cls) -> "Grid":
        """The register of a series that has none yet."""
        return cls(NEW_REGISTER, b"", Sheet("Specimens", []), [["specimen"]], 0)

    @property
    def texts(self) -> list[list[str]]:
        """Rows of one width."""
        width = max(map(len, self.cells), default=0)
        return [[*map(_shown, row), *[""] * (width - len(row))] for row in self.cells]

    @property
    def loss(self) -> str:
        """What writing the file again would lose, as a sentence. Empty if nothing."""
        if self.sheet.delimiter or not self.content:
            return ""
        if not _EDITABLE_WORKBOOK.fullmatch(self.file):
            return f"Saving turns {self.file} into an .xlsx file that holds this table alone."
        book = _workbook(self.content, as_values=False)
        cells = (cell for sheet in book for row in sheet.iter_rows() for cell in row)
        has_formulas = any(cell.data_type == "f" for cell in cells)
        return f"Saving turns the formulas in {self.file} into values." if has_formulas else ""

    def saved(self, rows: Sequence[Sequence[str]]) -> tuple[str, bytes]:
        """The name and the content of the file with these rows. Raises Refusal."""
        if self.sheet.delimiter:
            return self.file, self._as_text_file(rows)
        if self.content and _EDITABLE_WORKBOOK.fullmatch(self.file):
            book = _workbook(self.content, as_values=True)
            return self.file, self._as_workbook(book[self.sheet.name], self.texts, rows)
        sheet = _workbook(b"", as_values=True).active
        sheet.title = "Table" if self.content else self.sheet.name
        return f"{posixpath.splitext(self.file)[0]}.xlsx", self._as_workbook(sheet, [], rows)

    def _as_text_file(self, rows: Sequence[Sequence[str]]) -> bytes:
        text, delimiter = io.StringIO(), self.sheet.delimiter or ","
        ending = "\r\n" if b"\r" in self.content else "\n"
        dialect = {"delimiter": delimiter.replace(" ", "\t"), "lineterminator": ending}
        csv.writer(text, **dialect).writerows(rows)  # type: ignore[arg-type]
        # Excel needs the byte-order mark to show UTF-8.
        has_mark = self.content.startswith(codecs.BOM_UTF8) or not text.getvalue().isascii()
        try:
            return text.getvalue().encode(self.encoding or ("utf-8-sig" if has_mark else "utf-8"))
        except UnicodeEncodeError as error:
            cause = f'The encoding of this series has no "{error.object[error.start]}".'
            raise Refusal(cause, "Write it another way.") from None

    def _as_workbook(
        self, sheet: Any, before: Sequence[Sequence[str]], rows: Sequence[Sequence[str]]
    ) -> bytes:
        """Only the cells that differ are written, so the rest keep their types and formats."""
        from openpyxl.cell import MergedCell
        from openpyxl.utils.exceptions import IllegalCharacterError

        known = {_shown(cell): cell for row in self.cells for cell in row}
        for row, (old, new) in enumerate(zip_longest(before, rows, fillvalue=()), 1):
            for column, (was, text) in enumerate(zip_longest(old, new, fillvalue=""), 1):
                if was == text:
                    continue
                if isinstance(sheet.cell(row, column), MergedCell):
                    for merged in list(sheet.merged_cells):
                        sheet.unmerge_cells(str(merged))
                try:
                    _put(sheet.cell(row, column), text and known.get(text, _typed(text)))
                except IllegalCharacterError:
                    cause = f"Row {row} holds a control character, which a workbook cannot."
                    raise Refusal(cause, "Type that cell again.") from None
        target = io.BytesIO()
        sheet.parent.save(target)
        return target.getvalue()


def _shown(cell: Cell) -> str:
    return "" if isinstance(cell, Unsaved) else as_text(cell)


def _typed(text: str) -> Cell:
    """A number if it would be shown just so. 1.10 and 003 stay text, since they may be names."""
    with suppress(ValueError):
        if text[-1].isdigit() and as_text(float(text)) == text:
            return float(text)
    return text


def _put(cell: Any, value: Cell) -> None:
    cell.value = None if value == "" else value
    if isinstance(value, str):
        cell.data_type, cell.number_format = "s", "@"  # never a formula, nor later a date
    elif isinstance(value, float) and cell.is_date:
        cell.number_format = "General"


def _workbook(content: bytes, as_values: bool) -> Any:
    import openpyxl

    if not content:
        return openpyxl.Workbook()
    try:
        return openpyxl.load_workbook(io.BytesIO(content), data_only=as_values)
    except Exception:  # openpyxl has no one kind of error for a file that it cannot read
        remedy = "Edit it in Excel, and drop it on the page."
        raise Refusal("This workbook cannot be edited here.", remedy) from None
