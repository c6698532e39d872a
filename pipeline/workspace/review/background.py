"""The server's end of the updater: starting it, hearing from it and stopping it."""

import contextlib
import multiprocessing
import queue
import threading
from collections.abc import Callable
from multiprocessing.connection import Connection

from pipeline.core.problems import Problem, Refusal
from pipeline.workspace.folders import Workspace
from pipeline.workspace.review.updater import Activity, IssueOrder, LastRun, keep_updating
from pipeline.workspace.run import RunOptions

_RESTART_AFTER = 5.0  # seconds. A process that dies at once must not be started without pause
_NOT_RUNNING = Problem("rcfit stopped before it could issue the report.", "Try again.")


class Background:
    """Keeps an updater running. `on_news` is called whenever the state of things changes."""

    def __init__(
        self, workspace: Workspace, options: RunOptions, on_news: Callable[[], None]
    ) -> None:
        self.activity, self.last_run = Activity("stopped"), LastRun()
        self._workspace, self._options, self._on_news = workspace, options, on_news
        self._orders: Connection | None = None
        self._answers: queue.Queue[Problem | None] = queue.Queue()
        self._sending, self._issuing = threading.Lock(), threading.Lock()
        self._stopping = threading.Event()
        self._keeper = threading.Thread(target=self._keep, daemon=True)

    def start(self) -> None:
        """Start the updater, and start it again whenever it dies."""
        self.activity = Activity()
        self._keeper.start()

    def stop(self) -> None:
        """End the updater, and wait until it has gone."""
        self._stopping.set()
        self._hang_up()
        self._keeper.join()

    def wake(self) -> None:
        """Tell the updater of a change by the page. It runs once such changes have paused."""
        if self.activity.state == "idle":
            self.activity = Activity()
        self._send(None)

    def issue(self, series: str, by: str, revision: int) -> None:
        """Issue a revision in the name `by`, however long that must wait. Raises Refusal."""
        with self._issuing:
            self._answers = queue.Queue()
            is_sent = self._send(IssueOrder(series, by, revision))
            problem = self._answers.get() if is_sent else _NOT_RUNNING
        if problem:
            raise Refusal.of(problem)

    def _send(self, order: IssueOrder | None) -> bool:
        with self._sending, contextlib.suppress(OSError):
            if self._orders:
                self._orders.send(order)
                return True
        return False

    def _hang_up(self) -> None:
        with self._sending:
            if self._orders:
                self._orders.close()
            self._orders = None

    def _keep(self) -> None:
        while not self._stopping.is_set():
            self._run_updater()
            self.activity = Activity("stopped")
            self._answers.put(_NOT_RUNNING)
            self._stopping.wait(_RESTART_AFTER)

    def _run_updater(self) -> None:
        # A fork would copy the server's threads' locks in whatever state they were.
        context = multiprocessing.get_context("spawn")
        its_orders, orders = context.Pipe(duplex=False)
        news, its_news = context.Pipe(duplex=False)
        arguments = (self._workspace, self._options, its_orders, its_news)
        process = context.Process(target=keep_updating, args=arguments)
        process.start()
        its_orders.close()
        its_news.close()
        self._orders = orders
        with news, contextlib.suppress(EOFError, OSError):
            while not self._stopping.is_set():
                self._hear(news.recv())
        self._hang_up()
        process.kill()
        process.join()

    def _hear(self, message: Activity | LastRun | IssueOrder) -> None:
        if isinstance(message, Activity):
            earlier, self.activity = self.activity, message
            if (earlier.state, earlier.behind) == (message.state, message.behind):
                return
        elif isinstance(message, LastRun):
            self.last_run = message
        else:
            self._answers.put(message.problem)
        self._on_news()
