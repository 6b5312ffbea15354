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
from .header import headings, rates_in_columns, stated_rates
from .layout import TERMINAL_COLUMN, Layout, find_layout, first_lines
from .limits import TOO_LONG, check_size
from .mending import mend_range
from .request import ASK, ONLY_COUNT, Request
from .rows import load_columns
from .timing import assemble
from .unpack import scratch

_REMARK = re.compile(r"(?:[#%]|//).*")

_ROW = re.compile(r"[\s\[]*(?:[-+.\deE]+[\s,;]+){16}")
_ONE_MORE = re.compile(r"\d")

MOST_INTERLEAVED = 32
"""Rows that take turns are sought among up to so many channels."""


def read_text(path: Path, request: Request) -> Recording:
    check_size(path.stat().st_size)
    encoding, lines = first_lines(path)
    data = "\n".join(_REMARK.sub("", line) for line in lines)
    # No number starts with two zeros, or has twenty digits.
    if re.search(r"(?<!\S)00|\S{20}", data) and not re.search(r"[^01\s]", data):
        return _read_bits(path, encoding, lines, request)

    if len(values := [line for line in lines if _ROW.match(line)]) == 1 and not _ONE_MORE.search(
        data.partition(values[0])[2]
    ):
        return _read_row(path, encoding, lines.index(values[0]), request)

    lines = with_notes_joined(lines)
    layout = find_layout(lines)
    rows = [
        layout.dialect.split(line) for line in lines[layout.start :][:HEAD_VALUES] if not is_comment(line)
    ]
    titles = headings(layout, rows[0])
    columns = [_column(layout, k, rows, *titles[k]) for k in layout.used]
    if (
        len(columns) > 1
        and layout.header
        and not titles[0][0]
        and (layout.is_numbered or titles[layout.used[1]][0])
    ):
        columns = _after_index(columns, layout)
    _refuse_interleaved(columns, layout, rows)
    if len(columns) == 1 and lines[layout.start].startswith('"') and "," in columns[0].name:
        raise InputError(
            "each row is one quoted cell; remove the quotes, or use Text to Columns and save it again"
        )
    places = [*layout.used, TERMINAL_COLUMN]
    if len(shown := [x for x in map(shown_at, lines[layout.start :][:HEAD_VALUES]) if x]) > len(rows) / 2:
        times = np.array(list(map(Stamps(), shown)), float)
        columns.append(Column("time in the terminal", times[np.isfinite(times)], "s", spare=True))
    # A setting may have a heading of its own, and a value in the first row alone.
    settings = [
        f"{name}: {cell} {unit}"
        for k, (cell, (name, unit, _)) in enumerate(zip(rows[0], titles, strict=False))
        if k not in layout.used
    ]
    rates = rates_in_columns(layout.header, layout.dialect) or stated_rates(
        [*layout.header, *settings], layout.dialect.decimal
    )
    is_told = request.fs or request.events or request.time
    if layout.used[0] > 0 and not (is_told or rates or any(c.may_time for c in columns)):
        raise InputError(
            f"no column reads as time (the first holds {rows[0][0][:40]!r}), and there is no rate; {ASK} "
            f"({ONLY_COUNT})"
        )

    def load(wanted: list[int]) -> tuple[Sequence[Array], tuple[str, ...]]:
        (samples, *clock), notes = load_columns(path, encoding, layout, [places[k] for k in wanted])
        samples, clipped = mend_range(samples)
        return [samples, *clock], layout.notes * (not request.fs) + layout.dropped + notes + clipped

    return assemble(columns, rates, load, request)


def _column(
    layout: Layout, k: int, rows: list[list[str]], name: str, unit: str, aliases: tuple[str, ...]
) -> Column:
    parse = layout.parser(k)
    head = np.array([parse(row[k]) for row in rows if k < len(row)], dtype=float)
    aliases = (*aliases, f"column {k + 1}")
    column = Column(name or aliases[-1], head[np.isfinite(head)], unit, None, k == layout.used[0], aliases)
    if k in layout.stamps:
        return replace(column, name="time", unit="s", aliases=(name, *aliases), heading=column.name)
    return column


def _after_index(columns: list[Column], layout: Layout) -> list[Column]:
    """Take whole numbers under an empty first heading for pandas's index, even if they are out of order."""
    index, following, *rest = columns
    if layout.used[0] or not index.is_counter or layout.dialect.split(layout.header[-1])[0]:
        return columns
    # Columns that are only numbered are judged by their place, and the first may hold the times.
    opens_the_data = layout.is_numbered and bool(rest)
    return [replace(index, spare=not index.is_axis), replace(following, first=opens_the_data), *rest]


def _refuse_interleaved(columns: list[Column], layout: Layout, rows: list[list[str]]) -> None:
    """Refuse a table whose rows belong to several channels in turn, as one column of it says."""
    rows = [row for row in rows if len(row) > layout.used[-1]]
    times = [column.head for column in columns if column.may_time and len(column.head) == len(rows)]
    for k in range(min(map(len, rows), default=0)):
        cells = [row[k] for row in rows]
        count = len(set(cells))
        if 1 < count <= min(MOST_INTERLEAVED, len(rows) / 4) and cells[count:] == cells[:-count]:
            shared = any((t[: len(t) - count + 1 : count] == t[count - 1 :: count]).all() for t in times)
            # A list of level changes alternates too, but each of its rows has a time of its own.
            if shared or k not in layout.used:
                raise InputError(
                    f"the rows hold {count} channels in turn "
                    f"({', '.join(map(repr, cells[: min(count, 4)]))} in "
                    f"column {k + 1}); keep the rows of one, or save each channel as a column"
                )


def _read_row(path: Path, encoding: str, number: int, request: Request) -> Recording:
    """Read samples that all stand on line `number`, as the column that they would make."""
    *above, row = path.read_text(encoding, errors="replace").split("\n", number)
    row = row.strip("[],; \t\n")
    if "\n" in row:
        raise InputError(TOO_LONG)
    mark = next((m for m in (";", "\t", ", ") if m in row), None if " " in row else ",")
    with scratch() as folder:
        (folder / "column.txt").write_text("\n".join([*above, *row.split(mark)]), "utf-8")
        return read_text(folder / "column.txt", request)


def _read_bits(path: Path, encoding: str, lines: list[str], request: Request) -> Recording:
    """Read a logic capture written as a stream of 0 and 1, with spaces and comments anywhere."""
    digits = "".join(_REMARK.sub("", path.read_text(encoding, errors="replace")).split())
    if stray := re.search("[^01]", digits):
        raise InputError(f"the stream of 0 and 1 holds a {stray[0]!r}; remove it, or mark it with #")
    bits = np.frombuffer(digits.encode(), np.uint8) - ord("0")
    rates = stated_rates([line for line in lines if is_comment(line)], ".")
    return assemble([Column("bits", np.empty(0))], rates, lambda _: ([bits], ()), request)
