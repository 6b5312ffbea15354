"""The error and the warning that the package raises, and the checks on plain arguments."""

import math
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any, Literal

from numpy.typing import NDArray

Array = NDArray[Any]


class InputError(ValueError):
    """The input cannot be used. The message names the cause and, where there is one, the fix."""


class ChannelError(InputError):
    """No channel of the file matches. `channels` are the names of those that it has, by position."""

    def __init__(self, message: str, channels: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.channels = channels


Kind = Literal[
    "file",
    "missing samples",
    "no signal",
    "no pulses",
    "another reading",
    "coarse sampling",
    "rules disagree",
    "too few pulses",
    "missing pulses",
    "extra pulses",
    "broken rhythm",
    "unlike mark",
    "marks not used",
    "another wheel",
    "stop",
]
"""What a warning is about. Its sentence may be reworded in a later release, but its kind stays."""


class PulseWarning(UserWarning):
    """There is a result, and a reason to doubt it. The same sentence is in ``Pulses.warnings``."""

    kind: Kind | None = None
    """The kind of the :class:`Doubt` that was raised."""


@dataclass(frozen=True)
class Doubt:
    """One reason why an answer may be wrong.

    Attributes
    ----------
    text
        The sentence that the user reads.
    pulses
        The number of pulses by which the count may be off.
    rpm
        Another speed that may be the true one, or NaN.
    kind
        What the doubt is about, for code to test.
    times
        The moments in seconds that it is about. The first is the one that the sentence names.
    """

    text: str
    pulses: float = 0.0
    rpm: float = math.nan
    kind: Kind = "file"
    times: tuple[float, ...] = field(default=(), repr=False)


def number(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    """Return `value` as a float, if it is a finite number from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value!r}")
    if not low <= float(value) <= high:
        limits = f"at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
        raise InputError(f"{name} must be {limits}, not {value}")
    return float(value)


def one_of(name: str, value: Any, choices: tuple[str, ...]) -> str:
    """Return `value`, if it is one of the `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}")
    return value


def positive(name: str, value: Any) -> float:
    """Return `value` as a float, if it is a finite number above zero."""
    if number(name, value) <= 0:
        raise InputError(f"{name} must be above zero, not {value}")
    return float(value)


def whole(name: str, value: Any, low: int = 1, high: float = math.inf) -> int:
    """Return `value` as an int, if it is a whole number from `low` to `high`."""
    if not number(name, value, low, high).is_integer() and not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {value}")
    return int(value)
