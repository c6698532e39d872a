"""The commands that carry fitted curves into design."""

from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from pipeline.cli.options import (
    ANGLES,
    SIZE,
    Columns,
    Json,
    SeriesOption,
    SeriesUnits,
    SetOption,
    WorkspaceArgument,
    with_columns,
    with_set,
)
from pipeline.cli.output import finish, show_row, show_table
from pipeline.core.specimen import PARAMETERS
from pipeline.core.units import Units

_PRINTED = (*PARAMETERS, "peak_load", "deformation_at_peak")  # the JSON has every measured value
_CASE = {
    **{name: f"{name} of the connection's moment-rotation curve." for name in PARAMETERS},
    **ANGLES,
    "k": SIZE["k"],
    "beam": "A W shape, such as W36X210.",
    "I": "The beam's moment of inertia.",
    "depth": "The beam's depth.",
    "S": "The beam's elastic section modulus, if it is not 2 I / depth.",
    "Z": "The beam's plastic section modulus, for the joint's class by strength.",
    "span": 'Such as 240 or "20 ft".',
    "w": 'The uniform load, such as "27.7 kip/ft".',
    "reaction": "The end shear, in place of --w.",
    "E": "The beam's modulus of elasticity.",
    "web": "The thickness of the beam's web.",
    "Fy": "The beam's yield stress.",
    "Fu": "The tensile strength of the beam and the support.",
    "angle_Fy": "The angles' yield stress.",
    "angle_Fu": "The angles' tensile strength.",
    "support_thickness": "The thickness of the support under Weld B.",
    "weld_A": "The fillet on the beam's web, such as 5/16.",
    "weld_B": "The fillet on the support.",
    "web_leg": "The leg on the web, if no --angle gives it.",
    "setback": "From the heel to the end of the beam.",
}


class Method(StrEnum):
    """How a moment-rotation deck is solved."""

    converged = "converged"
    segments = "segments"
    as_in_1987 = "1987"


@with_columns(SIZE)
def predict(
    columns: Columns,
    workspace: WorkspaceArgument = Path(),
    series: SeriesOption = None,
    settings: SetOption = None,
    units: SeriesUnits = None,
    as_json: Json = False,
) -> None:
    """Give the curve and the peak load of a configuration that was not tested."""
    from pipeline.aggregate.responses import RESPONSES
    from pipeline.aggregate.tables.predictions import chosen_table, prediction_table
    from pipeline.aggregate.tables.register import register_keys
    from pipeline.ingest.register.entries import Entry
    from pipeline.workspace.lookup import Series

    source = Series.open(workspace, series)
    units = units or source.units
    prediction = source.predict(Entry.of(with_set(columns, settings), units))
    table = prediction_table([prediction], units, tests_first=False)
    laws = {name: {"model": law.model, "error": law.error} for name, law in prediction.laws.items()}
    chosen = chosen_table(prediction)
    if as_json:
        record: dict[str, object] = {**table.records(units)[0], "models": laws}
        if chosen and prediction.chosen:
            record["chosen"] = {"model": prediction.chosen.model, **chosen.records(units)[0]}
        finish(prediction.warnings, record)
    sizes = register_keys(table, [prediction.specimen], units).values()
    results = [name for name in _PRINTED if name in prediction.estimates]
    shown = table.pick(*sizes, *results, "published_R0")
    tests = f"{source.name} ({prediction.direction})" if prediction.direction else source.name
    basis = f"predicted from {tests}, with 95% intervals for one new specimen"
    if chosen:
        show_row(f"{chosen.title}, the series' chosen model, {basis}", chosen, units)
    show_row(f"{'Plain Richard' if chosen else 'Richard'} curve {basis}", shown, units)
    if prediction.R0_source:
        print(f"R0 is from: {prediction.R0_source}. Its interval is as wide as that of its law.")
    print("Errors on a tested configuration that is left out")
    for name in results:
        if law := prediction.laws.get(name):
            print(f"  {RESPONSES[name].label}: {law.shown_error} ({law.model})")
    if prediction.tested:
        print(f'This size was tested. Prefer the recommended group "{prediction.tested.name}".')
    finish(prediction.warnings)


def moment_rotation(
    deck: Annotated[Path, typer.Argument(help="An input deck of program MRCURVE.")],
    method: Annotated[
        Method,
        typer.Option(help="segments keeps the deck's 3 in springs. 1987 repeats the old program."),
    ] = Method.converged,
    as_json: Json = False,
) -> None:
    """Give the moment-rotation curves of an MRCURVE input deck."""
    from pipeline.studies.moment_rotation.deck import deck_record, deck_tables, solve_deck
    from pipeline.workspace.single import read_bytes

    solved, problems = solve_deck(read_bytes(deck), method.value)
    for number, result in () if as_json else solved.items():
        parameters, points = deck_tables(result)
        show_row(f"Connection {number}", parameters, Units.US)
        show_table(points, Units.US)
    records = [{"connection": number, **deck_record(result)} for number, result in solved.items()]
    placed = [problem.within(file=deck.name) for problem in problems]
    finish(placed, {"connections": records} if as_json else None)


@with_columns(_CASE)
def beam_line(
    columns: Columns,
    workspace: WorkspaceArgument = Path(),
    series: SeriesOption = None,
    units: SeriesUnits = None,
    as_json: Json = False,
) -> None:
    """Give one beam's end rotation, end moment and welds.

    The connection comes from --K, --Kp, --R0 and --N, or from the tests of --series.
    """
    from pipeline.studies.beam_line import STUDY
    from pipeline.studies.beam_line.tables import for_reading
    from pipeline.studies.shared.study import Context
    from pipeline.workspace.lookup import Series
    from pipeline.workspace.single import as_row

    is_given = any(name in columns for name in PARAMETERS) and not series
    context = Context() if is_given else Series.open(workspace, series).context
    units = units or context.units
    row = as_row(columns, units, STUDY.columns)
    outcome = STUDY.run([row], replace(context, units=units))
    if outcome.tables and not as_json:
        table = outcome.tables[0]
        show_row(str(table.rows[0]["case"]), for_reading(table), units)
        if remarks := table.rows[0]["remarks"]:
            print(remarks)
    record = outcome.tables[0].records(units)[0] if outcome.tables else {}
    finish(outcome.problems, record if as_json else None)
