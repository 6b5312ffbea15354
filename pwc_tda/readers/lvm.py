"""LabVIEW measurement files: delimited text in segments, each of which may have a header.

The ``lvm_read`` package is not used because it loads a pickle if it finds one beside the file.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..checks import Array, InputError
from ..recording import Recording
from .cells import Dialect, Stamps
from .columns import HEAD_VALUES, Column
from .layout import TERMINAL_COLUMN, Layout, first_lines
from .limits import check_size
from .names import is_time, split_unit
from .owners import Rate
from .request import Request
from .rows import RowParser, pieces
from .timing import assemble
from .units import rate, seconds

STEP_ROUNDING = 0.5e-6
"""LabVIEW writes Delta_X with six decimals, so it may be off by this many of its units."""

STEP_TOLERANCE = 0.01
"""The share by which a later segment's step may differ, as it does where a program measures its own pace."""

LEAST_ROUND_STEP = 200 * STEP_ROUNDING
"""A smaller Delta_X keeps under three digits, and so may give a whole rate by chance."""

WHOLE_RATE_TOLERANCE = 1e-6
"""A rate that is this near to a whole number is one, but for the arithmetic."""

MOST_JOIN_STEPS = 0.5
"""A segment follows on from the last if it starts within this many steps of where that would go on."""

_TAG = re.compile(r"\n(?!NaN|Inf)([A-Za-z*].*)")


@dataclass(frozen=True, eq=False)
class _Segment:
    """A segment's header: the cells of each line by its first, the tag, and the `names` of the columns."""

    tags: dict[str, list[str]]
    names: list[str]
    dialect: Dialect

    def tag(self, name: str, column: int) -> str:
        """Return a tag's value for a data column. Values stand over their channel, or over its X column."""
        return next((cell for cell in reversed(self.tags.get(name, [])[1 : column + 1]) if cell), "")

    def number(self, name: str, column: int) -> float:
        """Return a tag's value for a data column as a number, or 0 if it has none."""
        return float(np.nan_to_num(self.dialect.number(self.tag(name, column)) or 0))

    def x_unit(self, column: int) -> str:
        """Return the unit of a channel's X column, X0 and Delta_X. It is seconds unless another is stated."""
        label = _unescaped(self.tag("X_Unit_Label", column))
        stem, unit = split_unit(label)
        return unit or ("s" if not label or is_time(stem) else label)

    def is_untimed(self, column: int) -> bool:
        """Tell whether a channel has the step of one second that LabVIEW writes when it was given none."""
        return self.number("Delta_X", column) == 1 and seconds(self.x_unit(column)) == 1


class _Part(NamedTuple):
    """What was loaded of a `segment`. The `table` holds the signal, and then any clock in the rows."""

    segment: _Segment
    table: Array


class _Series(NamedTuple):
    """A `column` to choose from, and its `place` in a row: None for times that follow from X0 and Delta_X."""

    column: Column
    place: int | None


def read_lvm(path: Path, request: Request) -> Recording:
    """Read one channel of an LVM file, through all its segments."""
    check_size(path.stat().st_size)
    encoding, top_lines = first_lines(path)
    dialect = _dialect("\n".join(top_lines))
    first, heads = _first_segment(path, encoding, dialect)
    with path.open(encoding=encoding, errors="replace") as file:
        x_headings = sum(piece.count("X_Value") for piece in pieces(file))
    segment_count = x_headings // first.names.count("X_Value")
    series, rates = _series_and_rates(first, heads, is_segmented=segment_count > 1)
    rate_error = 0.0

    def load(wanted: list[int]) -> tuple[list[Array], tuple[str, ...]]:
        nonlocal rate_error
        places = [series[k].place for k in wanted]
        values, notes, rate_error = _load_channel(path, encoding, first, places, request)
        return values, notes

    recording = assemble([entry.column for entry in series], rates, load, request)
    uses_given_rate = request.fs and recording.fs
    if not rate_error or uses_given_rate:
        return recording
    note = f"Delta_X is rounded, so the rate may be off by {rate_error:.2%}. The bounds allow for that."
    return replace(recording, rate_error=rate_error, warnings=(*recording.warnings, note))


def _first_segment(path: Path, encoding: str, dialect: Dialect) -> tuple[_Segment, list[Array]]:
    """Return the first segment that has samples, and the first values in each of its columns."""
    opening = next(_data(path, encoding, dialect), None)
    if opening is None:
        raise InputError(
            "the file is truncated: it has no samples under an X_Value line; copy or export it again"
        )
    segment, _, lines = opening
    rows = [dialect.split(line) for line in islice(lines, HEAD_VALUES)]
    heads = []
    for place in range(len(segment.names)):
        head = np.array([dialect.number(row[place]) for row in rows if place < len(row)], float)
        heads.append(head[np.isfinite(head)])
    return segment, heads


def _series_and_rates(
    first: _Segment, heads: list[Array], *, is_segmented: bool
) -> tuple[list[_Series], list[Rate]]:
    """Return the channels followed by their time axes, and the rates of the channels that have no axis."""
    channels, rates = [], []
    axes: dict[object, _Series] = {}
    places = [k for k, name in enumerate(first.names) if name not in ("X_Value", "Comment", "")]
    # A channel that holds times keeps its number among the channels, unless it is called so.
    numbered = [k for k in places if not first.names[k].casefold().startswith("time")]
    for position, place in enumerate(places):
        step = first.number("Delta_X", place)
        unit = first.x_unit(place)
        x_place = _x_column(first, heads, place)
        table = (step, unit, x_place or 0)
        is_timed = step != 0 and not first.is_untimed(place)
        if x_place is not None:
            axes[table] = _Series(Column("X_Value", heads[x_place], unit, table), x_place)
        elif is_segmented and is_timed:
            implied_times = Column("X0 and Delta_X", step * np.arange(HEAD_VALUES), unit, table)
            axes[table] = _Series(implied_times, place=None)
        elif step > 0:
            rates.append(_stated_rate(first, place, position))

        name = first.names[place]
        aliases = (str(numbered.index(place)), name) if place in numbered else (name,)
        y_unit = "" if first.is_untimed(place) else _unescaped(first.tag("Y_Unit_Label", place))
        column = Column(_unescaped(name), heads[place], y_unit, table, aliases=aliases)
        channels.append(_Series(replace(column, is_spare=is_timed and column.may_time), place))
    return [*channels, *axes.values()], rates


def _x_column(segment: _Segment, heads: list[Array], place: int) -> int | None:
    """Return the place of the X column that times the channel at this `place`, or None.

    An X column times the channel next to it, and others of that step, unless it only counts the rows.
    """
    x_place = max(k for k in range(place) if segment.names[k] == "X_Value")
    neighbour = x_place + 1
    x_values = heads[x_place]
    counts_rows = segment.is_untimed(place) and (np.diff(x_values) == 1).all()
    has_same_step = segment.number("Delta_X", place) == segment.number("Delta_X", neighbour)
    has_same_unit = segment.x_unit(place) == segment.x_unit(neighbour)
    return x_place if x_values.size and has_same_step and has_same_unit and not counts_rows else None


def _stated_rate(segment: _Segment, place: int, position: int) -> Rate:
    """Return the rate of the channel at this `place` in a row, and this `position` among the channels."""
    unit = segment.x_unit(place)
    return Rate(
        rate(segment.number("Delta_X", place), unit, step=True),
        source="Delta_X" if unit == "s" else f"Delta_X, in {unit}",
        start=segment.number("X0", place) * (seconds(unit) or 0),
        error=_rounding(segment, place),
        column=position,
    )


def _load_channel(
    path: Path, encoding: str, first: _Segment, places: list[int | None], request: Request
) -> tuple[list[Array], tuple[str, ...], float]:
    """Return a channel and any clock, notes on them, and the share by which the rate may be off."""
    channel, *clocks = places
    if channel is None:  # Implied times were asked for as the signal. They are read as missing values.
        channel = TERMINAL_COLUMN
    dimension = first.tag("X_Dimension", channel)
    if dimension not in ("", "Time"):
        raise InputError(f"the X axis is {dimension!r}, not time; export the waveform")
    parts, notes = _load_parts(path, encoding, first, [channel, *(k for k in clocks if k is not None)])
    _check_steps(parts, channel)
    values = list(np.concatenate([part.table for part in parts]).T)
    is_timed_by_x = any(k is None or first.names[k] == "X_Value" for k in clocks)
    if not is_timed_by_x:
        return values, notes, 0.0
    step = first.number("Delta_X", channel)
    unit_seconds = seconds(request.time_unit or first.x_unit(channel))
    if (
        not unit_seconds
    ):  # A unit that is not understood gets this far only with a given rate, which fixes it.
        unit_seconds = 1 / ((request.fs or 1) * (step or 1))
    times, rate_error = _times(parts, channel, step, unit_seconds)
    return [values[0], times], notes, rate_error


def _unescaped(text: str) -> str:
    r"""Restore the characters that LabVIEW writes as their ASCII code, such as ``\2C`` for a comma."""
    return re.sub(r"\\([0-7][0-9A-Fa-f])", lambda code: chr(int(code[1], 16)), text)


def _check_steps(parts: list[_Part], column: int) -> None:
    """Refuse segments that differ in their unit of time, or in their step where no X column gives it."""
    first, table = parts[0]
    has_x_column = table.shape[1] > 1
    for number, (segment, _) in enumerate(parts, 1):
        if not segment.tag("Delta_X", column):  # It has no header of its own.
            continue
        change = abs(segment.number("Delta_X", column) - first.number("Delta_X", column))
        step_differs = change > STEP_TOLERANCE * first.number("Delta_X", column) and not has_x_column
        if step_differs or segment.x_unit(column) != first.x_unit(column):
            steps = [f"{s.tag('Delta_X', column)} {s.x_unit(column)}" for s in (first, segment)]
            raise InputError(
                f"Delta_X changes from {steps[0]} to {steps[1]} in segment {number}; split the file there"
            )


def _dialect(top: str) -> Dialect:
    """Return the dialect that the `top` of a file declares. Old files declare no decimal mark."""
    decimal = re.search(r"^Decimal_Separator.([.,])", top, re.M) or re.search(r"^X0\t\S*(,)", top, re.M)
    separator = "," if re.search(r"^Separator.Comma", top, re.M) else "\t"
    return Dialect(separator, decimal[1] if decimal else ".")


def _rounding(segment: _Segment, column: int) -> float:
    """Return the share by which Delta_X may be rounded: none if it is a round number, or its rate is."""
    step = segment.number("Delta_X", column)
    fills_its_decimals = re.fullmatch(r"0.\d{6}(?<!00)", segment.tag("Delta_X", column))
    has_whole_rate = step >= LEAST_ROUND_STEP and abs(1 / step - round(1 / step)) < WHOLE_RATE_TOLERANCE
    return STEP_ROUNDING / step if fills_its_decimals and not has_whole_rate else 0.0


def _times(parts: list[_Part], column: int, step: float, unit_seconds: float) -> tuple[Array, float]:
    """Return each row's time, in the unit of the X axis, and the share by which the rate may be off."""
    has_x_column = parts[0].table.shape[1] > 1
    if not has_x_column:
        return _implied_times(parts, column, step, unit_seconds)
    x_columns = [part.table[:, 1] for part in parts]
    starts = _on_one_clock(np.array([x[0] for x in x_columns]), parts, column, unit_seconds)
    times = [x - x[0] + start for x, start in zip(x_columns, starts, strict=True)]
    return np.concatenate(times), 0.0


def _implied_times(parts: list[_Part], column: int, step: float, unit_seconds: float) -> tuple[Array, float]:
    """Return what `_times` does, for rows that are timed only by each segment's start and step."""
    stated_starts = np.array([part.segment.number("X0", column) for part in parts])
    starts = _on_one_clock(stated_starts, parts, column, unit_seconds)
    rate_error = _rounding(parts[0].segment, column)
    # Segments follow on if their starts say so but for rounding, which then gives the true step.
    advances = np.diff(starts)
    row_counts = np.array([len(part.table) for part in parts])[:-1]
    tolerance = step * (MOST_JOIN_STEPS + rate_error * row_counts)
    follows_on = np.abs(advances - row_counts * step) < tolerance
    if rate_error and follows_on.any():
        step = advances[follows_on].sum() / row_counts[follows_on].sum()
        rate_error = 0.0
    times: list[Array] = []
    for part, start, joins_the_last in zip(parts, starts, [False, *follows_on], strict=True):
        first_time = times[-1][-1] + step if joins_the_last else start
        times.append(first_time + step * np.arange(len(part.table)))
    return np.concatenate(times), rate_error


def _on_one_clock(starts: Array, parts: list[_Part], column: int, unit_seconds: float) -> Array:
    """Return the segments' `starts` on one X axis. Where X restarts, it counts from each segment's Time."""
    if (np.diff(starts) > 0).all():
        return starts
    read_stamp = Stamps()
    seconds_from_first = np.nan_to_num([read_stamp(part.segment.tag("Time", column)) or 0 for part in parts])
    return starts + seconds_from_first / unit_seconds


def _load_parts(
    path: Path, encoding: str, first: _Segment, wanted: list[int]
) -> tuple[list[_Part], tuple[str, ...]]:
    """Return each segment's table of the `wanted` columns, and any notes."""
    layout = Layout(first.dialect, start=0, used=list(range(len(first.names))), stamps=set())
    loaded: dict[_Segment, tuple[RowParser, list[Array]]] = {}
    for segment, lines_before, lines in _data(path, encoding, first.dialect):
        if segment.names != first.names:
            raise InputError(f"the channels change at line {lines_before}; split the file there")
        parser, tables = loaded.setdefault(segment, (RowParser(layout, wanted), []))
        tables.append(parser.parse(lines, lines_before))
    parts = []
    notes: list[str] = []
    for segment, (parser, tables) in loaded.items():
        table = _filled_rows(np.concatenate(tables), segment, wanted[0])
        if len(table):
            parts.append(_Part(segment, table))
        notes += parser.finish()
    return parts, tuple(dict.fromkeys(notes))


def _filled_rows(table: Array, segment: _Segment, column: int) -> Array:
    """Return the rows with a channel's samples. A slower one fills only the top of each packet of rows."""
    channel_rows = int(segment.number("Samples", column))
    packet_rows = int(max(segment.number("Samples", k) for k in range(len(segment.names))))
    if not 0 < channel_rows < packet_rows:
        return table
    row_in_packet = np.arange(len(table)) % packet_rows
    return table[row_in_packet < channel_rows]


def _data(path: Path, encoding: str, dialect: Dialect) -> Iterator[tuple[_Segment, int, list[str]]]:
    """Yield the lines of data a piece at a time, each with its segment and the number of lines before it."""
    tags: dict[str, list[str]] = {}
    segment = None
    is_under_headings = False
    for text, lines_before, is_tag in _stretches(path, encoding):
        if is_tag:
            cells = dialect.split(text)
            tags[cells[0]] = cells
            is_under_headings = text.startswith("X_Value")
            if is_under_headings:
                segment = _Segment(tags, cells, dialect)
                tags = {}
        elif segment and (data := text.rstrip("\n\t, ")):
            if not is_under_headings:
                raise InputError(
                    f"line {lines_before + 1} has data outside any segment; mend the lines above it"
                )
            yield segment, lines_before, data.split("\n")[1:]


def _stretches(path: Path, encoding: str) -> Iterator[tuple[str, int, bool]]:
    """Yield a file's text in stretches, each with the number of lines before it and whether it is a tag.

    A stretch is the line of one tag, or the lines between two, each after its line break. What lies in
    a special block is passed over.
    """
    lines_before = 0
    is_special = False
    with path.open(encoding=encoding, errors="replace") as file:
        for piece in pieces(file):
            # Splitting at a pattern with a group gives what lies between and what matched, in turn.
            for k, text in enumerate(_TAG.split("\n" + piece.removesuffix("\n"))):
                is_tag = k % 2 == 1
                if is_tag and text.startswith(("***Start_Special", "***End_Special")):
                    is_special = text.startswith("***Start")
                elif not is_special:
                    yield text, lines_before, is_tag
                lines_before += 1 if is_tag else text.count("\n")
