"""What one file needs from the rest of its series, to be analysed as a run would."""

from contextlib import suppress
from dataclasses import dataclass, replace

from pipeline.core.problems import Refusal
from pipeline.core.tasks import Runner
from pipeline.ingest.register.entries import Entry
from pipeline.ingest.register.matching import FileIndex, stem
from pipeline.series.analysis import Fitted
from pipeline.series.definition import Definition
from pipeline.series.inputs import Inputs
from pipeline.series.specimens import Specimens
from pipeline.workspace.discovery import Folder
from pipeline.workspace.folders import Workspace
from pipeline.workspace.review.pinned import pin_only


@dataclass(frozen=True)
class Surroundings:
    """The series round one file. `series` is None until it has been analysed."""

    workspace: Workspace
    folder: Folder
    series: Fitted | None

    def specimens(self, definition: Definition, run: Runner) -> Specimens:
        """An empty collection, which follows the series' directions and takes its coupons."""
        specimens = Specimens(definition.settings, run, definition.corrections)
        if self.series:
            specimens.directions = self.series.specimens.directions
            specimens.coupons = replace(self.series.specimens.coupons, used={}, problems={})
        return specimens

    def with_second_files(self, inputs: Inputs, definition: Definition, file: str) -> Inputs:
        """The inputs, with any other file that belongs to the tests of this one."""
        if seconds := _second_files(inputs, definition, file):
            more = pin_only(self.workspace, self.folder, seconds).sources
            return replace(inputs, sources={**inputs.sources, **more})
        return inputs


def _second_files(inputs: Inputs, definition: Definition, file: str) -> list[str]:
    """The files that belong to the tests of this one, and that the inputs lack."""
    corrections = definition.corrections
    names = {row.specimen for row in corrections.in_force if row.file == file} | {stem(file)}
    rows = [*definition.rows, *(corrections.over(Entry(), name) for name in names)]
    found = []
    for row in (row for row in rows if "second_file" in row):
        with suppress(Refusal):  # which the reading reports
            found.append(FileIndex(inputs.waiting).named(row, "second_file"))
    return [name for name in found if name not in inputs.sources]
