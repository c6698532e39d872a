"""What a sheet shows of a test's evaluation by its standard: the figure, and the values."""

from dataclasses import replace

from pipeline.core.document import Chart
from pipeline.core.tables import Column, Row, Table
from pipeline.fit.stage import SpecimenFit
from pipeline.report.cells import bound_mark

_MOST_IN_COMPACT = 5  # columns


def evaluated_cells(result: SpecimenFit) -> Row:
    """The procedure's values as a row, with the marks of those that are only lower bounds."""
    evaluation = result.evaluation
    assert evaluation
    marks = {name: mark for key in evaluation.bounds for name, mark in bound_mark(key).items()}
    return {"kind": result.kind, **evaluation.values, **marks}


def evaluated_table(result: SpecimenFit, is_full: bool, is_named: bool = False) -> Table | None:
    """One row of the procedure's values, or of its first few. None if there are none.

    One that `is_named` is for a sheet: it is headed by symbols, and names the standard.
    """
    evaluation = result.evaluation
    if evaluation is None:
        return None
    known = [own for own in evaluation.quantities if evaluation.values.get(own.key) is not None]
    columns = [own.column for own in known]
    if is_named:
        columns = [replace(own.column, label=own.label.rpartition(", ")[2]) for own in known]
    if not is_full:
        columns = [c for c, own in zip(columns, known, strict=True) if own.is_main]
        columns = columns[:_MOST_IN_COMPACT]
    elif is_named:
        columns.insert(0, Column("standard", ""))
    row = {"standard": evaluation.standard, **evaluated_cells(result)}
    return Table("", "", columns, [row]) if known else None


def with_construction(chart: Chart, result: SpecimenFit, is_full: bool) -> Chart:
    """The procedure's figure, if there is one. In full, the fitted curve follows it."""
    figure = result.evaluation.figure if result.evaluation else ()
    if not figure:
        return chart
    fitted = chart.panels[0]
    if chart.layout == "residuals":  # where only the strip below has the axis' name and numbers
        fitted = replace(fitted, x=chart.panels[-1].x)
    return Chart([*figure, fitted], "main") if is_full else Chart(figure[:1])
