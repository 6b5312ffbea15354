"""Time records in the Universal File Format (dataset 58, ASCII or binary), through pyuff."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..checks import Array, InputError
from ..recording import Recording
from . import units
from .columns import HEAD_VALUES, Column
from .limits import check_size, need
from .owners import Rate
from .request import Request
from .timing import assemble

TIME_RESPONSE, GENERAL, TIME, UNKNOWN = 1, 0, 17, 0
"""The format's codes for a kind of function, and for a kind of abscissa."""

VALUES_A_LINE = 6
"""The most values on a line. Fewer than this past the stated number of points only fill the last line."""


def read_uff(path: Path, request: Request) -> Recording:
    check_size(path.stat().st_size)
    file = need("pyuff", "uff").UFF(str(path))
    content = path.read_bytes()
    if re.search(rb"\d\.\d{5,}D[+-]\d\d", content):
        raise InputError("its numbers have Fortran's D for their exponent; replace each such D by E")
    sets = [file.read_sets(k) for k, kind in enumerate(file.get_set_types()) if kind == 58]
    if not len(file.get_set_types()):
        raise InputError("the file is truncated: no dataset in it is complete; copy or export it again")
    records = [
        s
        for s in sets
        if (s["func_type"], s["abscissa_spec_data_type"])
        in ((TIME_RESPONSE, TIME), (TIME_RESPONSE, UNKNOWN), (GENERAL, TIME))
    ]
    if not records:
        raise InputError("the file holds no time record (dataset 58 against time); export the signal itself")
    cut = "The file was cut off inside a dataset, which is left out. Check that the channel is the right one."
    notes = (cut,) * (not content.rstrip(b" \r\n\0\x1a").endswith(b"    -1"))
    columns: list[Column] = []
    owners: list[dict[str, Any]] = []  # The record that each column came from.
    series, rates = [], []
    for k, record in enumerate(records):
        name, unit = (record[key].strip().replace("NONE", "") for key in ("id1", "abscissa_axis_units_lab"))
        place = record["rsp_ent_name"].strip()
        if record["abscissa_spacing"]:
            hertz, start = units.rate(record["abscissa_inc"], unit, step=True), record["abscissa_min"]
            source = f"the dataset's increment, in {unit or 's'}"
            rates.append(Rate(hertz, source, start=start * (units.seconds(unit) or 1), column=len(columns)))
        else:
            columns.append(
                Column("time", record["x"][: min(HEAD_VALUES, record["num_pts"])], unit or "s", (k,))
            )
            series.append(record["x"][: record["num_pts"]])  # The last line may be padded with zeros.
        columns.append(
            Column(name or f"{place} {record['rsp_node']}", np.empty(0), table=(k,), aliases=(place,))
        )
        series.append(record["data"][: record["num_pts"]])
        owners += [record] * (len(columns) - len(owners))
    lost_share = 0.0

    def load(wanted: list[int]) -> tuple[list[Array], tuple[str, ...]]:
        nonlocal lost_share
        record = owners[wanted[0]]
        if record["abscissa_spacing"]:  # Otherwise each point has its own time.
            lost_share = max(0.0, 1 - len(record["data"]) / max(1, record["num_pts"]))
        return [series[k] for k in wanted], notes + _about_length(record)

    recording = assemble(columns, rates, load, request)
    return replace(recording, rate_error=lost_share)


def _about_length(record: dict[str, Any]) -> tuple[str, ...]:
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
