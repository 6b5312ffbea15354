"""How many workers a pool may start."""

import os

MOST_WORKERS = 8
"""A worker process takes about 100 MB, and a host may have far more cores than memory for them."""


def worker_count() -> int:
    """Return the cores that this process may use, which in a container can be fewer than the host's."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MOST_WORKERS)
