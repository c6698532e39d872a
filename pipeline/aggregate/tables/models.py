"""models.csv, which compares the models on each curve, and backbones.csv."""

from collections.abc import Mapping, Sequence

from pipeline.aggregate.recommend import Group
from pipeline.aggregate.tables.columns import UNIT_COLUMNS
from pipeline.aggregate.tables.curves import NAME_COLUMNS, listed_curves
from pipeline.core.tables import Column, Row, Table, Value
from pipeline.core.units import Dimension, Units
from pipeline.fit.comparison import ModelFits
from pipeline.fit.models import MODELS
from pipeline.fit.solve.model import Model
from pipeline.fit.stage import SpecimenFit

_COMPARISON = [
    Column("model", "Model", meaning="The curve model."),
    Column(
        "rmse",
        "RMS error",
        "load",
        meaning="The RMS error on the fitted window; for a group, on its specimens' mean.",
    ),
    Column(
        "rmse_to_ultimate",
        "RMS error with the fall",
        "load",
        meaning="The RMS error from the origin to the ultimate deformation.",
    ),
    Column("preferred", "Preferred", meaning="Yes for the best fit, allowing for its parameters."),
    Column("chosen", "Chosen", meaning="Yes for the model that is drawn and exported."),
]
_NOTES = [
    Column("undetermined", "Not determined", meaning="The parameters that the tests leave open."),
    Column("remarks", "Remarks", meaning="Why the model has no fit, if it has none."),
]
_CORNER = [
    Column("point", "Point", meaning="The corner, from 1 to 4; the origin is not listed."),
    Column("deformation", "Deformation", "deformation", meaning="The deformation at the corner."),
    Column("load", "Load", "load", meaning="The load at the corner."),
]


def models_table(
    fits: Sequence[SpecimenFit], group_of: Mapping[str, str], groups: Sequence[Group], units: Units
) -> Table:
    """One row for each model of each specimen and group that has readings."""
    rows: list[Row] = [
        {**curve.cells, **_model_cells(curve.models, name)}
        for curve in listed_curves(fits, group_of, groups, units)
        if curve.tested_to
        for name in MODELS
    ]
    columns = [*NAME_COLUMNS, *_COMPARISON, *_parameter_columns(), *_NOTES, *UNIT_COLUMNS]
    return Table("models", "Models", columns, rows)


def model_columns(model: Model) -> list[Column]:
    """A column for each of a model's parameters, for rows that name their `kind`."""
    columns = []
    for parameter in model.parameters:
        dimension = Dimension.NUMBER if parameter.dimension == "number" else parameter.dimension
        name = parameter.name
        columns.append(Column(name, name, dimension, "interval", meaning=parameter.meaning))
    return columns


def _parameter_columns() -> list[Column]:
    """Models that use the same name for a parameter share its column."""
    columns: dict[str, Column] = {}
    for model in MODELS.values():
        for own in model_columns(model):
            if columns.setdefault(own.key, own).dimension != own.dimension:
                raise ValueError(f"{own.key} has another dimension in the model {model.name}")
    return list(columns.values())


def _model_cells(models: ModelFits, name: str) -> dict[str, Value]:
    cells: dict[str, Value] = {
        "model": name,
        "preferred": "yes" if name == models.preferred else "no",
        "chosen": "yes" if name == models.chosen.model else "no",
        "remarks": models.failed.get(name, ""),
    }
    if fit := models.get(name):
        cells |= fit.estimates
        cells["rmse"], cells["rmse_to_ultimate"] = fit.rmse, models.rmse_to_ultimate.get(name)
        cells["undetermined"] = ";".join(p for p, e in fit.estimates.items() if not e.determined)
    return cells


def backbones_table(
    fits: Sequence[SpecimenFit], group_of: Mapping[str, str], groups: Sequence[Group], units: Units
) -> Table:
    """One row for each corner of each specimen and group that has readings."""
    rows: list[Row] = [
        {**curve.cells, "point": point, "deformation": deformation, "load": load}
        for curve in listed_curves(fits, group_of, groups, units)
        for point, (deformation, load) in enumerate(curve.models.backbone, 1)
    ]
    return Table("backbones", "Backbones", [*NAME_COLUMNS, *_CORNER, *UNIT_COLUMNS], rows)
