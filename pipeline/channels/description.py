"""A specimen from its register row and from what its file states above the readings."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from pipeline.channels.curve import RawCurve
from pipeline.connections import STANDARD_COLUMNS
from pipeline.core.problems import Problem, Refusal, warning
from pipeline.core.register_column import SAME_SIZE
from pipeline.core.specimen import Specimen
from pipeline.core.units import Dimension, Kind
from pipeline.ingest.dimensions import find_angle
from pipeline.ingest.fields import Field
from pipeline.ingest.register.entries import Entry
from pipeline.ingest.register.specimens import describe
from pipeline.ingest.vocabulary import fold

# How a file can say that a bare word, such as "Length", is meant for the connection.
_CLEAR_LABELS = {"length": "Angle length", "gage": "Bolt gage"}


class _Value(NamedTuple):
    """A value in internal units, as a message shows it, and the column that gave it."""

    value: float | str
    shown: str
    column: str


def describe_test(
    row: Entry, curve: RawCurve, name: str, file: str
) -> tuple[Specimen, list[Problem]]:
    """The specimen, and warnings. Its row outranks its file. Raises Refusal for a bad value."""
    stated = _as_entry(curve.stated, row, file)
    conflicts = dict(_conflicts(row, stated, curve.kind))
    problems = [*conflicts.values(), *_wrong_kind(row, curve.kind)]
    stated = _without(stated, *conflicts)
    if conflicts.keys() & {"angle_thickness"}:  # then it is another angle altogether
        stated = _without(stated, "angle")
    # A machine's own "Angle: 45" is no reason to refuse its file. If the file also gives the size
    # of an angle, its labels are meant as geometry, and a bad value is refused.
    is_geometry = "angle_thickness" in stated or find_angle(stated.text("angle")) is not None
    while True:
        try:
            specimen = describe(row.over(stated), name, file, curve.kind)
            specimen = replace(specimen, recording=curve.recording)
            return specimen, [*problems, *_not_taken(row, stated, curve, file)]
        except Refusal as refusal:
            problem = refusal.problem
            at_fault = [
                label
                for label, given in stated.fields.items()
                if (given.file, given.location) == (problem.file, problem.location)
            ]
            if is_geometry or not at_fault or any(map(stated.is_date, at_fault)):
                raise
            stated = _without(stated, *at_fault)
            cause = f"{problem.cause} It was not used."
            problems.append(warning(cause, problem.remedy, problem.location, file))


def _as_entry(fields: Mapping[str, Field], row: Entry, file: str) -> Entry:
    return Entry({name: replace(given, file=file) for name, given in fields.items()}, row.units)


def _without(entry: Entry, *names: str) -> Entry:
    return replace(entry, fields={k: f for k, f in entry.fields.items() if k not in names})


def _values(entry: Entry, kind: Kind) -> dict[str, _Value]:
    """The values that a file could state too. One that cannot be read is refused where used."""
    dimensions = {key: c.dimension or Dimension.NUMBER for key, c in STANDARD_COLUMNS.items()}
    dimensions |= {"K": kind.stiffness, "max_deformation": kind.deformation}
    numbers: dict[str, tuple[float | None, str]] = {}
    with suppress(Refusal):
        if angle := entry.angle():
            sizes = angle.thickness, angle.leg, angle.length, angle.count
            names = "angle_thickness", "leg", "length", "angles"
            numbers = {name: (size, "angle") for name, size in zip(names, sizes, strict=True)}
    for name, dimension in dimensions.items():
        with suppress(Refusal):
            if value := entry.number(name, dimension):
                numbers[name] = value, name
    values = {
        name: _Value(value, _shown(value, name, dimensions[name], entry), column)
        for name, (value, column) in numbers.items()
        if value
    }
    for name in ("connection", "loading"):
        if name in entry:
            values[name] = _Value(fold(entry.text(name)), entry.text(name), name)
    if fold(entry.text("K")) == "free":
        values["K"] = _Value("free", "free", "K")
    return values


def _shown(value: float, name: str, dimension: Dimension, entry: Entry) -> str:
    if name in STANDARD_COLUMNS and dimension is Dimension.LENGTH:
        return entry.units.show_size(value)
    return f"{value:g}" if dimension is Dimension.NUMBER else entry.units.show(value, dimension)


def _conflicts(row: Entry, stated: Entry, kind: Kind) -> Iterator[tuple[str, Problem]]:
    """Each value that the row and the file both give, and differently, with its warning."""
    if not (row.fields and stated.fields):
        return
    ours = _values(row, kind)
    for name, theirs in _values(stated, kind).items():
        if name in ours and _differ(ours[name].value, theirs.value):
            source = stated.fields[theirs.column]
            cause = (
                f"{name} is {theirs.shown} here, but {ours[name].shown} in the register, "
                "which was used."
            )
            yield name, warning(cause, "Correct one of them.", source.location, source.file)


def _differ(ours: float | str, theirs: float | str) -> bool:
    if isinstance(ours, str) or isinstance(theirs, str):
        return f" {ours} " not in f" {theirs} "  # "quasi-static tension" is tension
    return not math.isclose(ours, theirs, rel_tol=SAME_SIZE)


def _wrong_kind(row: Entry, kind: Kind) -> Iterator[Problem]:
    if "kind" in row and fold(row.text("kind")) in set(map(fold, Kind)) - {fold(kind)}:
        source = row.fields["kind"]
        cause = f"kind is {row.text('kind')} here, but the file was read as {kind}."
        remedy = "Correct it, or choose the columns with load_column and deformation_column."
        yield warning(cause, remedy, source.location, source.file)


def _not_taken(row: Entry, stated: Entry, curve: RawCurve, file: str) -> Iterator[Problem]:
    """A warning for a doubtful size, where it would have changed the specimen had it been taken."""
    if not curve.doubtful:
        return
    known = _values(row.over(stated), curve.kind)
    for name, theirs in _values(_as_entry(curve.doubtful, row, file), curve.kind).items():
        if "angle_thickness" in known and name not in known:
            cause = (
                f"{name} {theirs.shown} may be the machine's own, and was not taken for the angles."
            )
            label = f', or label it "{_CLEAR_LABELS[name]}"' if name in _CLEAR_LABELS else ""
            remedy = f"Give the angles' {name} in the register{label}."
            yield warning(cause, remedy, curve.doubtful[name].location, file)
