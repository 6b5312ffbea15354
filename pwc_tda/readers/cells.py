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
_INFINITE = re.compile(r"([+-]?)(?:∞|inf(?:inity)?)", re.I)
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
_TIME_OF_DAY = re.compile(
    rf"(?:{_DATE})?(?:(\d+):)?(\d\d?):(\d\d(?:[.,:]\d+)?)\s*(?:([ap])\.?m\.?|z|utc)?", re.I
)
_WORD = re.compile(r"[^\W\d_]+")
_OPENS_WITH_NUMBER = re.compile(r'[\s"]*[+-]?\.?\d')
_SWAP_POINT_AND_COMMA = str.maketrans(",.", ".,")

MOST_NOTE_LINES = 20
"""A quote that is still open after this number of lines is a stray one, and no note."""

GARBLED_LABEL_LIKENESS = 0.7
"""A word that shares this much of its letters with a label may be that label, garbled."""

SECONDS_PER_MINUTE = 60
SECONDS_PER_HOUR = 3600
SECONDS_PER_DAY = 86400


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
        """Return the cells of a line, without their quotes and padding."""
        line = unprefixed(line)
        if self.comma_stamps:
            line = re.sub(r"(:\d\d),", r"\1.", line, count=1)
        if self.labels:
            found = labelled(line)
            return [found.get(label, "") for label in self.labels]
        if '"' in line:
            row = next(csv.reader([line], delimiter=self.separator or " ", skipinitialspace=True), [])
        else:
            row = line.split(self.separator)
        return [cell.strip()[:MOST_CELL_CHARACTERS] for cell in row]

    def number(self, cell: str) -> float | None:
        """Return the cell's value: NaN if it marks a missing one, and None if it is other text.

        >>> [Dialect(";", decimal=",").number(cell) for cell in ["1.200,5", "high", "n/a", "volts"]]
        [1200.5, 1.0, nan, None]
        """
        with_point = cell.translate(_SWAP_POINT_AND_COMMA) if self.decimal == "," else cell
        with_point = with_point.replace("−", "-")
        if _NUMBER.fullmatch(with_point) and len(cell) < MOST_CELL_CHARACTERS:
            return float(with_point)
        if _GROUPED.fullmatch(with_point):
            return float(re.sub(r"[^\d.+-]", "", with_point))
        if re.fullmatch("0x[0-9a-fA-F]{1,16}", cell):
            return float(int(cell, 16))
        if infinite := _INFINITE.fullmatch(with_point):
            return float(infinite[1] + "inf")
        return math.nan if _BLANK.fullmatch(cell) else _LOGIC.get(cell.lower())

    def kinds(self, line: str) -> str:
        """Return a letter for each cell: n for a number, t for a timestamp, w for words, a space for none.

        >>> Dialect(",").kinds("12:00:01,4.9,,ok")
        'tn w'
        """
        return "".join(map(self._kind, self.split(line)))

    def _kind(self, cell: str) -> str:
        value = self.number(cell)
        if value is not None:
            return " " if math.isnan(value) else "n"
        read_stamp = Stamps()
        return "w" if read_stamp(cell) is None else "t"


def is_comment(line: str) -> bool:
    """Tell whether a line is a comment. A spreadsheet's error, such as ``#N/A``, is a cell."""
    return line.lstrip().startswith(("#", "%", "//")) and not re.match(r"\s*#(?:[Nn]|[A-Z/0]+[!?])", line)


def with_notes_joined(lines: list[str]) -> list[str]:
    """Join each row of data that a quoted note spreads over several lines.

    A comment takes the place of each line that was moved up, so that the others keep their numbers.
    """
    lines = list(lines)
    for first, line in enumerate(lines):
        opens_a_note = line.count('"') % 2 == 1 and _OPENS_WITH_NUMBER.match(line)
        if not opens_a_note:
            continue
        for last in range(first + 1, min(first + MOST_NOTE_LINES, len(lines))):
            if _OPENS_WITH_NUMBER.match(lines[last]):  # It is the next row, so the quote was a stray one.
                break
            closes_the_note = lines[last].count('"') % 2 == 1
            if closes_the_note:
                lines[first] = " ".join(lines[first : last + 1])
                lines[first + 1 : last + 1] = ["#"] * (last - first)
                break
    return lines


def unprefixed(line: str) -> str:
    """Return a line without the time at which a terminal showed it, and without the brackets of a tuple.

    >>> unprefixed("12:00:01.250 -> (512, 33)")
    '512, 33'
    """
    if stamp := _TERMINAL.match(line):
        line = line[stamp.end() :]
    bracketed = _TUPLE.fullmatch(line)
    return bracketed[1] if bracketed else line


def shown_at(line: str) -> str:
    """Return the time at which a terminal showed a line, or '' if it does not say."""
    stamp = _TERMINAL.match(line)
    if not stamp:
        return ""
    before_an_arrow, in_brackets = stamp.groups()
    return before_an_arrow or in_brackets


def labelled(line: str) -> dict[str, str]:
    """Return the cells of a serial plotter's line, by label. A value's unit joins its label.

    >>> labelled("t=12ms tach:512")
    {'t (ms)': '12', 'tach': '512'}
    """
    cells = {}
    for label, number, unit, value_without_unit in _LABELLED.findall(line):
        if unit:
            cells[f"{label} ({unit})"] = number
        else:
            cells[label] = value_without_unit
    return cells


def is_other_message(line: str, labels: tuple[str, ...]) -> bool:
    """Tell whether a line of a log has words, and none that could be what is left of one of the `labels`."""
    without_units = [label.partition("(")[0] for label in labels]
    label_words = {word for label in without_units for word in _WORD.findall(label.casefold())}

    def may_be_a_label(word: str) -> bool:
        is_alike = bool(get_close_matches(word, label_words, cutoff=GARBLED_LABEL_LIKENESS))
        return is_alike or any(label_word.endswith(word) for label_word in label_words)

    words = _WORD.findall(line.casefold())
    return bool(words) and not any(map(may_be_a_label, words))


class Stamps:
    """Reads one column's timestamps as seconds since its first, and durations such as ``0.5 sec`` as seconds.

    As with `Dialect.number`, a missing value gives NaN and other text gives None.

    >>> read_stamp = Stamps()
    >>> read_stamp("23:59:59.5"), read_stamp("00:00:01.0")
    (0.0, 1.5)
    """

    def __init__(self) -> None:
        self._first_date: datetime | None = None
        self._first_time_of_day: float | None = None
        self._last_time_of_day = 0.0
        self._wrapped_seconds = 0.0

    def __call__(self, cell: str) -> float | None:
        if _ISO.fullmatch(cell):
            return self._since_first_date(cell)
        duration = _duration(cell)
        return self._since_first_time_of_day(cell) if duration is None else duration

    def _since_first_date(self, cell: str) -> float | None:
        """Read an ISO timestamp. One with no zone is taken as UTC."""
        try:
            moment = datetime.fromisoformat(re.sub(" ?UTC| (?=[Z+-])", "", cell))
        except ValueError:
            return self._since_first_time_of_day(cell)
        if not moment.tzinfo:
            moment = moment.replace(tzinfo=UTC)
        if self._first_date is None:
            self._first_date = moment
        return (moment - self._first_date).total_seconds()

    def _since_first_time_of_day(self, cell: str) -> float | None:
        """Ignore the date, which may be day first or month first, and count the midnights instead."""
        match = _TIME_OF_DAY.fullmatch(cell)
        if not match:
            return math.nan if _BLANK.fullmatch(cell) else None
        hours, minutes, second, half_of_day = match.groups()
        if hours is None and second.isdigit():  # 12:34 may be hours or minutes.
            return None
        hour = int(hours or 0)
        if half_of_day:
            hour = hour % 12 + (12 if half_of_day.lower() == "p" else 0)
        now = SECONDS_PER_HOUR * hour + SECONDS_PER_MINUTE * int(minutes) + float(re.sub("[,:]", ".", second))
        cycle = SECONDS_PER_DAY if hours else SECONDS_PER_HOUR  # Minutes alone start again each hour.
        if now < self._last_time_of_day - cycle / 2:
            self._wrapped_seconds += cycle
        self._last_time_of_day = now
        if self._first_time_of_day is None:
            self._first_time_of_day = now
        return now + self._wrapped_seconds - self._first_time_of_day


def _duration(cell: str) -> float | None:
    """Return the seconds in a cell such as ``0.5 sec`` or ``0 days 00:01:02.5``, or None for other text."""
    match = _DURATION.fullmatch(cell)
    if not match:
        return None
    amount, unit, *clock_parts = match.groups()
    unit_seconds = seconds(unit)
    if not unit_seconds or not _NUMBER.fullmatch(amount):
        return None
    hours, minutes, rest = (Dialect(separator=None).number(part or "0") or 0 for part in clock_parts)
    return float(amount) * unit_seconds + SECONDS_PER_HOUR * hours + SECONDS_PER_MINUTE * minutes + rest
