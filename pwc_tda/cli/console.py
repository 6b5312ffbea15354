"""The command's standard output and standard error, over a run of several files."""

import errno
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from .. import __version__
from ..checks import InputError
from ..pulses.result import Pulses
from ..recording import Recording
from . import outputs
from .outputs import printable

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
"""The errors of a full disk, a full quota and a file that is too large, which no check of the path mends."""

MAX_PROGRESS_CHARACTERS = 60
"""The progress line shows this much of a name. A line that wrapped could not be erased."""

ERASE_LINE = "\r\x1b[K"


class Console:
    """Prints results, errors and progress. A stream that can no longer be written never ends the run.

    Attributes
    ----------
    has_failed
        Whether anything has gone wrong, a result that could not be printed included.
    is_closed
        Whether standard output takes no more, as after ``| head``.
    """

    def __init__(self, files: list[str], *, as_json: bool) -> None:
        self.has_failed = False
        self.is_closed = False
        self._files = files
        self._as_json = as_json
        self._width = max(len(printable(name)) for name in ["file", *files])
        self._needs_heading = True

    def show_progress(self, position: int) -> None:
        """Say that the file at this `position` is being read."""
        name = printable(self._files[position])[-MAX_PROGRESS_CHARACTERS:]
        self._set_progress(f"[{position + 1}/{len(self._files)}] {name}")

    def show_result(self, name: str, recording: Recording, pulses: Pulses) -> None:
        """Print a file's row of the table, or its line of JSON."""
        self._set_progress("")
        if self._as_json:
            text = outputs.as_json(name, recording, pulses)
        else:
            text = outputs.as_row(name, self._width, recording, pulses)
            if self._needs_heading:
                text = f"{outputs.heading(self._width)}\n{text}"
                self._needs_heading = False
        try:
            _print_or_close(text + "\n", sys.stdout)
        except OSError as error:
            self.is_closed = True
            raise OSError(error.errno, error.strerror, "standard output") from error

    @contextmanager
    def reporting_errors(self, name: str) -> Iterator[None]:
        """Turn any error in the block into one line about the file with this `name`, and go on."""
        try:
            yield
        except BrokenPipeError:  # The reader has seen enough, as after "| head", and wants no message.
            self.has_failed = True
        except Exception as error:
            self.has_failed = True
            self._set_progress("")
            _tell(printable(f"pwc-tda: {name}: {_cause(error, name)}") + "\n")

    def _set_progress(self, text: str) -> None:
        """Show progress on a terminal. Elsewhere standard error is kept for errors."""
        if len(self._files) > 1 and sys.stderr.isatty():
            _tell(ERASE_LINE + text)


def _tell(text: str) -> None:
    """Write to standard error. If that fails, there is nowhere left to say so."""
    with suppress(OSError):
        _print_or_close(text, sys.stderr)


def _print_or_close(text: str, stream: TextIO) -> None:
    """Write to a stream. If that fails, send all later text nowhere, so that it fails only once."""
    try:
        print(text, end="", file=stream, flush=True)
    except OSError:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        raise


def _cause(error: Exception, name: str) -> str:
    """Say what went wrong with the file of this `name`, and what to do."""
    if isinstance(error, MemoryError):
        return "there is not enough memory; split the record"
    if isinstance(error, OSError) and error.strerror:
        other = f" for {error.filename}" if error.filename and Path(error.filename) != Path(name) else ""
        advice = "make room, or write elsewhere" if error.errno in NO_ROOM else "check the path"
        return f"{error.strerror.lower()}{other}; {advice}"
    if isinstance(error, InputError | OSError):
        return str(error)
    place = traceback.extract_tb(error.__traceback__)[-1]
    return (
        f"pwc-tda {__version__} failed unexpectedly ({type(error).__name__} in {Path(place.filename).name}, "
        f"line {place.lineno}: {error}); please report this, with the file and the options"
    )
