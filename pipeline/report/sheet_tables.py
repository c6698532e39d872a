"""The tables on a specimen's sheet: its curves' parameters, and what was measured."""

from collections.abc import Sequence
from dataclasses import replace

from pipeline.aggregate.statistics import QUANTITIES
from pipeline.aggregate.tables import models
from pipeline.core.tables import Column, Row, Table
from pipeline.fit.models import MODELS, richard
from pipeline.fit.stage import SpecimenFit
from pipeline.report.curve_traces import model_title
from pipeline.report.marking import marked, measured_cells

_ROW_NAME = Column("row", "")


def model_columns(model: str) -> list[Column]:
    """A column for each parameter of the model of this name, headed in words."""
    columns = models.model_columns(MODELS[model])
    return [replace(own, label=own.key.replace("_", " ")) for own in columns]


def richard_table(fits: Sequence[SpecimenFit], is_full: bool) -> Table:
    """Richard's parameters, which every curve has, for each direction of a test."""
    is_named = is_full or any(result.chosen.model != richard.MODEL.name for result in fits)
    rows: list[Row] = [
        {
            **_named(name, result, is_named or bool(result.free_fit)),
            **marked(fit.estimates, [result]),
            "rmse": fit.rmse,
        }
        for result in fits
        for name, fit in (("Richard curve", result.fit), ("With K fitted", result.free_fit))
        if fit
    ]
    columns = model_columns(richard.MODEL.name)
    if is_named or len(rows) > 1:
        columns.insert(0, _ROW_NAME)
    if is_full:
        columns.append(Column("rmse", "RMS error", "load"))
    return Table("", "", columns, rows)


def chosen_table(fits: Sequence[SpecimenFit], is_full: bool) -> Table | None:
    """The parameters of the `model` setting's curve, unless that is Richard's."""
    others = [result for result in fits if result.chosen.model != richard.MODEL.name]
    if not others:
        return None
    rows: list[Row] = []
    for result in others:
        estimates = marked(result.chosen.estimates, [result])
        values = {name: replace(own, low=None, high=None) for name, own in estimates.items()}
        rows.append(
            {
                **_named(model_title(result.chosen) if is_full else "As drawn", result, True),
                **(estimates if is_full else values),
            }
        )
    columns = model_columns(others[0].chosen.model)
    return Table("", "", [_ROW_NAME, *columns], rows)


def measured_table(fits: Sequence[SpecimenFit], is_full: bool) -> Table:
    """What was measured on the readings. For a cyclic test the area is its envelope's."""
    shown = [own for own in QUANTITIES.values() if is_full or own.is_main]
    rows: list[Row] = []
    for result in fits:
        values = measured_cells(result, [quantity.key for quantity in shown])
        rows.append({**_named("Measured", result, is_full), **values})
    columns = [replace(own.column, label=own.short_label or own.label) for own in shown]
    if is_full or len(rows) > 1:
        columns.insert(0, _ROW_NAME)
    if fits[0].cyclic:
        columns = [
            replace(c, label="Area under envelope") if c.key == "energy" else c for c in columns
        ]
    return Table("", "", columns, rows).pick(*(column.key for column in columns))


def _named(name: str, result: SpecimenFit, has_room: bool) -> Row:
    """The start of a row. Where room is short, the direction alone names it."""
    words = ", ".join(filter(None, [name, result.direction]))
    return {"row": words if has_room else result.direction.capitalize(), "kind": result.kind}
