"""Workbooks, through python-calamine. A sheet is then read as the text that it would be saved as."""

import csv
import re
from dataclasses import replace
from datetime import date, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from ..checks import InputError
from ..recording import Recording
from .limits import need
from .request import Request
from .sheet_size import check_workbook_size
from .text import read_text
from .units import fold
from .unpack import scratch

TOP_ROWS = 200
"""This number of rows shows a sheet's headings and its decimal mark."""

FEWEST_ROWS = 10
"""A sheet with fewer rows of values than this is a cover page, if another sheet has more."""

RIVAL_SHARE = 0.5
"""A sheet that is longer than this share of the chosen one may be the one that was meant."""

_DECIMAL_COMMA = re.compile(r"-?(?:0,\d+|\d+,(?!\d{3}$)\d+)")
"""A number whose comma cannot be a thousands mark."""


def read_workbook(path: Path, request: Request) -> Recording:
    """Read one channel of a workbook. It may be named with its sheet, as ``SHEET/NAME``."""
    calamine = need("python_calamine", "xlsx", "python-calamine")
    check_workbook_size(path)
    with path.open("rb") as file:
        book = calamine.CalamineWorkbook.from_filelike(file)
    sheets = {name: sheet for name in book.sheet_names if (sheet := book.get_sheet_by_name(name)).height}
    if not sheets:
        raise InputError("the workbook is empty; export it again")
    hidden = {x.name for x in book.sheets_metadata if x.visible != calamine.SheetVisibleEnum.Visible}
    name, slash, channel = (request.channel or "").partition("/")
    notes: tuple[str, ...] = ()
    if slash and name in sheets:
        request = replace(request, channel=channel or None)
    else:
        name, notes = _choose_sheet(sheets, hidden, request.channel)
    with scratch() as folder:
        _save_as_text(sheets[name], folder / "sheet.tsv")
        recording = read_text(folder / "sheet.tsv", request)
    return replace(recording, sheet=name, warnings=notes + recording.warnings)


def _save_as_text(sheet: Any, path: Path) -> None:
    """Write a sheet to a file, with tabs between its cells."""
    # Numbers that were pasted as text keep their decimal comma, so the others get one too.
    decimal = "," if any(map(_DECIMAL_COMMA.fullmatch, _texts(sheet))) else "."
    rows = ([_cell(value, decimal) for value in row] for row in sheet.iter_rows())
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter="\t").writerows(rows)


def _with_channel(sheets: dict[str, Any], channel: str | None) -> dict[str, Any]:
    """Return the sheets with a heading that may be the `channel`, or all of them if none has."""
    wanted = fold(channel or "")
    if not wanted or wanted.isdecimal():
        return sheets
    found = {
        name: sheet
        for name, sheet in sheets.items()
        if any(fold(text).startswith(wanted) for text in _texts(sheet))
    }
    return found or sheets


def _choose_sheet(
    sheets: dict[str, Any], hidden: set[str], channel: str | None
) -> tuple[str, tuple[str, ...]]:
    """Return the name of the longest sheet of data, a visible one if possible, and any doubts."""
    sheets = _with_channel(sheets, channel)
    with_data = [name for name, sheet in sheets.items() if _holds_data(sheet)] or list(sheets)
    visible = [name for name in with_data if name not in hidden]
    chosen = max(visible or with_data, key=lambda name: sheets[name].height)
    rivals = [
        f"{name!r}, which is hidden" if name in hidden else repr(name)
        for name in with_data
        if name != chosen and sheets[name].height > RIVAL_SHARE * sheets[chosen].height
    ]
    notes = []
    if chosen in hidden:
        notes.append(f"The sheet {chosen!r} is hidden. It was read because no visible one has the data.")
    if rivals:
        advice = "write the channel as SHEET/NAME" if channel else "give --channel SHEET/NAME"
        notes.append(
            f"Several sheets hold data, and {chosen!r} was read. For another ({'; '.join(rivals)}), {advice}."
        )
    return chosen, tuple(notes)


def _holds_data(sheet: Any) -> bool:
    """Tell a sheet of samples from a cover page, by the rows that have a digit or a logic level in them."""
    rows = (row for row in sheet.iter_rows() if re.search(r"\d|True|False", str(row)))
    return len(list(islice(rows, FEWEST_ROWS))) == FEWEST_ROWS


def _texts(sheet: Any) -> list[str]:
    """Return the cells at the top of a sheet that hold text."""
    return [cell for row in islice(sheet.iter_rows(), TOP_ROWS) for cell in row if isinstance(cell, str)]


def _cell(value: object, decimal: str) -> str:
    """Return a cell's value as text on one line, with this `decimal` mark."""
    if type(value) is float:
        return str(value).removesuffix(".0").replace(".", decimal)
    if type(value) is date:  # Midnight comes without its time.
        return f"{value} 00:00:00"
    if isinstance(value, timedelta):
        return f"{value.total_seconds()} s"
    return " ".join(str(value).split())
