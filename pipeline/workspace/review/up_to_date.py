"""Whether each series is up to date, by the run's own rule, and quickly enough for a page."""

import contextlib
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path

from pipeline.series.inputs import Inputs
from pipeline.workspace import freshness
from pipeline.workspace.discovery import Dropped, Folder
from pipeline.workspace.folders import Workspace
from pipeline.workspace.run import settings_bytes
from pipeline.workspace.sources import file_digest, pin
from pipeline.workspace.store.state import SeriesState


class UpToDateCheck:
    """For one look at the workspace. A file is hashed again only once its size or times change."""

    def __init__(self, workspace: Workspace, folders: Mapping[str, Folder]) -> None:
        self._workspace, self._folders = workspace, folders
        self._states: dict[str, SeriesState] = {}

    def state(self, series: str) -> SeriesState:
        """What the last whole run of the series left."""
        if series not in self._states:
            self._states[series] = SeriesState.load(self._workspace, self._folders[series].key)
        return self._states[series]

    def is_current(self, series: str) -> bool:
        """Whether its tables and its report follow from its present files."""
        workspace, state = self._workspace, self.state(series)
        with contextlib.suppress(OSError):
            if state.has_report and (inputs := self._inputs(series)):
                common = freshness.common_digest(workspace, settings_bytes(workspace))
                wanted = freshness.fingerprint_of(inputs, common)
                return freshness.is_current(workspace, state, wanted, self._inputs, _digest_if_any)
        return False

    def behind(self) -> tuple[str, ...]:
        """The series that are not up to date."""
        return tuple(name for name in self._folders if not self.is_current(name))

    def _inputs(self, series: str) -> Inputs | None:
        if folder := self._folders.get(series):
            listed, earlier = {f.path: f for f in folder.files.values()}, self.state(series).digests
            return pin(self._workspace, folder, earlier, lambda path: _digest(listed[path]))
        return None


@lru_cache(maxsize=100_000)
def _digest(found: Dropped) -> str:
    return file_digest(found.path)


def _digest_if_any(path: Path) -> str:
    with contextlib.suppress(OSError):
        return _digest(Dropped.at(path)) if path.is_file() else ""
    return ""
