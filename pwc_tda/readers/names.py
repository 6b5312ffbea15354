"""What the names in a file mean."""

import re

from .units import fold, seconds

_TIME = re.compile(
    r"(?:(?:rel|relative|elapsed|abs|absolute|sample|date|unix|epoch|run)?(?:time|times|timestamps?)"
    r"(?:vector|axis|base|elapsed)?|t|tt|x|xaxis|xvalue|elapsed|zeit|tiempo|temps|tempo|tijd|tid|czas)"
)
_INDEX = re.compile(
    r"(?:samples?|scan|row|point|record)(?:index|idx|number|num|no|nr|id|count)?|index|idx|sequence|seq|n|no|nr"
    r"|unnamed0\d*|level0"  # What pandas calls an index that was saved or reset before.
)
_BRACKETED = re.compile(r"(.*?)\s*[(\[{]([^()\[\]{}]*)[)\]}]\s*", re.S)
_INSIDE = re.compile(r"(.*?)\s*[(\[{]([^()\[\]{}]*)[)\]}].*", re.S)
_SUFFIXED = re.compile(r"(.+?)(?:\s+in\s+|[\s_/,:-]+|(?<=[a-z])(?=[A-Z]))([^\s_/:-]+)")
_SCALED = re.compile(r"(\D+?)(?:\s+in\s+|[\s_,]*)((?:1/\d+|10+|0\.\d+)[\s_]*\D+)")
_JOINED = re.compile(r"(time|timestamp|zeit|elapsed|t(?=[mun]s$))(.+)", re.I)


def split_unit(name: str) -> tuple[str, str]:
    """Split a heading such as ``Time (ms)``, ``t_us`` or ``seconds`` into its stem and its unit."""
    name = name.translate(str.maketrans("（）［］<>", "()[]()")).removesuffix("()")
    if (match := _BRACKETED.fullmatch(name)) or ((match := _INSIDE.fullmatch(name)) and is_time(match[1])):
        return match[1], match[2].strip()
    if seconds(name) and not re.search(r"\d", name) and fold(name) not in ("d", "day", "days"):
        return "time", name
    for pattern in (_SCALED, _SUFFIXED, _JOINED):
        if (match := pattern.fullmatch(name)) and seconds(match[2]):
            return (name, "") if pattern is _JOINED and is_time(name) else (match[1], match[2])
    return name, ""


def is_time(stem: str) -> bool:
    return bool(_TIME.fullmatch(re.sub(r"\W", "", fold(stem))))


def is_index(stem: str) -> bool:
    return stem.strip() == "#" or bool(_INDEX.fullmatch(re.sub(r"\W", "", fold(stem))))


def names_an_axis(heading: str) -> bool:
    stem = split_unit(heading)[0]
    return is_time(stem) or is_index(stem)


def words(name: str) -> list[str]:
    """Split a name such as ``Data1_timeTach`` at its separators, capitals and digits."""
    return [word.casefold() for word in re.findall(r"[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*|\d+", name)]


def path(name: str) -> list[str]:
    """Split a name into the structs or groups that it sits in, and its own part. A unit may hold a slash."""
    return re.split(r"(?!(?<=\d)/\d|(?<=\b0)\.\d|\.(?:\s|$))[./](?![^(\[{]*[)\]}])", name)


def is_step(name: str) -> bool | None:
    """Tell whether a variable's name means the time between samples, or a rate; None if neither."""
    parts = words(name)
    for text in {fold(name), *("".join(parts[:k]) for k in (1, 2)), *("".join(parts[-k:]) for k in (1, 2))}:
        whole = text == fold(name)
        if re.fullmatch(
            r"fs|fsamp|srate|scanrate|sampl(?:e|ing)(?:rate|freq|frequency)" + "|sr|rate" * whole, text
        ):
            return False
        if re.fullmatch(
            r"dt|ts|deltat|tinterval|sampl(?:e|ing)(?:interval|period|time)"
            + "|increment|interval|xinc" * whole,
            text,
        ):
            return True
    return None
