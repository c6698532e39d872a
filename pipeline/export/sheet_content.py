"""What the workbook's sheets hold: the tables, the readings and points of the curves."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from pipeline.aggregate.recommend import Group
from pipeline.aggregate.tables.models import model_columns
from pipeline.core.arrays import Floats
from pipeline.core.specimen import PARAMETERS
from pipeline.core.tables import STEADY_DIGITS, Plain, Table
from pipeline.core.units import Dimension, Kind, Units
from pipeline.export.sheet_format import Sheet
from pipeline.fit.fitted import ModelFit
from pipeline.fit.models import MODELS, richard
from pipeline.fit.solve.model import Model
from pipeline.fit.solve.sample import TABLE
from pipeline.fit.stage import SpecimenFit
from pipeline.series.results import SeriesResults

CURVE_POINTS = 41
_UNIT_COLUMNS = ("kind", "load_unit", "deformation_unit")
# The columns of parameters.csv and recommended.csv that describe the Richard curve.
_OF_RICHARD = (*PARAMETERS, "K_source", "K_free", "rmse", "undetermined", "misfit_percent")
_KIND_SUFFIXES = {
    Kind.FORCE: "",
    Kind.MOMENT: ", moment",
    Kind.DRIFT: ", rotation",
    Kind.STRAIN: ", strain",
    Kind.STRESS: ", stress",
}


def content_sheets(results: SeriesResults) -> list[Sheet]:
    """A sheet for each table that has rows, then the readings and the recommended curves."""
    units, summary = results.units, results.summary
    sheets = [_table_sheet(t, results) for t in results.tables if t.rows or t.name == "parameters"]
    for kind in Kind:
        fits = [fit for fit in summary.fits if fit.kind is kind and fit.evidence]
        groups = [group for group in summary.groups if group.kind is kind]
        sheets += [_readings_sheet(fits, kind, units)] if fits else []
        sheets += [_curves_sheet(groups, kind, units)] if groups else []
    return sheets


def _table_sheet(table: Table, results: SeriesResults) -> Sheet:
    """Its headers carry the units. Where each has one alone, columns of units are needless."""
    model, units = MODELS[str(results.settings["model"])], results.units
    has_two_curves = model is not richard.MODEL and table.name in ("parameters", "recommended")
    if has_two_curves:
        is_of_groups, summary = table.name == "recommended", results.summary
        fits = {own.name: own.chosen for own in (summary.groups if is_of_groups else summary.fits)}
        table = _with_model(table, model, fits)
    headers, own_units = [], set()
    for name, column in table.flat_columns():
        unit = table.unit(column, units)
        header = f"{name} ({unit})" if unit and not name.endswith(f"({unit})") else name
        is_richards = has_two_curves and column.key in _OF_RICHARD
        headers.append(f"{header} of the Richard curve" if is_richards else header)
        own_units.add(unit)
    has_one_kind = len({row.get("kind") for row in table.rows}) == 1
    needless = _UNIT_COLUMNS if has_one_kind and any(own_units) else ()
    rows = [list(row.values()) for row in table.records(units, STEADY_DIGITS)]
    return Sheet(table.title, headers, rows, needless)


def _with_model(table: Table, model: Model, fits: Mapping[str, ModelFit]) -> Table:
    """The table with this model's parameters before Richard's. `fits` are by its first column."""
    added = [
        replace(own, key=f"{model.name} {own.key}", style="plain") for own in model_columns(model)
    ]
    rows = []
    for row in table.rows:
        fit = fits[str(row[table.columns[0].key])]
        values = fit.curve.parameters() if fit.model == model.name else {}
        rows.append({**row, **{f"{model.name} {name}": value for name, value in values.items()}})
    at = [column.key for column in table.columns].index(PARAMETERS[0])
    return replace(table, columns=[*table.columns[:at], *added, *table.columns[at:]], rows=rows)


def _axis_headers(kind: Kind, units: Units) -> tuple[str, str]:
    return f"deformation ({units.label(kind.deformation)})", f"load ({units.label(kind.load)})"


def _steady(values: Floats, dimension: Dimension, units: Units) -> list[float]:
    """Converted, and rounded to the digits that are the same on any machine."""
    # One format for the whole array is three times as fast as one for each number.
    text = f"%.{STEADY_DIGITS}g " * len(values) % tuple((values / units.factor(dimension)).tolist())
    return list(map(float, text.split()))


def _readings_sheet(fits: Sequence[SpecimenFit], kind: Kind, units: Units) -> Sheet:
    """Each reading with its fitted load. A dense log gives the bin means that were fitted."""
    rows: list[Sequence[Plain]] = []
    for result in fits:
        evidence = result.evidence
        assert evidence
        if len(evidence.load) <= TABLE:
            d, load = evidence.deformation, evidence.load
            uses = ["fitted" if is_used else "not used" for is_used in evidence.used]
        else:
            d, load = evidence.points.deformation, evidence.points.load
            uses = ["fitted" if len(d) == evidence.count else "fitted bin mean"] * len(d)
        loads = (_steady(own, kind.load, units) for own in (load, result.chosen.curve.load(d)))
        names = [result.name] * len(d)
        rows += zip(names, _steady(d, kind.deformation, units), *loads, uses, strict=True)
    across, up = _axis_headers(kind, units)
    headers = ["specimen", across, up, f"fitted {up}", "use"]
    return Sheet(f"Readings{_KIND_SUFFIXES[kind]}", headers, rows, is_for_plotting=True)


def curves_title(kind: Kind) -> str:
    """The name of the sheet that has `CURVE_POINTS` rows for each group of this kind."""
    return f"Curves{_KIND_SUFFIXES[kind]}"


def _curves_sheet(groups: Sequence[Group], kind: Kind, units: Units) -> Sheet:
    rows: list[Sequence[Plain]] = []
    for group in groups:
        d = group.extent * np.linspace(0, 1, CURVE_POINTS) ** 2
        loads = _steady(group.chosen.curve.load(d), kind.load, units)
        rows += zip([group.name] * len(d), _steady(d, kind.deformation, units), loads, strict=True)
    headers = ["group", *_axis_headers(kind, units)]
    return Sheet(curves_title(kind), headers, rows, is_for_plotting=True)
