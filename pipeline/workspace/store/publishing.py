"""Writing outputs so that a reader, or a crash, only ever meets a whole file."""

import contextlib
import errno
import os
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from pipeline.core.problems import Problem
from pipeline.series.inputs import digest_of
from pipeline.workspace.folders import Workspace, readable
from pipeline.workspace.sources import digest_if_any

_PAUSES = (0.1, 0.3, 0.6)  # seconds. A virus scanner or a preview lets go within these
_REMEDIES = {
    errno.ENOSPC: "Make room on the disk.",
    errno.ELOOP: "Put a real folder or file in place of the link.",
}


def _patiently(action: Callable[[], object]) -> None:
    for pause in _PAUSES:
        with contextlib.suppress(PermissionError):
            action()
            return
        time.sleep(pause)
    action()


def write_whole(workspace: Workspace, path: Path, content: bytes) -> str:
    """Returns the content's digest. Raises OSError, and then leaves the file as it was.

    The caller holds the lock that covers `path`. A link at `path` is replaced, not followed.
    """
    workspace.check_writable(path.parent)
    digest = digest_of(content)
    if not path.is_symlink() and digest_if_any(path) == digest:
        return digest
    # Under a lock a fixed name is safe.
    draft = path.with_name(f".{digest_of(os.fsencode(path.name))[:16]}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.unlink(missing_ok=True)
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        _patiently(lambda: draft.replace(path))
        return digest
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def cannot_write(error: OSError, file: str) -> Problem:
    """The problem to list for an output, named by its path within the workspace."""
    usual = "Close it in Excel or any viewer, and check who may write there."
    cause = f"{readable(file)} cannot be written: {error.strerror or error}."
    return Problem(cause, f"{_REMEDIES.get(error.errno or 0, usual)} The next run will write it.")


@dataclass
class Publisher:
    """A file that cannot be written becomes a problem, and the others are still written."""

    workspace: Workspace
    digests: dict[str, str] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    def write(self, path: Path, content: bytes) -> None:
        """Write a file, over any that is there."""
        try:
            self.digests[self.workspace.relative(path)] = write_whole(self.workspace, path, content)
        except OSError as error:
            self._failed(error, path)

    def keep(self, path: Path, content: bytes) -> None:
        """Write a file of the record. One that is there already is left as it is."""
        if path.exists():
            self.depend_on(path)
        else:
            self.write(path, content)

    def depend_on(self, path: Path) -> None:
        """Note a file as it is, so that the next run sees whether it has changed, come or gone."""
        self.digests[self.workspace.relative(path)] = digest_if_any(path)

    def clear_drafts(self, folder: Path) -> None:
        """Remove the half-written files that a killed run left anywhere in `folder`."""
        for draft in list(folder.rglob(f".{'[0-9a-f]' * 16}.part")):
            self.remove(draft)

    def remove(self, path: Path) -> None:
        """Remove a file, if it is there."""
        try:
            self.workspace.check_writable(path.parent)
            _patiently(lambda: path.unlink(missing_ok=True))
        except OSError as error:
            self._failed(error, path)

    def _failed(self, error: OSError, path: Path) -> None:
        # A link stops every file beneath it, and is one cause.
        culprit = Path(error.filename) if error.errno == errno.ELOOP else path
        problem = cannot_write(error, self.workspace.relative(culprit))
        if problem not in self.problems:
            self.problems.append(problem)
