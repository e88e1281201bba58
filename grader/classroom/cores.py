"""How our own processes use the machine."""

import atexit
import gc
import os

_MOST_WORKERS = 8  # Each may take over half a gigabyte for a photo.


def keep_to_one_thread() -> None:
    """Each process has one core; libraries that start a thread for every core would only fight over them."""
    for name in ("OMP_NUM_THREADS", "OMP_THREAD_LIMIT", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(name, "1")


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_WORKERS)


def collect_garbage_seldom() -> None:
    """Marking makes many small objects and hardly any cycles, so searching for them as often is wasted."""
    gc.set_threshold(50_000, 20, 20)
    atexit.register(gc.freeze)
