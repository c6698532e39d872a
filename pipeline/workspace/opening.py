"""A workspace's series as they are now, for work outside a run.

They are worked out from raw_data/ through the cache, so they are never those of a stale run.
"""

from collections.abc import Collection
from pathlib import Path

from pipeline.core.notation import listed
from pipeline.core.problems import Refusal, suggestion
from pipeline.workspace.building import Builder
from pipeline.workspace.discovery import discover
from pipeline.workspace.folders import Workspace
from pipeline.workspace.run import open_workspace, workspace_settings
from pipeline.workspace.sources import pin
from pipeline.workspace.store import corrections
from pipeline.workspace.workers import Workers


def open_builder(workspace: Workspace) -> Builder:
    """Its `analyst` gives any series' results. Raises Refusal for a fault in the settings."""
    defaults = workspace_settings(workspace)
    inputs = {folder.name: pin(workspace, folder, {}) for folder in discover(workspace.raw_data)}
    return Builder(workspace, defaults, inputs, Workers())


def restore_corrections(root: Path, series: str | None) -> list[str]:
    """Mend the corrections' file of one series or of all, and name those that needed it."""
    workspace = open_workspace(root)
    keys = {folder.name: folder.key for folder in discover(workspace.raw_data)}
    names = [series_named(keys, series)] if series else keys
    return [name for name in names if corrections.restore(workspace, keys[name])]


def series_named(names: Collection[str], name: str | None) -> str:
    """`name` if it is among `names`, or the only one there is. Otherwise raises Refusal."""
    if name is None and len(names) != 1:
        raise Refusal("No series is named.", f"Give --series: {listed(names, 'or')}.")
    if name is not None and name not in names:
        raise Refusal(f'There is no series "{name}".', suggestion(name, names))
    return name or next(iter(names))
