"""A whole series in memory, worked out in a thread so that no request waits for it."""

import threading
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from pipeline.core.problems import Problem, problem_of
from pipeline.core.tasks import Result, Task, as_it_is
from pipeline.fit.stage import SpecimenFit
from pipeline.series.analysis import Fitted
from pipeline.series.inputs import Unsettled
from pipeline.workspace.discovery import Folder, discover
from pipeline.workspace.folders import Workspace
from pipeline.workspace.review.memory import MemoryCache
from pipeline.workspace.review.pinned import analyst_of
from pipeline.workspace.runner import CachedRunner
from pipeline.workspace.sources import pin, still_growing
from pipeline.workspace.watching import stamp_of
from pipeline.workspace.workers import Workers, no_progress

PATIENCE = 0.5  # seconds. A series that takes longer to work out is shown when it is ready


@dataclass(frozen=True)
class HeldSeries:
    """A series as it was at `stamp`. If a fault stopped it, it has that problem and no `fitted`."""

    stamp: str
    problems: Sequence[Problem]
    fitted: Fitted | None = None
    digests: Mapping[str, str] = field(default_factory=dict)
    results: Mapping[str, Any] = field(default_factory=dict)

    @cached_property
    def fits(self) -> dict[str, list[SpecimenFit]]:
        """Each specimen's curves by its name, in the series' order. A cyclic test may have two."""
        by_name = defaultdict(list)
        for fit in self.fitted.summary.fits if self.fitted else ():
            by_name[fit.specimen.name].append(fit)
        return dict(by_name)


class RequestPriority:
    """Pauses background analyses during a request, which they would slow many times over."""

    def __init__(self) -> None:
        self._requests, self._changed = 0, threading.Condition()

    @contextmanager
    def request(self) -> Iterator[None]:
        """Mark a request as at work. It must not wait for a `Holder`, which waits for it."""
        with self._changed:
            self._requests += 1
        try:
            yield
        finally:
            with self._changed:
                self._requests -= 1
                self._changed.notify_all()

    def wait_for_requests(self) -> None:
        """Wait until no request is at work."""
        with self._changed:
            self._changed.wait_for(lambda: not self._requests)


class Holder:
    """Keeps one series up to date. `latest` is None until it has been worked out once."""

    def __init__(
        self, workspace: Workspace, priority: RequestPriority, on_news: Callable[[], None]
    ) -> None:
        self.latest: HeldSeries | None = None
        self._workspace, self._priority, self._on_news = workspace, priority, on_news
        self._wanted: tuple[str, Folder] | None = None  # None while no thread is at work
        self._changed = threading.Condition()

    @property
    def is_loading(self) -> bool:
        """Whether `latest` is about to be replaced."""
        return self._wanted is not None

    def stamp(self, folder: Folder) -> str:
        """A text that changes with the series' files, and with those of its coupons."""
        folders, fitted = [folder], self.latest.fitted if self.latest else None
        if fitted and (coupons := fitted.settings.coupons):
            folders += [one for one in discover(self._workspace.raw_data) if one.name == coupons]
        return " ".join(stamp_of(self._workspace, one) for one in folders)

    def follow(self, folder: Folder, patience: float | None) -> HeldSeries | None:
        """Catch up with the folder, and give `latest` after at most `patience` seconds."""
        stamp = self.stamp(folder)
        with self._changed:
            if self.is_loading or not self.latest or self.latest.stamp != stamp:
                if not self.is_loading:
                    threading.Thread(target=self._catch_up, daemon=True).start()
                self._wanted = stamp, folder
                self._changed.wait_for(lambda: not self.is_loading, patience)
            return self.latest

    def _catch_up(self) -> None:
        with self._changed:
            wanted = self._wanted
        while wanted:
            held = self._load(*wanted)
            with self._changed:
                self.latest = held
                if self._wanted and self._wanted[0] == held.stamp:
                    self._wanted = None
                wanted = self._wanted
                self._changed.notify_all()
            self._on_news()

    def _load(self, stamp: str, folder: Folder) -> HeldSeries:
        cache = MemoryCache(self._workspace, folder.key, self.latest.results if self.latest else {})
        runner = _PausingRunner(
            CachedRunner(folder.name, cache, Workers(), no_progress), self._priority
        )
        try:
            inputs = pin(self._workspace, folder, {})
            fitted = analyst_of(self._workspace, inputs, runner).fitted(folder.name)
        except Unsettled as moved:
            return HeldSeries(stamp, [still_growing(moved.args[0])])
        except Exception as error:  # the page shows it
            return HeldSeries(stamp, [problem_of(error)])
        problems = list(dict.fromkeys(fitted.problems))
        return HeldSeries(stamp, problems, fitted, inputs.digests, cache.entries)


@dataclass(frozen=True)
class _PausingRunner:
    """A `Runner` that pauses between tasks while a request is at work."""

    runner: CachedRunner
    priority: RequestPriority

    def __call__(
        self,
        work: Callable[[Task], Result],
        tasks: Sequence[Task],
        label: str,
        seconds: float,
        load: Callable[[Task], Task] = as_it_is,
        meanwhile: Callable[[], object] | None = None,
    ) -> list[Result]:
        results: list[Result] = self.runner(work, [], label, seconds, load, meanwhile)
        # The updater may be doing the same tasks in order, so the reverse order shares the work.
        for task in reversed(tasks):
            self.priority.wait_for_requests()
            results += self.runner(work, [task], label, seconds, load)
        return results[::-1]
