"""One file on its own, outside any series."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pipeline.channels.curve import FileCurves, RawCurve
from pipeline.channels.description import describe_test
from pipeline.channels.row_options import names_wanted, time_offset, with_row
from pipeline.core.limits import check_size
from pipeline.core.problems import Problem, Refusal, suggestion
from pipeline.core.recording import FORMULAS
from pipeline.core.units import Units
from pipeline.fit.flag_warnings import flag_warnings
from pipeline.fit.stage import FitTask, SpecimenFit, fit_readings
from pipeline.ingest.cells import as_text
from pipeline.ingest.options import ReadOptions, SecondFile
from pipeline.ingest.register import matching
from pipeline.ingest.register import specimens as register
from pipeline.ingest.register.entries import Entry
from pipeline.measure.readings import Readings
from pipeline.procedures.chosen import ChosenProcedure, with_procedure
from pipeline.series.reading import read_safely
from pipeline.workspace.folders import readable

Values = Mapping[str, str | float | None]


@dataclass(frozen=True)
class FileFits:
    """The fits of one file's curves, and all that went wrong on the way."""

    fits: list[SpecimenFit]
    problems: list[Problem]


def as_row(values: Values, units: Units, columns: Sequence[str] = register.COLUMNS) -> Entry:
    """Options or arguments as a register row, with True and False for yes and no.

    Raises Refusal for a name that is no column, and that no formula among them uses.
    """
    formulas = {name: str(values[name]) for name in FORMULAS if values.get(name)}
    in_formulas = names_wanted(ReadOptions().with_hints(formulas))
    for name in values:
        if name not in columns and name.casefold() not in in_formulas:
            raise Refusal(f'"{name}" cannot be given here.', suggestion(name, columns))
    switches = {name: "yes" if v else "no" for name, v in values.items() if isinstance(v, bool)}
    return Entry.of({**values, **switches}, units)


def read_bytes(path: Path) -> bytes:
    """Raises Refusal if the file is missing, unreadable or too large."""
    try:
        check_size(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        cause = f"It cannot be opened: {error.strerror}."
        raise Refusal(cause, "Check the name.", file=readable(path.name)) from None


def read_content(
    content: bytes, file: str, row: Entry, second: bytes = b"", /, **usual: Any
) -> FileCurves:
    """The row's hints overrule the file, and `usual` ReadOptions fill in what it does not say.

    The reading's problems include those of its curves.
    """
    options = with_row(ReadOptions(**usual).with_hints(register.reading_hints(row)), row)
    reading = read_safely(content, options, second)
    problems = [*reading.problems, *(p for curve in reading.curves for p in curve.problems)]
    return FileCurves(reading.curves, tuple(p.within(file=file) for p in dict.fromkeys(problems)))


def read_one(path: Path, row: Entry, **usual: Any) -> FileCurves:
    """Like `read_content`, from a path. A file that cannot be opened gives a problem."""
    try:
        second = b""
        if "second_file" in row:  # which lies beside the first, unless its whole path is given
            other = path.parent / row.text("second_file")
            second = read_bytes(other)
            usual["second_file"] = SecondFile(readable(other.name), time_offset(row))
        return read_content(read_bytes(path), readable(path.name), row, second, **usual)
    except Refusal as refusal:
        return FileCurves((), (refusal.problem.within(file=readable(path.name)),))


def curve_name(curve: RawCurve, file: str) -> str:
    """A curve's name where no register gives one."""
    return curve.name(matching.stem(readable(file)))


def inspected(curve: RawCurve, file: str) -> dict[str, Any]:
    """What `rcfit inspect` says of a curve. These keys are public."""
    peak = int(abs(curve.load).argmax())
    return {
        "name": curve_name(curve, file),
        "load_column": curve.load_column,
        "load_unit": curve.load_unit.symbol,
        "deformation_column": curve.deformation_column,
        "deformation_unit": curve.deformation_unit.symbol,
        "points": len(curve.load),
        "peak_load": float(curve.load[peak]),
        "deformation_at_peak": float(curve.deformation[peak]),
        "peak_as_read": max(curve.load_extremes or [float(curve.load[peak])], key=abs),
        "load_formula": curve.recording.load_formula,
        "deformation_formula": curve.recording.deformation_formula,
        "remarks": list(curve.recording.remarks),
        "facts": {fact.label: fact.text for fact in curve.recording.facts},
        "stated": {k: f"{as_text(f.cell)} {f.unit_text}".strip() for k, f in curve.stated.items()},
    }


def fit_all(
    reading: FileCurves,
    file: str,
    row: Entry,
    procedure: ChosenProcedure | None = None,
    **method: Any,
) -> FileFits:
    """Fit each curve that the row names. `method` sets FitTask's loss, model and yield_rule.

    Raises Refusal if the fault is the row's, and not the file's.
    """
    file, fits, problems = readable(file), [], list(reading.problems)
    chosen = [reading.curves[i] for i in matching.curves_of(row, reading.curves, file, True)]
    for curve in chosen:
        name = matching.specimen_name(row, curve, file, len(chosen) > 1)
        try:
            specimen, warnings = describe_test(row, curve, name, file)
        except Refusal as refusal:
            if not refusal.problem.file:
                raise
            problems.append(refusal.problem)
            continue
        problems += warnings
        task = FitTask(specimen, Readings.of(curve), units=row.units, **method)
        result = fit_readings(with_procedure(task, procedure))
        if isinstance(result, Problem):
            problems.append(result.within(file=file))
        else:
            fits += result
    return FileFits(fits, [*dict.fromkeys(problems), *flag_warnings(fits)])
