"""XLSX workbooks, through python-calamine. A sheet is then read as the text that it would be saved as."""

import csv
import zipfile
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

from ..checks import InputError
from ..recording import Recording
from .limits import check_size, need
from .request import Request
from .text import read_text
from .unpack import scratch


def read_xlsx(path: Path, request: Request) -> Recording:
    calamine = need("python_calamine", "xlsx", "python-calamine")
    with zipfile.ZipFile(path) as archive:
        check_size(sum(member.file_size for member in archive.infolist()))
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
        name = max(sheets, key=lambda name: sheets[name].height)
        if sum(2 * sheet.height > sheets[name].height for sheet in sheets.values()) > 1:
            notes = (
                f"Several sheets hold data, and {name!r} was read. For another, give --channel SHEET/NAME.",
            )
    with scratch() as folder:
        with (folder / "sheet.tsv").open("w", encoding="utf-8", newline="") as text:
            csv.writer(text, delimiter="\t").writerows(map(_cell, row) for row in sheets[name].iter_rows())
        recording = read_text(folder / "sheet.tsv", request)
    return replace(recording, warnings=notes + recording.warnings)


def _cell(value: object) -> str:
    if type(value) is date:  # Midnight comes without its time.
        return f"{value} 00:00:00"
    return f"{value.total_seconds()} s" if isinstance(value, timedelta) else " ".join(str(value).split())
