"""Following a series whose folder was renamed, so that it keeps its history and its corrections."""

import contextlib
from collections.abc import Collection, Iterator, Mapping
from pathlib import PurePosixPath

from pipeline.core.problems import Problem, Refusal, warning
from pipeline.series.inputs import SETTINGS_NAMES
from pipeline.workspace.discovery import UNSORTED, Folder
from pipeline.workspace.folders import Workspace, readable
from pipeline.workspace.sources import digest_if_any
from pipeline.workspace.store.history import read_history


def follow_renamed(workspace: Workspace, folders: Collection[Folder]) -> dict[str, str]:
    """Move what is stored for each renamed series, and give its new name by its old one.

    A new folder is an old series if its name differs in letter case alone, which Windows and macOS
    do not tell apart, or if it holds most of the files of one that has gone. Raises OSError.
    """
    keys = {folder.key for folder in folders}
    published = {path.parent.name for path in workspace.fitted.glob("*/results.json")}
    gone = (published | _corrected(workspace)) - keys
    renamed = {}
    for old in sorted(gone):
        heirs = [key for key in keys if readable(key).casefold() == readable(old).casefold()]
        if not heirs and old != UNSORTED:
            new = [folder for folder in folders if folder.key not in published]
            heirs = _holding_most(_last_sources(workspace, old), new)
        if len(heirs) == 1 and _move(workspace, old, heirs[0]):
            renamed[readable(old)] = readable(heirs[0])
    return renamed


def _corrected(workspace: Workspace) -> set[str]:
    """The series that have a record of corrections."""
    return {path.stem for path in workspace.corrections("any").parent.glob("[!.~]*.csv")}


def _last_sources(workspace: Workspace, series: str) -> Mapping[str, str]:
    with contextlib.suppress(Refusal, IndexError):
        return read_history(workspace, series)[-1].sources
    return {}


def _holding_most(sources: Mapping[str, str], folders: Collection[Folder]) -> list[str]:
    """The folders with more than half of these files. Many series share their settings."""
    digests = {
        own for name, own in sources.items() if PurePosixPath(name).name not in SETTINGS_NAMES
    }
    return [
        folder.key
        for folder in (folders if digests else ())
        if 2 * len(digests & {digest_if_any(f.path) for f in folder.files.values()}) > len(digests)
    ]


def _move(workspace: Workspace, old: str, new: str) -> bool:
    """Nothing is moved over another file. The history goes last, so a crash leaves it to find."""
    pairs = zip(workspace.stored(old), workspace.stored(new), strict=True)
    free = [(a, b) for a, b in pairs if a.exists() and (not b.exists() or a.samefile(b))]
    for source, target in reversed(free):
        workspace.check_writable(source.parent)
        source.rename(target)
    return bool(free)


def stray_corrections(workspace: Workspace, series: Collection[str]) -> Iterator[Problem]:
    """A warning for each record of corrections that belongs to none of the `series`."""
    strays = sorted(_corrected(workspace).difference(series))
    for key in (key for key in strays if _has_any_in_force(workspace, key)):
        cause = f'No series is called "{readable(key)}", so these corrections have no effect.'
        remedy = (
            "If its tests are now in another series, give this file that name, or add its rows to "
            "that series' corrections. If they are gone for good, move the file away."
        )
        file = readable(workspace.relative(workspace.corrections(key)))
        yield warning(cause, remedy, file=file)


def _has_any_in_force(workspace: Workspace, series: str) -> bool:
    from pipeline.workspace.store import corrections  # which is slow to import, and seldom needed

    with contextlib.suppress(Refusal, OSError):
        return bool(corrections.read(workspace, series).in_force)
    return True
