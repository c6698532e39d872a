"""The log that takes the tracebacks of unexpected errors."""

import contextlib
import logging
import os
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

from pipeline.core.faults import LOGGER
from pipeline.core.problems import Refusal

LOG = "rcfit.log"  # in the workspace


def open_log(path: Path) -> TextIO:
    """The file, open for adding lines. Raises Refusal or OSError."""
    if path.is_symlink():  # anyone who shares the workspace could have put it there
        raise Refusal(f"{path.name} is a link, and no write follows one.", "Delete it.")
    flags = os.O_WRONLY | os.O_CREAT | os.O_APPEND | getattr(os, "O_NOFOLLOW", 0)
    flags |= getattr(os, "O_BINARY", 0)  # or Windows would translate each line end twice
    descriptor = os.open(path, flags, 0o666)
    return os.fdopen(descriptor, "a", buffering=1, encoding="utf-8", errors="surrogateescape")


class _FaultLog(logging.Handler):
    """Makes its file only when there is something to write, and writes each traceback once."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self._path, self._written = path, set[str]()

    def emit(self, record: logging.LogRecord) -> None:
        text = record.getMessage()
        if text not in self._written:
            self._written.add(text)
            with contextlib.suppress(OSError, Refusal), open_log(self._path) as log:
                print(time.strftime("%Y-%m-%d %H:%M:%S"), text, sep="\n", file=log)


@contextlib.contextmanager
def logging_faults(path: Path) -> Iterator[None]:
    """Add tracebacks to the file at `path`, unless an outer caller has chosen a log already."""
    handler = _FaultLog(path)
    if not any(isinstance(other, _FaultLog) for other in LOGGER.handlers):
        LOGGER.addHandler(handler)
    try:
        yield
    finally:
        LOGGER.removeHandler(handler)
