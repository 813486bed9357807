import math
import multiprocessing
import operator
import os
import time

import pytest

from core.runtime import parallel
from core.runtime.errors import Cancelled
from core.runtime.progress import Monitor


@pytest.fixture
def two_workers():
    parallel.allow_processes(2)
    yield
    parallel.allow_processes(0)


def process_ids(count, **keywords):
    return set(parallel.map_tasks(operator.call, [os.getpid] * count, "Asking", **keywords))


def test_no_process_starts_unless_allowed():
    parallel.allow_processes(0)
    assert process_ids(3, always_spawn=True) == {os.getpid()}


def test_workers_keep_the_order_pass_on_errors_and_can_be_cancelled(two_workers):
    assert os.getpid() not in process_ids(4, always_spawn=True)
    assert list(parallel.map_tasks(math.sqrt, [n * n for n in range(20)], "Roots")) == list(range(20))
    with pytest.raises(ValueError):
        list(parallel.map_tasks(math.sqrt, [4, -1], "Roots"))
    with pytest.raises(Cancelled), Monitor() as monitor:
        for _ in parallel.map_tasks(math.sqrt, range(100), "Roots"):
            monitor.cancel()
    workers = multiprocessing.active_children()
    parallel.shut_down()
    # Not `join`: it returns early if the pool's own thread reaps the worker first.
    deadline = time.monotonic() + 10
    while multiprocessing.active_children() and time.monotonic() < deadline:
        time.sleep(0.01)
    assert workers
    assert not multiprocessing.active_children()
