"""regressions.csv and pooling.csv."""

from collections.abc import Sequence
from dataclasses import asdict

from pipeline.aggregate.pooling import PoolingTest
from pipeline.aggregate.regression import Line
from pipeline.aggregate.responses import RESPONSES
from pipeline.aggregate.tables.columns import CONNECTION, DIRECTION, LOADING, SIZE_COLUMNS, plain
from pipeline.connections import USUAL_REGRESSION
from pipeline.core.tables import Row, Table
from pipeline.core.units import Units

_USUAL_LEVEL = USUAL_REGRESSION["for_each"]  # which has a column of its own, as a number
_REGRESSIONS = [
    plain("parameter", "Result", "The parameter or measured value that the line gives."),
    plain("against", "Against", "The register column that it is regressed on."),
    SIZE_COLUMNS[_USUAL_LEVEL],
    plain("intercept", "Intercept", "The line's value where that column is zero."),
    plain("slope", "Slope", "Its change for each against_unit of that column."),
    plain("r_squared", "R²", "The share of the points' variance that the line explains."),
    plain("points", "Points", "The groups, or specimens, that the line is fitted to."),
    plain("intercept_error", "Std. error of intercept", "The standard error of the intercept."),
    plain("slope_error", "Std. error of slope", "The standard error of the slope."),
    plain("range_low", "From", "The least value of the column that was tested."),
    plain("range_high", "To", "The greatest value of the column that was tested."),
    plain("unit", "Unit", "The unit of the result."),
    plain("against_unit", "Per", "The unit of the column."),
    plain("for_each", "For each", "The column for each of whose values there is a line."),
    plain("level", "Value", "This line's value of that column."),
    CONNECTION,
    LOADING,
    DIRECTION,
    plain("specimens", "Tests", "How many specimens lie behind the points."),
    plain("verdict", "Verdict", "Whether the tests support the slope, or why they do not."),
    plain("model", "Model", "The model whose parameter it is: the chosen one, if that has it."),
    plain("slope_low", "Slope, from", "The lower end of the slope's 95% interval."),
    plain("slope_high", "Slope, to", "Its upper end. Both come from the specimens' scatter."),
]
_POOLING = [
    plain("column", "Pooled column", "A register column that varies within groups."),
    plain("parameter", "Result", "What it may change: the load on the curve, or another result."),
    plain("specimens", "Specimens", "How many specimens the test rests on."),
    plain("groups", "Groups", "In how many groups the column varies."),
    plain("effect_percent", "Effect (%)", "The change over the column's range."),
    plain("p_value", "p", "The chance of so large an effect in this one test, if there were none."),
    plain("verdict", "Verdict", "Whether the column matters. Only a change in the load does."),
    plain("p_adjusted", "p, adjusted", "That chance, allowing for the number of tests of a load."),
]


def regressions_table(lines: Sequence[Line], units: Units) -> Table:
    """Each row has its own dimensions, so these rows are in the output units already."""
    rows = [_line_row(line, units) for line in lines]
    return Table("regressions", "Regressions", _REGRESSIONS, rows)


def _line_row(line: Line, units: Units) -> Row:
    dimension, for_each = RESPONSES[line.parameter].dimension_in(line.first.kind), line.for_each
    y, x = units.factor(dimension), line.against.factor(units)
    intercept, slope = (line.fit.coefficients * [1 / y, x / y]).tolist()
    intercept_error, slope_error = (line.fit.standard_errors * [1 / y, x / y]).tolist()
    interval, geometry = line.slope.scaled(x / y), line.first.specimen.geometry
    return {
        "parameter": line.parameter,
        "against": line.against.key,
        _USUAL_LEVEL: line.level if for_each and for_each.key == _USUAL_LEVEL else None,
        "intercept": intercept,
        "slope": slope,
        "r_squared": line.r_squared,
        "points": len(line.x),
        "intercept_error": intercept_error,
        "slope_error": slope_error,
        "range_low": float(line.x.min()) / x,
        "range_high": float(line.x.max()) / x,
        "unit": units.label(dimension),
        "against_unit": line.against.unit(units),
        "for_each": for_each.key if for_each else "",
        "level": for_each.show(line.level, units) if for_each else "",
        "connection": geometry.connection,
        "loading": geometry.loading,
        "direction": line.first.direction,
        "specimens": line.specimens,
        "verdict": line.verdict,
        "model": line.model,
        "slope_low": interval.low,
        "slope_high": interval.high,
    }


def pooling_table(tests: Sequence[PoolingTest]) -> Table:
    """One row for each pooled column and result."""
    rows: list[Row] = [
        {**asdict(test), "effect_percent": 100 * test.effect, "verdict": test.verdict}
        for test in tests
    ]
    return Table("pooling", "Pooling", _POOLING, rows)
