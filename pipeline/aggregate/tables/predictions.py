"""design.csv, laws.csv and published-rules.csv: values for sizes that were not tested."""

from collections.abc import Mapping, Sequence

from pipeline.aggregate.prediction import Prediction, Predictor
from pipeline.aggregate.recommend import Group
from pipeline.aggregate.statistics import QUANTITIES
from pipeline.aggregate.tables.columns import (
    CONNECTION,
    DIRECTION,
    GEOMETRY_COLUMNS,
    LOADING,
    SIZE_COLUMNS,
    UNIT_COLUMNS,
    plain,
    unit_cells,
)
from pipeline.aggregate.tables.models import model_columns
from pipeline.aggregate.tables.register import with_specimens
from pipeline.connections import connection_of
from pipeline.connections.angles import THICKNESS, Angles
from pipeline.core.tables import Column, Estimate, Row, Table, parameter_columns
from pipeline.core.units import Dimension, Kind, Units
from pipeline.fit.models import MODELS, richard
from pipeline.mechanics.published_rules import critical_thickness

_SELDOM_STATED = ("plate_thickness", "bolt_diameter")  # have a column only if they are given
_LAWS = [
    plain("parameter", "Result", "The parameter or measured value that is predicted."),
    plain(
        "model", "Law chosen", "The form of the law that best predicts a configuration left out."
    ),
    plain("error", "Error", "Its RMS error on configurations left out, in the natural logarithm."),
    plain("logarithmic", "In logarithms", "If no, the error is a share of the result's mean size."),
    plain("configurations", "Configurations", "How many different configurations were tested."),
    CONNECTION,
    LOADING,
    DIRECTION,
]


def prediction_table(predictions: Sequence[Prediction], units: Units, tests_first: bool) -> Table:
    """With `tests_first`, a tested size shows its recommended values and not the laws'."""
    kind = predictions[0].kind if predictions else Kind.FORCE
    known = {"peak_load", *(name for entry in predictions for name in entry.estimates)}
    measured = [
        Column(
            name,
            quantity.label,
            quantity.dimension_in(kind),
            "interval",
            meaning="The mean of a tested size, or else the prediction for one new specimen.",
        )
        for name, quantity in QUANTITIES.items()
        if name in known
    ]
    stated = {key for entry in predictions for key in entry.geometry.sizes}
    columns = [
        *(c for c in GEOMETRY_COLUMNS if c.key in stated or c.key not in _SELDOM_STATED),
        plain("basis", "Basis", "Whether the size was tested, predicted or extrapolated."),
        *parameter_columns(kind=kind),
        Column("published_R0", "R0, published rule", kind.load, meaning="R0 by a published rule."),
        *UNIT_COLUMNS[1:],
        *measured,
        plain(
            "R0_source", "R0 from", "The tests, a line against gage, a law or the published rule."
        ),
        plain("curve_model", "Model", "The model of K, Kp, R0 and N: always the Richard curve."),
    ]
    rows: list[Row] = []
    for entry in predictions:
        tested = entry.tested if tests_first else None
        basis = "tested" if tested else "extrapolated" if entry.beyond else "predicted"
        published = connection_of(entry.geometry).published_R0(entry.geometry)
        rows.append(
            {
                **(_recommended(tested) if tested else entry.estimates),
                "basis": basis,
                "R0_source": "tests" if tested else entry.R0_source or entry.laws["R0"].model,
                "curve_model": richard.MODEL.name,
                "published_R0": published if kind is Kind.FORCE else None,
                **unit_cells(kind, units),
            }
        )
    table = Table("design", "Design table", columns, rows)
    return with_specimens(table, [entry.specimen for entry in predictions], units)


def chosen_table(prediction: Prediction) -> Table | None:
    """The predicted parameters of the series' chosen model as one row, if that is not Richard's."""
    if prediction.chosen is None:
        return None
    model = MODELS[prediction.chosen.model]
    row: Row = {"kind": prediction.kind, **prediction.chosen.estimates}
    return Table("", model.title, model_columns(model), [row])


def _recommended(group: Group) -> Mapping[str, Estimate]:
    means = {name: Estimate(s.mean, s.low, s.high) for name, s in group.statistics.items()}
    return {**group.fit.estimates, **means}


def laws_table(predictors: Sequence[Predictor]) -> Table:
    """One row for each law. A K that a formula fixes has none."""
    rows: list[Row] = [
        {
            "parameter": name,
            "model": law.model,
            "error": law.error,
            "logarithmic": "no" if law.unit else "yes",
            "configurations": len(law.tested),
            "connection": predictor.segment.connection,
            "loading": predictor.segment.loading,
            "direction": predictor.direction,
        }
        for predictor in predictors
        for name, law in predictor.laws.items()
        if name != "K" or predictor.K_is_fitted
    ]
    return Table("laws", "Laws for prediction", _LAWS, rows)


def rules_table(groups: Sequence[Group]) -> Table:
    """The published compression and shear rules, for each size of angle tested in tension."""
    tested = [Angles.of(group.geometry) for group in groups if group.kind is Kind.FORCE]
    rows: dict[tuple[object, ...], Row] = {}
    for loading in ("compression", "shear"):
        for angles in tested:
            if angles and angles.loading == "tension":
                t = angles.angle_thickness
                critical = critical_thickness(t, angles.plate_thickness)
                curve = angles.published_curve(loading)
                row = {"loading": loading, THICKNESS.key: t, "tc": critical}
                rows.setdefault(tuple(row.values()), row | curve.parameters())
    meaning = "The lesser of the plate's thickness and that of both angles."
    columns = [
        LOADING,
        SIZE_COLUMNS[THICKNESS.key],
        Column("tc", "Critical thickness", Dimension.LENGTH, "size", meaning=meaning),
        *parameter_columns("plain", Kind.FORCE),
    ]
    return Table("published-rules", "Published rules", columns, list(rows.values()))
