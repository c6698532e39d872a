"""A workspace while its review page is served."""

import threading
from collections import ChainMap, OrderedDict, deque
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from pipeline.core.problems import Refusal
from pipeline.core.tasks import Runner
from pipeline.series.analysis import Fitted
from pipeline.series.definition import Definition, read_definition, role_of
from pipeline.workspace.creating import is_placeholder
from pipeline.workspace.discovery import Folder, discover
from pipeline.workspace.folders import Workspace
from pipeline.workspace.review.background import Background
from pipeline.workspace.review.excerpt import (
    Excerpt,
    Subject,
    excerpt_inputs,
    take_excerpt,
)
from pipeline.workspace.review.held import HeldSeries, Holder, RequestPriority
from pipeline.workspace.review.memory import MemoryCache
from pipeline.workspace.review.pinned import at_rest
from pipeline.workspace.review.standing import Standing, standings
from pipeline.workspace.run import RunOptions, workspace_settings
from pipeline.workspace.runner import CachedRunner
from pipeline.workspace.workers import Workers, no_progress

_MOST_HELD = 3  # series in memory. One of 2,000 specimens takes some 200 MB
_RECENT = 8  # analyses whose results are kept, for the same file's next preview


class Missing(Refusal):
    """The page asks for a series or a file that is not there."""


class Review:
    """Shared by all requests. `version` rises whenever a page may have something new to show."""

    def __init__(self, workspace: Workspace, options: RunOptions) -> None:
        self.workspace, self.version = workspace, 0
        self.background = Background(workspace, options, self._renew)
        self._folders: dict[str, Folder] = {}
        self._holders: OrderedDict[str, Holder] = OrderedDict()
        self._recent: deque[dict[str, Any]] = deque(maxlen=_RECENT)
        self._last_excerpt: tuple[object, Excerpt] | None = None  # which every move of a drag needs
        self._priority, self._lock = RequestPriority(), threading.Lock()

    def _renew(self) -> None:
        with self._lock:
            self._folders = {}
            self.version += 1

    def changed(self) -> None:
        """Have the run and the pages follow a write to the workspace."""
        self._renew()
        self.background.wake()

    def folders(self) -> dict[str, Folder]:
        """Every series by its name, as it is now."""
        raw_data = self.workspace.raw_data
        listed = discover(raw_data) if raw_data.is_dir() else []
        found = {folder.name: folder for folder in listed if not is_placeholder(folder)}
        self._folders = found
        return found

    def folder(self, series: str, file: str = "") -> Folder:
        """A series as last listed, or afresh if that lacks it or its `file`. Raises Missing.

        Only what a listing has found is ever opened, so no name can lead elsewhere.
        """
        folder = self._folders.get(series)
        if folder is None or (file and file not in folder.files):
            folder = self.folders().get(series)
        if folder is None:
            raise Missing(f'There is no series "{series}".', "It may have been renamed.")
        if file and (file not in folder.files or role_of(file) != "test"):
            raise Missing(f'This series has no test file "{file}".', "It may have been renamed.")
        return folder

    def holder(self, series: str) -> Holder:
        """The `Holder` that keeps this series in memory. The least recently used one is dropped."""
        with self._lock:
            fresh = Holder(self.workspace, self._priority, self._renew)
            holder = self._holders[series] = self._holders.pop(series, fresh)
            if len(self._holders) > _MOST_HELD:
                self._holders.popitem(last=False)
            return holder

    def held(self, series: str, patience: float | None) -> HeldSeries | None:
        """The whole series, as far as it has caught up within `patience` seconds."""
        folder = self.folder(series)
        return self.holder(series).follow(folder, patience)

    @contextmanager
    def runner(self, series: str, is_trial: bool) -> Iterator[Runner]:
        """For a request's own work. The results of a trial are not kept on the disk."""
        held = self.holder(series).latest
        earlier = ChainMap(*self._recent.copy(), dict(held.results) if held else {})
        cache = MemoryCache(self.workspace, self.folder(series).key, earlier, is_trial)
        with self._priority.request():
            yield CachedRunner(series, cache, Workers(), no_progress)
        if cache.entries:
            self._recent.append(cache.entries)

    def definition(self, series: str) -> Definition:
        """The series' settings, register and corrections, with no test read. Raises Refusal."""
        inputs = excerpt_inputs(self.workspace, self.folder(series), "", None)
        with at_rest():
            return read_definition(inputs, workspace_settings(self.workspace))

    def excerpt(self, subject: Subject) -> Excerpt:
        """The specimen as it is saved, without waiting for its series. Raises Refusal."""
        folder, held = self.folder(subject.series, subject.file), self.holder(subject.series).latest
        with self.runner(subject.series, is_trial=False) as run:
            inputs = excerpt_inputs(self.workspace, folder, subject.file, held)
            defaults = workspace_settings(self.workspace)
            asked = (subject, inputs.fingerprint, folder, defaults, held and held.stamp)
            last = self._last_excerpt
            if last is None or last[0] != asked:
                last = asked, take_excerpt(self.workspace, folder, inputs, run, subject, held)
                self._last_excerpt = last
            return last[1]

    def preview(self, saved: Excerpt, values: Mapping[str, str], owner: str = "") -> Excerpt:
        """The specimen with these corrections of its own, or of `owner`. Nothing is written."""
        if not values:
            return saved
        with self.runner(saved.inputs.name, is_trial=True) as run:
            return saved.corrected(owner or saved.name, values, run)

    def standings(self, series: Fitted, excerpt: Excerpt) -> list[Standing]:
        """The excerpt's curves among their replicates in the whole `series`."""
        with self.runner(excerpt.inputs.name, is_trial=True) as run:
            return standings(series, excerpt.fits, run) if excerpt.fits else []
