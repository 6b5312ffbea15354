"""LabVIEW measurement files: delimited text in segments, each of which may have a header.

The ``lvm_read`` package is not used because it loads a pickle if it finds one beside the file.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

import numpy as np

from ..checks import Array, InputError
from ..recording import Recording
from .cells import Dialect, Stamps
from .columns import HEAD_VALUES, Column
from .layout import Layout, first_lines
from .limits import check_size
from .names import is_time, split_unit
from .owners import Rate
from .request import Request
from .rows import CellByCell, pieces
from .timing import assemble
from .units import rate, seconds

ROUNDING = 0.5e-6
"""LabVIEW writes Delta_X with six decimals, so it may be off by this many of its units."""

STEP_TOLERANCE = 0.01
"""The share by which a later segment's step may differ, as it does where a program measures its own pace."""

STARTS = -1
"""The place of times that no row holds, but that follow from each segment's start and step."""

_TAG = re.compile(r"\n(?!NaN|Inf)([A-Za-z*].*)")


@dataclass(frozen=True, eq=False)
class _Segment:
    tags: dict[str, list[str]]
    names: list[str]
    dialect: Dialect

    def tag(self, name: str, column: int) -> str:
        """Return a tag's value for a data column. Values stand over their channel, or over its X column."""
        return next((cell for cell in reversed(self.tags.get(name, [])[1 : column + 1]) if cell), "")

    def number(self, name: str, column: int) -> float:
        return float(np.nan_to_num(self.dialect.number(self.tag(name, column)) or 0))

    def x_unit(self, column: int) -> str:
        """Return the unit of a channel's X column, X0 and Delta_X. It is seconds unless another is stated."""
        label = _unescaped(self.tag("X_Unit_Label", column))
        stem, unit = split_unit(label)
        return unit or ("s" if not label or is_time(stem) else label)

    def is_untimed(self, column: int) -> bool:
        """Tell whether a channel has the step of one second that LabVIEW writes when it was given none."""
        return self.number("Delta_X", column) == 1 and seconds(self.x_unit(column)) == 1


def read_lvm(path: Path, request: Request) -> Recording:
    check_size(path.stat().st_size)
    encoding, lines = first_lines(path)
    dialect = _dialect("\n".join(lines))
    first, _, lines = next(_data(path, encoding, dialect), (None, 0, []))
    if first is None:
        raise InputError(
            "the file is truncated: it has no samples under an X_Value line; copy or export it again"
        )
    rows = [dialect.split(line) for line in islice(lines, HEAD_VALUES)]
    cells = ([row[k] for row in rows if k < len(row)] for k in range(len(first.names)))
    heads = [
        head[np.isfinite(head)] for head in (np.array(list(map(dialect.number, c)), float) for c in cells)
    ]
    with path.open(encoding=encoding, errors="replace") as file:
        segments = sum(piece.count("X_Value") for piece in pieces(file)) // first.names.count("X_Value")
    columns, places, rates = _offer(first, heads, segments > 1)
    error = 0.0

    def load(wanted: list[int]) -> tuple[list[Array], tuple[str, ...]]:
        nonlocal error
        channel, *clock = (places[k] for k in wanted)
        if (axis := first.tag("X_Dimension", channel)) not in ("", "Time"):
            raise InputError(f"the X axis is {axis!r}, not time; export the waveform")
        parts, notes = _load(path, encoding, first, [channel, *(k for k in clock if k != STARTS)])
        _check_steps(parts, channel)
        values = list(np.concatenate([table for _, table in parts]).T)
        if clock and (clock[0] == STARTS or first.names[clock[0]] == "X_Value"):
            step = first.number("Delta_X", channel)
            # A unit that is not understood gets this far only with a given rate, which then fixes it.
            unit_seconds = seconds(request.time_unit or first.x_unit(channel))
            unit_seconds = unit_seconds or 1 / ((request.fs or 1) * (step or 1))
            times, error = _times(parts, channel, step, unit_seconds)
            values[1:] = [times]
        return values, notes

    recording = assemble(columns, rates, load, request)
    if not error or (request.fs and recording.fs):
        return recording
    note = f"Delta_X is rounded, so the rate may be off by {error:.2%}. The bounds allow for that."
    return replace(recording, rate_error=error, warnings=(*recording.warnings, note))


def _offer(
    first: _Segment, heads: list[Array], segmented: bool
) -> tuple[list[Column], list[int], list[Rate]]:
    """Return the channels and their axes, the place of each in a row, and the rates that are stated."""
    columns, rates, axes = [], [], {}
    used = [k for k, name in enumerate(first.names) if name not in ("X_Value", "Comment", "")]
    numbered = [k for k in used if not first.names[k].casefold().startswith("time")]
    for position, k in enumerate(used):
        step, x = first.number("Delta_X", k), max(j for j in range(k) if first.names[j] == "X_Value")
        # An X column times the channel next to it, and others of that step, unless it only counts the rows.
        untimed, unit = first.is_untimed(k), first.x_unit(k)
        counts = untimed and (np.diff(heads[x]) == 1).all()
        same_step = step == first.number("Delta_X", x + 1) and unit == first.x_unit(x + 1)
        own = heads[x].size > 0 and same_step and not counts
        table, timed = (step, unit, x * own), step != 0 and not untimed
        if own:
            axes[table] = Column("X_Value", heads[x], unit, table), x
        elif segmented and timed:
            axes[table] = Column("X0 and Delta_X", step * np.arange(HEAD_VALUES), unit, table), STARTS
        elif step > 0:
            source = "Delta_X" if unit == "s" else f"Delta_X, in {unit}"
            start = first.number("X0", k) * (seconds(unit) or 0)
            rates.append(Rate(rate(step, unit, step=True), source, "", start, _rounding(first, k), position))
        # A channel that holds times keeps its number among the channels, unless it is called so.
        number = [str(numbered.index(k))] if k in numbered else []
        y_unit = "" if untimed else _unescaped(first.tag("Y_Unit_Label", k))
        column = Column(
            _unescaped(first.names[k]), heads[k], y_unit, table, aliases=(*number, first.names[k])
        )
        columns.append(replace(column, spare=timed and column.may_time))
    return columns + [axis for axis, _ in axes.values()], used + [x for _, x in axes.values()], rates


def _unescaped(text: str) -> str:
    r"""Restore the characters that LabVIEW writes as their ASCII code, such as ``\2C`` for a comma."""
    return re.sub(r"\\([0-7][0-9A-Fa-f])", lambda code: chr(int(code[1], 16)), text)


def _check_steps(parts: list[tuple[_Segment, Array]], column: int) -> None:
    """Refuse segments that differ in their unit of time, or in their step where no X column gives it."""
    first, table = parts[0]
    has_own_times = table.shape[1] > 1
    for number, (segment, _) in enumerate(parts, 1):
        if not segment.tag("Delta_X", column):  # It has no header of its own.
            continue
        change = abs(segment.number("Delta_X", column) - first.number("Delta_X", column))
        step_differs = change > STEP_TOLERANCE * first.number("Delta_X", column) and not has_own_times
        if step_differs or segment.x_unit(column) != first.x_unit(column):
            steps = [f"{s.tag('Delta_X', column)} {s.x_unit(column)}" for s in (first, segment)]
            raise InputError(
                f"Delta_X changes from {steps[0]} to {steps[1]} in segment {number}; split the file there"
            )


def _dialect(top: str) -> Dialect:
    """Return the dialect that the `top` of a file declares. Old files declare no decimal mark."""
    decimal = re.search(r"^Decimal_Separator.([.,])", top, re.M) or re.search(r"^X0\t\S*(,)", top, re.M)
    return Dialect("," if re.search(r"^Separator.Comma", top, re.M) else "\t", decimal[1] if decimal else ".")


def _rounding(segment: _Segment, column: int) -> float:
    """Return the share by which Delta_X may be rounded: none if it is a round number, or its rate is."""
    text, step = segment.tag("Delta_X", column), segment.number("Delta_X", column)
    round_rate = step >= 200 * ROUNDING and abs(1 / step - round(1 / step)) < 1e-6
    return ROUNDING / step if re.fullmatch(r"0.\d{6}(?<!00)", text) and not round_rate else 0.0


def _times(
    parts: list[tuple[_Segment, Array]], column: int, step: float, unit_seconds: float
) -> tuple[Array, float]:
    """Return each row's time, in the unit of the X axis, and the share by which the rate may be off."""
    clock, own_x = Stamps(), parts[0][1].shape[1] > 1
    began = np.nan_to_num([clock(segment.tag("Time", column)) or 0 for segment, _ in parts])
    starts = np.array([table[0, 1] if own_x else segment.number("X0", column) for segment, table in parts])
    if not (np.diff(starts) > 0).all():  # X restarts, from each segment's own Time.
        starts = starts + began / unit_seconds
    sizes = np.array([len(table) for _, table in parts])
    error = 0.0 if own_x else _rounding(parts[0][0], column)
    # Segments follow on if their starts say so but for rounding, which then gives the true step.
    follows = np.abs(np.diff(starts) - sizes[:-1] * step) < step * (0.5 + error * sizes[:-1])
    if error and follows.any():
        step, error = np.diff(starts)[follows].sum() / sizes[:-1][follows].sum(), 0.0
    times: list[Array] = []
    for (_, table), start, joins in zip(parts, starts, [False, *follows], strict=True):
        own = table[:, 1] - table[0, 1] if own_x else step * np.arange(len(table))
        times.append(own + (times[-1][-1] + step if joins and not own_x else start))
    return np.concatenate(times), error


def _load(
    path: Path, encoding: str, first: _Segment, wanted: list[int]
) -> tuple[list[tuple[_Segment, Array]], tuple[str, ...]]:
    """Return each segment's table of the `wanted` columns, and any notes."""
    layout = Layout(first.dialect, 0, list(range(len(first.names))), set())
    tables: dict[_Segment, tuple[CellByCell, list[Array]]] = {}
    for segment, number, lines in _data(path, encoding, first.dialect):
        if segment.names != first.names:
            raise InputError(f"the channels change at line {number}; split the file there")
        cells, rows = tables.setdefault(segment, (CellByCell(layout, wanted), []))
        rows.append(cells.parse(lines, number))
    parts, notes = [], tuple[str, ...]()
    for segment, (cells, rows) in tables.items():
        table, own = np.concatenate(rows), int(segment.number("Samples", wanted[0]))
        most = int(max(segment.number("Samples", k) for k in range(len(segment.names))))
        # A slower channel fills only the top of each packet of rows.
        table = table[np.arange(len(table)) % most < own] if 0 < own < most else table
        parts += [(segment, table)] * bool(len(table))
        notes += cells.finish()
    return parts, tuple(dict.fromkeys(notes))


def _data(path: Path, encoding: str, dialect: Dialect) -> Iterator[tuple[_Segment, int, list[str]]]:
    """Yield the lines of data a piece at a time, each with its segment and the number of lines before it."""
    tags: dict[str, list[str]] = {}
    segment, in_data, special, number = None, False, False, 0
    with path.open(encoding=encoding, errors="replace") as file:
        for piece in pieces(file):
            for k, text in enumerate(_TAG.split("\n" + piece.removesuffix("\n"))):
                if k % 2 == 0:
                    if segment and not special and (data := text.rstrip("\n\t, ")):
                        if not in_data:
                            raise InputError(
                                f"line {number + 1} has data outside any segment; mend the lines above it"
                            )
                        yield segment, number, data.split("\n")[1:]
                    number += text.count("\n")
                    continue
                number += 1
                if text.startswith(("***Start_Special", "***End_Special")):
                    special = text.startswith("***Start")
                elif not special:
                    cells = dialect.split(text)
                    tags[cells[0]], in_data = cells, text.startswith("X_Value")
                    if in_data:
                        segment, tags = _Segment(tags, cells, dialect), {}
