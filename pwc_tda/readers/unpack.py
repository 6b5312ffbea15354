"""Streams and packed files, which are first written out as an ordinary file."""

from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedIOBase
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

from .limits import check_size

BLOCK_BYTES = 1 << 20
"""Bytes that are copied at once, so that the size limit is met before memory runs out."""

MOST_SUFFIX_CHARACTERS = 16
"""No format has a longer suffix, and a very long one could not be part of a file's name."""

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
        path = folder / f"copy{Path(name).suffix[:MOST_SUFFIX_CHARACTERS]}"
        with path.open("wb") as file:
            while block := stream.read(BLOCK_BYTES):
                check_size(file.tell() + len(block))
                file.write(block)
        yield path
