"""Loading the wanted columns of a text table."""

import csv
import importlib.util
import math
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from ..checks import Array, InputError
from .cells import is_comment, is_other_message, labelled, shown_at, unprefixed, with_notes_joined
from .layout import TERMINAL_COLUMN, Layout
from .limits import MOST_LINE_CHARACTERS, MOST_QUOTED_CELL_CHARACTERS, MOST_QUOTED_CHARACTERS, TOO_LONG
from .mending import is_few
from .quiet import filters_restored

PANDAS_FROM_BYTES = 1 << 23
"""Past this many bytes, pandas parses enough faster to repay its import, if it is installed."""

PIECE_CHARACTERS = 1 << 18
"""Text is parsed in pieces of this size, so that a garbled line slows only its piece."""

LINE_CHECK_STRIDE = MOST_LINE_CHARACTERS // 4
"""The characters between the places at which a piece is searched for a line that is too long."""

MOST_BLANK_SHARE = 1 / 3
"""In a lone column, blank lines are empty cells up to this share. More only space out the rows."""

HEADING_LINES = 3
"""A logger that restarts is known by repeating one of this number of lines at the end of its header."""

RESTART = "repeats the headings, as if a new record began"

_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ][\d:.]+(?P<zone>Z|[+-]\d\d:\d\d)?")
_ZONELESS_LINES = re.compile(r"(?:\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d{1,18})?\n)*+")


def load_columns(
    path: Path, encoding: str, layout: Layout, wanted: list[int]
) -> tuple[list[Array], tuple[str, ...]]:
    """Return the `wanted` columns, with NaN for missing values, and any notes on them.

    Stretches of bare numbers go through a fast parser. Anything that it refuses is read cell by cell.
    """
    if _holds_bare_numbers(layout, wanted) and path.stat().st_size > PANDAS_FROM_BYTES:
        with filters_restored():  # pandas changes the filters while it works.
            columns = _with_pandas(path, encoding, layout, wanted)
        if columns:
            return columns, ()
    parser = RowParser(layout, wanted)
    tables = []
    with path.open(encoding=encoding, errors="replace") as file:
        lines_before = len(list(islice(file, layout.start)))
        for text in pieces(file):
            lines = text.removesuffix("\n").split("\n")
            if '"' in text:
                lines = with_notes_joined(lines)
            tables.append(parser.parse(lines, lines_before))
            lines_before += len(lines)
    return list(np.concatenate(tables).T), parser.finish()


def pieces(file: TextIO) -> Iterator[str]:
    """Yield the rest of a file, a few thousand whole lines at a time."""
    while text := file.read(PIECE_CHARACTERS):
        rest_of_line = file.readline(MOST_LINE_CHARACTERS + 1)
        text = (text + rest_of_line).rstrip("\0")
        for start in range(0, len(text) - MOST_LINE_CHARACTERS, LINE_CHECK_STRIDE):
            if "\n" not in text[start : start + MOST_LINE_CHARACTERS]:
                raise InputError(TOO_LONG)
        yield text


def _holds_bare_numbers(layout: Layout, wanted: list[int]) -> bool:
    """Tell whether a fast parser may read the `wanted` columns: they have no timestamps and no labels."""
    wants_timestamps = not layout.stamps.isdisjoint(wanted) or TERMINAL_COLUMN in wanted
    return not (wants_timestamps or layout.dialect.labels or layout.dialect.comma_stamps)


def _with_numpy(lines: list[str], layout: Layout, wanted: list[int], dtype: Any = float) -> Array | None:
    """Return the `wanted` columns as a table, or None unless NumPy makes a row of every line."""
    if layout.dialect.decimal == ",":
        if layout.dialect.separator == ",":
            return None
        # A point would be a thousands mark, so it is spoilt to make NumPy refuse it.
        lines = "\n".join(lines).replace(".", "?").replace(",", ".").split("\n")
    if not any(map(str.strip, lines)):  # NumPy would warn of a blank stretch.
        return None
    try:
        table = np.loadtxt(
            lines,
            delimiter=layout.dialect.separator,
            usecols=wanted,
            dtype=dtype,
            comments=None,
            quotechar='"',
            ndmin=2,
        )
    except ValueError:
        return None
    return table if len(table) == len(lines) else None


def _dates(lines: list[str], layout: Layout, column: int) -> Array | None:
    """Return a column of ISO timestamps, or None if any cell holds something else, such as a time zone."""
    cells = _with_numpy(lines, layout, [column], dtype="U40")
    if cells is None:
        return None
    texts = [cell.lstrip() for cell in cells.ravel().tolist()]
    if not _ZONELESS_LINES.fullmatch("\n".join(texts) + "\n"):
        return None
    try:
        return np.array(texts, "datetime64[ns]")[:, None]
    except ValueError:
        return None


def _with_pandas(path: Path, encoding: str, layout: Layout, wanted: list[int]) -> list[Array] | None:
    """Return the `wanted` columns of a whole file, or None if pandas is absent or a cell is no number."""
    if importlib.util.find_spec("pandas") is None:
        return None
    import pandas

    try:
        table = pandas.read_csv(
            path.absolute(),
            sep=layout.dialect.separator or r"\s+",
            decimal=layout.dialect.decimal,
            encoding=encoding,
            compression=None,
            header=None,
            skiprows=layout.start,
            quoting=csv.QUOTE_NONE,  # Otherwise a heading that is wrapped would count as one line.
            skip_blank_lines=len(layout.used) > 1,
            dtype=float,
        )
        columns = [table[k].to_numpy() for k in wanted]
    except (ValueError, KeyError):
        return None
    # In a lone column, a blank line may be a missing sample or mere spacing, and pandas cannot tell which.
    if len(layout.used) == 1 and np.isnan(columns[0]).any():
        return None
    return columns


class RowParser:
    """Turns the lines of a table into values, a piece at a time, and keeps account of the bad ones.

    A line with words in place of numbers is in doubt until more is read. If numbers follow, it was garbled,
    and counts as a missing sample. If none do, it began the footer.

    >>> from pwc_tda.readers.cells import Dialect
    >>> parser = RowParser(Layout(Dialect(","), start=0, used=[0], stamps=set()), wanted=[0])
    >>> parser.parse(["1", "2x", "3", "Stopped"]).ravel().tolist()
    [1.0, nan, 3.0]
    >>> print(*parser.finish(), sep="\\n")
    The data was read only to the point where line 4 has 'Stopped' where a number should be.
    Garbled lines count as missing samples: 1 in all; line 2 has '2x' where a number should be.
    """

    def __init__(self, layout: Layout, wanted: list[int]) -> None:
        self._layout = layout
        self._wanted = wanted
        self._parsers = [layout.parser(column) for column in wanted]
        self._pending_rows: list[list[float]] = []  # Their meaning depends on whether numbers follow.
        self._pending_faults: list[str] = []
        self._garbled: list[str] = []
        self._messages: list[str] = []
        self._row_count = 0

    def parse(self, lines: list[str], lines_before: int = 0) -> Array:
        """Return a row of values for each line of data. `lines_before` places these lines in their file."""
        table = None if self._pending_rows else self._all_at_once(lines)
        if table is None:
            table = self._cell_by_cell(lines, lines_before)
        self._row_count += len(table)
        return table

    def _all_at_once(self, lines: list[str]) -> Array | None:
        """Return the table that NumPy makes of the lines, or None if it cannot."""
        if unprefixed(lines[-1]) != lines[-1]:
            lines = [unprefixed(line) for line in lines]
        if _holds_bare_numbers(self._layout, self._wanted):
            return _with_numpy(lines, self._layout, self._wanted)
        return self._with_iso_times(lines)

    def _with_iso_times(self, lines: list[str]) -> Array | None:
        """Return the table if the last wanted column holds ISO timestamps of one zone, and otherwise None."""
        layout = self._layout
        *signals, clock = self._wanted
        if not signals or not _holds_bare_numbers(layout, signals):
            return None
        first_stamp = next(iter(layout.dialect.split(lines[0])[clock:]), "")
        iso = _ISO.fullmatch(first_stamp)
        if not iso:
            return None
        if iso["zone"]:  # NumPy reads no zone, so it is left out while it stays the same.
            lines = [line.replace(iso["zone"], "") for line in lines]
        dates = _dates(lines, layout, clock)
        values = _with_numpy(lines, layout, signals)
        if dates is None or values is None:
            return None
        parse_stamp = self._parsers[-1]
        start = parse_stamp(first_stamp)
        if start is None:
            return None
        elapsed = (dates - dates[0]) / np.timedelta64(1, "s")
        return np.hstack([values, start + elapsed])

    def _cell_by_cell(self, lines: list[str], lines_before: int) -> Array:
        """Return the rows that these lines settle. Those that are still in doubt wait for the next lines."""
        rows: list[list[float]] = []
        blank_lines = sum(not line.strip() for line in lines)
        blanks_are_cells = len(self._layout.used) == 1 and blank_lines < MOST_BLANK_SHARE * len(lines)
        for number, line in enumerate(lines, lines_before + 1):
            if is_comment(line):
                continue
            if self._layout.dialect.labels and line.strip() and (label := self._absent_label(line)):
                self._note_absent_label(label, line, number)
                continue
            cells = self._layout.dialect.split(line)
            if any(cells):
                rows += self._take_row(cells, line, number)
            elif blanks_are_cells or (len(self._wanted) == 1 and line.strip()):
                self._pending_rows.append([math.nan] * len(self._wanted))
        return np.array(rows, dtype=float).reshape(-1, len(self._wanted))

    def _take_row(self, cells: list[str], line: str, number: int) -> list[list[float]]:
        """Read one line's cells. If they are numbers, return their row, after those that waited for one."""
        padding = [""] * (max(self._wanted) + 1 - len(cells))
        cells = [*cells, *padding, shown_at(line)]  # The last is the TERMINAL_COLUMN.
        values = [parse(cells[k]) for k, parse in zip(self._wanted, self._parsers, strict=True)]
        row = [math.nan if value is None else value for value in values]
        self._pending_rows.append(row)
        if None in values:
            bad_column = self._wanted[values.index(None)]
            self._note_words(cells[bad_column], line, number)
            return []
        if self._pending_faults and all(map(math.isnan, row)):
            return []
        if self._pending_faults and self._pending_faults[0].endswith(RESTART):
            raise InputError(f"{self._pending_faults[0]}; split the file there")
        settled_rows = self._pending_rows
        self._garbled += self._pending_faults
        self._pending_rows = []
        self._pending_faults = []
        return settled_rows

    def _note_words(self, cell: str, line: str, number: int) -> None:
        """Note a cell that is no number. If its line repeats the headings, that is the fault to report."""
        quote = cell[:MOST_QUOTED_CELL_CHARACTERS]
        self._pending_faults.append(f"line {number} has {quote!r} where a number should be")
        if unprefixed(line) in self._layout.header[-HEADING_LINES:]:
            self._pending_faults[0] = f"line {number} {RESTART}"

    def _absent_label(self, line: str) -> str | None:
        """Return the first wanted label that a line lacks, if there is one."""
        present = labelled(unprefixed(line))
        wanted = (self._layout.dialect.labels[k] for k in self._wanted if k != TERMINAL_COLUMN)
        return next((label for label in wanted if label not in present), None)

    def _note_absent_label(self, label: str, line: str, number: int) -> None:
        """Note a line that lacks a label as another message of the program, or else as a garbled sample."""
        quote = f"line {number} has {line.strip()[:MOST_QUOTED_CHARACTERS]!r}"
        if is_other_message(line, self._layout.dialect.labels):
            self._messages.append(quote)
        else:
            self._pending_faults.append(f"{quote} where {label!r} should be")
            self._pending_rows.append([math.nan] * len(self._wanted))

    def finish(self) -> tuple[str, ...]:
        """Return notes on the garbled lines and on the words at the end. Many garbled lines are an error."""
        notes = []
        if self._pending_faults:
            notes.append(f"The data was read only to the point where {self._pending_faults[0]}.")
        if not is_few(len(self._garbled), self._row_count):
            raise InputError(
                f"{self._garbled[0]}, as do {len(self._garbled) - 1} more; mend them, or split the file"
            )
        if self._garbled:
            notes.append(
                f"Garbled lines count as missing samples: {len(self._garbled)} in all; {self._garbled[0]}."
            )
        if self._messages:
            notes.append(
                f"Lines with other messages were passed over: {len(self._messages)} in all; "
                f"{self._messages[0]}."
            )
        return tuple(notes)
