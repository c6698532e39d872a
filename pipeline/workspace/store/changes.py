"""What changed between two revisions, and why, in few enough words to fit on one page."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pipeline.core.notation import brief, counted, listed, percent, significant
from pipeline.core.tables import Plain
from pipeline.core.units import Units
from pipeline.series.corrections import Correction
from pipeline.series.results import SeriesResults
from pipeline.workspace.store.causes import causes, model_title, shortened
from pipeline.workspace.store.differences import Moved, RowDifference, differences
from pipeline.workspace.store.history import Revision

_MOST_ROWS, _MOST_CELLS, _MOST_NAMES, _MOST_CAUSES = 8, 4, 6, 6
_LARGEST_SHARE = 10  # beyond 1,000%, a percentage only says that the old value was near zero
# The first rows of the main tables are printed before any of a table that only supports them.
_SUPPORTING = {"parameters", "regressions", "laws", "pooling", "differences", "published-rules"}
_SUPPORTING_AFTER = 3
# The cells of these columns are the names of other columns, such as yield_load.
_HOLD_KEYS = {"quantity", "parameter", "against", "column", "compared_by"}
# These say how good a value is, or repeat what another line says. They are counted, not printed.
_NOT_PRINTED = {
    *("rmse", "rmse_to_ultimate", "misfit_percent", "points_used", "undetermined", "flags"),
    *("specimens", "tests", "std", "cov", "min", "max", "low", "high"),
    *("members", "remarks", "notes", "model", "file"),
    *("units", "unit", "load_unit", "deformation_unit"),
}


def changes(
    old: Revision,
    stored: Mapping[str, Any] | None,
    new: Revision,
    results: SeriesResults,
    corrected: Sequence[Correction],
) -> list[str]:
    """Sentences that tell a reader of the old revision what is different in the new.

    `stored` is the old revision's results.json, and `corrected` the corrections made since.
    """
    lines = _version_change(old, new)
    inputs = causes(old, stored["settings"] if stored else {}, new, results, corrected)
    cause = f"Changed since then: {listed(inputs, most=_MOST_CAUSES)}." if inputs else ""
    if stored is None:
        lost = f"The tables of revision {old.number} are lost, so no value can be compared."
        return [*lines, f"{lost} {cause}".strip()]
    found = list(differences(stored["tables"], Units(old.units), results.tables, results.units))
    summary = [*_added_and_removed(found), *_tables_changed(old, results)]
    has_numbers = any(not row.cells or any(c.is_number for c in row.cells) for row in found)
    if not (has_numbers or summary or old.units != new.units):
        what = "names, notes or labels" if found else "the report's presentation"
        return [*lines, f"No number changed, only {what}. {cause}".strip()]
    printed = _largest(found)
    values = [_in_words(row) for row in printed]
    return [*lines, *filter(None, [cause]), *summary, *values, *_the_rest(found, printed)]


def _version_change(old: Revision, new: Revision) -> list[str]:
    if (old.program_version, old.program) == (new.program_version, new.program):
        return []
    versions = f"rcfit {new.program_version}, in place of {old.program_version}"
    if old.program_version == new.program_version:
        versions = f"another build of rcfit {new.program_version}"
    if old.sources == new.sources and old.inputs in ({}, new.inputs):
        return [f"A new version caused this revision: {versions}. The series' files are the same."]
    return [f"A new version made this revision: {versions}. That too can change results."]


def _added_and_removed(found: Sequence[RowDifference]) -> Iterator[str]:
    for table, noun in (("parameters", "Specimens"), ("recommended", "Groups")):
        own = [row for row in found if row.table.name == table]
        for verb, rows in (
            ("added", [row for row in own if row.old is None]),
            ("removed", [row for row in own if row.new is None]),
        ):
            if rows:
                yield f"{noun} {verb}: {listed(map(_subject, rows), most=_MOST_NAMES)}."


def _tables_changed(old: Revision, results: SeriesResults) -> Iterator[str]:
    titles = {table.name: table.title for table in results.tables}
    if added := [title for name, title in titles.items() if name not in old.tables]:
        yield f"Tables added: {listed(added, most=_MOST_NAMES)}."
    if removed := [
        name.replace("-", " ").capitalize() for name in old.tables if name not in titles
    ]:
        yield f"Tables removed: {listed(removed, most=_MOST_NAMES)}."


def _printable(row: RowDifference) -> list[Moved]:
    """A row's largest changes. A parameter that the tests leave open may move without meaning."""
    is_open = [str((own or {}).get("undetermined")).split(";") for own in (row.old, row.new)]
    cells = [
        cell
        for cell in row.cells
        if cell.name not in _NOT_PRINTED and not cell.name.endswith(("_low", "_high", "_error"))
        if not all(cell.name in names for names in is_open) and len(set(_shown(cell))) == 2
    ]
    # A value that moved says more than one that came or went, or than a word.
    cells.sort(key=lambda cell: (not _has_both_numbers(cell), -cell.size))
    return cells[:_MOST_CELLS]


def _largest(found: Sequence[RowDifference]) -> list[RowDifference]:
    """The rows to print, largest change first. No table can crowd the others out."""
    # The chosen model's parameters are in the rows of its specimen or group already.
    own = (row for row in found if row.table.name != "models")
    sized = [(cells[0].size, row) for row in own if (cells := _printable(row))]
    sized.sort(key=lambda pair: -pair[0])
    taken: Counter[str] = Counter()
    turns = []
    for _, row in sized:
        is_supporting = row.table.name in _SUPPORTING or len(row.naming) > 1
        turns.append(taken[row.table.name] + _SUPPORTING_AFTER * is_supporting)
        taken[row.table.name] += 1
    chosen = sorted(range(len(sized)), key=turns.__getitem__)[:_MOST_ROWS]
    return [sized[i][1] for i in sorted(chosen)]


def _in_words(row: RowDifference) -> str:
    moves = []
    for cell in _printable(row):
        label, (was, now) = cell.column.label, _shown(cell)
        label = label[0].lower() + label[1:] if label[1:3].islower() and label[2:] else label
        if f" {label}".endswith((" from", " to")):
            label = f"“{label}”"
        unit = cell.unit if cell.is_number and cell.new is not None else ""
        has_share = _has_both_numbers(cell) and cell.old and cell.size < _LARGEST_SHARE
        share = f"({percent(cell.size)})" if has_share else ""
        moves.append(" ".join(filter(None, (label, "from", was, "to", now, unit, share))))
    subject = ", ".join(filter(None, (row.table.title, _subject(row))))
    return f"{subject}{_whose(row)}: {listed(moves)}."


def _whose(row: RowDifference) -> str:
    """The model that a row's parameters belong to, unless it is Richard's or names the row."""
    models = dict.fromkeys(str((own or {}).get("model") or "richard") for own in (row.old, row.new))
    if list(models) == ["richard"] or any(column.key == "model" for column in row.naming):
        return ""
    return f" ({', now '.join(map(model_title, models))})"


def _the_rest(found: Sequence[RowDifference], printed: Sequence[RowDifference]) -> list[str]:
    shown = set(map(id, printed))
    rest = [row for row in found if id(row) not in shown]
    if not rest:
        return []
    tables = listed(dict.fromkeys(row.table.title for row in rest), most=_MOST_ROWS)
    rows = counted(len(rest), "other row" if printed else "row")
    return [f"{rows} changed, or {'were' if rest[1:] else 'was'} added or removed, in: {tables}."]


def _subject(row: RowDifference) -> str:
    """What a row is about. A specimen needs no group beside it."""
    names = []
    for column in row.naming:
        cell = row.row.get(column.key)
        if isinstance(cell, float | int):
            names.append(f"{column.label.lower()} {brief(cell)}")
        elif cell and not (column.key == "group" and row.row.get("specimen")):
            words = cell.replace("_", " ") if column.key in _HOLD_KEYS else cell
            names.append(shortened(words, 60))
    return ", ".join(names)


def _has_both_numbers(cell: Moved) -> bool:
    return isinstance(cell.old, float | int) and isinstance(cell.new, float | int)


def _shown(cell: Moved) -> tuple[str, str]:
    """Both values to three digits, as in the report's tables, or to four if it takes that."""
    was, now = (_value(value, 3) for value in (cell.old, cell.new))
    return (was, now) if was != now else (_value(cell.old, 4), _value(cell.new, 4))


def _value(value: Plain, digits: int) -> str:
    if isinstance(value, float):
        return significant(value, digits)
    return "none" if value in (None, "") else shortened(str(value))
