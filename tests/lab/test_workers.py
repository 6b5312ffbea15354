"""The bound on worker pools."""

import os

import pytest

from pwc_tda.lab.workers import MOST_WORKERS, worker_count


@pytest.mark.parametrize("usable, workers", [(2, 2), (96, MOST_WORKERS)])
def test_a_large_host_starts_few_workers(monkeypatch, usable, workers):
    monkeypatch.setattr(os, "cpu_count", lambda: 128)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(usable)), raising=False)
    assert worker_count() == workers
    monkeypatch.delattr(os, "sched_getaffinity")
    assert worker_count() == MOST_WORKERS
