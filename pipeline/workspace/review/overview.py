"""Each series' state, derived from what is stored. No test file is read for it."""

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

from pipeline.core.problems import Problem, Refusal, warning
from pipeline.series.definition import role_of
from pipeline.series.settings import Settings
from pipeline.workspace.discovery import Dropped, Folder
from pipeline.workspace.folders import Workspace
from pipeline.workspace.review.attention import unanswered
from pipeline.workspace.review.settings_file import settings_or_defaults
from pipeline.workspace.review.strays import Profile, Stray, strays_in
from pipeline.workspace.review.up_to_date import UpToDateCheck
from pipeline.workspace.review.updater import LastRun
from pipeline.workspace.status import errors_first
from pipeline.workspace.store.history import Revision, reported_revision
from pipeline.workspace.store.issued import read_issue
from pipeline.workspace.store.state import SeriesState
from pipeline.workspace.watching import stamp_of

_WORST_FIRST = ("stopped", "error", "check", "draft", "waiting", "ok", "empty")


@dataclass(frozen=True)
class Survey:
    """One look at the workspace. `last_run` only tells why a series is behind."""

    workspace: Workspace
    folders: Mapping[str, Folder]
    last_run: LastRun

    @cached_property
    def check(self) -> UpToDateCheck:
        """Which series are up to date."""
        return UpToDateCheck(self.workspace, self.folders)

    @cached_property
    def profiles(self) -> dict[str, Profile]:
        """What each series' tests are like."""
        return {name: Profile(own, self.check.state(name)) for name, own in self.folders.items()}

    def series(self, name: str) -> "SeriesOverview":
        """One of the series."""
        return SeriesOverview(self, self.folders[name])

    def worst_first(self) -> list["SeriesOverview"]:
        """Every series by its state, and within a state by its name."""
        return sorted(map(self.series, self.folders), key=lambda own: _WORST_FIRST.index(own.state))


@dataclass(frozen=True)
class SeriesOverview:
    """A series at a glance."""

    survey: Survey
    folder: Folder

    @cached_property
    def settings(self) -> Settings:
        """The present ones. A fault in them, which the run reports, gives the defaults."""
        return settings_or_defaults(self.survey.workspace, self.folder)

    @property
    def title(self) -> str:
        """That of its report, if it has one."""
        return self.settings.title

    @property
    def stored(self) -> SeriesState:
        """What its last whole run left."""
        return self.survey.check.state(self.folder.name)

    @cached_property
    def _was_tried(self) -> bool:
        stamp = self.survey.last_run.stamps.get(self.folder.name)
        return stamp == stamp_of(self.survey.workspace, self.folder)

    @cached_property
    def progress(self) -> Literal["current", "updating", "stopped"]:
        """Whether its tables and report follow from its files, will soon, or cannot as they are."""
        if self.survey.check.is_current(self.folder.name):
            return "current"
        return "stopped" if self._was_tried and self.faults else "updating"

    @property
    def is_updating(self) -> bool:
        """Whether a run has yet to take in a change."""
        return self.progress == "updating"

    @cached_property
    def _found(self) -> Sequence[Problem]:
        """A run that is stopped stores nothing, so only this server's own can tell why."""
        if self._was_tried:
            return [p for p in self.survey.last_run.problems if p.series == self.folder.name]
        return self.stored.problems

    @property
    def faults(self) -> list[Problem]:
        """The errors that may have stopped it: its own, or else those of the workspace."""
        common = [problem for problem in self.survey.last_run.problems if not problem.series]
        return [p for p in self._found if p.is_error] or [p for p in common if p.is_error]

    @cached_property
    def strays(self) -> dict[Problem, Stray]:
        """A warning for each test that seems to be in the wrong series. No report has these."""
        remedy = "Move it there, or accept it here."
        found = strays_in(self.folder.name, self.survey.profiles)
        return {warning(stray.cause, remedy, file=stray.file): stray for stray in found}

    def unanswered(self, problems: Sequence[Problem]) -> list[Problem]:
        """What needs a person, given the problems of a run or of the series in memory."""
        found = errors_first([*self.strays, *problems])
        return unanswered(self.survey.workspace, found, self.folder.name)

    @cached_property
    def problems(self) -> list[Problem]:
        """What needs a person, as of the last run."""
        return self.unanswered(self._found)

    @cached_property
    def revision(self) -> Revision:
        """That of its last PDF. Its number is 0 if there is none."""
        workspace, key = self.survey.workspace, self.folder.key
        with contextlib.suppress(Refusal, OSError):
            return _reported(workspace, key, Dropped.at(workspace.report(key))) or Revision()
        return Revision()

    @cached_property
    def approval(self) -> Literal["issued", "draft", ""]:
        """Whether that PDF was issued or is a draft. The setting affects only new ones."""
        if read_issue(self.survey.workspace.fitted / self.folder.key, self.revision.number):
            return "issued"
        return "draft" if self.revision.needs_approval else ""

    @property
    def tests(self) -> int:
        """How many of its files are tests, or were meant as such."""
        files = [name for name in self.folder.files if role_of(name) == "test"]
        return sum(self.stored.cards.get(name, {}).get("is_used", True) for name in files)

    @property
    def state(self) -> str:
        """Its most urgent state, which is its badge on the overview."""
        if self.progress == "stopped":
            return "stopped"
        if self.problems:
            return "error" if self.problems[0].is_error else "check"
        if not (self.tests or self.revision.number):
            return "empty"
        if self.is_updating:
            return "waiting"
        return "draft" if self.approval == "draft" else "ok"


@lru_cache(maxsize=256)
def _reported(workspace: Workspace, series: str, report: Dropped) -> Revision | None:
    """The history is read again only once the current `report` has changed."""
    return reported_revision(workspace, series)
