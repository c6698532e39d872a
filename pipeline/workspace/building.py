"""One series, from its inputs to its published tables and report."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from pipeline.core.problems import Problem
from pipeline.export.series import table_csv
from pipeline.report.thumbnail import thumbnail
from pipeline.series.analysis import Analyst, Fitted
from pipeline.series.definition import role_of
from pipeline.series.inputs import Inputs, digest_of_values
from pipeline.series.results import SeriesResults
from pipeline.series.settings import Settings
from pipeline.workspace import reminders
from pipeline.workspace.editions import Edition, Outputs
from pipeline.workspace.folders import Workspace
from pipeline.workspace.reporting import Reporter
from pipeline.workspace.revising import Reviser, record_of
from pipeline.workspace.runner import CachedRunner
from pipeline.workspace.sources import PinnedFolder
from pipeline.workspace.store.cache import Cache
from pipeline.workspace.store.history import Revision, read_history
from pipeline.workspace.store.state import SeriesState
from pipeline.workspace.workers import Progress, Workers, no_progress

_USES = {"settings": "Settings.", "register": "The register.", "study": "The table of a study."}


@dataclass
class Builder:
    """Builds the series of one run. With `force`, nothing is taken from an earlier run's cache."""

    workspace: Workspace
    defaults: Settings
    inputs: Mapping[str, PinnedFolder]
    workers: Workers
    progress: Progress = no_progress
    with_reports: bool = True
    force: bool = False
    used_fallback: bool = False

    def __post_init__(self) -> None:
        self._runners = {
            name: CachedRunner(
                name, Cache(self.workspace, own.folder.key, self.force), self.workers, self.progress
            )
            for name, own in self.inputs.items()
        }
        self._prepared: dict[str, tuple[Edition, Outputs | None]] = {}
        self.analyst = Analyst(self.defaults, self.inputs, lambda own: self._runners[own.name])

    def prepare(self, series: str) -> None:
        """Work out all that `build` will publish, and write nothing. Raises as that does."""
        if series not in self._prepared:
            edition = self.edition(series)
            results = edition.reporter.results
            is_blank = not (
                edition.history or results.problems or any(t.rows for t in results.tables)
            )
            outputs = None if is_blank else edition.outputs(self.with_reports)
            self._prepared[series] = edition, outputs

    def build(self, series: str, fingerprint: str) -> SeriesState:
        """Raises Refusal or Unsettled, and then has published nothing."""
        self.prepare(series)
        edition, outputs = self._prepared.pop(series)
        results, publisher, revision = edition.reporter.results, edition.publisher, edition.revision
        fitted = self.analyst.fitted(series)
        if outputs:
            edition.publish(outputs)
            for path in edition.reporter.logo_places:
                publisher.depend_on(path)
        else:
            revision = Revision()  # a new series that holds only blank forms
        if self.with_reports:
            self._runners[series].cache.prune()
        self.used_fallback |= edition.reporter.used_fallback
        has_failed = self._runners[series].faults or any(p.is_error for p in publisher.problems)
        problems = (*results.problems, *self._upkeep(series), *publisher.problems)
        return SeriesState(
            fingerprint=fingerprint if results.is_final and not has_failed else "",
            has_report=self.with_reports,
            digests=self.inputs[series].digests,
            files_used=publisher.digests,
            series_used=self.analyst.series_used.get(series, {}),
            problems=[problem.within(series=series) for problem in problems],
            cards=_cards(self.inputs[series], results, fitted),
            revision=revision.number,
            date=revision.date,
            is_draft=edition.is_draft,
            issued=str(edition.issued or ""),
        )

    def edition(self, series: str) -> Edition:
        """The series' results as the revision that they are. Nothing is written."""
        key, results = self.inputs[series].folder.key, self.analyst.results(series)
        fitted, history = self.analyst.fitted(series), read_history(self.workspace, key)
        excluded = reminders.excluded_tests(fitted, results, history)
        upkeep = [problem.within(series=series) for problem in self._upkeep(series)]
        problems = [
            *(problem for problem in results.problems if problem not in upkeep),
            *reminders.returned_tests(fitted, excluded),
            *reminders.reread_numbers(results, history),
        ]
        results = replace(results, problems=[p.within(series=series) for p in problems])
        reporter = Reporter(self.workspace, key, fitted.settings, results, self._runners[series])
        tables = {f"{t.name}.csv": table_csv(t, results.units) for t in results.tables}
        record = replace(
            record_of(results, tables),
            inputs=reporter.inputs() | {"inputs of another series": self._borrowed(series)},
            excluded=excluded,
            needs_approval=fitted.settings.approval,
        )
        revision = Reviser(self.workspace.fitted / key, history, results).revision_for(record)
        return Edition(reporter, revision, history, tables)

    def _upkeep(self, series: str) -> list[Problem]:
        """The warnings about the corrections' file that change no result, and so no report."""
        record = self.analyst.fitted(series).definition.corrections
        unread = (p for p in self.inputs[series].problems if p.file.startswith("corrections/"))
        return [*record.damage, *unread]

    def _borrowed(self, series: str) -> str:
        """A digest of the inputs of the other series whose curves this one has used.

        The workspace's settings are among them, even those that this series overrules.
        """
        names = self.analyst.series_used.get(series, {}).keys() & self.inputs.keys() - {series}
        others = [self.inputs[name] for name in sorted(names)]
        shared = self.defaults.model_dump(exclude_defaults=True, exclude={"settle_seconds"})
        return digest_of_values([(own.digests, own.corrections, shared) for own in others])[:16]


def _cards(inputs: Inputs, results: SeriesResults, fitted: Fitted) -> dict[str, dict[str, Any]]:
    cards: dict[str, dict[str, Any]] = {
        name: {"is_used": name in results.sources, "plots": {}, "use": _USES.get(role_of(name), "")}
        for name in inputs.sources
    }
    for fit in results.summary.fits:
        if fit.evidence:
            cards[fit.specimen.file]["plots"][fit.name] = thumbnail(fit, results.units)
    for test in fitted.specimens.tests.values():
        cards[test.file]["columns"] = [test.curve.load_column, test.curve.deformation_column]
        cards[test.file]["has_row"] = test.row is not None
    return cards
