"""How many cores there are, and keeping each process to one."""

import os


def keep_to_one_thread() -> None:
    """Each process has one core; libraries that start a thread for every core would only fight over them."""
    for name in ("OMP_NUM_THREADS", "OMP_THREAD_LIMIT", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(name, "1")


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
