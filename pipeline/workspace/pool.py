"""Worker processes on this machine, which never outlive the run that started them."""

import gc
import itertools
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress

from pipeline.core.tasks import Result, Task

ENVIRONMENT = {
    # The matrices are small: more threads would only cost time, and change the last digits.
    **dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
    # A new interpreter would import from the current folder, which may be a shared workspace.
    "PYTHONSAFEPATH": "1",
}

_LOOK_EVERY = 0.5  # seconds
_BATCHES_AHEAD = 2  # for each worker: enough to keep it busy, and few enough to hold in memory


def usable_cores() -> int:
    """The cores that this process may use, which a container may limit."""
    import loky

    return int(loky.cpu_count())


def may_have_workers() -> bool:
    """False in a daemonic process, such as a worker of a user's own pool."""
    import multiprocessing

    return not multiprocessing.current_process().daemon


def collect_garbage_rarely() -> None:
    """Layout and drawing make millions of small objects. By default that costs a tenth of a run."""
    gc.set_threshold(200_000, 20, 50)


def end_with(parent: int) -> None:
    """Make this process end when the process `parent` does, however that ends.

    On Windows `os.getppid` goes on giving the id of a dead parent (Python's documentation of
    `os`), so the parent itself is watched. psutil tells it from a later process of the same id.
    """
    import psutil

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(_LOOK_EVERY)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _become_worker(parent: int) -> None:
    """A worker leaves Ctrl-C to the run, and does not outlive it."""
    collect_garbage_rarely()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    end_with(parent)


def _work_through(work: Callable[[Task], Result], tasks: Sequence[Task]) -> list[Result]:
    return [work(task) for task in tasks]


class Pool:
    """`size` new interpreters. Unlike those of multiprocessing, they do not run a user's script.

    Raises OSError or NotImplementedError on a system that has no semaphores for them.
    """

    def __init__(self, size: int) -> None:
        import loky

        self.size = size
        self._executor = loky.ProcessPoolExecutor(
            size, initializer=_become_worker, initargs=(os.getpid(),), env=ENVIRONMENT
        )

    @property
    def is_broken(self) -> bool:
        """Whether a worker has been killed. The pool then takes no more tasks."""
        try:
            self._executor.submit(int)
        except BrokenExecutor:
            return True
        return False

    def send(self, work: Callable[[Task], Result], tasks: Sequence[Task]) -> Future[list[Result]]:
        """Have one worker do these tasks."""
        future: Future[list[Result]] = self._executor.submit(_work_through, work, tasks)
        return future

    def map(
        self, work: Callable[[Task], Result], tasks: Iterable[Task], batch: int, may_help: bool
    ) -> Iterator[Result]:
        """`work(task)` for each task, in order, sent `batch` at a time.

        While the workers have enough to do, this process waits or, if it `may_help`, does a batch.
        """
        batches: deque[Future[list[Result]]] = deque()
        unsent, enough = iter(tasks), _BATCHES_AHEAD * self.size
        while some := list(itertools.islice(unsent, batch)):
            if may_help and sum(not sent.done() for sent in batches) >= enough:
                batches.append(Future())
                batches[-1].set_result(_work_through(work, some))
            else:
                batches.append(self.send(work, some))
            while batches and (batches[0].done() or (len(batches) > 2 * enough and not may_help)):
                yield from batches.popleft().result()
        while batches:
            yield from batches.popleft().result()

    def retire(self) -> None:
        """Let the workers end once they have done what was sent."""
        self._executor.shutdown(wait=False)

    def close(self) -> None:
        """End the workers, whatever they are doing."""
        self._executor.shutdown(kill_workers=True)
