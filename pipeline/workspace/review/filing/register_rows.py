"""A series' register, while tests take their rows into it and out of it."""

import re
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress

from pipeline.core.notation import listed
from pipeline.core.problems import Refusal
from pipeline.core.units import Units
from pipeline.ingest.dimensions import parse_quantity
from pipeline.ingest.fields import Field
from pipeline.ingest.numbers import is_number
from pipeline.ingest.register import specimens as register
from pipeline.ingest.register.column_names import TEXT_COLUMNS
from pipeline.ingest.register.entries import Entry
from pipeline.ingest.register.entry_table import bare_numbers
from pipeline.ingest.register.matching import FileIndex, folded
from pipeline.ingest.register.table_rows import TableRows
from pipeline.workspace.review.filing.grid import Grid

LEAVE_THE_ROW = "Or let its row of the register stay behind."


class RegisterRows:
    """`entries` are the rows as they were read, by their numbers. Raises Refusal if it cannot."""

    def __init__(self, grid: Grid, units: Units, decimal: str | None) -> None:
        self.grid, self.units = grid, units
        self._table = TableRows(grid.sheet, grid.cells, grid.header, register.COLUMNS, decimal)
        self.entries = {
            int(re.findall(r"\d+", entry.location)[-1]): entry
            for entry in self._table.entries(grid.file, units)
        }
        self._rows = grid.texts
        self._removed: set[int] = set()
        self._added: list[tuple[int, list[str]]] = []
        self._decimal = decimal or ("," if "," in self._table.marks.values() else ".")

    def of(self, file: str, files: Iterable[str], names: Collection[str] = ()) -> dict[int, Entry]:
        """The rows that name `file` among `files`, or of the specimens `names` in it."""
        index, wanted = FileIndex(files), set(map(folded, names))

        def is_its(row: Entry) -> bool:
            with suppress(Refusal):
                is_named = "file" not in row and folded(row.text("specimen")) in wanted
                return not register.is_fitted(row) and (index.file_of(row) == file or is_named)
            return False

        return {number: row for number, row in self.entries.items() if is_its(row)}

    def set(self, number: int, column: str, text: str) -> None:
        """Change one cell."""
        self._put(self._rows[number - 1], self._column(column, "")[0], text)

    def remove(self, number: int) -> None:
        """Take a row out."""
        self._removed.add(number)

    def add(self, cells: Mapping[str, list[str]], units: str, number: int | None) -> None:
        """Put in the `carried` cells of a series in `units`, as row `number` or at the end.

        Raises Refusal if a number with no unit would then mean something else.
        """
        entry = Entry({name: Field(*cell) for name, cell in cells.items()})
        columns = {name: self._column(name, unit) for name, (_, unit) in cells.items()}
        bare = bare_numbers([entry], register.COLUMNS)
        if changed := [name for name in bare if units != self.units.value or columns[name][1]]:
            cause = f"Its {listed(changed)} has no unit, and would be read in another one there."
            raise Refusal(cause, f"Write the unit in the register's cell. {LEAVE_THE_ROW}")
        row: list[str] = []
        for name, (text, unit) in cells.items():
            column, header_unit = columns[name]
            needs_unit = unit != header_unit and _is_bare(text)
            text = _with_mark(name, text, ".", self._decimal)
            self._put(row, column, f"{text} {unit}".strip() if needs_unit else text)
        first = min(self.entries, default=len(self._rows) + 1)
        last = max(self.entries, default=len(self._rows))
        self._added.append((max(number, first) if number else last + len(self._added) + 1, row))

    def saved(self) -> tuple[str, bytes] | None:
        """The file's name and new content, or None if no cell has changed."""
        rows = [row for number, row in enumerate(self._rows, 1) if number not in self._removed]
        for number, row in sorted(self._added):
            rows.insert(number - 1, row)
        if rows == self.grid.texts:
            return None
        if loss := self.grid.loss:
            cause = f"Its row of the register cannot be changed without a loss. {loss}"
            raise Refusal(cause, f"Save the register once on its own tab. {LEAVE_THE_ROW}")
        width = max(map(len, rows))
        return self.grid.saved([[*row, *[""] * (width - len(row))] for row in rows])

    def _column(self, name: str, unit: str) -> tuple[int, str]:
        """The place and the unit of a column, which is added if the register lacks it."""
        if name not in self._table.columns:
            header = self._rows[self.grid.header]
            self._table.columns[name] = len(header), unit
            header.append(f"{name} ({unit})" if unit else name)
        return self._table.columns[name]

    @staticmethod
    def _put(row: list[str], column: int, text: str) -> None:
        row += [""] * (column + 1 - len(row))
        row[column] = text


def carried(row: Entry) -> dict[str, list[str]]:
    """A row as any register can take it: each cell's text, with a decimal point, and its unit."""
    return {
        name: [_with_mark(name, row.text(name), cell.mark, "."), cell.unit_text]
        for name, cell in row.fields.items()
    }


def _with_mark(column: str, text: str, mark: str | None, new_mark: str) -> str:
    """A number, with or without its unit, under another decimal mark. Other text stays."""
    number = re.sub(r"\s*[^\W\d_][^\d]*\d?$", "", text)
    if column in TEXT_COLUMNS or mark not in (".", ",") or not is_number(number):
        return text
    thousands = "," if mark == "." else "."
    return number.replace(thousands, "").replace(mark, new_mark) + text[len(number) :]


def _is_bare(text: str) -> bool:
    with suppress(ValueError):
        return parse_quantity(text, ".")[1] is None
    return False
