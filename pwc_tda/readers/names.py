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

_RATE_NAME = re.compile(r"fs|fsamp|srate|scanrate|sampl(?:e|ing)(?:rate|freq|frequency)")
_STEP_NAME = re.compile(r"dt|ts|deltat|tinterval|sampl(?:e|ing)(?:interval|period|time)")
_ASCII_BRACKETS = str.maketrans("（）［］<>", "()[]()")


def split_unit(name: str) -> tuple[str, str]:
    """Split a heading into its stem and its unit, which may be empty.

    >>> split_unit("Tach (V)"), split_unit("t_us"), split_unit("seconds")
    (('Tach', 'V'), ('t', 'us'), ('time', 'seconds'))
    """
    name = name.translate(_ASCII_BRACKETS).removesuffix("()")
    if match := _BRACKETED.fullmatch(name):
        return match[1], match[2].strip()
    if (match := _INSIDE.fullmatch(name)) and is_time(match[1]):
        return match[1], match[2].strip()
    is_a_bare_unit = seconds(name) and not re.search(r"\d", name)
    if is_a_bare_unit and fold(name) not in ("d", "day", "days"):
        return "time", name
    for pattern in (_SCALED, _SUFFIXED):
        if (match := pattern.fullmatch(name)) and seconds(match[2]):
            return match[1], match[2]
    # The s of "times" is no unit.
    if (match := _JOINED.fullmatch(name)) and seconds(match[2]) and not is_time(name):
        return match[1], match[2]
    return name, ""


def is_time(stem: str) -> bool:
    """Tell whether a name, without its unit, means a time."""
    return bool(_TIME.fullmatch(re.sub(r"\W", "", fold(stem))))


def is_index(stem: str) -> bool:
    """Tell whether a name, without its unit, means a count of the rows."""
    return stem.strip() == "#" or bool(_INDEX.fullmatch(re.sub(r"\W", "", fold(stem))))


def names_an_axis(heading: str) -> bool:
    """Tell whether a heading, which may have a unit, means a time or an index."""
    stem, _ = split_unit(heading)
    return is_time(stem) or is_index(stem)


def words(name: str) -> list[str]:
    """Split a name such as ``Data1_timeTach`` at its separators, capitals and digits."""
    return [word.casefold() for word in re.findall(r"[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*|\d+", name)]


def path(name: str) -> list[str]:
    """Split a name into the structs or groups that it sits in, and its own part. A unit may hold a slash.

    >>> path("rig/run.speed (m/s)")
    ['rig', 'run', 'speed (m/s)']
    """
    return re.split(r"(?!(?<=\d)/\d|(?<=\b0)\.\d|\.(?:\s|$))[./](?![^(\[{]*[)\]}])", name)


def means_a_rate(name: str) -> bool:
    """Tell whether a variable's name means a sample rate. A vague word does so only if it stands alone.

    >>> means_a_rate("tach_sample_rate"), means_a_rate("rate"), means_a_rate("flow_rate")
    (True, True, False)
    """
    return fold(name) in ("sr", "rate") or any(map(_RATE_NAME.fullmatch, _whole_and_ends(name)))


def means_a_step(name: str) -> bool:
    """Tell whether a variable's name means the time between samples."""
    is_vague_word_alone = fold(name) in ("increment", "interval", "xinc")
    return is_vague_word_alone or any(map(_STEP_NAME.fullmatch, _whole_and_ends(name)))


def _whole_and_ends(name: str) -> list[str]:
    """Return a name, and the one or two words at each end of it, each run together."""
    parts = words(name)
    ends = [parts[:1], parts[:2], parts[-1:], parts[-2:]]
    return [fold(name), *map("".join, ends)]
