"""The Python API. Bad input raises Refusal, and what a run would list as a warning is warned."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from pipeline.aggregate.tables.parameters import parameters_table
from pipeline.aggregate.tables.predictions import chosen_table, prediction_table
from pipeline.channels.curve import FileCurves
from pipeline.channels.plain_arrays import curve_of_arrays
from pipeline.channels.row_options import with_row
from pipeline.core.arrays import Floats
from pipeline.core.notation import counted, listed
from pipeline.core.problems import Problem, Refusal, warning
from pipeline.core.recording import FORMULAS, RIG_COLUMNS
from pipeline.core.specimen import PARAMETERS
from pipeline.core.tables import Plain
from pipeline.core.units import Kind, Units, parse_scaled_unit
from pipeline.fit import fitted
from pipeline.fit.solve.search import Loss
from pipeline.fit.stage import SpecimenFit
from pipeline.ingest.labels import unit_of
from pipeline.ingest.options import ReadOptions
from pipeline.ingest.register.entries import Entry
from pipeline.ingest.register.specimens import READING_COLUMNS
from pipeline.measure.yielding import DEFAULT_YIELD_RULE, YieldRule
from pipeline.mechanics.richard import RichardCurve
from pipeline.workspace import single
from pipeline.workspace.lookup import Series
from pipeline.workspace.request import Request
from pipeline.workspace.run import RunOptions, RunSummary, run

__all__ = ["Refusal", "RichardCurve", "RunSummary"]  # public too, but defined in their layers


@dataclass(frozen=True)
class Curve:
    """Readings as they stand in a file, sign and unit included."""

    name: str
    deformation: Floats
    load: Floats
    deformation_unit: str
    load_unit: str


@dataclass(frozen=True)
class FitResult:
    """The Richard `curve`, with the 95% `intervals` of its parameters and the codes of its `flags`.

    `row` has the columns of parameters.csv or, for a prediction, those of design.csv.
    Only a test has the rest: the curve of each of the `models` that could be fitted, its rows of
    the `tables` "models", "backbones" and "cycles", and a sentence for each of the `steps` that
    prepared its readings.
    """

    curve: RichardCurve
    intervals: Mapping[str, tuple[float | None, float | None]]
    flags: tuple[str, ...]
    row: Mapping[str, Plain]
    models: Mapping[str, fitted.Curve] = field(default_factory=dict, repr=False)
    tables: Mapping[str, Sequence[Mapping[str, Plain]]] = field(default_factory=dict, repr=False)
    steps: tuple[str, ...] = ()

    @property
    def procedure(self) -> Mapping[str, Plain]:
        """The test's row of procedure.csv. It is empty unless a procedure was named."""
        return next(iter(self.tables.get("procedure", ())), {})


def read_file(path: str | os.PathLike[str], **hints: str | int) -> list[Curve]:
    """Every curve in a test file. `hints` are register columns such as load_unit."""
    file = Path(path)
    found = single.read_one(file, single.as_row(hints, Units.US, (*READING_COLUMNS, *RIG_COLUMNS)))
    _tell(found.problems)
    return [
        Curve(
            single.curve_name(curve, file.name),
            curve.deformation,
            curve.load,
            curve.deformation_unit.symbol,
            curve.load_unit.symbol,
        )
        for curve in found.curves
    ]


def fit_file(
    path: str | os.PathLike[str],
    *,
    units: str = "kip-in",
    loss: Loss = "squared",
    model: str = "richard",
    yield_rule: YieldRule = DEFAULT_YIELD_RULE,
    procedure: str | None = None,
    **columns: str | float,
) -> list[FitResult]:
    """One result for each curve in a test file.

    `units`, `loss`, `model` and `yield_rule` are the settings of those names, and `procedure` is a
    standard's name. `columns` are those of the register, and the procedure's inputs and constants.
    """
    method = {"loss": loss, "model": model, "yield_rule": yield_rule, "procedure": procedure}
    request = Request.of(columns, _system(units), **method)
    found = request.fit_file(Path(path))
    _tell(found.problems)
    return [_test_result(fit, request) for fit in found.fits]


def fit_curve(
    deformation: Any,
    load: ArrayLike | None = None,
    *,
    direction: Literal["positive", "negative"] | None = None,
    units: str = "kip-in",
    loss: Loss = "squared",
    model: str = "richard",
    yield_rule: YieldRule = DEFAULT_YIELD_RULE,
    procedure: str | None = None,
    **columns: str | float,
) -> FitResult:
    """Fit two arrays, or one DataFrame whose column names are read like a file's header.

    Numbers with no stated unit are in `units`, and so is the result. A cyclic test needs a
    `direction`. The other keywords are those of `fit_file`.
    """
    system = _system(units)
    method = {"loss": loss, "model": model, "yield_rule": yield_rule, "procedure": procedure}
    request = Request.of(
        {"directions": "each", **columns} if direction else columns, system, **method
    )
    row = request.row
    if load is not None:
        curves = _of_arrays(deformation, load, request)
    elif hasattr(deformation, "to_csv"):
        usual = {"load_unit": system.label(Kind.FORCE.load)}
        usual["deformation_unit"] = system.label(Kind.FORCE.deformation)
        content = deformation.to_csv(index=False).encode()
        curves = single.read_content(content, "", row, b"", is_coupon=request.is_coupon, **usual)
    else:
        raise Refusal("No loads are given.", "Give two arrays, or one DataFrame.")
    found = request.fit(curves, "curve")
    _tell(found.problems)
    return _test_result(_only(found.fits, direction), request)


def predict(workspace: str | os.PathLike[str], series: str, **size: str | float) -> FitResult:
    """The curve of an untested size, with prediction intervals, in the series' units.

    `size` takes any register columns, such as t1="1.1 mm". The result's row has the peak load.
    Its curve is Richard's. If the series chose another model, `models` has that one's.
    """
    source = Series.open(Path(workspace), series)
    prediction = source.predict(Entry.of(size, source.units))
    _tell([warning(prediction.caution, "")] if prediction.caution else [])
    row = prediction_table([prediction], source.units, tests_first=False).records(source.units)[0]
    result = _result(row, ["extrapolated"] if prediction.beyond else [])
    if not (prediction.chosen and (chosen := chosen_table(prediction))):
        return result
    [cells], model = chosen.records(source.units), prediction.chosen.model
    values = {name: float(cells[name] or 0) for name in prediction.chosen.estimates}
    return replace(result, models={model: fitted.fit_of_values(model, values).curve})


def run_workspace(
    workspace: str | os.PathLike[str] = ".",
    *,
    reports: bool = True,
    force: bool = False,
    jobs: int | None = None,
) -> RunSummary:
    """What `rcfit run` does. A refused file is in the summary, and raises nothing."""
    return run(Path(workspace), RunOptions(reports, force, jobs))


def _system(units: str) -> Units:
    if units not in list(Units):
        raise Refusal(f'units cannot be "{units}".', f"Choose {listed(Units, 'or')}.")
    return Units(units)


def _of_arrays(deformation: ArrayLike, load: ArrayLike, request: Request) -> FileCurves:
    row, units = request.row, request.row.units
    for name in (*FORMULAS, "second_file"):
        if name in row:
            raise Refusal(f"Two arrays have no channels for {name}.", "Work it out on the arrays.")
    try:
        d, force = np.asarray(deformation, dtype=float), np.asarray(load, dtype=float)
    except ValueError as error:
        raise Refusal(f"The arrays are not all numbers ({error}).", "Mend them.") from None
    if d.ndim != 1 or d.shape != force.shape:
        raise Refusal(f"The arrays have the shapes {d.shape} and {force.shape}.", "Give two alike.")
    names = [
        row.text(f"{role}_unit") or units.label(getattr(Kind.FORCE, role))
        for role in ("load", "deformation")
    ]
    of_load, of_d = map(parse_scaled_unit, names)
    if request.is_coupon:
        of_d = unit_of("strain", names[1]) or of_d
    if not (of_load and of_d) or not any(
        of_load.measures(kind.load) and of_d.measures(kind.deformation) for kind in Kind
    ):
        remedy = "Give a force and a length, or a moment and an angle."
        raise Refusal(f"{listed(names)} are not the units of a curve.", remedy)
    options = with_row(ReadOptions(is_coupon=request.is_coupon), row)
    return curve_of_arrays(d, force, (of_d, of_load), options)


def _only(fits: Sequence[SpecimenFit], direction: str | None) -> SpecimenFit:
    """The one curve that was asked for. Raises Refusal if there are more, or none."""
    chosen = [
        fit
        for fit in fits
        if direction in (None, fit.direction) or (fit.cyclic and not fit.direction)
    ]
    if len(chosen) == 1:
        return chosen[0]
    if not chosen:
        raise Refusal(f'No curve has the direction "{direction}".', "Leave direction out.")
    cause = f"The readings give {counted(len(chosen), 'curve')}."
    if len({fit.specimen.name for fit in chosen}) == 1:
        raise Refusal(cause, 'Give direction="positive" or direction="negative".')
    raise Refusal(cause, "Give one at a time, or save them and use fit_file.")


def _tell(problems: Iterable[Problem]) -> None:
    """Raise the first error, or else give each warning as from the caller's own line."""
    for problem in sorted(problems, key=lambda problem: not problem.is_error):
        if problem.is_error:
            raise Refusal.of(problem)
        warnings.warn(str(problem), stacklevel=3)


def _test_result(fit: SpecimenFit, request: Request) -> FitResult:
    units = request.row.units
    [row] = parameters_table([fit], {}, units).records(units)
    tables: dict[str, Any] = {table.name: table.records(units) for table in request.tables([fit])}
    models = {
        cells["model"]: fitted.fit_of_values(cells["model"], cells).curve
        for cells in tables["models"]
        if cells["model"] in fit.models
    }
    result = _result(row, [flag.code for flag in fit.flags])
    steps = tuple(fit.evidence.steps) if fit.evidence else ()
    return replace(result, models=models, tables=tables, steps=steps)


def _result(row: Mapping[str, Any], flags: Sequence[str]) -> FitResult:
    intervals = {name: (row[f"{name}_low"], row[f"{name}_high"]) for name in PARAMETERS}
    return FitResult(
        RichardCurve(*(row[name] for name in PARAMETERS)), intervals, tuple(flags), row
    )
