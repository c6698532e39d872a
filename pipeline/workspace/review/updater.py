"""The process behind the review page that runs the workspace and issues reports.

A run would hold Python's interpreter lock for seconds on end, and so has a process of its own.
"""

import contextlib
import os
import queue
import signal
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from multiprocessing.connection import Connection
from typing import Literal

from pipeline.core.problems import Problem, Refusal, problem_of
from pipeline.workspace.discovery import discover
from pipeline.workspace.folders import Workspace
from pipeline.workspace.pool import collect_garbage_rarely
from pipeline.workspace.review.up_to_date import UpToDateCheck
from pipeline.workspace.run import RunOptions
from pipeline.workspace.store.locks import Busy, is_held
from pipeline.workspace.store.moving import finish_unfinished
from pipeline.workspace.watching import Watcher, problems_of, warm_up

_LOOK_EVERY = 1.0  # seconds
_COMPARE_EVERY = 10.0  # seconds, between two checks that no published file has gone or changed
_TELL_EVERY = 0.1  # seconds, between two reports of one step's progress
_NICENESS = 10  # so that the page and its browser come first


@dataclass(frozen=True)
class Activity:
    """What is going on. "waiting" is while another run is at work, and "stopped" a dead process.

    While it is idle, the series that are still `behind` their files are stopped by a fault.
    """

    state: Literal["idle", "working", "waiting", "stopped"] = "working"
    step: str = ""
    done: int = 0
    total: int = 0
    behind: tuple[str, ...] = ()


@dataclass(frozen=True)
class LastRun:
    """The problems of the run that ended last, and the stamp of each series that it found."""

    problems: Sequence[Problem] = ()
    stamps: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class IssueOrder:
    """A person's order to issue a revision. It comes back, with any `problem` that it met."""

    series: str
    by: str
    revision: int
    problem: Problem | None = None


def keep_updating(
    workspace: Workspace, options: RunOptions, orders: Connection, news: Connection
) -> None:
    """Run the workspace whenever it changes, and send each `Activity` and `LastRun` to `news`.

    `orders` brings an `IssueOrder`, or None for a change by the page. The process ends when that
    closes, as it does however the server ends.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's to handle
    if sys.platform != "win32":
        os.nice(_NICENESS)
    # Ended in mid-run, this process leaves its workers' semaphores to a tracker, which would warn.
    os.environ.setdefault("PYTHONWARNINGS", "ignore:resource_tracker")
    collect_garbage_rarely()
    waiting: queue.Queue[IssueOrder | None] = queue.Queue()
    threading.Thread(target=_take_orders, args=(orders, waiting), daemon=True).start()
    updater = _Updater(workspace, options, news)
    while True:
        updater.update()
        warm_up(options.reports)
        if order := _next_order(waiting, min(updater.watcher.pause, _LOOK_EVERY)):
            updater.issue(order)


def _next_order(waiting: "queue.Queue[IssueOrder | None]", pause: float) -> IssueOrder | None:
    """None once the page has rested, so that a hundred uploads make one run and one revision."""
    with contextlib.suppress(queue.Empty):
        while (order := waiting.get(timeout=pause)) is None:
            pause = _LOOK_EVERY
        return order
    return None


def _take_orders(orders: Connection, waiting: "queue.Queue[IssueOrder | None]") -> None:
    with contextlib.suppress(EOFError, OSError):
        while True:
            waiting.put(orders.recv())
    os._exit(0)  # a run may be cut off anywhere: it only ever publishes whole files


class _Updater:
    def __init__(self, workspace: Workspace, options: RunOptions, news: Connection) -> None:
        self.workspace, self.news = workspace, news
        self.watcher = Watcher(workspace, options, self._progress)
        self.activity, self.told_at = Activity(), 0.0
        self.behind: tuple[str, ...] = ()
        self.compared_at = 0.0

    def _tell(self, activity: Activity) -> None:
        self.activity, self.told_at = activity, time.monotonic()
        self.news.send(activity)

    def _progress(self, step: str, done: int, total: int) -> None:
        if done == total:
            self._tell(Activity())
        elif step != self.activity.step or time.monotonic() - self.told_at > _TELL_EVERY:
            self._tell(Activity("working", step, done, total))

    def update(self) -> None:
        """Run if a run is due, and say how things stand."""
        with contextlib.suppress(OSError):  # which the run reports
            if is_held(self.workspace):
                self._tell(Activity("waiting"))
                return
        was_waiting = self.activity.state == "waiting"  # the other run may have been cut short
        if self.watcher.is_due() or was_waiting or self._has_fallen_behind():
            self._tell(Activity())
            with contextlib.suppress(Refusal, OSError):  # likewise
                finish_unfinished(self.workspace)
            outcome = self.watcher.attempt()
            if outcome is None:
                self._tell(Activity("waiting"))
                return
            self.news.send(LastRun(problems_of(outcome), self.watcher.stamps))
            self.behind = self._behind()
            if self.watcher.is_due():  # a file has changed meanwhile
                return
        self._tell(Activity("idle", behind=self.behind))

    def _behind(self) -> tuple[str, ...]:
        self.compared_at = time.monotonic()
        with contextlib.suppress(OSError):
            folders = {folder.name: folder for folder in discover(self.workspace.raw_data)}
            return UpToDateCheck(self.workspace, folders).behind()
        return ()

    def _has_fallen_behind(self) -> bool:
        is_time = time.monotonic() - self.compared_at > _COMPARE_EVERY
        return is_time and self._behind() != self.behind

    def issue(self, order: IssueOrder) -> None:
        """Carry out the order, once no other run holds the workspace, and answer it."""
        from pipeline.workspace.issuing import issue_report

        self._tell(Activity("working", f"{order.series}: Issuing the report"))
        while True:
            try:
                issue_report(self.workspace.root, order.series, order.by, order.revision)
            except Busy:
                self._tell(Activity("waiting"))
                time.sleep(_LOOK_EVERY)
                continue
            except Exception as error:  # the person who asked is told of any fault
                order = replace(order, problem=problem_of(error))
            self.news.send(order)
            return
