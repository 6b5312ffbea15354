"""What the user asks of a file."""

from dataclasses import dataclass

ASK = "give the sample rate in Hz with --fs"
"""The advice that ends a message about a clock that is missing or in doubt."""

ONLY_COUNT = "for a count alone, --fs 1 will do"
"""The advice for a user who does not know the rate."""


@dataclass(frozen=True)
class Request:
    """The arguments of :func:`pwc_tda.read`. With `events`, the channel lists pulses, and has no clock."""

    channel: str | None = None
    fs: float | None = None
    time: str | None = None
    time_unit: str | None = None
    events: str | None = None
