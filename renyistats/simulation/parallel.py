"""Spreading tasks over cores or a cluster through joblib."""

from __future__ import annotations

import multiprocessing
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import ContextVar
from typing import Any

from ..core.blas import single_threaded_blas
from ..inputs import options
from ..presentation.progress import inside_task

_WORTH_SHARING = 400_000  # values; less work than this is over before threads pay for themselves
_WORTH_THREADING = _WORTH_SHARING / 20  # the same for one search, whose native threads cost less
_QUEUED = 8  # tasks for each thread: enough that one slow task leaves no thread idle
on_this_thread = ContextVar("on_this_thread", default=False)  # whether the work may not be shared


def count_workers(n_jobs: int | None, work: float) -> int:
    """How many workers to use on a job that handles about `work` values."""
    n_jobs = options.jobs(n_jobs)
    if n_jobs == 1 or on_this_thread.get():
        return 1
    backend, _, configured = _backend()
    if n_jobs is None:
        in_a_pool = multiprocessing.current_process().daemon and configured is None
        if backend.nesting_level or in_a_pool or getattr(inside_task, "active", False):
            return 1  # the cores are already shared out
        if configured is None and getattr(backend, "uses_threads", False) and work < _WORTH_SHARING:
            return 1
        n_jobs = configured or -1
    workers = backend.effective_n_jobs(n_jobs)
    return max(workers, 2) if hasattr(backend, "client") else workers  # a cluster is not here


def _backend() -> tuple[Any, str, int | None]:
    """joblib's backend, what we prefer of it, and the number of jobs that the user configured.

    Threads are preferred, as the work releases the interpreter, unless the user says otherwise.
    """
    import joblib

    with joblib.parallel_config() as configuration:
        prefer = "processes" if configuration["prefer"] == "processes" else "threads"
        n_jobs = configuration["n_jobs"]
    backend, _ = joblib.parallel.get_active_backend(prefer=prefer)
    return backend, prefer, n_jobs if isinstance(n_jobs, int) else None


def count_threads(n_jobs: int | None, work: float) -> int:
    """How many threads one neighbour search may use on this machine."""
    if options.jobs(n_jobs) == 1 or (n_jobs is None and work < _WORTH_THREADING):
        return 1
    import joblib

    return min(count_workers(n_jobs, _WORTH_SHARING), joblib.cpu_count())


def run_tasks(tasks: Iterable[Callable[[], Any]], workers: int) -> Iterator[Any]:
    """Yield their results in order: on threads, unless joblib is configured otherwise."""
    with single_threaded_blas:
        if workers == 1:
            yield from map(_run_task, tasks)
            return
        import joblib

        backend, prefer, _ = _backend()
        if type(backend) is joblib.parallel.ThreadingBackend:
            yield from on_threads(tasks, workers)  # joblib would look for results only every 10 ms
            return
        if hasattr(backend, "client") and backend.effective_n_jobs(workers) == 1:
            futures = backend.client.map(_run_task, list(tasks), pure=False)
            yield from backend.client.gather(futures)  # joblib would run them here instead
            return
        if isinstance(backend, joblib.parallel.MultiprocessingBackend):  # it cannot send a lambda
            tasks = map(joblib.wrap_non_picklable_objects, tasks)
        yield from joblib.Parallel(
            workers,
            prefer=prefer,
            return_as="generator" if backend.supports_return_generator else "list",
        )(joblib.delayed(_run_task)(task) for task in tasks)


def on_threads(tasks: Iterable[Callable[[], Any]], threads: int) -> Iterator[Any]:
    """Yield their results in order, from threads of this process."""
    if threads == 1:
        yield from map(_run_task, tasks)
        return
    pool, waiting = ThreadPoolExecutor(threads), deque[Future]()
    try:
        for task in tasks:
            waiting.append(pool.submit(_run_task, task))
            if len(waiting) > _QUEUED * threads:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)  # so that Ctrl-C or an error ends the work


def _run_task(task: Callable[[], Any]) -> Any:
    outer = getattr(inside_task, "active", False)
    inside_task.active = True
    try:
        with single_threaded_blas:  # again, as this may be another process
            return task()
    finally:
        inside_task.active = outer
