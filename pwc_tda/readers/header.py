"""What the lines above the data say: names, units and the sample rate."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from . import names, units
from .cells import Dialect
from .layout import Layout
from .limits import MOST_CELL_CHARACTERS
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


def headings(layout: Layout, row: list[str]) -> list[tuple[str, str, tuple[str, ...]]]:
    """Return a name, a unit and other names, all perhaps empty, for each cell of the first `row` of data."""
    dialect, used = layout.dialect, layout.used
    if dialect.labels:
        return [(label, "", ()) for label in dialect.labels]

    def worded(cells: list[str]) -> bool:
        return all(
            dialect.number(cell) is None and not re.match(r"\d+[:/.-]\d", cell) for cell in cells if cell
        )

    width = max(len(row), used[-1] + 1)
    unit_rows = []
    ranked: list[tuple[bool, bool, bool, int, list[str]]] = []
    for number, line in enumerate(_possible_headings(layout, row)):
        full = _heading_cells(line, dialect, used[-1] + 1)
        # Some programs write no heading over the index.
        if (
            len(full) == len(row) - 1
            and row[-1]
            and row[0] in ("0", "1")
            and not names.names_an_axis(full[0])
        ):
            full = ["", *full] if worded(full) and used[0] == 0 else full
        full += [""] * (width - len(full))
        cells = [full[k] for k in used]
        above = ranked[-1][-1] if ranked else []
        under_time = any(
            names.names_an_axis(name) and units.seconds(cell.strip("()[]"))
            for name, cell in zip(above, full, strict=False)
        )
        if any(cells) and all(re.search(r"= ?\d", cell) for cell in cells):  # A setting for each channel.
            continue
        if any(cells) and (under_time or _is_units(cells)):
            unit_rows.append(full)
        elif any(cells):
            timed = any(map(names.names_an_axis, cells))
            exact = not any(full[max(used[-1] + 1, _filled_width(row)) :])
            # Only an index goes without a heading. It comes first, unless the columns were rearranged.
            if not all(cells[1:]) and not (timed and worded(cells) and cells.count("") == 1 < len(cells) - 1):
                continue
            # Only a row that names the time axis may number its channels; other such rows are settings.
            if timed or worded(cells):
                ranked.append((timed, worded(cells), exact, number, full))
    found = max(ranked)[-1] if ranked else unit_rows[0] if unit_rows else [""] * width
    given = [cell.strip("()[] ") for cell in unit_rows[-1]] if unit_rows else [""] * width
    if match := _TIME_UNIT.search("\n".join(layout.header)):
        k = next((k for k in used if names.is_time(found[k])), used[0])
        given[k] = given[k] or match[1] or match[2] * bool(units.seconds(match[2]))
    return [
        (
            found[k],
            "" if names.is_index(given[k]) or given[k] == "-" else given[k],
            tuple(r[-1][k] for r in ranked),
        )
        for k in range(width)
    ]


def _possible_headings(layout: Layout, row: list[str]) -> list[str]:
    """Return the lines of the header, but for its own tables of numbers and a garbled row of data."""
    dialect = layout.dialect
    lines = list(layout.header[:-1] if layout.ends_garbled else layout.header)
    if layout.is_numbered and len(lines) > 1 and SECTION.fullmatch(lines[-2]):
        return []  # The table's section has its headings, and they are only numbers.
    data_width = _filled_width(row)
    opens_with_number = [False, *(dialect.kinds(line)[:1] == "n" for line in lines), False]
    kept = []
    for k, (line, below) in enumerate(pairwise([*lines, ""])):
        previous, own, following = opens_with_number[k : k + 3]
        is_in_a_table = own and (previous or following)
        heads_a_table = following and width_of(line, dialect) == width_of(below, dialect) != data_width
        if not (is_in_a_table or heads_a_table):
            kept.append(line)
    return kept


def _filled_width(row: list[str]) -> int:
    return max((k for k, cell in enumerate(row, 1) if cell), default=0)


def _heading_cells(line: str, dialect: Dialect, width: int) -> list[str]:
    line = re.sub(r"^\s*(?:[#%]+|//)\s*(?=[^\s,;|])", "", line)
    if dialect.separator is None and '"' not in line:
        wide = re.split(r"\s{2,}", line.strip())
        cells = wide if len(wide) == width else re.split(r"\s+(?![(\[])", line.strip())
        return [cell[:MOST_CELL_CHARACTERS] for cell in cells]
    return dialect.split(line)


def _is_units(row: list[str]) -> bool:
    cells = [units.fold(cell) for cell in row if cell]
    lone_names = all(len(cell) == 1 for cell in cells) and cells[0] != "s"
    return not lone_names and all(cell in units.SECONDS or _UNIT.fullmatch(cell) for cell in cells)


def rates_in_columns(lines: Sequence[str], dialect: Dialect) -> list[Rate]:
    """Read 'Start' and 'Increment' where an oscilloscope puts them: over their values, after the channels."""
    for above, below in pairwise(lines):
        keys, cells = (
            dialect.split(line.lower().rstrip(f" {dialect.separator or ''}")) for line in (above, below)
        )
        if "increment" in keys:
            cells = cells[-len(keys) :]  # A surplus unit at the start pushes the values to the right.
            found = {key: dialect.number(cell) or 0 for key, cell in zip(keys, cells, strict=False)}
            start = found.get("start", 0)
            if hertz := units.rate(found.get("increment", 0), "", step=True):
                return [Rate(hertz, "the header's Increment", start=start if math.isfinite(start) else 0)]
    return []


def stated_rates(lines: Sequence[str], decimal: str) -> list[Rate]:
    """Return the rates that these lines give, as a rate or as the time between samples."""
    # A setting's value may stand on the line below it.
    lines = [line + below * line.rstrip().endswith(":") for line, below in pairwise([*lines, ""])]
    lines = [re.sub(r"(.)\1{32,}", r"\1", line) for line in lines]  # Long runs would make the search slow.
    rates = []
    for pattern in (_RATE, _STEP):
        for match in filter(None, (pattern.search(line.replace("µ", "μ")) for line in lines)):
            value = _value(match["number"].rstrip(".,"), decimal)
            value = 1 / value if match["over"] and value else value
            given = [u for u in (match["within"], match["before"], match["after"]) if u and u != "of"]
            found = (units.rate(value, unit.rstrip("."), pattern is _STEP) for unit in given or [""])
            rates.append(
                Rate(next(filter(None, found), None), f"the header's {match[0].strip(' #,;')[:60]!r}")
            )
    return rates


def _value(text: str, decimal: str) -> float:
    """Read a number from a header, where commas may also part one copy for each channel. NaN if unclear."""
    copies = text.split(",")
    text = copies[0] if len(set(copies)) == 1 else text
    grouped = re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}", text)
    value = Dialect(None, decimal).number(text)
    if value is None:
        value = Dialect(None, "," if decimal == "." else ".").number(text)
    return math.nan if value is None or (grouped and grouped[1] != decimal) else value
