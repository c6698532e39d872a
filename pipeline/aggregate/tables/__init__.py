"""The tables of fits and of what follows from them. Their column keys are public."""

from pipeline.aggregate.prediction.design_table import design_table
from pipeline.aggregate.summary import Summary
from pipeline.aggregate.tables.channels import channels_table, header_facts_table
from pipeline.aggregate.tables.cycles import cycles_table
from pipeline.aggregate.tables.loads import loads_table
from pipeline.aggregate.tables.models import backbones_table, models_table
from pipeline.aggregate.tables.parameters import parameters_table
from pipeline.aggregate.tables.predictions import laws_table, prediction_table, rules_table
from pipeline.aggregate.tables.procedure import procedure_tables
from pipeline.aggregate.tables.recommended import recommended_table
from pipeline.aggregate.tables.statistics import statistics_table
from pipeline.aggregate.tables.strengths import (
    design_values_table,
    equation_tests_table,
    equations_table,
    failure_modes_table,
)
from pipeline.aggregate.tables.trends import pooling_table, regressions_table
from pipeline.core.tables import Table
from pipeline.core.units import Units


def summary_tables(summary: Summary, units: Units) -> list[Table]:
    """The three fixed tables, even if empty, and then those that have something to say."""
    fits, group_of, groups = summary.fits, summary.group_of, summary.groups
    basis, chosen = summary.options.design_basis, summary.options.procedure
    standard = basis.name if basis else None
    design = [entry for predictor in summary.predictors for entry in design_table(predictor, units)]
    further = [
        *(procedure_tables(chosen.procedure, fits, summary.evaluated, units) if chosen else ()),
        statistics_table(summary, units),
        design_values_table(summary.design_values, standard, units),
        failure_modes_table(groups),
        equations_table(summary.equations, standard),
        equation_tests_table(summary.equations, units),
        backbones_table(fits, group_of, groups, units),
        models_table(fits, group_of, groups, units),
        loads_table(fits, group_of, groups, summary.options.report_at, units),
        cycles_table(fits, units),
        prediction_table(design, units, tests_first=True),
        laws_table(summary.predictors),
        pooling_table(summary.pooling),
        rules_table(groups),
        channels_table(fits),
        header_facts_table(fits, units),
    ]
    return [
        parameters_table(fits, group_of, units),
        recommended_table(groups, units),
        regressions_table(summary.lines, units),
        *(table for table in further if table.rows),
    ]
