"""Telling how a table parts its cells and marks its decimals."""

import re
from typing import NamedTuple

from ..checks import InputError
from .cells import Dialect, is_comment

NO_ROWS = "no rows of numbers were found; check that this is the right file"


LEAST_VALUE_SHARE = 0.15
"""Text in which no dialect makes this share of the cells into values is prose, and no table."""

HEADING_SEARCH_LINES = 100
"""A heading that tells one column from two is sought in this number of lines at the top."""


class _Fit(NamedTuple):
    """How well a dialect reads some lines. The greater is the better, and the first field counts first."""

    value_share: float  # It is rounded to hundredths, so that a stray cell decides nothing.
    thrift: int  # Minus the number of cells that need a thousands mark to be numbers.


def find_dialect(lines: list[str], sample: list[str]) -> Dialect:
    """Return the dialect that makes most cells of a `sample` of the `lines` into numbers."""
    dialects = [Dialect(separator, decimal) for separator in ("\t", ";", "|", ",", None) for decimal in ".,"]
    fits = {dialect: _fit(dialect, sample) for dialect in dialects}
    best = max(dialects, key=lambda dialect: fits[dialect])
    if not sample or fits[best].value_share < LEAST_VALUE_SHARE:
        raise InputError(NO_ROWS)
    digits_after_stamps = re.findall(r":\d\d,(\d+)", "\n".join(lines))
    commas_fit_as_well = fits[Dialect(",")].value_share == fits[best].value_share
    if len(digits_after_stamps) > len(lines) / 2 and commas_fit_as_well:
        return Dialect(",", comma_stamps=_are_decimals(digits_after_stamps))
    one_column = Dialect("\t", decimal=",")
    two_columns = Dialect(",")
    is_tied = best == one_column and fits[one_column] == fits[two_columns]
    if is_tied and any("," in line for line in sample):
        return two_columns if _has_two_columns(lines, sample) else one_column
    return best


def _fit(dialect: Dialect, sample: list[str]) -> _Fit:
    """Return how well a dialect reads the lines of a `sample`."""
    kinds = "".join(dialect.kinds(line) for line in sample).replace(" ", "")
    value_share = 1 - kinds.count("w") / max(1, len(kinds))
    thousands_mark = "[, ]" if dialect.decimal == "." else "[. ]"
    numbers = [cell for line in sample for cell in dialect.split(line) if dialect.number(cell) is not None]
    grouped = [cell for cell in numbers if re.search(thousands_mark, cell)]
    return _Fit(round(value_share, 2), thrift=-len(grouped))


def _are_decimals(digits_after_stamps: list[str]) -> bool:
    """Tell whether what follows each timestamp's comma is its decimals: of one length, at times led by 0."""
    have_one_length = len(set(map(len, digits_after_stamps))) == 1
    return have_one_length and any(re.match(r"0\d", digits) for digits in digits_after_stamps)


def _has_two_columns(lines: list[str], sample: list[str]) -> bool:
    """Tell whether rows like ``4,98`` are two whole numbers, and not one with a decimal comma."""
    top = lines[:HEADING_SEARCH_LINES]
    worded_lines = [line for line in top if re.match(r"\W*[^\W\d]", line) and not is_comment(line)]
    heading = worded_lines[-1] if worded_lines else ""
    if "," in heading:
        return True
    if heading and not re.search(r"\d", heading):
        return False
    shows_fractions = any(re.search(r",0\d|,\d+[eE]", line) or "," not in line for line in sample)
    if shows_fractions:
        return False
    first_numbers = [int(line.split(",")[0]) for line in sample]
    counts_rows = first_numbers == sorted(set(first_numbers))
    if counts_rows or all(re.fullmatch(r"\s*[01],[01]\s*", line) for line in sample):
        return True
    raise InputError(
        f"a row like {sample[0].strip()!r} may be two columns, or one number with a decimal comma; "
        "add a line above the data that names each column"
    )
