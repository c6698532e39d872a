"""The test that a study's row is held against."""

from dataclasses import dataclass
from pathlib import PurePosixPath

from pipeline.core.problems import Problem
from pipeline.core.register_column import same
from pipeline.core.units import Dimension, Kind
from pipeline.fit.stage import SpecimenFit
from pipeline.ingest.register.entries import Entry
from pipeline.studies.shared.agreement import agreed
from pipeline.studies.shared.study import Context, caution

_TYPE_IT = "Type its load in ultimate_load, if it is to count."


@dataclass(frozen=True)
class Tested:
    """A test's greatest load in kip, if there is one. Unless it `failed`, that is a lower bound."""

    load: float | None = None
    failed: bool = True
    warnings: tuple[Problem, ...] = ()


def read_test(entry: Entry, context: Context) -> Tested:
    """As typed; else the peak of the file that the row names, or of the specimen of its name.

    A test that its series leaves out gives no load. Raises Refusal.
    """
    is_typed = "ultimate_load" in entry
    fit = _test_of(entry, context) if "file" in entry or not is_typed else None
    if is_typed:
        peak = fit.evidence.features.peak_load if fit and fit.evidence and fit.counts else None
        return Tested(agreed(entry, "ultimate_load", Dimension.FORCE, peak, "file"))
    if not (fit and fit.evidence):
        return Tested()
    if not fit.counts:
        cause = f'The test "{fit.name}" is left out of its series, so its load is not used.'
        return Tested(warnings=(caution(entry, cause, _TYPE_IT),))
    return Tested(fit.evidence.features.peak_load, fit.specimen.overrides.failed)


def read_failure(entry: Entry, context: Context) -> Tested:
    """Like `read_test`, but a test that ended before failure gives no load either."""
    tested = read_test(entry, context)
    if tested.failed:
        return tested
    cause = "The test ended before failure, so its peak is no strength to compare with."
    return Tested(warnings=(caution(entry, cause, _TYPE_IT),))


def _test_of(entry: Entry, context: Context) -> SpecimenFit | None:
    """The test of the row's name, or the only one in the row's file."""
    file = entry.text("file").replace("\\", "/")
    fits = [
        fit
        for fit in context.fits
        if fit.evidence and fit.kind is Kind.FORCE and fit.direction != "negative"
        if not file
        or same(file, fit.specimen.file)
        or same(file, PurePosixPath(fit.specimen.file).name)
    ]
    named = [fit for fit in fits if same(fit.specimen.name, entry.text("specimen"))]
    if not file:
        return named[0] if named else None
    in_file = named or fits
    if len(in_file) != 1 and "ultimate_load" not in entry:
        cause = f'"{file}" does not give one load-deformation curve of this series.'
        raise entry.refuse("file", cause, "Check the name and the file, or type ultimate_load.")
    return in_file[0] if len(in_file) == 1 else None
