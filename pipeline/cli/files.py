"""The commands that work on one test file."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pipeline.cli.options import (
    HINTS,
    REGISTER,
    Columns,
    Json,
    Loss,
    SetOption,
    with_columns,
    with_set,
)
from pipeline.cli.output import finish, show_pairs, show_row
from pipeline.core.problems import Refusal
from pipeline.core.specimen import PARAMETERS
from pipeline.core.units import Units

if TYPE_CHECKING:
    from pipeline.fit.stage import SpecimenFit

File = Annotated[Path, typer.Argument(help="A test file, in any format that a run reads.")]
Encoding = Annotated[str | None, typer.Option(help="Of a text file, if it is told wrongly.")]
_SHOWN = (*PARAMETERS, "rmse", "points_used", "window_end", "peak_load", "yield_load", "K_free")
_PLOT_FORMS = ("png", "pdf", "svg")


@with_columns(HINTS)
def inspect(
    columns: Columns,
    file: File,
    as_json: Json = False,
    encoding: Encoding = None,
    pairs: SetOption = None,
) -> None:
    """Say how a file is read."""
    from pipeline.workspace import single

    row = single.as_row(with_set(columns, pairs), Units.US)
    reading = single.read_one(file, row, encoding=encoding)
    curves = [single.inspected(curve, file.name) for curve in reading.curves]
    for curve in () if as_json else curves:
        peak = "{peak_load:g} {load_unit} at {deformation_at_peak:g} {deformation_unit}"
        said = [
            ("Load", "{load_column} ({load_unit})".format(**curve)),
            ("Deformation", "{deformation_column} ({deformation_unit})".format(**curve)),
            ("load_formula", curve["load_formula"]),
            ("deformation_formula", curve["deformation_formula"]),
            ("Readings", f"{curve['points']:,}"),
            ("Peak", peak.format(**curve)),
            *((f"States {name}", value) for name, value in curve["stated"].items()),
            *curve["facts"].items(),
            *(("Remark", remark) for remark in curve["remarks"]),
        ]
        show_pairs(curve["name"], said)
    finish(reading.problems, {"curves": curves} if as_json else None)


@with_columns(REGISTER)
def fit(
    columns: Columns,
    file: File,
    as_json: Json = False,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the fit to a PNG, PDF or SVG file.")
    ] = None,
    units: Annotated[
        Units, typer.Option(help="Of the output, and of sizes without a unit.")
    ] = Units.US,
    loss: Annotated[Loss, typer.Option(help="huber and cauchy resist outliers.")] = Loss.squared,
    encoding: Encoding = None,
    pairs: SetOption = None,
    model: Annotated[str, typer.Option(help="As the setting model.")] = "richard",
    yield_rule: Annotated[str | None, typer.Option(help="As the setting yield_rule.")] = None,
    procedure: Annotated[
        str | None, typer.Option(help='A standard, such as "EN 26891". Its inputs follow --set.')
    ] = None,
) -> None:
    """Fit one file. The register's columns are options, or follow --set."""
    from pipeline.aggregate.tables.parameters import parameters_table
    from pipeline.workspace.request import Request

    if plot and plot.suffix[1:].lower() not in _PLOT_FORMS:
        raise Refusal(f'No plot can be written as "{plot.name}".', "End it in .png, .pdf or .svg.")
    method = {"loss": loss.value, "model": model, "yield_rule": yield_rule, "procedure": procedure}
    request = Request.of(with_set(columns, pairs), units, **method)
    found = request.fit_file(file, encoding=encoding)
    further = {table.name: table for table in request.tables(found.fits)}
    table = parameters_table(found.fits, {}, units)
    if plot:
        _plot(found.fits, plot, units)
    for result, cells in () if as_json else zip(found.fits, table.rows, strict=True):
        show_row(result.name, replace(table, rows=[cells]).pick(*_SHOWN), units)
        steps = result.evidence.steps if result.evidence else ()
        print(*(f"  {sentence}" for sentence in (result.K_note, *steps)), sep="\n")
        _show_more(result, units)
    further["curves"] = table
    answer = {name: own.records(units) for name, own in further.items()}
    finish(found.problems, answer if as_json else None)


def _show_more(result: "SpecimenFit", units: Units) -> None:
    """The chosen model's parameters unless it is Richard's, and the procedure's values."""
    from pipeline.report.evaluations import evaluated_table
    from pipeline.report.sheet_tables import chosen_table

    if (chosen := chosen_table([result], is_full=True)) is not None:
        show_row(str(chosen.rows[0]["row"]), replace(chosen, columns=chosen.columns[1:]), units)
    if result.evaluation and result.direction != "negative":  # one for both directions
        if (table := evaluated_table(result, is_full=True)) is not None:
            show_row(f"By {result.evaluation.standard}", table, units)
        print(*(f"  {sentence}\n" for sentence in result.evaluation.sentences), sep="", end="")


def _plot(fits: Sequence["SpecimenFit"], path: Path, units: Units) -> None:
    """The second curve of a file goes to name-2.png, and so on."""
    from pipeline.report.drawing import draw_image
    from pipeline.report.evaluations import with_construction
    from pipeline.report.specimen_chart import specimen_chart

    for number, result in enumerate(fits, 1):
        target = path if number == 1 else path.with_stem(f"{path.stem}-{number}")
        chart = with_construction(specimen_chart(result), result, is_full=True)
        target.write_bytes(draw_image(chart, units, path.suffix[1:].lower()))
