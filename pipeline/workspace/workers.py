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
_MOST_UNASKED = 8  # workers. Each holds some 200 MB of libraries


def no_progress(label: str, done: int, total: int) -> None:
    """For callers that show none."""


class Workers:
    """Up to `jobs` processes, started when there is enough to do. None is one for each core."""

    def __init__(self, jobs: int | None = 1, on_cluster: bool = False) -> None:
        self._jobs = (jobs or min(usable_cores(), _MOST_UNASKED)) if may_have_workers() else 1
        self._on_cluster = on_cluster
        self._pool: Pool | None = None

    def start(self) -> None:
        """Start the workers, if the system allows any."""
        try:
            self._pool = Pool(self._jobs)
        except (OSError, NotImplementedError):
            self._jobs = 1  # the work is the same without them

    def map(
        self, work: Callable[[Task], Result], tasks: Iterable[Task], count: int, seconds: float
    ) -> Iterator[Result]:
        """The results in order. `count` tasks of about `seconds` each may not be worth workers."""
        if self._on_cluster:
            return _on_cluster(work, tasks)
        worth = _WORTH_SENDING if self._pool else _WORTH_STARTING
        is_shared = count > 1 and self._jobs > 1 and count * seconds > worth
        if is_shared and not self._pool:
            self.start()
        if self._pool is None or not is_shared:
            return map(work, tasks)
        batch = min(math.ceil(_ONE_BATCH / seconds), math.ceil(count / self._pool.size))
        return self._watched(self._pool.map(work, tasks, batch))

    def _watched(self, results: Iterator[Result]) -> Iterator[Result]:
        """A worker's death costs the series in hand. The next one starts afresh."""
        try:
            yield from results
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
