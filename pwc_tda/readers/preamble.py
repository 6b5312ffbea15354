"""Where the lines above a table end. They may hold rows of numbers too: settings, or a calibration."""

import re
from dataclasses import dataclass
from itertools import pairwise

from ..checks import InputError
from . import names
from .cells import Dialect, is_comment
from .dialects import NO_ROWS

FEWEST_TABLE_ROWS = 3
"""This number of rows of data, one after another, makes a table."""

MOST_LEFTOVER_LINES = 50
"""Headings within this number of lines start the table afresh, as after a logger's reset."""

MOST_LEFTOVER_SHARE = 1 / 4
"""In a short file, the rows before such headings are at most this share of the lines."""

FOOTER_LINES = 50
"""The title of a section within this number of lines of the end opens a footer, and no more data."""

HEADER_SHARE = 1 / 3
"""A header takes at most this share of the first lines. The table's shape is judged from the rest."""

SECTION = re.compile(r'\s*"?\[[^\W\d][^\[\]]*\]"?[\s,;]*')
"""The title of a section, such as ``[Data]``."""


@dataclass(frozen=True)
class Shape:
    """What a table's rows look like: they have values in the `used` columns, and most have `width` cells.

    `opens_with_words` says that their first cell holds words.
    """

    dialect: Dialect
    used: list[int]
    width: int
    opens_with_words: bool

    def fits(self, line: str) -> bool:
        """Tell whether a line may be a row. A few cells may be words, as where a value is not known yet."""
        kinds = self.dialect.kinds(line).ljust(self.used[-1] + 1)
        words = sum(kinds[k] == "w" for k in self.used)
        return kinds[self.used[0]] != "w" and words < len(self.used) / 2

    def may_open(self, line: str) -> bool:
        """Tell whether a line may be the first row. A title may well be a lone number, so one is too few."""
        kinds = self.dialect.kinds(line)
        has_enough_cells = len(kinds) > max(self.used[:2])  # It reaches the second value, if rows have one.
        is_words_and_dashes = set(kinds) - {" "} == {"w"}  # As in a row of units such as ``-,ms,-``.
        return has_enough_cells and not is_words_and_dashes and (self.opens_with_words or kinds[0] != "w")


def width_of(line: str, dialect: Dialect) -> int:
    """Return the number of cells in a line, without the empty ones at its end."""
    return max((k for k, cell in enumerate(dialect.split(line), 1) if cell), default=0)


def first_row(lines: list[str], shape: Shape) -> int:
    """Return the number of the table's first line, counted from 0."""
    top = max(_after_headings(lines, shape), _after_sections(lines))
    start = _first_streak(lines, top, shape)
    if start is None:
        raise InputError(NO_ROWS)
    return _after_other_tables(lines, start, shape)


def _after_headings(lines: list[str], shape: Shape) -> int:
    """Return the line after the first early row of headings that names a time or an index, or else 0."""
    early = lines[: min(MOST_LEFTOVER_LINES, int(MOST_LEFTOVER_SHARE * len(lines)))]
    ends = (
        number
        for number, line in enumerate(early, 1)
        if any(map(names.names_an_axis, shape.dialect.split(line)))
        and "w" * len(shape.used) in shape.dialect.kinds(line)
        and line.strip() != "#"  # Alone, that is an empty comment and no heading of an index.
    )
    return next(ends, 0)


def _after_sections(lines: list[str]) -> int:
    """Return the line after the title of the last section, or 0 if such titles go on through the data."""
    titles = [number for number, line in enumerate(lines, 1) if SECTION.fullmatch(line)]
    early = [number for number in titles if number <= HEADER_SHARE * len(lines)]
    footer = [number for number in titles if number > len(lines) - FOOTER_LINES]
    return max(early, default=0) if {*early, *footer} == {*titles} else 0


def _first_streak(lines: list[str], top: int, shape: Shape, width: int | None = None) -> int | None:
    """Return the first line from `top` that begins a streak of rows, of this `width` if one is given."""
    streak: list[int] = []
    for number, line in enumerate(lines[top:], top):
        line_width = width_of(line, shape.dialect)
        if is_comment(line) or not line_width:
            continue
        is_a_row = shape.fits(line) and width in (None, line_width)
        if is_a_row and (streak or shape.may_open(line)):
            streak.append(number)
        else:
            streak = []
        if len(streak) == FEWEST_TABLE_ROWS:
            break
    return streak[0] if streak else None


def _after_other_tables(lines: list[str], start: int, shape: Shape) -> int:
    """Move `start` past rows of another width, if they are set apart from the table by other lines."""
    first_usual = _first_streak(lines, start, shape, shape.width)
    if first_usual is None or first_usual > HEADER_SHARE * len(lines):
        return start
    for above, below in reversed(_breaks(lines, start, first_usual, shape)):
        changes_width = width_of(lines[above], shape.dialect) != width_of(lines[below], shape.dialect)
        if changes_width and not _carries_on(lines[start], lines[above], lines[below], shape):
            return _first_streak(lines, below, shape) or start
    return start


def _breaks(lines: list[str], first: int, last: int, shape: Shape) -> list[tuple[int, int]]:
    """Return the line numbers of each two successive rows, from `first` to `last`, that other lines part."""
    is_double_spaced = lines[last + 1 : last + 2] == [""]

    def is_a_row(line: str) -> bool:
        return width_of(line, shape.dialect) > 0 and shape.fits(line) and not is_comment(line)

    def is_a_divider(line: str) -> bool:
        return bool(line.strip()) or not is_double_spaced

    rows = [number for number in range(first, last + 1) if is_a_row(lines[number])]
    return [
        (above, below) for above, below in pairwise(rows) if any(map(is_a_divider, lines[above + 1 : below]))
    ]


def _carries_on(first: str, above: str, below: str, shape: Shape) -> bool:
    """Tell whether the row `below` a break takes up the first column where the row `above` it left off."""
    dialect = shape.dialect
    at_first, at_above, at_below = (dialect.number(dialect.split(line)[0]) for line in (first, above, below))
    if at_first is None or at_above is None or at_below is None:
        return False
    step_across = at_below - at_above
    span_before = at_above - at_first
    return "w" not in dialect.kinds(above) and 0 < step_across < span_before
