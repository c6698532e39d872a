"""The command that writes a curve, or a calibrated material, for a solver."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pipeline.cli.options import (
    SIZE,
    Columns,
    SeriesOption,
    SeriesUnits,
    SetOption,
    WorkspaceArgument,
    with_columns,
    with_set,
)
from pipeline.cli.output import tell
from pipeline.core.notation import listed
from pipeline.core.problems import Refusal, warning
from pipeline.core.units import Units

if TYPE_CHECKING:
    from pipeline.export.materials import CyclicSpring


class Form(StrEnum):
    """The values of --format."""

    tcl = "tcl"
    python = "python"
    points = "points"
    abaqus = "abaqus"
    sap2000 = "sap2000"
    etabs = "etabs"
    hysteretic = "hysteretic"
    pinching4 = "pinching4"


_FORM_OF_SUFFIX = {
    ".py": Form.python,
    ".csv": Form.points,
    ".inp": Form.abaqus,
    ".s2k": Form.sap2000,
}
_CYCLIC_FORMS = (Form.hysteretic, Form.pinching4)
_WITHOUT_COMMENTS = (Form.points, Form.etabs)
_PLOT_SUFFIXES = (".png", ".svg", ".pdf")
_FORM_HELP = (
    "By default that of the file's ending (.py, .csv, .inp, .s2k), else tcl. hysteretic and "
    "pinching4 calibrate an OpenSees material to a cyclic specimen or group: in Python for a .py "
    "file, else in Tcl."
)


@with_columns(SIZE)
def export(
    columns: Columns,
    workspace: WorkspaceArgument = Path(),
    series: SeriesOption = None,
    specimen: Annotated[str | None, typer.Option(help="As in parameters.csv.")] = None,
    group: Annotated[str | None, typer.Option(help="As in recommended.csv.")] = None,
    case: Annotated[
        str | None,
        typer.Option(help="A connection's rotational spring, as in moment-rotation.csv."),
    ] = None,
    settings: SetOption = None,
    form: Annotated[Form | None, typer.Option("--format", help=_FORM_HELP)] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The file to write. Printed by default.")
    ] = None,
    plot: Annotated[
        Path | None,
        typer.Option(help="A .png, .svg or .pdf file of a calibrated material and its tests."),
    ] = None,
    tag: Annotated[
        int, typer.Option(min=1, help="The number of the first material, spring or link.")
    ] = 1,
    units: SeriesUnits = None,
) -> None:
    """Write a curve for OpenSees, SAP2000, ETABS or Abaqus.

    Name a specimen, a group or a case, or give a size to predict. An only group needs no name.
    """
    from pipeline.export import choosing
    from pipeline.export.calibrating import cyclic_spring
    from pipeline.export.names import only_group
    from pipeline.export.solvers import render
    from pipeline.export.solvers.opensees import cyclic_script
    from pipeline.ingest.register.entries import Entry
    from pipeline.workspace.lookup import Series

    columns = with_set(columns, settings)
    if sum(map(bool, (specimen, group, case, columns))) > 1:
        remedy = "Give one of --specimen, --group and --case, or a size to predict."
        raise Refusal("Exactly one curve must be chosen.", remedy)
    implied = _FORM_OF_SUFFIX.get(output.suffix.lower() if output else "", Form.tcl)
    by_suffix = f" as {implied}, by its ending (--format chooses another form)" if not form else ""
    form = form or implied
    _check_request(form, plot, has_no_tests=bool(case or columns))
    source = Series.open(workspace, series)
    units, summary = units or source.units, source.fitted.summary
    if form in _CYCLIC_FORMS:
        spring = cyclic_spring(summary, form.value, specimen, group)
        script = cyclic_script(spring, units, tag, in_python=implied is Form.python)
        _deliver(script, output, " ".join([".", *spring.agreement]), spring.cautions)
        if plot:
            _draw(spring, units, plot)
        return
    if specimen:
        material = choosing.specimen_material(summary, specimen)
    elif case:
        material = choosing.case_material(source.analyst.results(source.name).studies, case)
    elif columns:
        prediction = source.predict(Entry.of(columns, units))
        material = choosing.predicted_material(summary, prediction, source.name)
    else:
        material = choosing.group_material(summary, group or only_group(summary))
    remark = f"{material.model}. Branches: {material.note}."
    text = render(material, form.value, units, tag)
    _deliver(text, output, f"{by_suffix}. {remark}", material.cautions)
    if form in _WITHOUT_COMMENTS and not output:
        print(remark, file=sys.stderr)


def _check_request(form: Form, plot: Path | None, *, has_no_tests: bool) -> None:
    """Raises Refusal for options that do not go together, before any work is done."""
    if form in _CYCLIC_FORMS and has_no_tests:
        raise Refusal(
            f"A {form} material is calibrated to the loops of cyclic tests.",
            "Name a cyclic test with --specimen, or a group of them with --group.",
        )
    if plot and form not in _CYCLIC_FORMS:
        raise Refusal(
            "--plot draws a calibrated material beside its test.",
            "Add --format hysteretic or pinching4. The report draws every other curve.",
        )
    if plot and plot.suffix.lower() not in _PLOT_SUFFIXES:
        raise Refusal(
            f'The plot cannot be saved as "{plot.name}".',
            f"End its name in {listed(_PLOT_SUFFIXES, 'or')}.",
        )


def _deliver(text: str, output: Path | None, remark: str, cautions: tuple[str, ...]) -> None:
    tell(warning(caution, "Check it before use.") for caution in cautions)
    if output:
        output.write_text(text, encoding="utf-8")
        print(f"Wrote {output}{remark}")
    else:
        print(text, end="")


def _draw(spring: "CyclicSpring", units: Units, plot: Path) -> None:
    from pipeline.report.cyclic import calibration_chart
    from pipeline.report.drawing import draw_image

    title = spring.agreement[-1] if spring.agreement else ""
    chart = calibration_chart(spring.calibration, spring.kind, title)
    plot.write_bytes(draw_image(chart, units, plot.suffix.lower()[1:]))
