"""Error values and formulas that were never calculated, for which calamine gives "" or 0."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from typing import TypeAlias
from xml.etree import ElementTree

from pipeline.ingest.cells import Cell, Unsaved, is_error_value

Patches: TypeAlias = dict[str, dict[int, dict[int, Cell]]]  # by sheet, row and column, from 0

# What shows that a file has such a cell. Finding where it is takes far longer.
IN_XLSX = re.compile(rb't="e"|(?:</f>|<f [^>]*/>)\s*(?:<v\s*/>|<v></v>)?\s*</c>')
IN_ODS = re.compile(rb'value-type="error"|:p>(?:#[A-Z]|Err:)|:formula="[^"]*"\s*/>')
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_MOST_REPEATS = 1024  # of an error cell in .ods. More of them tell nothing new


def _no_patches() -> Patches:
    return defaultdict(lambda: defaultdict(dict))


def of_xlsx(content: bytes) -> Patches:
    """Such cells of an .xlsx or .xlsm workbook."""
    import openpyxl

    found = _no_patches()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        typed, saved = (
            openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=values)
            for values in (False, True)
        )
        for formulas, values in zip(typed.worksheets, saved.worksheets, strict=True):
            formulas.reset_dimensions()
            values.reset_dimensions()
            for r, pair in enumerate(zip(formulas.rows, values.rows, strict=True)):
                for c, (formula, value) in enumerate(zip(*pair, strict=True)):
                    if value.data_type == "e":
                        found[formulas.title][r][c] = str(value.value)
                    elif (formula.data_type, value.data_type, value.value) == ("f", "n", None):
                        found[formulas.title][r][c] = Unsaved()
    return found


def of_xls(content: bytes) -> Patches | None:
    """The error values of an .xls workbook, or None if they cannot be looked for."""
    import xlrd

    found = _no_patches()
    try:
        book = xlrd.open_workbook(
            file_contents=content,
            logfile=io.StringIO(),
            ragged_rows=True,
            ignore_workbook_corruption=True,
        )
    except MemoryError:
        raise
    except Exception:  # some machines write files that only calamine and Excel accept
        return None
    for sheet in book.sheets():
        for r in range(sheet.nrows):
            for c, kind in enumerate(sheet.row_types(r)):
                if kind == xlrd.XL_CELL_ERROR:
                    text = xlrd.error_text_from_code.get(sheet.cell_value(r, c), "#VALUE!")
                    found[sheet.name][r][c] = text
    return found


def of_ods(archive: zipfile.ZipFile) -> Patches:
    """Such cells of an .ods workbook."""
    found, name, row = _no_patches(), "", 0
    with archive.open("content.xml") as part:
        for event, element in ElementTree.iterparse(part, ("start", "end")):
            if (event, element.tag) == ("start", f"{_TABLE}table"):
                name, row = element.get(f"{_TABLE}name", ""), 0
            elif (event, element.tag) == ("end", f"{_TABLE}table-row"):
                repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
                if cells := _of_ods_row(element):
                    found[name] |= dict.fromkeys(range(row, row + repeats)[:_MOST_REPEATS], cells)
                row += repeats
                element.clear()
    return found


def _of_ods_row(row: ElementTree.Element) -> dict[int, Cell]:
    cells: dict[int, Cell] = {}
    column = 0
    for cell in row:
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        columns, text = range(column, column + repeats)[:_MOST_REPEATS], "".join(cell.itertext())
        if is_error_value(text):
            cells |= dict.fromkeys(columns, text.strip())
        elif cell.get(f"{_TABLE}formula") and not (cell.get(_ODS_VALUE_TYPE) or len(cell)):
            cells |= dict.fromkeys(columns, Unsaved())
        column += repeats
    return cells
