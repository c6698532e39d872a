"""A workspace's series as they are now, for work outside a run, such as a prediction.

They are worked out from raw_data/ through the cache, so they are never those of a stale run.
"""

from collections.abc import Collection
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from pipeline.aggregate.prediction import Prediction
from pipeline.core.notation import listed
from pipeline.core.problems import Refusal, suggestion
from pipeline.core.units import Units
from pipeline.ingest.register.entries import Entry
from pipeline.series.analysis import Analyst, Fitted
from pipeline.series.predicting import predict
from pipeline.studies.shared.study import Context
from pipeline.workspace.building import Builder
from pipeline.workspace.discovery import discover
from pipeline.workspace.folders import Workspace
from pipeline.workspace.run import open_workspace, workspace_settings
from pipeline.workspace.sources import pin
from pipeline.workspace.store import corrections
from pipeline.workspace.workers import Workers


@dataclass(frozen=True)
class Series:
    """One series of a workspace. Nothing is fitted until it is asked for."""

    name: str
    analyst: Analyst

    @classmethod
    def open(cls, root: Path, name: str | None) -> "Series":
        """The series `name` of the workspace at `root`. An only series needs no name."""
        builder = open_builder(open_workspace(root))
        return cls(series_named(builder.inputs, name), builder.analyst)

    @property
    def fitted(self) -> Fitted:
        """Its settings, fits and groups."""
        return self.analyst.fitted(self.name)

    @property
    def units(self) -> Units:
        """The units of its settings."""
        return self.fitted.settings.units

    @property
    def context(self) -> Context:
        """What a study may draw on: its curves, and those of the other series."""
        summary = self.fitted.summary
        return Context(
            self.units, summary.groups, summary.fits, partial(self.analyst.groups_of, self.name)
        )

    def predict(self, size: Entry) -> Prediction:
        """The curve of an untested size."""
        return predict(self.name, self.fitted, size)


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
