"""Worker processes change how soon results come, and never what they are."""

import os
import time

import psutil
import pytest

from pipeline import Refusal
from pipeline.workspace import workers
from pipeline.workspace.workers import start_workers

SLOW = 10.0  # seconds, as a task would claim to take


def test_results_keep_their_order_and_a_dead_worker_costs_only_its_own_step():
    with start_workers(2, None) as two:
        assert list(two.map(abs, range(0, -500, -1), 500, 0.02)) == list(range(500))
        with pytest.raises(Refusal, match="killed"):
            list(two.map(os._exit, [1, 1], 2, SLOW))
        assert list(two.map(abs, [-1, -2], 2, SLOW)) == [1, 2]


def test_a_system_that_allows_no_workers_does_the_work_itself(monkeypatch):
    def refuse(size):
        raise OSError

    monkeypatch.setattr(workers, "Pool", refuse)
    with start_workers(2, None) as two:
        two.stand_by(with_reports=True)
        assert list(two.map(abs, [-1, -2], 2, SLOW)) == [1, 2]


def process_of(_):
    return os.getpid()


def test_the_run_takes_a_share_of_short_tasks_and_none_of_long_ones():
    with start_workers(2, None) as two:
        short = set(two.map(process_of, range(400), 400, 0.02))
        assert len(short) == 2
        assert os.getpid() in short
        assert os.getpid() not in set(two.map(process_of, range(8), 8, SLOW))


def test_a_worker_that_stands_by_takes_a_task_while_the_run_goes_on_and_is_replaced_if_killed():
    done = []

    def worker():
        [found] = two.map(process_of, [0], 1, 0.1, meanwhile=lambda: done.append("other work"))
        return found

    with start_workers(2, None) as two:
        assert worker() == os.getpid()
        two.stand_by(with_reports=True)
        first = worker()
        two.stand_by(with_reports=True)
        assert worker() == first != os.getpid()
        psutil.Process(first).kill()
        while not two._pool.is_broken:
            time.sleep(0.01)
        two.stand_by(with_reports=True)
        assert worker() not in (first, os.getpid())
    assert len(done) == 4


def test_more_workers_can_be_started_while_the_first_is_at_its_task():
    def meanwhile():
        assert list(two.map(abs, [-1, -2], 2, SLOW)) == [1, 2]

    with start_workers(2, None) as two:
        two.stand_by(with_reports=True)
        assert list(two.map(abs, [-3], 1, 0.1, meanwhile)) == [3]
