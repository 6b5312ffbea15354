"""Timing, memory and the rows of the results table."""

import time
import tracemalloc
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    work: str
    measured: str

    def __str__(self) -> str:
        return f"| {self.work} | {self.measured} |"


def best_times(*calls: Callable[[], object], repeats: int = 7) -> list[float]:
    """Return each call's least time in seconds. The calls take turns, so a busy spell slows them alike."""
    times = [float("inf")] * len(calls)
    for _ in range(repeats):
        for k, call in enumerate(calls):
            start = time.perf_counter()
            call()
            times[k] = min(times[k], time.perf_counter() - start)
    return times


def peak_megabytes(call: Callable[[], object]) -> float:
    """Return the most that Python and NumPy had allocated at once during the call."""
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def faster(work: str, ours: float, theirs: float) -> Row:
    return Row(work, f"{theirs / ours:.1f}× faster") if ours < theirs else slower(work, ours, theirs)


def slower(work: str, ours: float, theirs: float) -> Row:
    return Row(work, f"{ours / theirs:.1f}× the time")


def table(head: list[str], rows: Iterable[list[object]]) -> Iterator[str]:
    """Yield the lines of a Markdown table."""
    for row in (head, ["---"] * len(head), *rows):
        yield "| " + " | ".join(map(str, row)) + " |"
