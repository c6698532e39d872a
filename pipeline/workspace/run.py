"""The run: bring fitted/ and reports/ up to date with raw_data/."""

import time
from collections.abc import Mapping
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from pipeline.core.problems import Problem, Refusal, problem_of, warning
from pipeline.series.inputs import SETTINGS, SETTINGS_NAMES, Source, Unsettled
from pipeline.workspace import sources
from pipeline.workspace.discovery import UNSORTED, Folder, discover, natural
from pipeline.workspace.folders import Workspace, readable
from pipeline.workspace.freshness import common_digest, fingerprint_of, is_current
from pipeline.workspace.log import LOG, logging_faults
from pipeline.workspace.renaming import follow_renamed, stray_corrections
from pipeline.workspace.sources import still_growing
from pipeline.workspace.status import SeriesStatus, publish_status
from pipeline.workspace.store.history import files_ever_published, read_history
from pipeline.workspace.store.locks import holding
from pipeline.workspace.store.moving import files_at_rest
from pipeline.workspace.store.publishing import Publisher
from pipeline.workspace.store.state import SeriesState, load_record, save_record
from pipeline.workspace.word_files import clear_word_files
from pipeline.workspace.workers import Progress, Workers, no_progress, start_workers

if TYPE_CHECKING:
    from pipeline.series.settings import Settings
    from pipeline.workspace.building import Builder


@dataclass(frozen=True)
class RunOptions:
    """`jobs` None uses the machine's cores. `settle` overrules the setting settle_seconds."""

    reports: bool = True
    force: bool = False
    jobs: int | None = None
    scheduler: str | None = None
    settle: float | None = None


@dataclass
class RunSummary:
    """Files are named as series/file. `revisions` has the series that were worked on."""

    series: list[str] = field(default_factory=list)
    revisions: dict[str, int] = field(default_factory=dict)
    new: list[str] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    used_fallback_renderer: bool = False
    is_complete: bool = True  # False if running again might do more, with no input changed
    renamed: dict[str, str] = field(default_factory=dict)  # each such series' new name, by its old

    @property
    def refused(self) -> list[str]:
        """The files that have an error."""
        errors = (problem for problem in self.problems if problem.is_error and problem.file)
        return list(dict.fromkeys(f"{p.series}/{p.file}".lstrip("/") for p in errors))

    @property
    def has_news(self) -> bool:
        """Whether any series was worked on."""
        return bool(self.revisions)

    @property
    def exit_code(self) -> int:
        """That of `rcfit run`: 1 if there is any error, and else 0."""
        return int(any(problem.is_error for problem in self.problems))


def open_workspace(root: Path) -> Workspace:
    """The workspace in the folder `root`. Raises Refusal if that is none."""
    workspace = Workspace(root)
    if not workspace.raw_data.exists() and "raw_data" in root.resolve().parts[-2:]:
        cause = f'"{readable(str(root))}" is within a workspace, and not one itself.'
        raise Refusal(cause, "Give the folder that holds raw_data.")
    if not workspace.exists:
        cause = f'"{readable(str(root))}" is not a workspace: it has no raw_data folder.'
        raise Refusal(cause, 'Give the folder that holds raw_data, or make one with "rcfit init".')
    return workspace


def settings_bytes(workspace: Workspace) -> bytes:
    """The content of the workspace's own settings.toml, empty if it has none."""
    paths = (workspace.root / name for name in SETTINGS_NAMES)
    return next((path.read_bytes() for path in paths if path.exists()), b"")


def workspace_settings(workspace: Workspace) -> "Settings":
    """The settings for every series. Raises Refusal for a fault in them."""
    from pipeline.series.settings import read_settings

    return read_settings(settings_bytes(workspace), SETTINGS)


def run(
    root: Path,
    options: RunOptions,
    progress: Progress = no_progress,
    workers: Workers | None = None,
) -> RunSummary:
    """Raises Busy, or Refusal for a fault of the workspace itself. No result has then changed.

    A caller that runs again and again keeps its own `workers`. Otherwise they end with the run.
    """
    workspace = open_workspace(root)
    with holding(workspace):
        return run_holding(workspace, options, progress, workers)


def run_holding(
    workspace: Workspace,
    options: RunOptions,
    progress: Progress = no_progress,
    workers: Workers | None = None,
) -> RunSummary:
    """As `run`, for a caller that holds the workspace already."""
    work = _Run(workspace, options, progress)
    with logging_faults(workspace.root / LOG):
        try:
            work.update(workers)
        except Exception as error:
            # Whoever looks only at the status page must see that the run has failed.
            work.summary.problems.append(problem_of(error))
            if work.has_page or (workspace.fitted / "problems.csv").exists():
                work.conclude()
            raise
        return work.conclude()


class _Run:
    def __init__(self, workspace: Workspace, options: RunOptions, progress: Progress) -> None:
        self.workspace, self.options, self.progress = workspace, options, progress
        self.summary = RunSummary()
        self.has_page = options.reports or (workspace.reports / "index.html").exists()
        self.common = ""  # a digest of what every series depends on
        self.states: dict[str, SeriesState] = {}
        self.inputs: dict[str, sources.PinnedFolder] = {}
        self._outdated: list[str] = []

    @cached_property
    def settings(self) -> bytes:
        return settings_bytes(self.workspace)

    @cached_property
    def defaults(self) -> "Settings":
        from pipeline.series.settings import read_settings

        return read_settings(self.settings, SETTINGS)

    def update(self, workers: Workers | None) -> None:
        """Build each series that is not up to date."""
        workspace, started = self.workspace, time.monotonic()
        with files_at_rest(workspace):
            self._pin(self._discover())
        self.common = common_digest(workspace, self.settings)
        # Checking the settings takes as long as all the rest of a run with nothing to do.
        if load_record(workspace, "settings") != {"checked": self.common}:
            _ = self.defaults
            save_record(workspace, "settings", {"checked": self.common})
        self._outdated = [name for name in self.inputs if not self._is_current(name)]
        if self._outdated:
            jobs, scheduler = self.options.jobs, self.options.scheduler
            with nullcontext(workers) if workers else start_workers(jobs, scheduler) as own:
                self._build(own, started)

    def conclude(self) -> RunSummary:
        """Publish the list of problems and the status page."""
        statuses = [
            SeriesStatus(inputs.folder.key, self.states[name], inputs)
            for name, inputs in self.inputs.items()
        ]
        statuses += self._vanished()
        stored = [problem for status in statuses for problem in status.state.problems]
        problems = [*self.summary.problems, *stored]
        self.summary.problems = publish_status(self.workspace, statuses, problems, self.has_page)
        self.summary.is_complete &= set(self.summary.problems) <= set(problems)
        self.summary.series = list(self.inputs)
        return self.summary

    def _published(self) -> list[str]:
        found = (path.parent.name for path in self.workspace.fitted.glob("*/results.json"))
        return sorted(found, key=natural)

    def _discover(self) -> list[Folder]:
        try:
            if (folders := discover(self.workspace.raw_data)) or not self._published():
                return folders
            cause = "raw_data/ is empty, though it was not before."
        except FileNotFoundError:
            cause = "raw_data/ is missing."
        except OSError as error:
            cause = f"raw_data/ cannot be opened: {error.strerror}."
        remedy = "If it is a share, mount it. Nothing that was published has been removed."
        self.summary.problems.append(Problem(cause, remedy))
        return []

    def _pin(self, folders: list[Folder]) -> None:
        workspace = self.workspace
        self.summary.renamed = follow_renamed(workspace, folders)
        if folders:
            self.summary.problems += stray_corrections(workspace, [f.key for f in folders])
        for folder in folders:
            state = self.states[folder.name] = SeriesState.load(workspace, folder.key)
            self.inputs[folder.name] = sources.pin(workspace, folder, state.digests)

    def _fingerprint(self, series: str) -> str:
        return fingerprint_of(self.inputs[series], self.common)

    def _is_current(self, series: str) -> bool:
        state = self.states[series]
        return (
            not self.options.force
            and (state.has_report or not self.options.reports)
            and is_current(self.workspace, state, self._fingerprint(series), self.inputs.get)
        )

    def _build(self, workers: Workers, started: float) -> None:
        workers.stand_by(self.options.reports)
        builder = self._builder(workers)
        earlier = {name: state.digests for name, state in self.states.items()}
        new = {name: sources.recent(own, earlier[name]) for name, own in self.inputs.items()}
        if any(new.values()):
            # New files nearly always prove whole, so the wait for them is spent on the work.
            with suppress(Exception):  # which `build` meets again, and reports
                builder.prepare(self._outdated[0])
            if self._settle(new, started):
                builder = self._builder(workers)
        for series in self._outdated:
            try:
                self._adopt(series, builder.build(series, self._fingerprint(series)))
            except Unsettled as moved:
                self._hold(series, still_growing(moved.args[0]))
                self.summary.is_complete = False
            except Exception as error:  # one series must not stop the others
                self._hold(series, problem_of(error))
                self.summary.is_complete &= isinstance(error, Refusal)
        self.summary.used_fallback_renderer = builder.used_fallback

    def _builder(self, workers: Workers) -> "Builder":
        from pipeline.workspace.building import Builder

        reports, force = self.options.reports, self.options.force
        return Builder(
            self.workspace, self.defaults, self.inputs, workers, self.progress, reports, force
        )

    def _settle(self, new: Mapping[str, list[Source]], started: float) -> bool:
        """Wait, and set aside those of the `new` files that have changed. Says whether any has."""
        wait = self.defaults.settle_seconds if self.options.settle is None else self.options.settle
        time.sleep(max(started + wait - time.monotonic(), 0))
        for name, own in new.items():
            self.inputs[name] = sources.settled(self.inputs[name], own, self.states[name].digests)
            for file in self.inputs[name].waiting:
                self.summary.problems.append(still_growing(file).within(series=name))
                self.summary.is_complete = False
        has_changed = any(own.waiting for own in self.inputs.values())
        if has_changed:
            self._outdated = [name for name in self._outdated if not self._is_current(name)]
        return has_changed

    def _adopt(self, series: str, state: SeriesState) -> None:
        summary, old, new = self.summary, self.states[series].digests, state.digests
        summary.new += [f"{series}/{file}" for file in new if file not in old]
        summary.changed += [f"{series}/{f}" for f in new if old.get(f, new[f]) != new[f]]
        summary.removed += [f"{series}/{file}" for file in old if file not in new]
        summary.revisions[series] = state.revision if state.files_used else 0
        summary.is_complete &= bool(state.fingerprint)
        self.states[series] = state
        state.save(self.workspace, self.inputs[series].folder.key)

    def _hold(self, series: str, problem: Problem) -> None:
        remedy = f"{problem.remedy} Until then, this series is not renewed."
        held = replace(problem, remedy=remedy) if problem.is_error else problem
        self.summary.problems.append(held.within(series=series))

    def _vanished(self) -> list[SeriesStatus]:
        """Published series whose files are gone. They stay, since a share may be unmounted."""
        present = {inputs.folder.key for inputs in self.inputs.values()}
        statuses = []
        for key in (key for key in self._published() if key not in present):
            if key == UNSORTED and present:
                self._withdraw_unsorted()
                continue
            statuses.append(SeriesStatus(key, SeriesState.load(self.workspace, key), None))
            if present:
                cause = "This series has no files in raw_data/ any more. Its results were kept."
                remedy = "If it is gone for good, move its folder out of fitted/, and its PDF."
                self.summary.problems.append(warning(cause, remedy).within(series=readable(key)))
        return statuses

    def _withdraw_unsorted(self) -> None:
        """Loose files are meant to be sorted away. Their last results stay in the history."""
        folder, publisher = self.workspace.fitted / UNSORTED, Publisher(self.workspace)
        names = files_ever_published(read_history(self.workspace, UNSORTED))
        publisher.remove(self.workspace.report(UNSORTED))
        clear_word_files(publisher, UNSORTED, ())
        for name in (*names, "tables.xlsx", "results.json"):
            publisher.remove(folder / name)
        self.summary.problems += publisher.problems
