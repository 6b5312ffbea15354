"""Units of time and of rate. One that is not understood gives None, and is never taken as seconds or Hz."""

import re
import unicodedata

_SECONDS = {
    1.0: "s sec secs second seconds sek sekunde sekunden seconde secondes",
    1e-3: "ms msec msecs millis millisec millisecs millisecond milliseconds",
    1e-6: "us μs usec usecs μsec micros microsec microsecs microsecond microseconds",
    1e-9: "ns nsec nanos nanosecond nanoseconds",
    1e-12: "ps",
    60.0: "min mins minute minutes",
    3600.0: "h hr hrs hour hours",
    86400.0: "day days",
}
SECONDS = {unit: factor for factor, units in _SECONDS.items() for unit in units.split()}
_PREFIXES = {"": 1.0, "k": 1e3, "kilo": 1e3, "m": 1e6, "mega": 1e6, "g": 1e9}
_SAMPLE = r"(?:sa|samples?|scans?|points?|pts?)"


def fold(name: str) -> str:
    """Return `name` without case, spacing or underscores, and with one spelling of µ."""
    return re.sub(r"[\s_]", "", unicodedata.normalize("NFKC", name).casefold())


def seconds(unit: str) -> float | None:
    """Return the seconds in a unit such as ``msec.``, ``1/1000 s``, ``10 us`` or ``ms/sample``."""
    match = re.fullmatch(
        rf"(?:in)??(?:(1/)?(\d+(?:\.\d+)?))?([^\W\d]+?)\.?(?:(?:/|per){_SAMPLE})?", fold(unit)
    )
    word = match and match[3].removeprefix("in")
    if not match or word not in SECONDS or not float(match[2] or 1):
        return None
    return SECONDS[word] * float(match[2] or 1) ** (-1 if match[1] else 1)


def hertz(unit: str) -> float | None:
    """Return the samples a second in a unit such as ``kHz``, ``kS/sec``, ``samples/min`` or ``k``."""
    if unit.strip() == "mHz":
        return 1e-3
    match = re.fullmatch(
        rf"(k|kilo|m|mega|g|)(hz|hertz|sps|{_SAMPLE}?|(?:{_SAMPLE}|s|1|)(?:/|per)(.+))", fold(unit)
    )
    if not match or seconds(unit) or fold(unit) in ("", "m", "g"):  # Alone, those are metres and grams.
        return None
    per = seconds(match[3] or "s")
    return per and _PREFIXES[match[1]] / per


def rate(value: float, unit: str, step: bool) -> float | None:
    """Return the rate in Hz that a value gives, as a rate or as the `step` between samples."""
    if not 0 < value < float("inf") or (unit == "MS" and not step):  # Megasamples, or milliseconds?
        return None
    if per := (seconds(unit) or (step and (seconds(unit + "s") if fold(unit) in "uμn" else None))):
        return 1 / (value * per)
    factor = hertz(unit) if unit else 1.0
    return value * factor if factor and not step else None
