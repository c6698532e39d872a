"""The inputs of an analysis for the page: some of a series' files, or a file not yet saved."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property

from pipeline.core.problems import Refusal
from pipeline.core.tasks import Runner
from pipeline.ingest.register.matching import folded, stem
from pipeline.series.analysis import Analyst
from pipeline.series.definition import role_of
from pipeline.series.inputs import Inputs, Source, Unsettled, digest_of
from pipeline.workspace.discovery import Folder, discover
from pipeline.workspace.folders import Workspace
from pipeline.workspace.run import workspace_settings
from pipeline.workspace.sources import pin, still_growing


class PinnedSeries(Mapping[str, Inputs]):
    """Every series' inputs. One is given, and others, such as its coupons, are read when needed."""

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


def pin_only(workspace: Workspace, folder: Folder, names: Collection[str]) -> Inputs:
    """The series' inputs, as if it had only these files."""
    files = {name: found for name, found in folder.files.items() if name in names}
    return pin(workspace, replace(folder, files=files), {})


def with_file(inputs: Inputs, name: str, content: bytes) -> Inputs:
    """A series' inputs with this file, in the place of any that has its name or its use."""
    sources = {own: inputs.sources[own] for own in inputs.sources if not rival_of(name, [own])}
    sources[name] = Source(name, digest_of(content), len(content), lambda: content)
    return replace(inputs, sources=sources)


def rival_of(name: str, others: Iterable[str]) -> str | None:
    """The file that has this name or its use. A series has one register and one settings file."""
    role = role_of(name)
    for other in others:
        is_same_use = role != "test" and role_of(other) == role
        if folded(other) == folded(name) or (
            is_same_use and (role != "study" or folded(stem(other)) == folded(stem(name)))
        ):
            return other
    return None


@contextmanager
def at_rest() -> Iterator[None]:
    """For work that reads pinned files. Raises Refusal if one of them changes meanwhile."""
    try:
        yield
    except Unsettled as moved:
        raise Refusal(still_growing("").cause, "Try again.", file=moved.args[0]) from None
