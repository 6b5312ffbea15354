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
from .limits import MOST_LINE_CHARACTERS, TOO_LONG
from .mending import is_few
from .quiet import filters_restored

PANDAS_FROM_BYTES = 1 << 23
"""Past this many bytes, pandas parses enough faster to repay its import, if it is installed."""

RESTART = "repeats the headings, as if a new record began"

PIECE = 1 << 18
"""Characters parsed at once."""

_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ][\d:.]+(Z|[+-]\d\d:\d\d)?")
_ZONELESS_LINES = re.compile(r"(?:\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d{1,18})?\n)*+")


def load_columns(
    path: Path, encoding: str, layout: Layout, wanted: list[int]
) -> tuple[list[Array], tuple[str, ...]]:
    """Return the `wanted` columns, with NaN for missing values, and any notes on them.

    Plain stretches go through a fast parser. Anything that it refuses is read cell by cell.
    """
    if is_plain(layout, wanted) and path.stat().st_size > PANDAS_FROM_BYTES:
        with filters_restored():  # pandas changes the filters while it works.
            columns = _with_pandas(path, encoding, layout, wanted)
        if columns:
            return columns, ()
    careful = CellByCell(layout, wanted)
    parts = []
    with path.open(encoding=encoding, errors="replace") as file:
        number = len(list(islice(file, layout.start)))
        for text in pieces(file):
            lines = text.removesuffix("\n").split("\n")
            if '"' in text:
                lines = with_notes_joined(lines)
            parts.append(careful.parse(lines, number))
            number += len(lines)
    return list(np.concatenate(parts).T), careful.finish()


def pieces(file: TextIO) -> Iterator[str]:
    """Yield the rest of a file, a few thousand whole lines at a time."""
    while text := file.read(PIECE):
        text = (text + file.readline(MOST_LINE_CHARACTERS + 1)).rstrip("\0")
        if any(
            "\n" not in text[k : k + MOST_LINE_CHARACTERS]
            for k in range(0, len(text) - MOST_LINE_CHARACTERS, MOST_LINE_CHARACTERS // 4)
        ):
            raise InputError(TOO_LONG)
        yield text


def is_plain(layout: Layout, wanted: list[int]) -> bool:
    return not (
        layout.stamps.intersection(wanted)
        or TERMINAL_COLUMN in wanted
        or layout.dialect.labels
        or layout.dialect.comma_stamps
    )


def _with_numpy(lines: list[str], layout: Layout, wanted: list[int], kind: Any = float) -> Array | None:
    if layout.dialect.decimal == ",":
        if layout.dialect.separator == ",":
            return None
        lines = "\n".join(lines).replace(".", "?").replace(",", ".").split("\n")
    if not any(map(str.strip, lines)):  # NumPy would warn of a blank stretch.
        return None
    try:
        table = np.loadtxt(
            lines,
            delimiter=layout.dialect.separator,
            usecols=wanted,
            dtype=kind,
            comments=None,
            quotechar='"',
            ndmin=2,
        )
    except ValueError:
        return None
    return table if len(table) == len(lines) else None


def _dates(lines: list[str], layout: Layout, column: int) -> Array | None:
    """Return a column of ISO timestamps, or None if any cell holds something else, such as a time zone."""
    cells = _with_numpy(lines, layout, [column], "U40")
    if cells is None:
        return None
    texts = [cell.lstrip() for cell in cells.ravel().tolist()]
    if not _ZONELESS_LINES.fullmatch("\n".join(texts) + "\n"):
        return None
    try:
        return np.array(texts, "M8[ns]")[:, None]
    except ValueError:
        return None


def _with_pandas(path: Path, encoding: str, layout: Layout, wanted: list[int]) -> list[Array] | None:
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
    return None if len(layout.used) == 1 and np.isnan(columns[0]).any() else columns


class CellByCell:
    """Parses what the fast parser refuses. Words are a footer, or a garbled line if numbers follow."""

    def __init__(self, layout: Layout, wanted: list[int]) -> None:
        self._layout, self._wanted = layout, wanted
        self._parsers = [(k, layout.parser(k)) for k in wanted]
        self._held: list[list[float]] = []  # Rows whose meaning depends on whether numbers follow.
        self._words: list[str] = []
        self._garbled: list[str] = []
        self._messages: list[str] = []
        self._rows = 0

    def parse(self, lines: list[str], before: int = 0) -> Array:
        """Return a row of values for each line of data; `before` lines of the file precede these."""
        fast = None if self._held else self._quickly(lines)
        table = self._carefully(lines, before) if fast is None else fast
        self._rows += len(table)
        return table

    def _quickly(self, lines: list[str]) -> Array | None:
        layout, (*signal, clock) = self._layout, self._wanted
        lines = lines if unprefixed(lines[-1]) == lines[-1] else list(map(unprefixed, lines))
        if is_plain(layout, self._wanted):
            return _with_numpy(lines, layout, self._wanted)
        first = [*layout.dialect.split(lines[0])[clock:], ""][0]
        if not (signal and is_plain(layout, signal) and (iso := _ISO.fullmatch(first))):
            return None
        # NumPy reads ISO timestamps but for their zone, which is left out while it stays the same.
        lines = [line.replace(iso[1], "") for line in lines] if iso[1] else lines
        stamps = _dates(lines, layout, clock)
        values = _with_numpy(lines, layout, signal)
        if stamps is None or values is None or (start := self._parsers[-1][1](first)) is None:
            return None
        return np.hstack([values, start + (stamps - stamps[0]) / np.timedelta64(1, "s")])

    def _carefully(self, lines: list[str], before: int) -> Array:
        rows: list[list[float]] = []
        blank = sum(not line.strip() for line in lines)
        # In a lone column an empty line is an empty cell, unless empty lines only space out the rows.
        blanks_count = len(self._layout.used) == 1 and blank < len(lines) / 3
        for number, line in enumerate(lines, before + 1):
            if is_comment(line):
                continue
            if self._layout.dialect.labels and line.strip() and self._lacks_a_label(line, number):
                continue
            cells = self._layout.dialect.split(line)
            if not any(cells):
                if blanks_count or (len(self._parsers) == 1 and line.strip()):
                    self._held.append([math.nan] * len(self._parsers))
                continue
            cells += [*[""] * (max(self._wanted) + 1 - len(cells)), shown_at(line)]
            parsed = [parse(cells[k]) for k, parse in self._parsers]
            row = [math.nan if value is None else value for value in parsed]
            if None in parsed:
                cell = cells[self._parsers[parsed.index(None)][0]]
                self._words.append(f"line {number} has {cell[:40]!r} where a number should be")
                self._held.append(row)
                if unprefixed(line) in self._layout.header[-3:]:
                    self._words[0] = f"line {number} {RESTART}"
            elif self._words and all(map(math.isnan, row)):
                self._held.append(row)
            else:
                if self._words and self._words[0].endswith(RESTART):
                    raise InputError(f"{self._words[0]}; split the file there")
                rows += [*self._held, row]
                self._garbled += self._words
                self._held, self._words = [], []
        return np.array(rows, dtype=float).reshape(-1, len(self._parsers))

    def _lacks_a_label(self, line: str, number: int) -> bool:
        """Tell whether a line lacks a wanted label. If so, note it as another message, or else as garbled."""
        labels, found = self._layout.dialect.labels, labelled(unprefixed(line))
        absent = [labels[k] for k in self._wanted if k != TERMINAL_COLUMN and labels[k] not in found]
        if not absent:
            return False
        quote = f"line {number} has {line.strip()[:60]!r}"
        if is_other_message(line, labels):
            self._messages.append(quote)
            return True
        self._words.append(f"{quote} where {absent[0]!r} should be")
        self._held.append([math.nan] * len(self._parsers))
        return True

    def finish(self) -> tuple[str, ...]:
        """Return notes on the garbled lines and on the words at the end. Many garbled lines are an error."""
        notes = [f"The data was read only to the point where {self._words[0]}."] if self._words else []
        if not is_few(len(self._garbled), self._rows):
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
