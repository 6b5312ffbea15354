"""Turning the cells of a text file into numbers."""

import csv
import math
import re
from dataclasses import dataclass
from datetime import UTC, datetime
from difflib import get_close_matches

from .limits import MOST_CELL_CHARACTERS
from .units import seconds

_BLANK = re.compile(r"-{0,3}|\?|n/?a|-?nan|null|none|#(?:n/a|nv|div/0!|\w+[!?])", re.I)
_BEYOND = re.compile(r"([+-]?)(?:∞|inf(?:inity)?)", re.I)
_LOGIC = dict.fromkeys(["true", "high", "on", "wahr", "vrai"], 1.0)
_LOGIC |= dict.fromkeys(["false", "low", "off", "falsch", "faux"], 0.0)
_NUMBER = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?:[,'’ \xa0\u202f]\d{3})+(?:\.\d*)?")
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:[.,]\d+)? ?(?:Z|UTC|[+-]\d\d(?::?\d\d)?)?")
_DURATION = re.compile(r"([+-]?[\d.]+(?:e[+-]?\d+)?) ?([^\W\d]+),?(?: \+?(\d\d?):(\d\d):([\d.]+))?", re.I)
_TERMINAL = re.compile(r"(\d\d:\d\d:\d\d\.\d+) -> |\[([\d./ T-]{0,12}\d:\d\d:[\d.]+)\] ?")
_TUPLE = re.compile(r"[(\[](-?\d[^()\[\]]*)[)\]]\s*")
_LABELLED = re.compile(
    r"(?<![\w.-])([^\W\d][\w.-]*(?: ?[(\[][^)\]]{0,16}[)\]])?) ?[:=] ?"
    r"(?:([+-]?[\d.]+) ?([^\W\d]+|%)(?![\w+-]| ?[(\[:=])|([^\s,;]*))"
)
_DATE = r"(?:\d{1,4}[./ -](?:\d\d?|[a-z]{3,9})[./ -]\d{1,4}|[a-z]{3,9}\.? \d\d?,? \d{4}),?[ T]+"
_CLOCK = re.compile(rf"(?:{_DATE})?(?:(\d+):)?(\d\d?):(\d\d(?:[.,:]\d+)?)\s*(?:([ap])\.?m\.?|z|utc)?", re.I)
_WORD = re.compile(r"[^\W\d_]+")
_OPENS_WITH_NUMBER = re.compile(r'[\s"]*[+-]?\.?\d')
_SWAP = str.maketrans(",.", ".,")

MOST_NOTE_LINES = 20
"""A quote that is still open after so many lines is a stray one, and no note."""

ALIKE = 0.7
"""A word that shares this much of its letters with a label may be that label, garbled."""


@dataclass(frozen=True)
class Dialect:
    """How a file separates its cells (None for any white space) and marks decimals.

    With `labels`, each cell names itself, as in ``tach:512``. With `comma_stamps`, a comma parts the cells
    and also marks the decimals of a timestamp.
    """

    separator: str | None
    decimal: str = "."
    labels: tuple[str, ...] = ()
    comma_stamps: bool = False

    def split(self, line: str) -> list[str]:
        line = (
            re.sub(r"(:\d\d),", r"\1.", unprefixed(line), count=1) if self.comma_stamps else unprefixed(line)
        )
        if self.labels:
            found = labelled(line)
            return [found.get(label, "") for label in self.labels]
        if '"' in line:
            row = next(csv.reader([line], delimiter=self.separator or " ", skipinitialspace=True), [])
        else:
            row = line.split(self.separator)
        return [cell.strip()[:MOST_CELL_CHARACTERS] for cell in row]

    def number(self, cell: str) -> float | None:
        """Return the cell's value: NaN if it marks a missing one, and None if it is other text."""
        plain = (cell.translate(_SWAP) if self.decimal == "," else cell).replace("−", "-")
        if _NUMBER.fullmatch(plain) and len(cell) < MOST_CELL_CHARACTERS:
            return float(plain)
        if _GROUPED.fullmatch(plain):
            return float(re.sub(r"[^\d.+-]", "", plain))
        if re.fullmatch("0x[0-9a-fA-F]{1,16}", cell):
            return float(int(cell, 16))
        if beyond := _BEYOND.fullmatch(plain):
            return float(beyond[1] + "inf")
        return math.nan if _BLANK.fullmatch(cell) else _LOGIC.get(cell.lower())

    def kinds(self, line: str) -> str:
        """Return a letter for each cell: n for a number, t for a timestamp, w for words, a space for none."""

        def kind(cell: str) -> str:
            if (value := self.number(cell)) is None:
                return "w" if Stamps()(cell) is None else "t"
            return " " if math.isnan(value) else "n"

        return "".join(map(kind, self.split(line)))


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "%", "//")) and not re.match(r"\s*#(?:[Nn]|[A-Z/0]+[!?])", line)


def with_notes_joined(lines: list[str]) -> list[str]:
    """Join each row of data that a quoted note spreads over several lines.

    A comment takes the place of each line that was moved up, so that the others keep their numbers.
    """
    lines = list(lines)
    for first, line in enumerate(lines):
        if not (line.count('"') % 2 and _OPENS_WITH_NUMBER.match(line)):
            continue
        for last in range(first + 1, min(first + MOST_NOTE_LINES, len(lines))):
            if _OPENS_WITH_NUMBER.match(lines[last]):  # It is the next row, so the quote was a stray one.
                break
            if lines[last].count('"') % 2:
                lines[first : last + 1] = [" ".join(lines[first : last + 1]), *["#"] * (last - first)]
                break
    return lines


def unprefixed(line: str) -> str:
    """Return a line without the time at which a terminal showed it, and without the brackets of a tuple."""
    line = line[stamp.end() :] if (stamp := _TERMINAL.match(line)) else line
    return inner[1] if (inner := _TUPLE.fullmatch(line)) else line


def shown_at(line: str) -> str:
    """Return the time at which a terminal showed a line, if it says."""
    return stamp[1] or stamp[2] if (stamp := _TERMINAL.match(line)) else ""


def labelled(line: str) -> dict[str, str]:
    """Return the cells of a line such as ``t=12ms tach:512``, by label. A value's unit joins its label."""
    found = _LABELLED.findall(line)
    return {f"{label} ({unit})" if unit else label: value or bare for label, value, unit, bare in found}


def is_other_message(line: str, labels: tuple[str, ...]) -> bool:
    """Tell whether a line of a log has words, and none that could be what is left of one of the `labels`."""
    own = {word for label in labels for word in _WORD.findall(label.partition("(")[0].casefold())}
    words = _WORD.findall(line.casefold())
    return bool(words) and not any(
        get_close_matches(word, own, cutoff=ALIKE) or any(label.endswith(word) for label in own)
        for word in words
    )


class Stamps:
    """Reads timestamps as seconds since the first, and durations such as ``0.5 sec`` as seconds."""

    def __init__(self) -> None:
        self._origin: datetime | None = None
        self._first: float | None = None
        self._last = self._days = 0.0

    def __call__(self, cell: str) -> float | None:
        if _ISO.fullmatch(cell):
            try:
                moment = datetime.fromisoformat(re.sub(" ?UTC| (?=[Z+-])", "", cell))
            except ValueError:
                return self._time_of_day(cell)
            moment = moment if moment.tzinfo else moment.replace(tzinfo=UTC)
            self._origin = self._origin or moment
            return (moment - self._origin).total_seconds()
        if (
            (match := _DURATION.fullmatch(cell))
            and (unit := seconds(match[2]))
            and _NUMBER.fullmatch(match[1])
        ):
            hours, minutes, rest = (Dialect(None).number(part or "0") or 0 for part in match.groups()[2:])
            return float(match[1]) * unit + 3600 * hours + 60 * minutes + rest
        return self._time_of_day(cell)

    def _time_of_day(self, cell: str) -> float | None:
        """Ignore the date, which may be day first or month first, and count the midnights instead."""
        match = _CLOCK.fullmatch(cell)
        if not match or (match[1] is None and match[3].isdigit()):  # 12:34 may be hours or minutes.
            return math.nan if _BLANK.fullmatch(cell) else None
        hours = int(match[1] or 0)
        if match[4]:
            hours = hours % 12 + 12 * (match[4].lower() == "p")
        now = 3600 * hours + 60 * int(match[2]) + float(re.sub("[,:]", ".", match[3]))
        wrap = 86400 if match[1] else 3600  # With no hours, the minutes start again each hour.
        self._days += wrap * (now < self._last - wrap / 2)
        self._last = now
        self._first = now if self._first is None else self._first
        return now + self._days - self._first
