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
from pipeline.series.coupons import Coupons, study_columns
from pipeline.series.definition import Definition, read_definition, read_table, with_role
from pipeline.series.files import idle_steps
from pipeline.series.inputs import SETTINGS, Inputs, Source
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


def fit_series(
    inputs: Inputs,
    defaults: Settings,
    run: Runner,
    coupons_in: Callable[[str], Sequence[Group]] | None = None,
) -> Fitted:
    """Read, fit and group. Raises Refusal if a fault would taint every result.

    `coupons_in` gives the groups of the series that the setting `coupons` names.
    """
    definition = read_definition(inputs, defaults)
    settings, corrections = definition.settings, definition.corrections
    options, warnings = series_options(definition)
    coupons = Coupons()
    if settings.coupons and coupons_in and not settings.procedure.is_for_coupons:
        coupons = Coupons(settings.coupons, coupons_in(settings.coupons), definition.own_columns)
    specimens = Specimens(settings, run, corrections, coupons=coupons)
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
        *coupons.problems,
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
            inputs, coupons_in = self.inputs[series], partial(self.coupons_in, series)
            self._last[series] = fit_series(
                inputs, self.defaults, self.runner_for(inputs), coupons_in
            )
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
        passed_over = {*fitted.specimens.passed_over, *fitted.definition.blank_files}
        recorded = settings_used(settings, [fit.specimen for fit in summary.fits])
        return SeriesResults(
            name=series,
            units=settings.units,
            summary=summary,
            studies=outcomes,
            tables=[
                *tables,
                *(own for own in (differences, fitted.specimens.coupons.table) if own.rows),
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
        self._note_use(user, name)
        try:
            fitted = self.fitted(name) if name in self.inputs else None
        except Refusal:
            cause = f'The series "{name}" has a fault of its own, and gives no curves.'
            raise Refusal(cause, "Correct that first.") from None
        if fitted and (coupons := fitted.specimens.coupons.series):  # which its curves rest on
            self._note_use(user, coupons)
        return fitted.summary.groups if fitted else None

    def coupons_in(self, user: str, name: str) -> Sequence[Group]:
        """The groups of the series of coupons `name`. Raises Refusal if it is none."""
        if name in self.inputs and self._may_be_coupons(name):
            return self.groups_of(user, name) or ()
        self._note_use(user, name)
        cause = f'"{name}" is no series of coupons.'
        remedy = 'Give it standard = "ISO 6892-1" or "ASTM E8" under [procedure].'
        remedy = remedy if name in self.inputs else suggestion(name, self.inputs)
        raise Refusal(cause, remedy, file=SETTINGS)

    def _may_be_coupons(self, name: str) -> bool:
        """Judged by its settings alone, since two series may name each other under coupons."""
        try:
            settings = read_definition(self.inputs[name], self.defaults).settings
        except Refusal:
            return True  # `groups_of` reports its fault
        return settings.procedure.is_for_coupons

    def _note_use(self, user: str, name: str) -> None:
        known = self.inputs.get(name)
        self.series_used.setdefault(user, {})[name] = known.fingerprint if known else ""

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
                columns = [*study.columns, *study_columns(study.columns)]
                table = read_table(sources, columns, fitted.settings)
            except Refusal as refusal:
                outcomes.append(Outcome(problems=[refusal.problem]))
                continue
            rows, unfilled = fitted.specimens.coupons.fill_table(table.entries, study.columns)
            outcome = study.run(rows, context)
            outcomes.append(
                replace(outcome, problems=[*table.problems, *unfilled, *outcome.problems])
            )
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
