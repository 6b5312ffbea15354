"""Samples that stay in an open file, which threads may share and a pickle must do without."""

import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from ..checks import Array
from ..recording import OnDisk


class _InOpenFile(OnDisk):
    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the samples themselves. The file may be a temporary copy, or be absent where they go."""
        return np.asarray, (np.asarray(self),)


def left_on_disk(size: int, load: Callable[[int, int], Array]) -> OnDisk:
    """Return `size` samples that `load(start, stop)` fetches, for one thread at a time.

    An open file has one position, so a thread that moved it would give another the wrong samples.
    """
    turn = threading.Lock()

    def load_in_turn(start: int, stop: int) -> Array:
        with turn:
            return load(start, stop)

    return _InOpenFile(size, load_in_turn)
