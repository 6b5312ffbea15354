"""Rows above a table that may have been data, and so are reported."""

import re
from collections.abc import Sequence

from . import names
from .cells import is_comment
from .limits import MOST_QUOTED_CHARACTERS
from .preamble import FEWEST_TABLE_ROWS, SECTION, Shape, width_of

FEWEST_DIGITS = 3
"""A word with a number of fewer digits, such as ``Channel 1``, is a name and no garbled value."""

_NUMBER_AMONG_LETTERS = re.compile(r"([^\d:=]*?)([+-]?\d+(?:[.,]\d+)?)[^\d\s]*")
_NO_VALUE = re.compile(r"[^\W\d]+\d+|.*\d[:/-]\d.*|\d+\.\d+\.\d+|[\d.,]+ \D+")
"""What may be mostly digits and yet was never a value: a name such as ``D10``, a date, or a quantity."""


def left_out(header: Sequence[str], rows: Sequence[str], shape: Shape) -> tuple[str, ...]:
    """Return a note on the lines of the `header` that look like the table's `rows`, if there are any."""
    alike = [line for line in header if _is_alike(line, shape)]
    lost = alike if len(alike) >= FEWEST_TABLE_ROWS else _unheaded_rows(header, shape)
    if ends_garbled(header, rows, shape) and header[-1] not in lost:
        lost.append(header[-1])
    if not lost:
        return ()
    return (
        f"Rows above the table that look like data were left out: {len(lost)} in all, first "
        f"{lost[0].strip()[:MOST_QUOTED_CHARACTERS]!r}. If they are data, mend them.",
    )


def _is_alike(line: str, shape: Shape) -> bool:
    """Tell whether a line has as many cells as a row, and opens with a value."""
    kinds = shape.dialect.kinds(line)
    return width_of(line, shape.dialect) == shape.width and kinds[0] in "nt"


def _unheaded_rows(header: Sequence[str], shape: Shape) -> list[str]:
    """Return the rows of values alone, of any width, that no heading or title parts from the table."""
    rows: list[str] = []
    for line in header:
        kinds = shape.dialect.kinds(line).strip()
        if SECTION.fullmatch(line) or _is_heading(line, shape):
            rows = []
        elif len(kinds) > 1 and "w" not in kinds:
            rows.append(line)
    return rows if len(rows) >= FEWEST_TABLE_ROWS else []


def _is_heading(line: str, shape: Shape) -> bool:
    """Tell whether a line has words alone, over each column of values but perhaps an index."""
    kinds = shape.dialect.kinds(line)
    return set(kinds.replace(" ", "")) == {"w"} and len(kinds) > shape.used[-1]


def ends_garbled(header: Sequence[str], rows: Sequence[str], shape: Shape) -> bool:
    """Tell whether the last line of the `header` is really the first of the `rows`, garbled or cut short."""
    if not header or is_comment(header[-1]):
        return False
    cells = shape.dialect.split(header[-1])
    kinds = shape.dialect.kinds(header[-1])
    is_under_headings = len(header) > 1 and _is_heading(header[-2], shape)
    is_cut_short = len(cells) <= shape.used[-1]
    if is_cut_short:
        return is_under_headings and "w" not in kinds
    worded_columns = [k for k in shape.used if kinds[k] == "w"]
    if not worded_columns:
        return False
    if all(_is_mostly_digits(cells[k]) for k in worded_columns):
        return True
    if is_under_headings and any(kinds[k] in "nt" for k in shape.used):
        opens_with_value = kinds[shape.used[0]] in "nt"
        all_have_digits = all(re.search(r"\d", cells[k]) for k in shape.used)
        if opens_with_value or all_have_digits:
            return True
    may_be_headings = not is_under_headings and len(worded_columns) == len(shape.used)
    return not may_be_headings and all(_holds_a_value(cells[k], k, rows, shape) for k in worded_columns)


def _is_mostly_digits(cell: str) -> bool:
    """Tell whether a cell such as ``10x3`` looks like a number that was garbled."""
    return _digit_count(cell) > len(cell) / 2 and not _NO_VALUE.fullmatch(cell)


def _digit_count(cell: str) -> int:
    return sum(map(str.isdigit, cell))


def _holds_a_value(cell: str, column: int, rows: Sequence[str], shape: Shape) -> bool:
    """Tell whether a cell such as ``about 1103`` holds a number within the range of its column."""
    match = _NUMBER_AMONG_LETTERS.fullmatch(cell)
    if not match or _digit_count(cell) < FEWEST_DIGITS:
        return False
    words_before, digits = match.groups()
    if names.means_a_rate(words_before) or names.means_a_step(words_before):
        return False
    below = (cells[column] for cells in map(shape.dialect.split, rows) if len(cells) > column)
    values = [value for value in map(shape.dialect.number, below) if value is not None]
    number = shape.dialect.number(digits)
    return bool(values) and number is not None and min(values) <= number <= max(values)
