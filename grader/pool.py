"""A pool of processes in which a crash or a hang costs one task, and no more.

The standard pools cannot do this: one dead worker breaks them, and a stuck one cannot be stopped.
"""

import multiprocessing
import os
import signal
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import wait
from typing import Any, Generic, TypeVar

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

# Each worker has one core; libraries that start a thread for every core would only fight over them.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OMP_THREAD_LIMIT", "OPENBLAS_NUM_THREADS"), "1")


@dataclass(frozen=True)
class Lost:
    """Stands for the outcome of a task whose worker died, or was stopped for taking too long."""

    timed_out: bool


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_all(
    work: Callable[[Task], Outcome], tasks: Iterable[Task], jobs: int, seconds: float
) -> Iterator[tuple[Task, Outcome | Lost]]:
    """Each task with its outcome, as they finish. Every worker gets its own copy of `work`, and keeps it."""
    for name, value in _ONE_THREAD.items():
        os.environ.setdefault(name, value)
    pending = iter(tasks)
    busy: list[_Worker[Task]] = []

    def give_next_task(worker: "_Worker[Task] | None") -> None:
        for task in pending:
            busy.append(worker := worker or _Worker(work))
            worker.begin(task, seconds)
            return
        if worker:
            worker.stop()

    try:
        for _ in range(jobs):
            give_next_task(None)
        while busy:
            soonest = min(worker.deadline for worker in busy)
            wait([worker.pipe for worker in busy], max(0, soonest - time.monotonic()))
            for worker in [w for w in busy if w.pipe.poll() or time.monotonic() >= w.deadline]:
                busy.remove(worker)
                task, outcome = worker.task, worker.collect()
                give_next_task(None if isinstance(outcome, Lost) else worker)
                yield task, outcome
    finally:
        for worker in busy:
            worker.stop()


class _Worker(Generic[Task]):
    task: Task
    deadline: float

    def __init__(self, work: Callable[[Task], Any]) -> None:
        context = multiprocessing.get_context("spawn")  # The same on every system, and safe beside threads.
        self.pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(work, theirs), daemon=True)
        self._process.start()
        theirs.close()

    def begin(self, task: Task, seconds: float) -> None:
        self.task, self.deadline = task, time.monotonic() + seconds
        with suppress(OSError):  # A worker that is already dead shows as such when it is collected.
            self.pipe.send(task)

    def collect(self) -> Any:
        answered = self.pipe.poll()
        if answered:
            with suppress(EOFError, OSError):
                return self.pipe.recv()
        self.stop()
        return Lost(timed_out=not answered)

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


def _serve(work: Callable[[Any], Any], pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which then stops its workers.
    with suppress(EOFError, ConnectionError):  # The parent has gone.
        while True:
            pipe.send(work(pipe.recv()))
