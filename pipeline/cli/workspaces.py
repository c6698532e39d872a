"""The commands that work on a whole workspace."""

import os
import sys
import time
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pipeline.cli.options import WorkspaceArgument
from pipeline.cli.output import progress, tell, tell_fault
from pipeline.cli.stopping import until_stopped
from pipeline.cli.streams import run_output
from pipeline.core.notation import counted, listed
from pipeline.core.problems import Problem

if TYPE_CHECKING:
    from pipeline.workspace.run import RunSummary

NoReports = Annotated[bool, typer.Option("--no-reports", help="Write the tables only.")]
Jobs = Annotated[int | None, typer.Option(min=1, help="Worker processes. One a core by default.")]
_MOST_WARNINGS = 20


class Scheduler(StrEnum):
    """The choices of --for."""

    cron = "cron"
    systemd = "systemd"
    windows = "windows"


def run(
    workspace: WorkspaceArgument = Path(),
    no_reports: NoReports = False,
    force: Annotated[bool, typer.Option("--force", help="Work everything out again.")] = False,
    jobs: Jobs = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run the tasks on this Dask cluster.")
    ] = None,
    log: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Add the output to this file.")
    ] = None,
) -> None:
    """Bring fitted/ and reports/ up to date with raw_data/."""
    from pipeline.workspace.run import RunOptions, run

    with run_output(log) as failures:
        try:
            with progress() as show:
                summary = run(workspace, RunOptions(not no_reports, force, jobs, scheduler), show)
            _summarise(summary, workspace, not no_reports)
            code = summary.exit_code
        except Exception as error:  # which must be told while the log is open
            code = tell_fault(error)
        tell(list(failures))
    raise typer.Exit(code or int(bool(failures)))


def _summarise(summary: "RunSummary", workspace: Path, has_page: bool) -> None:
    errors = [problem for problem in summary.problems if problem.is_error]
    warnings = summary.problems[len(errors) :]
    tell([*errors, *warnings[:_MOST_WARNINGS]])
    if summary.used_fallback_renderer:
        print("Pango was not found, so PlutoPrint made the PDFs in place of WeasyPrint.")
    for old, new in summary.renamed.items():
        print(f"Renamed: {old} is now {new}. Its history and corrections have followed it.")
    for word in ("new", "changed", "removed", "refused"):
        if files := getattr(summary, word):
            print(f"{word.capitalize()}: {counted(len(files), 'file')} ({listed(files, most=4)}).")
    renewed = [
        f"{name} (revision {number})" for name, number in summary.revisions.items() if number
    ]
    if renewed:
        print(f"Published: {listed(renewed)}.")
    elif not summary.problems and not summary.revisions and summary.series:
        print("Everything is up to date.")
    elif not summary.problems:
        print("There are no test files yet. Drop them into a folder of raw_data.")
    else:
        print("Nothing new was published.")
    where = workspace / ("reports/index.html" if has_page else "fitted/problems.csv")
    print(f"{counted(len(errors), 'error')}, {counted(len(warnings), 'warning')}. See {where}")


def init(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to make.")],
    example: Annotated[bool, typer.Option("--example", help="With the example series.")] = False,
) -> None:
    """Make a workspace, with blank forms to fill in."""
    from pipeline.workspace.creating import FIRST_SERIES, TEST_SHEET, create_workspace
    from pipeline.workspace.launcher import launcher_name

    create_workspace(directory, example)
    print(f"Made the workspace {directory}.")
    if not example:
        print(f"For each test, fill in {TEST_SHEET} and save a copy in {FIRST_SERIES}.")
        print("Rename that folder after your series: its report takes the folder's name.")
    print(f'Next: rcfit run "{directory}"')
    print(f"Or double-click {launcher_name(sys.platform)} there, and drop tests on its page.")


def watch(
    workspace: WorkspaceArgument = Path(),
    interval: Annotated[
        float | None, typer.Option(min=0.05, help="Seconds between looks, and for a file to rest.")
    ] = None,
    no_reports: NoReports = False,
    jobs: Jobs = None,
) -> None:
    """Run whenever a file lands, until Ctrl-C."""
    with until_stopped(), progress() as show:
        from pipeline.workspace.run import RunOptions, open_workspace
        from pipeline.workspace.watching import watch

        print(f"Watching {open_workspace(workspace).raw_data}. Ctrl-C stops.")
        for outcome in watch(workspace, RunOptions(not no_reports, jobs=jobs), interval, show):
            print(time.strftime("%Y-%m-%d %H:%M:%S"))
            if isinstance(outcome, Problem):
                tell([outcome])
            else:
                _summarise(outcome, workspace, not no_reports)
    print("Stopped.")


def issue(
    by: Annotated[str, typer.Option(metavar="NAME", help="Who has read it, and issues it.")],
    workspace: WorkspaceArgument = Path(),
    series: Annotated[str | None, typer.Option(help="The series whose report it is.")] = None,
    revision: Annotated[
        int | None, typer.Option(min=1, help="Refuse if the draft is another revision.")
    ] = None,
) -> None:
    """Issue a draft report, where the settings ask for approval."""
    from pipeline.workspace.issuing import issue_report

    print(f"Issued. The PDF is kept as {issue_report(workspace, series, by, revision)}")


def restore(
    workspace: WorkspaceArgument = Path(),
    series: Annotated[str | None, typer.Option(help="Only this series.")] = None,
) -> None:
    """Put back the corrections that their file has lost, from the history."""
    from pipeline.workspace.lookup import restore_corrections

    restored = restore_corrections(workspace, series)
    print(f"Restored the corrections of {listed(restored)}." if restored else "None was lost.")


def schedule(
    workspace: WorkspaceArgument = Path(),
    scheduler: Annotated[
        Scheduler, typer.Option("--for", help="The scheduler. For Windows, paste into PowerShell.")
    ] = Scheduler.windows if os.name == "nt" else Scheduler.cron,
    at: Annotated[str, typer.Option(metavar="HH:MM", help="The time of day.")] = "02:00",
) -> None:
    """Print what makes a scheduler run rcfit every day."""
    from pipeline.workspace.run import open_workspace
    from pipeline.workspace.scheduling import schedule

    print(schedule(scheduler, sys.executable, str(open_workspace(workspace).root.resolve()), at))
