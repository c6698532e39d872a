"""The command line: options in, text out. Commands import their work late, so --help is quick."""

import atexit
import functools
import gc
import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from pipeline.cli import angle_model, design, export, files, serve, workspaces
from pipeline.cli.options import Command
from pipeline.cli.output import tell_fault
from pipeline.cli.streams import use_utf8_when_redirected
from pipeline.core.faults import note_fault
from pipeline.core.problems import Refusal
from pipeline.core.version import __version__
from pipeline.workspace.log import LOG, logging_faults
from pipeline.workspace.pool import ENVIRONMENT, collect_garbage_rarely

_COMMANDS: tuple[Command, ...] = (
    *(workspaces.run, workspaces.init, serve.serve),
    *(workspaces.watch, workspaces.schedule, workspaces.issue, workspaces.restore),
    *(files.inspect, files.fit),
    *(design.predict, export.export, design.moment_rotation, design.beam_line),
    angle_model.angle_model,
)


def _version(asked: bool) -> None:
    if asked:
        print(f"rcfit {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Fit the Richard curve to load-deformation tests, and report the results.

    Exit codes: 0 done, 1 some input refused, 2 wrong usage or settings, 3 workspace busy.
    """


def _logged(command: Command) -> Command:
    """The command, with tracebacks sent to its --log, its workspace or else the current folder."""

    @functools.wraps(command)
    def wrapper(**given: Any) -> None:
        with logging_faults(given.get("log") or given.get("workspace", Path()) / LOG):
            try:
                command(**given)
            except Exception as error:
                if not isinstance(error, typer.Exit | Refusal | OSError):  # which say all there is
                    note_fault(error)
                raise

    return wrapper


def _application(commands: Iterable[Command]) -> typer.Typer:
    application = typer.Typer(
        callback=_options,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    for command in commands:
        application.command()(_logged(command))
    return application


app = _application(_COMMANDS)


def main(arguments: list[str] | None = None) -> None:
    """Run one command and exit. Any fault is told as a problem, never as a traceback."""
    for name, value in ENVIRONMENT.items():
        os.environ.setdefault(name, value)
    collect_garbage_rarely()
    atexit.register(gc.freeze)  # which spares the last collection
    use_utf8_when_redirected()
    words = sys.argv[1:] if arguments is None else arguments
    # Preparing the options of every command takes as long as a run with nothing to do.
    named = [command for command in _COMMANDS if [command.__name__.replace("_", "-")] == words[:1]]
    try:
        (_application(named) if named else app)(arguments, prog_name="rcfit")
    except Exception as error:
        sys.exit(tell_fault(error, "--json" in words))
