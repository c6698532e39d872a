"""corrections/<series>.csv on disk. Saving never loses a row, to another writer or to a crash."""

import datetime
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from filelock import Timeout

from pipeline.core.problems import Refusal
from pipeline.ingest.register.entries import Entry
from pipeline.ingest.register.matching import folded
from pipeline.series.corrections import IDENTITY_COLUMNS, Correction, Corrections, merged
from pipeline.series.corrections_file import with_rows_added
from pipeline.series.corrections_reading import read_corrections
from pipeline.workspace.folders import Workspace
from pipeline.workspace.sources import corrections_of
from pipeline.workspace.store.history import kept_corrections
from pipeline.workspace.store.locks import lock_on
from pipeline.workspace.store.publishing import write_whole

_LONGEST_WAIT = 30.0  # seconds. Another save takes a few milliseconds


@dataclass(frozen=True)
class Change:
    """New `values` for one specimen, by register column. An empty value undoes a correction.

    `file` and `sha256` name the test file that the person was looking at, and `seen` holds the
    values that they saw. With those, what someone else has added to a list meanwhile is kept.
    """

    specimen: str
    values: Mapping[str, str]
    by: str = ""
    reason: str = ""
    file: str = ""
    sha256: str = ""
    seen: Mapping[str, str] = field(default_factory=dict)

    def after(self, record: Corrections) -> "Change":
        """The change as it is saved on top of `record`."""
        now = {column: row.value for column, row in record.of(self.specimen).items()}
        both = self.values.keys() & self.seen.keys() & now.keys()
        joined = {
            name: merged(name, self.seen[name], self.values[name], now[name]) for name in both
        }
        return replace(self, values={**self.values, **joined}, seen={})

    def rows(self) -> list[Correction]:
        """The change as rows of the record, dated now."""
        now = datetime.datetime.now().astimezone().isoformat(timespec="milliseconds")
        by, reason = self.by.strip(), self.reason.strip()
        return [
            Correction(now, by, self.specimen, name, value.strip(), reason, self.file, self.sha256)
            for name, value in self.values.items()
        ]


def read(workspace: Workspace, series: str) -> Corrections:
    """The record of the series whose folder is `series`. Raises Refusal if it is damaged."""
    content, file = corrections_of(workspace, series)
    return read_corrections(content, file, kept_corrections(workspace.fitted / series))


def append(workspace: Workspace, series: str, change: Change) -> None:
    """Raises Refusal or OSError, and has then saved nothing. It does not wait for a run."""
    with _saving(workspace, series) as record:
        _write(workspace, series, record, change)


def undo(
    workspace: Workspace,
    series: str,
    specimen: str,
    time: str,
    by: str,
    reason: str,
    register_row: Entry | None = None,
) -> None:
    """Take back the whole save that was made for `specimen` at `time`. Raises as `append` does."""
    with _saving(workspace, series) as record:
        for save in reversed(record.saves):
            first = save[0]
            is_meant = (folded(first.specimen), first.time) == (folded(specimen), time)
            if is_meant and (values := record.undoing(save, register_row)):
                change = Change(first.specimen, values, by, reason, first.file, first.sha256)
                return _write(workspace, series, record, change)
    raise Refusal("That correction has been undone or replaced.", "There is nothing to do.")


def restore(workspace: Workspace, series: str) -> bool:
    """Put back what the file has lost or Excel has spoilt. Says whether there was anything."""
    with _saving(workspace, series) as record:
        if record.damage:
            write_whole(workspace, workspace.corrections(series), record.content)
        return bool(record.damage)


@contextmanager
def _saving(workspace: Workspace, series: str) -> Iterator[Corrections]:
    """The record, which nobody else can save meanwhile."""
    try:
        with lock_on(workspace, "corrections.lock").acquire(timeout=_LONGEST_WAIT):
            yield read(workspace, series)
    except Timeout:
        raise Refusal("Someone else is saving a correction.", "Try again.") from None


def _write(workspace: Workspace, series: str, record: Corrections, change: Change) -> None:
    if not (change.by.strip() and change.reason.strip()):
        raise Refusal("A correction needs a name and a reason.", "Give both.")
    if not (change.specimen.strip() and change.values and all(map(str.strip, change.values))):
        raise Refusal("There is nothing to save.", "Name a specimen, and change a value.")
    if fixed := [name for name in IDENTITY_COLUMNS if change.values.get(name)]:
        raise Refusal(f"A correction cannot change {fixed[0]}.", "Change it in the register.")
    added = with_rows_added(record.content, change.after(record).rows(), record.file)
    write_whole(workspace, workspace.corrections(series), added)
