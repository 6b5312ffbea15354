"""Streams and packed files, which are first written out as an ordinary file."""

from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedIOBase
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

from .limits import check_size

Stream = IO[bytes] | BufferedIOBase


@contextmanager
def scratch() -> Iterator[Path]:
    """Give a private folder. A recording that still has one of its files open can go on reading it."""
    with TemporaryDirectory(prefix="pwc_tda-", ignore_cleanup_errors=True) as folder:
        yield Path(folder)


@contextmanager
def spooled(stream: Stream, name: str = "") -> Iterator[Path]:
    """Give the path of a copy of the stream, with the suffix of `name`, unless it passes the size limit."""
    with scratch() as folder:
        path = folder / f"copy{Path(name).suffix[:16]}"
        with path.open("wb") as file:
            while block := stream.read(1 << 20):
                check_size(file.tell() + len(block))
                file.write(block)
        yield path
