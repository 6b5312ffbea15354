"""What a reader refuses: a file too large to load, or one whose library is not installed."""

import importlib
from types import ModuleType

from ..checks import InputError
from .quiet import filters_restored

MOST_BYTES = 2 * 1024**3
"""The limit, unpacked, for formats that must be loaded whole."""

MOST_LINE_CHARACTERS = 64 * 1024
"""A longer line is no row of a table, and searching it would be slow."""

MOST_COLUMNS = 1024
"""A wider table or array is likely to hold its samples along its rows, or to be no recording."""

MOST_CELL_CHARACTERS = 256
"""No number, timestamp or name has more characters."""

MOST_QUOTED_CHARACTERS = 60
"""A message quotes at most this much of a line, so that it stays readable."""

MOST_QUOTED_CELL_CHARACTERS = 40
"""A message quotes at most this much of one cell, which is enough to find it by."""

BYTES_PER_VALUE = 8
"""A loaded value takes this much memory, as a double."""

TOO_LONG = (
    f"a line is too long: a table's limits are {MOST_LINE_CHARACTERS // 1024} KiB and {MOST_COLUMNS} cells. "
    "Save the samples as a column, or all on one line"
)


def check_size(size: int) -> None:
    """Refuse `size` bytes if that is past the limit."""
    if size > MOST_BYTES:
        raise InputError(
            f"the data is too large to load whole ({size / 1024**3:.1f} GiB; the limit is "
            f"{MOST_BYTES / 1024**3:g} GiB); split it, or save it as NPY, WAV, FLAC, TDMS or HDF5"
        )


def need(module: str, extra: str, package: str = "") -> ModuleType:
    """Import an optional library, or say how to install it."""
    try:
        with filters_restored():  # Some libraries set warning filters as they are imported.
            return importlib.import_module(module)
    except (ImportError, OSError) as error:
        raise InputError(
            f"this format needs {module}: run 'pip install {package or module}' (it is in pwc_tda's "
            f"{extra} extra)"
        ) from error
