"""Text for people and JSON for programs. Results go to standard output, and problems to error."""

import json
import sys
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, NoReturn

import typer

from pipeline.core.problems import Problem, Refusal, problem_of
from pipeline.core.units import Units
from pipeline.export.text import problem_record

if TYPE_CHECKING:
    from pipeline.core.tables import Table
    from pipeline.workspace.workers import Progress

_LOG_EVERY = 10.0  # seconds


def tell(problems: Iterable[Problem]) -> None:
    """Print each problem on standard error."""
    for problem in problems:
        print(f"{problem.severity}: {problem}", file=sys.stderr)


def tell_fault(error: Exception, as_json: bool = False) -> int:
    """Print the error that ended a command as one line, and give the exit code for it."""
    problems = [problem_of(error)]
    tell(problems)
    if as_json:
        print_json({"curves": []}, problems)
    return error.exit_code if isinstance(error, Refusal) else 1


def print_json(answer: Mapping[str, object], problems: Sequence[Problem]) -> None:
    """Print a command's answer and its problems as one JSON object."""
    print(json.dumps({**answer, "problems": list(map(problem_record, problems))}, indent=1))


def finish(problems: Sequence[Problem], as_json: Mapping[str, object] | None = None) -> NoReturn:
    """End a command, with the exit code that its problems call for."""
    if as_json is None:
        tell(problems)
    else:
        print_json(as_json, problems)
    raise typer.Exit(int(any(problem.is_error for problem in problems)))


def show_pairs(title: str, pairs: Sequence[tuple[str, str]]) -> None:
    """Print a title, and under it names and values in two columns."""
    width = max(len(name) for name, _ in pairs)
    print(title, *(f"  {name:<{width}}  {text}".rstrip() for name, text in pairs), sep="\n")


def show_row(title: str, table: "Table", units: Units) -> None:
    """A table of one row, with a line for each column."""
    from pipeline.report.cells import grid

    shown = grid(table, units)
    lines = [
        (head.text, " ".join(filter(None, (cell.text, head.detail, cell.detail))))
        for head, cell in zip(shown.head, shown.rows[0], strict=True)
    ]
    show_pairs(title, lines)


def show_table(table: "Table", units: Units) -> None:
    """Print a table of numbers, rounded as in the report."""
    from pipeline.report.cells import grid

    shown = grid(table, units)
    head = [f"{cell.text} ({cell.detail})" if cell.detail else cell.text for cell in shown.head]
    for line in (head, *([cell.text for cell in row] for row in shown.rows)):
        print("".join(f"{text:>{len(name) + 3}}" for text, name in zip(line, head, strict=True)))


@contextmanager
def progress() -> Iterator["Progress"]:
    """A bar on a terminal. In a log, a line as each step starts, and now and then after."""
    last, bar = 0.0, None

    def log(step: str, done: int, total: int) -> None:
        nonlocal last
        if done == 0 or time.monotonic() - last > _LOG_EVERY:
            last = time.monotonic()
            print(f"{step}, {done} of {total}" if done else f"{step} ({total})", file=sys.stderr)

    def draw(step: str, done: int, total: int) -> None:
        nonlocal bar
        if bar is None:
            from rich import progress as rich
            from rich.console import Console

            name = rich.TextColumn("{task.description}", markup=False)
            columns = (name, rich.BarColumn(), rich.MofNCompleteColumn())
            bar = rich.Progress(*columns, console=Console(stderr=True), transient=True)
            bar.start()
            bar.add_task(step)
        bar.update(bar.task_ids[0], description=step, completed=done, total=total)
        if done == total:
            bar.stop()
            bar = None

    try:
        yield draw if sys.stderr.isatty() else log
    finally:
        if bar is not None:
            bar.stop()
