"""A test file to its readings, and those to the task of fitting them. Neither step raises."""

from dataclasses import dataclass, replace

import numpy as np

from pipeline.channels.curve import FileCurves, RawCurve
from pipeline.channels.listing import list_channels
from pipeline.channels.reader import read_curves
from pipeline.connections.equations import with_equations
from pipeline.core.problems import Refusal, problem_of
from pipeline.core.specimen import Specimen
from pipeline.fit.stage import FitTask
from pipeline.ingest.options import ReadOptions
from pipeline.measure.readings import Readings
from pipeline.procedures.chosen import with_procedure
from pipeline.series.equations import user_equations
from pipeline.series.likeness import Signature, signature_of
from pipeline.series.options import prepare_options
from pipeline.series.settings import Settings
from pipeline.series.standards import chosen_procedure


@dataclass(frozen=True)
class ReadTask:
    """Keyed by the digests of its files. Their contents are added only if it has to run."""

    digest: str
    options: ReadOptions
    content: bytes = b""
    second_digest: str = ""
    second: bytes = b""


@dataclass(frozen=True)
class CurveSummary:
    """What is kept of a curve's numbers: the readings to fit, and what tells a copy of them."""

    readings: Readings
    fingerprint: str
    signature: Signature

    @classmethod
    def of(cls, curve: RawCurve) -> "CurveSummary":
        """The summary of a curve that still has its numbers."""
        factors = curve.deformation_unit.factor, curve.load_unit.factor
        signature = signature_of(curve.deformation, curve.load, factors)
        return cls(Readings.of(curve), curve.fingerprint, signature)


@dataclass(frozen=True)
class ReadResult:
    """A file as it is cached. Its curves are emptied of numbers, and each has a summary."""

    found: FileCurves
    summaries: tuple[CurveSummary, ...] = ()


def read_safely(content: bytes, options: ReadOptions, second: bytes = b"") -> FileCurves:
    """A file's curves. Even a fault in the program becomes a problem, and stops no other file."""
    try:
        return read_curves(content, options, second)
    except Exception as error:
        return FileCurves((), (problem_of(error),))


def read_file(task: ReadTask) -> ReadResult:
    """Read one file, and keep no more of it than fitting needs."""
    found = read_safely(task.content, task.options, task.second)
    nothing, no_rows = np.empty(0), np.empty(0, np.intp)
    emptied = tuple(
        replace(
            curve, load=nothing, deformation=nothing, later_load=nothing, time=None, rows=no_rows
        )
        for curve in found.curves
    )
    return ReadResult(replace(found, curves=emptied), tuple(map(CurveSummary.of, found.curves)))


def channel_names(task: ReadTask) -> tuple[str, ...]:
    """What formulas call a file's channels. A file that cannot be read has none."""
    try:
        return tuple(channel.name for channel in list_channels(task.content, task.options))
    except Refusal:
        return ()


def fit_task(specimen: Specimen, readings: Readings, settings: Settings) -> FitTask:
    """What fitting a specimen takes, under a series' settings."""
    task = FitTask(
        with_equations(specimen, readings.kind, user_equations(settings)),
        readings,
        prepare_options(settings),
        settings.loss,
        settings.units,
        yield_rule=settings.yield_rule,
        model=settings.model,
    )
    return with_procedure(task, chosen_procedure(settings))
