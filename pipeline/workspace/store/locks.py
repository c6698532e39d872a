"""The system's own file locks, which end with their process however that ends."""

from collections.abc import Iterator
from contextlib import contextmanager

from filelock import BaseFileLock, FileLock, Timeout

from pipeline.core.problems import Refusal
from pipeline.workspace.folders import Workspace

_PATIENCE = 1.0  # seconds, so that the brief look of `is_held` never turns a run away


class Busy(Refusal):
    """Another run holds the workspace."""

    exit_code = 3


def lock_on(workspace: Workspace, name: str) -> BaseFileLock:
    """The lock file of this name, not yet acquired. Raises OSError if a link leads elsewhere."""
    path = workspace.private / name
    workspace.check_writable(path)
    workspace.private.mkdir(exist_ok=True)
    return FileLock(path)


@contextmanager
def holding(workspace: Workspace) -> Iterator[None]:
    """Keep every other run out of the workspace. Raises Busy if one is in it."""
    lock = lock_on(workspace, "lock")
    try:
        lock.acquire(timeout=_PATIENCE)
    except Timeout:
        raise Busy("Another run holds this workspace.", "Try again when it has ended.") from None
    try:
        yield
    finally:
        lock.release()


def is_held(workspace: Workspace) -> bool:
    """Whether a run holds the workspace at this moment. Raises OSError."""
    try:
        with lock_on(workspace, "lock").acquire(blocking=False):
            return False
    except Timeout:
        return True
