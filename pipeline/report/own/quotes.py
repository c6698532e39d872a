"""Results quoted in the lab's own text, as {=table.column of row}, so that they stay current.

The table and the column are those of the published CSV files. The row is named by the text of
any of its cells, or as column = value. Several such names are separated by semicolons.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from pipeline.core.notation import listed
from pipeline.core.problems import Refusal, suggestion
from pipeline.core.specimen import PARAMETERS
from pipeline.core.tables import Column, Estimate, Plain, Row, Table
from pipeline.core.units import Units
from pipeline.fit.models import richard
from pipeline.report.cells import AT_LEAST, UNDETERMINED, grid
from pipeline.series.results import SeriesResults

_EXAMPLE = "{=parameters.peak_load of T1}"
_OF_RICHARD = ("parameters", "recommended")  # tables whose K, Kp, R0 and N are always Richard's
# A column, what it says in a row that has lower bounds, and the columns that hold those.
_LOWER_BOUNDS = (
    ("ultimate_reached", "no", ("ultimate_deformation", "ductility", "energy")),
    ("lower_bound", "yes", ("mean", "min", "max", "low", "high")),
)
# In a table that has a column "unit", the columns whose values are in that unit.
_IN_THE_ROWS_UNIT = re.compile("mean|std|min|max|low|high|tested|predicted|(intercept|slope).*")


def quoted(results: SeriesResults, quote: str) -> str:
    """The value with its unit, rounded as the report's tables round it. Raises Refusal."""
    name, dot, rest = quote.partition(".")
    if not dot:
        raise Refusal(f'"{quote}" names no table and column.', f"Write it like {_EXAMPLE}.")
    tables = {table.name: table for table in (_series_table(results), *results.tables)}
    table = tables[_one_of(name.strip(), list(tables), "a table of this series")]
    columns = dict(table.flat_columns())
    wanted, row_names = _column_and_row(rest.strip(), list(columns))
    key = _one_of(wanted, list(columns), f"a column of {table.name}")
    _check_model(results, table, columns[key])
    row = _row(table, row_names, results.units)
    if text := _printed(table, columns[key], key, row, results.units):
        return text
    cause = f'"{quote}" is empty. {row.get("remarks") or ""}'.strip()
    raise Refusal(cause, "Quote another value, or reword the sentence.")


def _series_table(results: SeriesResults) -> Table:
    """What a chapter may say of the series as a whole."""
    fits = results.summary.fits
    row: dict[str, Plain] = {
        "specimens": len({fit.specimen.name for fit in fits}),
        "counted": len({fit.specimen.name for fit in fits if fit.counts}),
        "groups": len(results.summary.groups),
    }
    return Table("series", "", [Column(key, key) for key in row], [row])


def _one_of(name: str, valid: Sequence[str], what: str) -> str:
    """The name itself if it is valid, or else the only one that differs by its letter case."""
    alike = [own for own in valid if own.casefold() == name.casefold()]
    if name in valid or len(alike) == 1:
        return name if name in valid else alike[0]
    raise Refusal(f'"{name}" is not {what}.', suggestion(name, valid))


def _column_and_row(text: str, columns: Sequence[str]) -> tuple[str, str]:
    """The two sides of "of". A register's column may have that word in its own name."""
    for column in sorted(columns, key=len, reverse=True):
        if text == column or text.startswith(f"{column} of "):
            return column, text[len(f"{column} of ") :]
    column, _, row = text.partition(" of ")
    return column, row


def _check_model(results: SeriesResults, table: Table, column: Column) -> None:
    """Richard's K beside another model's curve would contradict the report's own tables."""
    model = str(results.settings.get("model", richard.MODEL.name))
    if table.name in _OF_RICHARD and column.key in PARAMETERS and model != richard.MODEL.name:
        cause = f"{table.name}.{column.key} is the Richard curve's, and this series uses {model}."
        remedy = (
            f'Quote models.{column.key}, and add "; model = richard" if you do want Richard\'s.'
        )
        raise Refusal(cause, remedy)


def _row(table: Table, names: str, units: Units) -> Row:
    """The one row that has all these names. Raises Refusal if there is none, or several."""
    records = dict(enumerate(table.records(units)))
    whole = any(_has(record, names) for record in records.values())  # a name with a semicolon
    for name in filter(None, [names] if whole else map(str.strip, names.split(";"))):
        matching = {i: record for i, record in records.items() if _has(record, name)}
        if not matching:
            texts = {c for own in records.values() for c in own.values() if isinstance(c, str)}
            cause = f'No row of {table.name} has "{name}".'
            raise Refusal(cause, suggestion(name, sorted(filter(None, texts))))
        records = matching
    # A group's name means the group's own row, and a curve is that of the chosen model.
    for key, usual in (("specimen", (None, "")), ("chosen", ("yes",))):
        records = {i: own for i, own in records.items() if own.get(key) in usual} or records
    if len(records) == 1:
        return table.rows[next(iter(records))]
    if not records:
        raise Refusal(f"The table {table.name} has no rows.", "Quote another value.")
    first, *others = records.values()
    key = next((key for key in first if any(own[key] != first[key] for own in others)), "")
    values = dict.fromkeys(f'"{key} = {own.get(key)}"' for own in records.values())
    cause = f'"{names}" fits' if names else "No row is named, and there are"
    how = "Add a semicolon and" if names else 'Add "of" and'
    remedy = f"{how} one of {listed(values, 'or', most=4)}."
    raise Refusal(f"{cause} {len(records)} rows of {table.name}.", remedy)


def _has(record: dict[str, Plain], name: str) -> bool:
    if any(isinstance(cell, str) and _equals(cell, name) for cell in record.values()):
        return True
    key, sign, value = map(str.strip, name.partition("="))
    return bool(sign) and key in record and _equals(record[key], value)


def _equals(cell: Plain, text: str) -> bool:
    if cell is None or isinstance(cell, str):
        return " ".join((cell or "").split()).casefold() == text.casefold()
    try:
        return math.isclose(cell, float(text), rel_tol=1e-6)
    except ValueError:
        return False


def _printed(table: Table, column: Column, key: str, row: Row, units: Units) -> str:
    """The cell `key` of a row, which may be an end of `column`'s interval. Empty if it is."""
    value = row.get(column.key)
    if key != column.key:
        value = getattr(value, key.rpartition("_")[2]) if isinstance(value, Estimate) else None
    row = {**row, column.key: value}
    if column.convert(row, units) in (None, ""):
        return ""
    if isinstance(value, str):
        return value
    cells = grid(replace(table, columns=[column], rows=[row]), units)
    number, unit = cells.rows[0][0].text, cells.head[0].detail
    if not unit and _IN_THE_ROWS_UNIT.fullmatch(key):
        unit = str(row.get("unit") or "")
        if key.startswith("slope") and row.get("against_unit"):
            unit = f"{unit} per {row['against_unit']}".strip()
    text = f"{number.removesuffix(UNDETERMINED)}\N{NO-BREAK SPACE}{unit}".strip()
    if _is_lower_bound(row, key):
        text = AT_LEAST + text.removeprefix(AT_LEAST)
    return f"{text} (not determined by the readings)" if number.endswith(UNDETERMINED) else text


def _is_lower_bound(row: Row, key: str) -> bool:
    """A procedure's table lists its bounds in one column, and the other tables say yes or no."""
    is_listed = key in str(row.get("lower_bounds") or "").split(";")
    return is_listed or any(row.get(at) == said and key in keys for at, said, keys in _LOWER_BOUNDS)
