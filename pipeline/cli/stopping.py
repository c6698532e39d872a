"""The end of a command that runs until it is told to stop."""

import contextlib
import signal
from collections.abc import Iterator
from typing import NoReturn


class _Stop(KeyboardInterrupt):
    """A plain KeyboardInterrupt that passes through an import can change Python's exit code."""


def _stop(*_: object) -> NoReturn:
    raise _Stop


@contextlib.contextmanager
def until_stopped() -> Iterator[None]:
    """Ctrl-C, or a request to terminate, ends the block quietly."""
    for request in (signal.SIGINT, signal.SIGTERM):
        signal.signal(request, _stop)
    with contextlib.suppress(KeyboardInterrupt):
        yield
