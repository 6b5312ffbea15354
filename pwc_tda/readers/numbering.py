"""Telling headings that only number the columns, as pandas's ``,0,1`` does, from a first row of data."""

import re

from .cells import Dialect

_WHOLE = re.compile(r"[+-]?\d+")
_PYTHON_FLOAT = re.compile(r"-?\d+[.,](?:0|\d{15,})")
"""Python writes a float with a closing zero, or with all its digits. Instruments and spreadsheets do not."""


def is_numbering(line: str, rows: list[str], dialect: Dialect) -> bool:
    """Tell whether a `line` counts the columns from 0 or 1, and cannot be the first of these `rows`."""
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
    times = [value for value in map(dialect.number, columns[0]) if value is not None]
    climbs = len(times) > 2 and times == sorted(set(times))
    if climbs and int(cells[0]) >= times[0]:
        return True
    if climbs and (len(cells) == 1 or times[0] - int(cells[0]) <= 2 * (times[1] - times[0])):
        return False
    if len(cells) == 1 and not (cells == ["0"] and any(map(_PYTHON_FLOAT.fullmatch, columns[0]))):
        return False
    signals = columns[1:] if climbs else columns
    return any(not any(map(_WHOLE.fullmatch, column)) for column in signals)
