"""How a stage asks for slow, pure work without knowing where it runs or whether it is cached."""

from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")


class Transient:
    """The base of a result that is never cached, since another try might do better."""


def as_it_is(task: Task) -> Task:
    """For a task that is whole already."""
    return task


class Runner(Protocol):
    """Runs pure functions of immutable tasks."""

    def __call__(
        self,
        work: Callable[[Task], Result],
        tasks: Sequence[Task],
        label: str,
        seconds: float,
        load: Callable[[Task], Task] = as_it_is,
        meanwhile: Callable[[], object] | None = None,
    ) -> list[Result]:
        """`work(task)` for each task, in order. `seconds` is the rough cost of one.

        `load` completes a task just before it runs, so that few are whole in memory at once.
        `meanwhile` is always called once, if possible while another process is at the tasks.
        """


def run_here(
    work: Callable[[Task], Result],
    tasks: Sequence[Task],
    label: str,
    seconds: float,
    load: Callable[[Task], Task] = as_it_is,
    meanwhile: Callable[[], object] | None = None,
) -> list[Result]:
    """The simplest runner: this process, no cache."""
    if meanwhile:
        meanwhile()
    return [work(load(task)) for task in tasks]
