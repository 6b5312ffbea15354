"""Time records in the Universal File Format (dataset 58, ASCII or binary), through pyuff."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..checks import Array, InputError
from ..recording import Recording
from . import units
from .columns import HEAD_VALUES, Column
from .limits import check_size, need
from .owners import Rate
from .request import Request
from .timing import assemble

FUNCTION_DATASET = 58
"""The format's code for a dataset that holds a function, such as a time record or a spectrum."""

GENERAL_FUNCTION = 0
"""The code for a function of no stated kind. It is a time record only if its abscissa says so."""

TIME_RESPONSE_FUNCTION = 1
"""The code for a function that is a time record."""

UNKNOWN_ABSCISSA = 0
"""The code for an abscissa of no stated kind. It is time only if its function says so."""

TIME_ABSCISSA = 17
"""The code for an abscissa that is time."""

VALUES_A_LINE = 6
"""The most values on a line. Fewer than this past the stated number of points only fill the last line."""

_TIME_RECORD_KINDS = (
    (TIME_RESPONSE_FUNCTION, TIME_ABSCISSA),
    (TIME_RESPONSE_FUNCTION, UNKNOWN_ABSCISSA),
    (GENERAL_FUNCTION, TIME_ABSCISSA),
)

Record = dict[str, Any]
"""A dataset, as pyuff gives it."""


class _Series(NamedTuple):
    """A `column` to choose from, its `values`, and the `record` that they came from."""

    column: Column
    values: Array
    record: Record


def read_uff(path: Path, request: Request) -> Recording:
    """Read one time record of a UFF file."""
    check_size(path.stat().st_size)
    records, notes = _time_records(path)
    series: list[_Series] = []
    rates = []
    for number, record in enumerate(records):
        table = (number,)  # A bare number would be taken for the length of its columns.
        if _is_evenly_spaced(record):
            rates.append(_rate(record, column=len(series)))
        else:
            series.append(_times(record, table))
        series.append(_signal(record, table))
    lost_share = 0.0

    def load(wanted: list[int]) -> tuple[list[Array], tuple[str, ...]]:
        nonlocal lost_share
        record = series[wanted[0]].record
        if _is_evenly_spaced(record):  # Otherwise each point has its time, and lost ones shift no other.
            held_share = len(record["data"]) / max(1, record["num_pts"])
            lost_share = max(0.0, 1 - held_share)
        return [series[k].values for k in wanted], notes + _about_length(record)

    recording = assemble([entry.column for entry in series], rates, load, request)
    return replace(recording, rate_error=lost_share)


def _time_records(path: Path) -> tuple[list[Record], tuple[str, ...]]:
    """Return a file's time records, and a note if it was cut off."""
    file = need("pyuff", "uff").UFF(str(path))
    content = path.read_bytes()
    if re.search(rb"\d\.\d{5,}D[+-]\d\d", content):
        raise InputError("its numbers have Fortran's D for their exponent; replace each such D by E")
    kinds = file.get_set_types()
    if not len(kinds):
        raise InputError("the file is truncated: no dataset in it is complete; copy or export it again")
    functions = [file.read_sets(k) for k, kind in enumerate(kinds) if kind == FUNCTION_DATASET]
    records = [f for f in functions if (f["func_type"], f["abscissa_spec_data_type"]) in _TIME_RECORD_KINDS]
    if not records:
        raise InputError("the file holds no time record (dataset 58 against time); export the signal itself")
    closes_its_last_dataset = content.rstrip(b" \r\n\0\x1a").endswith(b"    -1")
    if closes_its_last_dataset:
        return records, ()
    note = (
        "The file was cut off inside a dataset, which is left out. Check that the channel is the right one."
    )
    return records, (note,)


def _is_evenly_spaced(record: Record) -> bool:
    return bool(record["abscissa_spacing"])


def _label(record: Record, key: str) -> str:
    """Return one of a record's labels. The format writes an empty one as NONE."""
    return record[key].strip().replace("NONE", "")


def _rate(record: Record, column: int) -> Rate:
    """Return the rate of an evenly spaced record, whose signal is this `column`."""
    unit = _label(record, "abscissa_axis_units_lab")
    return Rate(
        units.rate(record["abscissa_inc"], unit, step=True),
        source=f"the dataset's increment, in {unit or 's'}",
        start=record["abscissa_min"] * (units.seconds(unit) or 1),
        column=column,
    )


def _times(record: Record, table: object) -> _Series:
    """Return the times of an unevenly spaced record."""
    times = record["x"][: record["num_pts"]]  # The last line may be padded with zeros.
    unit = _label(record, "abscissa_axis_units_lab") or "s"
    return _Series(Column("time", times[:HEAD_VALUES], unit, table), times, record)


def _signal(record: Record, table: object) -> _Series:
    """Return a record's samples, named by its title or else by where they were measured."""
    place = record["rsp_ent_name"].strip()
    name = _label(record, "id1") or f"{place} {record['rsp_node']}"
    column = Column(name, np.empty(0), table=table, aliases=(place,))
    return _Series(column, record["data"][: record["num_pts"]], record)


def _about_length(record: Record) -> tuple[str, ...]:
    """Return a note if a record holds fewer points than it states, or more than its last line explains."""
    stated, held = record["num_pts"], len(record["data"])
    facts = f"The record states {stated} points but holds {held}"
    if held < stated:
        return (
            f"{facts}: it was cut off, or lines were lost. If they were lost part-way, the speed may be "
            "wrong. Copy or export it again.",
        )
    if held - stated >= VALUES_A_LINE and record["data"][stated:].any():
        return (f"{facts}, and the rest were left out. Mend that number, or export it again.",)
    return ()
