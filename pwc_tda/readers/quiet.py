"""Calling other libraries without changing the process's warning filters or its logging."""

import logging
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

_TURN = threading.RLock()
"""Filters belong to the whole process. Two threads that saved them at once could restore each other's."""


@contextmanager
def filters_restored(ignore: type[Warning] | None = None) -> Iterator[None]:
    """Undo any change to the warning filters afterwards. Meanwhile, `ignore` one category of warnings."""
    with _TURN, warnings.catch_warnings():
        if ignore:
            warnings.simplefilter("ignore", ignore)
        yield


@contextmanager
def muted(loggers: Iterable[logging.Logger]) -> Iterator[None]:
    """Drop what this thread writes to the `loggers`. Other threads and other loggers are still heard."""
    loggers = list(loggers)
    thread = threading.get_ident()

    def is_from_elsewhere(_: logging.LogRecord) -> bool:
        return threading.get_ident() != thread

    with _TURN:
        try:
            for logger in loggers:
                logger.addFilter(is_from_elsewhere)
            yield
        finally:
            for logger in loggers:
                logger.removeFilter(is_from_elsewhere)
