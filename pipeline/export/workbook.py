"""tables.xlsx: the formatted copy of the tables, for people to read and print."""

import datetime
import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
import xlsxwriter

from pipeline.aggregate.recommend import Group
from pipeline.core.tables import STEADY_DIGITS, Plain, Table
from pipeline.core.units import Kind, Units
from pipeline.export.sheet_format import Sheet, add_columns, row_heights, set_up_printing
from pipeline.export.sheet_rows import Body, with_rows
from pipeline.fit.solve.sample import DENSE
from pipeline.fit.stage import SpecimenFit
from pipeline.series.results import SeriesResults

_MOST_ROWS = 1_048_575  # of a worksheet, below its header
_UNIT_COLUMNS = ("kind", "load_unit", "deformation_unit")
_CURVE_POINTS = 41
_KIND_SUFFIXES = {
    Kind.FORCE: "",
    Kind.MOMENT: ", moment",
    Kind.DRIFT: ", rotation",
    Kind.STRAIN: ", strain",
    Kind.STRESS: ", stress",
}


@contextmanager
def new_workbook(target: io.BytesIO) -> Iterator[Any]:
    """Text is never read as a formula or a link, and the same content gives the same bytes."""
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(target, options) as book:
        book.set_properties({"created": datetime.datetime(2000, 1, 1)})
        yield book


def tables_xlsx(results: SeriesResults, mark: str = "") -> bytes:
    """A sheet for each table that has rows, then the readings and the recommended curves."""
    units, summary = results.units, results.summary
    sheets = [_table_sheet(t, units) for t in results.tables if t.rows or t.name == "parameters"]
    for kind in Kind:
        fits = [fit for fit in summary.fits if fit.kind is kind and fit.evidence]
        groups = [group for group in summary.groups if group.kind is kind]
        sheets += [_readings_sheet(fits, kind, units)] if fits else []
        sheets += [_curves_sheet(groups, kind, units)] if groups else []
    title = f"{results.settings.get('title') or results.name}. {mark}"
    target, bodies = io.BytesIO(), []
    with new_workbook(target) as book:
        for sheet in (replace(sheet, rows=sheet.rows[:_MOST_ROWS]) for sheet in sheets):
            worksheet = book.add_worksheet(sheet.title)
            widths = add_columns(book, worksheet, sheet)
            set_up_printing(worksheet, sheet, widths, title, str(results.settings["paper"]))
            bodies.append(Body(sheet.rows, row_heights(sheet, widths)))
    return with_rows(target.getvalue(), bodies)


def _table_sheet(table: Table, units: Units) -> Sheet:
    """Its headers carry the units. Where each has one alone, columns of units are needless."""
    headers, own_units = [], set()
    for name, column in table.flat_columns():
        unit = table.unit(column, units)
        headers.append(f"{name} ({unit})" if unit and not name.endswith(f"({unit})") else name)
        own_units.add(unit)
    has_one_kind = len({row.get("kind") for row in table.rows}) == 1
    needless = _UNIT_COLUMNS if has_one_kind and any(own_units) else ()
    rows = [list(row.values()) for row in table.records(units, STEADY_DIGITS)]
    return Sheet(table.title, headers, rows, needless)


def _axis_headers(kind: Kind, units: Units) -> tuple[str, str]:
    return f"deformation ({units.label(kind.deformation)})", f"load ({units.label(kind.load)})"


def _readings_sheet(fits: Sequence[SpecimenFit], kind: Kind, units: Units) -> Sheet:
    """Each reading with its fitted load. A dense log gives the bin means that were fitted."""
    x, y = units.factor(kind.deformation), units.factor(kind.load)
    rows: list[Sequence[Plain]] = []
    for result in fits:
        evidence, name = result.evidence, result.name
        assert evidence
        if len(evidence.load) < DENSE:
            d, load = evidence.deformation, evidence.load
            uses = ["fitted" if is_used else "not used" for is_used in evidence.used]
        else:
            d, load = evidence.points.deformation, evidence.points.load
            uses = ["fitted" if len(d) == evidence.count else "fitted bin mean"] * len(d)
        values = np.column_stack([d / x, load / y, result.chosen.curve.load(d) / y]).tolist()
        rows += [(name, *row, use) for row, use in zip(values, uses, strict=True)]
    across, up = _axis_headers(kind, units)
    headers = ["specimen", across, up, f"fitted {up}", "use"]
    return Sheet(f"Readings{_KIND_SUFFIXES[kind]}", headers, rows, is_for_plotting=True)


def _curves_sheet(groups: Sequence[Group], kind: Kind, units: Units) -> Sheet:
    x, y = units.factor(kind.deformation), units.factor(kind.load)
    rows: list[Sequence[Plain]] = []
    for group in groups:
        d = group.extent * np.linspace(0, 1, _CURVE_POINTS) ** 2
        values = np.column_stack([d / x, group.chosen.curve.load(d) / y]).tolist()
        rows += [(group.name, *row) for row in values]
    return Sheet(
        f"Curves{_KIND_SUFFIXES[kind]}",
        ["group", *_axis_headers(kind, units)],
        rows,
        is_for_plotting=True,
    )
