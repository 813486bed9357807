import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from core.runtime.errors import Cancelled
from core.runtime.progress import Monitor, checkpoint, steps


def test_without_a_monitor_steps_only_iterate():
    assert list(steps("abc", "Letters")) == ["a", "b", "c"]


def test_only_the_outermost_loop_reports():
    labels = []
    with Monitor(lambda _, label: labels.append(label)):
        pairs = [(outer, inner) for outer in steps("ab", "Outer") for inner in steps("xy", "Inner")]
        list(steps("z", "Next"))
    assert len(pairs) == 4
    assert list(dict.fromkeys(labels)) == ["Outer", "Next"]


def test_cancelling_stops_a_loop_at_its_next_item():
    seen = []
    with pytest.raises(Cancelled), Monitor() as monitor:
        for item in steps(range(9), "Counting"):
            seen.append(item)
            if item == 2:
                monitor.cancel()
    assert seen == [0, 1, 2]


def test_cancelling_reaches_neither_other_threads_nor_later_work():
    with Monitor() as monitor, ThreadPoolExecutor() as pool:
        monitor.cancel()
        assert pool.submit(lambda: list(steps("a", "Elsewhere"))).result() == ["a"]
        with pytest.raises(Cancelled):
            checkpoint()
    assert list(steps("a", "Later")) == ["a"]


def test_held_work_waits_until_it_is_released(monkeypatch):
    monkeypatch.setattr("core.runtime.progress._LONGEST_HOLD", 60)
    monitor = Monitor()
    monitor.hold()
    worker = threading.Thread(target=monitor.check)
    worker.start()
    worker.join(0.05)
    assert worker.is_alive()
    monitor.release()
    worker.join(30)
    assert not worker.is_alive()
