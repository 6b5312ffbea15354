"""Refusing a workbook that would not fit in memory, before its library tries to load it."""

import re
import zipfile
from pathlib import Path
from typing import IO, NamedTuple

from ..checks import InputError
from .limits import check_size

MOST_SPARSE_CELLS = 2_000_000
"""calamine stores every cell of a sheet's range, so one of more cells than this must be fairly full."""

TOP_BYTES = 4096
"""A sheet states its range within this number of bytes of its start."""

BLOCK_BYTES = 1 << 20
"""Bytes of a sheet that are searched at once."""

OVERLAP_BYTES = 512
"""Each block is searched with this much of the last, which is more than the opening tag of a cell takes."""

_STATED_CORNER = re.compile(rb'<dimension ref="\w+:([A-Z]{1,3})(\d+)"')
_FILLED_CELL = re.compile(rb'<c\s[^<>]*?(?<!\w)r="([A-Z]{1,3})(\d+)"[^<>]*(?<!/)>\s*<(?:v>[^<]|v |is|f)')


class _Cell(NamedTuple):
    """A cell's address, as its sheet spells it."""

    letters: bytes
    digits: bytes


def check_workbook_size(path: Path) -> None:
    """Refuse a workbook that is too large, or whose range a stray value has made so."""
    if not zipfile.is_zipfile(path):
        check_size(path.stat().st_size)
        return
    with zipfile.ZipFile(path) as archive:
        check_size(sum(member.file_size for member in archive.infolist()))
        for member in archive.infolist():
            with archive.open(member) as file:
                _check_range(file, most_cells=max(MOST_SPARSE_CELLS, member.file_size))


def _check_range(file: IO[bytes], most_cells: int) -> None:
    """Refuse a sheet whose values span more than `most_cells`."""
    top = file.read(TOP_BYTES)
    stated = _STATED_CORNER.search(top)
    if not stated:
        return
    corner = _Cell(*stated.groups())
    if _column_number(corner.letters) * int(corner.digits) <= most_cells:
        return
    # The stated range takes in cells that are only formatted, but calamine stores none of those.
    lowest, rightmost = _outermost_values(file, top)
    if _column_number(rightmost.letters) * int(lowest.digits) > most_cells:
        strays = " and ".join(sorted({b"".join(cell).decode() for cell in (lowest, rightmost)}))
        raise InputError(f"a sheet reaches to {strays} but is nearly empty; delete the stray cells there")


def _outermost_values(file: IO[bytes], top: bytes) -> tuple[_Cell, _Cell]:
    """Return the lowest and the rightmost cell with a value, in a sheet whose `top` is read already."""
    lowest = rightmost = (b"A", b"1")
    block = top
    while block:
        cells = _FILLED_CELL.findall(block)
        lowest = max([lowest, *cells], key=_top_to_bottom)
        rightmost = max([rightmost, *cells], key=_left_to_right)
        more = file.read(BLOCK_BYTES)
        block = block[-OVERLAP_BYTES:] + more if more else b""
    return _Cell(*lowest), _Cell(*rightmost)


def _top_to_bottom(cell: tuple[bytes, bytes]) -> int:
    _, digits = cell
    return int(digits)


def _left_to_right(cell: tuple[bytes, bytes]) -> tuple[int, bytes]:
    letters, _ = cell
    return len(letters), letters


def _column_number(letters: bytes) -> int:
    """Return 1 for column A, 26 for Z, 27 for AA, and so on."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number
