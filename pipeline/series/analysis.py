"""A series' inputs to its results. Nothing here writes an output."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from pipeline.aggregate.recommend import Group
from pipeline.aggregate.summary import AggregateOptions, Summary, summarise
from pipeline.aggregate.tables import summary_tables
from pipeline.aggregate.tables.differences import differences_table
from pipeline.aggregate.tables.register import name_clashes
from pipeline.core.problems import Problem, Refusal, suggestion
from pipeline.core.tasks import Runner
from pipeline.fit.flag_warnings import flag_warnings
from pipeline.ingest.register.matching import folded, stem
from pipeline.series.advice import advice
from pipeline.series.comparing import compare
from pipeline.series.definition import Definition, read_definition, read_table, with_role
from pipeline.series.files import idle_steps
from pipeline.series.inputs import Inputs, Source
from pipeline.series.manuscript import Manuscript
from pipeline.series.options import series_options, settings_used
from pipeline.series.photos import photos_by_specimen
from pipeline.series.results import SeriesResults
from pipeline.series.settings import Settings
from pipeline.series.specimens import Specimens
from pipeline.studies import STUDIES, study_named
from pipeline.studies.shared.study import Context, Outcome, Study

_NOT_OF_RESULTS = {"logo", "settle_seconds"}


@dataclass(frozen=True)
class Fitted:
    """A series as far as its recommended curves, which other series' studies may use."""

    definition: Definition
    options: AggregateOptions
    specimens: Specimens
    summary: Summary
    problems: Sequence[Problem]

    @property
    def settings(self) -> Settings:
        """The series' own, over the workspace's."""
        return self.definition.settings


def fit_series(inputs: Inputs, defaults: Settings, run: Runner) -> Fitted:
    """Read, fit and group. Raises Refusal if a fault would taint every result."""
    definition = read_definition(inputs, defaults)
    settings, corrections = definition.settings, definition.corrections
    options, warnings = series_options(definition)
    specimens = Specimens(settings, run, corrections)
    specimens.gather({source.name: source for source in with_role(inputs, "test")}, definition.rows)
    summary = summarise(specimens.fits, options, settings.units, run)
    register = next((source.name for source in with_role(inputs, "register")), "")
    warnings += advice(summary, options, register)
    files = {fit.specimen.name: fit.specimen.file for fit in summary.fits}
    problems = [
        *inputs.problems,
        *warnings,
        *idle_steps(definition),
        *definition.register.problems,
        *corrections.warnings(
            files, inputs.digests, definition.register_columns, specimens.unfitted
        ),
        *specimens.problems,
        *flag_warnings(summary.fits),
    ]
    return Fitted(definition, options, specimens, summary, problems)


@dataclass
class Analyst:
    """Analyses the series of one run. `series_used` notes whose curves each one's studies took."""

    defaults: Settings
    inputs: Mapping[str, Inputs]
    runner_for: Callable[[Inputs], Runner]
    series_used: dict[str, dict[str, str]] = field(default_factory=dict)
    _last: dict[str, Fitted] = field(default_factory=dict)

    def fitted(self, series: str) -> Fitted:
        """As `fit_series`, worked out once for the series in hand and those that it draws on."""
        if series not in self._last:
            inputs = self.inputs[series]
            self._last[series] = fit_series(inputs, self.defaults, self.runner_for(inputs))
        return self._last[series]

    def results(self, series: str) -> SeriesResults:
        """The fits, the studies and every table. Raises Refusal as `fit_series` does."""
        self._last.clear()  # one series' fits at a time are enough to hold in memory
        inputs, fitted = self.inputs[series], self.fitted(series)
        settings, summary = fitted.settings, fitted.summary
        outcomes, bare_numbers = self._studies(series, fitted)
        tables = summary_tables(summary, settings.units)
        problems = [*fitted.problems, *(p for outcome in outcomes for p in outcome.problems)]
        for source in with_role(inputs, "register"):
            bare_numbers[source.name] = fitted.definition.register.bare_numbers
            problems += (p for table in tables for p in name_clashes(table, source.name))
        comparisons = compare(series, summary, settings, partial(self.groups_of, series))
        differences = differences_table(comparisons.contrasts, comparisons.earlier)
        problems += comparisons.problems
        passed_over = set(fitted.specimens.passed_over)
        recorded = settings_used(settings, [fit.specimen for fit in summary.fits])
        return SeriesResults(
            name=series,
            units=settings.units,
            summary=summary,
            studies=outcomes,
            tables=[
                *tables,
                *([differences] if differences.rows else []),
                *(table for outcome in outcomes for table in outcome.tables),
            ],
            problems=[problem.within(series=series) for problem in dict.fromkeys(problems)],
            sources={k: v for k, v in inputs.digests.items() if k not in passed_over},
            settings=recorded.model_dump(mode="json", exclude=_NOT_OF_RESULTS),
            corrections=fitted.definition.corrections,
            photos=photos_by_specimen(inputs.photos, (fit.specimen.name for fit in summary.fits)),
            bare_numbers={file: columns for file, columns in bare_numbers.items() if columns},
            manuscript=Manuscript.of(inputs.chapters, inputs.photos),
            comparisons=comparisons,
        )

    def groups_of(self, user: str, name: str) -> Sequence[Group] | None:
        """The groups of the series `name`, for a study or comparison of the series `user`."""
        known = name in self.inputs
        self.series_used.setdefault(user, {})[name] = self.inputs[name].fingerprint if known else ""
        try:
            return self.fitted(name).summary.groups if known else None
        except Refusal:
            cause = f'The series "{name}" has a fault of its own, and gives no curves.'
            raise Refusal(cause, "Correct that first.") from None

    def _studies(
        self, series: str, fitted: Fitted
    ) -> tuple[list[Outcome], dict[str, Sequence[str]]]:
        """The outcome of each study, and the columns of its table that state no unit."""
        inputs, groups_of = self.inputs[series], partial(self.groups_of, series)
        summary, run = fitted.summary, self.runner_for(inputs)
        context = Context(fitted.settings.units, summary.groups, summary.fits, groups_of, run)
        outcomes: list[Outcome] = []
        bare_numbers: dict[str, Sequence[str]] = {}
        for name, sources in _study_tables(inputs).items():
            try:
                study = _study_for(name, sources[0])
                table = read_table(sources, study.columns, fitted.settings)
            except Refusal as refusal:
                outcomes.append(Outcome(problems=[refusal.problem]))
                continue
            outcome = study.run(table.entries, context)
            outcomes.append(replace(outcome, problems=[*table.problems, *outcome.problems]))
            bare_numbers[sources[0].name] = table.bare_numbers
        return outcomes, bare_numbers


def _study_tables(inputs: Inputs) -> dict[str, list[Source]]:
    """The files in the folder of studies, by the study that each is named for, in report order."""
    tables: dict[str, list[Source]] = {name: [] for name in STUDIES}
    for source in with_role(inputs, "study"):
        tables.setdefault(re.sub("[ _]", "-", folded(stem(source.name))), []).append(source)
    return {name: sources for name, sources in tables.items() if sources}


def _study_for(name: str, table: Source) -> Study[Any]:
    if name not in STUDIES:
        raise Refusal(f'"{name}" is not a study.', suggestion(name, STUDIES), file=table.name)
    return study_named(name)
