"""Where a command's text goes: a terminal, a pipe or a log."""

import contextlib
import io
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

from pipeline.core.problems import Problem
from pipeline.workspace.log import open_log


def use_utf8_when_redirected() -> None:
    """Python would write a pipe or a file in the ANSI code page on Windows, and ASCII under cron.

    A path keeps its own bytes. A terminal keeps its encoding, and escapes what that lacks.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            if stream.isatty() and stream.encoding != "ascii":
                stream.reconfigure(errors="backslashreplace", line_buffering=True)
            else:
                stream.reconfigure(encoding="utf-8", errors="surrogateescape", line_buffering=True)


class _Outlet(io.TextIOBase):
    """A stream whose failure stops no work. From then on its text goes to `spare`, if any."""

    def __init__(
        self, stream: TextIO, name: str, failures: list[Problem], spare: "_Outlet | None" = None
    ) -> None:
        self._stream: TextIO | None = stream
        self._name, self._failures, self._spare = name, failures, spare

    def write(self, text: str) -> int:
        if self._stream:
            try:
                self._stream.write(text)
                self._stream.flush()
            except OSError as error:
                self._failures.append(_cannot_write(self._name, error))
                # Python would try the unwritten text again at its exit, and end with code 120.
                with contextlib.suppress(OSError), Path(os.devnull).open("wb") as nowhere:
                    os.dup2(nowhere.fileno(), self._stream.fileno())
                self._stream = None
        if self._spare and not self._stream:
            self._spare.write(text)
        return len(text)


def _cannot_write(name: str, error: OSError) -> Problem:
    cause = f"{name} cannot be written: {error.strerror or error}."
    return Problem(cause, "Check its folder and its disk. The run went on without it.")


@contextlib.contextmanager
def run_output(log: Path | None) -> Iterator[list[Problem]]:
    """Send all text to the file `log`, if any. Gives the problem of each stream that fails.

    Raises Refusal if the log is a link.
    """
    failures: list[Problem] = []
    screen = _Outlet(sys.stderr, "Standard error", failures)
    out, err = _Outlet(sys.stdout, "Standard output", failures, screen), screen
    with contextlib.ExitStack() as stack:
        if log:
            try:
                out = err = _Outlet(stack.enter_context(open_log(log)), log.name, failures, screen)
                out.write(time.strftime("\n%Y-%m-%d %H:%M:%S\n"))
            except OSError as error:
                failures.append(_cannot_write(log.name, error))
        stack.enter_context(contextlib.redirect_stdout(out))
        if log or not sys.stderr.isatty():  # a terminal is left to the progress bar
            stack.enter_context(contextlib.redirect_stderr(err))
        yield failures
