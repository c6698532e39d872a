"""Errors that do not follow from the input: a fault in the program, or want of memory.

The screen gets one plain line of each (`problem_of`). Its traceback goes to the logger "rcfit", and
whatever was worked out meanwhile is not cached.
"""

import logging
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

LOGGER = logging.getLogger("rcfit")
LOGGER.addHandler(logging.NullHandler())  # or logging would print each traceback on the screen
_COLLECTED: ContextVar[list[str] | None] = ContextVar("faults", default=None)


def note_fault(error: BaseException) -> None:
    """Log an unexpected error, or hand it to `collecting_faults`."""
    text = "".join(traceback.format_exception(error)).rstrip()
    collected = _COLLECTED.get()
    if collected is None:
        LOGGER.error(text)
    else:
        collected.append(text)


@contextmanager
def collecting_faults() -> Iterator[list[str]]:
    """Collect the tracebacks in place of logging them, as a worker must, which has no log."""
    collected: list[str] = []
    token = _COLLECTED.set(collected)
    try:
        yield collected
    finally:
        _COLLECTED.reset(token)
