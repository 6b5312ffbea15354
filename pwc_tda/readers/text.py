"""Delimited text from oscilloscopes, loggers and spreadsheets."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..checks import Array, InputError
from ..recording import Recording
from .cells import Stamps, is_comment, shown_at, with_notes_joined
from .columns import HEAD_VALUES, Column
from .header import Heading, headings, rates_in_columns, stated_rates
from .layout import TERMINAL_COLUMN, Layout, find_layout, first_lines
from .limits import MOST_QUOTED_CELL_CHARACTERS, TOO_LONG, check_size
from .mending import mend_range
from .owners import Rate
from .request import ASK, ONLY_COUNT, Request
from .rows import load_columns
from .timing import assemble
from .unpack import scratch

_REMARK = re.compile(r"(?:[#%]|//).*")

_ROW_OF_SAMPLES = re.compile(r"[\s\[]*(?:[-+.\deE]+[\s,;]+){16}")
"""A line that opens with more numbers than a setting would have."""

MOST_INTERLEAVED_CHANNELS = 32
"""Rows that take turns are sought among up to this number of channels."""

FEWEST_TURNS = 4
"""Channels that take turns must each have this number of rows, or the pattern may be chance."""

MOST_QUOTED_CHANNELS = 4
"""An error names at most this number of the channels that take turns, which is enough to show them."""


def read_text(path: Path, request: Request) -> Recording:
    """Read one channel of a text file: a stream of bits, one long line of samples, or a table."""
    check_size(path.stat().st_size)
    encoding, lines = first_lines(path)
    uncommented = "\n".join(_REMARK.sub("", line) for line in lines)
    if _is_bit_stream(uncommented):
        return _read_bits(path, encoding, lines, request)
    line_number = _lone_row(lines, uncommented)
    if line_number is not None:
        return _read_row(path, encoding, line_number, request)
    return _read_table(path, encoding, with_notes_joined(lines), request)


def _is_bit_stream(text: str) -> bool:
    """Tell whether text holds only 0 and 1, run together. No number starts with 00, or has twenty digits."""
    return bool(re.search(r"(?<!\S)00|\S{20}", text)) and not re.search(r"[^01\s]", text)


def _lone_row(lines: list[str], uncommented: str) -> int | None:
    """Return the number of the one line that holds all the samples, or None if there is no such line."""
    long_rows = [line for line in lines if _ROW_OF_SAMPLES.match(line)]
    if len(long_rows) != 1:
        return None
    _, _, text_below = uncommented.partition(long_rows[0])
    return None if re.search(r"\d", text_below) else lines.index(long_rows[0])


def _read_table(path: Path, encoding: str, lines: list[str], request: Request) -> Recording:
    """Read one channel of a table, in a file that opens with these `lines`."""
    layout = find_layout(lines)
    data_lines = lines[layout.start :][:HEAD_VALUES]
    rows = [layout.dialect.split(line) for line in data_lines if not is_comment(line)]
    titles = headings(layout, rows[0])
    columns = [_column(layout, place, rows, titles[place]) for place in layout.used]
    if _lacks_first_heading(layout, titles):
        columns = _after_index(columns, layout)
    _refuse_interleaved(columns, layout, rows)
    if len(columns) == 1 and data_lines[0].startswith('"') and "," in columns[0].name:
        raise InputError(
            "each row is one quoted cell; remove the quotes, or use Text to Columns and save it again"
        )
    if terminal_times := _terminal_times(data_lines, len(rows)):
        columns.append(terminal_times)
    places = [*layout.used, TERMINAL_COLUMN]

    rates = _rates(layout, rows[0], titles)
    is_timed = request.fs or request.events or request.time or rates or any(c.may_time for c in columns)
    if layout.used[0] > 0 and not is_timed:
        first_cell = rows[0][0][:MOST_QUOTED_CELL_CHARACTERS]
        raise InputError(
            f"no column reads as time (the first holds {first_cell!r}), and there is no rate; {ASK} "
            f"({ONLY_COUNT})"
        )

    def load(wanted: list[int]) -> tuple[Sequence[Array], tuple[str, ...]]:
        (samples, *clock), row_notes = load_columns(path, encoding, layout, [places[k] for k in wanted])
        samples, range_notes = mend_range(samples)
        clock_notes = () if request.fs else layout.notes
        return [samples, *clock], clock_notes + layout.dropped + row_notes + range_notes

    return assemble(columns, rates, load, request)


def _column(layout: Layout, place: int, rows: list[list[str]], heading: Heading) -> Column:
    """Describe the column at this `place` in the `rows`. One of timestamps is renamed as the time."""
    parse = layout.parser(place)
    head = np.array([parse(row[place]) for row in rows if place < len(row)], dtype=float)
    name_by_number = f"column {place + 1}"
    aliases = (*heading.aliases, name_by_number)
    column = Column(
        heading.name or name_by_number,
        head[np.isfinite(head)],
        heading.unit,
        is_first=place == layout.used[0],
        aliases=aliases,
    )
    if place in layout.stamps:
        return replace(column, name="time", unit="s", aliases=(heading.name, *aliases), heading=column.name)
    return column


def _terminal_times(lines: list[str], row_count: int) -> Column | None:
    """Return the times at which a terminal showed the lines, if it stamped most of the rows."""
    stamps = [stamp for stamp in map(shown_at, lines) if stamp]
    if len(stamps) <= row_count / 2:
        return None
    times = np.array(list(map(Stamps(), stamps)), float)
    return Column("time in the terminal", times[np.isfinite(times)], "s", is_spare=True)


def _rates(layout: Layout, first_row: list[str], titles: list[Heading]) -> list[Rate]:
    """Return the rates that the header states. A setting may also have a heading, and a value in one row."""
    if rates := rates_in_columns(layout.header, layout.dialect):
        return rates
    settings = [
        f"{title.name}: {cell} {title.unit}"
        for place, (cell, title) in enumerate(zip(first_row, titles, strict=False))
        if place not in layout.used
    ]
    return stated_rates([*layout.header, *settings], layout.dialect.decimal)


def _lacks_first_heading(layout: Layout, titles: list[Heading]) -> bool:
    """Tell whether the first column has no name, though the next has a name or a number."""
    if len(layout.used) < 2 or not layout.header or titles[0].name:
        return False
    return layout.is_numbered or bool(titles[layout.used[1]].name)


def _after_index(columns: list[Column], layout: Layout) -> list[Column]:
    """Take whole numbers under an empty first heading for pandas's index, even if they are out of order."""
    index, following, *rest = columns
    if layout.used[0] or not index.is_counter or layout.dialect.split(layout.header[-1])[0]:
        return columns
    # Columns that are only numbered are judged by their place, and the first may hold the times.
    opens_the_data = layout.is_numbered and bool(rest)
    return [replace(index, is_spare=not index.is_axis), replace(following, is_first=opens_the_data), *rest]


def _refuse_interleaved(columns: list[Column], layout: Layout, rows: list[list[str]]) -> None:
    """Refuse a table whose rows belong to several channels in turn, as one column of it says."""
    rows = [row for row in rows if len(row) > layout.used[-1]]
    times = [column.head for column in columns if column.may_time and len(column.head) == len(rows)]
    for place in range(min(map(len, rows), default=0)):
        cells = [row[place] for row in rows]
        count = len(set(cells))
        could_be_channels = 1 < count <= min(MOST_INTERLEAVED_CHANNELS, len(rows) / FEWEST_TURNS)
        if not could_be_channels or cells[count:] != cells[:-count]:
            continue
        # A list of level changes alternates too, but each of its rows has a time of its own.
        if place not in layout.used or any(_is_shared_by_turns(series, count) for series in times):
            listing = ", ".join(map(repr, cells[: min(count, MOST_QUOTED_CHANNELS)]))
            raise InputError(
                f"the rows hold {count} channels in turn ({listing} in column {place + 1}); keep the rows "
                "of one, or save each channel as a column"
            )


def _is_shared_by_turns(times: Array, count: int) -> bool:
    """Tell whether each group of `count` rows opens and closes at one time."""
    first_of_each = times[: len(times) - count + 1 : count]
    last_of_each = times[count - 1 :: count]
    return bool((first_of_each == last_of_each).all())


def _read_row(path: Path, encoding: str, line_number: int, request: Request) -> Recording:
    """Read samples that all stand on one line, as the column that they would make."""
    *header, row = path.read_text(encoding, errors="replace").split("\n", line_number)
    row = row.strip("[],; \t\n")
    if "\n" in row:
        raise InputError(TOO_LONG)
    with scratch() as folder:
        column_file = folder / "column.txt"
        column_file.write_text("\n".join([*header, *_split_row(row)]), encoding="utf-8")
        return read_text(column_file, request)


def _split_row(row: str) -> list[str]:
    """Split a line of samples. A bare comma may be a decimal mark, so it is tried last."""
    for separator in (";", "\t", ", "):
        if separator in row:
            return row.split(separator)
    return row.split() if " " in row else row.split(",")


def _read_bits(path: Path, encoding: str, lines: list[str], request: Request) -> Recording:
    """Read a logic capture written as a stream of 0 and 1, with spaces and comments anywhere."""
    digits = "".join(_REMARK.sub("", path.read_text(encoding, errors="replace")).split())
    if stray := re.search("[^01]", digits):
        raise InputError(f"the stream of 0 and 1 holds a {stray[0]!r}; remove it, or mark it with #")
    bits = np.frombuffer(digits.encode(), np.uint8) - ord("0")
    rates = stated_rates([line for line in lines if is_comment(line)], decimal=".")
    return assemble([Column("bits", np.empty(0))], rates, lambda _: ([bits], ()), request)
