"""Where tasks run: in this process, on the machine's cores or on a Dask cluster."""

import math
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack, contextmanager
from typing import TypeAlias

from pipeline.core.problems import Refusal
from pipeline.core.tasks import Result, Task
from pipeline.workspace.pool import Pool, may_have_workers, usable_cores

# Told a step's name, how many of its tasks are done, and how many there are.
Progress: TypeAlias = Callable[[str, int, int], None]

# Seconds of work that repay starting workers, sending to those that run, and one message.
_WORTH_STARTING, _WORTH_SENDING, _ONE_BATCH = 6.0, 0.5, 0.2
# A task of so many seconds is left to the workers: they would run out of work while the run did it.
_LONG_TASK = 1.0
_MOST_UNASKED = 8  # workers. Each holds some 200 MB of libraries


def no_progress(label: str, done: int, total: int) -> None:
    """For callers that show none."""


def _load_renderer(_: None) -> None:
    from pipeline.report.renderers import load_renderer

    load_renderer()


class Workers:
    """Up to `jobs` processes at work, this one included. None is one for each core.

    The others are started when there is enough to do.
    """

    def __init__(self, jobs: int | None = 1, on_cluster: bool = False) -> None:
        self._jobs = (jobs or min(usable_cores(), _MOST_UNASKED)) if may_have_workers() else 1
        self._on_cluster = on_cluster
        self._pool: Pool | None = None

    def stand_by(self, with_reports: bool) -> None:
        """End the workers, but for one that loads the renderer if reports are to be made.

        Loading it and setting a report's pages take a second, which the run can spend on its own
        work. The worker lasts until `close`, so a watcher has it ready for the next file.
        """
        if self._pool and (self._pool.size > 1 or not with_reports or self._pool.is_broken):
            self.close()
        is_wanted = with_reports and self._jobs > 1 and not self._on_cluster
        if is_wanted and (pool := self._at_least(1)):
            pool.send(_load_renderer, [None])

    def _at_least(self, size: int) -> Pool | None:
        """The workers, if the system allows any."""
        if self._pool and self._pool.size < size:
            self._pool.retire()
            self._pool = None
        if not self._pool:
            try:
                self._pool = Pool(size)
            except (OSError, NotImplementedError):
                self._jobs = 1  # the work is the same without them
        return self._pool

    def map(
        self,
        work: Callable[[Task], Result],
        tasks: Iterable[Task],
        count: int,
        seconds: float,
        meanwhile: Callable[[], object] | None = None,
    ) -> Iterator[Result]:
        """The results in order. `count` tasks of about `seconds` each may not be worth workers.

        `meanwhile` is called first, once a single task is on its way to a worker that stands by.
        """
        if meanwhile and self._pool and count == 1:
            with self._watching():
                sent = self._pool.send(work, list(tasks))
                meanwhile()
                return iter(sent.result())
        if meanwhile:
            meanwhile()
        if self._on_cluster and count:
            return _on_cluster(work, tasks)
        return self._shared(work, tasks, count, seconds)

    def _shared(
        self, work: Callable[[Task], Result], tasks: Iterable[Task], count: int, seconds: float
    ) -> Iterator[Result]:
        total = count * seconds if count > 1 and self._jobs > 1 else 0
        if total > _WORTH_STARTING:
            self._at_least(self._jobs if seconds >= _LONG_TASK else self._jobs - 1)
        if self._pool and total > _WORTH_SENDING:
            batch = min(math.ceil(_ONE_BATCH / seconds), math.ceil(count / self._jobs))
            with self._watching():
                yield from self._pool.map(work, tasks, batch, self._pool.size < self._jobs)
        else:
            yield from map(work, tasks)

    @contextmanager
    def _watching(self) -> Iterator[None]:
        """A worker's death costs the series in hand. The next one starts afresh."""
        try:
            yield
        except BrokenExecutor:
            self.close()
            cause = "A worker process was killed, most likely for want of memory."
            raise Refusal(cause, "Run again, with --jobs 1 if it recurs.") from None

    def close(self) -> None:
        """End the processes, whatever they are doing."""
        if self._pool:
            self._pool.close()
        self._pool = None


def _on_cluster(work: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
    import joblib

    with joblib.parallel_config("dask"):
        done: list[Result] = joblib.Parallel(n_jobs=-1)(joblib.delayed(work)(t) for t in tasks)
    return iter(done)


@contextmanager
def start_workers(jobs: int | None, scheduler: str | None) -> Iterator[Workers]:
    """The workers of one run. Raises Refusal if the cluster cannot be reached."""
    with ExitStack() as stack:
        if scheduler:
            try:
                from distributed import Client

                stack.enter_context(Client(scheduler, timeout=10))
            except ImportError:
                raise Refusal("Dask is not installed.", 'Install "rcfit[dask]".') from None
            except (OSError, ValueError) as error:
                cause = f"No Dask scheduler answers at {scheduler}: {error}."
                raise Refusal(cause, "Start it, or leave out --scheduler.") from None
        workers = Workers(jobs, on_cluster=bool(scheduler))
        stack.callback(workers.close)
        yield workers
