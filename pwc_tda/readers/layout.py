"""Finding the table in a text file: its encoding, its dialect and where its data starts."""

import codecs
import math
import re
import statistics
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

OPENING_BYTES = 2 * MOST_LINE_CHARACTERS
"""The bytes at the start of a file that its layout is judged from. They hold the longest line allowed."""

ZERO_PADDING = bytes(8)
"""No text ends like this, but a logger that lost power leaves zeros after its last row."""

WIDEST_CHARACTER_BYTES = 4
"""Padding is cut at a multiple of this, so that the last character of UTF-16 or UTF-32 keeps its zeros."""

UTF16_ZERO_SHARE = 1 / 4
"""Text with over this share of zero bytes is UTF-16, in which every digit has one."""

MOST_CONTROL_SHARE = 1 / 200
"""A file with over this share of control characters is not text. A noisy serial line leaves fewer."""

SAMPLED_LINES = 150
"""The dialect is judged from at most this number of lines, since each is parsed in every dialect."""

FEWEST_EARLY_VALUES = 20
"""A column that ends early, as a shorter channel does, is read if it has this number of values."""

EARLY_ROWS = 200
"""The rows that are searched for such a column, and that a doubtful first row is compared with."""

FEWEST_LABELLED_LINES = 3
"""Fewer lines such as ``gain:2`` than this are settings, and no serial plotter's log."""

LEAST_LABELLED_SHARE = 0.8
"""In a serial plotter's log, this share of the lines with values have labels. The rest may be garbled."""

RIVAL_LABELS_SHARE = 0.5
"""Labels on more lines than this share of the commonest ones' are another channel, and no rare message."""

TERMINAL_COLUMN = -1
"""The column of a terminal's own timestamps. They come late, so they are a clock of last resort."""

Parser = Callable[[str], float | None]
_VALUE = re.compile(r"\d|true|false|high|low", re.I)
_QUOTED = re.compile(r'(?<![^\n,;\t])"[^"]*"')
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x19\ue000-\uf8ff]")
_FINE_TIME_UNIT = re.compile(r"(?<![a-z])(?:[muµμn]s|millis|micros)", re.I)
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass(frozen=True)
class Layout:
    """A table that starts on line `start`, counted from 0, with numbers in the `used` columns.

    Attributes
    ----------
    stamps
        The columns that hold timestamps.
    header
        The lines above the table.
    notes
        Warnings about the clock.
    dropped
        Warnings about anything else in the header.
    ends_garbled
        Whether the header's last line is a garbled row, and no heading.
    is_numbered
        Whether the header's last line only numbers the columns.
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
        """Return a function that reads the cells of a column, from the top down."""
        return Stamps() if column in self.stamps or column == TERMINAL_COLUMN else self.dialect.number


def first_lines(path: Path) -> tuple[str, list[str]]:
    """Return a text file's encoding and its first lines."""
    with path.open("rb") as file:
        opening = file.read(OPENING_BYTES)
    is_padded = opening.endswith(ZERO_PADDING)
    is_whole_file = is_padded or len(opening) < OPENING_BYTES
    if is_padded:
        characters = math.ceil(len(opening.rstrip(b"\0")) / WIDEST_CHARACTER_BYTES)
        opening = opening[: characters * WIDEST_CHARACTER_BYTES]
    encoding, text = _decoded(opening)
    text = text.rstrip("\0")
    if len(_CONTROL_CHARACTER.findall(text)) > MOST_CONTROL_SHARE * len(text):
        raise InputError("this is not text or any other format that is read here; export it as CSV")
    lines = re.split(r"\r\n|\n|\r", text)
    # The last line may be cut short, but is kept if it is most of the text: it may hold all the samples.
    if is_whole_file or len(lines[-1]) > len(text) / 2:
        return encoding, lines
    return encoding, lines[:-1]


def _decoded(opening: bytes) -> tuple[str, str]:
    """Return the encoding of a file's first bytes, and their text."""
    encoding = _unicode_encoding(opening)
    try:
        return encoding, codecs.getincrementaldecoder(encoding)().decode(opening)
    except UnicodeError:
        # Digits and separators are the same in every legacy code page; only names can come out wrong.
        return "cp1252", opening.decode("cp1252", "replace")


def _unicode_encoding(opening: bytes) -> str:
    """Return the form of Unicode that a file's first bytes suggest."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if opening.startswith(mark):
            return encoding
    if opening.count(0) <= UTF16_ZERO_SHARE * len(opening):
        return "utf-8-sig"
    zeros_come_second = opening[1::2].count(0) > opening[::2].count(0)
    return "utf-16-le" if zeros_come_second else "utf-16-be"


def find_layout(lines: list[str]) -> Layout:
    """Find the table in the first lines of a file.

    Its dialect is the one that makes most cells numbers. It starts at the first run of rows that are
    shaped like the rest.

    >>> layout = find_layout(["Bench 2", "time;tach", "0,0;5", "0,1;5", "0,2;0", "0,3;0", "0,4;5"])
    >>> layout.dialect.separator, layout.dialect.decimal, layout.start, layout.used
    (';', ',', 2, [0, 1])
    """
    lines = [unprefixed(line) for line in lines]
    body = _lines_with_values(lines)
    _check_line_sizes(lines, body)
    if layout := _labelled_layout(lines, body):
        return layout

    past_the_header = len(body) // 3
    stride = 1 + len(body) // SAMPLED_LINES
    sample = body[past_the_header::stride]
    dialect = find_dialect(lines, sample)
    kinds = [dialect.kinds(line) for line in sample]
    value_counts = _count_by_column(kinds, "nt")
    stamp_counts = _count_by_column(kinds, "t")
    word_counts = _count_by_column(kinds, "w")
    full_columns = {k for k in value_counts if value_counts[k] > word_counts[k]}
    used = sorted(full_columns | _early_columns(body, dialect))
    if not used:
        raise InputError("no column of numbers was found; check that this is the right file")

    usual_width = statistics.mode(width_of(line, dialect) for line in sample)
    opens_with_words = word_counts[0] >= len(sample) / 2
    shape = Shape(dialect, sorted(full_columns) or used, usual_width, opens_with_words)
    start = first_row(lines, shape)
    rows = _lines_with_values(lines[start:])[:EARLY_ROWS]
    is_numbered = is_numbering(lines[start], rows[1:], dialect)
    if is_numbered:
        start = next(k for k in range(start + 1, len(lines)) if width_of(lines[k], dialect))

    # Rows of numbers in the header may have shown columns that the table lacks.
    used = sorted(full_columns | _early_columns(rows, dialect)) or used
    header = _header_lines(lines[:start])
    layout = Layout(
        dialect,
        start,
        used,
        stamps={k for k in used if stamp_counts[k] > value_counts[k] / 2},
        header=header,
        dropped=left_out(header, rows, shape),
        ends_garbled=ends_garbled(header, rows, shape),
        is_numbered=is_numbered,
    )
    return _with_thousands(layout, lines[start:])


def _lines_with_values(lines: list[str]) -> list[str]:
    """Return the lines that hold a digit or a logic level, and are no comments."""
    return [line for line in lines if _VALUE.search(line) and not is_comment(line)]


def _check_line_sizes(lines: list[str], body: list[str]) -> None:
    """Refuse any line with too many characters, and a line of the `body` with too many cells."""
    is_too_long = max(map(len, lines)) > MOST_LINE_CHARACTERS
    if is_too_long or any(len(re.findall("[,;\t]", line)) > MOST_COLUMNS for line in body):
        raise InputError(TOO_LONG)


def _header_lines(lines: list[str]) -> tuple[str, ...]:
    """Return the lines that are not blank, with any quoted heading that was wrapped on one line again."""
    unwrapped = _QUOTED.sub(lambda cell: cell[0].replace("\n", " "), "\n".join(lines))
    return tuple(line for line in unwrapped.split("\n") if line.strip())


def _early_columns(rows: list[str], dialect: Dialect) -> set[int]:
    """Return the columns that hold values in the first rows."""
    value_counts = _count_by_column(map(dialect.kinds, rows[:EARLY_ROWS]), "nt")
    return {k for k, count in value_counts.items() if count >= FEWEST_EARLY_VALUES}


def _count_by_column(kinds: Iterable[str], letters: str) -> Counter[int]:
    """Count, for each column, the cells whose letter from `Dialect.kinds` is one of these `letters`."""
    return Counter(k for row in kinds for k, kind in enumerate(row) if kind in letters)


def _labelled_layout(lines: list[str], body: list[str]) -> Layout | None:
    """Return the layout of a serial plotter's lines, such as ``tach:512,ref:33``, or None for other lines."""
    number = Dialect(separator=None).number
    rows = [labelled(line) for line in body]
    numeric_rows = [row for row in rows if row and None not in map(number, row.values())]
    if len(numeric_rows) < max(FEWEST_LABELLED_LINES, LEAST_LABELLED_SHARE * len(body)):
        return None
    label_counts = Counter(tuple(row) for row in numeric_rows)
    (labels, count), *rivals = label_counts.most_common(2)
    if any(rival_count > RIVAL_LABELS_SHARE * count for _, rival_count in rivals):
        raise InputError(
            "the lines hold different labels in turn; print all of one sample's values on one line"
        )
    start = next(k for k, line in enumerate(lines) if tuple(labelled(line)) == labels)
    header = tuple(line for line in lines[:start] if line.strip())
    return Layout(
        Dialect(",", labels=labels), start, used=list(range(len(labels))), stamps=set(), header=header
    )


def _with_thousands(layout: Layout, lines: list[str]) -> Layout:
    """Take the decimal mark for a thousands mark, if no cell is against that and a column calls for it."""
    as_decimals = layout.dialect
    mark = as_decimals.decimal
    columns = _ambiguous_columns(layout, lines)
    if not columns:
        return layout
    as_thousands = replace(as_decimals, decimal="," if mark == "." else ".")
    first_column = columns[0]
    ascends_as_thousands = _ascends(first_column, as_thousands)
    ascends_only_as_thousands = ascends_as_thousands and not _ascends(first_column, as_decimals)
    if ascends_only_as_thousands or any(_crosses_a_thousand(column, mark) for column in columns):
        return replace(layout, dialect=as_thousands)

    # Times in a fine unit are often whole, so 1,250 ms is in doubt. Semicolons mean a land of decimal commas.
    local_decimal = "," if as_decimals.separator == ";" else "."
    has_fine_unit = _FINE_TIME_UNIT.search(" ".join(layout.header))
    is_in_doubt = has_fine_unit and "," in (mark, local_decimal) and ascends_as_thousands
    if not is_in_doubt:
        return layout
    if mark == local_decimal:
        meaning, dialect = "decimal", as_decimals
    else:
        meaning, dialect = "thousands", as_thousands
    note = (
        f"The mark in {max(first_column, key=len)!r} can be read in two ways, and is taken as a {meaning} "
        f"mark. If it is not, {ASK}."
    )
    return replace(layout, dialect=dialect, notes=(note,))


def _ambiguous_columns(layout: Layout, lines: list[str]) -> list[list[str]]:
    """Return the cells of each column with a decimal mark, or none unless all could be whole numbers."""
    dialect = layout.dialect
    rows = [dialect.split(line) for line in lines if not is_comment(line)]
    marked_columns = []
    for k in layout.used:
        cells = [row[k] for row in rows if len(row) > k and dialect.number(row[k]) is not None]
        if any(dialect.decimal in cell for cell in cells):
            marked_columns.append(cells)
    grouped_in_threes = re.compile(rf"-?\d{{0,3}}|-?[1-9]\d{{0,2}}(?:\{dialect.decimal}\d{{3}})+")
    could_be_whole = all(grouped_in_threes.fullmatch(cell) for cells in marked_columns for cell in cells)
    return marked_columns if could_be_whole else []


def _ascends(cells: list[str], dialect: Dialect) -> bool:
    """Tell whether the cells are in order, when they are read in this dialect."""
    values = [dialect.number(cell) or 0 for cell in cells if cell]
    return values == sorted(values)


def _crosses_a_thousand(cells: list[str], mark: str) -> bool:
    """Tell whether some cells can only be whole numbers with a thousands `mark`.

    >>> _crosses_a_thousand(["950", "1.100"], "."), _crosses_a_thousand(["5", "1.125"], ".")
    (True, False)
    """
    bare = [cell.lstrip("-") for cell in cells if mark not in cell and cell.strip("-0")]
    marked = [cell.lstrip("-") for cell in cells if mark in cell]
    # A writer of decimals that leaves out the zeros of 5.000 would leave out those of 1.100 too.
    keeps_zeros = bool(bare) and any(cell.endswith("0") for cell in marked)
    bare_reach_hundreds = any(len(cell) == 3 for cell in bare)
    marked_are_under_ten = all(cell.index(mark) == 1 for cell in marked)
    return keeps_zeros or (bare_reach_hundreds and marked_are_under_ten)
