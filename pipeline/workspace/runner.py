"""The runner that a workspace gives its stages: the cache first, then the workers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

from pipeline.core.faults import LOGGER, collecting_faults
from pipeline.core.tasks import Result, Task, Transient, as_it_is
from pipeline.workspace.store.cache import Cache, key_of
from pipeline.workspace.workers import Progress, Workers


def _attempt(work: Callable[[Task], Result], task: Task) -> tuple[Result, list[str]]:
    """The result, and the tracebacks of the unexpected errors that it tells of as problems."""
    with collecting_faults() as faults:
        return work(task), faults


@dataclass(frozen=True)
class CachedRunner:
    """The `Runner` of one series, which `progress` names. `faults` are those that it has met."""

    series: str
    cache: Cache
    workers: Workers
    progress: Progress
    faults: list[str] = field(default_factory=list)

    def __call__(
        self,
        work: Callable[[Task], Result],
        tasks: Sequence[Task],
        label: str,
        seconds: float,
        load: Callable[[Task], Task] = as_it_is,
        meanwhile: Callable[[], object] | None = None,
    ) -> list[Result]:
        """As `Runner`. Only the tasks that the cache lacks are loaded and run.

        A result is cached only if it follows from its task alone.
        """
        keys = [key_of(work.__name__, task) for task in tasks]
        results = {key: self.cache.get(key) for key in dict.fromkeys(keys)}
        missing = {key: task for key, task in zip(keys, tasks, strict=True) if results[key] is None}
        step, loaded = f"{self.series}: {label}", map(load, missing.values())
        if missing:
            self.progress(step, 0, len(missing))
        fresh = self.workers.map(partial(_attempt, work), loaded, len(missing), seconds, meanwhile)
        for done, (key, (result, faults)) in enumerate(zip(missing, fresh, strict=True), 1):
            results[key] = result
            if not (faults or isinstance(result, Transient)):
                self.cache.put(key, result)
            self.faults.extend(faults)
            for fault in faults:
                LOGGER.error(fault)
            self.progress(step, done, len(missing))
        return [results[key] for key in keys]
