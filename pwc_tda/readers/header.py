"""What the lines above the data say: names, units and the sample rate."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from . import names, units
from .cells import Dialect
from .layout import Layout
from .limits import MOST_CELL_CHARACTERS, MOST_QUOTED_CHARACTERS
from .owners import Rate
from .preamble import SECTION, width_of

_UNIT = re.compile(
    r"[(\[].*[)\]]|[mkμu]?(?:v|volts?|a|amps?|pa|n|g|hz|m)|rpm|psi|bar|deg|°.?|%|-|m/s.*|counts?|sequence|units?"
)
_VALUE = (
    r"(?![a-z])[\s_,]*(?:in\s+)?(?:[(\[](?P<within>[^)\]]*)[)\]]|(?P<before>[a-zμ/]*))[\s:=,;|\"]*"
    r"(?P<over>1/)?(?P<number>\.?\d(?:[\d.,'’]|(?<=\d)[ \xa0\u202f](?=\d{3}(?!\d)))*(?:e[+-]?\d+)?)"
    # A word that is followed by a value of its own is the next setting, and no unit.
    r"(?:[\s,;|\"]+[a-z][a-z_ ]+(?<!hz)(?<!/s)\s*[:=]"
    r"|[\s,;\"]*[(\[]?(?P<after>[^\s,;|\")\]]*(?: per \w+| ?/ ?\w+)?))"
)
_RATE = re.compile(
    r"(?:sampl(?:e|ing)[\s_-]*(?:rate|frequency|freq)|samples[\s_-]*(?:per|/)[\s_-]*s(?:ec(?:ond)?)?"
    r"|(?:scan|record(?:ing)?|acquisition)\s*rate|sampled at|abtastrate|fréquence d.échantillonnage"
    r"|(?<![a-z])fs|^\W*rate)" + _VALUE,
    re.I,
)
_STEP = re.compile(
    r"(?:increment|delta[\s_]*(?:time|t|x)|sampl(?:e|ing)[\s_-]*(?:interval|period)|time[\s_]*(?:step|interval)"
    r"|(?<![a-z])(?:dt|tinc)|^\W*interval)" + _VALUE,
    re.I,
)
_TIME_UNIT = re.compile(r"(?:time|horizontal|x)[\s_]*units?\W+(\w+)|\btimes?\b\W+(?:is |are )?in (\w+)", re.I)
_LONG_RUN = re.compile(r"(.)\1{32,}")
"""A character that is repeated, as in a ruled line, often enough to make the search for a rate slow."""


class Heading(NamedTuple):
    """A column's `name` and `unit`, and the `aliases` that the header also gives it. Each may be empty."""

    name: str
    unit: str
    aliases: tuple[str, ...]


class _NameRow(NamedTuple):
    """A line that may name the columns. The greater is the likelier: the fields are in order of weight."""

    names_an_axis: bool
    is_all_words: bool
    ends_with_the_data: bool
    line_number: int
    cells: list[str]


def headings(layout: Layout, row: list[str]) -> list[Heading]:
    """Return what the header says of each cell of the first `row` of data.

    >>> layout = Layout(Dialect(","), start=2, used=[0, 1], stamps=set(), header=("Time,Tach", "ms,V"))
    >>> [(heading.name, heading.unit) for heading in headings(layout, ["0", "4.9"])]
    [('Time', 'ms'), ('Tach', 'V')]
    """
    if layout.dialect.labels:
        return [Heading(label, unit="", aliases=()) for label in layout.dialect.labels]
    width = max(len(row), layout.used[-1] + 1)
    name_rows, unit_rows = _name_and_unit_rows(layout, row, width)
    if name_rows:
        column_names = max(name_rows).cells
    elif unit_rows:
        column_names = unit_rows[0]
    else:
        column_names = [""] * width
    column_units = _column_units(layout, column_names, unit_rows[-1] if unit_rows else [""] * width)
    return [
        Heading(column_names[k], column_units[k], aliases=tuple(line.cells[k] for line in name_rows))
        for k in range(width)
    ]


def _name_and_unit_rows(layout: Layout, row: list[str], width: int) -> tuple[list[_NameRow], list[list[str]]]:
    """Return the lines of the header that may name the columns, and those that give their units."""
    name_rows: list[_NameRow] = []
    unit_rows = []
    data_width = max(layout.used[-1] + 1, _filled_width(row))
    for line_number, line in enumerate(_possible_headings(layout, row)):
        cells = _aligned_cells(line, layout, row)
        cells += [""] * (width - len(cells))
        used_cells = [cells[k] for k in layout.used]
        is_a_setting_for_each = all(re.search(r"= ?\d", cell) for cell in used_cells)
        if not any(used_cells) or is_a_setting_for_each:
            continue
        names_above = name_rows[-1].cells if name_rows else []
        if _gives_the_axis_a_unit(cells, names_above) or _is_units(used_cells):
            unit_rows.append(cells)
            continue
        name_row = _NameRow(
            names_an_axis=any(map(names.names_an_axis, used_cells)),
            is_all_words=_is_all_words(used_cells, layout.dialect),
            ends_with_the_data=not any(cells[data_width:]),
            line_number=line_number,
            cells=cells,
        )
        if _may_name_the_columns(name_row, used_cells):
            name_rows.append(name_row)
    return name_rows, unit_rows


def _aligned_cells(line: str, layout: Layout, row: list[str]) -> list[str]:
    """Split a line of the header so that its cells stand over those of the first `row` of data."""
    cells = _heading_cells(line, layout.dialect, layout.used[-1] + 1)
    is_one_short = len(cells) == len(row) - 1 and row[-1]
    opens_with_an_index = row[:1] in (["0"], ["1"]) and layout.used[0] == 0
    if not (is_one_short and opens_with_an_index):
        return cells
    # Some programs write no heading over the index.
    if not names.names_an_axis(cells[0]) and _is_all_words(cells, layout.dialect):
        return ["", *cells]
    return cells


def _is_all_words(cells: list[str], dialect: Dialect) -> bool:
    """Tell whether no cell holds a number, a date or a time of day."""
    return all(dialect.number(cell) is None and not re.match(r"\d+[:/.-]\d", cell) for cell in cells if cell)


def _gives_the_axis_a_unit(cells: list[str], names_above: list[str]) -> bool:
    """Tell whether a unit of time stands under the name of a time or an index."""
    return any(
        names.names_an_axis(name) and units.seconds(cell.strip("()[]"))
        for name, cell in zip(names_above, cells, strict=False)
    )


def _may_name_the_columns(line: _NameRow, used_cells: list[str]) -> bool:
    """Tell a row of names from a row of settings, by the cells that stand over the values."""
    if all(used_cells[1:]):
        # Only a row that names the time axis may number its channels.
        return line.names_an_axis or line.is_all_words
    # Only an index goes without a heading. It comes first, unless the columns were rearranged.
    lacks_one_of_several = used_cells.count("") == 1 and len(used_cells) > 2
    return line.names_an_axis and line.is_all_words and lacks_one_of_several


def _column_units(layout: Layout, column_names: list[str], unit_row: list[str]) -> list[str]:
    """Return each column's unit, from the row of units or from a remark such as ``Time unit: ms``."""
    column_units = [cell.strip("()[] ") for cell in unit_row]
    if time_unit := _remarked_time_unit(layout.header):
        time_column = next((k for k in layout.used if names.is_time(column_names[k])), layout.used[0])
        column_units[time_column] = column_units[time_column] or time_unit
    return ["" if names.is_index(unit) or unit == "-" else unit for unit in column_units]


def _remarked_time_unit(header: Sequence[str]) -> str:
    """Return the unit in ``Time unit: ms`` or ``times are in ms``. The second form must name a known one."""
    remark = _TIME_UNIT.search("\n".join(header))
    if not remark:
        return ""
    as_setting, in_prose = remark.groups()
    if as_setting:
        return as_setting
    return in_prose if units.seconds(in_prose) else ""


def _possible_headings(layout: Layout, row: list[str]) -> list[str]:
    """Return the lines of the header, but for its tables of numbers and a garbled row of data."""
    dialect = layout.dialect
    lines = list(layout.header[:-1] if layout.ends_garbled else layout.header)
    if layout.is_numbered and len(lines) > 1 and SECTION.fullmatch(lines[-2]):
        return []  # The table's section has its headings, and they are only numbers.
    data_width = _filled_width(row)
    opens_with_number = [False, *(dialect.kinds(line)[:1] == "n" for line in lines), False]
    kept = []
    for k, (line, below) in enumerate(pairwise([*lines, ""])):
        number_above, number_here, number_below = opens_with_number[k : k + 3]
        is_in_a_table = number_here and (number_above or number_below)
        heads_a_table = number_below and width_of(line, dialect) == width_of(below, dialect) != data_width
        if not (is_in_a_table or heads_a_table):
            kept.append(line)
    return kept


def _filled_width(row: list[str]) -> int:
    """Return the number of cells in a row, without the empty ones at its end."""
    return max((k for k, cell in enumerate(row, 1) if cell), default=0)


def _heading_cells(line: str, dialect: Dialect, width: int) -> list[str]:
    """Split a line of headings, which may be a comment. Where spaces part the cells, a name may hold one."""
    line = re.sub(r"^\s*(?:[#%]+|//)\s*(?=[^\s,;|])", "", line)
    if dialect.separator is not None or '"' in line:
        return dialect.split(line)
    cells = re.split(r"\s{2,}", line.strip())
    if len(cells) != width:
        cells = re.split(r"\s+(?![(\[])", line.strip())  # A unit in brackets stays with its name.
    return [cell[:MOST_CELL_CHARACTERS] for cell in cells]


def _is_units(row: list[str]) -> bool:
    """Tell whether each filled cell is a unit. Single letters, such as ``A,V``, are more often names."""
    cells = [units.fold(cell) for cell in row if cell]
    are_lone_letters = all(len(cell) == 1 for cell in cells) and cells[0] != "s"
    return not are_lone_letters and all(cell in units.SECONDS or _UNIT.fullmatch(cell) for cell in cells)


def rates_in_columns(lines: Sequence[str], dialect: Dialect) -> list[Rate]:
    """Read 'Start' and 'Increment' where an oscilloscope puts them: over their values, after the channels."""
    padding = f" {dialect.separator or ''}"
    for above, below in pairwise(lines):
        keys = dialect.split(above.lower().rstrip(padding))
        if "increment" not in keys:
            continue
        cells = dialect.split(below.lower().rstrip(padding))
        cells = cells[-len(keys) :]  # A surplus unit at the start pushes the values to the right.
        settings = {key: dialect.number(cell) or 0 for key, cell in zip(keys, cells, strict=False)}
        start = settings.get("start", 0)
        if hertz := units.rate(settings.get("increment", 0), unit="", step=True):
            return [Rate(hertz, "the header's Increment", start=start if math.isfinite(start) else 0)]
    return []


def stated_rates(lines: Sequence[str], decimal: str) -> list[Rate]:
    """Return the rates that these lines give, as a rate or as the time between samples.

    >>> [rate.hertz for rate in stated_rates(["Sample rate: 2 kHz", "dt = 0.5 ms"], decimal=".")]
    [2000.0, 2000.0]
    """
    settings = []
    for line, below in pairwise([*lines, ""]):
        is_value_below = line.rstrip().endswith(":")
        setting = line + below if is_value_below else line
        settings.append(_LONG_RUN.sub(r"\1", setting).replace("µ", "μ"))
    rates = [_matched_rate(match, decimal, is_step=False) for match in map(_RATE.search, settings) if match]
    steps = [_matched_rate(match, decimal, is_step=True) for match in map(_STEP.search, settings) if match]
    return rates + steps


def _matched_rate(match: re.Match[str], decimal: str, *, is_step: bool) -> Rate:
    """Return the rate that a setting gives, in the first unit beside its value that is understood."""
    value = _value(match["number"].rstrip(".,"), decimal)
    if match["over"] and value:
        value = 1 / value
    words_beside = [word for word in match.group("within", "before", "after") if word and word != "of"]
    in_each_unit = (units.rate(value, word.rstrip("."), step=is_step) for word in words_beside or [""])
    hertz = next(filter(None, in_each_unit), None)
    quote = match[0].strip(" #,;")[:MOST_QUOTED_CHARACTERS]
    return Rate(hertz, f"the header's {quote!r}")


def _value(text: str, decimal: str) -> float:
    """Read a number from a header, where commas may also part one copy for each channel. NaN if unclear."""
    copies = text.split(",")
    if len(set(copies)) == 1:
        text = copies[0]
    maybe_thousands = re.fullmatch(r"[1-9]\d{0,2}(?P<mark>[.,])\d{3}", text)
    if maybe_thousands and maybe_thousands["mark"] != decimal:
        return math.nan
    other_decimal = "," if decimal == "." else "."
    for mark in (decimal, other_decimal):
        value = Dialect(separator=None, decimal=mark).number(text)
        if value is not None:
            return value
    return math.nan
