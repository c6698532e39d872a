"""Running again whenever a file lands.

File events miss what other hosts write to a share, so the folder is scanned instead.
"""

import contextlib
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from importlib import import_module
from pathlib import Path

from pipeline.core.problems import Problem, problem_of
from pipeline.series.inputs import SETTINGS, digest_of_values
from pipeline.workspace.discovery import Folder, discover
from pipeline.workspace.folders import Workspace
from pipeline.workspace.run import RunOptions, RunSummary, open_workspace, run
from pipeline.workspace.store.locks import Busy
from pipeline.workspace.workers import Progress, Workers

_RECHECK, _RETRY = 600.0, 30.0  # seconds, with no input changed: after a whole run, and otherwise
_SHORTEST, _LONGEST = 0.2, 2.0  # seconds between two looks
_IDLE_PER_LOOK = 50  # within those, the pause is this many times as long as a look takes
_WORKSPACE = ""  # among the stamps, under a name that no series can have


def stamp_of(workspace: Workspace, folder: Folder) -> str:
    """A text that differs whenever the size or time of one of the series' inputs does."""
    issued = (workspace.fitted / folder.key).glob("issued/*.pdf")
    own = _times([workspace.corrections(folder.key), *issued])
    return digest_of_values(_common_stamp(workspace), own, folder)


def _common_stamp(workspace: Workspace) -> str:
    return _times([*workspace.root.glob(f"{SETTINGS}*"), *workspace.root.glob("templates/*")])


def _times(paths: Iterable[Path]) -> str:
    found = []
    for path in sorted(paths):
        with contextlib.suppress(FileNotFoundError):
            status = path.stat()
            found.append((path.name, status.st_size, status.st_mtime_ns))
    return digest_of_values(found)


def _stamps(workspace: Workspace) -> dict[str, str]:
    try:
        series = {f.name: stamp_of(workspace, f) for f in discover(workspace.raw_data)}
        return {_WORKSPACE: _common_stamp(workspace), **series}
    except OSError as error:
        return {_WORKSPACE: f"error {error.errno}"}


@dataclass
class Watcher:
    """Knows when a workspace needs a run. `stamps` are each series' as the last run found them."""

    workspace: Workspace
    options: RunOptions
    progress: Progress
    stamps: dict[str, str] = field(default_factory=dict)
    pause: float = _SHORTEST  # seconds until the next look is worth its cost
    _latest: dict[str, str] = field(default_factory=dict)
    _due: float = 0.0

    def __post_init__(self) -> None:
        self.workers = Workers(self.options.jobs)

    def is_due(self) -> bool:
        """Look at the folders, and say whether to call `attempt`."""
        start = time.monotonic()
        self._latest = _stamps(self.workspace)
        self.pause = min(max(_IDLE_PER_LOOK * (time.monotonic() - start), _SHORTEST), _LONGEST)
        return self._latest != self.stamps or time.monotonic() > self._due

    def attempt(self) -> RunSummary | Problem | None:
        """Run. Gives None while another run holds the workspace, and is then still due."""
        outcome: RunSummary | Problem
        try:
            outcome = run(self.workspace.root, self.options, self.progress, self.workers)
        except Busy:
            return None
        except Exception as error:  # a watcher must outlive any fault
            outcome = problem_of(error)
        self.workers.stand_by(self.options.reports)
        is_whole = isinstance(outcome, RunSummary) and outcome.is_complete
        self.stamps = self._latest
        self._due = time.monotonic() + (_RECHECK if is_whole else _RETRY)
        return outcome


def warm_up(with_reports: bool) -> None:
    """Import now what the first new file will need, which takes longer than its whole run."""
    for module in ("lmfit", "scipy.ndimage", "scipy.fft", "pandas", "pipeline.workspace.building"):
        import_module(module)
    if with_reports:
        import_module("pipeline.report.pdf")
        import_module("pipeline.report.renderers").load_renderer()


def problems_of(outcome: RunSummary | Problem) -> list[Problem]:
    """A run's problems, or the one that stopped it."""
    return outcome.problems if isinstance(outcome, RunSummary) else [outcome]


def watch(
    root: Path, options: RunOptions, interval: float | None, progress: Progress
) -> Iterator[RunSummary | Problem]:
    """For ever, the outcome of each run that has news.

    An `interval` is both the pause between looks and the time for which a file must rest.
    """
    watcher = Watcher(open_workspace(root), replace(options, settle=interval), progress)
    told: list[Problem] | None = None
    with contextlib.closing(watcher.workers):
        while True:
            outcome = watcher.attempt() if watcher.is_due() else None
            has_news = isinstance(outcome, RunSummary) and outcome.has_news
            if outcome and (has_news or problems_of(outcome) != told):
                told = problems_of(outcome)
                yield outcome
            warm_up(options.reports)
            time.sleep(interval or watcher.pause)
