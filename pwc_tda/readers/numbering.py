"""Telling headings that only number the columns, as pandas's ``,0,1`` does, from a first row of data."""

import re

from .cells import Dialect

MOST_LEAD_STEPS = 2
"""A line that comes at most this number of steps before the first time may be a row of data."""

_WHOLE = re.compile(r"[+-]?\d+")
_PYTHON_FLOAT = re.compile(r"-?\d+[.,](?:0|\d{15,})")
"""Python writes a float with a closing zero, or with all its digits. Instruments and spreadsheets do not."""


def is_numbering(line: str, rows: list[str], dialect: Dialect) -> bool:
    """Tell whether a `line` counts the columns from 0 or 1, and cannot be the first of these `rows`.

    >>> rows = ["0.0,4.9", "0.1,5.1", "0.2,0.1"]
    >>> is_numbering("0,1", rows, Dialect(",")), is_numbering("0,5", rows, Dialect(","))
    (True, False)
    """
    cells = dialect.split(line)
    while cells and not cells[-1]:
        cells.pop()
    numbers = [cell for cell in cells if cell]
    countings = [[str(first + k) for k in range(len(numbers))] for first in (0, 1)]
    if not numbers or numbers not in countings or "" in cells[1:]:
        return False
    full_rows = [row for row in map(dialect.split, rows) if len(row) >= len(cells) and row[0]]
    if not full_rows:
        return False
    if not cells[0]:  # The index has no heading.
        return True
    columns = [[row[k] for row in full_rows] for k in range(len(cells))]
    return _is_unlike_the_rows(cells, columns, dialect)


def _is_unlike_the_rows(cells: list[str], columns: list[list[str]], dialect: Dialect) -> bool:
    """Tell whether the whole numbers in these `cells` would be out of place on top of the `columns`."""
    times = [value for value in map(dialect.number, columns[0]) if value is not None]
    first_climbs = len(times) > 2 and times == sorted(set(times))
    is_lone_column = len(cells) == 1
    if first_climbs:
        lead = times[0] - int(cells[0])
        if lead <= 0:
            return True
        if is_lone_column or lead <= MOST_LEAD_STEPS * (times[1] - times[0]):
            return False
    if is_lone_column:
        is_from_python = cells == ["0"] and any(map(_PYTHON_FLOAT.fullmatch, columns[0]))
        if not is_from_python:
            return False
    signals = columns[1:] if first_climbs else columns
    return any(_has_no_whole_number(column) for column in signals)


def _has_no_whole_number(cells: list[str]) -> bool:
    return not any(map(_WHOLE.fullmatch, cells))
