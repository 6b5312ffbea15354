"""Where the lines above a table end. They may hold rows of numbers too: settings, or a calibration."""

import re
from dataclasses import dataclass
from itertools import pairwise

from ..checks import InputError
from . import names
from .cells import Dialect, is_comment
from .dialects import NO_ROWS

FEWEST_TABLE_ROWS = 3
"""So many rows of data, one after another, make a table."""

LEFTOVER = 50
"""Headings within so many lines start the table afresh, as after a logger's reset."""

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
        return kinds[self.used[0]] != "w" and 2 * words < len(self.used)

    def may_open(self, line: str) -> bool:
        """Tell whether a line may be the first row. A title may well be a lone number, so one is too few."""
        kinds = self.dialect.kinds(line)
        has_enough_cells = len(kinds) > self.used[:2][-1]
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
    early = lines[: min(LEFTOVER, len(lines) // 4)]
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
    footer = [number for number in titles if number > len(lines) - LEFTOVER]
    return max(early, default=0) if {*early, *footer} == {*titles} else 0


def _first_streak(lines: list[str], top: int, shape: Shape, width: int | None = None) -> int | None:
    """Return the first line from `top` that begins a streak of rows, of this `width` if one is given."""
    start, streak = 0, 0
    for number, line in enumerate(lines[top:], top):
        cells = width_of(line, shape.dialect)
        if is_comment(line) or not cells:
            continue
        if shape.fits(line) and width in (None, cells) and (streak or shape.may_open(line)):
            start = start if streak else number
            streak += 1
            if streak == FEWEST_TABLE_ROWS:
                break
        else:
            streak = 0
    return start if streak else None


def _after_other_tables(lines: list[str], start: int, shape: Shape) -> int:
    """Move `start` past rows of another width, if they are set apart from the table by other lines."""
    usual = _first_streak(lines, start, shape, shape.width)
    if usual is None or usual > HEADER_SHARE * len(lines):
        return start
    is_spaced_out = lines[usual + 1 : usual + 2] == [""]
    filled = [k for k in range(start, usual + 1) if lines[k].strip() or not is_spaced_out]
    rows = [
        (position, k)
        for position, k in enumerate(filled)
        if width_of(lines[k], shape.dialect) and shape.fits(lines[k]) and not is_comment(lines[k])
    ]
    for (before, above), (after, below) in reversed(list(pairwise(rows))):
        is_set_apart = after > before + 1
        changes_width = width_of(lines[above], shape.dialect) != width_of(lines[below], shape.dialect)
        if (
            is_set_apart
            and changes_width
            and not _carries_on(lines[start], lines[above], lines[below], shape)
        ):
            return _first_streak(lines, below, shape) or start
    return start


def _carries_on(first: str, above: str, below: str, shape: Shape) -> bool:
    """Tell whether the row `below` a break takes up the first column where the row `above` it left off."""
    values = [shape.dialect.number(shape.dialect.split(line)[0]) for line in (first, above, below)]
    if values[0] is None or values[1] is None or values[2] is None:
        return False
    return "w" not in shape.dialect.kinds(above) and 0 < values[2] - values[1] < values[1] - values[0]
