"""Finding the table in a text file: its encoding, its dialect and where its data starts."""

import codecs
import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from ..checks import InputError
from .cells import Dialect, Stamps, is_comment, labelled, unprefixed
from .dialects import find_dialect
from .left_out import ends_garbled, left_out
from .limits import MOST_COLUMNS, MOST_LINE_CHARACTERS, TOO_LONG
from .numbering import is_numbering
from .preamble import Shape, first_row, width_of
from .request import ASK

SNIFF = 2 * MOST_LINE_CHARACTERS
"""The bytes at the start of a file that its layout is judged from."""

FEWEST_EARLY_VALUES = 20
"""A column that ends early, as a shorter channel does, is read if it has so many values."""

EARLY_ROWS = 200
"""The rows that are searched for such a column, and that a doubtful first row is compared with."""

RIVAL_LABELS_SHARE = 0.5
"""Labels on more lines than this share of the commonest ones' are another channel, and no rare message."""

TERMINAL_COLUMN = -1
"""The column of a terminal's own timestamps. They come late, so they are a clock of last resort."""

Parser = Callable[[str], float | None]
_VALUE = re.compile(r"\d|true|false|high|low", re.I)
_QUOTED = re.compile(r'(?<![^\n,;\t])"[^"]*"')
_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}


@dataclass(frozen=True)
class Layout:
    """A table that starts on line `start`, counted from 0, with numbers in the `used` columns.

    Those in `stamps` hold timestamps. The `header` is the lines above it, `notes` are doubts about the
    clock, and `dropped` says what else that header holds. If it `ends_garbled`, its last line is no
    heading. If the table `is_numbered`, that line counts the columns.
    """

    dialect: Dialect
    start: int
    used: list[int]
    stamps: set[int]
    header: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    dropped: tuple[str, ...] = ()
    ends_garbled: bool = False
    is_numbered: bool = False

    def parser(self, column: int) -> Parser:
        return Stamps() if column in self.stamps or column == TERMINAL_COLUMN else self.dialect.number


def first_lines(path: Path) -> tuple[str, list[str]]:
    """Return a text file's encoding and its first lines."""
    with path.open("rb") as file:
        start = file.read(SNIFF)
    whole = len(start) < SNIFF or start.endswith(bytes(8))
    if start.endswith(bytes(8)):  # A logger that lost power leaves zeros after its last row.
        start = start[: (len(start.rstrip(b"\0")) + 3) // 4 * 4]
    encoding = next((name for mark, name in _MARKS.items() if start.startswith(mark)), "")
    if not encoding and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = codecs.getincrementaldecoder(encoding or "utf-8-sig")().decode(start)
    except UnicodeError:
        # Digits and separators are the same in every legacy code page; only names can come out wrong.
        encoding, text = "cp1252", start.decode("cp1252", "replace")
    text = text.rstrip("\0")
    if len(re.findall(r"[\x00-\x08\x0e-\x19\ue000-\uf8ff]", text)) > len(text) / 200:
        raise InputError("this is not text or any other format that is read here; export it as CSV")
    lines = re.split(r"\r\n|\n|\r", text)
    whole |= len(lines[-1]) > len(text) / 2
    return encoding or "utf-8-sig", lines if whole else lines[:-1]


def find_layout(lines: list[str]) -> Layout:
    """Take the dialect that makes most cells numbers, and the first run of rows shaped like the rest."""
    lines = list(map(unprefixed, lines))
    body = [line for line in lines if _VALUE.search(line) and not is_comment(line)]
    if len(max(lines, key=len)) > MOST_LINE_CHARACTERS or any(
        len(re.findall("[,;\t]", x)) > MOST_COLUMNS for x in body
    ):
        raise InputError(TOO_LONG)
    if layout := _labelled(lines, body):
        return layout
    sample = body[len(body) // 3 :: 1 + len(body) // 150]
    dialect = find_dialect(lines, sample)
    kinds = [dialect.kinds(line) for line in sample]
    numeric, stamped, worded = (_tally(kinds, letters) for letters in ("nt", "t", "w"))
    steady = {k for k in numeric if numeric[k] > worded[k]}
    used = sorted(steady | _early_columns(body, dialect))
    if not used:
        raise InputError("no column of numbers was found; check that this is the right file")
    ((width, _),) = Counter(width_of(line, dialect) for line in sample).most_common(1)
    shape = Shape(dialect, sorted(steady) or used, width, opens_with_words=worded[0] >= len(sample) / 2)
    start = first_row(lines, shape)
    rows = [line for line in lines[start:] if _VALUE.search(line) and not is_comment(line)][:EARLY_ROWS]
    is_numbered = is_numbering(lines[start], rows[1:], dialect)
    if is_numbered:
        start = next(k for k in range(start + 1, len(lines)) if width_of(lines[k], dialect))
    # Rows of numbers in the header may have shown columns that the table lacks.
    used = sorted(steady | _early_columns(rows, dialect)) or used
    stamps = {k for k in used if stamped[k] > numeric[k] / 2}
    unwrapped = _QUOTED.sub(lambda cell: cell[0].replace("\n", " "), "\n".join(lines[:start]))
    header = tuple(line for line in unwrapped.split("\n") if line.strip())
    layout = _with_thousands(Layout(dialect, start, used, stamps, header), lines[start:])
    return replace(
        layout,
        dropped=left_out(header, rows, shape),
        ends_garbled=ends_garbled(header, rows, shape),
        is_numbered=is_numbered,
    )


def _early_columns(rows: list[str], dialect: Dialect) -> set[int]:
    """Return the columns that hold values in the first rows."""
    early = _tally(map(dialect.kinds, rows[:EARLY_ROWS]), "nt")
    return {k for k in early if early[k] >= FEWEST_EARLY_VALUES}


def _tally(kinds: Iterable[str], letters: str) -> Counter[int]:
    """Count, for each column, the cells of these kinds."""
    return Counter(k for row in kinds for k, kind in enumerate(row) if kind in letters)


def _labelled(lines: list[str], body: list[str]) -> Layout | None:
    """Return the layout of a serial plotter's lines, such as ``tach:512,ref:33``, or None for other lines."""
    plain = Dialect(None)
    rows = [labelled(line) for line in body]
    kinds = Counter(tuple(row) for row in rows if row and None not in map(plain.number, row.values()))
    if kinds.total() < max(3, 0.8 * len(body)):
        return None
    (labels, count), *others = kinds.most_common(2)
    if others and others[0][1] > RIVAL_LABELS_SHARE * count:
        raise InputError(
            "the lines hold different labels in turn; print all of one sample's values on one line"
        )
    start = next(k for k, line in enumerate(lines) if tuple(labelled(line)) == labels)
    header = tuple(line for line in lines[:start] if line.strip())
    return Layout(Dialect(",", ".", labels), start, list(range(len(labels))), set(), header)


def _with_thousands(layout: Layout, lines: list[str]) -> Layout:
    """Take the decimal mark for a thousands mark, if no cell is against that and a column calls for it."""
    dialect = layout.dialect
    rows = [dialect.split(line) for line in lines if not is_comment(line)]
    cells = [
        [row[k] for row in rows if len(row) > k and dialect.number(row[k]) is not None] for k in layout.used
    ]
    marked = [column for column in cells if any(dialect.decimal in cell for cell in column)]
    grouped = re.compile(rf"-?\d{{0,3}}|-?[1-9]\d{{0,2}}(?:\{dialect.decimal}\d{{3}})+")
    if not marked or not all(grouped.fullmatch(cell) for column in marked for cell in column):
        return layout
    other = replace(dialect, decimal="," if dialect.decimal == "." else ".")

    def in_order(reading: Dialect) -> bool:
        values = [reading.number(cell) or 0 for cell in marked[0] if cell]
        return values == sorted(values)

    crosses = any(_crosses_a_thousand(column, dialect.decimal) for column in marked)
    if crosses or (in_order(other) and not in_order(dialect)):
        return replace(layout, dialect=other)
    fine = re.search(r"(?<![a-z])(?:[muµμn]s|millis|micros)", " ".join(layout.header), re.I)
    native = (
        "," if dialect.separator == ";" else "."
    )  # Semicolons between cells mean a land of decimal commas.
    if not (fine and "," in (dialect.decimal, native) and in_order(other)):
        return layout
    meaning, other = ("decimal", dialect) if dialect.decimal == native else ("thousands", other)
    note = (
        f"The mark in {max(marked[0], key=len)!r} can be read in two ways, and is taken as a {meaning} "
        f"mark. If it is not, {ASK}."
    )
    return replace(layout, dialect=other, notes=(note,))


def _crosses_a_thousand(cells: list[str], mark: str) -> bool:
    """Tell whether cells such as ``950`` and ``1.100`` can only be whole numbers with a thousands `mark`."""
    bare = [cell.lstrip("-") for cell in cells if mark not in cell and cell.strip("-0")]
    marked = [cell.lstrip("-") for cell in cells if mark in cell]
    # A writer of decimals that leaves out the zeros of 5.000 would leave out those of 1.100 too.
    keeps_zeros = bool(bare) and any(cell.endswith("0") for cell in marked)
    hundreds_beside_units = any(len(cell) == 3 for cell in bare) and all(
        cell.index(mark) == 1 for cell in marked
    )
    return keeps_zeros or hundreds_beside_units
