"""The inputs of every series, for an analysis that may draw on others, as on their coupons."""

from collections.abc import Iterator, Mapping
from functools import cached_property

from pipeline.core.tasks import Runner
from pipeline.series.analysis import Analyst
from pipeline.series.inputs import Inputs
from pipeline.workspace.discovery import Folder, discover
from pipeline.workspace.folders import Workspace
from pipeline.workspace.run import workspace_settings
from pipeline.workspace.sources import pin


class PinnedSeries(Mapping[str, Inputs]):
    """One series' inputs are given. The others are listed and read only when they are asked for."""

    def __init__(self, workspace: Workspace, own: Inputs) -> None:
        self._workspace, self._pinned = workspace, {own.name: own}

    @cached_property
    def _folders(self) -> dict[str, Folder]:
        return {folder.name: folder for folder in discover(self._workspace.raw_data)}

    def __getitem__(self, series: str) -> Inputs:
        if series not in self._pinned:
            self._pinned[series] = pin(self._workspace, self._folders[series], {})
        return self._pinned[series]

    def __iter__(self) -> Iterator[str]:
        return iter(self._folders)

    def __len__(self) -> int:
        return len(self._folders)


def analyst_of(workspace: Workspace, own: Inputs, run: Runner) -> Analyst:
    """What analyses these inputs as a run would. Raises Refusal for the workspace's settings."""
    return Analyst(workspace_settings(workspace), PinnedSeries(workspace, own), lambda _: run)
