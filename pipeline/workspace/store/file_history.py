"""Who moved, withdrew or replaced which file, and why. docs/review-page.md gives the format.

Each change has a folder such as file-history/0007/, with its record in change.json. Whatever it
took out of use lies beside that record, so nothing is ever deleted.
"""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

from pipeline.core.problems import Refusal
from pipeline.workspace.discovery import Dropped
from pipeline.workspace.folders import Workspace

FOLDER, RECORD, UNFINISHED = "file-history", "change.json", "unfinished.json"
FILE_HISTORY_FORMAT = 1


@dataclass(frozen=True)
class Place:
    """A file of a series. With no `file` it is the series, and with no `series` the workspace's.

    What is withdrawn has the folder of its change as its `series`.
    """

    series: str = ""
    file: str = ""

    @property
    def is_withdrawn(self) -> bool:
        """Whether it lies in the history. No series has a slash in its name."""
        return "/" in self.series


@dataclass(frozen=True)
class Belongings:
    """What went with a test file, under the names that it had.

    `specimen` is the test's name, or the start of the `names` of its several tests. `rows` has its
    register rows by their numbers, each cell as its text and its header's unit. Bare numbers in
    them are in `units`. `corrections` are the rows of the record that were in force.
    """

    specimen: str = ""
    names: list[str] = field(default_factory=list)
    photos: list[str] = field(default_factory=list)
    second_files: list[str] = field(default_factory=list)
    rows: dict[str, dict[str, list[str]]] = field(default_factory=dict)
    units: str = ""
    corrections: list[dict[str, str]] = field(default_factory=list)


@dataclass(frozen=True)
class FileChange:
    """One change. `undoes` is the number of the one that it took back, or 0.

    To "accept" a `warning` about the `source` moves nothing, and to "reopen" it takes that back.
    """

    action: Literal["move", "withdraw", "restore", "replace", "accept", "reopen"]
    source: Place
    target: Place
    by: str = ""
    reason: str = ""
    time: str = ""
    number: int = 0
    undoes: int = 0
    warning: str = ""
    belongings: Belongings = field(default_factory=Belongings)

    def as_json(self, **steps: Any) -> bytes:
        """The content of its record, with the `steps` that carry it out."""
        content = {"format_version": FILE_HISTORY_FORMAT, **asdict(self), "steps": steps}
        return json.dumps(content, indent=1).encode()


def shelf(number: int) -> str:
    """The folder of a change, within the workspace."""
    return f"{FOLDER}/{number:04d}"


def kept_path(workspace: Workspace, number: int, place: Place) -> Path:
    """Where a change keeps what it took from `place`. Its folder is laid out as a workspace is."""
    kept = Workspace(workspace.root / shelf(number))
    return (kept.raw_data / place.series if place.series else kept.root) / place.file


def change_folders(workspace: Workspace) -> dict[int, Path]:
    """Each change's folder by its number, oldest first, whether or not it has its record."""
    paths = (workspace.root / FOLDER).glob("[0-9]*")
    return dict(sorted((int(path.name), path) for path in paths if path.name.isdecimal()))


def read_changes(workspace: Workspace) -> list[FileChange]:
    """Oldest first. Raises Refusal for a record that is damaged or from a later program."""
    records = (folder / RECORD for folder in change_folders(workspace).values())
    return [_read(Dropped.at(path)) for path in records if path.exists()]


@lru_cache(maxsize=10_000)
def _read(record: Dropped) -> FileChange:
    name = f"{FOLDER}/{record.path.parent.name}/{RECORD}"
    try:
        content = json.loads(record.path.read_bytes())
        if content.pop("format_version") > FILE_HISTORY_FORMAT:
            raise Refusal(f"{name} was written by a later rcfit.", "Upgrade rcfit.")
        del content["steps"]
        parts = {"source": Place, "target": Place, "belongings": Belongings}
        content |= {key: kind(**content[key]) for key, kind in parts.items()}
        return FileChange(**content | {"number": int(record.path.parent.name)})
    except (ValueError, TypeError, KeyError, AttributeError):
        remedy = "Restore it from a backup, or move its folder elsewhere."
        raise Refusal(f"{name} is damaged.", remedy) from None


def followed(place: Place, changes: Sequence[FileChange], since: int) -> Place:
    """Where the file or series is now that was at `place` after the change numbered `since`."""
    for change in changes:
        if change.number > since and change.source.series == place.series:
            if not change.source.file:
                place = replace(place, series=change.target.series)
            elif change.source.file == place.file:
                place = change.target
    return place


def accepted_warnings(changes: Sequence[FileChange]) -> Iterator[tuple[Place, str]]:
    """The present place, and the cause, of each warning that a person has accepted."""
    undone = {change.undoes for change in changes}
    for change in changes:
        if change.action == "accept" and change.number not in undone:
            yield followed(change.source, changes, change.number), change.warning
