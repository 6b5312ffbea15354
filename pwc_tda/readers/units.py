"""Units of time and of rate. One that is not understood gives None, and is never taken as seconds or Hz."""

import re
import unicodedata

_SPELLINGS = {
    1.0: "s sec secs second seconds sek sekunde sekunden seconde secondes",
    1e-3: "ms msec msecs millis millisec millisecs millisecond milliseconds",
    1e-6: "us μs usec usecs μsec micros microsec microsecs microsecond microseconds",
    1e-9: "ns nsec nanos nanosecond nanoseconds",
    1e-12: "ps",
    60.0: "min mins minute minutes",
    3600.0: "h hr hrs hour hours",
    86400.0: "day days",
}
SECONDS = {unit: factor for factor, units in _SPELLINGS.items() for unit in units.split()}
_PREFIXES = {"": 1.0, "k": 1e3, "kilo": 1e3, "m": 1e6, "mega": 1e6, "g": 1e9}
_SAMPLE = r"(?:sa|samples?|scans?|points?|pts?)"
_TIME_UNIT = re.compile(
    rf"(?:in)??(?:(?P<one_over>1/)?(?P<count>\d+(?:\.\d+)?))?(?P<word>[^\W\d]+?)\.?(?:(?:/|per){_SAMPLE})?"
)
_RATE_UNIT = re.compile(
    rf"(?P<prefix>k|kilo|m|mega|g|)(?:hz|hertz|sps|{_SAMPLE}?|(?:{_SAMPLE}|s|1|)(?:/|per)(?P<per>.+))"
)


def fold(name: str) -> str:
    """Return `name` without case, spacing or underscores, and with one spelling of µ."""
    return re.sub(r"[\s_]", "", unicodedata.normalize("NFKC", name).casefold())


def seconds(unit: str) -> float | None:
    """Return the seconds in a unit of time.

    >>> [seconds(unit) for unit in ["msec.", "1/1000 s", "10 min", "ms/sample", "ticks"]]
    [0.001, 0.001, 600.0, 0.001, None]
    """
    match = _TIME_UNIT.fullmatch(fold(unit))
    if not match:
        return None
    word = match["word"].removeprefix("in")
    count = float(match["count"] or 1)
    if word not in SECONDS or count == 0:
        return None
    multiple = count**-1 if match["one_over"] else count
    return SECONDS[word] * multiple


def hertz(unit: str) -> float | None:
    """Return the samples a second in a unit of rate.

    >>> [hertz(unit) for unit in ["kHz", "kS/sec", "samples/ms", "k", "rpm"]]
    [1000.0, 1000.0, 1000.0, 1000.0, None]
    """
    if unit.strip() == "mHz":
        return 1e-3
    match = _RATE_UNIT.fullmatch(fold(unit))
    if not match or seconds(unit) or fold(unit) in ("", "m", "g"):  # Alone, those are metres and grams.
        return None
    per_seconds = seconds(match["per"] or "s")
    return _PREFIXES[match["prefix"]] / per_seconds if per_seconds else None


def rate(value: float, unit: str, *, step: bool) -> float | None:
    """Return the rate in Hz that a value gives, as a rate or as the `step` between samples.

    >>> rate(2, "kHz", step=False), rate(0.5, "ms", step=True)
    (2000.0, 2000.0)
    """
    if not 0 < value < float("inf"):
        return None
    if unit == "MS" and not step:  # Megasamples, or milliseconds?
        return None
    unit_seconds = seconds(unit)
    is_bare_prefix = fold(unit) in "uμn"  # No unit at all counts too, and so means seconds.
    if not unit_seconds and step and is_bare_prefix:
        unit_seconds = seconds(unit + "s")
    if unit_seconds:
        return 1 / (value * unit_seconds)
    if step:
        return None
    unit_hertz = hertz(unit) if unit else 1.0
    return value * unit_hertz if unit_hertz else None
