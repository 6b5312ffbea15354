"""Advice in a notebook's terms. The readers name the command's flags, and a notebook has parameters."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from ...checks import InputError

QUOTED = r"""(?<!\w)(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
"""Text in quotes, such as a channel's name. It is the file's own, and stays as it is."""

FLAG = re.compile(
    rf"{QUOTED}"
    r"|(?<![\w-])--(?P<flag>channel|fs|time-unit|time|events)(?![\w-])"
    rf"(?: (?P<literal>\d+|{QUOTED})| (?P<word>times|intervals|SHEET/NAME)\b)?"
)
"""Quoted text, or else a flag for reading a file, with any value that the advice gives it."""


def as_parameters(sentence: str) -> str:
    """Spell the command's flags in a piece of advice as a notebook's parameters.

    >>> print(as_parameters("give --time-unit, --fs 1 or --events times"))
    give time_unit=, fs=1 or events="times"
    """
    return FLAG.sub(_as_parameter, sentence).replace("give marks=learn", 'give marks="learn"')


def _as_parameter(match: re.Match[str]) -> str:
    if not match["flag"]:
        return match[0]
    value = f'"{match["word"]}"' if match["word"] else match["literal"] or ""
    return f"{match['flag'].replace('-', '_')}={value}"


@contextmanager
def naming_parameters() -> Iterator[None]:
    """Make any error about the input in this block name parameters, and not flags."""
    try:
        yield
    except InputError as error:
        # The first error's traceback would quote the flags, so it is left out.
        raise InputError(as_parameters(str(error))) from None
