"""The values of a TDMS channel: scaled where npTDMS can apply the file's scale, and otherwise raw."""

import re
from typing import Any

from ..checks import Array, InputError

_SCALE_TYPE = re.compile(r"NI_Scale\[\d+\]_Scale_Type")


class Values:
    """Reads a `channel` of an open `file`. `unapplied` names its scale if that cannot be applied."""

    def __init__(self, file: Any, channel: Any) -> None:
        self._channel = channel
        owners = (channel, file[channel.group_name], file)
        self.unapplied = _unapplied_scale(channel, [owner.properties for owner in owners])

    def read(self, start: int, count: int) -> Array:
        values = self._channel.read_data(start, count, scaled=not self.unapplied)
        if not isinstance(values, dict):
            return values
        if len(values) != 1:  # DAQmx keeps an array for each of a channel's raw inputs.
            raise InputError(self.refusal())
        return next(iter(values.values()))

    def refusal(self) -> str:
        """Return the error for a channel whose raw values are of no use."""
        return f"the scale of {self._channel.name!r} ({self.unapplied}) cannot be applied; save it scaled"

    def notes(self) -> tuple[str, ...]:
        """Return a warning if the values are raw."""
        if not self.unapplied:
            return ()
        return (
            f"The scale of {self._channel.name!r} ({self.unapplied}) cannot be applied, so its raw values "
            "are used. A level is then in raw units, and rising and falling edges may be swapped. If that "
            "matters, save it scaled.",
        )


def _unapplied_scale(channel: Any, properties: list[dict[str, Any]]) -> str:
    """Return the types of the nearest scale that is stated, if it cannot be applied, and otherwise ''."""
    from nptdms.scaling import get_scaling

    for stated in properties:
        types = [repr(value) for key, value in stated.items() if _SCALE_TYPE.fullmatch(key)]
        if not types or stated.get("NI_Scaling_Status") == "scaled" or stated.get("NI_Number_Of_Scales") == 0:
            continue
        try:
            # npTDMS passes over a type that it does not know, and fails on a scale that lacks a part.
            if get_scaling(stated, {}, {}) is not None:
                channel.read_data(0, 1)
                return ""
        except (KeyError, IndexError, ValueError):
            pass
        return ", ".join(types)
    return ""
