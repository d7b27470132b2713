"""Running independent tasks on any `concurrent.futures.Executor`."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor, as_completed
from contextlib import contextmanager
from typing import TypeVar

from verify.errors import InputError, quoted

Task = TypeVar("Task")
Result = TypeVar("Result")


def as_finished(
    function: Callable[[Task], Result], tasks: Iterable[Task], executor: Executor | None
) -> Iterator[tuple[int, Result]]:
    """Each task's position and result, as soon as it is known. Without an executor, in this process."""
    if executor is None:
        yield from enumerate(map(function, tasks))
        return
    positions = {executor.submit(function, task): position for position, task in enumerate(tasks)}
    try:
        for future in as_completed(positions):
            yield positions[future], future.result()
    except BaseException:
        # A process pool that is ended by force fails on futures that were cancelled before.
        if not isinstance(executor, ProcessPoolExecutor):
            for future in positions:
                future.cancel()
        raise


def in_order(function: Callable[[Task], Result], tasks: Iterable[Task], executor: Executor | None) -> list[Result]:
    finished = dict(as_finished(function, tasks, executor))
    return [finished[position] for position in range(len(finished))]


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _leave_interrupts_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def local_processes(jobs: int) -> Iterator[Executor | None]:
    if jobs == 1:
        yield None
        return
    # A forked worker need not import sympy again.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(jobs, context, _leave_interrupts_to_the_parent) as pool:
        try:
            yield pool
        except BaseException:
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            raise


@contextmanager
def dask_cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask; in the checkout, run pip install ".[cluster]"') from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {quoted(address)}: {error}") from None
    with client:
        yield client.get_executor(pure=False, retries=2)
