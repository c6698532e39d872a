"""Carrying out a change of files whole: a list of moves, and then rows of corrections.

The steps are written down first. A fault takes back those that were done, and after a crash the
rest are done. No run looks at the folders in between.
"""

import datetime
import errno
import json
import shutil
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from filelock import Timeout

from pipeline.core.problems import Refusal
from pipeline.workspace.folders import Workspace
from pipeline.workspace.store.file_history import (
    FOLDER,
    RECORD,
    UNFINISHED,
    FileChange,
    change_folders,
    shelf,
)
from pipeline.workspace.store.locks import lock_on
from pipeline.workspace.store.publishing import write_whole

_LONGEST_WAIT = 120.0  # seconds. A run hashes every file under the same lock


@contextmanager
def _locked(workspace: Workspace, *names: str) -> Iterator[None]:
    with ExitStack() as stack:
        try:
            for name in names:
                stack.enter_context(lock_on(workspace, name).acquire(timeout=_LONGEST_WAIT))
        except Timeout:
            raise Refusal("Someone else is changing the files.", "Try again.") from None
        yield


def _unfinished(workspace: Workspace) -> list[Path]:
    return sorted((workspace.root / FOLDER).glob(f"*/{UNFINISHED}"))


@contextmanager
def files_at_rest(workspace: Workspace) -> Iterator[None]:
    """For a run's look at its inputs. Raises Refusal if a test may be parted from its record."""
    with _locked(workspace, "files.lock"):
        if _unfinished(workspace):
            cause = "A change of files on the review page was cut short."
            raise Refusal(cause, "Start the review page, which finishes it.")
        yield


def finish_unfinished(workspace: Workspace) -> None:
    """Complete a change that a crash cut short. Raises Refusal or OSError."""
    if _unfinished(workspace):
        with changing(workspace):
            pass


@contextmanager
def changing(workspace: Workspace) -> Iterator["Plan"]:
    """An empty plan, while nobody else can add or change a file."""
    with _locked(workspace, "files.lock", "uploads.lock", "settings.lock"):
        for record in _unfinished(workspace):
            _carry_out(workspace, record)
        plan = Plan(workspace, max(change_folders(workspace), default=0) + 1)
        try:
            yield plan
        finally:
            plan.clear_up()


class Plan:
    """The steps of one change. Nothing that is in use changes before `commit`."""

    def __init__(self, workspace: Workspace, number: int) -> None:
        self.workspace, self.number = workspace, number
        self.folder = workspace.root / shelf(number)
        self._moves: list[tuple[Path, Path]] = []
        self._drafts: list[Path] = []
        self._corrections: list[dict[str, Any]] = []

    def move(self, source: Path, target: Path) -> None:
        """Move a file or a folder. Raises OSError if either place is reached through a link."""
        for path in (source.parent, target.parent):
            self.workspace.check_writable(path)
        if str(source).casefold() == str(target).casefold():  # one place, to Windows and macOS
            between = self.folder / f"passing-{len(self._moves)}"
            self._moves += [(source, between), (between, target)]
        else:
            self._moves.append((source, target))

    def add(self, path: Path, content: bytes) -> None:
        """Put a new file in place."""
        draft = self.folder / f"new-{len(self._drafts)}"
        self._drafts.append(draft)
        write_whole(self.workspace, draft, content)
        self.move(draft, path)

    def correct(self, series: str, **change: Any) -> None:
        """Add the rows of a `corrections.Change` to a series' record."""
        self._corrections.append({"series": series, **change})

    def commit(self, change: FileChange) -> FileChange:
        """Carry it out, and give its record. Raises Refusal or OSError, having moved nothing."""
        if not (change.by.strip() and change.reason.strip()):
            raise Refusal("A change of files needs a name and a reason.", "Give both.")
        now = datetime.datetime.now().astimezone().isoformat(timespec="seconds")
        change = replace(change, number=self.number, time=now)
        moves = [list(map(self.workspace.relative, pair)) for pair in self._moves]
        record = self.folder / UNFINISHED
        content = change.as_json(moves=moves, corrections=self._corrections)
        write_whole(self.workspace, record, content)
        done: list[tuple[Path, Path]] = []
        try:
            for source, target in self._moves:
                _move(self.workspace, source, target)
                done.append((source, target))
            _correct(self.workspace, self._corrections)
        except (OSError, Refusal):
            for source, target in reversed(done):
                _move(self.workspace, target, source)
            record.unlink()
            raise
        record.rename(self.folder / RECORD)
        return change

    def clear_up(self) -> None:
        """A change that was refused leaves no folder."""
        if not (self.folder / UNFINISHED).exists():
            for draft in self._drafts:
                draft.unlink(missing_ok=True)
            _remove_empty_folders(self.workspace, self.folder)


def _carry_out(workspace: Workspace, record: Path) -> None:
    """Do the steps that are left. A correction that is added twice has the same effect."""
    steps = json.loads(record.read_bytes())["steps"]
    for pair in steps["moves"]:
        source, target = (workspace.root / name for name in pair)
        if source.exists() and not target.exists():
            _move(workspace, source, target)
    _correct(workspace, steps["corrections"])
    record.rename(record.with_name(RECORD))


def _correct(workspace: Workspace, changes: Sequence[dict[str, Any]]) -> None:
    from pipeline.workspace.store import corrections

    for change in map(dict, changes):
        series = change.pop("series")
        corrections.append(workspace, series, corrections.Change(**change))


def _move(workspace: Workspace, source: Path, target: Path) -> None:
    """Never over another file. Between two disks, the copy takes its name only once it is whole."""
    for path in (source.parent, target):
        workspace.check_writable(path)
    with suppress(OSError):
        target.rmdir()
    if target.exists():
        raise FileExistsError(errno.EEXIST, "it is there already", str(target))
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        source.rename(target)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        draft = target.with_name(f".{target.name}.part")
        if source.is_dir() and not source.is_symlink():
            shutil.rmtree(draft, ignore_errors=True)
            shutil.copytree(source, draft, symlinks=True).rename(target)
            shutil.rmtree(source)
        else:
            shutil.copy2(source, draft, follow_symlinks=False)
            draft.rename(target)
            source.unlink()
    _remove_empty_folders(workspace, source.parent)


def _remove_empty_folders(workspace: Workspace, folder: Path) -> None:
    """From `folder` upwards. Those at the top of the workspace stay."""
    with suppress(OSError):
        while workspace.root not in (folder, folder.parent):
            folder.rmdir()
            folder = folder.parent
