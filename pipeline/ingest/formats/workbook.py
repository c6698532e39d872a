"""Workbooks: .xlsx, .xlsm, .xls and .ods, through calamine."""

import collections
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetVisibleEnum

from pipeline.core.limits import MAX_CELLS, check_unpacked, too_large
from pipeline.core.problems import Refusal, warning
from pipeline.ingest.cells import Sheet
from pipeline.ingest.formats import error_cells
from pipeline.ingest.formats.documents import not_a_test
from pipeline.ingest.formats.workbook_sheet import StoredRow, WorkbookSheet
from pipeline.ingest.options import ReadOptions

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MAX_FILLED = MAX_CELLS // 2  # calamine holds each filled cell twice while it reads a sheet
_PIECE, _LONGEST_TEXTS = 1 << 22, 500  # bytes, and their mean from one tag to the next
_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]*>(?!\s*(?:<v\s*/>|<v></v>)?\s*</c>)')
_BESIDE_THE_SHEETS = re.compile(r"(?i)xl/[^/]+\.xml")  # among them the texts of all cells
_UNCHECKED = warning(
    "In this form of workbook, an error such as #REF! cannot be told from an empty cell.",
    "Save it as XLSX.",
)


def matches(content: bytes) -> bool:
    """Whether the content is a ZIP archive or an OLE compound file, as every workbook is."""
    return content.startswith((_ZIP, _OLE))


def sheets(content: bytes, options: ReadOptions) -> Iterator[Sheet]:
    """Every sheet, hidden or not, each read as it is asked for."""
    with _refusing_damage():
        check = _check_compound_file if content.startswith(_OLE) else _check_archive
        patches = check(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for about in book.sheets_metadata:
        with _refusing_damage():
            cells = book.get_sheet_by_name(about.name)
        own_patches = (patches or {}).get(about.name, {})
        sheet = WorkbookSheet(about.name, partial(_stored_rows, cells), own_patches)
        sheet.is_hidden = about.visible != SheetVisibleEnum.Visible
        sheet.notices = [_UNCHECKED] if patches is None else []
        yield sheet


def _stored_rows(sheet: CalamineSheet) -> Iterator[StoredRow]:
    """The rows from the sheet's top left corner. calamine leaves out the empty columns there."""
    if sheet.start:
        margin = [""] * sheet.start[1]
        with _refusing_damage():
            yield from (
                ([*margin, *row] for row in sheet.iter_rows()) if margin else sheet.iter_rows()
            )


def _locked() -> Refusal:
    return Refusal("The workbook is protected by a password.", "Save a copy without one.")


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (Refusal, MemoryError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except PasswordError as error:
        raise _locked() from error
    except BaseException as error:  # a panic in calamine is not an Exception
        raise Refusal(
            f"The workbook is corrupt or incomplete ({error}).", "Save or copy it again."
        ) from error


def _check_compound_file(content: bytes) -> error_cells.Patches | None:
    """Refuse what is no open workbook. Gives its error cells, or None if they are unknown."""
    if "EncryptedPackage".encode("utf-16-le") in content:
        raise _locked()
    if "Book".encode("utf-16-le") not in content and "book".encode("utf-16-le") not in content:
        if any(name.encode("utf-16-le") in content for name in ("Document", "Catalog")):
            raise not_a_test()
        raise ValueError("it holds no sheets")
    return error_cells.of_xls(content)


def _check_archive(content: bytes) -> error_cells.Patches | None:
    """The same for an archive, which is refused before it is unpacked if it is too large."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = archive.namelist()
        check_unpacked(sum(part.file_size for part in archive.infolist()))
        if any(name.startswith(("word/", "ppt/")) for name in names):
            raise not_a_test()
        if "mimetype" in names and b"spreadsheet" not in archive.read("mimetype"):
            raise not_a_test()
        if "content.xml" in names:
            pieces = _pieces(archive, "content.xml")  # all of them, so that each is checked
            has_errors = sum(bool(error_cells.IN_ODS.search(piece)) for piece in pieces)
            return error_cells.of_ods(archive) if has_errors else {}
        if not any(name.startswith("xl/") for name in names):
            raise Refusal("This is an archive, not a test file.", "Unpack it into the folder.")
        if "xl/workbook.bin" in names:
            return None
        parts = [name for name in names if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)]
        for name in filter(_BESIDE_THE_SHEETS.fullmatch, names):
            collections.deque(_pieces(archive, name), maxlen=0)  # only to check its size
        with_errors = [name for name in parts if _scan_sheet(archive, name)]
    return error_cells.of_xlsx(content) if with_errors else {}


def _pieces(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """A part of an archive in pieces of a few megabytes, none of which ends inside a cell.

    Raises Refusal at a piece that is mostly text and not cells, which no sheet of readings has.
    """
    carried = b""
    with archive.open(name) as part:
        while piece := part.read(_PIECE):
            if len(piece) == _PIECE and piece.count(b"<") < _PIECE // _LONGEST_TEXTS:
                raise too_large("its cells hold megabytes of text", "Clear those cells.")
            text = carried + piece
            cut = max(text.rfind(b"<c "), text.rfind(b"<table:table-cell")) % (len(text) + 1)
            yield text[: cut or None]
            carried = text[cut:] if cut else b""
    yield carried


def _scan_sheet(archive: zipfile.ZipFile, name: str) -> bool:
    """Whether a sheet has error cells. Raises Refusal if it is too large.

    calamine lays a sheet out in full, so one stray value far away could take all memory.
    """
    has_errors, rows, columns, filled = False, 0, 0, 0
    for text in _pieces(archive, name):
        if not has_errors and (b"<f" in text or b't="e"' in text):
            has_errors = bool(error_cells.IN_XLSX.search(text))
        filled += text.count(b"</c>")
        if cells := _FILLED_CELL.findall(text):
            rows = max(rows, int(cells[-1][1]))
            columns = max(columns, *map(_column_number, {letters for letters, _ in cells}))
        if rows * columns > MAX_CELLS or filled > _MAX_FILLED:
            raise too_large(
                f"a sheet spans {rows:,} rows by {columns:,} columns or more",
                "Clear any stray cell far from the readings (Ctrl+End goes to the last), or "
                "export fewer channels or readings.",
            )
    return has_errors


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
