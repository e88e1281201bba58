"""A pool of processes in which a crash or a hang costs one task, and no more.

The standard pools cannot do this: one dead worker breaks them, and a stuck one cannot be stopped.
"""

import multiprocessing
import signal
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from typing import Any, Generic, TypeVar

from grader.classroom.cores import collect_garbage_seldom, keep_to_one_thread

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

_MAX_WORKERS = 60  # Windows cannot wait on more.
_MAX_BATCH = 32
_BATCHES_LEFT = 4  # For each worker. Batches shrink toward the end, so that all finish together.
_QUICK_BATCH = 0.25  # Seconds.
_STARTED: list[tuple[BaseProcess, Any]] = []


@dataclass(frozen=True)
class Lost:
    """Stands for the outcome of a task whose worker died, or was stopped for taking too long."""

    timed_out: bool


def start_early(count: int, module: str) -> None:
    """Starts workers for the next run, which import this module while the caller is still getting ready."""
    _STARTED.extend(_spawn(module) for _ in range(count))


def run_all(
    work: Callable[[Task], Outcome], tasks: Sequence[Task], jobs: int, seconds: float
) -> Iterator[tuple[Task, Outcome | Lost]]:
    """Each task with its outcome, as they finish. Every worker gets its own copy of `work`, and keeps it."""
    pending, jobs = deque(tasks), min(jobs, _MAX_WORKERS)
    workers: list[_Worker[Task]] = []
    try:
        while pending or workers:
            while len(workers) < jobs and len(pending) > sum(not worker.batch for worker in workers):
                workers.append(_Worker(work, seconds))
            for worker in [worker for worker in workers if not worker.batch]:
                if pending:
                    size = min(worker.appetite, 1 + len(pending) // (_BATCHES_LEFT * jobs))
                    worker.begin([pending.popleft() for _ in range(size)])
                else:
                    workers.remove(worker)
                    worker.stop()
            if not workers:
                break
            soonest = min(worker.deadline for worker in workers)
            ready = wait([worker.pipe for worker in workers], max(0, soonest - time.monotonic()))
            for worker in [w for w in workers if w.pipe in ready or time.monotonic() >= w.deadline]:
                task, outcome = worker.collect()
                if isinstance(outcome, Lost):
                    workers.remove(worker)
                    pending.extendleft(reversed(worker.batch))
                yield task, outcome
    finally:
        for worker in workers:
            worker.stop()


class _Worker(Generic[Task]):
    """Takes quick tasks several at a time, so that it seldom waits, but answers for each as it is done."""

    def __init__(self, work: Callable[[Task], Any], seconds: float) -> None:
        self._process, self.pipe = _STARTED.pop() if _STARTED else _spawn(__name__)
        self.batch: deque[Task] = deque()
        self.appetite, self.deadline, self._seconds, self._begun = 1, 0.0, seconds, 0.0
        self._work: Callable[[Task], Any] | None = work

    def begin(self, batch: list[Task]) -> None:
        self.batch.extend(batch)
        self._begun = time.monotonic()
        self.deadline = self._begun + self._seconds
        with suppress(OSError):  # A worker that is already dead shows as such when it is collected.
            self.pipe.send((self._work, batch))
        self._work = None

    def collect(self) -> tuple[Task, Any]:
        task, now = self.batch.popleft(), time.monotonic()
        answered = now < self.deadline or self.pipe.poll()
        self.deadline = now + self._seconds
        if not self.batch:
            self.appetite = (
                min(2 * self.appetite, _MAX_BATCH)
                if now - self._begun < _QUICK_BATCH
                else 1 + self.appetite // 4
            )
        if answered:
            with suppress(EOFError, OSError):
                return task, self.pipe.recv()
        self.stop()
        return task, Lost(timed_out=not answered)

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


def _spawn(module: str) -> tuple[BaseProcess, Any]:
    keep_to_one_thread()
    context = multiprocessing.get_context("spawn")  # The same on every system, and safe beside threads.
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(theirs, module), daemon=True)
    process.start()
    theirs.close()
    return process, ours


def _serve(pipe: Any, module: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which then stops its workers.
    collect_garbage_seldom()
    import_module(module)
    with suppress(EOFError, ConnectionError):  # The parent has gone.
        work, batch = pipe.recv()
        while True:
            for task in batch:
                pipe.send(work(task))
            _, batch = pipe.recv()
