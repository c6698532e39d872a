"""One series, from its inputs to its published tables and report."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from pipeline.core.problems import Refusal
from pipeline.report.thumbnail import thumbnail
from pipeline.series.analysis import Analyst, Fitted
from pipeline.series.definition import role_of
from pipeline.series.inputs import Inputs
from pipeline.series.results import SeriesResults
from pipeline.series.settings import Settings
from pipeline.workspace import head_start, reminders
from pipeline.workspace.editions import Edition
from pipeline.workspace.folders import Workspace
from pipeline.workspace.reporting import Reporter
from pipeline.workspace.runner import CachedRunner
from pipeline.workspace.sources import PinnedFolder
from pipeline.workspace.store.cache import Cache
from pipeline.workspace.store.changes import record_of
from pipeline.workspace.store.history import Revision, read_history
from pipeline.workspace.store.publishing import Publisher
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
        self.analyst = Analyst(self.defaults, self.inputs, lambda own: self._runners[own.name])

    def build(self, series: str, fingerprint: str) -> SeriesState:
        """Raises Refusal or Unsettled, and then has published nothing."""
        edition, revision = self._edition(series)
        results, publisher = edition.results, edition.publisher
        if self.with_reports:
            head_start.start_rendering(self.workers)
            head_start.while_rendering(self.workers, edition.prepare_files)
        if edition.history or results.problems or any(table.rows for table in results.tables):
            edition.publish(revision, self.with_reports)
        else:
            revision = Revision()  # a new series that holds only blank forms
        if self.with_reports:
            self._runners[series].cache.prune()
        self.used_fallback |= edition.reporter.used_fallback
        issue = edition.issue_of(revision)
        is_done = results.is_final and not any(p.is_error for p in publisher.problems)
        return SeriesState(
            fingerprint=fingerprint if is_done else "",
            has_report=self.with_reports,
            digests=self.inputs[series].digests,
            files_used=publisher.digests,
            series_used=self.analyst.series_used.get(series, {}),
            problems=[p.within(series=series) for p in (*results.problems, *publisher.problems)],
            cards=_cards(self.inputs[series], results, self.analyst.fitted(series)),
            revision=revision.number,
            date=revision.date,
            is_draft=edition.reporter.settings.approval and issue is None,
            issued=str(issue or ""),
        )

    def issue(self, series: str, by: str, number: int | None) -> Revision:
        """Issue the draft that has been published, if it is revision `number` or that is None.

        Raises Refusal if the series has changed since: nobody has read that report yet.
        """
        edition, revision = self._edition(series)
        if revision not in edition.history or number not in (None, revision.number):
            cause = f"The series has changed, and its report is now revision {revision.number}."
            raise Refusal(cause, "Run rcfit, read that draft, and issue it.")
        edition.issue(revision, by)
        return revision

    def _edition(self, series: str) -> tuple[Edition, Revision]:
        key, results = self.inputs[series].folder.key, self.analyst.results(series)
        fitted, history = self.analyst.fitted(series), read_history(self.workspace.fitted / key)
        excluded = reminders.excluded_tests(fitted, history)
        problems = [
            *results.problems,
            *reminders.returned_tests(fitted, excluded),
            *reminders.reread_numbers(results, history),
        ]
        results = replace(results, problems=[p.within(series=series) for p in problems])
        reporter = Reporter(self.workspace, key, fitted.settings, results, self._runners[series])
        edition = Edition(reporter, history, Publisher(self.workspace))
        approval = fitted.settings.approval
        record = replace(record_of(results), excluded=excluded, needs_approval=approval)
        return edition, edition.revision_for(record)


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
