import gc
import threading

import pytest
import shiboken6
from PySide6.QtCore import QObject

from core.runtime.errors import InputError
from core.runtime.progress import checkpoint, steps
from gui import jobs


@pytest.fixture
def runner():
    runner = jobs.JobRunner()
    runner.heard = []
    runner.finished.connect(runner.heard.append)
    runner.refused.connect(runner.heard.append)
    return runner


def until_cancelled(stopped):
    try:
        while True:
            checkpoint()
    finally:
        stopped.set()


def start_endless(runner):
    started, stopped = threading.Event(), threading.Event()
    runner.start(lambda: started.set() or until_cancelled(stopped))
    assert started.wait(10)
    return stopped


def test_work_runs_off_the_gui_thread(qtbot, runner):
    with qtbot.waitSignal(runner.finished):
        runner.start(threading.current_thread)
    assert runner.heard[0] is not threading.main_thread()
    assert not runner.busy


def test_a_generator_reports_progress_and_stages(qtbot, runner):
    go_on = threading.Event()

    def work():
        for _ in steps([1], "Fitting"):
            yield "first"
            go_on.wait(10)
        yield "last"

    with qtbot.waitSignal(runner.partial) as stage, qtbot.waitSignal(runner.progress) as progress:
        runner.start(work)
    with qtbot.waitSignal(runner.finished):
        go_on.set()
    assert (stage.args, progress.args, runner.heard) == (["first"], [0.0, "Fitting"], ["last"])


def test_a_superseded_result_never_lands_even_if_it_was_ready(qtbot, runner):
    ready = threading.Event()
    runner.start(lambda: ready.set() or "old")
    ready.wait(10)
    with qtbot.waitSignal(runner.finished):
        runner.start(lambda: "new")
    qtbot.wait(40)
    assert runner.heard == ["new"]


def test_cancel_stops_the_work_in_silence(qtbot, runner):
    stopped = start_endless(runner)
    runner.cancel()
    assert stopped.wait(10)
    qtbot.wait(40)
    assert (runner.heard, runner.busy) == ([], False)


def test_deleting_the_owner_stops_the_work():
    owner = QObject()
    stopped = start_endless(jobs.JobRunner(owner))
    shiboken6.delete(owner)
    assert stopped.wait(10)


def test_bad_input_is_refused_and_a_bug_is_raised(qtbot, runner):
    def refuse():
        raise InputError("No failures.")

    with qtbot.waitSignal(runner.refused):
        runner.start(refuse)
    with qtbot.captureExceptions() as raised:
        runner.start(lambda: 1 / 0)
        qtbot.waitUntil(lambda: not runner.busy)
    assert runner.heard == ["No failures."]
    assert [kind for kind, *_ in raised] == [ZeroDivisionError]


def test_garbage_made_by_a_worker_is_freed_on_the_gui_thread(qtbot, runner):
    freed_on = set()

    class Cycle:
        def __init__(self):
            self.itself = self

        def __del__(self):
            freed_on.add(threading.current_thread())

    runner.start(lambda: sum(bool(Cycle()) for _ in range(20_000)))
    qtbot.waitUntil(lambda: bool(freed_on))
    assert freed_on == {threading.main_thread()}


def test_shutting_down_ends_all_work_and_restores_the_collector(runner):
    stopped = start_endless(runner)
    assert jobs.shut_down()
    assert stopped.is_set()
    assert gc.isenabled()
