"""Spread independent tasks over the processor's cores."""

import multiprocessing
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

from threadpoolctl import threadpool_limits

from core.runtime.progress import checkpoint, steps

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

_MOST_WORKERS = 8
_START_SECONDS = 1.5

_lock = threading.Lock()
_workers = 0
_pool: ProcessPoolExecutor | None = None


def allow_processes(workers: int | None = None) -> None:
    """Let `map_tasks` use worker processes; 0 forbids it again.

    A spawned worker imports the main script, so only an entry point that guards itself with
    `if __name__ == "__main__"` may call this. Results are the same either way.
    """
    global _workers
    shut_down()
    _workers = min(os.cpu_count() or 1, _MOST_WORKERS) if workers is None else workers


def shut_down() -> None:
    """End the workers now, whatever they are doing."""
    global _pool
    with _lock:
        pool, _pool = _pool, None
    if pool:
        pool.shutdown(wait=False, cancel_futures=True)
        for worker in multiprocessing.active_children():
            worker.terminate()


def map_tasks(
    work: Callable[[Task], Outcome], tasks: Sequence[Task], label: str, *, always_spawn: bool = False
) -> Iterator[Outcome]:
    """Yield `work(task)` for each task, in order, with progress and cancelling.

    `work` and the tasks must be picklable, and a task should take well under a second. Workers are
    started only once the first tasks show that the rest would repay the wait.
    """
    began = time.perf_counter()
    running: deque[Future[Outcome]] = deque()
    pool = None
    try:
        for done in steps(range(len(tasks)), label):
            remaining = (time.perf_counter() - began) / max(done, 1) * (len(tasks) - done)
            worthwhile = always_spawn or _pool is not None or (done > 0 and remaining > 2 * _START_SECONDS)
            if pool is None and _workers > 1 and worthwhile:
                pool = _shared_pool()
            if pool is None:
                yield work(tasks[done])
                continue
            for task in tasks[done + len(running) : done + 2 * _workers]:
                running.append(pool.submit(work, task))
            while not wait([running[0]], timeout=0.02).done:
                checkpoint()
            yield running.popleft().result()
    except BrokenProcessPool:
        shut_down()
        raise
    finally:
        for future in running:
            future.cancel()


def _shared_pool() -> ProcessPoolExecutor:
    global _pool
    with _lock:
        if _pool is None:
            _pool = ProcessPoolExecutor(_workers, multiprocessing.get_context("spawn"), _start_worker)
        return _pool


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threadpool_limits(1)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
