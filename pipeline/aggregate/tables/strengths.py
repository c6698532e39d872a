"""design-values.csv, failure-modes.csv, equations.csv and equation-tests.csv."""

from collections.abc import Sequence

from pipeline.aggregate.design_values.standard import Resistance, ResistanceModel, Sample
from pipeline.aggregate.recommend import Group
from pipeline.aggregate.strengths import Comparison, DesignValue, failure_modes, mixes_modes
from pipeline.aggregate.tables.columns import GROUP, UNIT_COLUMNS, plain, unit_cells
from pipeline.aggregate.tables.register import with_groups
from pipeline.core.tables import Column, Row, Table
from pipeline.core.units import Units

_STANDARD = plain("standard", "Standard", "The standard of the [design_values] setting.")
_FACTORS = [
    plain("phi", "φ", "The resistance factor, by AISI S100."),
    plain("omega", "Ω", "The safety factor, by AISI S100."),
]
_REMARKS = plain("remarks", "Remarks", "Why a value is missing, and what to beware of.")
_DESIGN_VALUES = [
    GROUP,
    _STANDARD,
    plain("specimens", "Tests", "How many specimens give a strength."),
    Column("mean", "Mean peak", "load", meaning="Of their peaks, or the procedure's strengths."),
    plain("cov", "CoV", "The standard deviation of their peaks over the mean."),
    Column("characteristic", "Characteristic", "load", meaning="The 5% fractile of the strength."),
    Column("design", "Design", "load", meaning="The strength to set against factored loads."),
    *_FACTORS,
    Column("allowable", "Allowable", "load", meaning="The mean over Ω, for service loads."),
    _REMARKS,
    *UNIT_COLUMNS[:2],
]
_FAILURE_MODES = [
    GROUP,
    plain("failure_mode", "Failure mode", 'As in the register, or "did not fail".'),
    plain("specimens", "Tests", "How many of the group's specimens that count ended so."),
    plain("mixed", "Mixed", "Whether the group's specimens failed in more than one way."),
]
_NAME = plain("name", "Equation", "The equation's name in the settings.")
_EQUATIONS = [
    _NAME,
    plain("predicts", "Predicts", "The measured value that it gives."),
    plain("formula", "Formula", "As it is written in the settings."),
    plain("specimens", "Tests", "How many specimens it is compared with."),
    plain("mean", "Mean", "The mean of tested over predicted."),
    plain("cov", "CoV", "The standard deviation of that ratio over its mean."),
    plain("min", "Least", "The least ratio."),
    plain("max", "Greatest", "The greatest ratio."),
    plain("overestimated", "Too high for", "How many tests fell short of the equation."),
    _STANDARD,
    plain("characteristic", "Characteristic", "The factor on it for a characteristic strength."),
    plain("design", "Design", "The factor on it for a design strength."),
    *_FACTORS,
    _REMARKS,
    plain("correlation", "Correlation", "Of tested and predicted, where the predictions vary."),
    plain("applies_to", "Applies to", "The equation's limits, as written in the settings."),
    plain("outside", "Outside", "How many specimens lie outside those limits."),
    plain("b", "b", "The mean correction, by EN 1990 D8. That needs the setting V_rt."),
    plain("V_delta", "Vδ", "The scatter about the corrected equation, by D8."),
    plain("characteristic_D8", "rk / rt", "The factor for a characteristic strength, by D8."),
    plain("design_D8", "rd / rt", "The factor for a design strength, by D8."),
    plain("gamma_M", "γM", "The first of those factors over the second."),
]
_EQUATION_TESTS = [
    _NAME,
    plain("specimen", "Specimen", "As in parameters.csv."),
    plain("tested", "Tested", "The measured value, as tested and not scaled."),
    plain("predicted", "Predicted", "What the equation gives for this specimen."),
    plain("ratio", "Ratio", "Tested over predicted."),
    plain("unit", "Unit", "The unit of the two values."),
]


def _cells(sample: Sample, resistance: Resistance) -> Row:
    return {
        "specimens": sample.n,
        "mean": sample.mean if sample.n else None,
        "cov": sample.cov if sample.n > 1 else None,
        "characteristic": resistance.characteristic,
        "design": resistance.design,
        "allowable": resistance.allowable,
        "phi": resistance.phi,
        "omega": resistance.omega,
    }


def _model_cells(model: ResistanceModel | None) -> Row:
    if model is None:
        return {}
    return {
        "b": model.b,
        "V_delta": model.V_delta,
        "characteristic_D8": model.characteristic,
        "design_D8": model.design,
        "gamma_M": model.gamma_M,
    }


def design_values_table(values: Sequence[DesignValue], standard: str | None, units: Units) -> Table:
    """One row for each group."""
    rows: list[Row] = [
        {
            "group": value.group.name,
            "standard": standard,
            **_cells(value.peaks, value.resistance),
            "remarks": " ".join(value.remarks),
            **unit_cells(value.kind, units),
        }
        for value in values
    ]
    table = Table("design-values", "Design values", _DESIGN_VALUES, rows)
    return with_groups(table, [value.group for value in values], units)


def failure_modes_table(groups: Sequence[Group]) -> Table:
    """One row for each group and each way in which its specimens failed."""
    rows: list[Row] = [
        {
            "group": group.name,
            "failure_mode": mode,
            "specimens": count,
            "mixed": "yes" if mixes_modes(group) else "no",
        }
        for group in groups
        for mode, count in failure_modes(group).items()
    ]
    return Table("failure-modes", "Failure modes", _FAILURE_MODES, rows)


def equations_table(comparisons: Sequence[Comparison], standard: str | None) -> Table:
    """One row for each equation that is compared with the tests."""
    rows: list[Row] = []
    for comparison in comparisons:
        equation, ratios = comparison.equation, comparison.ratios
        resistance = comparison.resistance or Resistance()
        rows.append(
            {
                "name": equation.name,
                "predicts": comparison.quantity.key,
                "formula": equation.formula,
                **_cells(ratios, resistance),
                "min": min(ratios.values),
                "max": max(ratios.values),
                "overestimated": sum(ratio < 1 for ratio in ratios.values),
                "standard": standard if comparison.resistance else None,
                "remarks": " ".join(resistance.remarks),
                "correlation": ratios.correlation,
                "applies_to": equation.applies_to,
                "outside": len(comparison.outside),
                **_model_cells(resistance.model),
            }
        )
    return Table("equations", "Equations", _EQUATIONS, rows)


def equation_tests_table(comparisons: Sequence[Comparison], units: Units) -> Table:
    """Each row has its own unit, so its values are converted here."""
    rows: list[Row] = []
    for own in comparisons:
        for fit, tested, predicted in zip(own.results, own.tested, own.predicted, strict=True):
            dimension = own.quantity.dimension_in(fit.kind)
            rows.append(
                {
                    "name": own.equation.name,
                    "specimen": fit.name,
                    "tested": units.out(tested, dimension),
                    "predicted": units.out(predicted, dimension),
                    "ratio": tested / predicted,
                    "unit": units.label(dimension),
                }
            )
    return Table("equation-tests", "Equations and tests", _EQUATION_TESTS, rows)
