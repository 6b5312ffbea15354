"""Workbooks, through python-calamine. A sheet is then read as the text that it would be saved as."""

import csv
import re
import zipfile
from dataclasses import replace
from datetime import date, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from ..checks import InputError
from ..recording import Recording
from .limits import check_size, need
from .request import Request
from .text import read_text
from .units import fold
from .unpack import scratch

SPARSE = 2_000_000
"""calamine stores every cell of a sheet's range, so one of more cells than this must be fairly full."""

TOP = 200
"""So many rows show a sheet's headings and its decimal mark."""


def read_workbook(path: Path, request: Request) -> Recording:
    calamine = need("python_calamine", "xlsx", "python-calamine")
    _check_size(path)
    with path.open("rb") as file:
        book = calamine.CalamineWorkbook.from_filelike(file)
    sheets = {name: sheet for name in book.sheet_names if (sheet := book.get_sheet_by_name(name)).height}
    if not sheets:
        raise InputError("the workbook is empty; export it again")
    name, slash, channel = (request.channel or "").partition("/")
    notes: tuple[str, ...] = ()
    if slash and name in sheets:
        request = replace(request, channel=channel or None)
    else:
        wanted = fold(request.channel or "")
        named = {
            k: x for k, x in sheets.items() if wanted and any(fold(t).startswith(wanted) for t in _texts(x))
        }
        sheets = named if named and not wanted.isdecimal() else sheets
        name = max(sheets, key=lambda name: sheets[name].height)
        if sum(2 * sheet.height > sheets[name].height for sheet in sheets.values()) > 1:
            notes = (
                f"Several sheets hold data, and {name!r} was read. For another, give --channel SHEET/NAME.",
            )
    # Numbers that were pasted as text keep their decimal comma, so the others get one too.
    point = (
        "," if any(re.fullmatch(r"-?(?:0,\d+|\d+,(?!\d{3}$)\d+)", t) for t in _texts(sheets[name])) else "."
    )
    with scratch() as folder:
        with (folder / "sheet.tsv").open("w", encoding="utf-8", newline="") as text:
            rows = ([_cell(value, point) for value in row] for row in sheets[name].iter_rows())
            csv.writer(text, delimiter="\t").writerows(rows)
        recording = read_text(folder / "sheet.tsv", request)
    return replace(recording, warnings=notes + recording.warnings)


def _check_size(path: Path) -> None:
    """Refuse a workbook that is too large, or whose range a stray cell has made so."""
    if not zipfile.is_zipfile(path):
        return check_size(path.stat().st_size)
    with zipfile.ZipFile(path) as archive:
        check_size(sum(member.file_size for member in archive.infolist()))
        for member in archive.infolist():
            with archive.open(member) as file:
                last = re.search(rb'<dimension ref="\w+:([A-Z]{1,3})(\d+)"', file.read(4096))
            width = sum((letter - 64) * 26**k for k, letter in enumerate(last[1][::-1])) if last else 0
            if last and width * int(last[2]) > max(SPARSE, member.file_size):
                cell = (last[1] + last[2]).decode()
                raise InputError(
                    f"a sheet reaches to {cell} but is nearly empty; delete the stray cells there"
                )


def _texts(sheet: Any) -> list[str]:
    return [cell for row in islice(sheet.iter_rows(), TOP) for cell in row if isinstance(cell, str)]


def _cell(value: object, point: str) -> str:
    if type(value) is float:
        return str(value).removesuffix(".0").replace(".", point)
    if type(value) is date:  # Midnight comes without its time.
        return f"{value} 00:00:00"
    return f"{value.total_seconds()} s" if isinstance(value, timedelta) else " ".join(str(value).split())
